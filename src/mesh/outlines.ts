// Polygons as rings of corners, made from the triangles that they were cut into.
import { addScaled, between, cross, normalize, set, vec3, type Vec3 } from '../math/vec3.js';
import { findEdges, next, previous, type Edges } from './edges.js';

/** The fields that `PolygonMesh` has too mean the same, but a vertex has the number of one of its input vertices. */
export interface Outlines extends Edges {
  polygonStarts: Int32Array;
  corners: Int32Array;
  cornerSources: Int32Array;
  /** The vertex that ends each half-edge. */
  ends: Int32Array;
  /** The polygon of each corner. */
  polygonOf: Int32Array;
  twins: Int32Array;
  faceSources: Int32Array;
  facePolygons: Int32Array;
  faceCorners: Int32Array;
}

/** Triangles to be gathered into polygons. */
export interface Cuts {
  /** Three input vertices for each of the input's triangles. */
  indices: Int32Array;
  /** The triangles to use, polygon after polygon. */
  faces: Int32Array;
  /** Where each polygon starts in `faces`, with the total last. */
  starts: Int32Array;
}

export function cornerAfter({ polygonStarts, polygonOf }: Outlines, h: number): number {
  return h + 1 < polygonStarts[polygonOf[h] + 1] ? h + 1 : polygonStarts[polygonOf[h]];
}

const [d, e] = [vec3(), vec3()];

/** The direction of a polygon's area vector. Returns twice the area. */
export function polygonNormal(out: Vec3, mesh: Outlines, positions: Float64Array, polygon: number): number {
  const { corners, polygonStarts } = mesh;
  const first = polygonStarts[polygon];
  set(out, 0, 0, 0);
  for (let h = first + 2; h < polygonStarts[polygon + 1]; h++) {
    between(d, positions, corners[first], corners[h - 1]);
    addScaled(out, out, cross(d, d, between(e, positions, corners[first], corners[h])), 1);
  }
  return normalize(out);
}

function findTwins(corners: Int32Array, { edgeCount, edgeSides: { starts, items } }: Edges): Int32Array {
  const twins = new Int32Array(corners.length).fill(-1);
  for (let edge = 0; edge < edgeCount; edge++) {
    if (starts[edge + 1] - starts[edge] !== 2) continue;
    const h = items[starts[edge]];
    const g = items[starts[edge] + 1];
    if (corners[h] === corners[g]) continue;
    twins[h] = g;
    twins[g] = h;
  }
  return twins;
}

class Tracer {
  polygonCount = 0;
  cornerCount = 0;
  readonly polygonStarts: Int32Array;
  readonly corners: Int32Array;
  readonly cornerSources: Int32Array;
  readonly ends: Int32Array;
  readonly polygonOf: Int32Array;
  /** By input triangle. The polygon is −1 for one that is left out. */
  readonly facePolygons: Int32Array;
  readonly faceCorners: Int32Array;
  readonly #indices: Int32Array;
  readonly #vertexOf: Int32Array;
  // By vertex, for the polygon in hand: its triangles, the next vertex less the previous one, and an input vertex.
  readonly #uses: Int32Array;
  readonly #steps: Int32Array;
  readonly #sources: Int32Array;
  /** By vertex: its latest corner. */
  readonly #cornerOf: Int32Array;

  constructor({ indices, faces }: Cuts, vertexOf: Int32Array) {
    this.#indices = indices;
    this.#vertexOf = vertexOf;
    this.polygonStarts = new Int32Array(faces.length + 1);
    [this.corners, this.cornerSources, this.ends, this.polygonOf] = [0, 1, 2, 3].map(
      () => new Int32Array(3 * faces.length),
    );
    [this.#uses, this.#steps, this.#sources] = [0, 1, 2].map(() => new Int32Array(vertexOf.length));
    this.#cornerOf = new Int32Array(vertexOf.length).fill(-1);
    this.facePolygons = new Int32Array(indices.length / 3).fill(-1);
    this.faceCorners = new Int32Array(indices.length);
  }

  #vertexAt(h: number): number {
    return this.#vertexOf[this.#indices[h]];
  }

