// The rim of a shape k times as wide as it is thick needs k² times the well-shaped triangles of a ball. So a flat
// shape is meshed in a space that is stretched until it is round, and the mesh is pressed flat again.
import { boundsOf } from '../../../math/bounds.js';
import { argMax } from '../../../math/lists.js';
import {
  addScaled,
  copy,
  distance,
  dot,
  length,
  load,
  mix,
  scale,
  unit,
  vec3,
  vector,
  type Vec3,
} from '../../../math/vec3.js';
import { copyOf, forEachTerm, indexOf, jetAt, shear, translate, type Dense } from '../../polynomial/dense.js';
import { cuttingPlane, isInside } from '../mesh/chords.js';
import { cornersOf, facesOn, type Triangulation } from '../mesh/triangulation.js';
import type { Plane, Vertex } from '../mesh/vertex.js';
import { distanceOutside, type Region } from '../space.js';
import { Field } from './field.js';

/** A shape is stretched if it is this many times as wide as thick, and its rim would cost so many balls. */
const LEAST_FLATNESS = 4;
const LEAST_COST = 100;
const MOST_STRETCH = 1e4;
/** On the rim, a normal has less than this along the stretch. */
const ON_RIM = 1e-9;
/** The surface is sampled from so many points, with up to so many steps, to this precision. */
const STARTS = 64;
const MAX_STEPS = 60;
const SETTLED = 1e-7;
/** Further starts lie between two samples, give or take this share of their distance. */
const SCATTER = 0.2;
/** A flat shape has two sides, each with at least so many samples. */
const LEAST_SIDE = 6;
/** Steps that fill a cube evenly: the inverse powers of the root of x⁴ = x + 1. */
const STRIDES = [0.8191725, 0.6710436, 0.5497005];

interface Sample {
  position: Vec3;
  gradient: Vec3;
}

const jet = new Float64Array(10);

/** Moves a point onto the surface. Steps along the gradient would zigzag over a flat shape, so these are conjugate. */
function landOn(f: Dense, position: Vec3): Sample | undefined {
  const [gradient, direction] = [vec3(), vec3()];
  for (let step = 0, lastSquare = Infinity; step < MAX_STEPS; step++) {
    jetAt(f, position[0], position[1], position[2], jet);
    const square = dot(load(gradient, jet, 1), gradient);
    if (Math.abs(jet[0]) < SETTLED * Math.sqrt(square)) return { position, gradient };
    const [x, y, z] = addScaled(direction, gradient, direction, square / lastSquare);
    const slope = dot(gradient, direction);
    const bend =
      jet[4] * x * x + jet[7] * y * y + jet[9] * z * z + 2 * (jet[5] * x * y + jet[6] * x * z + jet[8] * y * z);
    // The step is to the nearer root of the parabola along the line, or else to its vertex.
    const root = Math.sign(slope) * Math.sqrt(slope * slope - 2 * bend * jet[0]);
    addScaled(position, position, direction, Number.isNaN(root) ? -slope / bend : (-2 * jet[0]) / (slope + root));
    lastSquare = Number.isNaN(root) ? square : Infinity;
  }
  return undefined;
}

function sampleSurface(f: Dense, region: Region): Sample[] {
  const { min, max } = region.box;
  const samples: Sample[] = [];
  const descend = (start: Vec3): void => {
    const sample = landOn(f, start);
    if (sample && distanceOutside(region, sample.position) === 0) samples.push(sample);
  };
  const share = (i: number, k: number): number => (i * STRIDES[k]) % 1;
  for (let i = 1; i <= STARTS; i++) descend(vec3().map((_, k) => min[k] + share(i, k) * (max[k] - min[k])));
  // From far away, most paths end on the rim. From round about their ends, they reach the sides.
  const ends = samples.map(({ position }) => position);
  ends.forEach((end, i) => {
    const other = ends[(i + 1) % ends.length];
    const reach = SCATTER * distance(end, other);
    descend(mix(vec3(), end, other, share(i, 0)).map((x, k) => x + reach * (share(STARTS + 2 * i, k) - 0.5)));
  });
  return samples;
}

const meanOf = (samples: readonly Sample[], value: (sample: Sample) => number): number =>
  samples.reduce((total, sample) => total + value(sample), 0) / samples.length;

function covarianceOf(samples: readonly Sample[], u: (p: Vec3) => number, v: (p: Vec3) => number): number {
  const [meanU, meanV] = [u, v].map((along) => meanOf(samples, ({ position }) => along(position)));
  return meanOf(samples, ({ position }) => (u(position) - meanU) * (v(position) - meanV));
}

/** In the stretched space, the coordinate `axis` is `factor` times the height over the plane slopes · p = level. */
export class Stretch {
  readonly field: Field;
  readonly region: Region;
  /** No length grows by more than this on the way back. */
  readonly gain: number;
  private readonly axis: number;
  private readonly slopes: Vec3;
  private readonly level: number;
  private readonly factor: number;

