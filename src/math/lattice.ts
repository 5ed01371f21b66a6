// The Bernstein coefficients of a polynomial, from its values on a lattice.

/** All ways to share a degree among a simplex's corners, in falling lexicographic order. */
export function multiIndices(corners: number, degree: number): number[][] {
  if (corners === 1) return [[degree]];
  return Array.from({ length: degree + 1 }, (_, rest) =>
    multiIndices(corners - 1, rest).map((tail) => [degree - rest, ...tail]),
  ).flat();
}

export interface Lattice {
  /** Barycentric coordinates, in the order of `multiIndices`. */
  nodes: number[][];
  /** For each node, the coefficients of the polynomial that is 1 there and 0 at the others. */
  cardinals: number[][];
}

/** The product of a Bernstein polynomial and a linear form. */
function times(coefficients: Map<string, number>, form: number[], degree: number): Map<string, number> {
  const entries = multiIndices(form.length, degree).map((index): [string, number] => {
    const lower = (k: number): number => coefficients.get(index.map((n, i) => n - +(i === k)).join()) ?? 0;
    return [index.join(), index.reduce((sum, n, k) => sum + (n / degree) * form[k] * lower(k), 0)];
  });
  return new Map(entries);
}

/** `inset` is the share of the way to the centre by which the nodes are moved. */
export function latticeOf(corners: number, degree: number, inset = 0): Lattice {
  const indices = multiIndices(corners, degree);
  const levelOf = (step: number): number => ((1 - inset) * step) / degree + inset / corners;
  // Lagrange's: a product of the planes that lie below the node, on each coordinate.
  const cardinals = indices.map((index) => {
    let product = new Map([[index.map(() => 0).join(), 1]]);
    let order = 0;
    index.forEach((n, k) => {
      for (let step = 0; step < n; step++) {
        const plane = index.map((_, i) => (+(i === k) - levelOf(step)) / (levelOf(n) - levelOf(step)));
        product = times(product, plane, ++order);
      }
    });
    return [...product.values()];
  });
  return { nodes: indices.map((index) => index.map(levelOf)), cardinals };
}

/** The coefficients of the polynomial with these values at the nodes. */
export function coefficientsOf({ cardinals }: Lattice, values: number[]): number[] {
  const sums = values.map(() => 0);
  cardinals.forEach((cardinal, node) => {
    for (let i = 0; i < sums.length; i++) sums[i] += values[node] * cardinal[i];
  });
  return sums;
}
