// Patches given by coefficients, against their bases written out from the definitions.
import { meshImplicit, meshRational } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { expectFaithful, expectRefusal, expectSound } from './expect.js';
import { areaOf, largest, verticesOf } from './measure.js';

const range = (n) => [...Array(n).keys()];
const factorial = (n) => (n ? n * factorial(n - 1) : 1);

/** The Bernstein polynomials of a simplex, in the order of nested loops. */
function bernstein(n, ...at) {
  const terms = (k, left, product) =>
    k === at.length
      ? [(product * at.reduce((rest, x) => rest - x, 1) ** left) / factorial(left)]
      : range(left + 1).flatMap((i) => terms(k + 1, left - i, (product * at[k] ** i) / factorial(i)));
  return terms(0, n, factorial(n));
}

function bSplines(n, knots, x) {
  const ramp = (from, to) => (from === to ? 0 : (x - from) / (to - from));
  const span = Math.min(
    knots.length - n - 2,
    Math.max(
      n,
      knots.findLastIndex((knot) => knot <= x),
    ),
  );
  const spline = (i, k) =>
    k === 0
      ? +(i === span)
      : ramp(knots[i], knots[i + k]) * spline(i, k - 1) + ramp(knots[i + k + 1], knots[i + 1]) * spline(i + 1, k - 1);
  return range(knots.length - n - 1).map((i) => spline(i, n));
}

const outer = (...lists) => lists.reduce((a, b) => [].concat(...a.map((x) => b.map((y) => x * y))));
const combine = (basis, coefficients) => basis.reduce((sum, b, i) => sum + b * coefficients[i], 0);
const wobble = (i) => 0.15 * Math.sin(12.9 * i * i);
const KNOTS = [0, 0, 0, 0.4, 1, 1, 1];

describe('implicit patches', () => {
  const powers = (n, x) => range(n + 1).map((i) => x ** i);
  // Each is near a plane, by the height of its coefficients.
  const byZ = (count, heights) => range(count).map((i) => heights[i % heights.length] + wobble(i));
  const cubicHeights = range(4).flatMap((i) => range(4 - i).flatMap((j) => range(4 - i - j)));
  it.each([
    [
      'power',
      [1, 2, 1],
      byZ(12, [0]).with(0, -0.5).with(1, 1),
      (x, y, z) => outer(powers(1, x), powers(2, y), powers(1, z)),
    ],
    ['tensor', [3, 1, 2], byZ(24, [-1, 0, 1]), (x, y, z) => outer(bernstein(3, x), bernstein(1, y), bernstein(2, z))],
    ['mixed', [3, 2], byZ(30, [-1, 0, 1]), (x, y, z) => outer(bernstein(3, x, y), bernstein(2, z))],
    [
      'barycentric',
      [3],
      byZ(
        20,
        cubicHeights.map((k) => k - 1),
      ),
      (x, y, z) => bernstein(3, x, y, z),
    ],
    ['b-spline', [2, 2, 2], byZ(64, [-1, -0.5, 0.5, 1]), (...p) => outer(...p.map((x) => bSplines(2, KNOTS, x)))],
  ])('meshes the %s form on its domain', (form, degrees, coefficients, basis) => {
    const patch = { form, degrees, coefficients, ...(form === 'b-spline' && { knots: [KNOTS, KNOTS, KNOTS] }) };
    const mesh = meshImplicit(patch, { tolerance: 0.002, box: form === 'power' ? [0, 0, 0, 1, 1, 1] : undefined });
    expectSound(mesh, [[1, 1]]);
    expectFaithful(mesh, (...p) => combine(basis(...p), coefficients), 1, 0.002);
    const summed = { mixed: 2, barycentric: 3 }[form] ?? 1;
    expect(largest(verticesOf(mesh).map((p) => p.slice(0, summed).reduce((a, b) => a + b)))).toBeCloseTo(1, 9);
  });

  it('places a tetrahedron by its corners', () => {
    // Zero halfway from the first corner to each other one.
    const corners = [1, 1, 1, 5, 1, 1, 1, 5, 1, 1, 1, 5];
    const mesh = meshImplicit({ form: 'barycentric', degrees: [1], coefficients: [-1, 1, 1, 1], corners });
    expect(areaOf(mesh)).toBeCloseTo(2 * Math.sqrt(3), 8);
    expect(largest(verticesOf(mesh).map(([x, y, z]) => Math.abs(x + y + z - 5)))).toBeLessThan(1e-9);
  });

  const plane = { form: 'tensor', degrees: [0, 0, 1], coefficients: [-1, 1] };
  it.each([
    [{ form: 'bezier' }, 'invalid-option', 'form'],
    [{ coefficients: [1, 2, 3] }, 'invalid-option', 'must hold 2 numbers, not 3'],
    [{ coefficients: [1, NaN] }, 'invalid-option', 'coefficients[1]'],
    [{ coefficients: [0, 0] }, 'invalid-option', '0 = 0'],
    [{ degrees: [7, 7, 7] }, 'limit-exceeded', 'total degree 21'],
    [{ corners: [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0] }, 'invalid-option', 'one plane'],
    [
      {
        form: 'b-spline',
        knots: [
          [0, 1],
          [1, 0],
          [0, 0, 1, 1],
        ],
      },
      'invalid-option',
      'knots[1] must not fall',
    ],
  ])('refuses %j', (change, code, words) => expectRefusal(() => meshImplicit({ ...plane, ...change }), code, words));
});

