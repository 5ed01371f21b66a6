// The speeds of the curves that cross a bridge change its inside only, so each can take those with which it bends least.
import { length, vec3 } from '../../math/vec3.js';
import { sideOffset, sideSchema } from '../../patch/bridge/schema.js';
import { chordOf } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import { addSide, cosines, findBorder, findTurns, leastCosine, points, sampleBridge, squares } from './grid.js';

const { ALPHA, BETA, DEPARTURE_START } = sideSchema.offsets;

/** A tuning has an entry for each speed of each side: the power of RATIO that scales it. */
export const TUNING_STRIDE = 12;
const RATIO = 1.5;
/**
 * Per speed: its numbers in a side's record, and the range of its power. A lower β would make a ridge, and more of
 * the others would fold the patch between the grid's points.
 */
const SPEEDS = [
  [ALPHA, 1, -6, 1],
  [ALPHA + 1, 1, -6, 1],
  [BETA, 2, -1, 6],
  [DEPARTURE_START, 6, -4, 1],
];
/** The levels of the grids for a quick search, which has most of the gain, and for a thorough one. */
const QUICK = 5;
const THOROUGH = 8;
/** A quick search only slows the curves' arrival, by these steps of each power, and leaves an α under this alone. */
const QUICK_STEPS = [2, 2, 1];
const LEAST_ALPHA = 0.3;
/** A thorough search follows, so many times at most, while some turn has a lower cosine than that of 84°. */
const THOROUGH_ROUNDS = 2;
const NEAR_FOLD = 0.1;
/** A folded edge costs as much bending as this many radians along the face's longest edge. */
const FOLD_COST = 3;
/** Below about this, in radians, a turn counts by its square. That spreads a bend out, where the 1-norm would not care. */
const QUICK_SOFT_TURN = 0.1;
const SOFT_TURN = 0.2;
/** A bridge that bends less has too little to gain. Most of those along creases are such. */
const LEAST_BENDING = 0.45;
/** One that is left with less bending than this seldom has a turn near a fold; half of all are such. */
const SAFE_BENDING = 1;
/** A step must gain this much. */
const LEAST_GAIN = 0.003;

const chord = vec3();
/** The grid's points without what one side gives them. */
const others = /* @__PURE__ */ points.slice();

function scaleSpeed(record: Float64Array, entry: number, power: number): void {
  const speed = SPEEDS[(entry / 3) | 0];
  const at = sideOffset(entry % 3) + speed[0];
  for (let i = at, factor = RATIO ** power; i < at + speed[1]; i++) record[i] *= factor;
}

export function applyTuning(record: Float64Array, tunings: Int8Array, at: number): void {
  for (let entry = 0; entry < TUNING_STRIDE; entry++)
    if (tunings[at + entry]) scaleSpeed(record, entry, tunings[at + entry]);
}

/** The sum over the grid's edges of length × angle, with a price on each fold. An uneven grid has longer edges. */
function bendingOf(level: number, softTurn: number): number {
  let sum = 0;
  for (let i = findTurns(level, 1); i--;) {
    const versine = Math.abs(1 - cosines[i]);
    // Grows slowly up to a right angle, and hardly at all once the facets are folded.
    const fold = versine * versine * versine * versine;
    sum += Math.sqrt(squares[i] * (2 * versine + softTurn * softTurn)) + (FOLD_COST * fold) / (fold + 3);
  }
  return sum;
}

/** Each speed in turn goes down, or else up, for as long as that helps. Returns how much more the bridge then bends than its face. */
function descend(kernel: Kernel, record: Float64Array, tunings: Int8Array, at: number, level: number): number {
  const isQuick = level === QUICK;
  const softTurn = isQuick ? QUICK_SOFT_TURN : SOFT_TURN;
  sampleBridge(kernel, record, level);
  findBorder(level, 1);
  let least = bendingOf(level, softTurn);
  let flat = 0;
  for (let k = 0; k < 3; k++) flat += (softTurn * (level + 1) * length(chordOf(chord, record, k))) / 2;
  if (least < flat + LEAST_BENDING) return 0;
  for (let k = 0; k < 3; k++) {
    addSide(kernel, record, k, level, 1, -1, points, others);
    for (let speed = 0; speed < (isQuick ? 3 : 4); speed++) {
      if (isQuick && speed < 2 && Math.abs(record[sideOffset(k) + ALPHA + speed]) < LEAST_ALPHA) continue;
      const entry = 3 * speed + k;
      const start = tunings[at + entry];
      let power = start;
      for (let step = isQuick ? -QUICK_STEPS[speed] : -1; step <= 1 && power === start; step += 2) {
        for (; power !== SPEEDS[speed][step < 0 ? 2 : 3]; power += step) {
          scaleSpeed(record, entry, step);
          addSide(kernel, record, k, level, 1, 1, others, points);
          const bending = bendingOf(level, softTurn);
          if (!(bending < least - LEAST_GAIN)) {
            scaleSpeed(record, entry, -step);
            break;
          }
          least = bending;
        }
        if (isQuick) break;
      }
      tunings[at + entry] = power;
    }
    addSide(kernel, record, k, level, 1, 1, others, points);
  }
  return least - flat;
}

/** Finds the tuning of an untuned record, and applies it. */
export function tune(kernel: Kernel, record: Float64Array, tunings: Int8Array, at: number): void {
  if (descend(kernel, record, tunings, at, QUICK) < SAFE_BENDING) return;
  for (let round = 0; round < THOROUGH_ROUNDS && leastCosine(kernel, record, THOROUGH) < NEAR_FOLD; round++) {
    descend(kernel, record, tunings, at, THOROUGH);
  }
}
