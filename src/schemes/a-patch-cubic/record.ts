import type { Net } from '../../mesh/net.js';
import { writeBridge } from '../a-patch/bridge.js';
import { writeHull } from '../a-patch/coefficients.js';
import { EdgeFunction } from '../a-patch/edge.js';
import { meanOf, type FaceField } from '../a-patch/face.js';
import { edgeReaches } from '../a-patch/hull.js';
import { polynomialSchema, shoulderOffset, shoulderSchema, wedgeOffset } from '../../patch/a-patch/schema.js';
import { HULL_STRIDE } from '../a-patch/patches.js';
import { Bend, Wedge } from './wedge.js';
import { bendsOffset, extraOffset, extraSchema } from '../../patch/bridge/schema.js';
import { SIZE } from '../../patch/header.js';
import { loadBend, swayOf, yieldNu } from './bends.js';
import { sideOf, type CubicAPatches } from './patches.js';
import { leastOfWedge } from './signs.js';

const { FREE_WEIGHT } = polynomialSchema.offsets;
const { ZZ, UZZ, VZZ, ZZZ, START_KAPPAS, END_KAPPAS } = shoulderSchema.offsets;
const { SWAY } = extraSchema.offsets;

const wedge = new Wedge();
const bend = new Bend();
const edge = new EdgeFunction();

/**
 * Completes a record whose field is loaded. `bends` holds the numbers of `edgeBends` for its three edges. Returns whether
 * the edge tetrahedra meet the sign conditions.
 */
export function writeCubics(
  net: Net,
  patches: CubicAPatches,
  face: number,
  field: FaceField,
  bends: Float64Array,
  record: Float64Array,
): boolean {
  const { faceHulls, faceWeights } = patches;
  writeHull(field, faceHulls, HULL_STRIDE * face, record);
  record[FREE_WEIGHT] = 0;
  let isSheet = true;
  for (let slot = 0; slot < 2; slot++) {
    const height = field.heights[slot];
    const side = sideOf(height);
    const weights = faceWeights.subarray(8 * face + 4 * side, 8 * face + 4 * side + 4);
    const at = shoulderOffset(slot);
    record[at + ZZ] = weights[0];
    record[at + UZZ] = weights[1] - weights[0];
    record[at + VZZ] = weights[2] - weights[0];
    record[at + ZZZ] = (weights[3] - meanOf(weights)) / height;
    for (let k = 0; k < 3; k++) {
      loadBend(bend, net, 3 * face + k, bends, 8 * k + 4 * side, record[SIZE]);
      bend.sway = swayOf(net, patches, 3 * face + k, field.sides[k]);
      record[at + START_KAPPAS + k] = bend.kappa0 / field.sides[k].cosine ** 2;
      record[at + END_KAPPAS + k] = bend.kappa1 / field.sides[k].cosine ** 2;
      // Where the edge's curve comes to this side, ν is this already.
      yieldNu(bend, wedge.load(field, k, slot, weights));
      wedge.write(bend, record, wedgeOffset(slot, k));
      const sign = Math.sign(height);
      if (edgeReaches(field.sides[k], sign)) isSheet &&= leastOfWedge(wedge, field.sides[k], bend, sign) > 0;
    }
  }
  return isSheet;
}

export function writeWideBridge(
  net: Net,
  patches: CubicAPatches,
  face: number,
  record: Float64Array,
  cubicSides: number,
): void {
  writeBridge(net, patches, face, record, cubicSides);
  record.fill(0, extraOffset(0), extraOffset(3));
  for (let k = 0; k < 3; k++) {
    if (cubicSides & (1 << k)) continue;
    const h = 3 * face + k;
    const at = extraOffset(k);
    edge.load(net, patches.edgeWeights, h, record[SIZE]);
    record[at + SWAY] = swayOf(net, patches, h, edge);
    for (let side = 0; side < 2; side++) {
      loadBend(bend, net, h, patches.edgeBends, 8 * net.edgeOf[h] + 4 * side, record[SIZE]);
      record.set([bend.kappa0, bend.kappa1, bend.nu0, bend.nu1], bendsOffset(k, side));
    }
  }
}
