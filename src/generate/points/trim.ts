// A field has a surface where there are no points too. Over a small hole that is welcome; elsewhere it is cut away.
import { range } from '../../math/lists.js';
import { addScaled, cross, distance, length, load, mix, vec3, type Vec3 } from '../../math/vec3.js';
import { GRAIN, HalfEdgeMesh, LOOSE, next, OPEN, ROW, WALLS } from '../contour/mesh.js';
import { rootOf, unite } from '../contour/output.js';
import type { Probe } from '../contour/probe.js';
import type { Fit } from './reconstruct.js';
import { NEIGHBOURS } from './samples.js';

/** The centre of a place's nearest points is 1.3 spacings from it at a scan's edge, and much less within. */
const EDGE_OFFSET = 1.45;
/** A place is covered anyway within this many spacings of a point, as at a tip. */
const NEAR = 0.4;
/** Along the edge of the points, triangles are no longer than this many spacings. */
const LONGEST_EDGE = 3;
/** A hole is filled if its area is at most this share of what the points cover on its part. */
const LARGEST_HOLE = 0.25;
/** A part is a stray sheet or bubble unless it is nearest to this many points. */
const LEAST_POINTS = 6;

const [place, centre, other] = [vec3(), vec3(), vec3()];

const isHalfEdge = ({ corners }: HalfEdgeMesh, h: number): boolean => (h & 3) !== 3 && corners[h | 3] !== 0;

export class Trimmer {
  private readonly fit: Fit;
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;
  /** For each vertex: about how far it is beyond the points, the spacing of those, and the nearest. */
  private readonly gaps: number[] = [];
  private readonly spacings: number[] = [];
  private readonly nearest: number[] = [];

  constructor(fit: Fit, mesh: HalfEdgeMesh, probe: Probe) {
    this.fit = fit;
    this.mesh = mesh;
    this.probe = probe;
    for (let v = 0; v < mesh.vertexEnd; v++) this.measure(v);
  }

  /** With `keepsClosed`, only stray parts go. */
  run(keepsClosed: boolean): HalfEdgeMesh {
    const { mesh, gaps, spacings } = this;
    if (!keepsClosed) {
      for (let before = -1; before < mesh.vertexEnd;) {
        before = mesh.vertexEnd;
        this.forEachEdge((h, a, b) => {
          if (gaps[a] <= 0 && gaps[b] <= 0) return;
          const span = Math.sqrt(mesh.lengthSquared(a, b));
          if (span > LONGEST_EDGE * Math.max(spacings[a], spacings[b]) && gaps[a] + gaps[b] < span) this.split(h, 0.5);
        });
      }
    }
    const count = mesh.vertexEnd;
    const isGone = keepsClosed ? new Uint8Array(count) : this.findBare();
    this.markStrays(isGone);
    this.forEachEdge((h, a, b) => {
      if (a >= count || b >= count || isGone[a] === isGone[b]) return;
      this.split(h, Math.max(0.2, Math.min(0.8, gaps[a] / (gaps[a] - gaps[b]))));
    });
    return isGone.includes(1) ? this.without(isGone) : mesh;
  }

  private forEachEdge(visit: (h: number, a: number, b: number) => void): void {
    const { mesh } = this;
    for (let h = 0; h < mesh.faceEnd; h++) {
      if (isHalfEdge(mesh, h) && mesh.twins[h] < h) visit(h, mesh.corners[h], mesh.corners[next(h)]);
    }
  }

  private measure(v: number): void {
    const { field, samples } = this.fit;
    const { tree, points, areas } = samples;
    tree.search(field.toCube(place, this.mesh.rows, ROW * v), 0, NEIGHBOURS);
    let area = 0;
    centre.fill(0);
    for (const i of tree.found) {
      addScaled(centre, centre, load(other, points, 3 * i), 1 / NEIGHBOURS);
      area += areas[i] / NEIGHBOURS;
    }
    const spacing = Math.sqrt(area);
    const gap = Math.min(distance(centre, place) - EDGE_OFFSET * spacing, Math.sqrt(tree.squares[0]) - NEAR * spacing);
    this.gaps[v] = field.frame.scale * gap;
    this.spacings[v] = field.frame.scale * spacing;
    this.nearest[v] = tree.found[0];
  }

