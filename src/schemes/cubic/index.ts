// The cubic interpolant of Mann, "Surface Approximation Using Geometric Hermite Patches", chapter 3: one cubic that
// has the position, normal and curvature of its three corners. A face that folds becomes a PN triangle.
import { form, loadForm } from '../../math/form.js';
import { dot, dotAt, load, store, vec3 } from '../../math/vec3.js';
import { faceOf, sideCount } from '../../mesh/edges.js';
import { faceCosine } from '../../mesh/face-geometry.js';
import { endNormal } from '../../mesh/frames.js';
import type { Net, Topology } from '../../mesh/net.js';
import { TIP } from '../../mesh/normals.js';
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { cubicKernel, cubicSchema } from '../../patch/bezier/cubic.js';
import { checkCurvature, createCurvature, CURVATURE_OPTIONS, poseCurvature } from '../hermite/curvature.js';
import type { Curvature, CurvatureRules } from '../hermite/curvature.js';
import { hermiteCurve, projectedCurve } from '../hermite/curves.js';
import { disagree, folds, isNearlyAffine, seamCosine } from '../hermite/folds.js';
import { Outline } from '../hermite/outline.js';
import { SIZE, writeHeader } from '../../patch/header.js';
import type { Patches, PatchKind } from '../../patch/table.js';
import { forEach, stage, type Steps } from '../../steps.js';
import type { Scheme } from '../scheme.js';
import { matchCentre } from './centre.js';

export interface CubicPatches extends Patches {
  curvature: Curvature;
  /** Six numbers per edge: see hermite/curves.ts. An edge of a demoted face does not use them. */
  edgeLegs: Float64Array;
  /** Per face, its record's centre point. */
  faceCentres: Float64Array;
  /** Per face, the round in which it was demoted, or 0. */
  demotions: Uint8Array;
}

const { CENTRE_POINT } = cubicSchema.offsets;

export const CUBIC = 0;
export const DEMOTED = 1;
/** Demoting a face changes its neighbours, which may then fold. A fixed count of rounds keeps edits local. */
const ROUNDS = 3;
/** Faces that turn by more than 100° at a crease. */
const ACUTE = Math.cos((100 * Math.PI) / 180);

const outline = /* @__PURE__ */ new Outline();
const trial = new Float64Array(cubicSchema.size);
const baseline = new Float64Array(cubicSchema.size);
const projectedLegs = new Float64Array(6);
const forms = [form(), form(), form()];
const v = vec3();
const w = vec3();

/** Whether a face on this edge was demoted by the end of a round. */
function isProjected(net: Net, { demotions }: CubicPatches, edge: number, round: number): boolean {
  const { starts, items } = net.edgeSides;
  for (let i = starts[edge]; i < starts[edge + 1]; i++) {
    const demotion = demotions[faceOf(items[i])];
    if (demotion > 0 && demotion <= round) return true;
  }
  return false;
}

/** Loads a face's curves as they are after a round, in lengths of `size`. */
export function loadCurves(
  out: Outline,
  net: Net,
  patches: CubicPatches,
  face: number,
  size: number,
  round = ROUNDS,
): void {
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    const edge = net.edgeOf[h];
    if (isProjected(net, patches, edge, round)) {
      projectedCurve(projectedLegs, 0, net, edge);
      out.loadSide(net, h, projectedLegs, 0, size);
    } else out.loadSide(net, h, patches.edgeLegs, 6 * edge, size);
  }
}

/** Whether a face's corners have curvatures to match. An estimate from its neighbours must not dent a flat face. */
export function isCurved(net: Net, { sourceForms }: Curvature, face: number): boolean {
  let isFlat = !sourceForms;
  load(v, net.faceNormals, 3 * face);
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    if (net.normalOrigins[net.sectorOf[h]] === TIP) return false;
    isFlat &&= dotAt(v, net.sectorNormals, 3 * net.sectorOf[h]) > 1 - 1e-6;
  }
  return !isFlat;
}

/** Builds a face in `out` on the curves that a round leaves, and keeps its centre. */
function fitFace(out: Float64Array, net: Net, patches: CubicPatches, face: number, round: number): void {
  const { curvature, demotions } = patches;
  writeHeader(net, face, out);
  loadCurves(outline, net, patches, face, out[SIZE], round);
  outline.writeCubic(out);
  if (demotions[face] === 0 && isCurved(net, curvature, face)) {
    for (let k = 0; k < 3; k++) loadForm(forms[k], curvature.sectorForms, 6 * net.sectorOf[3 * face + k], out[SIZE]);
    matchCentre(outline.loadNormals(net, face), forms, out, curvature.solver !== 'unguarded');
  }
  store(patches.faceCentres, 3 * face, load(v, out, CENTRE_POINT));
}

/** The other half-edge on an edge with two faces, crease or not. Otherwise −1. */
function across(net: Net, h: number): number {
  const { starts, items } = net.edgeSides;
  const first = starts[net.edgeOf[h]];
  return sideCount(net, net.edgeOf[h]) === 2 ? items[first] + items[first + 1] - h : -1;
}

