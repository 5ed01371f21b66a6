// Finds the triangles of a mesh that cross, by cutting space with planes until few are left together.
//
// Boxes would not do: those of a fan, or of long triangles that lie aslant, all overlap. Triangles that only touch a
// plane stay on their own side of it, so a plane through the mesh's own edges parts them cleanly.
import { between, cross, normalize, set, vec3 } from '../math/vec3.js';
import { next } from '../mesh/edges.js';
import { areaOf, toleranceOf, writeFaceBox, type Triangles } from '../mesh/solids.js';
import { ABOVE, ACROSS, BELOW, FacePairs, type Plane } from './face-pairs.js';

/** A heap of triangles can have a number of crossings that grows with its square, so the search ends here. */
export const MAX_CROSSINGS = 100_000;
/** So few faces are all compared. */
const LEAF = 40;
/** A plane is judged by so many faces, and at most so many planes are tried for a cell. */
const SAMPLES = 48;
const MAX_PLANES = 64;
/** A cut must leave at most this share of the pairs. */
const MOST_PAIRS = 0.92;
/** Work is taken to grow by this power of a cell's faces, and a plane that leaves this share of it is good enough. */
const POWER = 1.25;
const GOOD = 0.9;
/** With a face on one side of a plane: the surface passes through by its edge, so it may cross a face in the plane. */
const THROUGH = 4;

export interface Crossing {
  /** The lower first. */
  faces: [number, number];
  point: [number, number, number];
}

export interface Crossings {
  crossings: Crossing[];
  /** How many times a face was held against a plane or another face. */
  work: number;
}

const d = vec3();

/** The faces above a plane, below it and in it, each as the test of a face's side. */
const CELLS: ((side: number) => boolean)[] = [
  (side) => (side & ABOVE) !== 0,
  (side) => (side & BELOW) !== 0,
  (side) => side === 0 || side >= ACROSS,
];

/** The sizes of those cells, from the number of faces with each side. */
function sizesOf(counts: Int32Array): number[] {
  const above = counts[ABOVE] + counts[ABOVE | THROUGH] + counts[ACROSS];
  const below = counts[BELOW] + counts[BELOW | THROUGH] + counts[ACROSS];
  return [above, below, counts[0] && counts[0] + counts[ACROSS] + counts[ABOVE | THROUGH] + counts[BELOW | THROUGH]];
}

const shareOf = (sizes: number[], whole: number, power: number): number =>
  sizes.reduce((sum, size) => sum + (size / whole) ** power, 0);

class Search {
  readonly found = new Map<number, Crossing>();
  work = 0;
  private readonly mesh: Triangles;
  private readonly pairs: FacePairs;
  private readonly tolerance: number;
  private readonly boxes: Float64Array;
  private readonly sides: Uint8Array;
  private readonly counts = new Int32Array(8);
  private seed = 1;

  constructor(mesh: Triangles, twins: Int32Array) {
    this.mesh = mesh;
    this.tolerance = toleranceOf(mesh.positions);
    this.pairs = new FacePairs(mesh, twins, this.tolerance);
    this.boxes = new Float64Array(2 * twins.length);
    this.sides = new Uint8Array(twins.length / 3);
    for (const face of this.pairs.faces) writeFaceBox(mesh, face, this.boxes, 6 * face);
  }

  run(): void {
    const cells = [this.pairs.faces];
    while (cells.length > 0 && this.found.size < MAX_CROSSINGS) {
      const faces = cells.pop()!;
      const parts = faces.length > LEAF && this.cut(faces);
      if (parts) cells.push(...parts);
      else this.compare(faces);
    }
  }

  private compare(faces: Int32Array): void {
    const { boxes, tolerance, pairs, found } = this;
    for (let i = 1; i < faces.length; i++) {
      const g = faces[i];
      // prettier-ignore
      const x0 = boxes[6 * g] - tolerance, y0 = boxes[6 * g + 1] - tolerance, z0 = boxes[6 * g + 2] - tolerance,
        x1 = boxes[6 * g + 3] + tolerance, y1 = boxes[6 * g + 4] + tolerance, z1 = boxes[6 * g + 5] + tolerance;
      this.work += i;
      for (let j = 0; j < i; j++) {
        const f = faces[j];
        if (boxes[6 * f] > x1 || boxes[6 * f + 1] > y1 || boxes[6 * f + 2] > z1) continue;
        if (boxes[6 * f + 3] < x0 || boxes[6 * f + 4] < y0 || boxes[6 * f + 5] < z0 || !pairs.cross(f, g)) continue;
        // A pair can meet in several cells.
        const [x, y, z] = pairs.point;
        found.set(f * this.sides.length + g, { faces: [f, g], point: [x, y, z] });
        if (found.size === MAX_CROSSINGS) return;
      }
    }
  }

