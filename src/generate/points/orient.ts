// Turns normals outward.
import { addScaled, dot, dotAt, length, load, vec3 } from '../../math/vec3.js';
import { makeConsistent, turn } from './agree.js';
import { NEIGHBOURS, type Samples } from './samples.js';
import { Winding } from './winding.js';

/** A part is judged against so many of the largest, at this many points. */
const [JUDGES, PROBES] = [16, 16];
/** The winding number is compared at this share of a part's size on its two sides. */
const PROBE_STEP = 0.05;
/** What facing up, in y or z, is worth to a flat sheet, beside the bulge of 0.28 that a sphere has. */
const UPWARD = 0.3;
/** A part whose mean normal is shorter than this is about closed, so that its winding number means something. */
const MOST_OPENNESS = 0.2;
/** On a surface the winding number is ½, and on one that is inside out −½. */
const INSIDE_OUT = -0.1;
const MENDING_ROUNDS = 6;
/** One point in so many is tried first, since most clouds need no mending. */
const STRIDE = 8;

const [normal, place] = [vec3(), vec3()];

/** The mean over a part, by area, of three numbers that each point has. */
function meanOf(values: Float64Array, { areas }: Samples, part: Int32Array, area: number): Float64Array {
  const mean = vec3();
  for (const i of part) addScaled(mean, mean, load(place, values, 3 * i), areas[i] / area);
  return mean;
}

/**
 * Positive if a part faces outward: away from its centre, unless it is a cavity in a larger part. A fragment follows the
 * larger parts beside it, and a flat sheet faces up.
 */
function outwardness(samples: Samples, part: Int32Array, area: number, larger: readonly Winding[]): number {
  const { points, normals, areas } = samples;
  const [centre, mean] = [meanOf(points, samples, part, area), meanOf(normals, samples, part, area)];
  let [bulge, winding, fall] = [0, 0, 0];
  for (const i of part) {
    bulge += (areas[i] * (dotAt(load(normal, normals, 3 * i), points, 3 * i) - dot(normal, centre))) / area ** 1.5;
  }
  for (let probe = 0; probe < PROBES; probe++) {
    const i = part[Math.floor(((probe + 0.5) * part.length) / PROBES)];
    const step = Math.min(samples.radii[i] / 2, PROBE_STEP * Math.sqrt(area));
    const [behind, ahead] = [-step, step].map((along) => {
      addScaled(place, load(place, points, 3 * i), load(normal, normals, 3 * i), along);
      return larger.reduce((sum, other) => sum + other.at(place, 0), 0);
    });
    winding += Math.max(0, Math.min(1, (behind + ahead) / 2)) / PROBES;
    fall += Math.max(-1, Math.min(1, ((behind - ahead) * Math.sqrt(area)) / (2 * step))) / PROBES;
  }
  // Round a closed part, the fall is only the error of the sum.
  return bulge * (1 - 2 * winding) + length(mean) * fall + UPWARD * dot(mean, mean) ** 2 * (mean[1] + mean[2]);
}

/** Where a limb or a handle meets its body in too few points, neighbours can agree that it is inside out. */
function mendLimbs(samples: Samples, part: Int32Array, windings: Float64Array): void {
  const { points, normals, neighbours } = samples;
  for (let round = 0; round < MENDING_ROUNDS; round++) {
    const winding = new Winding(samples, part);
    if (!part.some((i, n) => n % STRIDE === 0 && winding.at(points, 3 * i) < INSIDE_OUT)) return;
    for (const i of part) windings[i] = winding.at(points, 3 * i);
    const wrong = part.filter((i) => {
      let sum = 0;
      for (let at = NEIGHBOURS * i; at < NEIGHBOURS * (i + 1); at++) sum += windings[neighbours[at]];
      return Math.max(windings[i], sum / NEIGHBOURS) < INSIDE_OUT;
    });
    if (wrong.length === 0) return;
    for (const i of wrong) turn(normals, i);
  }
}

export function orient(samples: Samples): void {
  const { normals, areas } = samples;
  const [larger, windings] = [[] as Winding[], new Float64Array(areas.length)];
  const turnAll = (part: Int32Array): void => part.forEach((i) => turn(normals, i));
  const parts = makeConsistent(samples);
  for (const part of parts) {
    const area = part.reduce((sum, i) => sum + areas[i], 0);
    if (length(meanOf(normals, samples, part, area)) < MOST_OPENNESS) {
      if (outwardness(samples, part, area, []) < 0) turnAll(part);
      mendLimbs(samples, part, windings);
    }
    if (outwardness(samples, part, area, larger) < 0) turnAll(part);
    if (larger.length < Math.min(JUDGES, parts.length - 1)) larger.push(new Winding(samples, part));
  }
}
