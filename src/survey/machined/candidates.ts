// Tries each edge between facets as the start of a surface. Candidates may overlap.
import { between, unit, vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import type { Steps } from '../../steps.js';
import { isSelfEvident } from './evidence.js';
import { facetAcross, sizeOf, tileOf, type Facets } from './facets.js';
import { grow, growerOn, hasTaken, LENIENCE, type Candidate, type Grower, type Seed } from './grow.js';
import { axisMetBy, directionAcross, guessCylinder, guessSphere, guessTurned } from './guess.js';
import { CONE, isRuled, KIND, SPHERE, TORUS, type Primitive } from './primitive.js';
import { hasProspects } from './prospects.js';
import { findRimAxes, isPassable, patchSeed, stripSeed, type Arc } from './seeds.js';

/** Vertices in a seed. Two quads fix a cylinder or cone by their rulings, and triangles need some to spare. */
const RULED_SEED = 6;
const SPHERE_SEED = 8;
const STRIP_SEED = 9;
const PATCH_SEED = 14;
const WIDE_SEED = 20;
/** In tolerances: how near the linear fit of a sphere, or one round a known axis, must come. */
const NEAR = 6;
/** A pass gives up after so many seeds in vain, and more for each facet that has been explained. That bounds the cost on a scan. */
const FIRST_TRIES = 300;
const TRIES_PER_FACET = 2;
/** A facet that has been in so many of the costly seeds in vain starts no more of them. */
const MOST_FAILURES = 2;
/** An edge inside so many tori would only give another like them. */
const MOST_GROWTHS = 2;
/** So would one inside so many weak cones round known axes. */
const MOST_WEAK = 2;
const SEEDS_PER_STEP = 64;

/** Why an edge needs no more seeds: it lies inside a candidate that is ruled, or doubly curved, or needs no other evidence. */
const IN_RULED = 1;
const IN_ROUND = 2;
const IN_EVIDENT_RULED = 4;
const IN_EVIDENT_ROUND = 8;

export interface Judged extends Candidate {
  isSelfEvident: boolean;
}

class Search {
  readonly facets: Facets;
  readonly candidates: Judged[] = [];
  readonly edgeFlags: Uint8Array;
  readonly facetFlags: Uint8Array;
  /** Per edge: how many large spheres and tori it lies inside, and how many weak cones round known axes. */
  readonly #growths: Uint16Array;
  readonly #weakCones: Uint16Array;
  /** Per edge: the axes with a lower serial number have been tried there in vain. */
  readonly #triedAxes: Int32Array;
  /** Per facet, in this pass. */
  readonly failures: Uint8Array;
  explained = 0;
  readonly #grower: Grower;
  /** Per vertex, what has an axis through it: a rim, the largest candidate, and the latest. */
  readonly #axes: (Arc | undefined)[][];

  constructor(facets: Facets) {
    this.facets = facets;
    this.edgeFlags = new Uint8Array(facets.mesh.edgeCount);
    this.#growths = new Uint16Array(facets.mesh.edgeCount);
    this.#weakCones = new Uint16Array(facets.mesh.edgeCount);
    this.#triedAxes = new Int32Array(facets.mesh.edgeCount);
    this.failures = new Uint8Array(facets.count);
    this.facetFlags = new Uint8Array(facets.count);
    this.#grower = growerOn(facets);
    this.#axes = [
      findRimAxes(facets),
      ...[0, 1].map(() => new Array<undefined>(facets.mesh.vertexCount).fill(undefined)),
    ];
  }

  /** Returns whether the guess led to a candidate that needs no other evidence. */
  #try(guess: Primitive | undefined, seed: Seed, hasKnownAxis = false): boolean {
    const { facets, edgeFlags, facetFlags } = this;
    const candidate = grow(this.#grower, guess, seed, hasKnownAxis);
    if (!candidate) return false;
    const isEvident = isSelfEvident(facets, candidate);
    const { primitive, vertices, cutFacets } = candidate;
    const serial = this.candidates.push({
      primitive,
      vertices,
      cutFacets,
      facets: candidate.facets,
      isSelfEvident: isEvident,
    });
    const flags = isRuled(primitive)
      ? IN_RULED | (+isEvident * IN_EVIDENT_RULED)
      : IN_ROUND | (+isEvident * IN_EVIDENT_ROUND);
    const members = candidate.facets.concat(cutFacets);
    const { starts, items } = facets.rims;
    for (const facet of members) {
      if (isEvident && facetFlags[facet] < IN_EVIDENT_RULED) this.explained++;
      facetFlags[facet] |= flags;
      for (let i = starts[facet]; i < starts[facet + 1]; i++) {
        const h = items[i];
        const other = facetAcross(facets, h);
        if (other < facet || !hasTaken(this.#grower, other)) continue;
        edgeFlags[facets.mesh.edgeOf[h]] |= flags;
        this.#weakCones[facets.mesh.edgeOf[h]] += +(hasKnownAxis && !isEvident && isRuled(primitive));
        this.#growths[facets.mesh.edgeOf[h]] += +(members.length > WIDE_SEED && !isRuled(primitive));
      }
    }
    const [, largest, latest] = this.#axes;
    if (!isEvident || primitive[KIND] === SPHERE) return isEvident;
    const arc = { primitive, vertices, serial };
    for (const vertex of vertices) {
      const rival = largest[vertex];
      const isLargest = !rival || rival.vertices.length < vertices.length;
      latest[vertex] = isLargest ? rival : arc;
      if (isLargest) largest[vertex] = arc;
    }
    return true;
  }

  trySphere(h: number): boolean {
    const { mesh, tolerance } = this.facets;
    const seed = patchSeed(this.facets, h, SPHERE_SEED);
    return !!seed && this.#try(guessSphere(mesh.positions, seed.vertices, NEAR * tolerance), seed);
  }

  /** Between two polygons, where the edge would be a ruling. */
  tryRuling(h: number): boolean {
    const { facets } = this;
    const { positions, corners } = facets.mesh;
    const seed = stripSeed(facets, h, RULED_SEED);
    if (!seed) return false;
    const ruling = unit(between(vec3(), positions, corners[h], corners[next(h)]));
    const count = this.candidates.length;
    if (this.#try(guessCylinder(positions, seed.vertices, ruling, LENIENCE * facets.tolerance), seed)) return true;
    const longer = count === this.candidates.length ? stripSeed(facets, h, RULED_SEED + 2) : undefined;
    return !!longer && this.#tryCone(longer);
  }

  tryStrip(h: number): boolean {
    const { positions, corners } = this.facets.mesh;
    const seed = stripSeed(this.facets, h, STRIP_SEED);
    if (!seed) return false;
    const tiles = seed.facets.map((facet) => tileOf(this.facets, facet));
    const edge = unit(between(vec3(), positions, corners[h], corners[next(h)]));
    return (
      this.#try(guessCylinder(positions, seed.vertices, directionAcross(tiles, false)), seed) ||
      this.#try(guessCylinder(positions, seed.vertices, edge), seed) ||
      this.#tryCone(seed) ||
      this.#fail(seed, 1)
    );
  }

  #fail(seed: Seed, count: number): false {
    for (const facet of seed.facets) this.failures[facet] = Math.min(MOST_FAILURES, this.failures[facet] + count);
    return false;
  }

  #tryCone(seed: Seed): boolean {
    const tiles = seed.facets.map((facet) => tileOf(this.facets, facet));
    const axis = axisMetBy(tiles, directionAcross(tiles, true));
    return !!axis && this.#try(guessTurned(CONE, this.facets.mesh.positions, seed.vertices, axis), seed);
  }

  /** Round an axis that is already known at the edge's facets. */
  tryKnownAxes(h: number): boolean {
    const { mesh, tolerance } = this.facets;
    const flags = this.edgeFlags[mesh.edgeOf[h]];
    const ruled = flags & IN_EVIDENT_RULED ? this.#axes[1][mesh.corners[h]] : undefined;
    // Inside a band, a torus can be seen only from the edges that part it from the next band.
    if (ruled && ruled === this.#axes[1][mesh.corners[next(h)]] && ruled.vertices.length > 2 * WIDE_SEED) return false;
    const edge = mesh.edgeOf[h];
    const pair = patchSeed(this.facets, h, 0)!;
    const axes: Primitive[] = [];
    for (const list of this.#axes) {
      for (const vertex of pair.vertices) {
        const arc = list[vertex];
        if (arc && arc.serial >= this.#triedAxes[edge] && !axes.includes(arc.primitive)) axes.push(arc.primitive);
      }
    }
    const guessOn = (kind: number, { vertices }: Seed, axis: Primitive): Primitive | undefined =>
      guessTurned(kind, mesh.positions, vertices, axis, NEAR * tolerance);
    // Rounding can hide the curve of two narrow facets, and a wider seed can reach off a narrow blend.
    const isOpen = axes.length > 0 && this.#growths[edge] < MOST_GROWTHS;
    const patch = isOpen ? patchSeed(this.facets, h, PATCH_SEED) : undefined;
    const seeksCones = !(flags & IN_EVIDENT_RULED) && this.#weakCones[edge] < MOST_WEAK;
    const serial = this.candidates.length + 1;
    for (const axis of axes) {
      const cone = guessOn(CONE, pair, axis);
      if (cone && seeksCones && this.#try(cone, pair, true)) return true;
      const isRound = patch && guessOn(TORUS, patch, axis) && !guessOn(CONE, patch, axis);
      if (isRound && this.#try(guessOn(TORUS, patch, axis), patch, true)) return true;
      if (!cone && !(flags & IN_ROUND) && this.#try(guessOn(TORUS, pair, axis), pair, true)) return true;
    }
    this.#triedAxes[edge] = serial;
    return false;
  }

  /** From normals alone, which takes many facets. */
  tryWide(h: number): boolean {
    const { positions, edgeOf } = this.facets.mesh;
    const seed = this.#growths[edgeOf[h]] < MOST_GROWTHS && patchSeed(this.facets, h, WIDE_SEED);
    if (!seed) return false;
    const tiles = seed.facets.map((facet) => tileOf(this.facets, facet));
    const axis = axisMetBy(tiles);
    return (
      this.#try(guessCylinder(positions, seed.vertices, directionAcross(tiles, false)), seed) ||
      (!!axis && [CONE, TORUS].some((kind) => this.#try(guessTurned(kind, positions, seed.vertices, axis), seed))) ||
      this.#fail(seed, MOST_FAILURES)
    );
  }
}

interface Pass {
  attempt: 'trySphere' | 'tryRuling' | 'tryStrip' | 'tryKnownAxes' | 'tryWide';
  /** It skips an edge with one of these flags, and one between facets of which either has one of those. */
  edgeFlags: number;
  facetFlags: number;
}

const EVIDENT = IN_EVIDENT_RULED | IN_EVIDENT_ROUND;
const RULINGS: Pass = { attempt: 'tryRuling', edgeFlags: IN_RULED, facetFlags: IN_EVIDENT_ROUND };
const SPHERES: Pass = { attempt: 'trySphere', edgeFlags: IN_ROUND | IN_EVIDENT_RULED, facetFlags: IN_EVIDENT_ROUND };
const KNOWN_AXES: Pass = { attempt: 'tryKnownAxes', edgeFlags: 0, facetFlags: IN_EVIDENT_ROUND };
const STRIPS: Pass = { attempt: 'tryStrip', edgeFlags: 0, facetFlags: EVIDENT };
const PATCHES: Pass = { attempt: 'tryWide', edgeFlags: 0, facetFlags: EVIDENT };

/** Each with the share of the facets that it starts from. A few seeds find the large surfaces, and spare them the rest. */
const PASSES: [Pass, number][] = [
  ...[RULINGS, SPHERES, KNOWN_AXES, PATCHES].map((pass): [Pass, number] => [pass, 1 / 61]),
  ...[RULINGS, SPHERES, KNOWN_AXES, STRIPS, PATCHES, KNOWN_AXES].map((pass): [Pass, number] => [pass, 1]),
];

/** `pieces` are the faces of each that the facets lie in. */
export function* findCandidates(facets: Facets, pieces: Int32Array[]): Steps<Judged[]> {
  const search = new Search(facets);
  const { edgeFlags, facetFlags } = search;
  const isPolygon = (facet: number): boolean => sizeOf(facets.faces, facet) > 1;
  for (const [i, [pass, share]] of PASSES.entries()) {
    if (pass === STRIPS && !hasProspects(facets, pieces, (facet) => facetFlags[facet] >= IN_EVIDENT_RULED)) break;
    let tries = 0;
    search.failures.fill(0);
    const hasTries = (): boolean => tries < share * FIRST_TRIES + TRIES_PER_FACET * search.explained;
    for (let facet = 0; facet < facets.count && hasTries(); facet += Math.round(1 / share)) {
      if (facetFlags[facet] & pass.facetFlags) continue;
      for (let k = facets.rims.starts[facet]; k < facets.rims.starts[facet + 1]; k++) {
        const h = facets.rims.items[k];
        const other = facetAcross(facets, h);
        const edge = facets.mesh.edgeOf[h];
        if (other < facet || edgeFlags[edge] & pass.edgeFlags) continue;
        if ((facetFlags[facet] | facetFlags[other]) & pass.facetFlags || !isPassable(facets, h)) continue;
        if (search.failures[facet] >= MOST_FAILURES) break;
        if (pass === RULINGS && !(isPolygon(facet) && isPolygon(other))) continue;
        search[pass.attempt](h);
        if (++tries % SEEDS_PER_STEP === 0) yield (i + facet / facets.count) / PASSES.length;
      }
    }
  }
  return search.candidates;
}
