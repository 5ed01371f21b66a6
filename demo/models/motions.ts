import type { Point } from '../../bench/models/shapes.js';

/** Moves a point of a model that fits the unit ball, with y up. The phase goes once round in a cycle. */
type Motion = (point: Point, phase: number) => Point;

export const motions = {
  sway: ([x, y, z], phase) => {
    const stretch = 1 + 0.12 * Math.sin(2 * phase);
    const lean = 0.16 * Math.sin(phase - y) * (y + 0.8) ** 2;
    return [x / Math.sqrt(stretch) + lean, y * stretch, z / Math.sqrt(stretch)];
  },
  twist: ([x, y, z], phase) => {
    const turn = 0.9 * Math.sin(phase) * y;
    return [x * Math.cos(turn) + z * Math.sin(turn), y, z * Math.cos(turn) - x * Math.sin(turn)];
  },
  // Leaves all but a band of vertices exactly where they are.
  swelling: ([x, y, z], phase) => {
    const growth = 1 + 0.3 * Math.max(0, 1 - ((x - 0.7 * Math.sin(phase)) / 0.35) ** 2) ** 2;
    return [x, y * growth, z * growth];
  },
} satisfies Record<string, Motion>;
