// Surfaces known exactly, with none of the library's code. The tests use them too.
import type { SurfaceSample } from 'apatch';
import { gridOf, mapPoints, octahedron, pointsOf, refineSphere, type Shape } from '../models/shapes.js';

export interface Exact {
  /** To first order. */
  distance: (point: number[]) => number;
  nearest: (point: number[]) => SurfaceSample;
  /** A mesh on the surface with its exact normals, and its exact curvatures. */
  dataOn: (shape: Shape) => { mesh: Shape; curvatures: number[] };
}

/** A surface F = 0, from a function that gives F, its gradient and its Hessian as xx, yy, zz, xy, yz, zx. */
function implicit(jetAt: (point: number[]) => [number, number[], number[]]): Exact {
  const sample = (position: number[]): Record<keyof SurfaceSample, number[]> => {
    const [, gradient, hessian] = jetAt(position);
    const [normal, curvature] = [gradient, hessian].map((part) => part.map((x) => x / Math.hypot(...gradient)));
    return { position, normal, curvature };
  };
  return {
    distance(point) {
      const [value, gradient] = jetAt(point);
      return Math.abs(value) / Math.hypot(...gradient);
    },
    nearest(point) {
      for (let step = 0; step < 12; step++) {
        const [value, gradient] = jetAt(point);
        point = point.map((x, k) => x - (value * gradient[k]) / Math.hypot(...gradient) ** 2);
      }
      return sample(point);
    },
    dataOn(shape) {
      const samples = pointsOf(shape).map(sample);
      const normals = samples.flatMap(({ normal }) => normal);
      return { mesh: { ...shape, normals }, curvatures: samples.flatMap(({ curvature }) => curvature) };
    },
  };
}

const quadric = (a: number, b: number, c: number, d: number): Exact =>
  implicit(([x, y, z]) => [
    a * x * x + b * y * y + c * z * z - d,
    [2 * a * x, 2 * b * y, 2 * c * z],
    [2 * a, 2 * b, 2 * c, 0, 0, 0],
  ]);

export const SPHERE = quadric(1, 1, 1, 1);
export const ELLIPSOID = quadric(4, 2, 1, 4);

/** A cube's faces as grids of quads, pushed out to the ellipsoid. */
export function quadEllipsoid(cells: number): Shape {
  const sides = [0, 1, 2, 3, 4, 5].map((side) =>
    gridOf(cells, cells, (i, j) => {
      const sign = side < 3 ? 1 : -1;
      const point = [sign, sign * ((2 * i) / cells - 1), (2 * j) / cells - 1];
      const size = Math.sqrt(1 + (point[1] ** 2 + point[2] ** 2));
      return [1, Math.SQRT2, 2].map((radius, k) => (radius * point[(k + side) % 3]) / size);
    }),
  );
  return {
    positions: sides.flatMap(({ positions }) => positions),
    indices: sides.flatMap(({ indices }, side) => indices.map((v) => v + side * (cells + 1) ** 2)),
  };
}

/** The octahedron on the ellipsoid's axes, with its edges' middles pushed out radially, `rounds` times. */
export const ellipsoidMesh = (rounds: number): Shape =>
  mapPoints(refineSphere(octahedron(), rounds), ([x, y, z]) => [x, Math.SQRT2 * y, 2 * z]);

const saddleHeight = (x: number, y: number): number => 0.5 * x * x - 0.3 * y * y + 0.1 * x ** 3;
export const SADDLE = implicit(([x, y, z]) => [
  z - saddleHeight(x, y),
  [-x - 0.3 * x * x, 0.6 * y, 1],
  [-1 - 0.6 * x, 0.6, 0, 0, 0, 0],
]);
export const saddleMesh = (cells: number): Shape =>
  gridOf(cells, cells, (i, j) => [i / cells - 0.5, j / cells - 0.5, saddleHeight(i / cells - 0.5, j / cells - 0.5)]);

/** As a distance function. */
export const torusOf = (ring: number, tube: number): Exact =>
  implicit(([x, y, z]) => {
    const radius = Math.hypot(x, y);
    const depth = Math.hypot(radius - ring, z);
    const [cos, sin] = [(radius - ring) / depth, z / depth];
    const around = [-y / radius, x / radius, 0];
    const across = [(-sin * x) / radius, (-sin * y) / radius, cos];
    const hessian = [0, 1, 2, 0, 1, 2].map((i, k) => {
      const j = k < 3 ? i : (i + 1) % 3;
      return (around[i] * around[j] * cos) / radius + (across[i] * across[j]) / depth;
    });
    return [depth - tube, [(cos * x) / radius, (cos * y) / radius, sin], hessian];
  });
