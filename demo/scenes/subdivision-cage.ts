// A mesh as subdivision sees it, with its seams closed and its quads recovered, and the sharpness that edits give it.
import type { Corners, Creases } from 'apatch';
import type { Model } from 'apatch/io';
import { vec3 } from 'gl-matrix';
import type { Point } from '../../bench/models/shapes.js';
import { range } from '../../src/math/lists.js';
import { intakeCage } from '../../src/mesh/cage-intake.js';
import { INFINITELY_SHARP } from '../../src/mesh/marks.js';
import type { PolygonMesh } from '../../src/mesh/polygon-mesh.js';
import { checkMesh, type CheckedMesh } from '../../src/mesh/validate.js';
import { pace } from '../../src/pace.js';
import type { Job } from '../page/job.js';
import type { Edit } from '../parts/edit-log.js';
import type { Picked } from '../parts/model-picker.js';

export const SHARPEST = INFINITELY_SHARP;
/** A corner with a smaller sine is straight but for rounding. */
const SLIVER = 1e-12;

/** For each edge and each vertex of a cage, from 0 to `SHARPEST`. */
export interface Sharpness {
  edges: Float64Array;
  vertices: Float64Array;
  /** How many edits name something that this cage has not. */
  strays: number;
}

/** The library takes a collapsed cage, which a later pose may open. */
function hasArea({ positions, indices }: CheckedMesh): boolean {
  const pointAt = (corner: number): Float64Array => positions.subarray(3 * indices[corner], 3 * indices[corner] + 3);
  for (let first = 0; first < indices.length; first += 3) {
    const [u, v] = [1, 2].map((k) => vec3.subtract([], pointAt(first + k), pointAt(first)));
    if (vec3.length(vec3.cross([], u, v)) > SLIVER * vec3.length(u) * vec3.length(v)) return true;
  }
  return false;
}

export class Cage {
  /** The two vertices of each edge. */
  readonly ends: [number, number][] = [];
  /** The polygons at each edge. */
  readonly sides: number[][] = [];
  /** The edges at each vertex. */
  readonly spokes: number[][] = [];
  /** An input vertex for each vertex. */
  readonly sources: number[] = [];
  readonly polygons: PolygonMesh;
  readonly #model: Model;
  /** The model's group for each of its triangles, or −1. */
  readonly #groupOf: Int32Array;

  static async of(job: Job, { mesh, options }: Picked, scheme: 'catmull-clark' | 'loop'): Promise<Cage> {
    const input = checkMesh(options.ignoreNormals ? { ...mesh, normals: undefined } : mesh);
    if (!hasArea(input)) throw new Error('The mesh has no faces with area, so there is nothing to subdivide.');
    // Loop's rules cut polygons into triangles, but a diagonal cannot be marked.
    const faces = scheme === 'loop' && !input.polygonStarts ? 'triangles' : 'polygons';
    const creaseAngle = typeof options.creaseAngle === 'number' ? options.creaseAngle : undefined;
    const groupOf = new Int32Array(input.indices.length / 3).fill(-1);
    input.groups.forEach(({ start, count }, group) => groupOf.fill(group, start / 3, (start + count) / 3));
    return new Cage(mesh, await pace(intakeCage(input, { faces, creaseAngle }), job.pace), groupOf);
  }

