// Step 2 of Algorithm 1. A face needs no Clough-Tocher split if its three edges give it the same centre weight. An edge
// has two free numbers, its lift and its twist, so it can serve both its faces unless they lie nearly in one plane.
import { between, dot, vec3 } from '../../math/vec3.js';
import { directionOf, faceOf, ownerOf, previous, sideCount } from '../../mesh/edges.js';
import { isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { EdgeFunction } from '../a-patch/edge.js';
import { FaceField } from '../a-patch/face.js';
import { isPlanar } from '../a-patch/hull.js';
import { CENTRE, EDGE_STRIDE, editOf, LIFT, TWIST } from '../a-patch/patches.js';
import { HEADER, SIZE, writeHeader } from '../../patch/header.js';
import type { CubicAPatches } from './patches.js';

/** A centre weight that is off by this share of the edge's length is met. */
const MET = 1e-13;
/** How far an edge may depart from its ideal, in shares of its gradient. Past this a split is the fairer choice. */
const LIFTS = [-0.5, 1.5];
const MAX_TWIST = 0.6;
/** A `centre` of 1 raises the patch by about this share of its longest edge. */
const CENTRE_UNIT = 0.02;

/** How far an edge departs from its ideal. */
class EdgeChange {
  lift = NaN;
  twist = NaN;
}

const field = new FaceField();
const header = new Float64Array(HEADER);
const f = new EdgeFunction();
const toFar = vec3();
/** Up to two equations, a · lift + b · twist = c. */
const rows = new Float64Array(6);
const change = new EdgeChange();

export function chooseCentre(net: Net, patches: CubicAPatches, face: number): void {
  writeHeader(net, face, header);
  const { sides } = field.load(net, patches.idealWeights, face, header);
  patches.flatFaces[face] = +isPlanar(field);
  let sum = 0;
  let total = 0;
  let rise = 0;
  for (let k = 0; k < 3; k++) {
    // The smaller edge patch has the greater say, since the same change bends it more.
    const weight = patches.defaults === 'edge-first' ? 1 / sides[k].length : 1;
    // The quadratic nearest the six edge weights has this centre, when raised to a cubic.
    sum += weight * (patches.defaults === 'edge-first' ? sides[k].midFar : 0.75 * (sides[k].c0 + sides[k].c1));
    total += weight;
    rise += sides[k].g0 / 3;
  }
  // The centre's basis function is 2/9 at the centroid.
  const edit = (9 / 2) * CENTRE_UNIT * rise * editOf(patches, face, CENTRE);
  patches.faceCentres[face] = patches.flatFaces[face] ? 0 : header[SIZE] * (sum / total - edit);
}

const isYielding = ({ edgeOf }: Net, { yieldingEdges }: CubicAPatches, h: number): number => yieldingEdges[edgeOf[h]];

export const isWhole = (net: Net, patches: CubicAPatches, face: number): boolean =>
  isYielding(net, patches, 3 * face) +
    isYielding(net, patches, 3 * face + 1) +
    isYielding(net, patches, 3 * face + 2) ===
  3;

/** Writes the equation that gives a half-edge's face its centre weight, and returns whether it holds already. */
function writeRow(out: Float64Array, at: number, net: Net, patches: CubicAPatches, h: number): boolean {
  f.load(net, patches.idealWeights, h, 1);
  between(toFar, net.positions, net.corners[h], net.corners[previous(h)]);
  const up = (out[at] = dot(toFar, f.up) / f.length);
  const across = dot(toFar, f.across) / f.length;
  const along = (3 * (f.c1 - f.c0) * dot(toFar, f.along)) / f.length ** 2;
  out[at + 1] = directionOf(net, h) * across;
  out[at + 2] = (3 * (patches.faceCentres[faceOf(h)] - f.c0)) / f.length - along - up * f.gMid - across * f.twistMid;
  if (patches.flatFaces[faceOf(h)]) out[at] = out[at + 2] = 0;
  return Math.abs(out[at + 2]) < MET;
}

/** Finds the least change of an edge that serves the faces that count, and returns whether there is one. */
function solveEdge(
  out: EdgeChange,
  net: Net,
  patches: CubicAPatches,
  edge: number,
  counts: (face: number) => boolean,
): boolean {
  const { starts, items } = net.edgeSides;
  let count = 0;
  let holds = true;
  for (let i = starts[edge]; i < starts[edge + 1]; i++) {
    if (counts(faceOf(items[i]))) holds = writeRow(rows, 3 * Math.min(1, count++), net, patches, items[i]) && holds;
  }
  out.lift = out.twist = 0;
  // The faces on a crease share the edge's numbers, but not its plane.
  if (holds || (sideCount(net, edge) > 1 && !isSmoothEdge(net, edge))) return holds;
  if (count === 1) {
    const share = rows[2] / (rows[0] * rows[0] + rows[1] * rows[1]);
    out.lift = share * rows[0];
    out.twist = share * rows[1];
  } else {
    const determinant = rows[0] * rows[4] - rows[1] * rows[3];
    out.lift = (rows[2] * rows[4] - rows[1] * rows[5]) / determinant;
    out.twist = (rows[0] * rows[5] - rows[2] * rows[3]) / determinant;
  }
  return Number.isFinite(out.lift + out.twist);
}

export function judgeEdge(net: Net, patches: CubicAPatches, edge: number): void {
  const isSolved = !!patches.graphEdges[edge] && solveEdge(change, net, patches, edge, () => true);
  const { gMid } = f.load(net, patches.idealWeights, ownerOf(net, edge), 1);
  const { lift, twist } = change;
  patches.yieldingEdges[edge] = +(
    isSolved &&
    lift > LIFTS[0] * gMid &&
    lift < LIFTS[1] * gMid &&
    Math.abs(twist) < MAX_TWIST * gMid
  );
}

export function settleEdge(net: Net, patches: CubicAPatches, edge: number): void {
  const { edgeWeights, idealWeights, flatFaces } = patches;
  const at = EDGE_STRIDE * edge;
  for (let i = at; i < at + EDGE_STRIDE; i++) edgeWeights[i] = idealWeights[i];
  if (!patches.yieldingEdges[edge]) return;
  solveEdge(change, net, patches, edge, (face) => !!flatFaces[face] || isWhole(net, patches, face));
  edgeWeights[at + LIFT] += change.lift;
  edgeWeights[at + TWIST] += change.twist;
}
