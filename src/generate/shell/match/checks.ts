// What two walls must be for a shell to lie between them: of one topology, and apart.
import { argMax } from '../../../math/lists.js';
import { load, vec3 } from '../../../math/vec3.js';
import { findEdges, next } from '../../../mesh/edges.js';
import { findParts, findSolidTwins, type Part } from '../../../mesh/solids.js';
import { badMesh } from '../../../mesh/validate.js';
import { findCrossings } from '../../../query/crossings.js';
import type { FaceTree } from '../../../query/face-tree.js';
import { showPlace } from '../../../schemes/hermite/point.js';
import type { Wall } from './wall.js';

/** A part's partner is the one that is nearest to most of about so many of its faces. */
const VOTERS = 64;

const p = vec3();

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;

const placeOf = ({ mesh }: Wall, { faces }: Part): string =>
  showPlace(load(p, mesh.positions, 3 * mesh.corners[3 * faces[0]]));

/** Its handles and borders, in words. */
function shapeOf({ twins }: Wall, { faces }: Part): string {
  const sides = [...faces].flatMap((face) => [3 * face, 3 * face + 1, 3 * face + 2]);
  // A vertex counts once for each fan of faces round it, and a border once for all its edges.
  const countCycles = (items: number[], after: (h: number) => number): number => {
    const left = new Set(items);
    let cycles = 0;
    for (const first of left) {
      cycles++;
      for (let h = first; left.delete(h);) h = after(h);
    }
    return cycles;
  };
  const alongBorder = (h: number): number => {
    for (h = next(h); twins[h] >= 0;) h = next(twins[h]);
    return h;
  };
  const open = sides.filter((h) => twins[h] < 0);
  const borders = countCycles(open, alongBorder);
  const inner = sides.filter((h) => twins[h] >= 0);
  const rimFans = new Set<number>();
  for (let h of open) for (h = next(h); rimFans.add(h) && twins[h] >= 0;) h = next(twins[h]);
  const vertices =
    open.length +
    countCycles(
      inner.filter((h) => !rimFans.has(h)),
      (h) => next(twins[h]),
    );
  const euler = vertices - (open.length + inner.length / 2) + faces.length;
  const handles = count((2 - borders - euler) / 2, 'handle');
  return borders === 0 ? `is closed with ${handles}` : `has ${count(borders, 'border')} and ${handles}`;
}

/** `faces` are the outer wall's. */
export function checkTopology(inner: Wall, outer: Wall, faces: FaceTree): void {
  const refuse = (detail: string): Error => badMesh(`the walls have different topology: ${detail}`);
  const [parts, outerParts] = [inner, outer].map(({ mesh, twins }) => findParts(mesh, twins));
  if (parts.length !== outerParts.length) {
    const [wall, most] = parts.length > outerParts.length ? [inner, parts] : [outer, outerParts];
    const least = most.reduce((a, b) => (b.faces.length < a.faces.length ? b : a));
    const counts = `the inner has ${count(parts.length, 'part')} and the outer has ${outerParts.length}`;
    throw refuse(`${counts}; the smallest of the ${most.length} is at ${placeOf(wall, least)}`);
  }
  const partOf = new Int32Array(outer.mesh.faceCount);
  outerParts.forEach((part, i) => part.faces.forEach((face) => (partOf[face] = i)));
  const taken = new Set<number>();
  for (const part of parts) {
    const votes = new Map<number, number>();
    for (let i = 0; i < part.faces.length; i += Math.ceil(part.faces.length / VOTERS)) {
      faces.nearest(load(p, inner.mesh.positions, 3 * inner.mesh.corners[3 * part.faces[i]]));
      votes.set(partOf[faces.face], 1 + (votes.get(partOf[faces.face]) ?? 0));
    }
    const partner = [...votes.keys()][argMax([...votes.values()])];
    const own = `the inner part at ${placeOf(inner, part)}`;
    if (taken.has(partner)) throw refuse(`${own} has no outer part to itself`);
    taken.add(partner);
    const [shape, outerShape] = [shapeOf(inner, part), shapeOf(outer, outerParts[partner])];
    if (shape !== outerShape) throw refuse(`${own} ${shape}, and its outer part ${outerShape}`);
  }
}

export function checkApart({ mesh: inner }: Wall, { mesh: outer }: Wall): void {
  const both = {
    positions: new Float64Array(inner.positions.length + outer.positions.length),
    corners: new Int32Array(inner.corners.length + outer.corners.length),
  };
  both.positions.set(inner.positions);
  both.positions.set(outer.positions, inner.positions.length);
  both.corners.set(inner.corners);
  both.corners.set(
    outer.corners.map((vertex) => vertex + inner.vertexCount),
    inner.corners.length,
  );
  const twins = findSolidTwins({ ...both, ...findEdges(both.corners, both.positions.length / 3) });
  const { crossings } = findCrossings(both, twins);
  const crossing = crossings.find(({ faces: [f, g] }) => f < inner.faceCount && g >= inner.faceCount);
  if (crossing)
    throw badMesh(`the walls cross near ${showPlace(crossing.point)}: the outer must lie all on one side of the inner`);
}
