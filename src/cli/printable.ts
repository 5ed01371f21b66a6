// Whether a mesh is a printable solid, and why not, in words.
import { formatCount, plural } from '../io/source.js';
import type { Mesh } from '../mesh/mesh.js';
import { judge, type PartKind, type Verdict } from '../query/verdict.js';
import { listSome, showPoint, some } from './findings.js';

/** Places of each sort beyond so many are only counted. JSON has them all. */
const LISTED = 6;

type Shape = Omit<Verdict, 'flaws'>;

export interface Printability extends Shape {
  printable: boolean;
  /** All that keeps it from being so. */
  obstacles: string[];
}

const countParts = ({ parts }: Shape, wanted: PartKind): number => parts.filter(({ kind }) => kind === wanted).length;

export const countPairs = ({ pairs, complete }: { pairs: number; complete: boolean }): string =>
  `${complete ? '' : 'at least '}${plural(pairs, 'pair')} of crossing triangles`;

/** The faults that smoothing does not mend. */
export function shapeFaults(shape: Shape): string[] {
  return [
    ...(shape.crossings.pairs > 0 ? [countPairs(shape.crossings)] : []),
    ...some(countParts(shape, 'inward'), 'part that faces inward', 'parts that face inward'),
  ];
}

export function printabilityOf(mesh: Mesh): Printability {
  const { flaws, ...shape } = judge(mesh);
  const obstacles = [
    ...some(flaws.openEdges, 'open edge'),
    ...some(flaws.nonManifoldEdges, 'non-manifold edge'),
    ...some(flaws.twistedEdges, 'edge of a one-sided surface', 'edges of a one-sided surface'),
    ...some(flaws.repeatedFaces, 'repeated face'),
    ...some(flaws.flippedFaces, 'flipped face'),
    ...shapeFaults(shape),
    ...some(countParts(shape, 'flat'), 'part with no thickness', 'parts with no thickness'),
  ];
  return { printable: obstacles.length === 0, obstacles, ...shape };
}

export function describeVolume(shape: Shape): string {
  if (shape.volume === null) return 'none, since no part is closed';
  return `${Number(shape.volume.toPrecision(6))}${countParts(shape, 'open') > 0 ? ', in the closed parts' : ''}`;
}

/** Such as "3: 2 solids, 1 cavity". */
export function describeParts(shape: Shape): string {
  const kinds = [
    ...some(countParts(shape, 'solid'), 'solid'),
    ...some(countParts(shape, 'cavity'), 'cavity', 'cavities'),
    ...(['inward', 'flat', 'open'] as const).flatMap((kind) => some(countParts(shape, kind), kind, kind)),
  ];
  return kinds.length > 1 ? `${formatCount(shape.parts.length)}: ${kinds.join(', ')}` : kinds[0];
}

/** A line for each place with a fault. `size` is the model's. */
export function listFaults({ crossings, parts }: Shape, size: number): string[] {
  return [
    ...listSome(crossings.places, LISTED, ({ point, pairs }) => {
      const others = pairs.length > 1 ? `, and ${plural(pairs.length - 1, 'more pair')}` : '';
      return `crossing  at ${showPoint(point, size)}, triangles ${pairs[0].join(' and ')}${others}`;
    }),
    ...listSome(
      parts.filter(({ kind }) => kind === 'inward'),
      LISTED,
      ({ point, face, faces }) =>
        `inward    at ${showPoint(point, size)}, ${plural(faces, 'face')} from triangle ${face}`,
    ),
  ];
}
