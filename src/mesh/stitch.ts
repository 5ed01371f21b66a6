// Closes the seams of an export. Open edges that lie on each other are joined two by two, so that parts which only
// touch stay apart.
import { range } from '../math/lists.js';
import { between, cross, dot, normalize, vec3 } from '../math/vec3.js';
import { stage, type Steps } from '../steps.js';
import { findEdges, sideCount } from './edges.js';
import { cornerAfter, polygonNormal, type Outlines } from './outlines.js';
import { BACK_TO_BACK } from './solids.js';
import { weld } from './weld.js';

/** More open edges than this in one place are all joined, since choosing pairs takes cubic time. */
const MAX_PAIRED = 16;
/** Each round carries what is known one edge or more along a contested seam. Angles decide the rest. */
const MAX_ROUNDS = 8;

const [axis, n, m] = [vec3(), vec3(), vec3()];

class Stitcher {
  readonly #mesh: Outlines;
  readonly #positions: Float64Array;
  readonly #places: Int32Array;
  readonly #parents: Int32Array;
  readonly #normals = new Map<number, Float64Array>();

  constructor(mesh: Outlines, positions: Float64Array, places: Int32Array, vertexOf: Int32Array) {
    this.#mesh = mesh;
    this.#positions = positions;
    this.#places = places;
    this.#parents = vertexOf.slice();
  }

  find(vertex: number): number {
    const parents = this.#parents;
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  }

  unite(a: number, b: number): void {
    const u = this.find(a);
    const v = this.find(b);
    this.#parents[Math.max(u, v)] = Math.min(u, v);
  }