  #isProper(face: number): boolean {
    const a = this.#vertexAt(3 * face);
    const b = this.#vertexAt(3 * face + 1);
    const c = this.#vertexAt(3 * face + 2);
    return a !== b && b !== c && c !== a;
  }

  #put(at: number, source: number): number {
    this.cornerSources[at] = source;
    this.corners[at] = this.#vertexOf[source];
    return at;
  }

  #close(size: number): void {
    const { corners, ends, polygonOf, cornerCount: first } = this;
    for (let h = first; h < first + size; h++) {
      ends[h] = corners[h + 1 < first + size ? h + 1 : first];
      polygonOf[h] = this.polygonCount;
    }
    this.polygonStarts[++this.polygonCount] = this.cornerCount += size;
  }

  addTriangle(face: number): void {
    if (!this.#isProper(face)) return;
    for (let k = 0; k < 3; k++) {
      this.faceCorners[3 * face + k] = this.#put(this.cornerCount + k, this.#indices[3 * face + k]);
    }
    this.facePolygons[face] = this.polygonCount;
    this.#close(3);
  }

  /** The usual quad, a fan from its first corner, needs no search. */
  addFan(f: number, g: number): boolean {
    const indices = this.#indices;
    if (indices[3 * f] !== indices[3 * g] || indices[3 * f + 2] !== indices[3 * g + 1]) return false;
    if (!this.#isProper(f) || !this.#isProper(g) || this.#vertexAt(3 * f + 1) === this.#vertexAt(3 * g + 2)) {
      return false;
    }
    const { faceCorners, cornerCount: first } = this;
    for (let k = 0; k < 3; k++) faceCorners[3 * f + k] = this.#put(first + k, indices[3 * f + k]);
    faceCorners[3 * g] = first;
    faceCorners[3 * g + 1] = first + 2;
    faceCorners[3 * g + 2] = this.#put(first + 3, indices[3 * g + 2]);
    this.facePolygons[f] = this.facePolygons[g] = this.polygonCount;
    this.#close(4);
    return true;
  }

  /** Diagonals cancel in the sums at a vertex, so from an ear each vertex of the outline gives the next. */
  addPolygon(faces: Int32Array, from: number, to: number): boolean {
    const [uses, steps, cornerOf, first] = [this.#uses, this.#steps, this.#cornerOf, this.cornerCount];
    let size = 2;
    let distinct = 0;
    for (let i = from; i < to; i++) {
      if (!this.#isProper(faces[i])) continue;
      size++;
      for (let h = 3 * faces[i]; h < 3 * faces[i] + 3; h++) {
        const vertex = this.#vertexAt(h);
        if (uses[vertex]++ === 0) distinct++;
        steps[vertex] += this.#vertexAt(next(h)) - this.#vertexAt(previous(h));
        this.#sources[vertex] = this.#indices[h];
      }
    }
    let ear = -1;
    for (let i = from; i < to && ear < 0; i++) {
      if (!this.#isProper(faces[i])) continue;
      for (let h = 3 * faces[i]; h < 3 * faces[i] + 3 && ear < 0; h++) if (uses[this.#vertexAt(h)] === 1) ear = h;
    }
    let isRing = distinct === size && ear >= 0;
    if (isRing) {
      let before = this.#vertexAt(previous(ear));
      let vertex = this.#vertexAt(ear);
      let count = 0;
      for (; count < size && uses[vertex] > 0; count++) {
        uses[vertex] = 0;
        cornerOf[vertex] = this.#put(first + count, this.#sources[vertex]);
        const after = before + steps[vertex];
        before = vertex;
        vertex = after;
      }
      isRing = count === size && vertex === this.#vertexAt(ear);
    }
    for (let i = from; i < to; i++) {
      if (isRing && this.#isProper(faces[i])) this.facePolygons[faces[i]] = this.polygonCount;
      for (let h = 3 * faces[i]; h < 3 * faces[i] + 3; h++) {
        const vertex = this.#vertexAt(h);
        uses[vertex] = steps[vertex] = 0;
        this.faceCorners[h] = cornerOf[vertex];
      }
    }
    if (isRing) this.#close(size);
    return isRing;
  }
}

/**
 * `vertexOf` tells which input vertices are one. Triangles with a vertex twice are left out, and those of a polygon
 * that then has no simple outline become polygons themselves.
 */
export function traceOutlines(cuts: Cuts, vertexOf: Int32Array): Outlines {
  const { faces, starts } = cuts;
  const tracer = new Tracer(cuts, vertexOf);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const from = starts[polygon];
    const to = starts[polygon + 1];
    if (to - from === 2 && tracer.addFan(faces[from], faces[from + 1])) continue;
    if (to - from > 1 && tracer.addPolygon(faces, from, to)) continue;
    for (let i = from; i < to; i++) tracer.addTriangle(faces[i]);
  }

  const { facePolygons, faceCorners, cornerCount } = tracer;
  const faceSources = new Int32Array(faces.length);
  let count = 0;
  for (let face = 0; face < facePolygons.length; face++) {
    if (facePolygons[face] < 0) continue;
    facePolygons[count] = facePolygons[face];
    for (let k = 0; k < 3; k++) faceCorners[3 * count + k] = faceCorners[3 * face + k];
    faceSources[count++] = face;
  }
  const trim = (array: Int32Array, length: number): Int32Array =>
    length < array.length ? array.slice(0, length) : array;
  const corners = trim(tracer.corners, cornerCount);
  const ends = tracer.ends.subarray(0, cornerCount);
  const edges = findEdges(corners, vertexOf.length, ends);
  return {
    polygonStarts: trim(tracer.polygonStarts, tracer.polygonCount + 1),
    corners,
    cornerSources: trim(tracer.cornerSources, cornerCount),
    ends,
    polygonOf: tracer.polygonOf.subarray(0, cornerCount),
    twins: findTwins(corners, edges),
    faceSources: trim(faceSources, count),
    facePolygons: trim(facePolygons, count),
    faceCorners: trim(faceCorners, 3 * count),
    ...edges,
  };
}
