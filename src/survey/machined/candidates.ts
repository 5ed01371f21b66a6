// Tries each edge between facets as the start of a surface. Candidates may overlap.
import { between, unit, vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import type { Steps } from '../../steps.js';
import { isSelfEvident } from './evidence.js';
import { facetAcross, listOf, sizeOf, tileOf, type Facets } from './facets.js';
import { misfitOf } from './fit.js';
import { Grower, LENIENCE, type Candidate, type Seed } from './grow.js';
import { axisMetBy, directionAcross, guessCylinder, guessSphere, guessTurned } from './guess.js';
import { CONE, isRuled, KIND, SPHERE, TORUS, type Primitive } from './primitive.js';
import { findRimAxes, isPassable, patchSeed, stripSeed } from './seeds.js';

/** Vertices in a seed. Two quads fix a cylinder or cone by their rulings, and triangles need some to spare. */
const RULED_SEED = 6;
const SPHERE_SEED = 8;
const STRIP_SEED = 9;
const WIDE_SEED = 20;
/** A pass gives up after so many seeds in vain, and more for each facet that has been explained. That bounds the cost on a scan. */
const FIRST_TRIES = 300;
const TRIES_PER_FACET = 4;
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
  explained = 0;
  readonly #grower: Grower;
  /** Per vertex: two primitives through it that have an axis. */
  readonly #axes: (Primitive | undefined)[][];

  constructor(facets: Facets) {
    this.facets = facets;
    this.edgeFlags = new Uint8Array(facets.mesh.edgeCount);
    this.facetFlags = new Uint8Array(facets.count);
    this.#grower = new Grower(facets);
    this.#axes = [findRimAxes(facets), new Array<Primitive | undefined>(facets.mesh.vertexCount).fill(undefined)];
  }

  /** Returns whether the guess led to a candidate that needs no other evidence. */
  #try(guess: Primitive | undefined, seed: Seed): boolean {
    const { facets, edgeFlags, facetFlags } = this;
    const candidate = this.#grower.grow(guess, seed);
    if (!candidate) return false;
    const isEvident = isSelfEvident(facets, candidate);
    this.candidates.push({ isSelfEvident: isEvident, ...candidate });
    const { primitive, vertices } = candidate;
    const flags = isRuled(primitive)
      ? IN_RULED | (+isEvident * IN_EVIDENT_RULED)
      : IN_ROUND | (+isEvident * IN_EVIDENT_ROUND);
    const members = new Set([...candidate.facets, ...candidate.cutFacets]);
    for (const facet of members) {
      if (isEvident && facetFlags[facet] < IN_EVIDENT_RULED) this.explained++;
      facetFlags[facet] |= flags;
      for (const h of listOf(facets.rims, facet)) {
        if (members.has(facetAcross(facets, h))) edgeFlags[facets.mesh.edgeOf[h]] |= flags;
      }
    }
    const [first, second] = this.#axes;
    if (isEvident && primitive[KIND] !== SPHERE) {
      for (const vertex of vertices) [first[vertex], second[vertex]] = [primitive, first[vertex]];
    }
    return isEvident;
  }

  trySphere(h: number): boolean {
    const { positions } = this.facets.mesh;
    const seed = patchSeed(this.facets, h, SPHERE_SEED);
    const guess = seed && guessSphere(positions, seed.vertices);
    return (
      !!guess && misfitOf(guess, positions, seed.vertices) < LENIENCE * this.facets.tolerance && this.#try(guess, seed)
    );
  }

  /** Between two polygons, where the edge would be a ruling. */
  tryRuling(h: number): boolean {
    const { facets } = this;
    const { positions, corners } = facets.mesh;
    const seed = stripSeed(facets, h, RULED_SEED);
    if (!seed) return false;
    const ruling = unit(between(vec3(), positions, corners[h], corners[next(h)]));
    const guess = guessCylinder(positions, seed.vertices, ruling);
    const count = this.candidates.length;
    if (guess && misfitOf(guess, positions, seed.vertices) < LENIENCE * facets.tolerance && this.#try(guess, seed))
      return true;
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
      this.#tryCone(seed)
    );
  }

  #tryCone(seed: Seed): boolean {
    const tiles = seed.facets.map((facet) => tileOf(this.facets, facet));
    const axis = axisMetBy(tiles, directionAcross(tiles, true));
    return !!axis && this.#try(guessTurned(CONE, this.facets.mesh.positions, seed.vertices, axis), seed);
  }

  /** Round an axis that is already known at the edge's facets. */
  tryKnownAxes(h: number): boolean {
    const { mesh, tolerance } = this.facets;
    const pair = patchSeed(this.facets, h, 0)!;
    const axes = new Set(pair.vertices.flatMap((vertex) => this.#axes.map((list) => list[vertex])));
    for (const axis of axes) {
      if (!axis) continue;
      for (const kind of [CONE, TORUS]) {
        const guess = guessTurned(kind, mesh.positions, pair.vertices, axis);
        if (!guess || !(misfitOf(guess, mesh.positions, pair.vertices) < LENIENCE * tolerance)) continue;
        if (kind === CONE && this.edgeFlags[mesh.edgeOf[h]] & IN_EVIDENT_RULED) break;
        if (this.#try(guess, widen(this.facets, guess, pair))) return true;
        break;
      }
    }
    return false;
  }

  /** From normals alone, which takes many facets. */
  tryWide(h: number): boolean {
    const { positions } = this.facets.mesh;
    const seed = patchSeed(this.facets, h, WIDE_SEED);
    if (!seed) return false;
    const tiles = seed.facets.map((facet) => tileOf(this.facets, facet));
    const axis = axisMetBy(tiles);
    return (
      this.#try(guessCylinder(positions, seed.vertices, directionAcross(tiles, false)), seed) ||
      (!!axis && [CONE, TORUS].some((kind) => this.#try(guessTurned(kind, positions, seed.vertices, axis), seed)))
    );
  }
}

/** Adds the facets that lie near a guess, since two alone would not hold its axis in place. */
function widen(facets: Facets, guess: Primitive, { facets: members, vertices }: Seed): Seed {
  const seed = { facets: [...members], vertices: [...vertices] };
  for (let i = 0; i < seed.facets.length && seed.vertices.length < WIDE_SEED; i++) {
    for (const h of listOf(facets.rims, seed.facets[i])) {
      const facet = facetAcross(facets, h);
      if (!isPassable(facets, h) || seed.facets.includes(facet)) continue;
      const added = [...listOf(facets.vertices, facet)].filter((vertex) => !seed.vertices.includes(vertex));
      if (misfitOf(guess, facets.mesh.positions, added) > 4 * facets.tolerance) continue;
      seed.facets.push(facet);
      seed.vertices.push(...added);
    }
  }
  return seed;
}

interface Pass {
  attempt: 'trySphere' | 'tryRuling' | 'tryStrip' | 'tryKnownAxes' | 'tryWide';
  /** It skips an edge with one of these flags, and one between facets of which either has one of those. */
  edgeFlags: number;
  facetFlags: number;
}

const EVIDENT = IN_EVIDENT_RULED | IN_EVIDENT_ROUND;
const KNOWN_AXES: Pass = { attempt: 'tryKnownAxes', edgeFlags: IN_EVIDENT_ROUND, facetFlags: IN_EVIDENT_ROUND };
const PASSES: Pass[] = [
  { attempt: 'tryRuling', edgeFlags: IN_RULED, facetFlags: 0 },
  { attempt: 'trySphere', edgeFlags: IN_ROUND | IN_EVIDENT_RULED, facetFlags: IN_EVIDENT_ROUND },
  KNOWN_AXES,
  { attempt: 'tryStrip', edgeFlags: 0, facetFlags: EVIDENT },
  { attempt: 'tryWide', edgeFlags: 0, facetFlags: EVIDENT },
  KNOWN_AXES,
];

export function* findCandidates(facets: Facets): Steps<Judged[]> {
  const search = new Search(facets);
  const { edgeFlags, facetFlags } = search;
  for (const [i, pass] of PASSES.entries()) {
    let tries = 0;
    for (let facet = 0; facet < facets.count && tries < FIRST_TRIES + TRIES_PER_FACET * search.explained; facet++) {
      for (const h of listOf(facets.rims, facet)) {
        const other = facetAcross(facets, h);
        if (other < facet || !isPassable(facets, h) || edgeFlags[facets.mesh.edgeOf[h]] & pass.edgeFlags) continue;
        if ((facetFlags[facet] | facetFlags[other]) & pass.facetFlags) continue;
        if (pass.attempt === 'tryRuling' && Math.min(sizeOf(facets.faces, facet), sizeOf(facets.faces, other)) < 2)
          continue;
        search[pass.attempt](h);
        if (++tries % SEEDS_PER_STEP === 0) yield (i + facet / facets.count) / PASSES.length;
      }
    }
  }
  return search.candidates;
}
