// Algorithm 2: a face's hull and free weights, raised until each of its cubics is a single sheet.
import { dot } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { FaceField, meanOf, NEXT } from '../a-patch/face.js';
import { passesProbes } from '../probe.js';
import { edgeReaches, fitHull, isPlanar, reachOfCentre, reachOfEdges, SKEWS } from '../a-patch/hull.js';
import {
  BRIDGED,
  editOf,
  FULLNESS,
  HULL_STRIDE,
  PLANAR,
  SHOULDER,
  SKEW,
  SPLIT,
  TOP,
  WHOLE,
} from '../a-patch/patches.js';
import { hasGraphEdges, weightUnit } from '../a-patch/plan.js';
import { Bend, Wedge } from './wedge.js';
import { polynomialSchema } from '../../patch/a-patch/schema.js';
import { secondDerivative } from '../fair/quadric.js';
import { SIZE, writeHeader } from '../../patch/header.js';
import { solveBends, storeDemands, swayOf, yieldKappa, yieldNu } from './bends.js';
import { isWhole } from './centres.js';
import { polynomialKernel } from '../../patch/a-patch/polynomial.js';
import { sideOf, type CubicAPatches } from './patches.js';
import { writeCubics } from './record.js';
import { leastOfFace, leastOfWedge } from './signs.js';

/** Weights are raised by these in turn, in the unit of `weightUnit`. */
const RAISES = [0.1, 0.15, 0.25, 0.5, 1, 2];

const field = new FaceField();
const record = new Float64Array(polynomialSchema.size);
const wedge = new Wedge();
const bend = new Bend();
const bends = new Float64Array(24);
const [sums, totals] = [new Float64Array(3), new Float64Array(3)];

/** The quadric's κ where the data lie on one, and otherwise the mean of the edges'. */
function quadricWeight(
  net: Net,
  { fairing }: CubicAPatches,
  face: number,
  field: FaceField,
  header: Float64Array,
): number {
  let trust = 1;
  let ofEdges = 0;
  let ofQuadric = 0;
  for (let k = 0; k < 3; k++) {
    const sector = net.sectorOf[3 * face + k];
    trust = Math.min(trust, fairing.sectorTrusts[sector]);
    ofEdges += field.sides[k].kappa / 3;
    if (trust > 0) ofQuadric += secondDerivative(fairing, sector, field.axis, field.axis) / 6;
  }
  return trust * ofQuadric * header[SIZE] + (1 - trust) * ofEdges * dot(field.axis, field.axis);
}

/** Moves each corner's weight to the mean of what its two edge patches would need to keep their ideal shape. */
function honourEdges(field: FaceField, slot: number, weights: Float64Array): void {
  const height = field.heights[slot];
  sums.fill(0);
  totals.fill(0);
  for (let k = 0; k < 3; k++) {
    const { kappa, nu, length } = field.sides[k];
    const { up, across, zeta, demand0, demand1 } = wedge.load(field, k, slot, weights);
    const ideal = 2 * kappa * up + nu * across;
    const rate = zeta / (2 * height * height * length);
    sums[k] += rate * (ideal - demand0);
    sums[NEXT[k]] += rate * (ideal - demand1);
    totals[k] += 1 / length;
    totals[NEXT[k]] += 1 / length;
  }
  for (let k = 0; k < 3; k++) weights[k] += sums[k] / totals[k];
  weights[3] = meanOf(weights);
}

/**
 * Whether the signs hold on one side, for any neighbours. A bridge leaves κ ideal. Another A-patch takes it part of the
 * way to what it would be if ν stayed ideal, so that is tried as well.
 */
