// What one piece needs of a subdivision surface, and where it goes in the heap: the faces' records, the trees
// of the surface and of each field, and then the patches. shaders/kernels/cover.wgsl reads it.
import { withRoom } from '../../../math/lists.js';
import { faceOf } from '../../../mesh/edges.js';
import type { Net } from '../../../mesh/net.js';
import { FAN, Places, TRIGON } from '../../../patch/cover.js';
import { faceSchema } from '../../../patch/spline/schema.js';
import type { SplineSampler } from '../../../patch/spline/sampler.js';
import type { Piece } from '../../../sample/piece.js';
import type { Surface } from '../../../surface/surface.js';
import type { Layout } from '../layout.js';

/** A node's address is held in a float32. */
export const MAX_ADDRESS = 2 ** 24;

/** A single patch, or a tree that goes deeper at some of a face's three corners. */
export const TREE_SHAPES = 1 + 2 ** 3;

/** The patches of one spline that a piece uses, in the order of their records. */
export class PatchList {
  readonly sampler: SplineSampler;
  patches = new Int32Array(0);
  count = 0;
  /** The record of the first, in multiples of a record's size. */
  firstSlot = 0;
  /** One more than each patch's place in the list, or 0. */
  private readonly places: Int32Array;

  constructor(sampler: SplineSampler) {
    this.sampler = sampler;
    this.places = new Int32Array(sampler.spline.cosines.length / 2);
  }

  /** Lists a patch, unless it is listed, and returns its place. */
  add(patch: number): number {
    if (this.places[patch] === 0) {
      this.patches = withRoom(this.patches, this.count + 1);
      this.patches[this.count] = patch;
      this.places[patch] = ++this.count;
    }
    return this.places[patch] - 1;
  }
}

const CORNER_WEIGHTS = /* @__PURE__ */ Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

export class SplineLayout {
  /** The surface's, and then each field's. */
  readonly lists: PatchList[];
  /** Six numbers for each corner point: a place in the surface's list and (s, t), for its position and for its normal. */
  readonly anchors: Float32Array;
  /** The words before the patches, and with them. */
  readonly treeEnd: number;
  readonly size: number;
  readonly faces: Int32Array;
  private readonly stride: number;
  /** The roots in use, and one more than the place of each among those. */
  private readonly roots: number[] = [];
  private readonly rootPlaces: Int32Array;

  /** `faces` are those that have a record. */
  constructor(surface: Surface, layout: Layout, piece: Piece, faces: Int32Array) {
    const sampler = surface.sampler!;
    const { faceMaps, faceRoots } = sampler.cover;
    this.faces = faces;
    this.stride = surface.stride;
    this.lists = [sampler, ...layout.carried.flatMap(({ name }) => surface.fields.get(name) ?? [])].map(
      (own) => new PatchList(own),
    );
    this.rootPlaces = new Int32Array(sampler.spline.nodes.length);
    for (const face of faces) {
      for (let k = 0; k < (faceMaps[face] === TRIGON ? 3 : 1); k++) this.addRoot(faceRoots[2 * face] + k);
      if (faceMaps[face] === FAN) this.addRoot(faceRoots[2 * face + 1]);
    }
    this.treeEnd = this.writeTrees();
    this.anchors = this.findAnchors(surface.table.net, piece);
    const { size } = sampler.shape.schema;
    let slot = Math.ceil(this.treeEnd / size);
    for (const list of this.lists) slot = (list.firstSlot = slot) + list.count;
    this.size = slot * size;
  }

  /** All that comes before the patches, but for the headers. */
  staticWords(): Float32Array {
    const { FACE_MAP, ROOT, NEXT_ROOT, FIELD_STRIDE } = faceSchema.offsets;
    const { faces, stride, rootPlaces } = this;
    const { faceMaps, faceRoots } = this.lists[0].sampler.cover;
    const words = new Float32Array(this.treeEnd);
    const beforeRoots = stride * faces.length - 1;
    for (let i = 0, at = 0; i < faces.length; i++, at += stride) {
      words[at + FACE_MAP] = faceMaps[faces[i]];
      words[at + ROOT] = beforeRoots + rootPlaces[faceRoots[2 * faces[i]]];
      words[at + NEXT_ROOT] = beforeRoots + rootPlaces[faceRoots[2 * faces[i] + 1]];
      words[at + FIELD_STRIDE] = this.roots.length;
    }
    this.writeTrees(words);
    return words;
  }

  treeShapeOf(record: number): number {
    const { cover, spline, shape } = this.lists[0].sampler;
    const face = this.faces[record];
    const [map, children] = [cover.faceMaps[face], spline.nodes[cover.faceRoots[2 * face]]];
    if (map >= TRIGON) return TREE_SHAPES - 1;
    if (children < 0) return 0;
    let bits = 0;
    for (let k = 0; k < 3; k++) {
      if (spline.nodes[children + (shape.sides === 4 ? (map >> (2 * k)) & 3 : k)] >= 0) bits |= 1 << k;
    }
    return 1 + bits;
  }

  private addRoot(root: number): void {
    this.rootPlaces[root] ||= this.roots.push(root);
  }

  /** Lists the trees' patches, and with `words` copies the trees there. Returns where they end. */
  private writeTrees(words?: Float32Array): number {
    const { roots, lists } = this;
    const first = this.stride * this.faces.length;
    let end = first + roots.length * lists.length;
    const copy = (list: PatchList, node: number, at: number): void => {
      const value = list.sampler.spline.nodes[node];
      const copied = value < 0 ? ~(list.firstSlot + list.add(~value)) : (end += 4) - 4;
      if (words) words[at] = copied;
      for (let child = 0; value >= 0 && child < 4; child++) copy(list, value + child, copied + child);
    };
    lists.forEach((list, tree) => {
      for (let i = 0; i < roots.length; i++) copy(list, roots[i], first + roots.length * tree + i);
    });
    return end;
  }

  /** A vertex and a sector each have one anchor in every piece, even if its face is outside. */
  private findAnchors(net: Net, { vertexCorners }: Piece): Float32Array {
    const [list] = this.lists;
    const { cover, shape, spline } = list.sampler;
    const { starts, items } = net.sectorCorners;
    const place = new Places(1);
    const anchors = new Float32Array(6 * vertexCorners.length);
    for (let i = 0; i < 2 * vertexCorners.length; i++) {
      const corner = vertexCorners[i >> 1];
      const h = items[starts[i % 2 === 0 ? net.vertexSectors[net.corners[corner]] : net.sectorOf[corner]]];
      const face = faceOf(h);
      place.enter(
        cover.faceMaps[face],
        cover.faceRoots[2 * face],
        cover.faceRoots[2 * face + 1],
        CORNER_WEIGHTS,
        h % 3,
        1,
      );
      place.descend(shape.sides, spline.nodes, 1);
      anchors[3 * i] = list.add(place.patches[0]);
      anchors[3 * i + 1] = place.coordinates[0];
      anchors[3 * i + 2] = place.coordinates[1];
    }
    return anchors;
  }
}