  /** Undefined if no plane was found that helps. */
  private cut(faces: Int32Array): Int32Array[] | undefined {
    const count = faces.length;
    let sizes = this.sort(faces, this.medianPlane(faces));
    // A plane cuts about the square root of the faces of an even mesh.
    if (sizes[0] + sizes[1] + sizes[2] > count + 4 * Math.sqrt(count) || shareOf(sizes, count, 2) > MOST_PAIRS) {
      const plane = this.bestPlane(faces);
      if (!plane) return undefined;
      sizes = this.sort(faces, plane);
      if (sizes.includes(count)) return undefined;
    }
    return CELLS.map((holds, k) => {
      const cell = new Int32Array(sizes[k]);
      for (let i = 0, at = 0; at < cell.length; i++) if (holds(this.sides[i])) cell[at++] = faces[i];
      return cell;
    });
  }

  /** Fills `sides`, and returns the sizes of the cells. */
  private sort(faces: Int32Array, plane: Plane): number[] {
    const { pairs, sides, counts } = this;
    counts.fill(0);
    for (let i = 0; i < faces.length; i++) {
      let side = pairs.sideOf(faces[i], plane);
      if ((side === ABOVE || side === BELOW) && pairs.edgeThrough(faces[i], plane) >= 0) side |= THROUGH;
      counts[(sides[i] = side)]++;
    }
    this.work += faces.length;
    return sizesOf(counts);
  }

  private bestPlane(faces: Int32Array): Plane | undefined {
    const sample = new Int32Array(Math.min(SAMPLES, faces.length));
    for (let i = 0; i < sample.length; i++) {
      sample[i] = faces[Math.floor(((i + this.random()) * faces.length) / sample.length)];
    }
    let best: Plane | undefined;
    let least = Infinity;
    const planes = Math.min(MAX_PLANES, faces.length / 8);
    // Giving up costs the square of the faces, which pays for a longer search.
    for (let i = 0; best ? i < planes && least > GOOD : i < faces.length / 8; i++) {
      const plane = i === 0 ? this.medianPlane(faces) : this.randomPlane(faces, i % 4);
      if (!plane) continue;
      const sizes = this.sort(sample, plane);
      const share = shareOf(sizes, sample.length, POWER);
      if (share < least && shareOf(sizes, sample.length, 2) <= MOST_PAIRS) [best, least] = [plane, share];
    }
    return best;
  }

  /** Across the axis along which some of the faces spread most. */
  private medianPlane(faces: Int32Array): Plane {
    const { positions, corners } = this.mesh;
    const vertices: number[] = [];
    for (let i = Math.min(SAMPLES, faces.length >> 2); i > 0; i--) vertices.push(corners[this.randomCorner(faces)]);
    let axis = 0;
    for (let k = 0, widest = 0; k < 3; k++) {
      let low = Infinity;
      let high = -Infinity;
      for (const vertex of vertices) {
        low = Math.min(low, positions[3 * vertex + k]);
        high = Math.max(high, positions[3 * vertex + k]);
      }
      if (high - low > widest) [axis, widest] = [k, high - low];
    }
    vertices.sort((a, b) => positions[3 * a + axis] - positions[3 * b + axis]);
    return { vertex: vertices[vertices.length >> 1], normal: set(vec3(), +(axis === 0), +(axis === 1), +(axis === 2)) };
  }

  /** By `kind`: a face's own, upright on an edge, through an edge and any vertex, or through any three vertices. */
  private randomPlane(faces: Int32Array, kind: number): Plane | undefined {
    const { positions, corners } = this.mesh;
    const h = this.randomCorner(faces);
    const vertex = corners[h];
    const normal = areaOf(vec3(), this.mesh, Math.floor(h / 3));
    if (kind > 1) between(normal, positions, vertex, corners[this.randomCorner(faces)]);
    between(d, positions, vertex, corners[kind === 3 ? this.randomCorner(faces) : next(h)]);
    return normalize(kind > 0 ? cross(normal, normal, d) : normal) > 0 ? { vertex, normal } : undefined;
  }

  private randomCorner(faces: Int32Array): number {
    const h = Math.floor(3 * faces.length * this.random());
    return 3 * faces[Math.floor(h / 3)] + (h % 3);
  }

  private random(): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return this.seed / 2 ** 32;
  }
}

/** In the order of their faces, and no more than `MAX_CROSSINGS`. `twins` are those of `findSolidTwins`. */
export function findCrossings(mesh: Triangles, twins: Int32Array): Crossings {
  const search = new Search(mesh, twins);
  search.run();
  const crossings = [...search.found].sort(([a], [b]) => a - b).map(([, crossing]) => crossing);
  return { crossings, work: search.work };
}
