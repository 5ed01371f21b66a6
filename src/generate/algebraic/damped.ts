/** At a degenerate solution each step only halves the error, so this many are needed to reach rounding. */
export const MAX_DAMPED_STEPS = 60;

/**
 * A step of Levenberg and Marquardt's method, which also converges where solutions fill a curve. Each row holds an
 * equation's derivatives and then its value. The step is no longer than `reach`.
 */
export function dampedStep(rows: readonly number[][], reach: number): number[] {
  const n = rows[0].length - 1;
  const damping = Math.hypot(...rows.map((row) => row[n])) / (2 * reach);
  // Givens rotations, as the normal equations would lose half the digits at a degenerate solution.
  const upper = rows[0].slice(1).map((_, i) => rows[0].map((_, k) => (k === i ? damping : 0)));
  for (const given of rows) {
    const row = given.slice();
    for (let i = 0; i < n; i++) {
      if (row[i] === 0) continue;
      const pivot = upper[i];
      const size = Math.sqrt(pivot[i] * pivot[i] + row[i] * row[i]) || 1;
      const cosine = pivot[i] / size;
      const sine = row[i] / size;
      for (let k = i; k <= n; k++) {
        const old = pivot[k];
        pivot[k] = cosine * old + sine * row[k];
        row[k] = cosine * row[k] - sine * old;
      }
    }
  }
  const step = new Array<number>(n).fill(0);
  for (let i = n - 1; i >= 0; i--) {
    let sum = upper[i][n];
    for (let k = i + 1; k < n; k++) sum += upper[i][k] * step[k];
    step[i] = upper[i][i] === 0 ? 0 : -sum / upper[i][i];
  }
  return step;
}
