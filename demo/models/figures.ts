// Low-polygon models for the gallery. All stand along z.
import type { Mesh } from 'apatch';
import { vec3 } from 'gl-matrix';
import { lathe, pointsOf, type Point, type Shape } from '../../bench/models/shapes.js';

/** A five-sided tube round a trefoil. Each ring is turned half a side from the last, which evens the triangles. */
export function knot(rings = 45, sides = 5): Shape {
  const curve = (t: number): vec3 => [
    Math.sin(t) + 2 * Math.sin(2 * t),
    Math.cos(t) - 2 * Math.cos(2 * t),
    -1.15 * Math.sin(3 * t),
  ];
  const shape: Shape = { positions: [], indices: [] };
  // Round the loop the half turns add up, and the last ring meets the first this many sides on.
  const slip = Math.round(rings / 2);
  const vertex = (i: number, j: number): number => (i % rings) * sides + ((j + (i === rings ? slip : 0)) % sides);
  for (let i = 0; i < rings; i++) {
    const t = (2 * Math.PI * i) / rings;
    const along = vec3.normalize([], vec3.subtract([], curve(t + 1e-4), curve(t - 1e-4)));
    const across = vec3.normalize([], vec3.cross([], along, [0, 0, 1]));
    const over = vec3.cross([], along, across);
    for (let j = 0; j < sides; j++) {
      const turn = (2 * Math.PI * (j + (slip * i) / rings)) / sides;
      const point = vec3.scaleAndAdd([], curve(t), across, 0.62 * Math.cos(turn));
      shape.positions.push(...vec3.scaleAndAdd(point, point, over, 0.62 * Math.sin(turn)));
      const [a, b, c, d] = [vertex(i, j), vertex(i, j + 1), vertex(i + 1, j), vertex(i + 1, j + 1)];
      shape.indices.push(a, b, c, b, d, c);
    }
  }
  return shape;
}

/** A lathed shape without the triangles that collapse on its axis. */
function turned(sides: number, profile: number[][]): Shape {
  const { positions, indices } = lathe(sides, profile);
  const isOnAxis = (vertex: number): boolean => profile[vertex % profile.length][0] === 0;
  const hasArea = (face: Point): boolean => face.filter(isOnAxis).length < 2;
  return { positions, indices: pointsOf({ positions: indices }).filter(hasArea).flat() };
}

/** Open at the lip, with a flat foot. */
export const vase = (): Shape =>
  turned(8, [
    [0, 0],
    [0.5, 0],
    [0.66, 0.35],
    [0.95, 0.95],
    [0.9, 1.5],
    [0.5, 1.95],
    [0.34, 2.35],
    [0.42, 2.7],
    [0.62, 2.95],
  ]);

/** Round parts between sharp rings. */
export const pawn = (): Shape =>
  turned(10, [
    [0, 0],
    [0.95, 0],
    [0.95, 0.2],
    [0.78, 0.2],
    [0.74, 0.42],
    [0.46, 0.72],
    [0.3, 1.2],
    [0.26, 1.7],
    [0.56, 1.7],
    [0.56, 1.82],
    [0.24, 1.82],
    [0.46, 2.06],
    [0.48, 2.34],
    [0.3, 2.6],
    [0, 2.7],
  ]);

/** A cage of quads, each as two triangles. The rim of its seat is semi-sharp, and its feet are sharp. */
export function stool(): Mesh {
  const STOPS = [-1, -0.45, 0.45, 1];
  const HEIGHTS = [0, 0.8, 1.25, 1.6];
  const isFilled = ([i, j, k]: number[]): boolean =>
    [i, j, k].every((cell) => cell >= 0 && cell < 3) && (k === 2 || (i !== 1 && j !== 1));
  const shape: Shape = { positions: [], indices: [] };
  const creases = { edges: [] as number[], sharpness: [] as number[] };
  const numbers = new Map<string, number>();
  const vertex = ([i, j, k]: number[]): number => {
    const name = `${i} ${j} ${k}`;
    if (!numbers.has(name)) {
      const splay = 1 + 0.25 * Math.max(0, HEIGHTS[2] - HEIGHTS[k]);
      numbers.set(name, numbers.size);
      shape.positions.push(splay * STOPS[i], splay * STOPS[j], HEIGHTS[k]);
    }
    return numbers.get(name)!;
  };
  const step = (from: number[], axis: number, by = 1): number[] => from.map((x, k) => (k === axis % 3 ? x + by : x));
  const cells = Array.from({ length: 27 }, (_, n) => [n % 3, Math.floor(n / 3) % 3, Math.floor(n / 9)]);
  for (const cell of cells.filter(isFilled)) {
    for (let side = 0; side < 6; side++) {
      const isHigh = side >= 3;
      if (isFilled(step(cell, side, isHigh ? 1 : -1))) continue;
      const first = step(cell, side, +isHigh);
      const ring = [first, step(first, side + 1), step(step(first, side + 1), side + 2), step(first, side + 2)];
      if (!isHigh) ring.reverse();
      const quad = ring.map(vertex);
      shape.indices.push(...[0, 1, 2, 0, 2, 3].map((corner) => quad[corner]));
      for (let corner = 0; side % 3 !== 2 && corner < 4; corner++) {
        const [layer, next] = [ring[corner][2], (corner + 1) % 4];
        if (layer !== ring[next][2] || layer % 3 > 0) continue;
        creases.edges.push(quad[corner], quad[next]);
        creases.sharpness.push(layer === 0 ? 10 : 1.5);
      }
    }
  }
  return { ...shape, creases };
}
