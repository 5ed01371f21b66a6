// Coarse meshes of soft shapes: a field is meshed finely with surface nets, and then decimated.
import { decimate } from '../../bench/models/decimate.js';
import { pointsOf, type Point, type Shape } from '../../bench/models/shapes.js';

const CELLS = 36;
/** The shape must lie within this of the origin, along each axis. */
export const REACH = 1.6;

/** Negative inside, and near the surface about the distance from it. */
export type Field = (x: number, y: number, z: number) => number;

/** The union of two shapes, with a fillet of about this width. */
export const blend = (a: number, b: number, width: number): number =>
  -width * Math.log(Math.exp(-a / width) + Math.exp(-b / width));

const moved = (point: Point, axis: number, by: number): Point => point.with(axis % 3, point[axis % 3] + by) as Point;

const gradient = (field: Field, point: Point): Point =>
  point.map((_, k) => (field(...moved(point, k, 1e-5)) - field(...moved(point, k, -1e-5))) / 2e-5) as Point;

function project(field: Field, point: Point): Point {
  for (let step = 0; step < 4; step++) {
    const slope = gradient(field, point);
    const length = field(...point) / Math.hypot(...slope) ** 2;
    point = point.map((x, k) => x - length * slope[k]) as Point;
  }
  return point;
}

/** A vertex for each cell that the surface meets, and a quad round each grid edge that it crosses. */
function surfaceNet(field: Field): Shape {
  const shape: Shape = { positions: [], indices: [] };
  const coordinate = (i: number): number => REACH * ((2 * i) / CELLS - 1);
  const place = (node: number, shift = 0): Point =>
    [node % CELLS, Math.floor(node / CELLS) % CELLS, Math.floor(node / CELLS ** 2)].map((i) =>
      coordinate(i + shift),
    ) as Point;
  const inside = Array.from({ length: CELLS ** 3 }, (_, node) => field(...place(node)) < 0);
  const vertices: number[] = [];
  const vertex = (cell: number): number =>
    (vertices[cell] ??= shape.positions.push(...project(field, place(cell, 0.5))) / 3 - 1);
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

/** About so many faces, with the field's own normals. */
export async function meshOf(field: Field, faces: number): Promise<Required<Shape>> {
  const { positions, indices } = await decimate(surfaceNet(field), faces);
  const normals = pointsOf({ positions }).flatMap((point) => {
    const slope = gradient(field, point);
    return slope.map((x) => x / Math.hypot(...slope));
  });
  return { positions, indices, normals };
}
