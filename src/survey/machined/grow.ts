// Spreads a primitive from a few facets over all that lie on it, and fits it again as it goes.
import { copy, dot, dotAt, length, load, sub, vec3 } from '../../math/vec3.js';
import { faceOf, next } from '../../mesh/edges.js';
import { facetAcross, listOf, sizeOf, type Facets } from './facets.js';
import { Distances, freedomsOf, misfitOf, refine } from './fit.js';
import { Foot, isRuled, KIND, PRIMITIVE_STRIDE, SIDE, SPHERE, TUBE, type Primitive } from './primitive.js';

/** A facet leans from the surface over its middle by 45° at most. */
const LEAST_LEAN_COSINE = Math.SQRT1_2;
/** A facet goes round the axis by a seventh of a turn at most. A hexagon is meant as one. */
const LEAST_STEP_COSINE = Math.cos((53 * Math.PI) / 180);
/** A lone triangle may skip a station, and go twice as far as a step of 40°. */
const LEAST_TRIANGLE_COSINE = Math.cos((81 * Math.PI) / 180);
/** Across a facet of a sphere or torus the normal turns by 66° at most. */
const LEAST_SPAN_COSINE = Math.cos((66 * Math.PI) / 180);
/** A facet whose radius is under this share of its distances from the axis and the tube's middle is within those limits. */
const SMALL_SHARE = 0.25;
/** A polygon with more corners on a sphere is a flat cut. */
const MOST_CORNERS = 6;
/** A fit to few vertices extrapolates badly, so facets up to this many tolerances off get a trial. */
export const LENIENCE = 30;
const FEW_VERTICES = 200;
const FEW_CORNERS = 4;
/** An axis that leaves more tolerances than this is the wrong one. */
const AXIS_LENIENCE = 6;
/** In radians: how nearly the surface's normal halves the turn between two facets of one regular prism. */
const REGULARITY = 2e-3;

export interface Candidate {
  primitive: Primitive;
  /** The facets with every vertex on it. */
  facets: number[];
  /** Facets of the same prism or pyramid that a cut has left with vertices inside it. */
  cutFacets: number[];
  /** Those on it. */
  vertices: number[];
}

/** A few facets, and those of their vertices that should lie on the surface. */
export interface Seed {
  facets: number[];
  vertices: number[];
}

const foot = new Foot();
const distances = new Distances();
const trial = new Float64Array(PRIMITIVE_STRIDE);
const [d, first, farthest] = [vec3(), vec3(), vec3()];

/** The cosine of the angle over a facet's vertices: round the axis, or between the normals. It may be a little high. */
export function spanCosine(facets: Facets, primitive: Primitive, facet: number, isRound: boolean): number {
  const { starts, items } = facets.vertices;
  const direction = isRound ? foot.radial : foot.normal;
  let least = 1;
  foot.find(primitive, facets.centres, 3 * facet);
  copy(farthest, direction);
  // The vertex farthest from the middle, and then the one farthest from that.
  for (let pass = 0; pass < 2; pass++) {
    copy(first, farthest);
    least = 1;
    for (let i = starts[facet]; i < starts[facet + 1]; i++) {
      foot.find(primitive, facets.mesh.positions, 3 * items[i]);
      const isLost = isRound ? foot.reach < LENIENCE * facets.tolerance : foot.isTip(facets.tolerance);
      if (isLost || dot(direction, first) >= least) continue;
      least = dot(direction, first);
      copy(farthest, direction);
    }
  }
  return least;
}

export const leanCosine = (facets: Facets, primitive: Primitive, facet: number): number =>
  dotAt(foot.find(primitive, facets.centres, 3 * facet).normal, facets.normals, 3 * facet);

/** Whether a facet's vertices all lie between two signed distances from a primitive. */
export function liesWithin(facets: Facets, primitive: Primitive, facet: number, low: number, high: number): boolean {
  const { starts, items } = facets.vertices;
  // A polygon may have thousands, and the first few mostly tell.
  for (let i = starts[facet]; i < starts[facet + 1]; i += FEW_CORNERS) {
    distances.find(primitive, facets.mesh.positions, items, i, Math.min(i + FEW_CORNERS, starts[facet + 1]));
    if (!(distances.lowest >= low && distances.highest <= high && distances.squares >= 0)) return false;
  }
  return true;
}