describe('rational patches', () => {
  it.each([
    ['tensor', [2, 3], [0, 0.5, 1], [0, 1 / 3, 2 / 3, 1], (s, t) => outer(bernstein(2, s), bernstein(3, t))],
    [
      'b-spline',
      [2, 2],
      [0, 0.2, 0.7, 1],
      [0, 0.2, 0.7, 1],
      (s, t) => outer(bSplines(2, KNOTS, s), bSplines(2, KNOTS, t)),
    ],
    ['barycentric', [2], [0, 0.5, 1], [0, 0.5, 1], (s, t) => bernstein(2, s, t)],
  ])('meshes the graph of a function in the %s form', (form, degrees, xs, ys, basis) => {
    const grid = xs.flatMap((x) => ys.filter((y) => form !== 'barycentric' || x + y <= 1).map((y) => [x, y]));
    const heights = grid.map((_, i) => wobble(i));
    const coefficients = grid.flatMap(([x, y], i) => [x, y, heights[i], 1]);
    const patch = { form, degrees, coefficients, ...(form === 'b-spline' && { knots: [KNOTS, KNOTS] }) };
    const mesh = meshRational(patch, { tolerance: 0.002 });
    expectSound(mesh, [[1, 1]]);
    expectFaithful(mesh, (x, y, z) => z - combine(basis(x, y), heights), 1, 0.002);
    const shadow = areaOf({ ...mesh, positions: mesh.positions.map((x, i) => (i % 3 < 2 ? x : 0)) });
    expect(shadow).toBeCloseTo(form === 'barycentric' ? 0.5 : 1, 8);
  });

  it('honours weights: a quarter of a cylinder', () => {
    const arc = [
      [1, 0, 1],
      [1, 1, Math.SQRT1_2],
      [0, 1, 1],
    ];
    const coefficients = arc.flatMap(([x, y, w]) => [0, 2].flatMap((z) => [w * x, w * y, w * z, w]));
    const mesh = meshRational({ form: 'tensor', degrees: [2, 1], coefficients });
    expectFaithful(mesh, (x, y) => x * x + y * y - 1, 2, mesh.report.tolerance);
    expect(areaOf(mesh)).toBeCloseTo(Math.PI, 2);
  });

  it('covers the whole plane in the power form', () => {
    const coefficients = [0, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0.5, 0];
    const mesh = meshRational({ form: 'power', degrees: [1, 1], coefficients }, { box: 1, tolerance: 0.01 });
    expectSound(mesh, [[1, 1]]);
    expectFaithful(mesh, (x, y, z) => z - (x * y) / 2, 2, 0.01);
  });
});
