// Whether a candidate was meant. Any three rulings lie on a cylinder, any three coaxial rings on a torus, and symmetry adds
// a fourth. So it needs more of them, or even steps, or neighbours that continue it smoothly.
import { angle, cross, dot, load, perpendicular, vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import { leanAlong, TANGENT_SHARE } from './contact.js';
import { facetAcross, planeOfFacet, sizeOf, type Facets } from './facets.js';
import { freedomsOf } from './fit.js';
import { spanCosine, type Candidate } from './grow.js';
import { AXIS, CENTRE, Foot, isRuled, KIND, SPHERE, TUBE, type Primitive } from './primitive.js';

const DEGREE = Math.PI / 180;
/** Steps of more than 40° are taken for chamfers, unless they go evenly all the way round or have smooth ends. */
const GENTLE_STEP = 40.1 * DEGREE;
/** Over less than this, any smooth surface passes for one of ours. */
const LEAST_SPAN = 12 * DEGREE;
/** Triangles give no rulings to count, so they need this many more vertices than the surface has freedoms. */
const SPARE_VERTICES = 5;
const LEAST_DEPTHS = 4;
/** A facet that is this many times wider than all the rest is a flat, as on a D-shaped shaft. */
const FLAT_RATIO = 1.4;

const [foot, other] = [new Foot(), new Foot()];
const [axis, first, second] = [vec3(), vec3(), vec3()];

/** The angles at which a candidate has vertices: round the axis, or round a torus's tube. Only the last one made is valid. */
class Stations {
  /** From each to the next. */
  readonly steps: number[] = [];
  readonly isClosed: boolean;
  readonly span: number;
  readonly isEven: boolean;
  readonly widest: number;
  readonly #ends: number[];
  readonly #slack: number;
  readonly #primitive: Primitive;
  readonly #positions: Float64Array;

  constructor({ mesh, tolerance }: Facets, { primitive, vertices }: Candidate) {
    this.#primitive = primitive;
    this.#positions = mesh.positions;
    cross(second, load(axis, primitive, AXIS), perpendicular(first, axis));
    let radius = isRuled(primitive) ? Infinity : primitive[TUBE];
    const angles: number[] = [];
    for (const vertex of vertices) {
      const at = this.#angleOf(vertex);
      if (isRuled(primitive) && foot.isTip(tolerance)) continue;
      if (isRuled(primitive)) radius = Math.min(radius, foot.reach);
      angles.push(at);
    }
    angles.sort((a, b) => a - b);
    const slack = (this.#slack = (4 * tolerance) / radius + 1e-4);
    const stops = angles.filter((x, i) => x - (i > 0 ? angles[i - 1] : angles.at(-1)! - 2 * Math.PI) > slack);
    const gaps = stops.map((x, i) => (stops[i + 1] ?? stops[0] + 2 * Math.PI) - x);
    const open = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
    this.isClosed = gaps[open] < 53 * DEGREE;
    this.steps = [...gaps.slice(open + 1), ...gaps.slice(0, open + +this.isClosed)];
    this.#ends = [stops[(open + 1) % stops.length], stops[open]];
    this.span = this.steps.reduce((sum, step) => sum + step, 0);
    this.widest = this.steps.reduce((a, b) => Math.max(a, b), 0);
    this.isEven = this.steps.every((step) => this.widest - step < 2 * slack);
  }

  /** Whether there are just two sizes of step, in turn, as on a polygon whose corners have been cut off. */
  get alternates(): boolean {
    const { steps } = this;
    return (
      Math.abs(steps[0] - steps[1]) > this.widest / 6 &&
      steps.length > 2 &&
      steps.every((step, i) => Math.abs(step - steps[i % 2]) < 2 * this.#slack)
    );
  }

  /** 0 or 1 for a vertex at the first or the last station, and otherwise −1. */
  endOf(vertex: number): number {
    const at = this.#angleOf(vertex);
    for (let end = 0; end < 2; end++) {
      const gap = Math.abs(at - this.#ends[end]);
      if (Math.min(gap, 2 * Math.PI - gap) < 2 * this.#slack) return end;
    }
    return -1;
  }

  #angleOf(vertex: number): number {
    const { radial, outward, upward } = foot.find(this.#primitive, this.#positions, 3 * vertex);
    if (!isRuled(this.#primitive)) return Math.atan2(upward, outward);
    return Math.atan2(dot(radial, second), dot(radial, first));
  }
}

const arePolygons = (facets: Facets, members: number[]): boolean =>
  members.every((facet) => sizeOf(facets.faces, facet) > 1);

/** The half-edges that lead out of a candidate. */
function rimOf(facets: Facets, candidate: Candidate): number[] {
  const members = new Set(candidate.facets.concat(candidate.cutFacets));
  const { starts, items } = facets.rims;
  const rim: number[] = [];
  for (const facet of members) {
    for (let i = starts[facet]; i < starts[facet + 1]; i++)
      if (!members.has(facetAcross(facets, items[i]))) rim.push(items[i]);
  }
  return rim;
}

/** Leaves out the few polygons that are far wider than the rest. */
export function dropFlats(facets: Facets, candidate: Candidate): void {
  const { primitive, facets: members } = candidate;
  const spans = members.map((facet) =>
    Math.acos(Math.min(1, spanCosine(facets, primitive, facet, isRuled(primitive)))),
  );
  const order = members.map((_, i) => i).sort((a, b) => spans[b] - spans[a]);
  for (let i = 0; i + 1 <= order.length / 4 && sizeOf(facets.faces, members[order[i]]) > 1; i++) {
    if (spans[order[i]] < FLAT_RATIO * spans[order[i + 1]]) continue;
    candidate.facets = order.slice(i + 1).map((k) => members[k]);
    return;
  }
}

function isEvidentSphere(facets: Facets, candidate: Candidate): boolean {
  const { primitive, vertices } = candidate;
  const { positions, corners } = facets.mesh;
  const inner = vertices.length - new Set(rimOf(facets, candidate).map((h) => corners[h])).size;
  const hasPolygons =
    3 * candidate.facets.filter((facet) => sizeOf(facets.faces, facet) > 1).length > candidate.facets.length;
  if (inner < 1 + +hasPolygons || vertices.length < freedomsOf(primitive) + SPARE_VERTICES) return false;
  // Symmetry puts two cones on a sphere, or a regular polygon and its chamfers. Their facets are at few depths in it.
  const depths: number[] = [];
  for (let i = 0; i < candidate.facets.length && depths.length < LEAST_DEPTHS; i++) {
    const { distance } = foot.find(planeOfFacet(facets, candidate.facets[i]), primitive, CENTRE);
    if (depths.every((depth) => Math.abs(depth - distance) > 4 * facets.tolerance)) depths.push(distance);
  }
  if (depths.length < (hasPolygons ? LEAST_DEPTHS : 2)) return false;
  foot.find(primitive, positions, 3 * vertices[0]);
  return vertices.some(
    (vertex) => angle(foot.normal, other.find(primitive, positions, 3 * vertex).normal) > LEAST_SPAN,
  );
}

export function isSelfEvident(facets: Facets, candidate: Candidate): boolean {
  const { primitive, vertices } = candidate;
  if (primitive[KIND] === SPHERE) return isEvidentSphere(facets, candidate);
  const stations = new Stations(facets, candidate);
  const { steps, isEven, isClosed, widest, span } = stations;
  if (span < LEAST_SPAN) return false;
  if (arePolygons(facets, candidate.facets)) {
    if (stations.alternates) return false;
  } else if (vertices.length < freedomsOf(primitive) + SPARE_VERTICES) return false;
  if (widest > GENTLE_STEP) return isClosed && (isEven || steps.length > 8);
  return steps.length >= (isEven ? 3 : 4);
}

/** Whether the surfaces beside a candidate continue it. `surfacesOf` gives those that a facet may lie on, besides its plane. */
export function isBlend(facets: Facets, candidate: Candidate, surfacesOf: (facet: number) => Primitive[]): boolean {
  const { primitive } = candidate;
  const { corners } = facets.mesh;
  const stations = primitive[KIND] === SPHERE ? undefined : new Stations(facets, candidate);
  if (stations && (stations.isClosed || stations.steps.length < 2)) return false;
  const step = stations?.widest ?? Math.acos(Math.min(1, spanCosine(facets, primitive, candidate.facets[0], false)));
  const isTangent = (h: number): boolean => {
    const facet = facetAcross(facets, h);
    const meets = (surface: Primitive): boolean => leanAlong(facets.mesh, h, primitive, surface) < TANGENT_SHARE * step;
    return facet >= 0 && (meets(planeOfFacet(facets, facet)) || surfacesOf(facet).some(meets));
  };
  const rim = rimOf(facets, candidate);
  const areTangent = (sides: number[]): boolean => 2 * sides.filter(isTangent).length > sides.length;
  if (!stations) return areTangent(rim);
  const ends: number[][] = [[], []];
  for (const h of rim) {
    const end = stations.endOf(corners[h]);
    if (end >= 0 && stations.endOf(corners[next(h)]) === end) ends[end].push(h);
  }
  return stations.isEven ? ends.some(areTangent) : ends.every(areTangent);
}
