// Level sets of fields that are sampled on a grid, as volume tools write them. A field is negative inside.
import { triTable } from 'three/examples/jsm/objects/MarchingCubes.js';
import { gridOf, mapPoints, seededRandom, type Point, type Shape } from './shapes.js';

export type Field = (x: number, y: number, z: number) => number;

/** The samples along each axis, from −1 to 1. */
export type Samples = number | Point;

/** A cell's corners, as bits for x, y and z, in the order of that table's cases and of its edges. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];
const EDGES = '01 13 32 20 45 57 76 64 04 15 37 26'.split(' ').map((ends) => [...ends].map(Number));
/** The six tetrahedra round a cell's diagonal, all of one handedness. */
const TETRAHEDRA = '0137 0517 0327 0267 0457 0647'.split(' ').map((corners) => [...corners].map(Number));
/** The orders of four corners that keep their handedness. */
const EVEN = '0123 0231 0312 1032 1203 1320 2013 2130 2301 3021 3102 3210'.split(' ').map((o) => [...o].map(Number));

interface Cell {
  isInside: (corner: number) => boolean;
  /** The vertex at which the field is 0 between two corners. */
  cut: (a: number, b: number) => number;
}

function march(field: Field, samples: Samples, trianglesOf: (cell: Cell) => number[]): Shape {
  const [nx, ny, nz] = typeof samples === 'number' ? [samples, samples, samples] : samples;
  const pointAt = (node: number): Point => [
    (2 * (node % nx)) / (nx - 1) - 1,
    (2 * (Math.floor(node / nx) % ny)) / (ny - 1) - 1,
    (2 * Math.floor(node / (nx * ny))) / (nz - 1) - 1,
  ];
  const values = Float64Array.from({ length: nx * ny * nz }, (_, node) => field(...pointAt(node)));
  const shape: Shape = { positions: [], indices: [] };
  const cuts = new Map<number, number>();
  let first = 0;
  const nodeAt = (corner: number): number => first + (corner & 1) + nx * ((corner >> 1) & 1) + nx * ny * (corner >> 2);
  const cell: Cell = {
    isInside: (corner) => values[nodeAt(corner)] < 0,
    cut(a, b) {
      const [from, to] = [nodeAt(Math.min(a, b)), nodeAt(Math.max(a, b))];
      const key = from * values.length + to;
      if (!cuts.has(key)) {
        const [t, end] = [values[from] / (values[from] - values[to]), pointAt(to)];
        cuts.set(key, shape.positions.push(...pointAt(from).map((x, k) => x + t * (end[k] - x))) / 3 - 1);
      }
      return cuts.get(key)!;
    },
  };
  for (; first < nx * ny * (nz - 1); first++) {
    if (first % nx === nx - 1 || Math.floor(first / nx) % ny === ny - 1) continue;
    if (CORNERS.some((corner) => cell.isInside(corner) !== cell.isInside(0))) shape.indices.push(...trianglesOf(cell));
  }
  return shape;
}

export const marchingCubes = (field: Field, samples: Samples): Shape =>
  march(field, samples, ({ isInside, cut }) => {
    const row = 16 * CORNERS.reduce((bits, corner, i) => bits | (+!isInside(corner) << i), 0);
    return [...triTable.subarray(row, triTable.indexOf(-1, row))].map((edge) => cut(EDGES[edge][0], EDGES[edge][1]));
  });

export const marchingTetrahedra = (field: Field, samples: Samples): Shape =>
  march(field, samples, ({ isInside, cut }) =>
    TETRAHEDRA.flatMap((corners) => {
      for (const order of EVEN) {
        const [a, b, c, d] = order.map((i) => corners[i]);
        const signs = [a, b, c, d].map((corner) => +isInside(corner)).join('');
        if (signs === '1000') return [cut(a, b), cut(a, c), cut(a, d)];
        if (signs === '0111') return [cut(a, b), cut(a, d), cut(a, c)];
        if (signs === '1100') return [cut(a, c), cut(a, d), cut(b, d), cut(a, c), cut(b, d), cut(b, c)];
      }
      return [];
    }),
  );

/** A field that says only what is inside, as a segmentation does. */
export const maskOf =
  (field: Field): Field =>
  (x, y, z) =>
    field(x, y, z) < 0 ? -1 : 1;

