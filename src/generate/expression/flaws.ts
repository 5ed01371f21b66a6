// Finds where a formula has a pole, a jump or no value. The mesher need not pass there, so this is a search of its own.
import type { Bounds } from '../../math/bounds.js';
import { copy, distance, mix, vec3, vector, type Vec3 } from '../../math/vec3.js';
import { showPlace } from '../../schemes/hermite/point.js';
import type { Formula } from './formula.js';
import { Flaw } from './intervals.js';

const WARNINGS = {
  undefined: (place: string) => `the equation is undefined in a region round ${place}, where there is no surface`,
  pole: (place: string) => `the equation has a pole, or 0/0, at ${place}; that is no surface`,
  jump: (place: string) => `the equation jumps at ${place}; that is no surface`,
};
type FlawName = keyof typeof WARNINGS;

/** The boxes that one search may judge. Bounds that merely touch a flaw, as √(1 − sin²x) does, never settle. */
const MAX_BOXES = 4000;
/** A pole or a jump is real if a box of this share of the whole still seems to hold it. */
const LEAST_SIZE = 1e-9;
/** A coordinate under this share of the box is shown as 0. */
const SHOWN_ZERO = 1e-8;

function search(formula: Formula, name: FlawName, { min, max }: Bounds): Vec3 | undefined {
  const boxes = [[vector(...min), vector(...max)]];
  const least = LEAST_SIZE * distance(boxes[0][0], boxes[0][1]);
  for (let count = 0; count < MAX_BOXES; count++) {
    // An undefined region has volume, and is found by looking everywhere. The others are found by closing in.
    const box = name === 'undefined' ? boxes.shift() : boxes.pop();
    if (!box) break;
    const [low, high] = box;
    if (!(formula.flawsOver(low, high) & Flaw[name])) continue;
    const centre = mix(vec3(), low, high, 0.5);
    const isUndefined = Number.isNaN(formula.valueAt(centre));
    if (name === 'undefined' ? isUndefined : distance(low, high) < least) return centre;
    const sides = [0, 1, 2].map((k) => high[k] - low[k]);
    const axis = sides.indexOf(Math.max(...sides));
    const [upperLow, lowerHigh] = [copy(vec3(), low), copy(vec3(), high)];
    upperLow[axis] = lowerHigh[axis] = centre[axis];
    const halves = [
      [low, lowerHigh],
      [upperLow, high],
    ];
    // A place near the middle of the box says the most.
    boxes.push(...(2 * centre[axis] > min[axis] + max[axis] ? halves.reverse() : halves));
  }
  return undefined;
}

/** A warning for each kind of flaw in the box. */
export function describeFlaws(formula: Formula, box: Bounds): string[] {
  const size = Math.max(...box.max.map((high, k) => high - box.min[k]));
  return (Object.keys(WARNINGS) as FlawName[]).flatMap((name) => {
    const place = search(formula, name, box)?.map((x) => (Math.abs(x) < SHOWN_ZERO * size ? 0 : x));
    return place ? WARNINGS[name](showPlace(place)) : [];
  });
}
