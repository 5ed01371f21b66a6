// From a face's data and hull to its record. The construction is that of Xu, Huang and Bajaj, "C1 Modeling with
// A-Patches from Rational Trivariate Functions", section 4.
import { store } from '../../math/vec3.js';
import { meanOf, type FaceField } from './face.js';
import {
  AXIS,
  CUBIC,
  DELTAS,
  EDGE_KAPPAS,
  FREE_WEIGHT,
  HEIGHTS,
  LEANS,
  QUADRATIC,
  WEDGES,
} from '../../patch/a-patch/schema.js';
import { Bend, Wedge } from './wedge.js';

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
  record[CUBIC] = 3 * b01;
  record[CUBIC + 1] = 3 * b02;
  record[CUBIC + 2] = 3 * b10 - 6 * b01;
  record[CUBIC + 3] = 6 * (centre - b01 - b02);
  record[CUBIC + 4] = 3 * b20 - 6 * b02;
  record[CUBIC + 5] = 3 * (b01 - b10);
  record[CUBIC + 6] = 3 * (edges[1].c0 - b10 + b02) + 6 * (b01 - centre);
  record[CUBIC + 7] = 3 * (edges[1].c1 - b20 + b01) + 6 * (b02 - centre);
  record[CUBIC + 8] = 3 * (b02 - b20);
  for (let k = 0; k < 3; k++) record[DELTAS + k] = midFar[k] - centre;

  record[QUADRATIC] = gCorner[0];
  record[QUADRATIC + 1] = 2 * (gEdge[0] - gCorner[0]);
  record[QUADRATIC + 2] = 2 * (gEdge[2] - gCorner[0]);
  record[QUADRATIC + 3] = gCorner[0] - 2 * gEdge[0] + gCorner[1];
  record[QUADRATIC + 4] = 2 * (gCorner[0] - gEdge[0] + gEdge[1] - gEdge[2]);
  record[QUADRATIC + 5] = gCorner[0] - 2 * gEdge[2] + gCorner[2];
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

/** Writes the record of a face whose axis is set. `hull` holds its two apex heights and κ, from `at` on. */
export function writeCoefficients(face: FaceField, hull: Float64Array, at: number, record: Float64Array): void {
  writeHull(face, hull[at], hull[at + 1], record);
  record[FREE_WEIGHT] = weights[0] = weights[1] = weights[2] = weights[3] = hull[at + 2];
  for (let k = 0; k < 3; k++) {
    const first = WEDGES + 6 * k;
    bend.setUniform(face.edges[k].kappa, face.edges[k].nu);
    record[EDGE_KAPPAS + k] = bend.kappa0 * face.rises[k] ** 2;
    wedge.load(face, k, hull[at], weights).write(bend, record, first);
    if (hull[at + 1] !== hull[at]) wedge.load(face, k, hull[at + 1], weights).write(bend, record, first + 18);
    else for (let i = first; i < first + 6; i++) record[i + 18] = record[i];
  }
}
