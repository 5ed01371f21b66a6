// The speeds of the curves that cross a bridge change its inside only, so each can take those with which it bends least.
import type { Kernel } from '../../patch/kernel.js';
import { SampledBridge } from './bending.js';
import { sideOffset, sideSchema } from '../../patch/bridge/schema.js';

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
/** A bridge that bends less has too little to gain. Most of those along creases are such. */
const LEAST_BENDING = 0.4;
/** A step must gain this much. */
const LEAST_GAIN = 0.003;

const bridge = /* @__PURE__ */ new SampledBridge();

function scaleSpeed(record: Float64Array, entry: number, power: number): void {
  const speed = SPEEDS[Math.floor(entry / 3)];
  const at = sideOffset(entry % 3) + speed[0];
  for (let i = at; i < at + speed[1]; i++) record[i] *= RATIO ** power;
}

export function applyTuning(record: Float64Array, tunings: Int8Array, at: number): void {
  for (let entry = 0; entry < TUNING_STRIDE; entry++)
    if (tunings[at + entry]) scaleSpeed(record, entry, tunings[at + entry]);
}

/** Finds the tuning of an untuned record. Each speed in turn goes down, or else up, for as long as that helps. */
export function tune(kernel: Kernel, record: Float64Array, tunings: Int8Array, at: number): void {
  let least = bridge.load(kernel, record).measure();
  if (least < LEAST_BENDING) return;
  for (let entry = 0; entry < TUNING_STRIDE; entry++) {
    const speed = SPEEDS[Math.floor(entry / 3)];
    // Points are linear in the speeds, so one evaluation serves all the trials.
    scaleSpeed(record, entry, 1);
    bridge.noteChange();
    scaleSpeed(record, entry, -1);
    let power = 0;
    for (let step = -1; step <= 1 && power === 0; step += 2) {
      for (; power !== speed[step < 0 ? 2 : 3]; power += step) {
        const multiple = (RATIO ** (power + step) - RATIO ** power) / (RATIO - 1);
        bridge.addChange(multiple);
        const bending = bridge.measure();
        if (!(bending < least - LEAST_GAIN)) {
          bridge.addChange(-multiple);
          break;
        }
        least = bending;
      }
    }
    tunings[at + entry] = power;
  }
}
