// A record holds all that a kernel needs for one face. Its lengths are measured from the face's first corner and
// divided by the face's size, so float32 serves a model of any scale and at any distance from the origin.
import readers from '../../shaders/kernels/record.wgsl?raw';
import { load, scale, sub, vec3, type Vec3 } from '../math/vec3.js';
import type { Net } from '../mesh/net.js';
import { defineSchema, type Schema } from './schema.js';
import { preprocess } from './shader.js';

const header = /* @__PURE__ */ defineSchema({
  /** The first corner, rounded to float32. */
  ORIGIN: 3,
  /** The longest edge. */
  SIZE: 1,
  /** What rounding took from the first corner. */
  ORIGIN_REST: 3,
  /** The second and third corners, in the record's frame. */
  CORNER_1: 3,
  CORNER_2: 3,
  /** Stands in where a patch has no normal. */
  FACE_NORMAL: 3,
});

export const { ORIGIN, SIZE, ORIGIN_REST, CORNER_1, CORNER_2, FACE_NORMAL } = header.offsets;
export const HEADER = header.size;

/** What every kernel's schema starts with. Its constants are in `recordShader`, so that stages have them with no kernel. */
export const headerSchema: Schema<keyof typeof header.offsets> = { ...header, shader: '' };

/** Goes before a kernel's shader. */
export const recordShader = header.shader + /* @__PURE__ */ preprocess(readers, { writable: false });
/** The same for a stage that makes records. */
export const writableRecordShader = header.shader + /* @__PURE__ */ preprocess(readers, { writable: true });

const side = vec3();

export function writeHeader({ positions, corners, faceNormals }: Net, face: number, record: Float64Array): void {
  // prettier-ignore
  const a = 3 * corners[3 * face], b = 3 * corners[3 * face + 1], c = 3 * corners[3 * face + 2];
  // prettier-ignore
  let first = 0, second = 0, third = 0;
  for (let k = 0; k < 3; k++) {
    // prettier-ignore
    const x = positions[a + k], d = positions[b + k] - x, e = positions[c + k] - x;
    record[ORIGIN_REST + k] = x - (record[ORIGIN + k] = Math.fround(x));
    record[CORNER_1 + k] = d;
    record[CORNER_2 + k] = e;
    record[FACE_NORMAL + k] = faceNormals[3 * face + k];
    first += d * d;
    second += (e - d) * (e - d);
    third += e * e;
  }
  const inverse = 1 / (record[SIZE] = Math.sqrt(Math.max(first, second, third)) || 1);
  for (let k = 0; k < 3; k++) {
    record[CORNER_1 + k] *= inverse;
    record[CORNER_2 + k] *= inverse;
  }
}

/** Makes a record's face lie where it does as seen from `origin`. */
export function moveRecord(record: Float64Array, origin: ArrayLike<number>): void {
  for (let k = 0; k < 3; k++) {
    const corner = record[ORIGIN + k] + record[ORIGIN_REST + k] - origin[k];
    record[ORIGIN_REST + k] = corner - (record[ORIGIN + k] = Math.fround(corner));
  }
}

/** The chord of side k, from corner k to the next, in the record's frame. */
export function chordOf(out: Vec3, record: Float64Array, k: number): Vec3 {
  if (k === 0) return load(out, record, CORNER_1);
  if (k === 2) return scale(out, load(out, record, CORNER_2), -1);
  return sub(out, load(out, record, CORNER_2), load(side, record, CORNER_1));
}
