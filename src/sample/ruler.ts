// Fractional spacing along one edge. shaders/stages/fractional.wgsl is its twin.
//
// Level ℓ has ⌈ℓ⌉ segments. As ℓ goes from n − 1 to n, segment number n grows from nothing, and the vertices slide
// linearly from one even spacing to the next. Segments keep their order for good, like the marks of a ruler: number 1
// is in the middle, the even ones come before it, ordered as their halves are, and the odd ones mirror them.
//
//   Level 4:  4 2 1 3        Level 9:  8 4 6 2 1 3 7 5 9
//
// So the segments of any level are spread evenly among those of a higher one. Each end gets a new segment before the
// level has doubled, which keeps a coarse side from cutting off the points near a corner.

/** How many segments come before the newest of n. */
export function newestOf(n: number): number {
  if (n === 1) return 0;
  return n & 1 ? n - 1 - newestOf(n >> 1) : newestOf(n >> 1);
}

/** The vertex of m segments on which vertex i of n ≥ m falls when the newer segments shrink to nothing. */
export function ancestorOf(i: number, n: number, m: number): number {
  if (m === n) return i;
  if (m === 0) return 0;
  return i <= n >> 1 ? ancestorOf(i, n >> 1, m >> 1) : m - ancestorOf(n - i, (n - 1) >> 1, (m - 1) >> 1);
}

/** Where vertex i is, from 0 to 1. */
export function placeOf(i: number, level: number): number {
  const n = Math.ceil(level);
  if (n === level) return i / n;
  return ((n - level) * (i > newestOf(n) ? i - 1 : i)) / (n - 1) + ((level - n + 1) * i) / n;
}
