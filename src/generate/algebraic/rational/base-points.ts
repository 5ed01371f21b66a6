// The real points of the projective parameter plane at which X, Y, Z and W all vanish.
import { compose, forEachPower, halveNet, linear, netOn, signOfNet } from '../../polynomial/bivariate.js';
import type { Bivariate, Net } from '../../polynomial/bivariate.js';
import { dampedStep } from '../damped.js';
import { along, coordinatesOf, cross, mix, norm, point, times, unit, type Point } from '../mesh/vertex.js';

export interface BasePoint {
  /** (s, t, w), of unit length. */
  at: Point;
  /** The lowest degree of the terms left when it is moved to the origin. */
  multiplicity: number;
}

/** The polynomials at origin + a · first + b · second. */
export function restrict(polynomials: readonly Bivariate[], origin: Point, first: Point, second: Point): Bivariate[] {
  const [s, t, w] = (['x', 'y', 'z'] as const).map((k) => linear(origin[k], first[k], second[k]));
  return polynomials.map((f) => compose(f, s, t, w));
}

/** The sine of the angle between two points of the projective plane. */
const separation = (p: Point, q: Point): number => norm(cross(unit(p), unit(q)));

const AXES = [point(1, 0, 0), point(0, 1, 0), point(0, 0, 1)];
/** A simplex, measured from a point near its middle. */
const SIMPLEX = [
  [-0.25, -0.25],
  [0.75, -0.25],
  [-0.25, 0.75],
];
/** Bisections before Newton's method takes over, and the width that they leave. */
const DEPTH = 20;
const REACH = 2 ** -6;

/** The equations that make `p` a base point of this multiplicity, and whether they hold within rounding. */
function equationsAt(
  polynomials: readonly Bivariate[],
  p: Point,
  axes: Point[],
  multiplicity: number,
): [number[][], boolean] {
  const positive = polynomials.map((f) => ({ ...f, coefficients: f.coefficients.map(Math.abs) }));
  const sizes = restrict(
    positive,
    point(Math.abs(p.x) + 1e-4, Math.abs(p.y) + 1e-4, Math.abs(p.z) + 1e-4),
    axes[0],
    axes[1],
  );
  const rows: number[][] = [];
  let holds = true;
  restrict(polynomials, p, axes[0], axes[1]).forEach((f, k) => {
    const side = f.degree + 1;
    const scale = 1 / (polynomials[k].coefficients.reduce((sum, c) => sum + Math.abs(c), 0) || 1);
    forEachPower(f, (c, i, j) => {
      if (i + j >= multiplicity) return;
      const at = i * side + j;
      rows.push([(i + 1) * f.coefficients[at + side], (j + 1) * f.coefficients[at + 1], c].map((x) => scale * x));
      holds &&= Math.abs(c) <= 1e-13 * sizes[k].coefficients[at];
    });
  });
  return [rows, holds];
}

/** Newton's method, on more derivatives for as long as they vanish too: that restores its speed and its accuracy. */
function polish(polynomials: readonly Bivariate[], start: Point): BasePoint | undefined {
  const sizes = coordinatesOf(start).map(Math.abs);
  const fixed = sizes.indexOf(Math.max(...sizes));
  const axes = AXES.filter((_, k) => k !== fixed);
  let p = times(start, 1 / sizes[fixed]);
  let found: BasePoint | undefined;
  for (let multiplicity = 1; multiplicity <= polynomials[0].degree; multiplicity++) {
    for (let count = 0; count < 80 && separation(p, start) < 4 * REACH; count++) {
      const [a, b] = dampedStep(equationsAt(polynomials, p, axes, multiplicity)[0], REACH);
      p = along(along(p, axes[0], a), axes[1], b);
      if (Math.hypot(a, b) < 1e-16) break;
    }
    // Where the curves touch, Newton's method stops short; such points mostly have simple coordinates.
    const [x, y, z] = coordinatesOf(p).map((c) => Math.round(c * 120) / 120);
    const exact = [point(x, y, z), p].find((q) => equationsAt(polynomials, q, axes, multiplicity)[1]);
    if (!exact) break;
    found = { at: unit((p = exact)), multiplicity };
  }
  return found;
}

export function findBasePoints(polynomials: readonly Bivariate[]): BasePoint[] {
  const found: BasePoint[] = [];
  const tried: Point[] = [];
  const search = (net: Net, [p, q, r]: Point[], corner: number, depth: number): void => {
    if ([0, 1, 2, 3].some((k) => signOfNet(net, k) !== 0)) return;
    if (depth === DEPTH) {
      const centre = mix(mix(p, q, 0.5), r, 1 / 3);
      if (tried.some((other) => separation(other, centre) < REACH / 4)) return;
      tried.push(centre);
      const base = polish(polynomials, centre);
      if (base && found.every(({ at }) => separation(at, base.at) > 1e-3)) found.push(base);
      return;
    }
    // Each half is next cut opposite its new corner, which keeps it similar to the whole.
    halveNet(net, corner).forEach((half, side) => {
      const corners = [p, q, r];
      const replaced = (corner + 1 + side) % 3;
      corners[replaced] = mix(corners[(corner + 1) % 3], corners[(corner + 2) % 3], 0.5);
      search(half, corners, replaced, depth + 1);
    });
  };
  for (const s of [1, -1]) {
    for (const t of [1, -1]) {
      const piece = restrict(polynomials, point(s / 4, t / 4, 1 / 2), point(s, 0, -1), point(0, t, -1));
      search(netOn(piece, SIMPLEX), [AXES[2], point(s, 0, 0), point(0, t, 0)], 0, 0);
    }
  }
  return found;
}
