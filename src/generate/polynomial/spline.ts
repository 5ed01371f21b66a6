// A tensor B-spline as one polynomial for each box between its knots.

/** An interval between two knots. */
export interface Span {
  from: number;
  to: number;
  /** The number of the first B-spline that is not zero here. */
  first: number;
  /** That B-spline and the next, in powers of x − from. */
  basis: number[][];
}

/** The recurrence of Cox and de Boor, on polynomials. */
export function spansOf(knots: readonly number[], degree: number): Span[] {
  const spans: Span[] = [];
  for (let at = degree; at < knots.length - degree - 1; at++) {
    const [from, to] = [knots[at], knots[at + 1]];
    if (from === to) continue;
    let basis = [[1]];
    for (let n = 1; n <= degree; n++) {
      const next = Array.from({ length: n + 1 }, () => new Array<number>(n + 1).fill(0));
      basis.forEach((f, i) => {
        const [low, high] = [knots[at + i + 1 - n], knots[at + i + 1]];
        f.forEach((c, power) => {
          const share = c / (high - low);
          next[i][power] += share * (high - from);
          next[i][power + 1] -= share;
          next[i + 1][power] += share * (from - low);
          next[i + 1][power + 1] += share;
        });
      });
      basis = next;
    }
    spans.push({ from, to, first: at - degree, basis });
  }
  return spans;
}

/** The index of the span that holds x. The first and the last go on without end. */
export function spanAt(spans: readonly Span[], x: number): number {
  let [low, high] = [0, spans.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (x >= spans[middle].from) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The first inner knot that is repeated more than `limit` times. */
export const repeatedKnot = (spans: readonly Span[], limit: number): number | undefined =>
  spans.find((span, i) => i > 0 && span.first - spans[i - 1].first > limit)?.from;

/**
 * The power coefficients on one box, the last variable's power running fastest. `counts` are the numbers of B-splines
 * along each variable, and `valueAt` reads their coefficients in the same order.
 */
export function powersOn(spans: readonly Span[], counts: readonly number[], valueAt: (i: number) => number): number[] {
  const contract = (k: number, offset: number): number[] => {
    if (k === spans.length) return [valueAt(offset)];
    const { first, basis } = spans[k];
    const inner = basis.map((_, i) => contract(k + 1, offset * counts[k] + first + i));
    return basis.flatMap((_, power) =>
      inner[0].map((_, j) => basis.reduce((sum, f, i) => sum + f[power] * inner[i][j], 0)),
    );
  };
  return contract(0, 0);
}