/** Whether each face of a facet goes only a step round the axis. The top of a torus can be a flat ring of such. */
function isFlatRing({ mesh, faces }: Facets, primitive: Primitive, facet: number): boolean {
  const isStep = (h: number): boolean => {
    copy(first, foot.find(primitive, mesh.positions, 3 * mesh.corners[h]).radial);
    return dot(first, foot.find(primitive, mesh.positions, 3 * mesh.corners[next(h)]).radial) >= LEAST_STEP_COSINE;
  };
  return listOf(faces, facet).every((face) => isStep(3 * face) && isStep(3 * face + 1) && isStep(3 * face + 2));
}

function isSmallEnough(facets: Facets, primitive: Primitive, facet: number): boolean {
  if (!isRuled(primitive) && spanCosine(facets, primitive, facet, false) < LEAST_SPAN_COSINE) return false;
  if (primitive[KIND] === SPHERE) return sizeOf(facets.vertices, facet) <= MOST_CORNERS;
  const least = sizeOf(facets.faces, facet) > 1 ? LEAST_STEP_COSINE : LEAST_TRIANGLE_COSINE;
  if (spanCosine(facets, primitive, facet, true) >= least) return true;
  return !isRuled(primitive) && isFlatRing(facets, primitive, facet);
}

function isTileOf(facets: Facets, primitive: Primitive, facet: number): boolean {
  if (!(leanCosine(facets, primitive, facet) > LEAST_LEAN_COSINE)) return false;
  const fromTube = isRuled(primitive) ? Infinity : primitive[TUBE] + primitive[SIDE] * foot.distance;
  const isSmall = primitive[KIND] !== SPHERE && facets.radii[facet] < SMALL_SHARE * Math.min(foot.reach, fromTube);
  return isSmall || isSmallEnough(facets, primitive, facet);
}

/** Turns a primitive to face as a seed does, and tells whether the seed's facets are its tiles. */
function tiles(facets: Facets, primitive: Primitive, seed: Seed): boolean {
  if (leanCosine(facets, primitive, seed.facets[0]) < 0) primitive[SIDE] *= -1;
  return seed.facets.every((facet) => isTileOf(facets, primitive, facet));
}

/** Whether the facet across a ruling is the next side of the same regular prism or pyramid, whole or not. */
function continuesPrism(facets: Facets, primitive: Primitive, h: number): boolean {
  const { mesh, tolerance, normals } = facets;
  const own = facets.facetOf[faceOf(h)];
  const other = facetAcross(facets, h);
  const turn = length(sub(d, load(d, normals, 3 * own), load(first, normals, 3 * other)));
  for (let end = 0; end < 2; end++) {
    foot.find(primitive, mesh.positions, 3 * mesh.corners[end ? next(h) : h]);
    if (Math.abs(foot.distance) > tolerance) return false;
    if (!foot.isTip(tolerance) && Math.abs(dot(d, foot.normal)) > REGULARITY * turn) return false;
  }
  const isHollow = primitive[SIDE] < 0;
  return liesWithin(facets, primitive, other, isHollow ? -tolerance : -Infinity, isHollow ? Infinity : tolerance);
}

/** Plain data, since V8 forgets the hidden class of a class's instances with the last of them, and their compiled code too. */
export interface Grower {
  facets: Facets;
  /** The growth that last took each facet and each vertex. */
  facetMarks: Int32Array;
  vertexMarks: Int32Array;
  mark: number;
  keepsAxis: boolean;
  /** Half-edges that lead out of the candidate. */
  frontier: number[];
}

export const growerOn = (facets: Facets): Grower => ({
  facets,
  facetMarks: new Int32Array(facets.count),
  vertexMarks: new Int32Array(facets.mesh.vertexCount),
  mark: 0,
  keepsAxis: false,
  frontier: [],
});

/** Fits a guess to a seed and spreads it. Undefined if the seed is not on such a surface. */
export function grow(
  grower: Grower,
  guess: Primitive | undefined,
  seed: Seed,
  hasKnownAxis: boolean,
): Candidate | undefined {
  const { facets } = grower;
  grower.keepsAxis = hasKnownAxis;
  // A guess round a known axis is near enough to be refused before it is fitted.
  if (!guess || (hasKnownAxis && !tiles(facets, guess, seed))) return;
  if (!fit(grower, guess, seed.vertices) || !tiles(facets, guess, seed)) return;
  const primitive = guess.slice();
  const candidate: Candidate = { primitive, facets: [], cutFacets: [], vertices: [] };
  grower.mark++;
  grower.frontier = [];
  for (const facet of seed.facets) take(grower, candidate, facet);
  for (let fitted = seed.vertices.length; ; fitted = candidate.vertices.length) {
    spread(grower, candidate, 2 * fitted);
    if (candidate.vertices.length > fitted) fit(grower, primitive, candidate.vertices);
    else if (fitted > FEW_VERTICES || !stretch(grower, candidate)) return candidate;
  }
}

