// Covers the projective plane with Bajaj's four simplices, (s, t, w) = (u, v, 1 − |u| − |v|), which make up a diamond
// whose opposite boundary points are one. A disc round each base point gives way to sectors that reach its seam curve.
import Delaunator from 'delaunator';
import { signChanges } from '../../../math/roots.js';
import { addScaled, axes, cross, dot, perpendicular, scale, unit, vec3, vector } from '../../../math/vec3.js';
import type { Vec3 } from '../../../math/vec3.js';
import { bivariate, compose, forEachPower, linear, type Bivariate } from '../../polynomial/bivariate.js';
import { restrict, type BasePoint } from './base-points.js';
import type { Chart } from './chart.js';
import { Constrainautor } from './constrainautor.js';
import type { Coordinates, Domain } from './domain.js';

/** Grid segments on a side of a simplex. A power of two keeps points on a line exactly collinear. */
const SEGMENTS = 4;
const SECTORS = 8;
/** Spokes are turned by this share of a sector, off the directions in which symmetric surfaces are special. */
const SPOKE_TURN = 0.3;
/** Up to so many frames are tried, until the base points are this far from the sides of the simplices. */
const FRAME_TRIES = 200;
const AMPLE_ROOM = 0.3;
/** A disc takes this share of the room round its centre: under half, so that no two touch. */
const DISC_SHARE = 0.4;
/** Grid points keep this many radii from a disc's centre. */
const DISC_CLEARANCE = 1.3;
/** A grid triangle whose corners keep this share of a segment further away cannot reach into the disc. */
const TRIANGLE_CLEARANCE = 0.85;
/** Poles are put on the grid's edges between these shares, which leaves no slivers, */
const [FIRST_POLE, LAST_POLE] = [0.05, 0.95];
/** and at a whole number of these parts, which keeps them exactly on the edge. */
const POLE_PARTS = 2 ** 20;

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
function frameAvoiding(bases: readonly BasePoint[]): Vec3[] {
  const room = (frame: Vec3[]): number =>
    Math.min(...bases.flatMap(({ at }) => frame.map((axis) => Math.abs(dot(axis, at)))));
  let best = axes();
  for (let i = 1; i <= FRAME_TRIES && room(best) < AMPLE_ROOM; i++) {
    // Unrelated frequencies scatter the tries over the sphere.
    const w = unit(vector(Math.sin(1.7 * i), Math.sin(2.9 * i + 1), Math.sin(4.3 * i + 2)));
    const tangent = perpendicular(vec3(), w);
    const s = addScaled(vec3(), scale(vec3(), tangent, Math.cos(i)), cross(vec3(), w, tangent), Math.sin(i));
    const frame = [s, cross(vec3(), w, s), w];
    if (room(frame) > room(best)) best = frame;
  }
  return best;
}

function discsOf(bases: readonly BasePoint[], frame: Vec3[]): Disc[] {
  const centres = bases.map(({ at }): Coordinates => {
    const [s, t, w] = frame.map((axis) => dot(axis, at));
    const scale = Math.sign(w) / (Math.abs(s) + Math.abs(t) + Math.abs(w));
    return [scale * s, scale * t];
  });
  return centres.map(([u, v], i) => {
    const others = centres.filter((_, j) => j !== i).map(([a, b]) => Math.hypot(a - u, b - v));
    const radius = DISC_SHARE * Math.min(Math.abs(u), Math.abs(v), 1 - Math.abs(u) - Math.abs(v), ...others);
    return { centre: [u, v], radius, multiplicity: bases[i].multiplicity };
  });
}

const spoke = ({ radius }: Disc, k: number): Coordinates => {
  const angle = (2 * Math.PI * (k + SPOKE_TURN)) / SECTORS;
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
  const roots = signChanges([...coefficients.subarray(0, w.degree + 1)], FIRST_POLE, LAST_POLE);
  const t = Math.round(roots[0] * POLE_PARTS) / POLE_PARTS;
  return roots.length === 1 ? [p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])] : undefined;
}

const isOnRim = ([u, v]: Coordinates): boolean => Math.abs(u) + Math.abs(v) === 1;

/** Adds a simplex's grid and its part of the pole curve, leaving room for the discs. */
function outlinePiece(outline: Outline, piece: Piece, [su, sv]: Coordinates, discs: readonly Disc[]): void {
  const isClear = ([u, v]: Coordinates, margin: number): boolean =>
    discs.every(({ centre, radius }) => Math.hypot(u - centre[0], v - centre[1]) > DISC_CLEARANCE * radius + margin);
  const at = (i: number, j: number): Coordinates => [(su * i) / SEGMENTS, (sv * j) / SEGMENTS];
  for (let i = 0; i < SEGMENTS; i++) {
    for (let j = 0; i + j < SEGMENTS; j++) {
      const triangles = [[at(i, j), at(i + 1, j), at(i, j + 1)]];
      if (i + j + 1 < SEGMENTS) triangles.push([at(i + 1, j + 1), at(i + 1, j), at(i, j + 1)]);
      for (const corners of triangles) {
        for (const p of corners) if (isClear(p, 0)) outline.add(p);
        if (!corners.every((p) => isClear(p, TRIANGLE_CLEARANCE / SEGMENTS))) continue;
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
    const middle = scale(vec3(), w, 1 / 2);
    addScaled(middle, addScaled(middle, middle, s, origin[0]), t, origin[1]);
    const [first, second] = [s, t].map((axis, k) => addScaled(vec3(), axis, w, -signs[k]));
    const piece = { origin, polynomials: restrict(polynomials, middle, first, second) };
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
      domain.addSquare(chart, [from, nameOf(p), nameOf(rim[next]), to]);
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
