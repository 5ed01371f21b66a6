// Gives each facet to one of the candidates that hold it, and then takes in the odd ones beside them.
import { load, vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import type { Judged } from './candidates.js';
import { dropFlats, isBlend } from './evidence.js';
import { facetAcross, listOf, sizeOf, turnCosine, type Facets } from './facets.js';
import { refine } from './fit.js';
import { leanCosine, LENIENCE, liesWithin, spanCosine } from './grow.js';
import { guessCylinder, guessSphere } from './guess.js';
import { AXIS, CONE, Foot, isRuled, KIND, SIDE, SPHERE, TORUS, type Primitive } from './primitive.js';

/** A sliver may lean from its own surface by up to 84°. */
const LEAST_SLIVER_COSINE = 0.1;
/** Where two solids cross, their facets turn by more than 25°. */
const CROSSING_COSINE = 0.9;
/** What is taken in may be this much coarser than the rest. */
const SAG_ROOM = 1.2;

/** Curved surfaces, and the one that each facet lies on, or −1. */
export interface Choice {
  primitives: Primitive[];
  regionOf: Int32Array;
  /** Per facet: whether a cut has left some of its vertices inside that surface. */
  isCut: Uint8Array;
}

const foot = new Foot();

/** Makes a cone a cylinder, or a torus a sphere, if that fits as well. */
function simplify(facets: Facets, { primitive, vertices, facets: members }: Judged): void {
  const { positions } = facets.mesh;
  let simpler: Primitive | undefined;
  if (primitive[KIND] === CONE) simpler = guessCylinder(positions, vertices, load(vec3(), primitive, AXIS));
  if (primitive[KIND] === TORUS) simpler = guessSphere(positions, vertices);
  if (!simpler || !(refine(simpler, positions, vertices) <= facets.tolerance)) return;
  simpler[SIDE] = Math.sign(leanCosine(facets, simpler, members[0]));
  primitive.set(simpler);
}

/** Those that were meant. Blends can vouch for each other, so there are two rounds. */
function findSound(facets: Facets, candidates: Judged[]): Judged[] {
  const holders = new Map<number, Judged[]>();
  const sound = new Set<Judged>();
  const admit = (candidate: Judged): void => {
    sound.add(candidate);
    for (const facet of candidate.facets) holders.set(facet, [...(holders.get(facet) ?? []), candidate]);
  };
  for (const candidate of candidates)
    if (candidate.isSelfEvident && candidate.primitive[KIND] !== SPHERE) admit(candidate);
  // Two cones that mirror each other lie on a sphere.
  const isTwoCones = ({ facets: members }: Judged): boolean => {
    const bands = new Set(members.map((facet) => widestBand(holders.get(facet))));
    return bands.size <= 2 && !bands.has(undefined);
  };
  const spheres = candidates.filter(
    (each) => each.isSelfEvident && each.primitive[KIND] === SPHERE && !isTwoCones(each),
  );
  spheres.forEach(admit);
  const surfacesOf = (facet: number): Primitive[] => (holders.get(facet) ?? []).map(({ primitive }) => primitive);
  for (let round = 0; round < 2; round++) {
    candidates.filter((candidate) => !sound.has(candidate) && isBlend(facets, candidate, surfacesOf)).forEach(admit);
  }
  return [...sound];
}

const widestBand = (holders: Judged[] = []): Judged | undefined =>
  holders.filter(({ primitive }) => isRuled(primitive)).sort((a, b) => b.facets.length - a.facets.length)[0];

/** Whether a facet's vertices off a sphere or torus are all where another solid was cut from it. */
function isCutFrom(facets: Facets, primitive: Primitive, facet: number, sag: number): boolean {
  const { mesh, tolerance } = facets;
  const [low, high] = primitive[SIDE] > 0 ? [-SAG_ROOM * sag, tolerance] : [-tolerance, SAG_ROOM * sag];
  if (!liesWithin(facets, primitive, facet, low, high)) return false;
  const rim = listOf(facets.rims, facet);
  const cut = new Set<number>();
  for (const h of rim) if (turnCosine(facets, h) < CROSSING_COSINE) cut.add(mesh.corners[h]).add(mesh.corners[next(h)]);
  return rim.every(
    (h) =>
      cut.has(mesh.corners[h]) ||
      Math.abs(foot.find(primitive, mesh.positions, 3 * mesh.corners[h]).distance) <= tolerance,
  );
}

/** Takes in the slivers that lean too far to have been sure of, and the facets of spheres and tori that a cut has spoilt. */
function absorb(facets: Facets, { primitives, regionOf, isCut }: Choice): void {
  const sags = new Float64Array(primitives.length);
  const spans = new Float64Array(primitives.length).fill(1);
  const leans = new Float64Array(primitives.length).fill(1);
  const queue: number[] = [];
  regionOf.forEach((region, facet) => {
    if (region < 0) return;
    queue.push(facet);
    const primitive = primitives[region];
    sags[region] = Math.max(sags[region], Math.abs(foot.find(primitive, facets.centres, 3 * facet).distance));
    spans[region] = Math.min(spans[region], spanCosine(facets, primitive, facet, false));
    leans[region] = Math.min(leans[region], Math.cos(Math.acos(spans[region]) / 2));
  });
  const reach = LENIENCE * facets.tolerance;
  for (const facet of queue) {
    const region = regionOf[facet];
    const primitive = primitives[region];
    for (const h of listOf(facets.rims, facet)) {
      const other = facetAcross(facets, h);
      if (other < 0 || regionOf[other] >= 0) continue;
      const lean = leanCosine(facets, primitive, other);
      const limit = Math.min(reach, Math.max(facets.tolerance, sags[region] / LENIENCE));
      const isSliver =
        sizeOf(facets.faces, other) === 1 &&
        lean > LEAST_SLIVER_COSINE &&
        liesWithin(facets, primitive, other, -limit, limit);
      if (
        !isSliver &&
        (isRuled(primitive) || lean < leans[region] || !isCutFrom(facets, primitive, other, sags[region]))
      )
        continue;
      if (Math.acos(Math.min(1, spanCosine(facets, primitive, other, false))) > 2 * Math.acos(spans[region])) continue;
      [regionOf[other], isCut[other]] = [region, +!isSliver];
      queue.push(other);
    }
  }
}

export function choose(facets: Facets, candidates: Judged[]): Choice {
  for (const candidate of candidates) if (candidate.isSelfEvident) dropFlats(facets, candidate);
  const sizeOfCandidate = (each: Judged): number => each.facets.length + each.cutFacets.length;
  const sound = findSound(facets, candidates).sort(
    (a, b) => sizeOfCandidate(b) - sizeOfCandidate(a) || a.primitive[KIND] - b.primitive[KIND],
  );
  const regionOf = new Int32Array(facets.count).fill(-1);
  const chosen: Judged[] = [];
  const isCut = new Uint8Array(facets.count);
  for (const candidate of sound) {
    const all = [...candidate.facets, ...candidate.cutFacets];
    // One that lies mostly in larger ones is a band of a torus or the like.
    if (2 * all.filter((facet) => regionOf[facet] < 0 || isCut[facet]).length <= all.length) continue;
    if (all.every((facet) => regionOf[facet] >= 0)) continue;
    for (const facet of candidate.facets) {
      if (regionOf[facet] < 0 || isCut[facet]) [regionOf[facet], isCut[facet]] = [chosen.length, 0];
    }
    for (const facet of candidate.cutFacets)
      if (regionOf[facet] < 0) [regionOf[facet], isCut[facet]] = [chosen.length, 1];
    simplify(facets, candidate);
    chosen.push(candidate);
  }
  const choice = { regionOf, isCut, primitives: chosen.map(({ primitive }) => primitive) };
  absorb(facets, choice);
  return choice;
}
