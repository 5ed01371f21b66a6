// How a smoothed mesh differs from the one that it was made from.
import { BoxTree, distanceToBox, type TreeSearch } from '../math/box-tree.js';
import { triangleDistance } from '../math/triangle.js';
import { cross, dot, load, vec3, type Vec3 } from '../math/vec3.js';
import type { Mesh } from '../mesh/mesh.js';
import { findSolidTwins, toleranceOf, writeFaceBox, type Triangles } from '../mesh/solids.js';
import { findCrossings, MAX_CROSSINGS, type Crossing } from './crossings.js';
import { groupCrossings, skinOf } from './verdict.js';

/** Faces that may be measured for each vertex, on average. Only in a vast fan do boxes sort them too poorly for that. */
const WORK_PER_VERTEX = 16;
const FREE_WORK = 1e6;
/** Smoothing moves a crossing by up to this share of the size of its faces. */
const DRIFT = 0.25;

const [a, b, c, point] = [vec3(), vec3(), vec3(), vec3()];

export interface IndexedMesh {
  positions: ArrayLike<number>;
  indices: ArrayLike<number>;
}

function loadFrom(out: Vec3, positions: ArrayLike<number>, vertex: number, origin: ArrayLike<number>): Vec3 {
  for (let k = 0; k < 3; k++) out[k] = positions[3 * vertex + k] - origin[k];
  return out;
}

/** The volume in closed triangles. `origin` is a point near them. */
export function enclosedVolume({ positions, indices }: IndexedMesh, origin: ArrayLike<number>): number {
  let sum = 0;
  for (let h = 0; h < indices.length; h += 3) {
    cross(a, loadFrom(a, positions, indices[h], origin), loadFrom(b, positions, indices[h + 1], origin));
    sum += dot(a, loadFrom(c, positions, indices[h + 2], origin));
  }
  return sum / 6;
}

/** Looks for a face nearer to `point` than the farthest vertex so far was, and failing that for the nearest. */
class DepartureSearch implements TreeSearch {
  limit = 0;
  farthest = 0;
  face = 0;
  work = 0;
  private readonly mesh: Triangles;

  constructor(mesh: Triangles) {
    this.mesh = mesh;
  }

  bound(boxes: Float64Array, at: number): number {
    return distanceToBox(point, boxes, at);
  }

  visit(face: number): void {
    const { positions, corners } = this.mesh;
    load(a, positions, 3 * corners[3 * face]);
    load(b, positions, 3 * corners[3 * face + 1]);
    const distance = triangleDistance(point, a, b, load(c, positions, 3 * corners[3 * face + 2]));
    this.work++;
    if (distance >= this.limit) return;
    this.face = face;
    this.limit = distance <= this.farthest ? -1 : distance;
  }
}

/** The greatest distance from a vertex of `fine` to the triangles of `coarse`, or 0 if that is only rounding. */
export function farthestVertex(coarse: IndexedMesh, fine: IndexedMesh): number {
  const mesh = { positions: new Float64Array(coarse.positions), corners: new Int32Array(coarse.indices) };
  const faceCount = mesh.corners.length / 3;
  const tree = new BoxTree(faceCount);
  for (let face = 0; face < faceCount; face++) writeFaceBox(mesh, face, tree.boxes, 6 * face);
  tree.build();
  const search = new DepartureSearch(mesh);
  const tolerance = (search.farthest = toleranceOf(mesh.positions));
  const isSeen = new Uint8Array(fine.positions.length / 3);
  for (let h = 0, seen = 0; h < fine.indices.length; h++) {
    const vertex = fine.indices[h];
    if (isSeen[vertex]) continue;
    isSeen[vertex] = 1;
    if (search.work > FREE_WORK + WORK_PER_VERTEX * seen++) continue;
    for (let k = 0; k < 3; k++) point[k] = fine.positions[3 * vertex + k];
    // Fine triangles come in the order of the faces, so the last face or the next is mostly near enough.
    search.limit = Infinity;
    const { face } = search;
    for (let i = face; i < face + 2 && i < faceCount && search.limit >= 0; i++) search.visit(i);
    if (search.limit >= 0) tree.search(search);
    search.farthest = Math.max(search.farthest, search.limit);
  }
  return search.farthest > tolerance ? search.farthest : 0;
}

/** Boxes round a mesh's crossings, with room for them to drift. */
function crossingZones(mesh: Triangles, crossings: readonly Crossing[]): BoxTree {
  const tree = new BoxTree(crossings.length);
  const pair = new Float64Array(12);
  crossings.forEach(({ faces }, i) => {
    faces.forEach((face, j) => writeFaceBox(mesh, face, pair, 6 * j));
    const sizeAt = (at: number): number => Math.hypot(...[0, 1, 2].map((k) => pair[at + 3 + k] - pair[at + k]));
    const room = DRIFT * Math.min(sizeAt(0), sizeAt(6));
    for (let k = 0; k < 3; k++) {
      tree.boxes[6 * i + k] = Math.max(pair[k], pair[6 + k]) - room;
      tree.boxes[6 * i + 3 + k] = Math.min(pair[3 + k], pair[9 + k]) + room;
    }
  });
  tree.build();
  return tree;
}

export interface NewCrossings {
  pairs: number;
  /** False if either search ended at its limit. */
  complete: boolean;
  /** Those with most pairs first. */
  places: { point: number[]; pairs: number }[];
}

/** The places where `fine` crosses itself that come near no crossing of `coarse`. */
export function findNewCrossings(coarse: Mesh, fine: Mesh): NewCrossings {
  const [before, after] = [coarse, fine].map(skinOf);
  const [old, all] = [before, after].map((skin) => findCrossings(skin, findSolidTwins(skin)).crossings);
  const zones = old.length > 0 ? crossingZones(before, old) : undefined;
  const isOld = (crossing: Crossing): boolean => {
    point.set(crossing.point);
    const search: TreeSearch = {
      limit: 0,
      bound: (boxes, at) => distanceToBox(point, boxes, at),
      visit: () => (search.limit = -1),
    };
    zones?.search(search);
    return search.limit < 0;
  };
  const places = groupCrossings(after, all)
    .filter((group) => !group.some(isOld))
    .map((group) => ({ point: group[0].point, pairs: group.length }));
  const pairs = places.reduce((sum, place) => sum + place.pairs, 0);
  return { pairs, complete: Math.max(old.length, all.length) < MAX_CROSSINGS, places };
}
