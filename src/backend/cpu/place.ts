import { CORNER_1, CORNER_2, FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../../patch/header.js';
import type { Samples } from '../../sample/samples.js';
import type { FloatArray } from '../../sample/tessellation.js';

export interface Vertices {
  positions: FloatArray;
  normals: FloatArray;
}

/** Takes the positions that a kernel has `found` from the record's frame to the model's. */
export function placePositions(
  record: Float64Array,
  found: Float64Array,
  vertices: Int32Array,
  count: number,
  positions: FloatArray,
): void {
  const size = record[SIZE];
  const x = record[ORIGIN] + record[ORIGIN_REST];
  const y = record[ORIGIN + 1] + record[ORIGIN_REST + 1];
  const z = record[ORIGIN + 2] + record[ORIGIN_REST + 2];
  for (let i = 0, from = 0; i < count; i++, from += 6) {
    const at = 3 * vertices[i];
    positions[at] = x + size * found[from];
    positions[at + 1] = y + size * found[from + 1];
    positions[at + 2] = z + size * found[from + 2];
  }
}

/** Writes the normals that a kernel has `found` as unit vectors. */
export function placeNormals(
  record: Float64Array,
  found: Float64Array,
  vertices: Int32Array,
  count: number,
  normals: FloatArray,
): void {
  for (let i = 0, from = 3; i < count; i++, from += 6) {
    const at = 3 * vertices[i];
    const x = found[from];
    const y = found[from + 1];
    const z = found[from + 2];
    const square = x * x + y * y + z * z;
    if (square > 1e-30) {
      const inverse = 1 / Math.sqrt(square);
      normals[at] = x * inverse;
      normals[at + 1] = y * inverse;
      normals[at + 2] = z * inverse;
    } else for (let k = 0; k < 3; k++) normals[at + k] = record[FACE_NORMAL + k];
  }
}

/** What the planar kernel and both of those would write, in one pass. */
export function placeFlat(record: Float64Array, { weights, vertices, count }: Samples, out: Vertices): void {
  const { positions, normals } = out;
  // prettier-ignore
  const size = record[SIZE], x = record[ORIGIN] + record[ORIGIN_REST],
    y = record[ORIGIN + 1] + record[ORIGIN_REST + 1], z = record[ORIGIN + 2] + record[ORIGIN_REST + 2],
    ux = record[CORNER_1], uy = record[CORNER_1 + 1], uz = record[CORNER_1 + 2],
    vx = record[CORNER_2], vy = record[CORNER_2 + 1], vz = record[CORNER_2 + 2],
    nx = record[FACE_NORMAL], ny = record[FACE_NORMAL + 1], nz = record[FACE_NORMAL + 2];
  for (let i = 0; i < count; i++) {
    // prettier-ignore
    const at = 3 * vertices[i], u = weights[3 * i + 1], v = weights[3 * i + 2];
    positions[at] = x + size * (u * ux + v * vx);
    positions[at + 1] = y + size * (u * uy + v * vy);
    positions[at + 2] = z + size * (u * uz + v * vz);
    normals[at] = nx;
    normals[at + 1] = ny;
    normals[at + 2] = nz;
  }
}
