import { form, loadForm } from '../../../math/form.js';
import { shapeOf, type Jet } from '../../../math/shape.js';
import { addScaled, cross, distance, dot, length, normalize, scale, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Sample } from '../../../schemes/hermite/point.js';

export type Place = [u: number, v: number];

/** A smooth piece of a parametric surface, over a convex domain about one unit across. */
export interface Chart {
  /** The starting triangles, counter-clockwise. They share their corners as objects. */
  triangles: Place[][];
  /** Of the domain, counter-clockwise. */
  corners: Place[];
  centre: Place;
  contains(place: Place): boolean;
  point(place: Place): Vec3;
  jet(place: Place): Jet;
  /** The attributes at a place: its source's own parameters, unless that is a mesh. */
  valuesAt(place: Place): number[];
  /** The number of the surface that it is a part of. */
  source: number;
  /** Charts with the same one are a single smooth function, and each runs on into the others past its domain. */
  piece?: object;
  /** Whether it has no points past its domain. */
  isBounded?: boolean;
  /** Whether its outer side is against ∂u × ∂v. */
  isTurned?: boolean;
}

export function quartered(chart: Chart): Chart {
  const middles = new Map<string, Place>();
  const middle = (a: Place, b: Place): Place => {
    const place: Place = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    if (!middles.has(place.join())) middles.set(place.join(), place);
    return middles.get(place.join())!;
  };
  const triangles = chart.triangles.flatMap(([a, b, c]) => {
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    // prettier-ignore
    return [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]];
  });
  return { ...chart, triangles };
}

/** Slopes that span less than this share of the longer one's square span no plane. */
const LEAST_SPAN = 1e-7;

const product = vec3();

const isDegenerate = ([, su, sv]: Jet): boolean =>
  !(length(cross(product, su, sv)) > LEAST_SPAN * Math.max(dot(su, su), dot(sv, sv)));

/** How far inside the domain a limit is taken from. */
const APPROACH = 2e-3;
/** Weights that carry values at one, two and three steps back to the start. */
const EXTRAPOLATION = [3, -3, 1];
/** Towards a cone's point, curvature doubles as the distance halves, and their product is well above rounding. */
const CONE_GROWTH = 1.5;
const CONE_TURN = 0.01;

/** The surface at a place. Where the derivatives fail, as at a pole, it is the limit from inside if there is one. */
function sampleAt(chart: Chart, place: Place, jet: Jet): Sample {
  const position = jet[0];
  if (!isDegenerate(jet)) return { position, ...shapeOf(jet) };
  // Towards the centre, or some way along an axis on which the place is level with that.
  const inward = place.map((x, k) => chart.centre[k] - x || 0.25);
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

export function sampleChart(chart: Chart, place: Place, jet = chart.jet(place)): Sample {
  const sample = sampleAt(chart, place, jet);
  if (chart.isTurned) {
    scale(sample.normal, sample.normal, -1);
    loadForm(sample.curvature, sample.curvature, 0, -1);
  }
  return sample;
}
