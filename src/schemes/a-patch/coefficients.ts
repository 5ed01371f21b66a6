// From a face's data and hull to its record. The construction is that of Xu, Huang and Bajaj, "C1 Modeling with
// A-Patches from Rational Trivariate Functions", section 4.
import { store } from '../../math/vec3.js';
import { meanOf, type FaceField } from './face.js';
import { aPatchSchema, wedgeOffset, wedgeSchema } from '../../patch/a-patch/schema.js';
import { FREE_KAPPA, LOWER, UPPER } from './patches.js';
import { Bend, Wedge } from './wedge.js';

const { K10, K01, K20, K11, K02, K30, K21, K12, K03, G00, G10, G01, G20, G11, G02 } = aPatchSchema.offsets;
const { AXIS, FREE_WEIGHT, DELTAS, LEANS, EDGE_KAPPAS, HEIGHTS } = aPatchSchema.offsets;

const wedge = new Wedge();
const bend = new Bend();
const weights = new Float64Array(4);

function writePolynomials({ edges, midFar, gCorner, gEdge }: FaceField, record: Float64Array): void {
  // b_ij is next to corner i on the way to corner j.
  const b01 = edges[0].c0;
  const b10 = edges[0].c1;
  const b02 = edges[2].c1;
  const b20 = edges[2].c0;
  const centre = meanOf(midFar);
  record[K10] = 3 * b01;
  record[K01] = 3 * b02;
  record[K20] = 3 * b10 - 6 * b01;
  record[K11] = 6 * (centre - b01 - b02);
  record[K02] = 3 * b20 - 6 * b02;
  record[K30] = 3 * (b01 - b10);
  record[K21] = 3 * (edges[1].c0 - b10 + b02) + 6 * (b01 - centre);
  record[K12] = 3 * (edges[1].c1 - b20 + b01) + 6 * (b02 - centre);
  record[K03] = 3 * (b02 - b20);
  for (let k = 0; k < 3; k++) record[DELTAS + k] = midFar[k] - centre;

  record[G00] = gCorner[0];
  record[G10] = 2 * (gEdge[0] - gCorner[0]);
  record[G01] = 2 * (gEdge[2] - gCorner[0]);
  record[G20] = gCorner[0] - 2 * gEdge[0] + gCorner[1];
  record[G11] = 2 * (gCorner[0] - gEdge[0] + gEdge[1] - gEdge[2]);
  record[G02] = gCorner[0] - 2 * gEdge[2] + gCorner[2];
}

/** Writes what does not depend on the free weights, for a face whose axis is set. */
export function writeHull(face: FaceField, upper: number, lower: number, record: Float64Array): void {
  store(record, AXIS, face.axis);
  writePolynomials(face, record);
  record[HEIGHTS] = upper;
  record[HEIGHTS + 1] = lower;
  for (let k = 0; k < 3; k++) {
    record[LEANS + 2 * k] = face.leans[k][1];
    record[LEANS + 2 * k + 1] = face.leans[k][2];
  }
}

/** Writes the record of a face whose axis is set. Its hull starts at `at`. */
export function writeCoefficients(face: FaceField, hull: Float64Array, at: number, record: Float64Array): void {
  writeHull(face, hull[at + UPPER], hull[at + LOWER], record);
  record[FREE_WEIGHT] = weights[0] = weights[1] = weights[2] = weights[3] = hull[at + FREE_KAPPA];
  for (let k = 0; k < 3; k++) {
    const above = wedgeOffset(0, k);
    const below = wedgeOffset(1, k);
    bend.setUniform(face.edges[k].kappa, face.edges[k].nu);
    record[EDGE_KAPPAS + k] = bend.kappa0 * face.rises[k] ** 2;
    wedge.load(face, k, hull[at + UPPER], weights).write(bend, record, above);
    if (hull[at + LOWER] !== hull[at + UPPER])
      wedge.load(face, k, hull[at + LOWER], weights).write(bend, record, below);
    else for (let i = 0; i < wedgeSchema.size; i++) record[below + i] = record[above + i];
  }
}
