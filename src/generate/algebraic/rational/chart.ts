// A rational surface is covered by charts: the pieces of the parameter plane, the sectors round its base points, or
// the spans of a spline. Each is four polynomials X, Y, Z and W in two coordinates of its own.
import { formFrom, type Form } from '../../../math/form.js';
import { addScaled, copy, cross, distanceSquared, dot, length, scale, set, sub, unit } from '../../../math/vec3.js';
import { vec3, type Vec3 } from '../../../math/vec3.js';
import { partial, slopesAt, type Bivariate } from '../../polynomial/bivariate.js';
import { heightOver, Vertex, type Geometry, type Plane } from '../mesh/vertex.js';
import type { TrueSurface } from '../nearest.js';

export interface Place {
  chart: Chart;
  a: number;
  b: number;
}

export interface Chart {
  polynomials: readonly Bivariate[];
  /** Whether it reaches the seam curve of a base point. */
  isSector?: boolean;
  /** For a chart that holds only in part: finds the chart of a place, or nothing beyond the surface's edge. */
  locate?: (a: number, b: number) => Place | undefined;
}

/** A vertex that knows its parameters. */
export class Sample extends Vertex {
  place: Place;

  constructor(position: Vec3, normal: Vec3, place: Place) {
    super(position, normal);
    this.place = place;
  }
}

/** A point of the surface and its derivatives by the chart's coordinates. */
export interface Frame {
  position: Vec3;
  byA: Vec3;
  byB: Vec3;
  /** The denominator W. */
  w: number;
}

export const emptyFrame = (): Frame => ({ position: vec3(), byA: vec3(), byB: vec3(), w: NaN });

/** Newton's method ends at a step this short, and gives up after this many. */
const SETTLED = 2e-12;
const MAX_STEPS = 40;
/** A step is halved down to this share. */
const LEAST_SHARE = 1e-3;
/** One that misses its aim by more than this share of its length, and by more than rounding, may have crossed a pole. */
const MOST_MISS = 0.5;
const ROUNDING_SQUARED = 1e-24;
/** Normals of one sheet, over one face, meet at a higher cosine. */
const SHEET_COSINE = 0.3;

const jet = new Float64Array(12);
const frames = [emptyFrame(), emptyFrame()];
const [normal, move, line, climb, d, e] = [vec3(), vec3(), vec3(), vec3(), vec3(), vec3()];

export function frameAt(out: Frame, { chart, a, b }: Place): Frame {
  const { position, byA, byB } = out;
  for (let k = 0; k < 4; k++) slopesAt(chart.polynomials[k], a, b, jet, 3 * k);
  const inverse = 1 / (out.w = jet[9]);
  scale(position, set(position, jet[0], jet[3], jet[6]), inverse);
  scale(byA, addScaled(byA, set(byA, jet[1], jet[4], jet[7]), position, -jet[10]), inverse);
  scale(byB, addScaled(byB, set(byB, jet[2], jet[5], jet[8]), position, -jet[11]), inverse);
  return out;
}

export function sampleAt(place: Place, { position, byA, byB } = frameAt(frames[0], place)): Sample {
  return new Sample(copy(vec3(), position), unit(cross(vec3(), byA, byB)), place);
}

/** Newton's method from a nearby sample, to the foot of the perpendicular or to the nearest point in a plane. */
function footFrom(start: Place, target: Vec3, plane?: Plane): Sample | undefined {
  let place = start;
  frameAt(frames[0], place);
  for (let count = 0; count < MAX_STEPS; count++) {
    const frame = frames[count % 2];
    const { position, byA, byB } = frame;
    sub(move, target, position);
    cross(normal, byA, byB);
    if (plane) {
      cross(climb, unit(cross(line, normal, plane.normal)), normal);
      scale(move, line, dot(move, line));
      addScaled(move, move, climb, -heightOver(plane, position) / dot(climb, plane.normal));
    }
    const square = dot(normal, normal);
    const da = dot(cross(d, move, byB), normal) / square;
    const db = dot(cross(d, byA, move), normal) / square;
    const stride = length(addScaled(d, scale(d, byA, da), byB, db));
    if (stride < SETTLED) return sampleAt(place, frame);
    for (let share = 1; ; share /= 2) {
      if (!(share > LEAST_SHARE && stride < Infinity)) return undefined;
      const [a, b] = [place.a + share * da, place.b + share * db];
      const next = place.chart.locate ? place.chart.locate(a, b) : { chart: place.chart, a, b };
      if (!next) continue;
      const aim = addScaled(d, addScaled(d, position, byA, share * da), byB, share * db);
      const miss = distanceSquared(frameAt(frames[1 - (count % 2)], next).position, aim);
      if (!(miss <= (MOST_MISS * share * stride) ** 2 + ROUNDING_SQUARED)) continue;
      place = next;
      break;
    }
  }
  return undefined;
}

export const rationalGeometry: Geometry & TrueSurface = {
  curvatureAt,

  makerOf(v) {
    if (!(v instanceof Sample)) return undefined;
    const { place } = v;
    return (position, normal) => new Sample(position, normal, place);
  },

  footFrom(start, target) {
    if (!(start instanceof Sample)) return undefined;
    // Just past the edge of a patch, its polynomials still hold.
    const unbounded = { ...start.place, chart: { polynomials: start.place.chart.polynomials } };
    return footFrom(start.place, target) ?? footFrom(unbounded, target);
  },

  project(target, near, plane) {
    const gapOf = (v: Vertex): number => distanceSquared(v.position, target);
    const starts = near.filter((v) => v instanceof Sample).sort((p, q) => gapOf(p) - gapOf(q));
    const span = Math.max(...near.map(gapOf));
    const regular = near.filter((v) => !v.isSingular);
    for (const start of starts) {
      const foot = footFrom(start.place, target, plane);
      if (!foot || gapOf(foot) > span) continue;
      if (dot(foot.normal, (regular[0] ?? start).normal) < 0) scale(foot.normal, foot.normal, -1);
      if (regular.every((v) => dot(v.normal, foot.normal) > SHEET_COSINE)) return foot;
    }
    return undefined;
  },
};

function curvatureAt(v: Vertex, out: Form): void {
  if (!(v instanceof Sample)) return;
  const { chart, a, b } = v.place;
  const { position, byA, byB, w } = frameAt(frames[0], v.place);
  // Only the normal part of the second derivatives counts, and the quotient rule adds nothing to that but W″.
  const weights = [...v.normal, -dot(v.normal, position)].map((x) => -x / w);
  let [aa, ab, bb] = [0, 0, 0];
  chart.polynomials.forEach((f, k) => {
    slopesAt(partial(f, 0), a, b, jet);
    slopesAt(partial(f, 1), a, b, jet, 3);
    [aa, ab, bb] = [aa + weights[k] * jet[1], ab + weights[k] * jet[2], bb + weights[k] * jet[5]];
  });
  const square = dot(cross(normal, byA, byB), normal);
  // The basis dual to the two tangents.
  scale(d, cross(d, byB, normal), 1 / square);
  scale(e, cross(e, normal, byA), 1 / square);
  if (square > 0) formFrom(out, d, e, aa, ab, bb);
}
