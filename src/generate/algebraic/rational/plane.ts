// Covers the projective plane with Bajaj's four simplices, (s, t, w) = (u, v, 1 − |u| − |v|), which make up a diamond
// whose opposite boundary points are one. A disc round each base point gives way to sectors that reach its seam curve.
import Delaunator from 'delaunator';
import { signChanges } from '../../../math/roots.js';
import { bivariate, compose, forEachPower, linear, type Bivariate } from '../../polynomial/bivariate.js';
import { along, cross, dot, point, tangentTo, times, unit, type Point } from '../mesh/vertex.js';
import { restrict, type BasePoint } from './base-points.js';
import type { Chart } from './chart.js';
import { Constrainautor } from './constrainautor.js';
import type { Coordinates, Domain } from './domain.js';

/** Grid segments on a side of a simplex. A power of two keeps points on a line exactly collinear. */
const SEGMENTS = 4;
const SECTORS = 8;

/** A simplex's chart is measured from a point near its middle, where powers cancel least. */
interface Piece extends Chart {
  origin: Coordinates;
}

const within = ({ origin }: Piece, [u, v]: Coordinates): Coordinates => [u - origin[0], v - origin[1]];

interface Disc {
  centre: Coordinates;
  radius: number;
  multiplicity: number;
}

/** Axes for the parameter plane that keep the base points well inside the simplices. */
function frameAvoiding(bases: readonly BasePoint[]): Point[] {
  const room = (frame: Point[]): number =>
    Math.min(...bases.flatMap(({ at }) => frame.map((axis) => Math.abs(dot(axis, at)))));
  let best = [point(1, 0, 0), point(0, 1, 0), point(0, 0, 1)];
  for (let i = 1; i <= 200 && room(best) < 0.3; i++) {
    const w = unit(point(Math.sin(1.7 * i), Math.sin(2.9 * i + 1), Math.sin(4.3 * i + 2)));
    const s = along(times(tangentTo(w), Math.cos(i)), cross(w, tangentTo(w)), Math.sin(i));
    if (room([s, cross(w, s), w]) > room(best)) best = [s, cross(w, s), w];
  }
  return best;
}

function discsOf(bases: readonly BasePoint[], frame: Point[]): Disc[] {
  const centres = bases.map(({ at }): Coordinates => {
    const [s, t, w] = frame.map((axis) => dot(axis, at));
    const scale = Math.sign(w) / (Math.abs(s) + Math.abs(t) + Math.abs(w));
    return [scale * s, scale * t];
  });
  return centres.map(([u, v], i) => {
    const others = centres.filter((_, j) => j !== i).map(([a, b]) => Math.hypot(a - u, b - v));
    const radius = 0.4 * Math.min(Math.abs(u), Math.abs(v), 1 - Math.abs(u) - Math.abs(v), ...others);
    return { centre: [u, v], radius, multiplicity: bases[i].multiplicity };
  });
}

const spoke = ({ radius }: Disc, k: number): Coordinates => {
  const angle = (2 * Math.PI * (k + 0.3)) / SECTORS;
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
};

/**
 * The chart (r, m) of the points centre + r (first + m (second − first)), divided by r to the multiplicity. At r = 0
 * that leaves the terms of lowest degree, which are the seam curve of Theorem 3.1 with its binomials put right.
 */
function sectorChart(piece: Piece, { centre, multiplicity }: Disc, first: Coordinates, second: Coordinates): Chart {
  const [u, v] = [0, 1].map((k) => linear(within(piece, centre)[k], first[k], second[k] - first[k]));
  return {
    isSector: true,
    polynomials: piece.polynomials.map((f) => {
      const blownUp = bivariate(2 * f.degree - multiplicity);
      forEachPower(compose(f, u, v), (c, i, j) => {
        if (i + j >= multiplicity) blownUp.coefficients[(i + j - multiplicity) * (blownUp.degree + 1) + j] = c;
      });
      return blownUp;
    }),
  };
}

/** Points and the segments between them that the triangulation must hold. */
class Outline {
  readonly points: Coordinates[] = [];
  readonly segments: [number, number][] = [];
  private readonly numbers = new Map<string, number>();

  add(p: Coordinates): number {
    if (!this.numbers.has(p.join())) this.numbers.set(p.join(), this.points.push(p) - 1);
    return this.numbers.get(p.join()) ?? 0;
  }

  join(p: Coordinates, q: Coordinates): void {
    this.segments.push([this.add(p), this.add(q)]);
  }

  triangulate(): number[][] {
    const delaunay = Delaunator.from(this.points as [number, number][]);
    const { triangles } = new Constrainautor(delaunay, this.segments).del;
    // Delaunator winds clockwise.
    return Array.from({ length: triangles.length / 3 }, (_, i) => [0, 2, 1].map((k) => triangles[3 * i + k]));
  }
}

