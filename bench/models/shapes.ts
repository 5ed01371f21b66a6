// Small generated meshes, shared by the demo, the tests and the benchmarks.

export interface Shape {
  positions: number[];
  indices: number[];
  normals?: number[];
}

export type Point = [number, number, number];

/** A seeded generator of numbers in [0, 1): a Weyl sequence through an integer hash. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let x = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
  };
}

export const pointsOf = ({ positions }: { positions: ArrayLike<number> }): Point[] =>
  Array.from({ length: positions.length / 3 }, (_, v) => [
    positions[3 * v],
    positions[3 * v + 1],
    positions[3 * v + 2],
  ]);

export const mapPoints = (shape: Shape, move: (point: Point, vertex: number) => number[]): Shape => ({
  ...shape,
  positions: pointsOf(shape).flatMap(move),
});

const onSphere = (point: Point): number[] => point.map((x) => x / Math.hypot(...point));

export const octahedron = (): Shape => ({
  positions: [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1],
  indices: [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5],
});

/** Two poles and two rings of five, on the unit sphere. */
export function icosahedron(): Shape {
  const shape: Shape = { positions: [], indices: [] };
  for (let i = 0; i < 10; i++) {
    const turn = (i * Math.PI) / 5;
    shape.positions.push(...onSphere([Math.cos(turn), Math.sin(turn), i % 2 ? -0.5 : 0.5]));
    const [b, c] = [(i + 1) % 10, (i + 2) % 10];
    shape.indices.push(...(i % 2 ? [i, c, b, i, 11, c] : [i, b, c, i, c, 10]));
  }
  shape.positions.push(0, 0, 1, 0, 0, -1);
  return shape;
}

/** Splits each triangle into four, `rounds` times, on the unit sphere. */
export function refineSphere(shape: Shape, rounds: number): Shape {
  if (rounds === 0) return shape;
  const points = pointsOf(shape);
  const middles = new Map<string, number>();
  const middle = (a: number, b: number): number => {
    const key = a < b ? `${a} ${b}` : `${b} ${a}`;
    if (!middles.has(key)) middles.set(key, points.push(points[a].map((x, k) => x + points[b][k]) as Point) - 1);
    return middles.get(key)!;
  };
  const indices = pointsOf({ positions: shape.indices }).flatMap(([a, b, c]) => {
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    return [a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca];
  });
  return refineSphere({ positions: points.flatMap(onSphere), indices }, rounds - 1);
}

/** Samples `at(i, j)` for i up to `columns` and j up to `rows`. Seams close by welding. */
export function gridOf(columns: number, rows: number, at: (i: number, j: number) => number[]): Shape {
  const shape: Shape = { positions: [], indices: [] };
  for (let i = 0; i <= columns; i++) {
    for (let j = 0; j <= rows; j++) {
      shape.positions.push(...at(i, j));
      const [a, b] = [i * (rows + 1) + j, (i + 1) * (rows + 1) + j];
      if (i < columns && j < rows) shape.indices.push(a, b, b + 1, a, b + 1, a + 1);
    }
  }
  return shape;
}

/** `jitter` moves each vertex along the torus, by up to that share of a cell each way. */
export function torus(columns: number, rows: number, { ring = 2, tube = 0.8, jitter = 0, seed = 1 } = {}): Shape {
  const random = seededRandom(seed);
  const shifts = Array.from({ length: 2 * columns * rows }, () => jitter * (2 * random() - 1));
  return gridOf(columns, rows, (i, j) => {
    const at = 2 * ((i % columns) * rows + (j % rows));
    const u = (2 * Math.PI * ((i % columns) + shifts[at])) / columns;
    const v = (2 * Math.PI * ((j % rows) + shifts[at + 1])) / rows;
    const radius = ring + tube * Math.cos(v);
    return [radius * Math.cos(u), radius * Math.sin(u), tube * Math.sin(v)];
  });
}

/** Turns a profile of (radius, height) pairs, listed from the bottom up, about the z axis. */
export const lathe = (sides: number, profile: number[][]): Shape =>
  gridOf(sides, profile.length - 1, (i, j) => {
    const turn = (2 * Math.PI * (i % sides)) / sides;
    return [profile[j][0] * Math.cos(turn), profile[j][0] * Math.sin(turn), profile[j][1]];
  });

/** A prism over a counter-clockwise outline that can be seen whole from its first point. */
export function prism(outline: number[][], height: number): Shape {
  const n = outline.length;
  const indices = outline.flatMap((_, i) => {
    const j = (i + 1) % n;
    const walls = [i, j, n + j, i, n + j, n + i];
    return i > 0 && j > 0 ? [...walls, 0, j, i, n, n + i, n + j] : walls;
  });
  return { positions: [0, height].flatMap((z) => outline.flatMap(([x, y]) => [x, y, z])), indices };
}
