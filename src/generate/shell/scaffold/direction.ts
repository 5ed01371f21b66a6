import { add, copy, cross, dot, normalize, scale, sub, vec3, type Vec3 } from '../../../math/vec3.js';

/** A few pivots find the cone. The limit, and the slack in cosine, keep rounding from going round in circles. */
const MAX_PIVOTS = 32;
const ROUNDING = 1e-12;

const [trial, d, e] = [vec3(), vec3(), vec3()];

export function leastCosine(direction: Vec3, normals: readonly Vec3[]): number {
  let least = Infinity;
  for (const normal of normals) least = Math.min(least, dot(direction, normal));
  return least;
}

/** The unit vector at equal angles to two or three others. */
export function equidistant(out: Vec3, [a, b, c]: Vec3[]): Vec3 {
  if (c) cross(out, sub(d, b, a), sub(e, c, a));
  else add(out, a, b);
  normalize(out);
  return dot(out, a) < 0 ? scale(out, out, -1) : out;
}

/** The direction whose least cosine to some unit vectors is greatest: the axis of the narrowest cone round them. */
export function centralDirection(out: Vec3, normals: readonly Vec3[]): Vec3 {
  let support = [normals[0]];
  copy(out, normals[0]);
  for (let pivot = 0; pivot < MAX_PIVOTS; pivot++) {
    const worst = normals.reduce((a, b) => (dot(out, b) < dot(out, a) ? b : a));
    if (dot(out, worst) >= leastCosine(out, support) - ROUNDING) break;
    const all = [...support, worst];
    const choices = support.flatMap((a, i) => [[worst, a], ...support.slice(0, i).map((b) => [worst, a, b])]);
    let best = -Infinity;
    for (const choice of choices) {
      const cosine = leastCosine(equidistant(trial, choice), all);
      if (cosine <= best || dot(trial, trial) === 0) continue;
      best = cosine;
      support = choice;
      copy(out, trial);
    }
  }
  return out;
}
