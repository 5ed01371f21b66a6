// A rational surface is covered by charts: the pieces of the parameter plane, the sectors round its base points, or
// the spans of a spline. Each is four polynomials X, Y, Z and W in two coordinates of its own.
import { formFrom, type Form } from '../../../math/form.js';
import { partial, slopesAt, type Bivariate } from '../../polynomial/bivariate.js';
import { along, coordinatesOf, cross, distanceSquared, dot, heightOver, minus, norm, point } from '../mesh/vertex.js';
import { times, unit, Vertex, type Geometry, type Plane, type Point } from '../mesh/vertex.js';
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

  constructor(position: Point, normal: Point, place: Place) {
    super(position, normal);
    this.place = place;
  }
}

export interface Frame {
  position: Point;
  byA: Point;
  byB: Point;
}

const jet = new Float64Array(12);
const homogeneous = (k: number): Point => point(jet[k], jet[3 + k], jet[6 + k]);

export function frameAt({ chart, a, b }: Place): Frame {
  for (let k = 0; k < 4; k++) slopesAt(chart.polynomials[k], a, b, jet, 3 * k);
  const position = times(homogeneous(0), 1 / jet[9]);
  const byA = times(along(homogeneous(1), position, -jet[10]), 1 / jet[9]);
  return { position, byA, byB: times(along(homogeneous(2), position, -jet[11]), 1 / jet[9]) };
}

export function sampleAt(place: Place, { position, byA, byB } = frameAt(place)): Sample {
  return new Sample(position, unit(cross(byA, byB)), place);
}

/** Newton's method from a nearby sample, to the foot of the perpendicular or to the nearest point in a plane. */
function footFrom(start: Place, target: Point, plane?: Plane): Sample | undefined {
  let place = start;
  let frame = frameAt(place);
  for (let count = 0; count < 40; count++) {
    const { position, byA, byB } = frame;
    const offset = minus(target, position);
    const normal = cross(byA, byB);
    let move = offset;
    if (plane) {
      const line = unit(cross(normal, plane.normal));
      const climb = cross(line, normal);
      move = along(times(line, dot(offset, line)), climb, -heightOver(plane, position) / dot(climb, plane.normal));
    }
    const square = dot(normal, normal);
    const [da, db] = [dot(cross(move, byB), normal) / square, dot(cross(byA, move), normal) / square];
    const length = norm(along(times(byA, da), byB, db));
    if (length < 2e-12) return sampleAt(place, frame);
    for (let share = 1; ; share /= 2) {
      if (!(share > 1e-3 && length < Infinity)) return undefined;
      const [a, b] = [place.a + share * da, place.b + share * db];
      const next = place.chart.locate ? place.chart.locate(a, b) : { chart: place.chart, a, b };
      if (!next) continue;
      frame = frameAt(next);
      // A step that ends far from where it aimed may have crossed a pole.
      const aim = along(along(position, byA, share * da), byB, share * db);
      if (!(distanceSquared(frame.position, aim) <= (0.5 * share * length) ** 2 + 1e-24)) continue;
      place = next;
      break;
    }
  }
  return undefined;
}

export const rationalGeometry: Geometry & TrueSurface = {
  curvatureAt,

  footFrom(start, target) {
    if (!(start instanceof Sample)) return undefined;
    // Just past the edge of a patch, its polynomials still hold.
    const unbounded = { ...start.place, chart: { polynomials: start.place.chart.polynomials } };
    return footFrom(start.place, target) ?? footFrom(unbounded, target);
  },

  project(target, near, plane) {
    const starts = near.filter((v) => v instanceof Sample);
    starts.sort((p, q) => distanceSquared(p, target) - distanceSquared(q, target));
    const span = Math.max(...near.map((v) => distanceSquared(v, target)));
    const regular = near.filter((v) => !v.isSingular);
    for (const start of starts) {
      const foot = footFrom(start.place, target, plane);
      if (!foot || distanceSquared(foot, target) > span) continue;
      if (dot(foot.normal, (regular[0] ?? start).normal) < 0) foot.normal = times(foot.normal, -1);
      if (regular.every((v) => dot(v.normal, foot.normal) > 0.3)) return foot;
    }
    return undefined;
  },
};

function curvatureAt(v: Vertex, out: Form): void {
  if (!(v instanceof Sample)) return;
  const { chart, a, b } = v.place;
  const { position, byA, byB } = frameAt(v.place);
  // Only the normal part of the second derivatives counts, and the quotient rule adds nothing to that but W″.
  const weights = [...coordinatesOf(v.normal), -dot(v.normal, position)].map((x) => -x / jet[9]);
  let [aa, ab, bb] = [0, 0, 0];
  chart.polynomials.forEach((f, k) => {
    slopesAt(partial(f, 0), a, b, jet);
    slopesAt(partial(f, 1), a, b, jet, 3);
    [aa, ab, bb] = [aa + weights[k] * jet[1], ab + weights[k] * jet[2], bb + weights[k] * jet[5]];
  });
  const normal = cross(byA, byB);
  const [first, second] = [cross(byB, normal), cross(normal, byA)].map((dual) =>
    Float64Array.from(coordinatesOf(times(dual, 1 / dot(normal, normal)))),
  );
  if (dot(normal, normal) > 0) formFrom(out, first, second, aa, ab, bb);
}
