// Least squares on the distances from some points to the surface. First the controls share the work, each by how much it
// moves the points for what it disturbs, so that the shape changes little and steadily with them. Then each in turn takes
// the Gauss-Newton step for what is left, as far as it may go. A pass is undone if it has not helped.
import { dot, length, load, sub, vec3, type Vec3 } from '../math/vec3.js';
import { facesAround } from '../mesh/regions.js';
import { toleranceOf } from '../mesh/solids.js';
import { searchClosest, type Foot } from '../query/closest.js';
import { CENTRE, FULLNESS, TOP } from '../schemes/a-patch/patches.js';
import { PointEvaluator } from '../query/evaluator.js';
import type { ShapeControl } from './control.js';
import type { Controls } from './controls.js';

const MAX_SHARED_STEPS = 8;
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
/** Points that have come this near, as a share of their first distance, are reached. */
const REACHED = 1e-3;
/** The u and v at which a face is watched for what a control disturbs. */
const WATCHED = [
  [1 / 3, 1 / 3],
  [2 / 3, 1 / 6],
  [1 / 6, 2 / 3],
  [1 / 6, 1 / 6],
];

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

/** A control with the step for its derivative, the faces that it moves most, and the points over those. */
interface Lever {
  control: ShapeControl;
  step: number;
  faces: Int32Array;
  targets: Target[];
}

const [offset, normal] = [vec3(), vec3()];
const sumOfSquares = (values: number[]): number => values.reduce((sum, x) => sum + x * x, 0);

function heightOf(evaluator: PointEvaluator, { face, u, v, point, isOverhead }: Target): number {
  const sample = evaluator.evaluate(face, u, v);
  sub(offset, point, sample);
  return isOverhead ? dot(offset, load(normal, sample, 3)) : length(offset);
}

/** How fast a lever lowers each of its points' heights, and the square of how fast it moves its faces. */
function measure(evaluator: PointEvaluator, { control, step, faces, targets }: Lever): [number[], number] {
  const heights = (): number[] => targets.map((target) => heightOf(evaluator, target));
  const watched = Array.from(faces).flatMap((face) =>
    WATCHED.map(([u, v]) => ({
      face,
      u,
      v,
      distance: 0,
      isOverhead: true,
      point: load(vec3(), evaluator.evaluate(face, u, v), 0),
    })),
  );
  const [start, before] = [control.value, heights()];
  const probe = control.set(start + step) - start || control.set(start - step) - start;
  if (probe === 0) return [[], 0];
  const rates = heights().map((height, i) => (before[i] - height) / probe);
  const disturbance = sumOfSquares(watched.map((place) => heightOf(evaluator, place) / probe));
  control.set(start);
  return [rates, disturbance];
}

/** Steps of steepest descent, in units of disturbance. For one point each is the least change that would reach it. */
function share(evaluator: PointEvaluator, controls: Controls, levers: Lever[], targets: Target[]): void {
  const heightsNow = (): Map<Target, number> => new Map(targets.map((each) => [each, heightOf(evaluator, each)]));
  const errorOf = (heights: Map<Target, number>): number => sumOfSquares([...heights.values()]);
  let free = levers.map((lever) => [lever, ...measure(evaluator, lever)] as const).filter(([, , cost]) => cost > 0);
  let heights = heightsNow();
  const goal = REACHED ** 2 * errorOf(heights);
  for (let i = 0, boldness = 1; i < MAX_SHARED_STEPS && errorOf(heights) > goal; i++) {
    const falls = new Map<Target, number>();
    const changes = free.map(([lever, rates, cost]) => {
      const change = lever.targets.reduce((sum, target, k) => sum + rates[k] * heights.get(target)!, 0) / cost;
      lever.targets.forEach((target, k) => falls.set(target, (falls.get(target) ?? 0) + rates[k] * change));
      return change;
    });
    const stride = [...falls].reduce((sum, [target, fall]) => sum + fall * heights.get(target)!, 0) / errorOf(falls);
    if (!(stride > 0)) return;
    const saved = controls.save();
    const stillFree = free.filter(([{ control }], k) => {
      const wanted = control.value + boldness * stride * changes[k];
      return control.set(wanted) === wanted;
    });
    const reached = heightsNow();
    if (errorOf(reached) <= errorOf(heights)) [free, heights] = [stillFree, reached];
    else {
      controls.restore(saved);
      boldness /= 2;
    }
  }
}

function descend(evaluator: PointEvaluator, { control, step, targets }: Lever): void {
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

function leversUnder(controls: Controls, targets: Target[], mayTilt: boolean): Lever[] {
  const { net, planner } = controls;
  const byFace = new Map<number, Target[]>();
  for (const target of targets) byFace.set(target.face, byFace.get(target.face)?.concat(target) ?? [target]);
  const levers: Lever[] = [];
  const add = (control: ShapeControl, step: number, vertices: Int32Array): void => {
    const faces = facesAround(net, vertices);
    levers.push({ control, step, faces, targets: [...faces].flatMap((face) => byFace.get(face) ?? []) });
  };
  const vertices = new Set<number>();
  for (const face of byFace.keys()) {
    const corners = net.corners.subarray(3 * face, 3 * face + 3);
    for (const vertex of corners) vertices.add(vertex);
    for (const weight of planner.parts.isPolynomial ? [CENTRE, FULLNESS, TOP] : [FULLNESS]) {
      const control = controls.weight([face], () => weight);
      add(control, WEIGHT_STEP, corners);
    }
  }
  for (const vertex of vertices) {
    for (const axis of mayTilt ? [0, 1] : []) add(controls.tilt(vertex, axis), TILT_STEP, Int32Array.of(vertex));
    add(controls.flatness(vertex), WEIGHT_STEP, Int32Array.of(vertex));
  }
  return levers;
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

  let targets = project();
  const before = rmsOf(targets);
  /** Returns the share by which the points came nearer. */
  const pass = (change: (levers: Lever[]) => void): number => {
    const [last, saved] = [rmsOf(targets), controls.save()];
    change(leversUnder(controls, targets, mayTilt));
    const moved = project();
    // Each step was judged at the old feet, and the nearest points may now be elsewhere.
    if (rmsOf(moved) > last) controls.restore(saved);
    else targets = moved;
    return 1 - rmsOf(targets) / last;
  };
  pass((levers) => share(evaluator, controls, levers, targets));
  for (let sweep = 0; sweep < MAX_SWEEPS && rmsOf(targets) > REACHED * before; sweep++) {
    if (pass((levers) => levers.forEach((lever) => descend(evaluator, lever))) < LEAST_GAIN) break;
  }
  return { before, after: rmsOf(targets) };
}
