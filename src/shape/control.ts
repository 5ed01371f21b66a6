import { checkNumber } from '../options.js';
import type { Planner } from './trial.js';

/** A range is walked in this many steps up to its limit, and its end is then found by halving. */
const STEPS = 6;
const HALVINGS = 7;

/** One number that changes a surface's shape near a face, an edge or a vertex. It is 0 until it is set. */
export interface ShapeControl {
  readonly value: number;
  /**
   * The values that it can take while the other controls stay as they are. Both are 0 where it has no effect. It is
   * found by trial, and can have narrow gaps at which `set` stops.
   */
  range(): { min: number; max: number };
  /**
   * Goes as far towards a value as keeps the surface sound, and returns the value reached. Sound means that every
   * A-patch keeps its sign conditions, and no bridge comes nearer to folding. A later pose in which an edit is not
   * sound bridges its faces.
   */
  set(value: number): number;
}

/** Where an edit is stored, and the vertices around which it acts. */
export interface Site {
  edits: Float64Array;
  /** Offsets into `edits`. An input face or vertex may have several patches or sectors. */
  slots: number[];
  vertices: Int32Array;
}

/** The sound share nearest to 1 that halving finds, given that `from` is sound and `to` is not. */
function halve(isSound: (share: number) => boolean, from: number, to: number): number {
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (from + to) / 2;
    if (isSound(middle)) from = middle;
    else to = middle;
  }
  return from;
}

const mix = (from: number, to: number, share: number): number => (share === 1 ? to : from + share * (to - from));

/** Moves a site's slots towards their targets, as far as is sound. Without `keep` it only looks. Returns the first slot's value. */
export function move(planner: Planner, { edits, slots, vertices }: Site, targets: number[], keep: boolean): number {
  const starts = slots.map((slot) => edits[slot]);
  const write = (share: number): void => slots.forEach((slot, i) => (edits[slot] = mix(starts[i], targets[i], share)));
  const isSound = (share: number): boolean => {
    write(share);
    return planner.isSound(vertices);
  };
  const publish = planner.begin(vertices);
  if (keep && isSound(1)) {
    publish();
    return targets[0];
  }
  let step = 0;
  while (step < STEPS && isSound((step + 1) / STEPS)) step++;
  const share = step === STEPS ? 1 : halve(isSound, step / STEPS, (step + 1) / STEPS);
  write(keep ? share : 0);
  planner.plan(vertices);
  if (keep) publish();
  return mix(starts[0], targets[0], share);
}

/** `limit` gives the size past which no value is tried, or 0 while the control has no effect. */
export function controlOf(planner: Planner, site: Site, limit: () => number): ShapeControl {
  const read = (): number => site.edits[site.slots[0]];
  const towards = (target: number, keep: boolean): number => {
    const targets = site.slots.map(() => Math.max(-limit(), Math.min(limit(), target)) || 0);
    return targets[0] === read() ? read() : move(planner, site, targets, keep);
  };
  return {
    get value() {
      return read();
    },
    range: () => ({ min: towards(-Infinity, false), max: towards(Infinity, false) }),
    set: (value) => towards(checkNumber('value', value, -Infinity, Infinity), true),
  };
}