/** The outer sides of the voxels whose centres are inside. */
export function voxelBlocks(field: Field, samples: number): Shape {
  const shape: Shape = { positions: [], indices: [] };
  const place = (index: number): number => (2 * index) / (samples - 1) - 1;
  const isInside = ([i, j, k]: number[]): boolean => field(place(i), place(j), place(k)) < 0;
  for (let node = 0; node < samples ** 3; node++) {
    const voxel = [1, samples, samples ** 2].map((stride) => Math.floor(node / stride) % samples);
    for (let axis = 0; axis < 3; axis++) {
      if (isInside(voxel) === isInside(voxel.map((index, k) => index + +(k === axis)))) continue;
      const first = shape.positions.length / 3;
      for (let corner = 0; corner < 4; corner++) {
        const offsets = [0.5, (corner & 1) - 0.5, (corner >> 1) - 0.5];
        shape.positions.push(...voxel.map((index, k) => place(index + offsets[(k + 3 - axis) % 3])));
      }
      shape.indices.push(...(isInside(voxel) ? [0, 1, 3, 0, 3, 2] : [0, 3, 1, 0, 2, 3]).map((i) => first + i));
    }
  }
  return shape;
}

export const ballField =
  (radius: number): Field =>
  (x, y, z) =>
    Math.hypot(x, y, z) - radius;

export const torusField =
  (ring: number, tube: number): Field =>
  (x, y, z) =>
    Math.hypot(Math.hypot(x, y) - ring, z) - tube;

/** `halves` are the half sides of the box, and `radius` is that of its edges. */
export const boxField =
  (halves: Point, radius = 0): Field =>
  (...point) => {
    const beyond = point.map((x, k) => Math.abs(x) - halves[k] + radius);
    return Math.hypot(...beyond.map((x) => Math.max(x, 0))) + Math.min(0, Math.max(...beyond)) - radius;
  };

/** It runs out of the grid, so its mesh is open. */
export const gyroidField =
  (frequency: number): Field =>
  (...point) => {
    const [x, y, z] = point.map((value, k) => frequency * value + 0.3 * k);
    return (Math.sin(x) * Math.cos(y) + Math.sin(y) * Math.cos(z) + Math.sin(z) * Math.cos(x)) / frequency;
  };

/** Six balls that melt into each other. */
export function blobField(seed: number): Field {
  const random = seededRandom(seed);
  const centres = Array.from({ length: 6 }, () => [0, 1, 2].map(() => random() - 0.5));
  const radii = centres.map(() => 0.18 + 0.14 * random());
  return (x, y, z) => {
    const pulls = centres.map(([a, b, c], i) => Math.exp(-12 * (Math.hypot(x - a, y - b, z - c) - radii[i])));
    return -Math.log(pulls.reduce((sum, pull) => sum + pull)) / 12;
  };
}

/** Moves each vertex by normally distributed amounts along each axis. Copies of a vertex move together. */
export function withNoise(shape: Shape, deviation: number, seed = 1): Shape {
  const random = seededRandom(seed);
  const normal = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const moved = new Map<string, number[]>();
  return mapPoints(shape, (point) => {
    const key = point.map((x) => Math.round(1e9 * x)).join();
    if (!moved.has(key))
      moved.set(
        key,
        [point[0], point[1], point[2]].map((x) => x + deviation * normal()),
      );
    return moved.get(key)!;
  });
}

/** A turn about two axes that lines nothing up with the grid. */
export function turned([x, y, z]: Point): Point {
  const [u, v] = [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
  return [u, (12 * v - 5 * z) / 13, (5 * v + 12 * z) / 13];
}

/** A cube from −1 to 1 with `cells` squares along each edge. Its sides close by welding. */
export function griddedCube(cells: number): Shape {
  const cube: Shape = { positions: [], indices: [] };
  for (let side = 0; side < 6; side++) {
    const sign = side < 3 ? 1 : -1;
    const { positions, indices } = gridOf(cells, cells, (i, j) => {
      const point = [sign * ((2 * i) / cells - 1), (2 * j) / cells - 1, sign];
      return [0, 1, 2].map((k) => point[(k + side) % 3]);
    });
    cube.indices.push(...indices.map((index) => index + cube.positions.length / 3));
    cube.positions.push(...positions);
  }
  return cube;
}
