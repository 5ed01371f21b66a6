// Machined parts that are turned on a lathe, with their true outlines.
import { lathe, type Shape } from './shapes.js';

/** A corner of an outline in the half plane of the axis, and the radius that rounds it. */
export type Corner = [radius: number, height: number, rounding?: number];

/** The points of an outline, with `steps` to each rounded corner. */
export function outlineOf(corners: Corner[], steps: number): number[][] {
  return corners.flatMap(([x, y, rounding], i) => {
    if (!rounding) return [[x, y]];
    const [before, after] = [corners[i - 1], corners[i + 1]];
    const heading = Math.atan2(y - before[1], x - before[0]);
    const change = Math.atan2(after[1] - y, after[0] - x) - heading;
    const turn = Math.atan2(Math.sin(change), Math.cos(change));
    const [back, signed] = [rounding * Math.tan(Math.abs(turn) / 2), rounding * Math.sign(turn)];
    const centre = [
      x - back * Math.cos(heading) - signed * Math.sin(heading),
      y - back * Math.sin(heading) + signed * Math.cos(heading),
    ];
    return Array.from({ length: steps + 1 }, (_, k) => {
      const direction = heading + (turn * k) / steps;
      return [centre[0] + signed * Math.sin(direction), centre[1] - signed * Math.cos(direction)];
    });
  });
}

// prettier-ignore
export const turnedParts = {
  pin: [[0, 0], [4, 0], [5, 1], [5, 19], [4, 20], [0, 20]],
  'shouldered shaft': [[0, 0], [10, 0, 1], [10, 8, 1], [5, 8, 2], [5, 24], [4.3, 26], [0, 26]],
  bushing: [[5, 0], [12, 0], [12, 3], [8, 3, 0.8], [8, 14], [7.5, 14.5], [6, 14.5], [5, 13.5], [5, 0]],
  'dome on a cone': [[0, 0], [9, 0], [6, 9], [6, 21, 6], [0, 21]],
  spike: [[0, 0], [6, 0], [6, 4], [0, 18]],
} satisfies Record<string, Corner[]>;

export const turned = (corners: Corner[], sides: number, steps = Math.ceil(sides / 4)): Shape =>
  lathe(
    sides,
    outlineOf(corners, steps)
      .filter(([x, y], i, all) => i === 0 || Math.hypot(x - all[i - 1][0], y - all[i - 1][1]) > 1e-9)
      .map(([x, y]) => [x < 1e-9 ? 0 : x, y]),
  );
