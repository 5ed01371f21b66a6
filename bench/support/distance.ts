// The distance from points to a triangle mesh, with none of the library's code.

type Floats = Float32Array | Float64Array;

export interface Triangles<Positions = Floats> {
  positions: Positions;
  indices: Uint32Array;
}

interface Node {
  /** Three minima, then three maxima. */
  box: Float64Array;
  triangles?: Int32Array;
  children?: Node[];
}

function treeOf({ positions, indices }: Triangles): Node {
  const centres = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) {
    for (let k = 0; k < 3; k++) centres[i - (i % 3) + k] += positions[3 * indices[i] + k] / 3;
  }
  const grow = (triangles: Int32Array): Node => {
    const box = new Float64Array(6).fill(Infinity, 0, 3).fill(-Infinity, 3);
    for (const t of triangles) {
      for (let i = 0; i < 9; i++) {
        const x = positions[3 * indices[3 * t + Math.floor(i / 3)] + (i % 3)];
        if (x < box[i % 3]) box[i % 3] = x;
        if (x > box[3 + (i % 3)]) box[3 + (i % 3)] = x;
      }
    }
    if (triangles.length <= 8) return { box, triangles };
    const extents = [0, 1, 2].map((k) => box[3 + k] - box[k]);
    const axis = extents.indexOf(Math.max(...extents));
    triangles.sort((a, b) => centres[3 * a + axis] - centres[3 * b + axis]);
    const half = triangles.length >> 1;
    return { box, children: [grow(triangles.subarray(0, half)), grow(triangles.subarray(half))] };
  };
  return grow(new Int32Array(indices.length / 3).map((_, t) => t));
}

function triangleDistance({ positions: p, indices }: Triangles, t: number, x: number, y: number, z: number): number {
  const [a, b, c] = [3 * indices[3 * t], 3 * indices[3 * t + 1], 3 * indices[3 * t + 2]];
  const nx = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
  const ny = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
  const nz = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
  let isOver = true;
  let square = Infinity;
  for (let k = 0; k < 3; k++) {
    const from = 3 * indices[3 * t + k];
    const to = 3 * indices[3 * t + ((k + 1) % 3)];
    // prettier-ignore
    const ex = p[to] - p[from], ey = p[to + 1] - p[from + 1], ez = p[to + 2] - p[from + 2],
      dx = x - p[from], dy = y - p[from + 1], dz = z - p[from + 2];
    isOver &&= nx * (ey * dz - ez * dy) + ny * (ez * dx - ex * dz) + nz * (ex * dy - ey * dx) > 0;
    const s = Math.max(0, Math.min(1, (dx * ex + dy * ey + dz * ez) / (ex * ex + ey * ey + ez * ez) || 0));
    square = Math.min(square, (dx - s * ex) ** 2 + (dy - s * ey) ** 2 + (dz - s * ez) ** 2);
  }
  const height = nx * (x - p[a]) + ny * (y - p[a + 1]) + nz * (z - p[a + 2]);
  return Math.sqrt(isOver ? (height * height) / (nx * nx + ny * ny + nz * nz) : square);
}

/** The distance from a point to the mesh. Once it is known to be below `enough`, any such value may be returned. */
export function distanceTo(mesh: Triangles): (x: number, y: number, z: number, enough?: number) => number {
  const root = treeOf(mesh);
  let last = 0;
  return (x, y, z, enough = 0) => {
    let best = triangleDistance(mesh, last, x, y, z);
    const gap = ({ box }: Node): number =>
      Math.max(box[0] - x, x - box[3], box[1] - y, y - box[4], box[2] - z, z - box[5]);
    const search = (node: Node): void => {
      if (best <= enough || gap(node) >= best) return;
      if (node.children) {
        const nearer = gap(node.children[0]) < gap(node.children[1]) ? 0 : 1;
        search(node.children[nearer]);
        return search(node.children[1 - nearer]);
      }
      for (const t of node.triangles!) {
        const distance = triangleDistance(mesh, t, x, y, z);
        if (distance < best) [best, last] = [distance, t];
      }
    };
    search(root);
    return best;
  };
}

/** The farthest that any of the points lies from the mesh, each distance times `weight` at that point. */
export function largestDistance(
  points: Floats,
  mesh: Triangles,
  weight: (x: number, y: number, z: number) => number = () => 1,
): number {
  const distance = distanceTo(mesh);
  let largest = 0;
  for (let i = 0; i < points.length; i += 3) {
    const [x, y, z] = [points[i], points[i + 1], points[i + 2]];
    const factor = weight(x, y, z);
    if (factor > 0) largest = Math.max(largest, factor * distance(x, y, z, largest / factor));
  }
  return largest;
}
