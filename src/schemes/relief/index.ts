// With creases by evidence a figure's steep edges are smooth, and a few of the patches there fold. Others sink below a
// flat base. Once, at rest, they are tried and reshaped; the net's findings keep that as a relief.
import { dotAt, load, vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import { writeHeader } from '../../patch/header.js';
import { strideOf } from '../../patch/table.js';
import { stage, type Steps } from '../../steps.js';
import type { FigureFindings } from '../../survey/figure/findings.js';
import { findingsOf } from '../../survey/findings.js';
import { planEdits, schemeOf, settleKinds, type APatchScheme } from '../a-patch/family.js';
import { BRIDGED, type APatches } from '../a-patch/patches.js';
import type { PoseState } from '../scheme.js';
import { applyRelief } from './curves.js';
import { straightenBevels, touchesPanel } from './bevels.js';
import { Bridges } from './bridges.js';
import { allowanceOf, search } from './search.js';
import { FINE, HEIGHTS, looksSound } from './trial.js';

/** The faces beside those taken over become bridges, and can fold in their turn. */
const MAX_PASSES = 4;
/** A bridge on a crease is always tried, unless its normals are within 45° of its face's, which is not thin. */
const MILD_COSINE = 0.7;
const MILD_ASPECT = 0.2;
/** Of the limit on a turn: how far a bridge's facets may lean at a side, and how far those of a face that needs no trial do. */
const MOST_LEAN = 0.66;
const GENTLE_LEAN = 0.4;
/** About the least work that mends a face. */
const WORK_PER_FAULT = 3000;
/** A fine scan has more faces than this, and a steep edge at less than this share of its vertices. */
const FINE_FACES = 4000;
const FINE_BRINKS = 0.05;
/** Faces between two yields. */
const SLICE = 256;

const n = vec3();

/** Its few folds are in faces too small to see, and finding them would add a tenth to its build. */
const isFineScan = ({ faceCount, vertexCount }: Net, { brinks }: FigureFindings): boolean =>
  faceCount > FINE_FACES && (brinks?.reduce((sum, isBrink) => sum + isBrink, 0) ?? 0) < FINE_BRINKS * vertexCount;

const facesAtBases = ({ bases }: FigureFindings): Int32Array =>
  Int32Array.from(bases.flatMap(({ faces, nearFaces }) => [...faces, ...nearFaces]));

function isMild(net: Net, face: number): boolean {
  if (Math.min(net.twins[3 * face], net.twins[3 * face + 1], net.twins[3 * face + 2]) >= 0) return true;
  load(n, net.faceNormals, 3 * face);
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    if (dotAt(n, net.sectorNormals, 3 * net.sectorOf[h]) < MILD_COSINE) return false;
    if (2 * net.faceAreas[face] < MILD_ASPECT * edgeLength(net, h) ** 2) return false;
  }
  return true;
}

interface Build<P extends APatches> {
  scheme: Pick<APatchScheme<P>, 'kinds' | 'family'>;
  net: Net;
  patches: P;
  state: PoseState;
  bridges: Bridges;
  /** By face: those of its last trial. */
  leans: Map<number, number[]>;
}

/** A-patches have passed their own trials for folds. It leaves the turns across a bridge's sides to `meetsBadly`. */
function isFaulty<P extends APatches>(
  { scheme, net, patches, bridges, leans }: Build<P>,
  face: number,
  record: Float64Array,
): boolean {
  const isBridge = patches.faceKinds[face] === BRIDGED;
  const bases = bridges.basesNear(face);
  if ((!isBridge && bases.length === 0) || net.exactFaces?.[face] || bridges.relief.tunings.has(face)) return false;
  if (findingsOf(net).machining?.isMachined[face] || touchesPanel(net, face)) return false;
  const { kernel, expand } = scheme.kinds[patches.faceKinds[face]];
  writeHeader(net, face, record);
  expand(net, patches, face, record);
  const canFold = isBridge && !(isMild(net, face) && looksSound(kernel, record));
  if (!canFold && bases.length === 0) return false;
  const setting = bridges.settingOf(face);
  for (let k = 0; k < 3; k++) if (net.twins[3 * face + k] >= 0) setting.shares[k] = MOST_LEAN;
  bridges.trial.price(kernel, record, setting, canFold ? FINE : HEIGHTS);
  if (bridges.trial.isSound && canFold) leans.set(face, [...bridges.trial.leans]);
  return !bridges.trial.isSound;
}

