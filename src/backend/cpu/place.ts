import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../../patch/header.js';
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
