// Outlines that are no polygon at all. Earcut takes cubic time over them, so that a file of 50 kB would take an hour.

/** Up to this many corners, even cubic time is short. */
const FEW = 200;

/** A sound outline runs along no side twice in one direction. */
function countRetraced(flat: readonly number[]): number {
  const places = Array.from({ length: flat.length / 2 }, (_, i) => `${flat[2 * i]} ${flat[2 * i + 1]}`);
  return places.length - new Set(places.map((place, i) => `${place} ${places.at(i - 1)}`)).size;
}

/** Sweeps along x, and stops once the count passes `most`. */
function countCrossings(flat: readonly number[], most: number): number {
  const points = Float64Array.from([...flat, flat[0], flat[1]]);
  const leftOf = (i: number): number => Math.min(points[2 * i], points[2 * i + 2]);
  const sides = Array.from({ length: flat.length / 2 }, (_, i) => i).sort((i, j) => leftOf(i) - leftOf(j));
  const heightOver = (i: number, p: number): number =>
    (points[2 * i + 2] - points[2 * i]) * (points[2 * p + 1] - points[2 * i + 1]) -
    (points[2 * i + 3] - points[2 * i + 1]) * (points[2 * p] - points[2 * i]);
  const straddles = (i: number, j: number): boolean => heightOver(i, j) * heightOver(i, j + 1) < 0;
  let count = 0;
  for (let k = 0; k < sides.length && count <= most; k++) {
    const i = sides[k];
    const right = Math.max(points[2 * i], points[2 * i + 2]);
    for (let l = k + 1; l < sides.length && leftOf(sides[l]) <= right; l++) {
      if (straddles(i, sides[l]) && straddles(sides[l], i)) count++;
    }
  }
  return count;
}

/** Whether a flat outline retraces itself at length, or crosses itself more often than it has corners. */
export function isTangled(flat: readonly number[]): boolean {
  const count = flat.length / 2;
  return count > FEW && (countRetraced(flat) > FEW || countCrossings(flat, count) > count);
}
