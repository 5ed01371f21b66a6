// Decides each face's kind, hull and free weight.
import type { Net } from '../../mesh/net.js';
import { aPatchSchema } from '../../patch/a-patch/schema.js';
import { writeHeader } from '../../patch/header.js';
import { writeCoefficients } from './coefficients.js';
import { FaceField, meanOf } from './face.js';
import { needsNoProbes, passesProbes } from './folds.js';
import { apexHeight, centreReaches, edgesReach, freeWeightBound, isPlanar, isUpright, SKEWS } from './hull.js';
import { rationalKernel, splitKernel } from '../../patch/a-patch/kernel.js';
import { BRIDGED, editOf, FULLNESS, PLANAR, SPLIT, WHOLE, type APatches } from './patches.js';
import { FREE_KAPPA, HULL_STRIDE, LOWER, SKEW, UPPER } from './patches.js';
import { Ridges } from './ridges.js';

/** The default free weight stays this share inside its bounds. */
const BOUND_SHARE = 0.8;
/** A bridge is fairer than a patch with a higher ridge. Shape control may go farther. */
const HIGHEST_RIDGE = 1.5;
const HIGHEST_EDITED_RIDGE = 2;

const ridges = new Ridges();
const field = new FaceField();
const record = new Float64Array(aPatchSchema.size);

export function hasGraphEdges({ edgeOf }: Net, { graphEdges }: APatches, face: number): boolean {
  return !!(graphEdges[edgeOf[3 * face]] & graphEdges[edgeOf[3 * face + 1]] & graphEdges[edgeOf[3 * face + 2]]);
}

/** The free weight at which κ z² would equal F's linear term at the apex. Shape controls are in this unit. */
export const weightUnit = (field: FaceField, height: number): number => meanOf(field.gCentre) / Math.abs(height);

export function planFace(net: Net, patches: APatches, face: number): number {
  if (!hasGraphEdges(net, patches, face)) return BRIDGED;
  writeHeader(net, face, record);
  if (isPlanar(field.load(net, patches.edgeWeights, face, record))) return PLANAR;

  // A convex face is one-sided. Its rational centre must not take it to the other side.
  const edgesAbove = edgesReach(field, 1);
  const edgesBelow = edgesReach(field, -1);
  const isConvex = edgesAbove !== edgesBelow && !centreReaches(field.midFar, edgesAbove ? -1 : 1);
  const kind = isConvex ? WHOLE : SPLIT;
  const below = edgesBelow || (!isConvex && centreReaches(field.midCentre, -1));
  const above = edgesAbove || (!isConvex && centreReaches(field.midCentre, 1)) || !below;

  const fullness = editOf(patches, face, FULLNESS);
  const hull = patches.faceHulls;
  const at = HULL_STRIDE * face;
  for (const skew of SKEWS) {
    field.setAxis(skew);
    if (!isUpright(field)) continue;
    const upper = apexHeight(field, above ? 1 : -1);
    const lower = above && below ? apexHeight(field, -1) : upper;
    if (Number.isNaN(upper + lower)) continue;
    const least = above ? freeWeightBound(field, upper) : -Infinity;
    const greatest = below ? freeWeightBound(field, lower) : Infinity;
    let kappa = ridges.load(field, upper, lower).bestWeight() || 0;
    kappa = Math.min(Math.max(kappa, BOUND_SHARE * least), BOUND_SHARE * greatest);
    if (ridges.highest(kappa) > HIGHEST_RIDGE) continue;
    kappa -= fullness * weightUnit(field, Math.max(upper, -lower));
    hull[at + SKEW] = skew;
    hull[at + UPPER] = upper;
    hull[at + LOWER] = lower;
    hull[at + FREE_KAPPA] = kappa;
    if (fullness === 0 && needsNoProbes(field, upper, lower)) return kind;
    if (fullness !== 0 && !(kappa > least && kappa < greatest && ridges.highest(kappa) < HIGHEST_EDITED_RIDGE))
      continue;
    writeCoefficients(field, hull, at, record);
    if (passesProbes(isConvex ? rationalKernel : splitKernel, record)) return kind;
  }
  return BRIDGED;
}
