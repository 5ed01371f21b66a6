// Decides each face's kind, hull and free weight.
import type { Net } from '../../mesh/net.js';
import { aPatchSchema } from '../../patch/a-patch/schema.js';
import { writeHeader } from '../../patch/header.js';
import { passesProbes } from '../probe.js';
import { writeCoefficients, writeWedges } from './coefficients.js';
import { FaceField } from './face.js';
import { PLAIN_STRAIN, SAFE_STRAIN, strainOf } from './folds.js';
import { ABOVE, BELOW, boundWeight, fitHull, isPlanar, reachOfCentre, reachOfEdges, SKEWS } from './hull.js';
import { rationalKernel, splitKernel } from '../../patch/a-patch/kernel.js';
import { BRIDGED, editOf, FULLNESS, PLANAR, SPLIT, WHOLE, type APatches } from './patches.js';
import { FREE_KAPPA, HULL_STRIDE, LOWER, SKEW, UPPER } from './patches.js';
import { highestRidge, loadRidges } from './ridges.js';

/** The default free weight stays this share inside its bounds. */
const BOUND_SHARE = 0.8;
/** A bridge is fairer than a patch with a higher ridge. Shape control may go farther. */
const HIGHEST_RIDGE = 1.5;
const HIGHEST_EDITED_RIDGE = 2;

const field = new FaceField();
const record = new Float64Array(aPatchSchema.size);

export function hasGraphEdges({ edgeOf }: Net, { graphEdges }: APatches, face: number): boolean {
  return !!(graphEdges[edgeOf[3 * face]] & graphEdges[edgeOf[3 * face + 1]] & graphEdges[edgeOf[3 * face + 2]]);
}

const isNearQuadric = ({ sectorOf }: Net, { fairing: { sectorTrusts } }: APatches, face: number): boolean =>
  sectorTrusts[sectorOf[3 * face]] + sectorTrusts[sectorOf[3 * face + 1]] + sectorTrusts[sectorOf[3 * face + 2]] > 0;

/** The free weight at which κ z² would equal F's linear term at the apex. Shape controls are in this unit. */
export const weightUnit = (field: FaceField, height: number): number => field.rise / Math.abs(height);

export function planFace(net: Net, patches: APatches, face: number): number {
  if (!hasGraphEdges(net, patches, face)) return BRIDGED;
  writeHeader(net, face, record);
  if (isPlanar(field.load(net, patches.edgeWeights, face, record))) return PLANAR;

  // A convex face is one-sided. Its rational centre must not take it to the other side.
  const ofEdges = reachOfEdges(field);
  const isConvex = (ofEdges === ABOVE || ofEdges === BELOW) && (ofEdges | reachOfCentre(field, true)) === ofEdges;
  const kind = isConvex ? WHOLE : SPLIT;
  const reach = isConvex ? ofEdges : ofEdges | reachOfCentre(field, false);

  const fullness = editOf(patches, face, FULLNESS);
  const { heights, sides } = field;
  const hull = patches.faceHulls;
  const at = HULL_STRIDE * face;
  for (let i = 0; i < SKEWS.length; i++) {
    field.setAxis(SKEWS[i]);
    if (!fitHull(field, reach)) continue;
    // For a plain patch off a quadric, its edges' mean weight is as fair as the best.
    const strain = strainOf(field);
    const isPlain = strain < PLAIN_STRAIN && !isNearQuadric(net, patches, face);
    const best = isPlain ? (1 / 3) * (sides[0].kappa + sides[1].kappa + sides[2].kappa) : loadRidges(field);
    let kappa = boundWeight(field, best, BOUND_SHARE);
    if (!isPlain && highestRidge(kappa) > HIGHEST_RIDGE) continue;
    if (fullness !== 0) {
      loadRidges(field);
      kappa -= fullness * weightUnit(field, Math.max(heights[0], -heights[1]));
      if (!(boundWeight(field, kappa, 1) === kappa && highestRidge(kappa) < HIGHEST_EDITED_RIDGE)) continue;
    }
    hull[at + SKEW] = SKEWS[i];
    hull[at + UPPER] = heights[0];
    hull[at + LOWER] = heights[1];
    hull[at + FREE_KAPPA] = kappa;
    if (fullness === 0 && strain < SAFE_STRAIN) return kind;
    writeCoefficients(field, hull, at, record);
    writeWedges(field, record);
    if (passesProbes(isConvex ? rationalKernel : splitKernel, record)) return kind;
  }
  return BRIDGED;
}
