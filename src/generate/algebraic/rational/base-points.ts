// The real points of the projective parameter plane at which X, Y, Z and W all vanish.
import { argMax } from '../../../math/lists.js';
import { addScaled, axes, copy, cross, length, mix, scale, unit, vec3, vector, type Vec3 } from '../../../math/vec3.js';
import { compose, forEachPower, halveNet, linear, netOn, signOfNet } from '../../polynomial/bivariate.js';
import type { Bivariate, Net } from '../../polynomial/bivariate.js';
import { dampedStep } from '../damped.js';

export interface BasePoint {
  /** (s, t, w), of unit length. */
  at: Vec3;
  /** The lowest degree of the terms left when it is moved to the origin. */
  multiplicity: number;
}

/** The polynomials at origin + a · first + b · second. */
export function restrict(polynomials: readonly Bivariate[], origin: Vec3, first: Vec3, second: Vec3): Bivariate[] {
  const [s, t, w] = [0, 1, 2].map((k) => linear(origin[k], first[k], second[k]));
  return polynomials.map((f) => compose(f, s, t, w));
}

const [d, e] = [vec3(), vec3()];

/** The sine of the angle between two points of the projective plane. */
const separation = (p: Vec3, q: Vec3): number => length(cross(d, unit(copy(d, p)), unit(copy(e, q))));

/** A simplex, measured from a point near its middle. */
const SIMPLEX = [
  [-0.25, -0.25],
  [0.75, -0.25],
  [-0.25, 0.75],
];
/** Bisections before Newton's method takes over, and the width that they leave. */
const DEPTH = 20;
const REACH = 2 ** -6;
/** Newton's method is slow where curves touch. It ends after this many steps, or at one this short. */
const MAX_STEPS = 80;
const SETTLED = 1e-16;
/** There it stops short, but such points mostly have simple coordinates, so the nearest in 120ths is tried. */
const DENOMINATOR = 120;
/** A coefficient under this share of its terms' sizes is zero. They are sized a little further out, to be above 0. */
const ROUNDING = 1e-13;
const BLUR = 1e-4;
/** Base points with less separation are one. */
const SAME = 1e-3;

/** The equations that make `p` a base point of this multiplicity, and whether they hold within rounding. */
function equationsAt(
  polynomials: readonly Bivariate[],
  p: Vec3,
  axes: Vec3[],
  multiplicity: number,
): [number[][], boolean] {
  const positive = polynomials.map((f) => ({ ...f, coefficients: f.coefficients.map(Math.abs) }));
  const outer = p.map((x) => Math.abs(x) + BLUR);
  const sizes = restrict(positive, outer, axes[0], axes[1]);
  const rows: number[][] = [];
  let holds = true;
  restrict(polynomials, p, axes[0], axes[1]).forEach((f, k) => {
    const side = f.degree + 1;
    const scale = 1 / (polynomials[k].coefficients.reduce((sum, c) => sum + Math.abs(c), 0) || 1);
    forEachPower(f, (c, i, j) => {
      if (i + j >= multiplicity) return;
      const at = i * side + j;
      rows.push([(i + 1) * f.coefficients[at + side], (j + 1) * f.coefficients[at + 1], c].map((x) => scale * x));
      holds &&= Math.abs(c) <= ROUNDING * sizes[k].coefficients[at];
    });
  });
  return [rows, holds];
}

/** Newton's method, on more derivatives for as long as they vanish too: that restores its speed and its accuracy. */
function polish(polynomials: readonly Bivariate[], start: Vec3): BasePoint | undefined {
  const fixed = argMax(start.map(Math.abs));
  const free = axes().filter((_, k) => k !== fixed);
  const p = scale(vec3(), start, 1 / Math.abs(start[fixed]));
  let found: BasePoint | undefined;
  for (let multiplicity = 1; multiplicity <= polynomials[0].degree; multiplicity++) {
    for (let count = 0; count < MAX_STEPS && separation(p, start) < 4 * REACH; count++) {
      const [a, b] = dampedStep(equationsAt(polynomials, p, free, multiplicity)[0], REACH);
      addScaled(p, addScaled(p, p, free[0], a), free[1], b);
      if (Math.hypot(a, b) < SETTLED) break;
    }
    const simple = p.map((c) => Math.round(c * DENOMINATOR) / DENOMINATOR);
    const exact = [simple, p].find((q) => equationsAt(polynomials, q, free, multiplicity)[1]);
    if (!exact) break;
    found = { at: unit(copy(p, exact).slice()), multiplicity };
  }
  return found;
}

export function findBasePoints(polynomials: readonly Bivariate[]): BasePoint[] {
  const found: BasePoint[] = [];
  const tried: Vec3[] = [];
  const search = (net: Net, [p, q, r]: Vec3[], corner: number, depth: number): void => {
    if ([0, 1, 2, 3].some((k) => signOfNet(net, k) !== 0)) return;
    if (depth === DEPTH) {
      const centre = mix(vec3(), mix(vec3(), p, q, 0.5), r, 1 / 3);
      if (tried.some((other) => separation(other, centre) < REACH / 4)) return;
      tried.push(centre);
      const base = polish(polynomials, centre);
      if (base && found.every(({ at }) => separation(at, base.at) > SAME)) found.push(base);
      return;
    }
    // Each half is next cut opposite its new corner, which keeps it similar to the whole.
    halveNet(net, corner).forEach((half, side) => {
      const corners = [p, q, r];
      const replaced = (corner + 1 + side) % 3;
      corners[replaced] = mix(vec3(), corners[(corner + 1) % 3], corners[(corner + 2) % 3], 0.5);
      search(half, corners, replaced, depth + 1);
    });
  };
  for (const s of [1, -1]) {
    for (const t of [1, -1]) {
      const piece = restrict(polynomials, vector(s / 4, t / 4, 1 / 2), vector(s, 0, -1), vector(0, t, -1));
      search(netOn(piece, SIMPLEX), [vector(0, 0, 1), vector(s, 0, 0), vector(0, t, 0)], 0, 0);
    }
  }
  return found;
}
