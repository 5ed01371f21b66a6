import { angle, load, vec3 } from '../math/vec3.js';
import { faceOf } from '../mesh/edges.js';
import { PointEvaluator } from './evaluator.js';
import { checkSurface, type Surface } from '../surface/surface.js';

export interface NormalJump {
  /** The angle between the two patches' normals. */
  degrees: number;
  /** The two faces and the point where it is. Left out if the surface has no smooth edge. */
  faces?: [number, number];
  position?: [number, number, number];
}

const STEPS = 16;
const HALVINGS = 4;

/** The highest value of a function on (0, 1), and its place: the best of even steps, then steps that halve. */
export function peakOf(valueAt: (t: number) => number): [value: number, t: number] {
  let peak = -Infinity;
  let place = 0.5;
  const tryAt = (t: number): void => {
    const value = valueAt(t);
    if (value <= peak) return;
    peak = value;
    place = t;
  };
  for (let i = 1; i < STEPS; i++) tryAt(i / STEPS);
  for (let i = 0, step = 0.5 / STEPS; i < HALVINGS; i++, step /= 2) {
    const centre = place;
    tryAt(centre - step);
    tryAt(centre + step);
  }
  return [peak, place];
}

/**
 * The largest angle between the normals of two patches on the edge they share. Creases do not count. It tries 15 points
 * on each edge, and closes in on the worst.
 *
 * ```ts
 * const { degrees } = largestNormalJump(buildSurface(mesh, { scheme: 'pn' }));
 * ```
 */
export function largestNormalJump(surface: Surface): NormalJump {
  checkSurface(surface);
  const { twins } = surface.table.net;
  const [left, right] = [new PointEvaluator(surface), new PointEvaluator(surface)];
  const [m, n] = [vec3(), vec3()];
  const onSide = (evaluator: PointEvaluator, h: number, t: number): Float64Array => {
    const side = h % 3;
    return evaluator.evaluate(
      faceOf(h),
      side === 0 ? t : side === 1 ? 1 - t : 0,
      side === 0 ? 0 : side === 1 ? t : 1 - t,
    );
  };
  let largest: NormalJump = { degrees: 0 };
  twins.forEach((twin, h) => {
    if (twin < h) return;
    const jumpAt = (t: number): number => angle(load(m, onSide(left, h, t), 3), load(n, onSide(right, twin, 1 - t), 3));
    const [radians, t] = peakOf(jumpAt);
    const degrees = (radians * 180) / Math.PI;
    if (largest.faces && degrees <= largest.degrees) return;
    const [x, y, z] = onSide(left, h, t);
    largest = { degrees, faces: [faceOf(h), faceOf(twin)], position: [x, y, z] };
  });
  return largest;
}