/** Where W changes sign on a grid edge, if it does so once and clear of the ends. */
function poleBetween(piece: Piece, p: Coordinates, q: Coordinates): Coordinates | undefined {
  const [w, start] = [piece.polynomials[3], within(piece, p)];
  const { coefficients } = compose(w, linear(start[0], 0, q[0] - p[0]), linear(start[1], 0, q[1] - p[1]));
  const roots = signChanges([...coefficients.subarray(0, w.degree + 1)], 0.05, 0.95);
  const t = Math.round(roots[0] * 2 ** 20) / 2 ** 20;
  return roots.length === 1 ? [p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])] : undefined;
}

const isOnRim = ([u, v]: Coordinates): boolean => Math.abs(u) + Math.abs(v) === 1;

/** Adds a simplex's grid and its part of the pole curve, leaving room for the discs. */
function outlinePiece(outline: Outline, piece: Piece, [su, sv]: Coordinates, discs: readonly Disc[]): void {
  const isClear = ([u, v]: Coordinates, margin: number): boolean =>
    discs.every(({ centre, radius }) => Math.hypot(u - centre[0], v - centre[1]) > 1.3 * radius + margin);
  const at = (i: number, j: number): Coordinates => [(su * i) / SEGMENTS, (sv * j) / SEGMENTS];
  for (let i = 0; i < SEGMENTS; i++) {
    for (let j = 0; i + j < SEGMENTS; j++) {
      const triangles = [[at(i, j), at(i + 1, j), at(i, j + 1)]];
      if (i + j + 1 < SEGMENTS) triangles.push([at(i + 1, j + 1), at(i + 1, j), at(i, j + 1)]);
      for (const corners of triangles) {
        for (const p of corners) if (isClear(p, 0)) outline.add(p);
        if (!corners.every((p) => isClear(p, 0.85 / SEGMENTS))) continue;
        const poles = [0, 1, 2].flatMap((k) => {
          const [p, q] = [corners[k], corners[(k + 1) % 3]].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
          const pole = poleBetween(piece, p, q);
          return pole ? [pole] : [];
        });
        for (const pole of poles) outline.add(pole);
        if (poles.length === 2) outline.join(poles[0], poles[1]);
      }
    }
  }
}

export function coverPlane(domain: Domain, polynomials: readonly Bivariate[], bases: readonly BasePoint[]): void {
  const frame = frameAvoiding(bases);
  const [s, t, w] = frame;
  const discs = discsOf(bases, frame);
  const outline = new Outline();
  const pieces = [0, 1, 2, 3].map((i) => {
    const signs: Coordinates = [i & 1 ? -1 : 1, i & 2 ? -1 : 1];
    const origin: Coordinates = [signs[0] / 4, signs[1] / 4];
    const middle = along(along(times(w, 1 / 2), s, origin[0]), t, origin[1]);
    const piece = {
      origin,
      polynomials: restrict(polynomials, middle, along(s, w, -signs[0]), along(t, w, -signs[1])),
    };
    outlinePiece(outline, piece, signs, discs);
    return piece;
  });
  const pieceAt = (u: number, v: number): Piece => pieces[(u < 0 ? 1 : 0) + (v < 0 ? 2 : 0)];
  for (const [u, v] of outline.points.filter(isOnRim)) outline.add([-u, -v]);
  for (const k of [0, 1]) {
    const axis = outline.points.filter((p) => p[1 - k] === 0).sort((p, q) => p[k] - q[k]);
    axis.slice(1).forEach((p, i) => outline.join(axis[i], p));
  }
  const nameOf = (p: Coordinates): string => (isOnRim(p) && (p[0] || p[1]) < 0 ? [-p[0], -p[1]] : p).join();
  const owners = new Map<number, Disc>();
  discs.forEach((disc, d) => {
    const [u, v] = disc.centre;
    const spokes = Array.from({ length: SECTORS }, (_, k) => spoke(disc, k));
    const rim = spokes.map(([du, dv]): Coordinates => [u + du, v + dv]);
    rim.forEach((p, k) => {
      const next = (k + 1) % SECTORS;
      owners.set(outline.add(p), disc);
      outline.join(p, rim[next]);
      const chart = sectorChart(pieceAt(u, v), disc, spokes[k], spokes[next]);
      // Opposite directions reach the same point of the seam.
      const [from, to] = [k, next].map((i) => `seam ${d} ${i % (SECTORS / 2)}`);
      domain.addNamed(
        chart,
        [
          [0, 0],
          [1, 0],
          [1, 1],
        ],
        [from, nameOf(p), nameOf(rim[next])],
      );
      domain.addNamed(
        chart,
        [
          [0, 0],
          [1, 1],
          [0, 1],
        ],
        [from, nameOf(rim[next]), to],
      );
    });
  });
  for (const face of outline.triangulate()) {
    if (face.every((i) => owners.has(i) && owners.get(i) === owners.get(face[0]))) continue;
    const [p, q, r] = face.map((i) => outline.points[i]);
    const piece = pieceAt(p[0] + q[0] + r[0], p[1] + q[1] + r[1]);
    domain.addNamed(
      piece,
      [p, q, r].map((corner) => within(piece, corner)),
      [p, q, r].map(nameOf),
    );
  }
}
