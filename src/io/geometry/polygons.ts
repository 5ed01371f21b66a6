import earcut from 'earcut';
import { List } from '../bytes/list.js';
import { fileLimits } from '../limits.js';
import { formatCount, type Source } from '../source.js';

/** A corner that turns by less than this sine is straight: a fan would make a triangle with no area there. */
const STRAIGHT = 1e-9;

/** Drops corners that repeat their neighbour, and all laps but one of an outline that is traced several times. */
function simplify(ring: number[]): number[] {
  const distinct = ring.filter((vertex, i) => vertex !== ring[(i + 1) % ring.length]);
  if (distinct.length < 3) return ring.slice(0, 3);
  const lap = distinct.indexOf(distinct[0], 1);
  const repeats = lap >= 3 && distinct.every((vertex, i) => vertex === distinct[i % lap]);
  return repeats ? distinct.slice(0, lap) : distinct;
}

/** Flat coordinates in which the outline runs counter-clockwise: the plane across the main axis of its area. */
function project(positions: Float64Array, ring: readonly number[]): number[] {
  const origin = 3 * ring[0];
  const offset = (i: number, axis: number): number =>
    positions[3 * ring[i] + (axis % 3)] - positions[origin + (axis % 3)];
  let largest = 0;
  let main = 0;
  for (let axis = 0; axis < 3; axis++) {
    let area = 0;
    for (let i = 2; i < ring.length; i++) {
      area += offset(i - 1, axis + 1) * offset(i, axis + 2) - offset(i - 1, axis + 2) * offset(i, axis + 1);
    }
    if (Math.abs(area) > Math.abs(largest)) [largest, main] = [area, axis];
  }
  const flat = [];
  for (let i = 0; i < ring.length; i++) flat.push(Math.sign(largest) * offset(i, main + 1), offset(i, main + 2));
  return flat;
}

/** The sine of the turn at b on the way from a to c, positive to the left. */
function turn(flat: readonly number[], a: number, b: number, c: number): number {
  const ux = flat[2 * b] - flat[2 * a];
  const uy = flat[2 * b + 1] - flat[2 * a + 1];
  const vx = flat[2 * c] - flat[2 * b];
  const vy = flat[2 * c + 1] - flat[2 * b + 1];
  return (ux * vy - uy * vx) / Math.sqrt((ux * ux + uy * uy) * (vx * vx + vy * vy)) || 0;
}

function isConvex(flat: readonly number[]): boolean {
  const count = flat.length / 2;
  for (let i = 0; i < count; i++) if (turn(flat, i, (i + 1) % count, (i + 2) % count) <= STRAIGHT) return false;
  return true;
}

/**
 * Ear clipping that uses every corner. Earcut may leave out one that lies on a straight side, which would open a
 * crack against the neighbouring face, so straight corners are held back and then cut into the triangle on that side.
 */
function clipEars(flat: readonly number[]): number[] {
  const count = flat.length / 2;
  const all = Array.from({ length: count }, (_, i) => i);
  const bends = all.filter((i) => {
    const [a, c] = [(i + count - 1) % count, (i + 1) % count];
    const along = (k: number): number => (flat[2 * i + k] - flat[2 * a + k]) * (flat[2 * c + k] - flat[2 * i + k]);
    return Math.abs(turn(flat, a, i, c)) > STRAIGHT || along(0) + along(1) <= 0;
  });
  const pending = earcut(bends.flatMap((i) => [flat[2 * i], flat[2 * i + 1]])).map((i) => bends[i]);
  const used = new Set(pending);
  const nextUsed = new Map([...used].sort((a, b) => a - b).map((i, k, sorted) => [i, sorted[(k + 1) % sorted.length]]));
  const triangles = [];
  while (pending.length > 0) {
    const triangle = pending.splice(-3);
    const side = triangle.findIndex((a, k) => !used.has((a + 1) % count) && nextUsed.get(a) === triangle[(k + 1) % 3]);
    if (side < 0) {
      triangles.push(...triangle);
      continue;
    }
    const [a, b, apex] = [0, 1, 2].map((k) => triangle[(side + k) % 3]);
    nextUsed.delete(a);
    for (let i = a; i !== b; i = (i + 1) % count) pending.push(i, (i + 1) % count, apex);
  }
  return triangles.length > 0 && triangles.length < 3 * (count - 2) ? closeGaps(triangles, count) : triangles;
}

/** A warped polygon's outline can cross itself when flattened, and earcut then leaves loops of it open. Fans fill them. */
function closeGaps(triangles: number[], count: number): number[] {
  const open = Array.from({ length: count }, (_, i) => [(i + 1) % count]);
  triangles.forEach((a, i) => {
    const b = triangles[i % 3 === 2 ? i - 2 : i + 1];
    if (open[a].includes(b)) open[a].splice(open[a].indexOf(b), 1);
    else open[b].push(a);
  });
  open.forEach((ends, first) => {
    while (ends.length > 0) {
      for (let b = ends.pop()!, c = open[b].pop()!; c !== first; b = c, c = open[b].pop()!) triangles.push(first, b, c);
    }
  });
  return triangles;
}

export interface Triangulation {
  indices: Uint32Array;
  /** Where each face's indices start, with the total last. */
  faceStarts: Uint32Array;
}

/** Cuts faces of `sizes` corners into triangles with the same winding: a fan if convex, otherwise by ear clipping. */
export function triangulate(
  positions: Float64Array,
  corners: Uint32Array,
  sizes: Uint32Array,
  source: Source,
): Triangulation {
  source.checkLimit('triangles', corners.length - 2 * sizes.length);
  const faceStarts = new Uint32Array(sizes.length + 1);
  const indices = new List(Uint32Array);
  for (let face = 0, start = 0; face < sizes.length; start += sizes[face++]) {
    if (sizes[face] === 3) {
      for (let i = 0; i < 3; i++) indices.push(corners[start + i]);
    } else {
      const outline = [];
      for (let i = 0; i < sizes[face]; i++) outline.push(corners[start + i]);
      const ring = simplify(outline);
      const flat = project(positions, ring);
      const needsEars = ring.length > 3 && !isConvex(flat);
      if (needsEars && ring.length > fileLimits.concaveCorners) {
        const [count, limit] = [ring.length, fileLimits.concaveCorners].map(formatCount);
        const message = `face ${face + 1} is not convex and has ${count} corners, more than the limit of ${limit}`;
        throw source.error(message, undefined, 'limit-exceeded');
      }
      const ears = needsEars ? clipEars(flat) : [];
      for (const corner of ears) indices.push(ring[corner]);
      // An outline with no area has no ears, and its fan is dropped later with the other degenerate faces.
      for (let i = 2; ears.length === 0 && i < ring.length; i++) {
        indices.push(ring[0]);
        indices.push(ring[i - 1]);
        indices.push(ring[i]);
      }
    }
    faceStarts[face + 1] = indices.length;
  }
  return { indices: indices.toArray(), faceStarts };
}
