import { cross, dot, dotAt, length, load, normalize, scale, vec3, type Vec3 } from '../../math/vec3.js';
import { cubicKernel, cubicSchema } from '../../patch/bezier/cubic.js';
import { CORNER_1, CORNER_2, FACE_NORMAL, HEADER } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';

const LEVEL = 12;
const COUNT = ((LEVEL + 1) * (LEVEL + 2)) / 2;
/** Seen along the face's normal, a sound patch keeps this share of the face's area everywhere. */
const LEAST_AREA = 0.05;
/** In a face's own coordinates. A cubic whose control points are all nearer to the flat face's keeps that area. */
const AFFINE_SLACK = 0.07;
/** Cubics whose control points are nearer than this, in altitudes of their face, cannot disagree. */
const SAME_POINTS = 0.03;

function makeGrid(): Float64Array {
  const weights: number[] = [];
  for (let i = 0; i <= LEVEL; i++) {
    for (let j = 0; i + j <= LEVEL; j++) weights.push((LEVEL - i - j) / LEVEL, i / LEVEL, j / LEVEL);
  }
  return Float64Array.from(weights);
}

const grid = /* @__PURE__ */ makeGrid();
const samples = new Float64Array(6 * COUNT);
const n = vec3();
const u = vec3();
const v = vec3();

const doubleArea = (record: Float64Array): number =>
  length(cross(u, load(u, record, CORNER_1), load(v, record, CORNER_2)));

/** Whether a polynomial patch turns over, or nearly, somewhere on a grid. */
export function folds(kernel: Kernel, record: Float64Array): boolean {
  const least = LEAST_AREA * doubleArea(record);
  kernel.evaluate(record, grid, COUNT, samples);
  load(n, record, FACE_NORMAL);
  for (let i = 0; i < COUNT; i++) if (!(dotAt(n, samples, 6 * i + 3) > least)) return true;
  return false;
}

/** A quick proof that a cubic does not fold: in its face's coordinates, no control point strays far. */
export function isNearlyAffine(record: Float64Array): boolean {
  const inverse = 1 / doubleArea(record);
  load(n, record, FACE_NORMAL);
  scale(u, cross(u, load(u, record, CORNER_2), n), inverse);
  scale(v, cross(v, n, load(v, record, CORNER_1)), inverse);
  for (let at = HEADER; at < cubicSchema.size; at += 3) {
    load(n, record, at);
    if (!(Math.abs(dot(n, u)) < AFFINE_SLACK && Math.abs(dot(n, v)) < AFFINE_SLACK)) return false;
  }
  return true;
}

/** Normals 30° apart. */
const LEAST_AGREEMENT = 0.866;
const otherSamples = new Float64Array(6 * COUNT);

/** Whether two cubics over one face have very different normals somewhere on a grid. */
export function disagree(record: Float64Array, other: Float64Array): boolean {
  let apart = 0;
  for (let at = HEADER; at < cubicSchema.size; at++) apart = Math.max(apart, Math.abs(record[at] - other[at]));
  if (apart < SAME_POINTS * doubleArea(record)) return false;
  cubicKernel.evaluate(record, grid, COUNT, samples);
  cubicKernel.evaluate(other, grid, COUNT, otherSamples);
  for (let at = 3; at < samples.length; at += 6) {
    load(u, samples, at);
    load(v, otherSamples, at);
    if (dot(u, v) < LEAST_AGREEMENT * length(u) * length(v)) return true;
  }
  return false;
}

const seamWeights = new Float64Array(3);

function sideNormal(out: Vec3, record: Float64Array, side: number, t: number): Vec3 {
  seamWeights.fill(0);
  seamWeights[side] = 1 - t;
  seamWeights[(side + 1) % 3] = t;
  cubicKernel.evaluate(record, seamWeights, 1, samples);
  normalize(load(out, samples, 3));
  return out;
}

/** The least cosine between the normals of two cubics along the side that they share. */
export function seamCosine(record: Float64Array, side: number, other: Float64Array, otherSide: number): number {
  let least = 1;
  for (let i = 0; i <= LEVEL; i++) {
    least = Math.min(
      least,
      dot(sideNormal(u, record, side, i / LEVEL), sideNormal(v, other, otherSide, 1 - i / LEVEL)),
    );
  }
  return least;
}
