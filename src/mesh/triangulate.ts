import earcut from 'earcut';
import { ApatchError } from '../errors.js';
import { isTangled } from './tangles.js';

/** Ear clipping takes quadratic time at worst. */
export const MAX_CONCAVE_CORNERS = 20_000;
/** A corner that turns by less than this sine is straight: a fan would make a triangle with no area there. */
const STRAIGHT = 1e-9;

/** A way to cut an outline that is not convex, of up to `limit` corners. It gives no triangles if there is no area. */
export interface Clipper {
  clip(flat: readonly number[]): number[];
  limit: number;
  /** A short cut for the quad that starts at a corner. */
  isPlainlyConvexQuad?: typeof isPlainlyConvexQuad;
}

/** Drops corners that repeat their neighbour, and all laps but one of an outline that is traced several times. */
function simplify(corners: ArrayLike<number>, start: number, end: number): number[] {
  const distinct: number[] = [];
  for (let h = start; h < end; h++) if (corners[h] !== corners[h + 1 < end ? h + 1 : start]) distinct.push(h);
  if (distinct.length < 3) return [start, start + 1, start + 2];
  const lap = distinct.findIndex((h, i) => i > 0 && corners[h] === corners[distinct[0]]);
  const repeats = lap >= 3 && distinct.every((h, i) => corners[h] === corners[distinct[i % lap]]);
  return repeats ? distinct.slice(0, lap) : distinct;
}

/** Flat coordinates in which the outline runs counter-clockwise: the plane across the main axis of its area. */
function project(positions: ArrayLike<number>, ring: readonly number[]): number[] {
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

/** A quad's corners, as offsets from the first. */
const quad = /* @__PURE__ */ new Float64Array(12);

/** What `project` and `isConvex` would find, without their arrays, for a quad that leaves no doubt. */
function isPlainlyConvexQuad(positions: ArrayLike<number>, corners: ArrayLike<number>, start: number): boolean {
  for (let i = 1; i < 4; i++) {
    for (let k = 0; k < 3; k++)
      quad[3 * i + k] = positions[3 * corners[start + i] + k] - positions[3 * corners[start] + k];
  }
  let largest = 0;
  let main = 0;
  for (let axis = 0; axis < 3; axis++) {
    const x = (axis + 1) % 3;
    const y = (axis + 2) % 3;
    const area =
      quad[3 + x] * quad[6 + y] - quad[3 + y] * quad[6 + x] + (quad[6 + x] * quad[9 + y] - quad[6 + y] * quad[9 + x]);
    if (Math.abs(area) <= Math.abs(largest)) continue;
    largest = area;
    main = axis;
  }
  const x = (main + 1) % 3;
  const y = (main + 2) % 3;
  let ux = -quad[9 + x];
  let uy = -quad[9 + y];
  for (let at = 0; at < 12; at += 3) {
    const vx = quad[((at + 3) % 12) + x] - quad[at + x];
    const vy = quad[((at + 3) % 12) + y] - quad[at + y];
    const sine = (ux * vy - uy * vx) / Math.sqrt((ux * ux + uy * uy) * (vx * vx + vy * vy));
    if (!(Math.sign(largest) * sine > 2 * STRAIGHT)) return false;
    ux = vx;
    uy = vy;
  }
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
  const outline = bends.flatMap((i) => [flat[2 * i], flat[2 * i + 1]]);
  if (isTangled(outline)) return [];
  const pending = earcut(outline).map((i) => bends[i]);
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

export const earcutClipper: Clipper = { clip: clipEars, limit: MAX_CONCAVE_CORNERS, isPlainlyConvexQuad };

/** For `apatch/lean`, where earcut would be a twentieth of the download. It takes cubic time at worst. */
export const smallClipper: Clipper = {
  limit: 1000,
  clip(flat) {
    const ring = Array.from({ length: flat.length / 2 }, (_, i) => i);
    const triangles = [];
    for (let misses = 0; misses < ring.length && ring.length > 3; ring.push(ring.shift()!)) {
      const [a, b, c] = ring;
      const isAt = (p: number, q: number): boolean =>
        flat[2 * p] === flat[2 * q] && flat[2 * p + 1] === flat[2 * q + 1];
      const blocks = (p: number): boolean =>
        ![a, b, c].some((q) => isAt(p, q)) &&
        Math.min(turn(flat, a, b, p), turn(flat, b, c, p), turn(flat, c, a, p)) >= -STRAIGHT;
      misses++;
      if (turn(flat, a, b, c) <= STRAIGHT || ring.some(blocks)) continue;
      triangles.push(a, ...ring.splice(1, 1), c);
      misses = 0;
    }
    return [...triangles, ...fan(ring)];
  },
};

function fan(ring: readonly number[]): number[] {
  const triangles = [];
  for (let i = 2; i < ring.length; i++) triangles.push(ring[0], ring[i - 1], ring[i]);
  return triangles;
}

/**
 * Cuts the polygon from `corners[start]` up to `corners[end]` into triangles with the same winding: a fan if convex,
 * otherwise by ear clipping. Returns places in `corners`. `refuse` gets words that follow the polygon's name.
 */
export function cutPolygon(
  positions: ArrayLike<number>,
  corners: ArrayLike<number>,
  start: number,
  end: number,
  refuse: (reason: string) => Error,
  clipper: Clipper,
): number[] {
  const ring = simplify(corners, start, end);
  if (ring.length === 3) return ring;
  const vertices = ring.map((h) => corners[h]);
  const flat = project(positions, vertices);
  if (isConvex(flat)) return fan(ring);
  if (ring.length > clipper.limit) {
    const [count, limit] = [ring.length, clipper.limit].map((n) => n.toLocaleString('en-US'));
    throw refuse(`is not convex and has ${count} corners, more than the limit of ${limit}`);
  }
  const ears = clipper.clip(flat);
  // An outline with no area has no ears, and its fan is dropped later with the other degenerate faces.
  return ears.length > 0 ? ears.map((i) => ring[i]) : fan(ring);
}

/**
 * Cuts each polygon into exactly size − 2 triangles, so that face numbers do not depend on shapes. `cornerStarts` has
 * each polygon's first corner, with the total last. The triangles take their vertex numbers from `vertices`.
 */
export function cutPolygons(
  positions: ArrayLike<number>,
  corners: ArrayLike<number>,
  cornerStarts: Int32Array,
  clipper: Clipper,
  vertices = corners,
): Int32Array {
  const count = cornerStarts.length - 1;
  const indices = new Int32Array(3 * (corners.length - 2 * count));
  let face = 0;
  const refuse = (reason: string): Error => new ApatchError('limit-exceeded', `polygon ${face} ${reason}`);
  for (let at = 0; face < count; face++) {
    const start = cornerStarts[face];
    const size = cornerStarts[face + 1] - start;
    if (size === 3 || (size === 4 && clipper.isPlainlyConvexQuad?.(positions, corners, start))) {
      for (let h = start + 2; h < start + size; h++) {
        indices[at++] = vertices[start];
        indices[at++] = vertices[h - 1];
        indices[at++] = vertices[h];
      }
      continue;
    }
    let cut = cutPolygon(positions, corners, start, start + size, refuse, clipper);
    // The gaps in an outline that crosses itself many times can take more triangles than that.
    if (cut.length > 3 * (size - 2)) cut = fan(Array.from({ length: size }, (_, i) => start + i));
    // Each corner that repeats another leaves a triangle at one point, which mending drops.
    for (let i = 0; i < 3 * (size - 2); i++) indices[at++] = vertices[i < cut.length ? cut[i] : start];
  }
  return indices;
}
