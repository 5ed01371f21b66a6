// Gives each facet to one of the candidates that hold it, and then takes in the odd ones beside them.
import { groupByKey, range } from '../../math/lists.js';
import { load, vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import type { Judged } from './candidates.js';
import { dropFlats, isBlend } from './evidence.js';
import { facetAcross, listOf, sizeOf, turnCosine, type Facets } from './facets.js';
import { refine } from './fit.js';
import { leanCosine, LENIENCE, liesWithin, spanCosine } from './grow.js';
import { guessCylinder, guessSphere } from './guess.js';
import { AXIS, CONE, Foot, isRuled, KIND, SIDE, TORUS, type Primitive } from './primitive.js';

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
  const holders = Array.from({ length: facets.count }, (): Judged[] => []);
  const sound = new Set<Judged>();
  const admit = (candidate: Judged): void => {
    sound.add(candidate);
    for (const facet of candidate.facets) holders[facet].push(candidate);
  };
  /** How many of a candidate's facets each of the sound ones has too. */
  const overlapsOf = ({ facets: members }: Judged): Map<Judged, number> => {
    const overlaps = new Map<Judged, number>();
    for (const facet of members)
      for (const holder of holders[facet]) overlaps.set(holder, (overlaps.get(holder) ?? 0) + 1);
    return overlaps;
  };
  // Symmetry puts the first strips of the fillets round a square on one sphere.
  const isAccident = (candidate: Judged): boolean => {
    const overlaps = overlapsOf(candidate);
    const isBitten = (holder: Judged): boolean =>
      isRuled(holder.primitive) && 2 * overlaps.get(holder)! <= holder.facets.length;
    return 2 * candidate.facets.filter((facet) => holders[facet].some(isBitten)).length > candidate.facets.length;
  };
  const evident = candidates.filter((each) => each.isSelfEvident);
  evident.filter((each) => isRuled(each.primitive)).forEach(admit);
  evident.filter((each) => !isRuled(each.primitive) && !isAccident(each)).forEach(admit);
  const surfacesOf = (facet: number): Primitive[] => holders[facet].map(({ primitive }) => primitive);
  const isNew = (each: Judged): boolean =>
    !sound.has(each) && ![...overlapsOf(each).values()].includes(each.facets.length);
  const blends = candidates.filter((each) => isNew(each) && isBlend(facets, each, surfacesOf));
  blends.forEach(admit);
  // Only those beside a new one have anything to gain.
  const isBeside = new Uint8Array(facets.count);
  for (const facet of blends.flatMap((blend) => blend.facets)) {
    for (const h of listOf(facets.rims, facet)) if (facetAcross(facets, h) >= 0) isBeside[facetAcross(facets, h)] = 1;
  }
  const mayGain = (each: Judged): boolean =>
    [each.facets, each.cutFacets].some((list) => list.some((facet) => isBeside[facet]));
  candidates.filter((each) => mayGain(each) && isNew(each) && isBlend(facets, each, surfacesOf)).forEach(admit);
  return [...sound];
}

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
  const { tolerance } = facets;
  const spanOf = (primitive: Primitive, facet: number): number =>
    Math.acos(Math.min(1, spanCosine(facets, primitive, facet, false)));
  // Per region: how far its coarsest facet lies inside it, and the angle that its normal turns over that.
  const [sags, spans] = [new Float64Array(primitives.length), new Float64Array(primitives.length)];
  const queue = [...range(facets.count).filter((facet) => regionOf[facet] >= 0)];
  for (const facet of queue) {
    const region = regionOf[facet];
    sags[region] = Math.max(sags[region], Math.abs(foot.find(primitives[region], facets.centres, 3 * facet).distance));
    spans[region] = Math.max(spans[region], spanOf(primitives[region], facet));
  }
  const isSliver = (facet: number, region: number): boolean => {
    const limit = Math.max(2 * tolerance, Math.min(LENIENCE * tolerance, sags[region] / LENIENCE));
    if (sizeOf(facets.faces, facet) > 1 || !liesWithin(facets, primitives[region], facet, -limit, limit)) return false;
    const sidesIn = listOf(facets.rims, facet).filter((h) => regionOf[facetAcross(facets, h)] === region).length;
    return sidesIn > 1 || leanCosine(facets, primitives[region], facet) > LEAST_SLIVER_COSINE;
  };
  const isSpoilt = (facet: number, region: number): boolean =>
    !isRuled(primitives[region]) &&
    leanCosine(facets, primitives[region], facet) >= Math.cos(spans[region] / 2) &&
    isCutFrom(facets, primitives[region], facet, sags[region]);
  for (const facet of queue) {
    const region = regionOf[facet];
    for (let i = facets.rims.starts[facet]; i < facets.rims.starts[facet + 1]; i++) {
      const other = facetAcross(facets, facets.rims.items[i]);
      if (other < 0 || regionOf[other] >= 0) continue;
      const isWhole = isSliver(other, region);
      if (!(isWhole || isSpoilt(other, region)) || spanOf(primitives[region], other) > 2 * spans[region]) continue;
      [regionOf[other], isCut[other]] = [region, +!isWhole];
      queue.push(other);
    }
  }
}

/** Slivers can wall off a few facets of a surface, which then find one of their own. They go to the larger that they lie on. */
function reunite(facets: Facets, { primitives, regionOf }: Choice): void {
  const members = groupByKey(
    regionOf.map((region) => region + 1),
    primitives.length + 1,
  );
  const reach = 2 * facets.tolerance;
  for (let region = 1; region < primitives.length; region++) {
    const own = listOf(members, region + 1);
    const isRuledByPolygons = isRuled(primitives[region]) && own.some((facet) => sizeOf(facets.faces, facet) > 1);
    const beside = new Set(
      [...own].flatMap((facet) => [...listOf(facets.rims, facet)].map((h) => regionOf[facetAcross(facets, h)])),
    );
    const holds = (other: number): boolean =>
      other >= 0 &&
      other < region &&
      (!isRuledByPolygons || primitives[other][KIND] === primitives[region][KIND]) &&
      own.every((facet) => liesWithin(facets, primitives[other], facet, -reach, reach)) &&
      own.reduce((sum, facet) => sum + facets.areas[facet] * (leanCosine(facets, primitives[other], facet) - 0.5), 0) >
        0;
    const larger = [...beside].find(holds);
    if (larger !== undefined) for (const facet of own) regionOf[facet] = larger;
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
  reunite(facets, choice);
  return choice;
}
