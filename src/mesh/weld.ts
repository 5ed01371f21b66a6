import { boundsOf, diagonalOf } from '../math/bounds.js';
import { range } from '../math/lists.js';
import { between, length, vec3 } from '../math/vec3.js';
import { forEach, type Steps } from '../steps.js';
import { next } from './edges.js';

/** A few float32 steps: what exporters leave between the two sides of a seam. */
export const DIAGONAL_SHARE = 2.5e-7;
/** Small parts of a large scene keep their detail. */
const EDGE_SHARE = 1e-3;
/** Cells this many tolerances wide seldom send the search next door. */
const CELL = 32;
/** Bounds the search where a tiny part crowds one cell. Exact copies have been found before it. */
const MAX_CANDIDATES = 64;

const mix = (hash: number, word: number): number => Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);

/** What the passes share. */
interface Welding {
  target: Int32Array;
  indices: Int32Array;
  /** Per vertex: how far it may move. Few meshes have a gap so small that this is asked. */
  reach?: Float64Array;
  origin: Float64Array;
  tolerance: number;
  /** Chained hash buckets: the latest vertex in each, by a hash's top bits, and the one before each vertex. */
  latest: Int32Array;
  earlier: Int32Array;
  shift: number;
}

function addTo({ latest, earlier, shift }: Welding, hash: number, vertex: number): void {
  earlier[vertex] = latest[hash >>> shift];
  latest[hash >>> shift] = vertex;
}

const d = vec3();
const words = new Int32Array(d.buffer);

function weldExactly(welding: Welding, positions: Float64Array, v: number): void {
  const { target, latest, earlier, shift } = welding;
  if (target[v] < 0) return;
  // Adding zero turns −0 into 0.
  for (let k = 0; k < 3; k++) d[k] = positions[3 * v + k] + 0;
  let hash = 0;
  for (let k = 0; k < 6; k++) hash = mix(hash, words[k]);
  let u = latest[hash >>> shift];
  while (u >= 0 && length(between(d, positions, u, v)) > 0) u = earlier[u];
  if (u >= 0) target[v] = u;
  else addTo(welding, hash, v);
}

function measureReach({ target, indices }: Welding, positions: Float64Array): Float64Array {
  const reach = new Float64Array(target.length);
  for (let h = 0; h < indices.length; h++) {
    const a = target[indices[h]];
    const b = target[indices[next(h)]];
    const share = EDGE_SHARE * length(between(d, positions, a, b));
    if (share > reach[a]) reach[a] = share;
    if (share > reach[b]) reach[b] = share;
  }
  return reach;
}

const hashOf = (i: number, j: number, k: number): number => mix(mix(mix(0, i), j), k);

function weldNearby(welding: Welding, positions: Float64Array, v: number): void {
  const { target, origin, tolerance, latest, earlier, shift } = welding;
  if (target[v] !== v) {
    if (target[v] >= 0) target[v] = target[target[v]];
    return;
  }
  // The half cell keeps flat models away from the cells' walls.
  for (let k = 0; k < 3; k++) d[k] = (positions[3 * v + k] - origin[k]) / (CELL * tolerance) + 0.5;
  // prettier-ignore
  const x = d[0], y = d[1], z = d[2], margin = 1 / CELL;
  for (let i = (x - margin) | 0; i <= x + margin; i++) {
    for (let j = (y - margin) | 0; j <= y + margin; j++) {
      for (let k = (z - margin) | 0; k <= z + margin; k++) {
        let u = latest[hashOf(i, j, k) >>> shift];
        for (let tries = 0; u >= 0 && tries < MAX_CANDIDATES; u = earlier[u], tries++) {
          const gap = length(between(d, positions, u, v));
          if (u >= target[v] || gap > tolerance) continue;
          const reach = (welding.reach ??= measureReach(welding, positions));
          if (gap <= Math.min(reach[u], reach[v])) target[v] = u;
        }
      }
    }
  }
  if (target[v] === v) addTo(welding, hashOf(x | 0, y | 0, z | 0), v);
}

/** For each vertex, the first one at its position, or −1 if no face uses it. */
export function* weld(positions: Float64Array, indices: Int32Array): Steps<Int32Array> {
  const count = positions.length / 3;
  const target = new Int32Array(count).fill(-1);
  for (let h = 0; h < indices.length; h++) target[indices[h]] = indices[h];
  const bounds = boundsOf(positions);
  const tolerance = DIAGONAL_SHARE * diagonalOf(bounds);
  const shift = Math.clz32(count) - 1;
  const welding = {
    target,
    indices,
    reach: undefined,
    origin: Float64Array.from(bounds.min),
    tolerance,
    latest: new Int32Array(2 ** (32 - shift)).fill(-1),
    earlier: new Int32Array(count),
    shift,
  };
  const vertices = range(count);
  yield* forEach(0, 0.5, vertices, weldExactly, welding, positions);
  welding.latest.fill(-1);
  if (tolerance > 0) yield* forEach(0.5, 1, vertices, weldNearby, welding, positions);
  return target;
}
