// How a polygon owns many patches. Its domain is a square or a triangle, or a square for each corner of a polygon that is
// no quad. Each of those is the root of a tree, which quarters it until a single patch covers the part.
//
// Sampling goes by triangles, the net's faces, so each face says how it lies in its polygon's domain.
// shaders/kernels/cover.wgsl is the twin of this file.

/** A face that is a whole polygon of three squares, or one of a fan round the centre of a polygon of five or more. */
export const TRIGON = 64;
export const FAN = 65;

/** Any other face lies in one root. Its map is the root's corner at each of its own, in two bits each. */
export const mapOfCorners = (a: number, b: number, c: number): number => a + 4 * b + 16 * c;

/** The map of a face that is its whole root triangle, whose corners are those of the square at 0, 1 and 3. */
export const WHOLE_TRIANGLE = /* @__PURE__ */ mapOfCorners(0, 1, 3);

export interface Cover {
  faceMaps: Uint8Array;
  /** Two nodes for each face. A fan's has the squares at its second and third corners, and a trigon's the first of three. */
  faceRoots: Int32Array;
}

/** Each node is the first of its four children, or ~patch at a leaf. A child at a corner has that corner as its first. */
export type Nodes = Int32Array;

/** Points of a polygon, each as a patch and a place (s, t) in it. */
export class Places {
  readonly patches: Int32Array;
  readonly coordinates: Float64Array;

  constructor(room: number) {
    this.patches = new Int32Array(room);
    this.coordinates = new Float64Array(2 * room);
  }

  /** Places `count` barycentric triples of a face, from triple `first` on, in their roots. `patches` then holds those. */
  enter(map: number, root: number, nextRoot: number, weights: Float64Array, first: number, count: number): this {
    const { patches, coordinates } = this;
    // Corners 1 and 2 of a square have s = 1, and corners 2 and 3 have t = 1.
    // prettier-ignore
    const s0 = ((map + 1) >> 1) & 1, s1 = (((map >> 2) + 1) >> 1) & 1, s2 = (((map >> 4) + 1) >> 1) & 1,
      t0 = (map >> 1) & 1, t1 = (map >> 3) & 1, t2 = (map >> 5) & 1;
    for (let i = 0, at = 3 * first; i < count; i++, at += 3) {
      if (map < TRIGON) {
        patches[i] = root;
        coordinates[2 * i] = s0 * weights[at] + s1 * weights[at + 1] + s2 * weights[at + 2];
        coordinates[2 * i + 1] = t0 * weights[at] + t1 * weights[at + 1] + t2 * weights[at + 2];
      } else if (map === FAN) {
        const isFirst = weights[at + 1] >= weights[at + 2];
        patches[i] = isFirst ? root : nextRoot;
        coordinates[2 * i] = weights[at] + (isFirst ? 2 * weights[at + 2] : 0);
        coordinates[2 * i + 1] = weights[at] + (isFirst ? 0 : 2 * weights[at + 1]);
      } else {
        // The nearest corner's square, whose diagonal goes to the centroid.
        const w = weights[at];
        const k = w >= weights[at + 1] && w >= weights[at + 2] ? 0 : weights[at + 1] >= weights[at + 2] ? 1 : 2;
        const after = weights[at + (k === 2 ? 0 : k + 1)];
        const before = weights[at + (k === 0 ? 2 : k - 1)];
        const least = after < before ? after : before;
        patches[i] = root + k;
        coordinates[2 * i] = 2 * after + least;
        coordinates[2 * i + 1] = 2 * before + least;
      }
    }
    return this;
  }

  /** Takes each place down from its root to its patch. */
  descend(sides: number, nodes: Nodes, count: number): this {
    const { patches, coordinates } = this;
    for (let i = 0; i < count; i++) {
      let s = coordinates[2 * i];
      let t = coordinates[2 * i + 1];
      let node = nodes[patches[i]];
      while (node >= 0) {
        const x = s + s;
        const y = t + t;
        let child = 0;
        s = x;
        t = y;
        if (sides === 4) {
          if (y > 1) child = x > 1 ? 2 : 3;
          else if (x > 1) child = 1;
          s = child === 0 ? x : child === 1 ? y : child === 2 ? 2 - x : 2 - y;
          t = child === 0 ? y : child === 1 ? 2 - x : child === 2 ? 2 - y : x;
        } else if (x + y > 1) {
          child = x >= 1 ? 1 : y >= 1 ? 2 : 3;
          s = child === 1 ? y : child === 2 ? 2 - x - y : x + y - 1;
          t = child === 1 ? 2 - x - y : child === 2 ? x : 1 - x;
        }
        node = nodes[node + child];
      }
      patches[i] = ~node;
      coordinates[2 * i] = s;
      coordinates[2 * i + 1] = t;
    }
    return this;
  }
}