/** Whether a face has a crease so acute that a little more bending would close it. */
function hasAcuteCrease(net: Net, face: number): boolean {
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    const other = across(net, h);
    if (net.twins[h] >= 0 || other < 0) continue;
    if (faceCosine(net, face, faceOf(other)) < ACUTE) return true;
    for (let end = 0; end < 2; end++) {
      if (dot(endNormal(v, net, h, end), endNormal(w, net, other, 1 - end)) < ACUTE) return true;
    }
  }
  return false;
}

/** Builds a face's PN triangle. */
function fitBaseline(out: Float64Array, net: Net, face: number): Float64Array {
  writeHeader(net, face, out);
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    projectedCurve(projectedLegs, 0, net, net.edgeOf[h]);
    outline.loadSide(net, h, projectedLegs, 0, out[SIZE]);
  }
  outline.writeCubic(out);
  return out;
}

/** Whether a face's patch meets a neighbour that was demoted before this round as sharply as an acute crease. */
function hasAcuteSeam(
  net: Net,
  { demotions }: CubicPatches,
  face: number,
  record: Float64Array,
  round: number,
): boolean {
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    const other = across(net, h);
    const demotion = other < 0 ? 0 : demotions[faceOf(other)];
    if (demotion === 0 || demotion >= round) continue;
    if (seamCosine(record, h % 3, fitBaseline(baseline, net, faceOf(other)), other % 3) < ACUTE) return true;
  }
  return false;
}

/** Whether a face's patch must give way. Estimated curvature is trusted only while it stays near the PN triangle. */
function isUnsound(net: Net, patches: CubicPatches, face: number, record: Float64Array, round: number): boolean {
  const { solver, sourceForms } = patches.curvature;
  if (solver === 'unguarded') return false;
  if (!isNearlyAffine(record) && folds(cubicKernel, record)) return true;
  if (sourceForms) return false;
  return (
    hasAcuteCrease(net, face) ||
    hasAcuteSeam(net, patches, face, record, round) ||
    disagree(record, fitBaseline(baseline, net, face))
  );
}

function hasProjectedSide(net: Net, patches: CubicPatches, face: number, round: number): boolean {
  for (let h = 3 * face; h < 3 * face + 3; h++) if (isProjected(net, patches, net.edgeOf[h], round)) return true;
  return false;
}

export const createCubicPatches = (net: Topology, rules: CurvatureRules): CubicPatches => ({
  faceKinds: new Uint8Array(net.faceCount),
  curvature: createCurvature(net, rules),
  edgeLegs: new Float64Array(6 * net.edgeCount),
  faceCentres: new Float64Array(3 * net.faceCount),
  demotions: new Uint8Array(net.faceCount),
});

function poseEdge(net: Net, { edgeLegs, curvature }: CubicPatches, edge: number): void {
  if (sideCount(net, edge) > 2) projectedCurve(edgeLegs, 6 * edge, net, edge);
  else hermiteCurve(edgeLegs, 6 * edge, net, edge, curvature);
}

/** A face keeps the verdict of an earlier round. */
function judgeFace(net: Net, patches: CubicPatches, face: number, round: number): void {
  const { demotions } = patches;
  if (demotions[face] > 0 && demotions[face] < round) return;
  demotions[face] = 0;
  if (round > 1 && !hasProjectedSide(net, patches, face, round - 1)) return;
  fitFace(trial, net, patches, face, round - 1);
  if (isUnsound(net, patches, face, trial, round)) demotions[face] = round;
}

/** `isFitted` says that the first round has seen every face. */
function settleFace(net: Net, patches: CubicPatches, face: number, isFitted: boolean): void {
  if (!isFitted || hasProjectedSide(net, patches, face, ROUNDS)) fitFace(trial, net, patches, face, ROUNDS);
  patches.faceKinds[face] = patches.demotions[face] > 0 ? DEMOTED : CUBIC;
}

export function* poseCubics(net: Net, patches: CubicPatches, changed: Int32Array): Steps<Int32Array> {
  let vertices = yield* stage(0, 0.1, poseCurvature(net, patches.curvature, changed));
  yield* forEach(0.1, 0.3, edgesAround(net, vertices), poseEdge, net, patches);
  // Each round reaches one ring farther. The first does most of the work.
  for (let round = 1; round <= ROUNDS; round++) {
    yield* forEach(round > 1 ? 0.9 : 0.3, 0.9, facesAround(net, vertices), judgeFace, net, patches, round);
    vertices = withNeighbours(net, vertices);
  }
  const faces = facesAround(net, vertices);
  yield* forEach(0.9, 1, faces, settleFace, net, patches, changed.length === net.vertexCount);
  return faces;
}

function expand(net: Net, patches: CubicPatches, face: number, record: Float64Array): void {
  loadCurves(outline, net, patches, face, record[SIZE]);
  outline.writeCubic(record);
  store(record, CENTRE_POINT, load(v, patches.faceCentres, 3 * face));
}

/** CUBIC and DEMOTED. */
export const cubicKinds: PatchKind<CubicPatches>[] = [
  { name: 'cubic', kernel: cubicKernel, expand },
  { name: 'pn', kernel: cubicKernel, expand },
];

export const cubic: Scheme<CurvatureRules, CubicPatches> = {
  name: 'cubic',
  options: CURVATURE_OPTIONS,
  kinds: cubicKinds,
  classify: checkCurvature,
  allocate: createCubicPatches,
  pose: poseCubics,
};
