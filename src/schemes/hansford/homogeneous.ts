// Points of a rational patch: a position times its weight, and then that weight. The functions of vec3.ts reach the
// first three numbers.

export type Point = Float64Array;

export const points = (count: number): Point[] => Array.from({ length: count }, () => new Float64Array(4));

/** s a + t b, for lists of any length. */
export function combine(out: Point, s: number, a: Point, t: number, b: Point): Point {
  for (let i = 0; i < out.length; i++) out[i] = s * a[i] + t * b[i];
  return out;
}
