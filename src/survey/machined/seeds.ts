// The first few facets from which a surface is guessed, and the axes that round rims give.
import { between, dot, length, load, unit, vec3 } from '../../math/vec3.js';
import { faceOf, next } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import { facetAcross, listOf, sizeOf, turnCosine, type Facets } from './facets.js';
import type { Seed } from './grow.js';
import { guessCylinder } from './guess.js';
import type { Primitive } from './primitive.js';

/** Facets of one surface turn by a seventh of a turn at most. */
const LEAST_TURN_COSINE = Math.cos((53 * Math.PI) / 180);
/** A facet with more sides is too costly to walk through, and mostly a flat face. */
const MOST_SIDES = 48;
/** So many vertices in a row on one circle are no accident. */
const ARC_VERTICES = 5;

const [d, e, f] = [vec3(), vec3(), vec3()];

/** Whether a seed may cross a half-edge. */
export const isPassable = (facets: Facets, h: number): boolean =>
  turnCosine(facets, h) > LEAST_TURN_COSINE &&
  sizeOf(facets.rims, facetAcross(facets, h)) <= MOST_SIDES &&
  sizeOf(facets.rims, facets.facetOf[faceOf(h)]) <= MOST_SIDES;

function include(list: number[], item: number): void {
  if (!has(list, list.length, item)) list.push(item);
}

/** The passable side of a half-edge's facet that is most nearly parallel to it and leads to a new facet, or −1. */
function exitFrom(facets: Facets, entry: number, taken: number[]): number {
  const { positions, corners } = facets.mesh;
  unit(between(d, positions, corners[entry], corners[next(entry)]));
  let [exit, best] = [-1, -Infinity];
  const facet = facets.facetOf[faceOf(entry)];
  for (let i = facets.rims.starts[facet]; i < facets.rims.starts[facet + 1]; i++) {
    const h = facets.rims.items[i];
    if (has(taken, taken.length, facetAcross(facets, h)) || !isPassable(facets, h)) continue;
    // The far side of a facet runs the other way.
    const opposition = -dot(d, unit(between(e, positions, corners[h], corners[next(h)])));
    if (opposition > best) [exit, best] = [h, opposition];
  }
  return exit;
}

/**
 * A row of facets through a half-edge, which on a cylinder or cone goes from ruling to ruling. Only the ends of those count
 * as its vertices, since a cut may have put others inside the surface.
 */
export function stripSeed(facets: Facets, h: number, vertexCount: number): Seed | undefined {
  const { corners } = facets.mesh;
  const seed: Seed = { facets: [], vertices: [corners[h], corners[next(h)]] };
  const entries = [h, facets.across[h]];
  const ahead = entries.map((entry) => facets.facetOf[faceOf(entry)]);
  for (let i = 0; i < entries.length && seed.vertices.length < vertexCount; i++) {
    const exit = exitFrom(facets, entries[i], ahead);
    if (exit < 0) continue;
    seed.facets.push(facets.facetOf[faceOf(exit)]);
    include(seed.vertices, corners[exit]);
    include(seed.vertices, corners[next(exit)]);
    entries.push(facets.across[exit]);
    ahead.push(facetAcross(facets, exit));
  }
  return seed.vertices.length >= vertexCount ? seed : undefined;
}

/** The greatest sum of the distances from a vertex of a facet to the ends of a half-edge. */
function remotenessOf({ mesh: { positions, corners }, vertices }: Facets, facet: number, h: number): number {
  let farthest = 0;
  for (let i = vertices.starts[facet]; i < vertices.starts[facet + 1]; i++) {
    const vertex = vertices.items[i];
    const sum =
      length(between(d, positions, vertex, corners[h])) + length(between(d, positions, vertex, corners[next(h)]));
    if (sum > farthest) farthest = sum;
  }
  return farthest;
}

