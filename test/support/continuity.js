import { PointEvaluator } from '../../src/query/evaluator.js';
import { cross, degrees, norm, sub } from './measure.js';

/** The point and normal at barycentric weights of a face. */
export function pointAt(evaluator, face, weights) {
  const sample = [...evaluator.evaluate(face, weights[1], weights[2])];
  return { position: sample.slice(0, 3), normal: sample.slice(3) };
}

/** The point a share x along a half-edge, as its own face sees it. */
export function pointOnSide(evaluator, h, x) {
  const weights = [0, 0, 0];
  weights[h % 3] = 1 - x;
  weights[(h + 1) % 3] = x;
  return pointAt(evaluator, Math.floor(h / 3), weights);
}

/** Evaluates both faces on every smooth edge: the largest distance between them, and between normals in degrees. */
export function largestJumps(surface) {
  const { twins } = surface.table.net;
  const [left, right] = [new PointEvaluator(surface), new PointEvaluator(surface)];
  const jumps = { gap: 0, degrees: 0 };
  twins.forEach((twin, h) => {
    for (const x of twin > h ? [1 / 64, 0.25, 0.5, 0.625, 63 / 64] : []) {
      const [a, b] = [pointOnSide(left, h, x), pointOnSide(right, twin, 1 - x)];
      jumps.gap = Math.max(jumps.gap, norm(sub(a.position, b.position)));
      jumps.degrees = Math.max(jumps.degrees, degrees(a.normal, b.normal));
    }
  });
  return jumps;
}

/** The angle in degrees between a point's normal and the one that its neighbouring points give. */
export function normalError(evaluator, face, u, v, step = 1e-6) {
  const at = (du, dv) => pointAt(evaluator, face, [0, u + du, v + dv]);
  const alongU = sub(at(step, 0).position, at(-step, 0).position);
  const alongV = sub(at(0, step).position, at(0, -step).position);
  return degrees(cross(alongU, alongV), at(0, 0).normal);
}
