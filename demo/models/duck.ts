// A bath duck: blended ellipsoids, meshed finely with surface nets and then decimated.
import { decimate } from '../../bench/models/decimate.js';
import { pointsOf, type Point, type Shape } from '../../bench/models/shapes.js';

const CELLS = 36;
const REACH = 1.6;

/** Centre, radii, and the width of the blend into the parts before. */
const PARTS: [Point, Point, number][] = [
  [[0, -0.3, 0], [1, 0.62, 0.78], 0],
  [[0.92, 0.12, 0], [0.26, 0.3, 0.26], 0.22],
  [[-0.42, 0.68, 0], [0.48, 0.47, 0.45], 0.1],
  [[-0.95, 0.58, 0], [0.3, 0.11, 0.24], 0.05],
];

/** Negative inside, and near the surface about the distance from it. */
function field(x: number, y: number, z: number): number {
  let value = 0;
  for (const [[cx, cy, cz], [rx, ry, rz], blend] of PARTS) {
    const part =
      (Math.sqrt(((x - cx) / rx) ** 2 + ((y - cy) / ry) ** 2 + ((z - cz) / rz) ** 2) - 1) * Math.min(rx, ry, rz);
    value = blend ? -blend * Math.log(Math.exp(-value / blend) + Math.exp(-part / blend)) : part;
  }
  return value;
}

const moved = (point: Point, axis: number, by: number): Point => point.with(axis % 3, point[axis % 3] + by) as Point;

const gradient = (point: Point): Point =>
  point.map((_, k) => (field(...moved(point, k, 1e-5)) - field(...moved(point, k, -1e-5))) / 2e-5) as Point;

function project(point: Point): Point {
  for (let step = 0; step < 4; step++) {
    const slope = gradient(point);
    const length = field(...point) / Math.hypot(...slope) ** 2;
    point = point.map((x, k) => x - length * slope[k]) as Point;
  }
  return point;
}

/** A vertex for each cell that the surface meets, and a quad round each grid edge that it crosses. */
function surfaceNet(): Shape {
  const shape: Shape = { positions: [], indices: [] };
  const coordinate = (i: number): number => REACH * ((2 * i) / CELLS - 1);
  const place = (node: number, shift = 0): Point =>
    [node % CELLS, Math.floor(node / CELLS) % CELLS, Math.floor(node / CELLS ** 2)].map((i) =>
      coordinate(i + shift),
    ) as Point;
  const inside = Array.from({ length: CELLS ** 3 }, (_, node) => field(...place(node)) < 0);
  const vertices: number[] = [];
  const vertex = (cell: number): number =>
    (vertices[cell] ??= shape.positions.push(...project(place(cell, 0.5))) / 3 - 1);
  for (let node = 0; node < CELLS ** 3 - CELLS ** 2; node++) {
    for (let axis = 0; axis < 3; axis++) {
      if (inside[node] === inside[node + CELLS ** axis]) continue;
      const [u, v] = [CELLS ** ((axis + 1) % 3), CELLS ** ((axis + 2) % 3)];
      const [a, b, c, d] = [node, node - u, node - u - v, node - v].map(vertex);
      shape.indices.push(...(inside[node] ? [a, b, c, a, c, d] : [a, c, b, a, d, c]));
    }
  }
  return shape;
}

export async function duck(): Promise<Shape> {
  const shape = await decimate(surfaceNet(), 320);
  return { ...shape, normals: pointsOf(shape).flatMap(gradient) };
}
