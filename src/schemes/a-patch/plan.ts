// Decides each face's kind, hull and free weight.
import { cross, dot, length, vec3 } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { BRIDGE_STRIDE } from '../bridge/layout.js';
import { Findings, probePatch } from '../probe.js';
import { SIZE, writeHeader } from '../record.js';
import { writeCoefficients } from './coefficients.js';
import { FaceField, PREVIOUS } from './face.js';
import { apexHeight, centreReaches, edgesReach, freeWeightBound, isUpright } from './hull.js';
import { rationalKernel, splitKernel } from './kernel.js';
import { BRIDGED, PLANAR, RATIONAL, SPLIT, type APatches } from './patches.js';
import { secondDerivative, trustIn } from '../fair/quadric.js';
import { T } from '../fair/tune.js';

/** An apex clears the tangent planes by this share of their height. */
const APEX_MARGIN = 0.5;
/** A patch needs no probes if its normals tilt by less than this, in radians, and its hull leans by less than that. */
const MILD_TILT = 0.35;
const MILD_LEAN = 0.3;
/** The range of a patch's area for a unit of its face's. Below it the grid is about to fold, and above it a balloon. */
const LEAST_AREA = 0.15;
const GREATEST_AREA = 4;
/** The axes tried, in turn. */
const SKEWS = [1, 0.5, 0];
/** The free weight stays this share inside its bounds. */
const BOUND_SHARE = 0.8;
/** Normals within this many radians of the face's are the face's. */
const FLAT = 1e-9;

const field = new FaceField();
const record = new Float64Array(BRIDGE_STRIDE);
const findings = new Findings();
const v = vec3();

function isPlanar({ edges, normal }: FaceField): boolean {
  for (let k = 0; k < 3; k++) {
    const { n0, g0, twistMid } = edges[k];
    if (length(cross(v, n0, normal)) > FLAT * g0 || Math.abs(twistMid) > FLAT * g0) return false;
  }
  return true;
}

/** The quadric's κ where the data lie on one, and otherwise the mean of the edges'. */
function defaultFreeWeight(net: Net, patches: APatches, face: number): number {
  let trust = 1;
  let ofEdges = 0;
  let ofQuadric = 0;
  for (let k = 0; k < 3; k++) {
    const sector = net.sectorOf[3 * face + k];
    trust = Math.min(trust, trustIn(patches.fairing, sector));
    ofEdges += field.edges[k].kappa / 3;
    if (trust > 0) ofQuadric += secondDerivative(patches.fairing, sector, field.axis, field.axis) / 6;
  }
  return trust * ofQuadric * record[SIZE] + T.kf * (1 - trust) * ofEdges * dot(field.axis, field.axis);
}

/** Whether the patch is so near its face, and its hull so square, that it cannot fold. */
function isMild(hull: Float64Array, at: number): boolean {
  const height = Math.max(Math.abs(hull[at]), Math.abs(hull[at + 1]));
  for (let k = 0; k < 3; k++) {
    const lean = field.leans[k];
    const { n0 } = field.edges[k];
    if (dot(n0, field.normal) < (1 - MILD_TILT ** 2 / 2) * length(n0)) return false;
    if (height * Math.max(Math.abs(lean[0]), Math.abs(lean[1]), Math.abs(lean[2])) > MILD_LEAN) return false;
    if (height * Math.abs(lean[PREVIOUS[k]]) > MILD_LEAN / 2) return false;
  }
  return dot(field.axis, field.axis) < 1.1;
}

function passesProbes(kind: number, hull: Float64Array, at: number): boolean {
  writeCoefficients(field, hull, at, record);
  probePatch(kind === RATIONAL ? rationalKernel : splitKernel, record, findings);
  return findings.agreement > 0.99 && findings.leastArea > LEAST_AREA && findings.greatestArea < GREATEST_AREA;
}

export function planFace(net: Net, patches: APatches, face: number): number {
  for (let h = 3 * face; h < 3 * face + 3; h++) if (!patches.tameEdges[net.edgeOf[h]]) return BRIDGED;
  writeHeader(net, face, record);
  field.load(net, patches, face, record);
  if (isPlanar(field)) return PLANAR;

  // A convex face is one-sided. Its rational centre must not take it to the other side.
  const edgesAbove = edgesReach(field, 1);
  const edgesBelow = edgesReach(field, -1);
  const isConvex = edgesAbove !== edgesBelow && !centreReaches(field.midFar, edgesAbove ? -1 : 1);
  const kind = isConvex ? RATIONAL : SPLIT;
  const below = edgesBelow || (!isConvex && centreReaches(field.midCentre, -1));
  const above = edgesAbove || (!isConvex && centreReaches(field.midCentre, 1)) || !below;

  const hull = patches.faceHulls;
  const at = 4 * face + 1;
  for (const skew of SKEWS) {
    field.setAxis(skew);
    if (!isUpright(field)) continue;
    const upper = apexHeight(field, above ? 1 : -1, APEX_MARGIN);
    const lower = above && below ? apexHeight(field, -1, APEX_MARGIN) : upper;
    if (Number.isNaN(upper + lower)) continue;
    let kappa = defaultFreeWeight(net, patches, face);
    if (above) kappa = Math.max(kappa, BOUND_SHARE * freeWeightBound(field, upper));
    if (below) kappa = Math.min(kappa, BOUND_SHARE * freeWeightBound(field, lower));
    hull[at - 1] = skew;
    hull[at] = upper;
    hull[at + 1] = lower;
    hull[at + 2] = kappa;
    if (isMild(hull, at) || passesProbes(kind, hull, at)) return kind;
  }
  return BRIDGED;
}
