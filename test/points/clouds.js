// Random points of shapes whose distance functions are known.
import { gaussian } from '../../bench/models/scans.js';
import { seededRandom } from '../../bench/models/shapes.js';

const { cos, hypot, PI, sin } = Math;

/** `pointOf` takes a generator of numbers in [0, 1), and gives a point or nothing. */
export function cloud(count, pointOf, noise = 0, seed = 1) {
  const random = seededRandom(seed);
  const points = [];
  while (points.length < 3 * count) points.push(...(pointOf(random) || []).map((x) => x + noise * gaussian(random)));
  return points;
}

export function onSphere(random) {
  const [z, turn] = [2 * random() - 1, 2 * PI * random()];
  return [Math.sqrt(1 - z * z) * cos(turn), Math.sqrt(1 - z * z) * sin(turn), z];
}

export const ball = (count, radius = 1, centre = [0, 0, 0], noise = 0) =>
  cloud(count, (random) => onSphere(random).map((x, k) => radius * x + centre[k]), noise, count);

export const onTorus = (tube) => (random) => {
  const [u, v] = [2 * PI * random(), 2 * PI * random()];
  return [(1 + tube * cos(v)) * cos(u), (1 + tube * cos(v)) * sin(u), tube * sin(v)];
};

export const torusDistance = (tube) => (x, y, z) => hypot(hypot(x, y) - 1, z) - tube;