  #areOpposed(h: number, g: number): boolean {
    return this.#places[this.#mesh.corners[h]] !== this.#places[this.#mesh.corners[g]];
  }

  join(h: number, g: number): void {
    const { corners, ends } = this.#mesh;
    const opposed = this.#areOpposed(h, g);
    this.unite(corners[h], opposed ? ends[g] : corners[g]);
    this.unite(ends[h], opposed ? corners[g] : ends[g]);
  }

  #sharedEnds(h: number, g: number): number {
    const { corners, ends } = this.#mesh;
    return +(this.find(corners[h]) === this.find(ends[g])) + +(this.find(ends[h]) === this.find(corners[g]));
  }

  #normalAt(h: number): Float64Array {
    const polygon = this.#mesh.polygonOf[h];
    if (!this.#normals.has(polygon)) {
      polygonNormal(n, this.#mesh, this.#positions, polygon);
      this.#normals.set(polygon, n.slice());
    }
    return this.#normals.get(polygon)!;
  }

  /** The angle from one face to the other through the solid behind them. */
  #wedge(h: number, g: number): number {
    const [from, to] = [this.#normalAt(h), this.#normalAt(g)];
    normalize(between(axis, this.#positions, this.#mesh.corners[h], this.#mesh.ends[h]));
    const angle = Math.PI - Math.atan2(dot(cross(m, from, to), axis), dot(from, to));
    return angle < BACK_TO_BACK ? 2 * Math.PI : angle;
  }

  /** Two triangles on the same three vertices: halves of the two quads round a vertex of valence 2. */
  #isDoublet(h: number, g: number): boolean {
    const mesh = this.#mesh;
    const [a, b] = [mesh.ends[cornerAfter(mesh, h)], mesh.ends[cornerAfter(mesh, g)]];
    return h !== g && this.find(a) === this.find(b) && this.#areOpposed(h, g) && this.#sharedEnds(h, g) === 2;
  }

  /** Whether the sides in one place can be the edges of separate surfaces. If not, the edge was non-manifold. */
  canPair(sides: number[]): boolean {
    if (sides.length > MAX_PAIRED) return false;
    if (2 * sides.filter((g) => this.#areOpposed(sides[0], g)).length !== sides.length) return false;
    return !sides.some((h) => sides.some((g) => this.#isDoublet(h, g)));
  }

  /** Joins and removes the pairs with at least `least` ends in common: those with most, then the narrowest wedges. */
  pairOff(sides: number[], least: number): void {
    while (sides.length > 2) {
      let [best, left, right] = [-Infinity, -1, -1];
      for (const h of sides) {
        for (const g of sides) {
          if (g <= h || !this.#areOpposed(h, g) || this.#sharedEnds(h, g) < least) continue;
          const score = this.#sharedEnds(h, g) - this.#wedge(h, g) / (4 * Math.PI);
          if (score > best) [best, left, right] = [score, h, g];
        }
      }
      if (left < 0) return;
      this.join(left, right);
      for (const h of [left, right]) sides.splice(sides.indexOf(h), 1);
    }
    if (sides.length === 2) this.join(sides.pop()!, sides.pop()!);
  }
}

function findOpenSides(mesh: Outlines): Int32Array {
  const { twins, edgeOf } = mesh;
  const open = new Int32Array(twins.length);
  let count = 0;
  for (let h = 0; h < twins.length; h++) if (twins[h] < 0 && sideCount(mesh, edgeOf[h]) === 1) open[count++] = h;
  return open.subarray(0, count);
}

/** The triangles that have an end of an open side, which are all that welding has to measure. */
function trianglesAt({ corners, ends, faceCorners }: Outlines, open: Int32Array, vertexCount: number): Int32Array {
  const isEnd = new Uint8Array(vertexCount);
  for (let i = 0; i < open.length; i++) isEnd[corners[open[i]]] = isEnd[ends[open[i]]] = 1;
  const indices = new Int32Array(faceCorners.length);
  let count = 0;
  for (let at = 0; at < faceCorners.length; at += 3) {
    for (let k = 0; k < 3; k++) indices[count + k] = corners[faceCorners[at + k]];
    if (isEnd[indices[count]] || isEnd[indices[count + 1]] || isEnd[indices[count + 2]]) count += 3;
  }
  return indices.subarray(0, count);
}

/** Whether two half-edges start rings that pass the same places. */
function areCopies(mesh: Outlines, places: Int32Array, h: number, g: number): boolean {
  let [a, b] = [h, g];
  do {
    if (places[mesh.corners[a]] !== places[mesh.corners[b]]) return false;
    [a, b] = [cornerAfter(mesh, a), cornerAfter(mesh, b)];
  } while (a !== h && b !== g);
  return a === h && b === g;
}

/** For each input vertex, the first that it is one with once seams are closed. Undefined if there are no seams. */
export function* stitch(mesh: Outlines, positions: Float64Array, vertexOf: Int32Array): Steps<Int32Array | undefined> {
  const { corners, ends, polygonOf, polygonStarts } = mesh;
  let open = findOpenSides(mesh);
  if (open.length === 0) return undefined;
  const places = yield* stage(0, 0.7, weld(positions, trianglesAt(mesh, open, vertexOf.length)));
  if (places.every((place, vertex) => place < 0 || place === vertex)) return undefined;
  const stitcher = new Stitcher(mesh, positions, places, vertexOf);

  // A loose face has no neighbour by its vertex numbers, so these tell nothing of what its author meant.
  const openCounts = new Int32Array(polygonStarts.length - 1);
  for (let i = 0; i < open.length; i++) openCounts[polygonOf[open[i]]]++;
  const isLoose = (h: number, size = polygonStarts[polygonOf[h] + 1] - polygonStarts[polygonOf[h]]): boolean =>
    openCounts[polygonOf[h]] === size;
  const isPoint = (h: number): boolean => places[corners[h]] === places[ends[h]];
  const collapsed = new Uint8Array(openCounts.length);
  for (let i = 0; i < open.length; i++) {
    const h = open[i];
    if (!isPoint(h) || !isLoose(h, 3) || !isLoose(h)) continue;
    collapsed[polygonOf[h]] = 1;
    stitcher.unite(corners[h], ends[h]);
  }
  open = open.filter((h) => !isPoint(h) && !collapsed[polygonOf[h]]);

  const placesOf = (vertices: Int32Array): Int32Array => open.map((h) => places[vertices[h]]);
  const { edgeCount, edgeSides } = findEdges(placesOf(corners), places.length, placesOf(ends));
  const { starts, items } = edgeSides;
  yield 0.85;
  let contested: number[][] = [];
  for (let edge = 0; edge < edgeCount; edge++) {
    const at = starts[edge];
    const count = starts[edge + 1] - at;
    if (count > 2) contested.push(Array.from(items.subarray(at, at + count), (i) => open[i]));
    if (count !== 2) continue;
    const h = open[items[at]];
    const g = open[items[at + 1]];
    if (polygonOf[h] !== polygonOf[g]) stitcher.join(h, g);
  }

  const followsOriginal = (g: number, i: number, sides: number[]): boolean => {
    const h = sides.slice(0, Math.min(i, MAX_PAIRED)).find((h) => isLoose(g) && areCopies(mesh, places, h, g));
    if (h !== undefined) stitcher.join(h, g);
    return h !== undefined;
  };
  contested = contested.map((sides) => sides.filter((g, i) => !followsOriginal(g, i, sides)));
  for (const sides of contested) if (sides.length === 2) stitcher.pairOff(sides, 0);
  contested = contested.filter((sides) => {
    if (sides.length > 0 && stitcher.canPair(sides)) return true;
    for (const h of sides) stitcher.join(sides[0], h);
    return false;
  });
  for (let round = MAX_ROUNDS; round >= 0; round--) {
    for (const sides of contested) stitcher.pairOff(sides, Math.min(round, 1));
    contested = contested.filter((sides) => sides.length > 0);
  }
  const stitched = range(vertexOf.length).map((vertex) => stitcher.find(vertex));
  return stitched.some((vertex, source) => vertex !== vertexOf[source]) ? stitched : undefined;
}
