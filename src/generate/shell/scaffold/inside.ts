// A closed part that is thickened inward must hold its inner wall.
import { BoxTree, distanceToBox } from '../../../math/box-tree.js';
import { range } from '../../../math/lists.js';
import { blend, triangleDistance } from '../../../math/triangle.js';
import { addScaled, cross, dot, load, scale, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { ApatchError } from '../../../errors.js';
import { faceOf } from '../../../mesh/edges.js';
import { findParts, writeFaceBox } from '../../../mesh/solids.js';
import { inSlices, stage, type Steps } from '../../../steps.js';
import type { Arms } from './arms.js';
import type { Judge, Scaffold } from './scaffold.js';

/** An arm stops at this share of its way to the far side of its part. */
const CLEARANCE = 0.9;
/** A point at this share of the thickness from every face is deep enough for a cavity. */
const DEEP = 0.99;
/** A ray this far outside a triangle, in its weights, still meets it, lest it slip between two. */
const SLACK = 1e-9;

const [a, b, c, from, way, end, p, q] = Array.from({ length: 8 }, vec3);

/** The flat faces of a mesh, as its arms meet them. */
class Skin {
  /** Per face, the number of its part if that is closed, or −1. */
  readonly parts: Int32Array;
  readonly #scaffold: Scaffold;
  readonly #tree: BoxTree;

  constructor(scaffold: Scaffold) {
    const { net, twins } = scaffold;
    this.#scaffold = scaffold;
    this.parts = new Int32Array(net.faceCount).fill(-1);
    findParts(net, twins).forEach(({ faces, volume }, part) => {
      if (volume > 0) for (const face of faces) this.parts[face] = part;
    });
    this.#tree = new BoxTree(net.faceCount);
    if (this.parts.every((part) => part < 0)) return;
    for (let face = 0; face < net.faceCount; face++) writeFaceBox(net, face, this.#tree.boxes, 6 * face);
    this.#tree.build();
  }

  loadFace(face: number): void {
    const { positions, corners } = this.#scaffold.net;
    load(a, positions, 3 * corners[3 * face]);
    load(b, positions, 3 * corners[3 * face + 1]);
    load(c, positions, 3 * corners[3 * face + 2]);
  }

  /** The multiple of `way` after which a ray leaves a part, or `most`. The faces at `vertex` do not count. */
  exitOf(part: number, vertex: number, most: number): number {
    const { corners } = this.#scaffold;
    const search = {
      limit: most,
      bound(boxes: Float64Array, at: number): number {
        let [near, far] = [0, Infinity];
        for (let k = 0; k < 3; k++) {
          const low = (boxes[at + k] - from[k]) / way[k];
          const high = (boxes[at + 3 + k] - from[k]) / way[k];
          // A ray in the plane of a box's side gives NaN, which fails both tests.
          if (Math.min(low, high) > near) near = Math.min(low, high);
          if (Math.max(low, high) < far) far = Math.max(low, high);
        }
        return near <= far * (1 + SLACK) ? near : Infinity;
      },
      visit: (face: number): void => {
        if (this.parts[face] !== part) return;
        if (corners[3 * face] === vertex || corners[3 * face + 1] === vertex || corners[3 * face + 2] === vertex)
          return;
        this.loadFace(face);
        const volume = dot(cross(p, way, sub(c, c, a)), sub(b, b, a));
        const u = dot(sub(a, from, a), p) / volume;
        const v = dot(way, cross(q, a, b)) / volume;
        const t = dot(c, q) / volume;
        if (volume < 0 && u > -SLACK && v > -SLACK && u + v < 1 + SLACK && t > SLACK)
          search.limit = Math.min(search.limit, t);
      },
    };
    this.#tree.search(search);
    return search.limit;
  }

  /** Whether the end of `way` is in a part, and a thickness from all its faces. */
  leadsDeep(part: number, vertex: number, thickness: number): boolean {
    addScaled(end, from, way, 1);
    const search = {
      limit: DEEP * thickness,
      bound: (boxes: Float64Array, at: number): number => distanceToBox(end, boxes, at),
      visit: (face: number): void => {
        this.loadFace(face);
        if (this.parts[face] === part && triangleDistance(end, a, b, c) < search.limit) search.limit = -1;
      },
    };
    this.#tree.search(search);
    return search.limit > 0 && this.exitOf(part, vertex, 1) === 1;
  }
}

function aimAlong(arms: Arms, vertex: number): Vec3 {
  load(from, arms.points, 3 * vertex);
  return scale(way, load(way, arms.full, 3 * vertex), -1);
}

/** Whether there is room for a cavity under some vertex or face. An open part needs none. */
function hasCavity({ net, corners }: Scaffold, arms: Arms, skin: Skin): boolean {
  return skin.parts.some((part, face) => {
    if (part < 0) return true;
    const own = corners.subarray(3 * face, 3 * face + 3);
    if (own.some((vertex) => aimAlong(arms, vertex) && skin.leadsDeep(part, vertex, arms.wanted[vertex]))) return true;
    const thickness = Math.min(arms.wanted[own[0]], arms.wanted[own[1]], arms.wanted[own[2]]);
    skin.loadFace(face);
    blend(from, a, b, c, 1 / 3, 1 / 3);
    scale(way, load(way, net.faceNormals, 3 * face), -thickness);
    return skin.leadsDeep(part, -1, thickness);
  });
}

/**
 * Shortens the arms that would come out on the far side of their part. Where prisms fold, thinning makes room; but where
 * sound ones pass through each other and leave no cavity at all, the mesh is refused.
 */
export function* keepInside(scaffold: Scaffold, arms: Arms, judge: Judge): Steps {
  const skin = new Skin(scaffold);
  if (scaffold.loft && judge.failing.size < scaffold.states.length && !hasCavity(scaffold, arms, skin)) {
    throw new ApatchError(
      'invalid-option',
      'thickness leaves no cavity: the mesh is nowhere twice as thick. Give less, or use `apatch hollow` (`hollow` in the library), which leaves thin parts solid',
    );
  }
  const shortened: number[] = [];
  yield* inSlices(0, 1, range(scaffold.vertexCount), (vertices) => {
    for (const vertex of vertices) {
      const part = skin.parts[faceOf(scaffold.anchors[vertex])];
      if (part < 0) continue;
      aimAlong(arms, vertex);
      const exit = skin.exitOf(part, vertex, 1 / CLEARANCE);
      if (exit === 1 / CLEARANCE) continue;
      arms.rescale(vertex, CLEARANCE * exit);
      shortened.push(vertex);
    }
  });
  yield* stage(1, 1, judge.checkAround(shortened));
}