  private split(h: number, share: number): void {
    const { mesh, probe } = this;
    const [a, b] = [mesh.corners[h], mesh.corners[next(h)]];
    const target: Vec3 = mix(place, load(place, mesh.rows, ROW * a), load(other, mesh.rows, ROW * b), share);
    const where = mesh.placeOf(h);
    if (!probe.project(target, where & WALLS, Math.sqrt(mesh.lengthSquared(a, b)) / 4)) return;
    const v = mesh.addVertex(where);
    mesh.copyRow(a, v);
    mesh.put(v, probe.point, probe.normal);
    mesh.split(h, v);
    this.measure(v);
  }

  /** Marks the vertices of the regions beyond the points that are no small holes. */
  private findBare(): Uint8Array {
    const { mesh, gaps } = this;
    const count = mesh.vertexEnd;
    const [parts, regions] = [range(count), range(count)];
    const [areas, covered, bare] = [0, 1, 2].map(() => new Float64Array(count));
    this.forEachEdge((_, a, b) => {
      unite(parts, a, b);
      if (gaps[a] > 0 && gaps[b] > 0) unite(regions, a, b);
    });
    const { corners } = mesh;
    for (let f = 0; f < mesh.faceEnd; f += 4) {
      const area =
        length(
          cross(centre, mesh.chord(place, corners[f], corners[f + 1]), mesh.chord(other, corners[f], corners[f + 2])),
        ) / 2;
      for (let h = f; h < f + 3; h++) areas[corners[h]] += area / 3;
    }
    for (let v = 0; v < count; v++) {
      if (gaps[v] <= 0) covered[rootOf(parts, v)] += areas[v];
      else bare[rootOf(regions, v)] += mesh.places[v] & OPEN ? Infinity : areas[v];
    }
    return new Uint8Array(count).map(
      (_, v) => +(gaps[v] > 0 && bare[rootOf(regions, v)] > LARGEST_HOLE * covered[rootOf(parts, v)]),
    );
  }

  /** Also marks the parts of what is left that stand for too few points. */
  private markStrays(isGone: Uint8Array): void {
    const { gaps, nearest } = this;
    const parts = range(isGone.length);
    this.forEachEdge((_, a, b) => {
      if (!isGone[a] && !isGone[b]) unite(parts, a, b);
    });
    // Each point counts for the part that has the most vertices near it, by a majority vote.
    const [owners, leads] = [0, 1].map(() => new Int32Array(this.fit.samples.areas.length));
    for (let v = 0; v < parts.length; v++) {
      if (gaps[v] > 0) continue;
      if (leads[nearest[v]] === 0) owners[nearest[v]] = rootOf(parts, v);
      leads[nearest[v]] += owners[nearest[v]] === rootOf(parts, v) ? 1 : -1;
    }
    const owned = new Int32Array(parts.length);
    owners.forEach((part, i) => (owned[part] += +(leads[i] > 0)));
    for (let v = 0; v < parts.length; v++) if (owned[rootOf(parts, v)] < LEAST_POINTS) isGone[v] = 1;
  }

  /** A new mesh of the faces that have none of these vertices. */
  private without(isGone: Uint8Array): HalfEdgeMesh {
    const { mesh, spacings } = this;
    const { corners } = mesh;
    const kept = new HalfEdgeMesh();
    const numbers = new Int32Array(mesh.vertexEnd).fill(-1);
    const keep = (v: number): number => {
      if (numbers[v] >= 0) return numbers[v];
      const w = (numbers[v] = kept.addVertex(mesh.places[v] & ~(OPEN | LOOSE)));
      kept.rows.set(mesh.rows.subarray(ROW * v, ROW * (v + 1)), ROW * w);
      return w;
    };
    for (let f = 0; f < mesh.faceEnd; f += 4) {
      const [a, b, c] = [corners[f], corners[f + 1], corners[f + 2]];
      if (!(isGone[a] || isGone[b] || isGone[c])) kept.addFace(keep(a), keep(b), keep(c), corners[f + 3]);
    }
    kept.link();
    // The border is known no better than the spacing, and is straightened by about that.
    numbers.forEach((w, v) => {
      if (w >= 0 && kept.places[w] & LOOSE) kept.rows[ROW * w + GRAIN] = spacings[v];
    });
    return kept;
  }
}
