import { form } from '../../../math/form.js';
import { shapeOf, type Jet } from '../../../math/shape.js';
import { addScaled, cross, distance, dot, length, normalize, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Sample } from '../../../schemes/hermite/point.js';

export type Place = [u: number, v: number];

/** A smooth piece of a parametric surface, over a convex domain about one unit across. */
export interface Chart {
  /** The starting triangles, counter-clockwise. They share their corners as objects. */
  triangles: Place[][];
  centre: Place;
  contains(place: Place): boolean;
  point(place: Place): Vec3;
  jet(place: Place): Jet;
}

/** Slopes that span less than this share of the longer one's square span no plane. */
const LEAST_SPAN = 1e-7;

const product = vec3();

export const isDegenerate = ([, su, sv]: Jet): boolean =>
  !(length(cross(product, su, sv)) > LEAST_SPAN * Math.max(dot(su, su), dot(sv, sv)));

/** How far inside the domain a limit is taken from. */
const APPROACH = 2e-3;
/** Weights that carry values at one, two and three steps back to the start. */
const EXTRAPOLATION = [3, -3, 1];
/** Towards a cone's point, curvature doubles as the distance halves, and their product is well above rounding. */
const CONE_GROWTH = 1.5;
const CONE_TURN = 0.01;

/** The way from a place to the chart's centre along one axis, or some way if it is level with the centre. */
export const inwardOf = (chart: Chart, place: Place, axis: number): number => chart.centre[axis] - place[axis] || 0.25;

/** The surface at a place. Where the derivatives fail, as at a pole, it is the limit from inside if there is one. */
export function sampleChart(chart: Chart, place: Place, jet = chart.jet(place)): Sample {
  const position = jet[0];
  if (!isDegenerate(jet)) return { position, ...shapeOf(jet) };
  const inward = [0, 1].map((axis) => inwardOf(chart, place, axis));
  const near = EXTRAPOLATION.map((_, i) => chart.jet(place.map((x, k) => x + (i + 1) * APPROACH * inward[k]) as Place));
  const shapes = near.map(shapeOf);
  const limit = { position, normal: vec3(), curvature: form() };
  const [first, second] = shapes.map(({ curvature }) => Math.hypot(...curvature));
  if (first > CONE_GROWTH * second && first * distance(near[0][0], position) > CONE_TURN) return limit;
  shapes.forEach(({ normal, curvature }, i) => {
    addScaled(limit.normal, limit.normal, normal, EXTRAPOLATION[i]);
    for (let k = 0; k < 6; k++) limit.curvature[k] += EXTRAPOLATION[i] * curvature[k];
  });
  normalize(limit.normal);
  return limit;
}