/** Whether a bridge that is sound in itself leans farther at some side than the face across it leaves room for. */
function meetsBadly<P extends APatches>({ net, bridges, leans }: Build<P>, face: number): boolean {
  return leans.get(face)!.some((lean, k) => {
    const twin = net.twins[3 * face + k];
    if (twin < 0 || lean < 0.5) return false;
    const other = faceOf(twin);
    return lean + (bridges.relief.tunings.has(other) ? 0.5 : (leans.get(other)?.[twin % 3] ?? GENTLE_LEAN)) >= 1;
  });
}

function* relieve<P extends APatches>(build: Build<P>, findings: FigureFindings, all: Int32Array): Steps {
  const { scheme, net, patches, state, bridges } = build;
  const { trial, touched } = bridges;
  const record = new Float64Array(strideOf(scheme.kinds));
  for (let pass = 0, faces = all; pass < MAX_PASSES; pass++) {
    const faulty: number[] = [];
    const allowance = trial.work + allowanceOf(bridges);
    for (let i = 0; i < faces.length && trial.work < allowance; i++) {
      if (isFaulty(build, faces[i], record)) faulty.push(faces[i]);
      if (i % SLICE === SLICE - 1) yield pass / MAX_PASSES;
    }
    for (const face of build.leans.keys())
      if (!bridges.relief.tunings.has(face) && meetsBadly(build, face)) faulty.push(face);
    // With more than a search could mend, the mesh is crumpled. Taking them over would only cost A-patches.
    if (faulty.length * WORK_PER_FAULT < allowanceOf(bridges))
      for (const face of faulty.sort((a, b) => a - b)) bridges.take(face);
    yield* stage(pass / MAX_PASSES, pass / MAX_PASSES, search(bridges));
    if (touched.size === 0) return;
    const vertices = Int32Array.from(touched).sort();
    touched.clear();
    findings.relief = bridges.relief;
    faces = planEdits(scheme.family, net, patches, state, vertices);
    for (const face of faces) {
      // No one has seen the bridges that were planned before.
      state.onceBridged![face] = 0;
      build.leans.delete(face);
    }
    settleKinds(net, patches, state, faces);
  }
}

/** A scheme of the same family, for a net that may have a figure's findings. Other wrappers go inside it. */
export function relieved<P extends APatches, Rules extends object>({
  family,
}: APatchScheme<P, Rules>): APatchScheme<P, Rules> {
  const scheme = schemeOf<P, Rules>({
    ...family,
    plan(net, patches, vertices) {
      const relief = findingsOf(net).figure?.relief;
      if (relief) applyRelief(net, patches, relief, vertices);
      return family.plan(net, patches, vertices);
    },
  });
  return {
    ...scheme,
    *pose(net, patches, changed, rules, state) {
      const findings = findingsOf(net).figure;
      const steps = scheme.pose(net, patches, changed, rules, state);
      if (!findings || findings.isTried) return yield* steps;
      const faces = yield* stage(0, 0.9, steps);
      const suspects = isFineScan(net, findings) ? facesAtBases(findings) : faces;
      const bridges = new Bridges(family, net, patches, findings.bases);
      yield* stage(0.9, 1, relieve({ scheme, net, patches, state, bridges, leans: new Map() }, findings, suspects));
      if (findings.leadingCorners) findings.relief = straightenBevels(net, patches, bridges.relief);
      findings.isTried = true;
      return faces;
    },
  };
}
