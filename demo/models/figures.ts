// Low-polygon models for the gallery. All stand along z.
import { gridOf, lathe, type Shape } from './shapes.js';

/** A five-sided tube round a trefoil. */
export function knot(columns = 42, rows = 5): Shape {
  return gridOf(columns, rows, (i, j) => {
    const t = (2 * Math.PI * (i % columns)) / columns;
    const turn = (2 * Math.PI * (j % rows)) / rows;
    // The curve lies on a torus, whose normal gives a frame that closes.
    const [c2, s2, c3, s3] = [Math.cos(2 * t), Math.sin(2 * t), Math.cos(3 * t), Math.sin(3 * t)];
    const centre = [(2 + c3) * c2, (2 + c3) * s2, s3];
    const out = [c3 * c2, c3 * s2, s3];
    const [round, over] = [
      [-s2, c2, 0],
      [-s3 * c2, -s3 * s2, c3],
    ];
    const slope = Math.atan2(3, 2 * (2 + c3));
    const across = over.map((x, k) => Math.cos(slope) * x - Math.sin(slope) * round[k]);
    return centre.map((x, k) => x + 0.56 * (Math.cos(turn) * out[k] + Math.sin(turn) * across[k]));
  });
}

/** Open at the lip, with a flat foot. */
export const vase = (): Shape =>
  lathe(8, [
    [0, 0],
    [0.5, 0],
    [0.66, 0.35],
    [0.95, 0.95],
    [0.9, 1.5],
    [0.5, 1.95],
    [0.34, 2.35],
    [0.42, 2.7],
    [0.62, 2.95],
  ]);

/** Round parts between sharp rings. */
export const pawn = (): Shape =>
  lathe(10, [
    [0, 0],
    [0.95, 0],
    [0.95, 0.2],
    [0.78, 0.2],
    [0.74, 0.42],
    [0.46, 0.72],
    [0.3, 1.2],
    [0.26, 1.7],
    [0.56, 1.7],
    [0.56, 1.82],
    [0.24, 1.82],
    [0.46, 2.06],
    [0.48, 2.34],
    [0.3, 2.6],
    [0, 2.7],
  ]);