  private constructor(model: Model, polygons: PolygonMesh, groupOf: Int32Array) {
    [this.#model, this.polygons, this.#groupOf] = [model, polygons, groupOf];
    const { polygonStarts, corners, cornerSources, edgeOf } = polygons;
    for (let polygon = 0; polygon + 1 < polygonStarts.length; polygon++) {
      const [start, end] = [polygonStarts[polygon], polygonStarts[polygon + 1]];
      for (let h = start; h < end; h++) {
        this.sources[corners[h]] ??= cornerSources[h];
        this.ends[edgeOf[h]] ??= [corners[h], corners[h + 1 < end ? h + 1 : start]];
        (this.sides[edgeOf[h]] ??= []).push(polygon);
      }
    }
    this.ends.forEach((ends, edge) => ends.forEach((vertex) => (this.spokes[vertex] ??= []).push(edge)));
  }

  pointOf(vertex: number): Point {
    return [0, 1, 2].map((k) => this.#model.positions[3 * this.sources[vertex] + k]) as Point;
  }

  /** An edge's input vertices. */
  pairOf(edge: number): number[] {
    return this.ends[edge].map((vertex) => this.sources[vertex]);
  }

  /** The edge between two input vertices. */
  edgeBetween(a: number, b: number): number | undefined {
    const [from, to] = [a, b].map((source) => this.polygons.vertexOfSource[source]);
    return from === to ? undefined : this.spokes[from]?.find((edge) => this.ends[edge].includes(to));
  }

  /** A border, or an edge where more than two faces meet, is a crease whatever its sharpness. */
  isAlwaysSharp(edge: number): boolean {
    return this.sides[edge].length !== 2;
  }

  /** The edges that run on from one, straight across each vertex that has as many faces on the left as on the right. */
  loopThrough(first: number): number[] {
    const loop = new Set([first]);
    for (let vertex of this.ends[first]) {
      for (let edge = this.#across(first, vertex); edge !== undefined && !loop.has(edge);) {
        loop.add(edge);
        vertex = this.ends[edge][0] + this.ends[edge][1] - vertex;
        edge = this.#across(edge, vertex);
      }
    }
    return [...loop];
  }

  #across(edge: number, vertex: number): number | undefined {
    const spokes = this.spokes[vertex];
    if (spokes.length % 2 === 1 || spokes.length < 4 || spokes.some((spoke) => this.isAlwaysSharp(spoke))) return;
    let [polygon] = this.sides[edge];
    for (let turned = 0; turned < spokes.length / 2; turned++) {
      edge = spokes.find((spoke) => spoke !== edge && this.sides[spoke].includes(polygon))!;
      polygon = this.sides[edge][0] + this.sides[edge][1] - polygon;
    }
    return edge;
  }

  /** An edit is `edges` or `vertex`, a sharpness, and then input vertices: two for each edge, or the one. */
  sharpnessAfter(edits: readonly Edit[]): Sharpness {
    const { edgeSharpness, vertexSharpness, vertexOfSource } = this.polygons;
    const [edges, vertices] = [edgeSharpness, vertexSharpness].map((own) => own.map((s) => Math.min(s, SHARPEST)));
    let strays = 0;
    for (const [name, sharpness, ...sources] of edits) {
      const places =
        name === 'edges'
          ? sources.flatMap((source, i) => (i % 2 === 0 ? (this.edgeBetween(source, sources[i + 1]) ?? -1) : []))
          : [name === 'vertex' ? (vertexOfSource[sources[0]] ?? -1) : -1];
      const found = sharpness >= 0 ? places.filter((place) => place >= 0) : [];
      for (const place of found) (name === 'edges' ? edges : vertices)[place] = Math.min(sharpness, SHARPEST);
      strays += +(found.length < Math.max(1, places.length));
    }
    return { edges, vertices, strays };
  }

  /** As a mesh takes them. They include those that its normals or an angle gave. */
  marksOf({ edges, vertices }: Sharpness): {
    creases: Creases<number[], number[]>;
    corners?: Corners<number[], number[]>;
  } {
    const [creased, pointed] = [edges, vertices].map((values) => [...values.keys()].filter((i) => values[i] > 0));
    const creases = { edges: creased.flatMap((edge) => this.pairOf(edge)), sharpness: creased.map((i) => edges[i]) };
    const corners = { vertices: pointed.map((i) => this.sources[i]), sharpness: pointed.map((i) => vertices[i]) };
    return pointed.length > 0 ? { creases, corners } : { creases };
  }

  /**
   * Its polygons and marks, for a file. Normals are left out, since the marks say all that they did. Loop's surface
   * depends on how polygons are cut, so for that the file needs the triangles.
   */
  toModel(sharpness: Sharpness, asTriangles: boolean): Model {
    const { faceSources, faceCorners } = this.polygons;
    const { polygonStarts, cornerSources, facePolygons } = asTriangles
      ? {
          polygonStarts: range(faceSources.length + 1).map((face) => 3 * face),
          cornerSources: faceCorners.map((corner) => this.polygons.cornerSources[corner]),
          facePolygons: range(faceSources.length),
        }
      : this.polygons;
    const { positions, attributes, materials, groups: given } = this.#model;
    const faceSizes = polygonStarts.subarray(1).map((end, polygon) => end - polygonStarts[polygon]);
    const groupOf = new Int32Array(faceSizes.length);
    faceSources.forEach((source, face) => (groupOf[facePolygons[face]] = this.#groupOf[source]));
    const runs: { group: number; start: number; count: number }[] = [];
    groupOf.forEach((group, polygon) => {
      if (runs.at(-1)?.group !== group) runs.push({ group, start: polygonStarts[polygon], count: 0 });
      runs.at(-1)!.count += faceSizes[polygon];
    });
    const groups = given && runs.flatMap(({ group, ...run }) => (group < 0 ? [] : { ...given[group], ...run }));
    return { positions, indices: cornerSources, faceSizes, attributes, groups, materials, ...this.marksOf(sharpness) };
  }
}
