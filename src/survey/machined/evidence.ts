// Whether a candidate was meant. Any three rulings lie on a cylinder, any three coaxial rings on a torus, and symmetry adds
// a fourth. So it needs more of them, or even steps, or neighbours that continue it smoothly.
import { withRoom } from '../../math/lists.js';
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
let angles = new Float64Array(0);

/** The angles at which a candidate has vertices: round the axis, or round a torus's tube. */
interface Stations {
  /** From each to the next. */
  steps: number[];
  isClosed: boolean;
  span: number;
  isEven: boolean;
  widest: number;
  /** The first and the last, and how far off one a vertex may be. */
  ends: number[];
  slack: number;
}

/** It measures from `first`, as `stationsOf` has left that for the primitive. */
function angleOf(primitive: Primitive, positions: Float64Array, vertex: number): number {
  const { radial, outward, upward } = foot.find(primitive, positions, 3 * vertex);
  return isRuled(primitive) ? Math.atan2(dot(radial, second), dot(radial, first)) : Math.atan2(upward, outward);
}

function stationsOf({ mesh, tolerance }: Facets, { primitive, vertices }: Candidate): Stations {
  cross(second, load(axis, primitive, AXIS), perpendicular(first, axis));
  let radius = isRuled(primitive) ? Infinity : primitive[TUBE];
  let count = 0;
  angles = withRoom(angles, vertices.length);
  for (const vertex of vertices) {
    angles[count] = angleOf(primitive, mesh.positions, vertex);
    if (isRuled(primitive) && foot.isTip(tolerance)) continue;
    if (isRuled(primitive)) radius = Math.min(radius, foot.reach);
    count++;
  }
  angles.subarray(0, count).sort();
  const slack = (4 * tolerance) / radius + 1e-4;
  const stops: number[] = [];
  for (let i = 0; i < count; i++) {
    if (angles[i] - (i > 0 ? angles[i - 1] : angles[count - 1] - 2 * Math.PI) > slack) stops.push(angles[i]);
  }
  const gaps = stops.map((x, i) => (i + 1 < stops.length ? stops[i + 1] : stops[0] + 2 * Math.PI) - x);
  const open = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
  const isClosed = gaps[open] < 53 * DEGREE;
  const steps = gaps.slice(open + 1).concat(gaps.slice(0, open + +isClosed));
  const span = steps.reduce((sum, step) => sum + step, 0);
  const widest = steps.reduce((a, b) => Math.max(a, b), 0);
  const isEven = steps.every((step) => widest - step < 2 * slack);
  return { steps, isClosed, span, isEven, widest, ends: [stops[(open + 1) % stops.length], stops[open]], slack };
}

/** Whether there are just two sizes of step, in turn, as on a polygon whose corners have been cut off. */
const alternates = ({ steps, widest, slack }: Stations): boolean =>
  Math.abs(steps[0] - steps[1]) > widest / 6 &&
  steps.length > 2 &&
  steps.every((step, i) => Math.abs(step - steps[i % 2]) < 2 * slack);

/** 0 or 1 for an angle at the first or the last station, and otherwise −1. */
function endAt({ ends, slack }: Stations, at: number): number {
  for (let end = 0; end < 2; end++) {
    const gap = Math.abs(at - ends[end]);
    if (Math.min(gap, 2 * Math.PI - gap) < 2 * slack) return end;
  }
  return -1;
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
  const stations = stationsOf(facets, candidate);
  const { steps, isEven, isClosed, widest, span } = stations;
  if (span < LEAST_SPAN) return false;
  if (arePolygons(facets, candidate.facets)) {
    if (alternates(stations)) return false;
  } else if (vertices.length < freedomsOf(primitive) + SPARE_VERTICES) return false;
  if (widest > GENTLE_STEP) return isClosed && (isEven || steps.length > 8);
  return steps.length >= (isEven ? 3 : 4);
}

/** Whether the surfaces beside a candidate continue it. `surfacesOf` gives those that a facet may lie on, besides its plane. */
export function isBlend(facets: Facets, candidate: Candidate, surfacesOf: (facet: number) => Primitive[]): boolean {
  const { primitive } = candidate;
  const { positions, corners } = facets.mesh;
  const stations = primitive[KIND] === SPHERE ? undefined : stationsOf(facets, candidate);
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
    const end = endAt(stations, angleOf(primitive, positions, corners[h]));
    if (end >= 0 && endAt(stations, angleOf(primitive, positions, corners[next(h)])) === end) ends[end].push(h);
  }
  return stations.isEven ? ends.some(areTangent) : ends.every(areTangent);
}
