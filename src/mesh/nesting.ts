// Which closed parts lie inside others, and so which way each should face.
import { BoxTree } from '../math/box-tree.js';
import { addScaled, dot, load, sub, unit, vec3, type Vec3 } from '../math/vec3.js';
import { findEdges, next } from './edges.js';
import { areaOf, findParts, findSolidTwins, toleranceOf, writeFaceBox, type Part, type Triangles } from './solids.js';

const [normal, corner] = [vec3(), vec3()];

/** 1 or −1 as a ray along z leaves or enters by a face, and 0 if it misses. A ray through an edge meets one face of two. */
export function passageOf(mesh: Triangles, face: number, from: Vec3): number {
  const { positions, corners } = mesh;
  let winding = 0;
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    const rises = positions[3 * corners[next(h)] + 1] > from[1];
    if (rises === positions[3 * corners[h] + 1] > from[1]) continue;
    const low = 3 * corners[rises ? h : next(h)];
    const high = 3 * corners[rises ? next(h) : h];
    const share = (from[1] - positions[low + 1]) / (positions[high + 1] - positions[low + 1]);
    if (from[0] - positions[low] < share * (positions[high] - positions[low])) winding += rises ? 1 : -1;
  }
  sub(corner, load(corner, positions, 3 * corners[3 * face]), from);
  return winding * dot(areaOf(normal, mesh, face), corner) > 0 ? winding : 0;
}

export class Nesting {
  /** The parts with a volume, the largest first. */
  readonly solids: Part[];
  readonly #mesh: Triangles;
  readonly #tolerance: number;
  readonly #tree?: BoxTree;
  readonly #faceTrees = new Map<Part, BoxTree>();

  constructor(mesh: Triangles, parts: readonly Part[]) {
    this.#mesh = mesh;
    this.#tolerance = toleranceOf(mesh.positions);
    this.solids = parts.filter(({ volume }) => volume).sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
    if (this.solids.length < 2) return;
    const { boxes } = (this.#tree = new BoxTree(this.solids.length));
    const box = new Float64Array(6);
    this.solids.forEach(({ faces }, i) => {
      writeFaceBox(mesh, faces[0], boxes, 6 * i);
      for (const face of faces) {
        writeFaceBox(mesh, face, box, 0);
        for (let k = 0; k < 6; k++) boxes[6 * i + k] = (k < 3 ? Math.min : Math.max)(boxes[6 * i + k], box[k]);
      }
    });
    this.#tree.build();
  }

  /** Whether one of `solids` lies in the matter of larger ones. Each faces as the sign of its `volume` now says. */
  isBuried(index: number): boolean {
    if (!this.#tree) return false;
    const own = this.#tree.boxes.subarray(6 * index, 6 * index + 6);
    const holders: Part[] = [];
    this.#tree.search({
      limit: 0,
      bound: (boxes, at) => +!own.every((x, k) => (k < 3 ? boxes[at + k] <= x : boxes[at + k] >= x)),
      visit: (other) => other < index && holders.push(this.solids[other]),
    });
    const windingAt = (point: Vec3): number =>
      holders.reduce((sum, holder) => sum + Math.sign(holder.volume) * +this.#encloses(holder, point), 0);
    return holders.length > 0 && this.#outposts(this.solids[index]).every((point) => windingAt(point) > 0);
  }

  /** Points just outside a part, at the faces whose centres lie farthest along each axis. */
  #outposts({ faces, volume }: Part): Vec3[] {
    const { positions, corners } = this.#mesh;
    const centreOf = (face: number, k: number): number =>
      (positions[3 * corners[3 * face] + k] +
        positions[3 * corners[3 * face + 1] + k] +
        positions[3 * corners[3 * face + 2] + k]) /
      3;
    return [0, 1, 2, 3, 4, 5].map((side) => {
      const reach = (face: number): number => (side < 3 ? 1 : -1) * centreOf(face, side % 3);
      const face = faces.reduce((best, other) => (reach(other) > reach(best) ? other : best));
      const centre = vec3().map((_, k) => centreOf(face, k));
      return addScaled(centre, centre, unit(areaOf(normal, this.#mesh, face)), Math.sign(volume) * this.#tolerance);
    });
  }

  #encloses(part: Part, point: Vec3): boolean {
    let tree = this.#faceTrees.get(part);
    if (!tree) {
      const { boxes } = (tree = new BoxTree(part.faces.length));
      part.faces.forEach((face, i) => writeFaceBox(this.#mesh, face, boxes, 6 * i));
      tree.build();
      this.#faceTrees.set(part, tree);
    }
    const [x, y, z] = point;
    let winding = 0;
    tree.search({
      limit: 0,
      bound: (boxes, at) =>
        +(x < boxes[at] || y < boxes[at + 1] || x > boxes[at + 3] || y > boxes[at + 4] || z > boxes[at + 5]),
      visit: (i) => (winding += passageOf(this.#mesh, part.faces[i], point)),
    });
    return winding !== 0;
  }
}

/**
 * A closed part whose winding was mixed should face outward, or inward if it is a cavity. Given triangles that agree
 * with their neighbours, and those that were turned to do so, marks with 1 the faces of the parts that face wrongly.
 */
export function findMisturned(mesh: Triangles, wasTurned: (face: number) => boolean): Uint8Array {
  const twins = findSolidTwins({ ...mesh, ...findEdges(mesh.corners, mesh.positions.length / 3) });
  const nesting = new Nesting(mesh, findParts(mesh, twins));
  const marks = new Uint8Array(twins.length / 3);
  nesting.solids.forEach((part, i) => {
    if (!part.faces.some(wasTurned) || nesting.isBuried(i) === part.volume < 0) return;
    part.volume *= -1;
    for (const face of part.faces) marks[face] = 1;
  });
  return marks;
}
