import { form } from '../../../math/form.js';
import { shapeOf, type Jet } from '../../../math/shape.js';
import { addScaled, cross, dot, length, normalize, sub, vec3, type Vec3 } from '../../../math/vec3.js';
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

const product = vec3();

export const isDegenerate = ([, su, sv]: Jet): boolean =>
  !(length(cross(product, su, sv)) > 1e-7 * Math.max(dot(su, su), dot(sv, sv)));

/** How far inside the domain a limit is taken from. */
const APPROACH = 2e-3;
/** Weights that carry values at one, two and three steps back to the start. */
const EXTRAPOLATION = [3, -3, 1];

/** The surface at a place. Where the derivatives fail, as at a pole, it is the limit from inside if there is one. */
export function sampleChart(chart: Chart, place: Place, jet = chart.jet(place)): Sample {
  const position = jet[0];
  if (!isDegenerate(jet)) return { position, ...shapeOf(jet) };
  const inward = place.map((x, k) => chart.centre[k] - x || 0.25);
  const near = EXTRAPOLATION.map((_, i) => chart.jet(place.map((x, k) => x + (i + 1) * APPROACH * inward[k]) as Place));
  const shapes = near.map(shapeOf);
  const limit = { position, normal: vec3(), curvature: form() };
  // Towards a cone's point, curvature grows as one over the distance.
  const [first, second] = shapes.map(({ curvature }) => Math.hypot(...curvature));
  if (first > 1.5 * second && first * length(sub(product, near[0][0], position)) > 0.01) return limit;
  shapes.forEach(({ normal, curvature }, i) => {
    addScaled(limit.normal, limit.normal, normal, EXTRAPOLATION[i]);
    for (let k = 0; k < 6; k++) limit.curvature[k] += EXTRAPOLATION[i] * curvature[k];
  });
  normalize(limit.normal);
  return limit;
}
