// From a face's data and hull to its record. The construction is that of Xu, Huang and Bajaj, "C1 Modeling with
// A-Patches from Rational Trivariate Functions", section 4.
import { store } from '../../math/vec3.js';
import type { FaceField } from './face.js';
import { aPatchSchema } from '../../patch/a-patch/schema.js';
import { FREE_KAPPA, LOWER, UPPER } from './patches.js';
import { writeWedge } from './wedge.js';

const { K10, K01, K20, K11, K02, K30, K21, K12, K03, G00, G10, G01, G20, G11, G02 } = aPatchSchema.offsets;
const { AXIS, FREE_WEIGHT, DELTAS, LEANS, EDGE_KAPPAS, HEIGHTS } = aPatchSchema.offsets;

function writePolynomials({ sides }: FaceField, record: Float64Array): void {
  // prettier-ignore
  const first = sides[0], second = sides[1], third = sides[2];
  // b_ij is next to corner i on the way to corner j.
  const b01 = first.c0;
  const b10 = first.c1;
  const b02 = third.c1;
  const b20 = third.c0;
  const centre = (1 / 3) * (first.midFar + second.midFar + third.midFar);
  record[K10] = 3 * b01;
  record[K01] = 3 * b02;
  record[K20] = 3 * b10 - 6 * b01;
  record[K11] = 6 * (centre - b01 - b02);
  record[K02] = 3 * b20 - 6 * b02;
  record[K30] = 3 * (b01 - b10);
  record[K21] = 3 * (second.c0 - b10 + b02) + 6 * (b01 - centre);
  record[K12] = 3 * (second.c1 - b20 + b01) + 6 * (b02 - centre);
  record[K03] = 3 * (b02 - b20);
  for (let k = 0; k < 3; k++) record[DELTAS + k] = sides[k].midFar - centre;

  record[G00] = first.gCorner;
  record[G10] = 2 * (first.gEdge - first.gCorner);
  record[G01] = 2 * (third.gEdge - first.gCorner);
  record[G20] = first.gCorner - 2 * first.gEdge + second.gCorner;
  record[G11] = 2 * (first.gCorner - first.gEdge + second.gEdge - third.gEdge);
  record[G02] = first.gCorner - 2 * third.gEdge + third.gCorner;
}

/** Writes what does not depend on the free weights, for a face whose axis is set. Its hull starts at `at`. */
export function writeHull(face: FaceField, hull: Float64Array, at: number, record: Float64Array): void {
  // prettier-ignore
  const first = face.sides[0], second = face.sides[1], third = face.sides[2];
  store(record, AXIS, face.axis);
  writePolynomials(face, record);
  record[HEIGHTS] = face.heights[0] = hull[at + UPPER];
  record[HEIGHTS + 1] = face.heights[1] = hull[at + LOWER];
  record[LEANS] = first.leanEnd;
  record[LEANS + 1] = first.leanFar;
  record[LEANS + 2] = second.leanStart;
  record[LEANS + 3] = second.leanEnd;
  record[LEANS + 4] = third.leanFar;
  record[LEANS + 5] = third.leanStart;
}

/** The same with the free weights: all of a rational patch's record but its edge tetrahedra. */
export function writeCoefficients(face: FaceField, hull: Float64Array, at: number, record: Float64Array): void {
  writeHull(face, hull, at, record);
  record[FREE_WEIGHT] = hull[at + FREE_KAPPA];
  for (let k = 0; k < 3; k++) record[EDGE_KAPPAS + k] = face.sides[k].kappa / face.sides[k].cosine ** 2;
}

/** Completes the record that `writeCoefficients` began. */
export function writeWedges(face: FaceField, record: Float64Array): void {
  for (let k = 0; k < 3; k++) {
    writeWedge(face, k, 0, record);
    writeWedge(face, k, 1, record);
  }
}