/** By the last growth. */
export function hasTaken(grower: Grower, facet: number): boolean {
  return grower.facetMarks[facet] === grower.mark;
}

/** A few vertices would not hold a known axis in place, so it is moved only if it must be. */
function fit(grower: Grower, primitive: Primitive, vertices: number[]): boolean {
  const { mesh, tolerance } = grower.facets;
  if (grower.keepsAxis && vertices.length < FEW_VERTICES) {
    const misfit = refine(primitive, mesh.positions, vertices, true);
    // A free axis would fit any vertices that are no more than the freedoms.
    const mayMove = misfit <= AXIS_LENIENCE * tolerance && vertices.length > freedomsOf(primitive);
    if (misfit <= tolerance || !mayMove) return misfit <= tolerance;
  }
  return refine(primitive, mesh.positions, vertices) <= tolerance;
}

function take(grower: Grower, candidate: Candidate, facet: number): void {
  const { facets } = grower;
  const { vertices, rims } = facets;
  let isWhole = true;
  grower.facetMarks[facet] = grower.mark;
  for (let i = vertices.starts[facet]; i < vertices.starts[facet + 1]; i++) {
    const vertex = vertices.items[i];
    if (grower.vertexMarks[vertex] === grower.mark) continue;
    const isOn =
      distances.find(candidate.primitive, facets.mesh.positions, vertices.items, i, i + 1).greatest <= facets.tolerance;
    isWhole &&= isOn;
    if (!isOn) continue;
    grower.vertexMarks[vertex] = grower.mark;
    candidate.vertices.push(vertex);
  }
  (isWhole ? candidate.facets : candidate.cutFacets).push(facet);
  for (let i = rims.starts[facet]; i < rims.starts[facet + 1]; i++) {
    const other = facetAcross(facets, rims.items[i]);
    if (other >= 0 && grower.facetMarks[other] !== grower.mark) grower.frontier.push(rims.items[i]);
  }
}

/** Takes the facets that fit, until there are enough vertices for a new fit. */
function spread(grower: Grower, candidate: Candidate, enough: number): void {
  const { facets } = grower;
  const { primitive, vertices } = candidate;
  const left: number[] = [];
  for (const h of grower.frontier) {
    const facet = facetAcross(facets, h);
    if (grower.facetMarks[facet] === grower.mark) continue;
    const fits =
      vertices.length < enough &&
      (liesWithin(facets, primitive, facet, -facets.tolerance, facets.tolerance) ||
        (isRuled(primitive) && continuesPrism(facets, primitive, h))) &&
      isTileOf(facets, primitive, facet);
    if (fits) take(grower, candidate, facet);
    else left.push(h);
  }
  grower.frontier = left;
}

/** Takes the nearest facet outside, if some fit holds it and the rest. */
function stretch(grower: Grower, candidate: Candidate): boolean {
  const { facets } = grower;
  const { mesh, tolerance } = facets;
  const { primitive } = candidate;
  let [nearest, least] = [-1, LENIENCE * tolerance];
  for (const h of grower.frontier) {
    const facet = facetAcross(facets, h);
    if (grower.facetMarks[facet] === grower.mark || !liesWithin(facets, primitive, facet, -least, least)) continue;
    if (!isTileOf(facets, primitive, facet)) continue;
    [nearest, least] = [facet, misfitOf(primitive, mesh.positions, listOf(facets.vertices, facet))];
  }
  if (nearest < 0) return false;
  const { starts, items } = facets.vertices;
  const count = candidate.vertices.length;
  for (let i = starts[nearest]; i < starts[nearest + 1]; i++) candidate.vertices.push(items[i]);
  trial.set(primitive);
  const holds = fit(grower, trial, candidate.vertices);
  candidate.vertices.length = count;
  if (!holds) return false;
  primitive.set(trial);
  take(grower, candidate, nearest);
  return true;
}
