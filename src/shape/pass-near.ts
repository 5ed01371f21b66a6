// Least squares on the distances from some points to the surface. Each control in turn takes the Gauss-Newton step for
// the points that it can move, as far as it may go. A sweep of all the controls is undone if it has not helped.
import { dot, length, load, sub, vec3, type Vec3 } from '../math/vec3.js';
import { facesAround } from '../mesh/regions.js';
import { toleranceOf } from '../mesh/solids.js';
import { searchClosest, type Foot } from '../query/closest.js';
import { CENTRE, FULLNESS, TOP } from '../schemes/a-patch/patches.js';
import { PointEvaluator } from '../query/evaluator.js';
import type { ShapeControl } from './control.js';
import type { Controls } from './controls.js';

const MAX_SWEEPS = 6;
/** A sweep that gains less than this share is the last. */
const LEAST_GAIN = 0.02;
/** The steps by which derivatives are taken: of a weight or a flatness, and of a tilt in degrees. */
const WEIGHT_STEP = 0.02;
const TILT_STEP = 0.5;
/** Holds back a control that hardly moves its points: a step above counts as this share of their distance. */
const DAMPING = 2e-3;
/** A point at a lower cosine to the normal at its foot lies beyond a border, a crease or a tip. */
const OVERHEAD = 0.999;

/** The root mean square distance from the points to the surface. */
export interface PassNearResult {
  before: number;
  after: number;
}

interface Target extends Foot {
  point: Vec3;
  /** Whether its distance is its height over the tangent plane. Otherwise it is taken from the foot itself. */
  isOverhead: boolean;
}

const [offset, normal] = [vec3(), vec3()];
const sumOfSquares = (values: number[]): number => values.reduce((sum, x) => sum + x * x, 0);

function heightOf(evaluator: PointEvaluator, { face, u, v, point, isOverhead }: Target): number {
  const sample = evaluator.evaluate(face, u, v);
  sub(offset, point, sample);
  return isOverhead ? dot(offset, load(normal, sample, 3)) : length(offset);
}

function descend(evaluator: PointEvaluator, control: ShapeControl, step: number, targets: Target[]): void {
  const heights = (): number[] => targets.map((target) => heightOf(evaluator, target));
  const start = control.value;
  const before = heights();
  const probe = control.set(start + step) - start || control.set(start - step) - start;
  if (probe === 0) return;
  const rates = heights().map((height, i) => (before[i] - height) / probe);
  const pull = rates.reduce((sum, rate, i) => sum + rate * before[i], 0);
  const change = pull / (sumOfSquares(rates) + (DAMPING / step) ** 2 * sumOfSquares(before)) || 0;
  for (const share of [1, 0.3]) {
    control.set(start + share * change);
    if (sumOfSquares(heights()) < sumOfSquares(before)) return;
  }
  control.set(start);
}

export function passNear(controls: Controls, points: Vec3[], mayTilt: boolean): PassNearResult {
  const { net, planner } = controls;
  const { surface } = planner;
  const evaluator = new PointEvaluator(surface);
  const onSurface = toleranceOf(net.positions);
  const project = (): Target[] =>
    points.map((point) => {
      const target = { ...searchClosest(surface, point, Infinity)!, point, isOverhead: true };
      target.isOverhead =
        Math.abs(heightOf(evaluator, target)) >= OVERHEAD * target.distance || target.distance < onSurface;
      return target;
    });
  const rmsOf = (targets: Target[]): number => Math.sqrt(sumOfSquares(targets.map((t) => t.distance)) / points.length);
  const weights = planner.parts.isPolynomial ? [CENTRE, FULLNESS, TOP] : [FULLNESS];

  let targets = project();
  const before = rmsOf(targets);
  for (let sweep = 0, last = Infinity; sweep < MAX_SWEEPS && rmsOf(targets) < (1 - LEAST_GAIN) * last; sweep++) {
    last = rmsOf(targets);
    const saved = controls.save();
    const byFace = new Map<number, Target[]>();
    for (const target of targets) byFace.set(target.face, byFace.get(target.face)?.concat(target) ?? [target]);
    const around = (vertices: Int32Array): Target[] =>
      [...facesAround(net, vertices)].flatMap((face) => byFace.get(face) ?? []);
    const vertices = new Set<number>();
    for (const face of byFace.keys()) {
      const corners = net.corners.subarray(3 * face, 3 * face + 3);
      for (const vertex of corners) vertices.add(vertex);
      for (const weight of weights)
        descend(
          evaluator,
          controls.weight([face], () => weight),
          WEIGHT_STEP,
          around(corners),
        );
    }
    for (const vertex of vertices) {
      const near = around(Int32Array.of(vertex));
      for (const axis of mayTilt ? [0, 1] : []) descend(evaluator, controls.tilt(vertex, axis), TILT_STEP, near);
      descend(evaluator, controls.flatness(vertex), WEIGHT_STEP, near);
    }
    const moved = project();
    // Each step was judged at the old feet, and the nearest points may now be elsewhere.
    if (rmsOf(moved) > last) controls.restore(saved);
    else targets = moved;
  }
  return { before, after: rmsOf(targets) };
}