function areSheets(
  net: Net,
  patches: CubicAPatches,
  face: number,
  field: FaceField,
  header: Float64Array,
  slot: number,
  weights: Float64Array,
): boolean {
  const height = field.heights[slot];
  const sign = Math.sign(height);
  for (let k = 0; k < 3; k++) {
    const edge = field.sides[k];
    if (!(leastOfFace(wedge.load(field, k, slot, weights), sign) > 0)) return false;
    storeDemands(patches, 3 * face + k, sideOf(height), wedge, header[SIZE]);
    if (!edgeReaches(edge, sign)) continue;
    if (!(sign * wedge.up > 0 && wedge.across > 0)) return false;
    bend.setUniform(edge.kappa, edge.nu).sway = swayOf(net, patches, 3 * face + k, edge);
    if (!(leastOfWedge(wedge, edge, yieldNu(bend, wedge), sign) > 0)) return false;
    if (!(leastOfWedge(wedge, edge, yieldKappa(bend.setUniform(edge.kappa, edge.nu), wedge), sign) > 0)) return false;
  }
  return true;
}

function chooseWeights(
  net: Net,
  patches: CubicAPatches,
  face: number,
  field: FaceField,
  header: Float64Array,
  slot: number,
): boolean {
  const height = field.heights[slot];
  const at = 8 * face + 4 * sideOf(height);
  const weights = patches.faceWeights.subarray(at, at + 4);
  const unit = weightUnit(field, height);
  weights.fill(quadricWeight(net, patches, face, field, header));
  if (patches.defaults === 'edge-first') honourEdges(field, slot, weights);
  for (let i = 0; !areSheets(net, patches, face, field, header, slot, weights); i++) {
    if (i === RAISES.length) return false;
    for (let k = 0; k < 4; k++) weights[k] += Math.sign(height) * RAISES[i] * unit;
  }
  if (!patches.edits) return true;
  for (let k = 0; k < 4; k++) {
    weights[k] -= unit * (editOf(patches, face, FULLNESS) + editOf(patches, face, k < 3 ? SHOULDER + k : TOP));
  }
  return areSheets(net, patches, face, field, header, slot, weights);
}

/** The kind of a face whatever its neighbours turn out to be. */
export function planAlone(net: Net, patches: CubicAPatches, face: number): number {
  if (!hasGraphEdges(net, patches, face)) return BRIDGED;
  writeHeader(net, face, record);
  field.load(net, patches.edgeWeights, face, record);
  if (isPlanar(field)) return PLANAR;
  const kind = isWhole(net, patches, face) ? WHOLE : SPLIT;
  const reach = reachOfEdges(field) | reachOfCentre(field, kind === WHOLE);
  for (const skew of SKEWS) {
    field.setAxis(skew);
    if (!fitHull(field, reach) || !chooseWeights(net, patches, face, field, record, 0)) continue;
    const [upper, lower] = field.heights;
    if (lower !== upper && !chooseWeights(net, patches, face, field, record, 1)) continue;
    patches.faceHulls.set([skew, upper, lower], HULL_STRIDE * face);
    return kind;
  }
  return BRIDGED;
}

/** The kind of a face beside its neighbours. One that fails is bridged, which `planAlone` has prepared them for. */
export function planTogether(net: Net, patches: CubicAPatches, face: number): number {
  const { loneKinds, faceHulls } = patches;
  if (loneKinds[face] >= PLANAR) return loneKinds[face];
  writeHeader(net, face, record);
  field.load(net, patches.edgeWeights, face, record).setAxis(faceHulls[HULL_STRIDE * face + SKEW]);
  for (let k = 0; k < 3; k++) solveBends(net, patches, loneKinds, net.edgeOf[3 * face + k], bends, 8 * k);
  if (!writeCubics(net, patches, face, field, bends, record)) return BRIDGED;
  return passesProbes(polynomialKernel, record) ? loneKinds[face] : BRIDGED;
}

export function writePatch(net: Net, patches: CubicAPatches, face: number, out: Float64Array): void {
  field.load(net, patches.edgeWeights, face, out).setAxis(patches.faceHulls[HULL_STRIDE * face + SKEW]);
  for (let i = 0; i < 24; i++) bends[i] = patches.edgeBends[8 * net.edgeOf[3 * face + (i >> 3)] + (i & 7)];
  writeCubics(net, patches, face, field, bends, out);
}