/** Whether the first so many of a list have an item. The lists are too short for the engine's own search to pay. */
function has(list: number[], count: number, item: number): boolean {
  for (let i = 0; i < count; i++) if (list[i] === item) return true;
  return false;
}

/** The facets that a seed has met, and how remote each is, or infinity once it is taken. */
const near = [0, 0];
const remoteness = [Infinity, Infinity];

/** The two facets on a half-edge, and then those with the nearest middles, until there are enough vertices. */
export function patchSeed(facets: Facets, h: number, vertexCount: number): Seed | undefined {
  const { vertices, rims } = facets;
  const seed: Seed = { facets: [], vertices: [] };
  near[0] = facets.facetOf[faceOf(h)];
  near[1] = facetAcross(facets, h);
  remoteness[0] = -2;
  remoteness[1] = -1;
  for (let count = 2; ;) {
    let nearest = 0;
    for (let i = 1; i < count; i++) if (remoteness[i] < remoteness[nearest]) nearest = i;
    if (remoteness[nearest] === Infinity) return;
    remoteness[nearest] = Infinity;
    const facet = near[nearest];
    seed.facets.push(facet);
    for (let i = vertices.starts[facet]; i < vertices.starts[facet + 1]; i++) include(seed.vertices, vertices.items[i]);
    if (seed.facets.length >= 2 && seed.vertices.length >= vertexCount) return seed;
    for (let i = rims.starts[facet]; vertexCount > 0 && i < rims.starts[facet + 1]; i++) {
      const other = facetAcross(facets, rims.items[i]);
      if (has(near, count, other) || !isPassable(facets, rims.items[i])) continue;
      near[count] = other;
      remoteness[count++] = remotenessOf(facets, other, h);
    }
  }
}

/** The half-edge that follows one along its facet's rim. */
function nextOnRim({ across, facetOf }: Facets, h: number): number {
  let side = next(h);
  while (across[side] >= 0 && facetOf[faceOf(across[side])] === facetOf[faceOf(h)]) side = next(across[side]);
  return side;
}

/** The vertices along a rim from a half-edge on, while the steps are equal. A longer arc gives a truer axis. */
function evenRunFrom(facets: Facets, start: number): number[] {
  const { mesh, tolerance } = facets;
  const vertices = [mesh.corners[start]];
  const step = edgeLength(mesh, start);
  for (let h = start; vertices.length < MOST_SIDES && Math.abs(edgeLength(mesh, h) - step) < 4 * tolerance;) {
    vertices.push(mesh.corners[next(h)]);
    if ((h = nextOnRim(facets, h)) === start) break;
  }
  return vertices;
}

/** Vertices on a cylinder. */
export interface Arc {
  primitive: Primitive;
  vertices: number[];
  /** Higher for one that was found later. */
  serial: number;
}

/** Per vertex: a cylinder through it, if it lies on a circular arc of a flat face's rim. */
export function findRimAxes(facets: Facets): (Arc | undefined)[] {
  const { mesh, tolerance } = facets;
  const { positions, corners } = mesh;
  const axes = new Array<Arc | undefined>(mesh.vertexCount).fill(undefined);
  for (let facet = 0; facet < facets.count; facet++) {
    if (sizeOf(facets.rims, facet) <= ARC_VERTICES) continue;
    const normal = load(vec3(), facets.normals, 3 * facet);
    for (const start of listOf(facets.rims, facet)) {
      if (axes[corners[next(start)]]) continue;
      const vertices = evenRunFrom(facets, start);
      if (vertices.length < ARC_VERTICES) continue;
      const isStraight =
        length(between(f, positions, vertices[0], vertices[2])) > 2 * edgeLength(mesh, start) - 8 * tolerance;
      const primitive = isStraight ? undefined : guessCylinder(positions, vertices, normal, tolerance);
      const arc = primitive && { primitive, vertices, serial: 0 };
      if (arc) for (const vertex of vertices) axes[vertex] = arc;
    }
  }
  return axes;
}
