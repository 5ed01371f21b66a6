// The tetrahedra over a face, from its record. They are the ones that its patch can enter.
import { EdgeFunction } from '../schemes/a-patch/edge.js';
import { edgeReaches } from '../schemes/a-patch/hull.js';
import { aPatchSchema } from '../patch/a-patch/schema.js';
import { PLANAR, SPLIT, type APatches } from '../schemes/a-patch/patches.js';
import { CORNER_1, CORNER_2, ORIGIN, ORIGIN_REST, SIZE } from '../patch/header.js';
import type { Hull } from '../surface/implicit.js';
import type { Surface } from '../surface/surface.js';
import { aPatchesOf } from './a-patches.js';

/** A tetrahedron on one side of a face. */
export interface Tetrahedron {
  /** Which of the record's two heights it has. */
  slot: number;
  /** The side of the face that it touches, or −1 if it stands on all of it. */
  edge: number;
  isWedge: boolean;
}

const { AXIS, HEIGHTS, LEANS } = aPatchSchema.offsets;
const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
];
const THIRD = 1 / 3;
const edgeFunction = new EdgeFunction();

/** Also writes the face's record. */
export function tetrahedraOf(surface: Surface, face: number, record: Float64Array): Tetrahedron[] {
  const { net, patches } = surface.table;
  const kind = patches.faceKinds[face];
  if (kind >= PLANAR) return [];
  surface.expand(face, record);
  const found: Tetrahedron[] = [];
  for (let slot = 0; slot < (record[HEIGHTS] === record[HEIGHTS + 1] ? 1 : 2); slot++) {
    for (const edge of kind === SPLIT ? [0, 1, 2] : [-1]) found.push({ slot, edge, isWedge: false });
    for (let edge = 0; edge < 3; edge++) {
      edgeFunction.load(net, (patches as APatches).edgeWeights, 3 * face + edge, 1);
      if (edgeReaches(edgeFunction, Math.sign(record[HEIGHTS + slot]))) found.push({ slot, edge, isWedge: true });
    }
  }
  return found;
}

/** The (u, v, z) of each corner. */
export function coordinatesOf({ slot, edge, isWedge }: Tetrahedron, record: Float64Array): number[][] {
  const h = record[HEIGHTS + slot];
  const k = Math.max(0, edge);
  const [a, b] = [CORNERS[k], CORNERS[(k + 1) % 3]];
  const tip = [0, 1].map((i) => (a[i] + b[i]) / 2 + h * record[LEANS + 2 * k + i]);
  return [a, b, isWedge ? [...tip, h] : edge < 0 ? CORNERS[2] : [THIRD, THIRD, 0], [THIRD, THIRD, h]];
}

/** Twelve numbers, in the mesh's coordinates. */
export const cornersOf = (tetrahedron: Tetrahedron, record: Float64Array): number[] =>
  coordinatesOf(tetrahedron, record).flatMap(([u, v, z]) =>
    [0, 1, 2].map((i) => {
      const local = u * record[CORNER_1 + i] + v * record[CORNER_2 + i] + z * record[AXIS + i];
      return record[ORIGIN + i] + (record[ORIGIN_REST + i] + record[SIZE] * local);
    }),
  );

/** The simplicial hull of an `a-patch` or `a-patch-cubic` surface, as it is now, or the prisms of a shell. */
export function hullOf(surface: Surface): Hull {
  if (surface?.implicit) return surface.implicit().hull();
  aPatchesOf(surface, 'hullOf');
  const record = new Float64Array(surface.stride);
  const [positions, faces, kinds]: number[][] = [[], [], []];
  surface.faceSources.forEach((source, face) => {
    for (const tetrahedron of tetrahedraOf(surface, face, record)) {
      positions.push(...cornersOf(tetrahedron, record));
      faces.push(source);
      kinds.push(+tetrahedron.isWedge);
    }
  });
  return { positions: Float64Array.from(positions), faces: Int32Array.from(faces), kinds: Uint8Array.from(kinds) };
}
