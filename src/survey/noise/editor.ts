// Collapses and flips the edges of a mended mesh. Faces keep their places, so each still stands for its input face.
import { range } from '../../math/lists.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import { connect } from '../../mesh/faces.js';
import type { SourceTest } from '../../mesh/features.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { twinsOf } from './fans.js';
import type { MergedFaces } from './merged.js';

export class Editor {
  readonly corners: Int32Array;
  readonly sources: Int32Array;
  readonly twins: Int32Array;
  readonly isDropped: Uint8Array;
  private readonly mesh: CleanMesh;
  private readonly areAlike: SourceTest;
  /** Per vertex: itself, or the one into which it was merged. */
  private readonly heirs: Int32Array;

  constructor(mesh: CleanMesh, areAlike: SourceTest) {
    this.mesh = mesh;
    this.areAlike = areAlike;
    this.corners = mesh.corners.slice();
    this.sources = mesh.cornerSources.slice();
    this.twins = twinsOf(mesh);
    this.isDropped = new Uint8Array(mesh.faceCount);
    this.heirs = range(mesh.vertexCount);
  }

  /** The corners round a corner's vertex, in order. An open fan starts with the half-edge that leaves along the border. */
  fanAt(corner: number): number[] {
    const { twins } = this;
    let first = corner;
    while (twins[first] >= 0 && next(twins[first]) !== corner) first = next(twins[first]);
    const fan = [first];
    for (let h = twins[previous(first)]; h >= 0 && h !== first; h = twins[previous(h)]) fan.push(h);
    return fan;
  }

  isOpen(fan: number[]): boolean {
    return this.twins[fan[0]] < 0;
  }

  neighboursOf(fan: number[]): number[] {
    const ring = fan.map((h) => this.corners[previous(h)]);
    if (this.isOpen(fan)) ring.push(this.corners[next(fan[0])]);
    return ring;
  }

  /** Whether collapsing a half-edge, whose ends have these fans, keeps the topology. */
  mayCollapse(h: number, starts: number[], ends: number[]): boolean {
    const { twins } = this;
    const sides = twins[h] < 0 ? [h] : [h, twins[h]];
    if (twins[h] >= 0 && this.isOpen(starts) && this.isOpen(ends)) return false;
    if (sides.some((side) => twins[next(side)] < 0 && twins[previous(side)] < 0)) return false;
    const ring = this.neighboursOf(starts);
    const shared = this.neighboursOf(ends).filter((vertex) => ring.includes(vertex));
    // All edges of a tetrahedron pass the test of shared neighbours.
    return shared.length === sides.length && !(twins[h] >= 0 && starts.length + ends.length === 6 && ring.length === 3);
  }

  /** Merges one end of a half-edge, whose corners are `fan`, into the other. */
  collapse(h: number, fan: number[]): void {
    const { corners, sources, twins } = this;
    const gone = corners[fan[0]];
    const kept = corners[h] + corners[next(h)] - gone;
    const sides = twins[h] < 0 ? [h] : [h, twins[h]];
    // A corner takes the kept vertex's attributes on its own side of any seam. Beyond another seam it keeps its own.
    const handovers = sides.map((side) => (corners[side] === gone ? [side, next(side)] : [next(side), side]));
    const heirs = fan.map((corner) => handovers.find(([from]) => this.areAlike(sources[corner], sources[from]))?.[1]);
    fan.forEach((corner, i) => {
      corners[corner] = kept;
      sources[corner] = sources[heirs[i] ?? corner];
    });
    for (const side of sides) {
      this.join(twins[next(side)], twins[previous(side)]);
      this.isDropped[faceOf(side)] = 1;
    }
    this.heirs[gone] = kept;
  }

  /** Whether a half-edge lies on no border or seam, and its flip would double no edge. */
  mayFlip(h: number): boolean {
    const { corners, sources, areAlike } = this;
    const twin = this.twins[h];
    if (twin < 0 || !areAlike(sources[h], sources[next(twin)]) || !areAlike(sources[next(h)], sources[twin]))
      return false;
    return !this.neighboursOf(this.fanAt(previous(h))).includes(corners[previous(twin)]);
  }

  /** Each face keeps two of its corners, and takes the other's far one. */
  flip(h: number): void {
    const { twins } = this;
    const twin = twins[h];
    const [left, right] = [twins[next(h)], twins[next(twin)]];
    for (const array of [this.corners, this.sources]) {
      array[next(h)] = array[previous(twin)];
      array[next(twin)] = array[previous(h)];
    }
    this.join(h, right);
    this.join(twin, left);
    this.join(next(h), next(twin));
  }

  /** The edited mesh, and for each of its vertices the number that it had. */
  finish(): { mesh: CleanMesh & MergedFaces; origins: Int32Array } {
    const { mesh, heirs, isDropped } = this;
    const origins = heirs.filter((heir, vertex) => heir === vertex);
    const numbers = new Int32Array(mesh.vertexCount);
    const positions = new Float64Array(3 * origins.length);
    origins.forEach((origin, vertex) => {
      numbers[origin] = vertex;
      for (let k = 0; k < 3; k++) positions[3 * vertex + k] = mesh.positions[3 * origin + k];
    });
    const numberOf = (vertex: number): number => {
      while (heirs[vertex] !== vertex) vertex = heirs[vertex];
      return numbers[vertex];
    };
    const isKept = (_: number, h: number): boolean => !isDropped[faceOf(h)];
    const faces = connect(
      origins.length,
      this.corners.filter(isKept).map(numberOf),
      this.sources.filter(isKept),
      mesh.faceSources.filter((_, face) => !isDropped[face]),
    );
    const vertexOfSource = mesh.vertexOfSource.map((vertex) => (vertex < 0 ? vertex : numberOf(vertex)));
    const mergedCorners = new Int32Array(3 * (mesh.faceSources[mesh.faceCount - 1] + 1)).fill(-1);
    mesh.corners.forEach((vertex, h) => {
      if (isDropped[faceOf(h)]) mergedCorners[3 * mesh.faceSources[faceOf(h)] + (h % 3)] = numberOf(vertex);
    });
    const repairs = { ...mesh.repairs, mergedVertices: mesh.vertexCount - origins.length };
    return {
      mesh: { ...mesh, ...faces, positions, vertexOfSource, repairs, mergedCorners, polygons: undefined },
      origins,
    };
  }

  private join(h: number, twin: number): void {
    if (h >= 0) this.twins[h] = twin;
    if (twin >= 0) this.twins[twin] = h;
  }
}
