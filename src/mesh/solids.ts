// Flat triangles as the skins of solids: which faces belong together, and what they enclose.
import { boundsOf, diagonalOf } from '../math/bounds.js';
import { between, cross, dot, length, load, normalize, perpendicular, sub, vec3, type Vec3 } from '../math/vec3.js';
import { faceOf, next, previous, type Edges } from './edges.js';
import { DIAGONAL_SHARE } from './weld.js';

/** Faces closer than this many radians lie back to back. */
export const BACK_TO_BACK = 1e-4;

export interface Triangles {
  positions: Float64Array;
  corners: Int32Array;
}

/** Faces that hang together by their edges. */
export interface Part {
  faces: Int32Array;
  isClosed: boolean;
  /** Negative if it faces inward. It is 0 if it is open, or as thin as a two-sided sheet. */
  volume: number;
}

const [a, b, c, axis, x, y] = [vec3(), vec3(), vec3(), vec3(), vec3(), vec3()];

/** What rounding may have done to a place: in a float32 file, or far from the origin. */
export function toleranceOf(positions: ArrayLike<number>): number {
  const bounds = boundsOf(positions);
  const farthest = Math.max(...bounds.max, ...bounds.min.map((low) => -low));
  return DIAGONAL_SHARE * diagonalOf(bounds) + 8 * Number.EPSILON * farthest;
}

/** Twice a face's area, along its normal. */
export const areaOf = (out: Vec3, { positions, corners }: Triangles, face: number): Vec3 =>
  cross(
    out,
    between(a, positions, corners[3 * face], corners[3 * face + 1]),
    between(b, positions, corners[3 * face], corners[3 * face + 2]),
  );

/** Pairs each of the faces round an edge with the next one behind it, as brackets are paired. */
function pairAround({ positions, corners }: Triangles, sides: Int32Array, twins: Int32Array): void {
  const start = corners[sides[0]];
  normalize(between(axis, positions, start, corners[next(sides[0])]));
  cross(y, axis, perpendicular(x, axis));
  const angles = Float64Array.from(sides, (h) => {
    between(c, positions, start, corners[previous(h)]);
    // Each face leans into its own solid, so that two which lie back to back enclose nothing.
    const lean = corners[h] === start ? -BACK_TO_BACK : BACK_TO_BACK;
    return (Math.atan2(dot(c, y), dot(c, x)) + lean + 2 * Math.PI) % (2 * Math.PI);
  });
  const ordered = [...sides.keys()].sort((i, j) => angles[i] - angles[j]).map((i) => sides[i]);
  const waiting: number[] = [];
  for (const isFirstLap of [true, false]) {
    for (const h of ordered) {
      if (corners[h] !== start) {
        if (isFirstLap) waiting.push(h);
      } else if (twins[h] < 0 && waiting.length > 0) twins[(twins[h] = waiting.pop()!)] = h;
    }
  }
}

/** For each half-edge, the one that runs against it on the same solid, however sharp the edge, or −1. */
export function findSolidTwins(mesh: Triangles & Edges): Int32Array {
  const { starts, items } = mesh.edgeSides;
  const twins = new Int32Array(mesh.corners.length).fill(-1);
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const at = starts[edge];
    const count = starts[edge + 1] - at;
    if (count > 2) pairAround(mesh, items.subarray(at, at + count), twins);
    if (count !== 2 || mesh.corners[items[at]] === mesh.corners[items[at + 1]]) continue;
    twins[items[at]] = items[at + 1];
    twins[items[at + 1]] = items[at];
  }
  return twins;
}

function volumeOf(mesh: Triangles, faces: Int32Array, tolerance: number): number {
  const { positions, corners } = mesh;
  load(x, positions, 3 * corners[3 * faces[0]]);
  let volume = 0;
  let area = 0;
  for (const face of faces) {
    volume += dot(areaOf(c, mesh, face), sub(y, load(y, positions, 3 * corners[3 * face]), x));
    area += length(c) / 2;
  }
  volume /= 6;
  // A small part of a large scene is judged by its own size.
  return Math.abs(volume) > area * Math.min(tolerance, DIAGONAL_SHARE * Math.sqrt(area)) ? volume : 0;
}

/** In the order of their first faces. */
export function findParts(mesh: Triangles, twins: Int32Array): Part[] {
  const tolerance = toleranceOf(mesh.positions);
  const queue = new Int32Array(twins.length / 3);
  const isReached = new Uint8Array(queue.length);
  const parts: Part[] = [];
  for (let seed = 0, end = 0; seed < queue.length; seed++) {
    if (isReached[seed]) continue;
    const start = end;
    let isClosed = true;
    isReached[(queue[end++] = seed)] = 1;
    for (let i = start; i < end; i++) {
      for (let h = 3 * queue[i]; h < 3 * queue[i] + 3; h++) {
        if (twins[h] < 0) isClosed = false;
        else if (!isReached[faceOf(twins[h])]) isReached[(queue[end++] = faceOf(twins[h]))] = 1;
      }
    }
    const faces = queue.subarray(start, end);
    parts.push({ faces, isClosed, volume: isClosed ? volumeOf(mesh, faces, tolerance) : 0 });
  }
  return parts;
}

/** Writes the box of a face, as a `BoxTree` has it, from `at` on. */
export function writeFaceBox({ positions, corners }: Triangles, face: number, boxes: Float64Array, at: number): void {
  for (let k = 0; k < 3; k++) {
    const p = positions[3 * corners[3 * face] + k];
    const q = positions[3 * corners[3 * face + 1] + k];
    const r = positions[3 * corners[3 * face + 2] + k];
    boxes[at + k] = Math.min(p, q, r);
    boxes[at + 3 + k] = Math.max(p, q, r);
  }
}