  /** `slopes[axis]` is 1. */
  constructor(field: Field, { box, goal }: Region, axis: number, slopes: Vec3, level: number, factor: number) {
    [this.axis, this.slopes, this.level, this.factor] = [axis, slopes, level, factor];
    this.gain = Math.hypot(length(slopes), 1 / factor);
    const f = copyOf(field.pieces[0].f);
    const shift = vec3().fill(level, axis, axis + 1);
    translate(f, shift[0], shift[1], shift[2]);
    for (const k of [(axis + 1) % 3, (axis + 2) % 3]) shear(f, axis, k, -slopes[k]);
    forEachTerm(f, (c, ...powers) => (f.coefficients[indexOf(f, ...powers)] = c / factor ** powers[axis]));
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) => {
      const p = vec3().map((_, k) => ((bits >> k) & 1 ? box.max : box.min)[k]);
      return [...p.with(axis, factor * (dot(slopes, p) - level))];
    });
    const bounds = boundsOf(corners);
    const planes = goal.planes.map(({ normal, offset }): Plane => {
      const moved = addScaled(vec3(), normal, slopes, -normal[axis]).with(axis, normal[axis] / factor);
      const size = length(moved);
      return { normal: scale(moved, moved, 1 / size), offset: (offset - normal[axis] * level) / size };
    });
    this.field = new Field([{ f, origin: vec3(), bounds }]);
    this.region = { box: bounds, goal: { ...goal, planes, tolerance: goal.tolerance / this.gain } };
  }

  pointBack(q: Vec3): Vec3 {
    const { axis, slopes, level, factor } = this;
    const p = copy(vec3(), q).fill(0, axis, axis + 1);
    p[axis] = level + q[axis] / factor - dot(slopes, p);
    return p;
  }

  /** Takes a mesh of the stretched surface to the given one. */
  press(mesh: Triangulation): void {
    const isBelow = (v: Vertex): boolean => this.sideOf(v) < -ON_RIM;
    // A face across the rim would face away from some of its corners.
    for (const a of mesh.vertices().filter((v) => this.sideOf(v) > ON_RIM)) {
      for (const b of new Set(a.faces.flatMap(cornersOf).filter(isBelow))) {
        const rim = this.rimBetween(a, b, facesOn(a, b).length === 1 ? a.planes & b.planes : 0);
        if (rim) mesh.split(a, b, rim);
      }
    }
    for (const v of mesh.vertices()) {
      v.position = this.pointBack(v.position);
      if (length(v.normal) > 0) v.normal = unit(this.normalBack(v));
    }
  }

  private normalBack({ normal }: Vertex): Vec3 {
    return addScaled(vec3(), normal.with(this.axis, 0), this.slopes, this.factor * normal[this.axis]);
  }

  /** Positive on the upper side of the shape, and zero on its rim. */
  private sideOf(v: Vertex): number {
    return v.isSingular ? 0 : dot(this.normalBack(v), this.slopes) / this.factor;
  }

  private rimBetween(above: Vertex, below: Vertex, planes: number): Vertex | undefined {
    const { field, region } = this;
    const plane = cuttingPlane(planes, above, region.goal);
    for (let step = 0; step < MAX_STEPS; step++) {
      const t = this.sideOf(above) / (this.sideOf(above) - this.sideOf(below));
      const v = field.project(mix(vec3(), above.position, below.position, t), [above, below], plane);
      if (!v || !isInside(v.position, region.goal)) break;
      v.planes = planes;
      if (Math.abs(this.sideOf(v)) <= ON_RIM) return v;
      if (this.sideOf(v) > 0) above = v;
      else below = v;
    }
    return undefined;
  }
}

/** The stretch that makes a polynomial's surface round, if it is flat. A poor guess costs time and nothing else. */
export function stretchFor(field: Field, region: Region): Stretch | undefined {
  if (field.pieces.length > 1 || length(field.pieces[0].origin) > 0) return undefined;
  const samples = sampleSurface(field.pieces[0].f, region);
  // On a flat shape the gradients are so nearly in one line that two steps of the power method find it.
  let normal = samples[argMax(samples.map(({ gradient }) => length(gradient)))]?.gradient ?? vector(1, 0, 0);
  for (let step = 0; step < 2; step++) {
    const old = normal;
    normal = unit(samples.reduce((sum, { gradient }) => addScaled(sum, sum, gradient, dot(gradient, old)), vec3()));
  }
  const above = samples.filter(({ gradient }) => dot(gradient, normal) > 0).length;
  if (Math.min(above, samples.length - above) < LEAST_SIDE) return undefined;
  const axis = argMax([...normal].map(Math.abs));
  const slopes = scale(vec3(), normal, 1 / normal[axis]).fill(1, axis, axis + 1);
  const height = (p: Vec3): number => dot(slopes, p);
  const [s, t] = [1, 2].map((k) => (p: Vec3) => p[(axis + k) % 3]);
  const [ss, st, tt] = [covarianceOf(samples, s, s), covarianceOf(samples, s, t), covarianceOf(samples, t, t)];
  const narrowest = (ss + tt) / 2 - Math.hypot((ss - tt) / 2, st);
  const elongation = Math.sqrt((ss + tt - narrowest) / narrowest);
  const across = meanOf(samples, ({ gradient }) => dot(gradient, normal) ** 2);
  const along = meanOf(samples, ({ gradient }) => dot(gradient, gradient)) - across;
  // A thin ring has a flat outline, but its gradients show that it is round in section.
  const flatness = Math.sqrt(
    Math.min(narrowest / covarianceOf(samples, height, height), (2 * across) / Math.abs(along)),
  );
  if (!(flatness >= LEAST_FLATNESS && elongation * flatness ** 2 >= LEAST_COST)) return undefined;
  const level = meanOf(samples, ({ position }) => height(position));
  return new Stretch(field, region, axis, slopes, level, Math.min(flatness, MOST_STRETCH));
}
