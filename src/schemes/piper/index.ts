// Piper, "Visually Smooth Interpolation with Triangular Bézier Patches". Each face has a cubic candidate, which is split
// into three quartics. The rows on both sides of an edge then move, by least squares, until they meet G¹.
//
// Let K and L be the two faces' derivatives across the edge H. Piper asks that (1 − h) K + h L = τ H′, for linear h and
// τ. That holds if K = τ H′ + h C and L = τ H′ + (h − 1) C, where C is a quadratic with one free point. His system also
// moves H, and changes rank where h and τ are constant. These solutions leave H alone, and have no special case.
import {
  add,
  addScaled,
  copy,
  cross,
  distance,
  dot,
  load,
  mix,
  normalize,
  scale,
  store,
  sub,
  vec3,
  type Vec3,
} from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { cubicSchema, sidePoint } from '../../patch/bezier/cubic.js';
import { splitPoint, splitQuarticKernel } from '../../patch/bezier/split.js';
import { chordOf, SIZE, writeHeader } from '../../patch/header.js';
import { Outline } from '../hermite/outline.js';
import { isFilled, smoothScheme, type SmoothPatches } from '../hermite/smooth.js';
import { writeInnerRows } from '../split/inner.js';
import { writeOuterRows } from '../split/outer.js';

const { CENTRE_POINT } = cubicSchema.offsets;

/** Unit normals that are no further apart differ by rounding. */
const SAME_NORMAL = 1e-9;
const LEAST_WIDTH = 0.5;

const candidateOutline = /* @__PURE__ */ new Outline();
const candidate = new Float64Array(cubicSchema.size);
/** The points of quadratics: a third of H′, and of the candidates' K and L. */
const along = [vec3(), vec3(), vec3()];
const own = [vec3(), vec3(), vec3()];
const other = [vec3(), vec3(), vec3()];
/** At each end: C, h and τ. */
const fields = [vec3(), vec3()];
const h = new Float64Array(2);
const tau = new Float64Array(2);
/** The inner points of the cubic K, but for the share of C's free point. */
const known = [vec3(), vec3()];
const free = vec3();
const across = vec3();
const u = vec3();
const v = vec3();

/** The derivative of a half-edge's candidate across it, parallel to the side before it, in units of `size`. */
function loadAcross(out: Vec3[], net: Net, edgeLegs: Float64Array, halfEdge: number, size: number): void {
  const side = halfEdge % 3;
  writeHeader(net, faceOf(halfEdge), candidate);
  candidateOutline.loadLegs(net, faceOf(halfEdge), edgeLegs, candidate).writeCubic(candidate);
  candidateOutline.adjacentLeg(out[0], 2 * side);
  sub(u, load(u, candidate, CENTRE_POINT), load(v, candidate, sidePoint(2 * side)));
  addScaled(out[1], u, chordOf(v, candidate, (side + 2) % 3), -1 / 3);
  add(out[2], candidateOutline.adjacentLeg(u, 2 * side + 1), candidateOutline.legs[2 * side + 1]);
  for (const point of out) scale(point, point, candidate[SIZE] / size);
}

/** Of the cubic that is a quadratic times a line, the inner point near an end. The line's values are there and afar. */
const innerPoint = (out: Vec3, quadratic: Vec3[], end: number, near = 1, far = 1): Vec3 =>
  addScaled(out, scale(out, quadratic[1], (2 * near) / 3), quadratic[2 * end], far / 3);

/** Both patches fold where C crosses H′, so C's middle point keeps some of its ends' width across the edge. */
function keepAcross(narrowest: number): void {
  normalize(across);
  addScaled(free, free, across, Math.max(0, LEAST_WIDTH * narrowest - dot(free, across)));
}

/** `other` runs against the side, as the neighbour has it. */
function meetNeighbour({ legs, normals }: Outline, record: Float64Array, side: number): void {
  let narrowest = Infinity;
  across.fill(0);
  sub(along[1], sub(u, chordOf(u, record, side), legs[2 * side]), legs[2 * side + 1]);
  for (let end = 0; end < 2; end++) {
    const leg = copy(along[2 * end], legs[2 * side + end]);
    normalize(cross(u, normals[2 * side + end], leg));
    const width = dot(sub(fields[end], own[2 * end], other[2 - 2 * end]), u);
    narrowest = Math.min(narrowest, width);
    add(across, across, u);
    h[end] = dot(own[2 * end], u) / width;
    tau[end] = dot(mix(v, own[2 * end], other[2 - 2 * end], h[end]), leg) / dot(leg, leg);
  }
  free.fill(0);
  let total = 0;
  for (let end = 0; end < 2; end++) {
    innerPoint(known[end], along, end, tau[end], tau[1 - end]);
    addScaled(known[end], known[end], fields[end], h[1 - end] / 3);
    // What each candidate asks of the free point, weighted by that point's share in it.
    addScaled(free, free, sub(u, innerPoint(u, own, end), known[end]), h[end]);
    addScaled(u, sub(u, innerPoint(u, other, 1 - end), known[end]), fields[end], 1 / 3);
    addScaled(free, free, u, h[end] - 1);
    total += h[end] ** 2 + (h[end] - 1) ** 2;
  }
  scale(free, free, 3 / (2 * total));
  keepAcross(narrowest);
  for (let end = 0; end < 2; end++) {
    // A part's row lies a quarter of H′ + K from its side. The record has that less the flat face's.
    addScaled(u, add(u, innerPoint(u, along, end), known[end]), free, (2 * h[end]) / 3);
    addScaled(u, addScaled(u, u, chordOf(v, record, side), -1 / 3), chordOf(v, record, (side + 2) % 3), 1 / 3);
    store(record, splitPoint(side, 1, 1 + end), addScaled(u, load(v, record, splitPoint(side, 0, 1 + end)), u, 1 / 4));
  }
}

function write(
  outline: Outline,
  record: Float64Array,
  _: void,
  net: Net,
  patches: SmoothPatches<unknown>,
  face: number,
): void {
  // A side with no partner keeps the row of Chiyokura and Kimura, which is what a bridge meets.
  writeOuterRows(outline, record, 1 / 3, false, 1);
  for (let side = 0; side < 3; side++) {
    const twin = net.twins[3 * face + side];
    if (twin < 0 || !isFilled(patches, twin)) continue;
    // So does one whose ends have the same normal, lest a plane ripple beside a fillet.
    if (distance(outline.normals[2 * side], outline.normals[2 * side + 1]) < SAME_NORMAL) continue;
    loadAcross(own, net, patches.edgeLegs, 3 * face + side, record[SIZE]);
    loadAcross(other, net, patches.edgeLegs, twin, record[SIZE]);
    meetNeighbour(outline, record, side);
  }
  for (let i = 0; i < 3; i++) writeInnerRows(record, i);
}

export const piper = /* @__PURE__ */ smoothScheme('piper', {
  kernel: splitQuarticKernel,
  options: [],
  shapeOf: () => undefined,
  write,
});
