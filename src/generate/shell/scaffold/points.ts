// Points on the walls of the input, each listed in the prism that it lies in. They are the paper's sets G.
import { addScaled, distance, dot, length, load, normalize, scale, store, vec3 } from '../../../math/vec3.js';
import type { Steps } from '../../../steps.js';
import { Column } from '../field/column.js';
import { Frame } from '../field/frame.js';
import { HIGHEST, layoutOf, LOWEST, SIDE_COUNT } from '../field/layout.js';
import { writePrism } from './prism.js';
import { CURVED, type Scaffold } from './scaffold.js';

/** Where each input prism is sampled. The vertices alone would let the walls stray between them. */
export const SAMPLES = [
  [1 / 6, 1 / 6],
  [2 / 3, 1 / 6],
  [1 / 6, 2 / 3],
];
/** A prism's lines must stay within this cosine of a point's normal, unless they never were. */
const UPRIGHT = 0.5;
/** Those that never were may lose a little more, down to this share of the cosine that they had. */
const KEPT_COSINE = 0.8;
/** Faces between two yields. */
const SLICE = 256;
/** Within this reach of a corner, in a prism's coordinates, the tolerance narrows to the share below. */
const CORNER_REACH = 0.4;
const LEAST_LEEWAY = 0.3;

/** Even points are on the inner wall and odd ones on the outer. Vertex v has the points 2 v and 2 v + 1. */
export interface Points {
  positions: Float64Array;
  /** Scaled so that a unit vector is upright enough if its dot product is 1 or more. */
  normals: Float64Array;
  /** Per prism, at its lowest face. A vertex's points are listed once it is removed. */
  lists: number[][];
}

export const layerOf = (point: number): number => (point & 1 ? 1 : -1);

const [given, d] = [vec3(), vec3()];

export function* samplePoints(scaffold: Scaffold): Steps<Points> {
  const { vertexCount, states } = scaffold;
  const size = 6 * (vertexCount + SAMPLES.length * states.length);
  const points: Points = { positions: new Float64Array(size), normals: new Float64Array(size), lists: [] };
  const [position, normal, line] = [vec3(), vec3(), vec3()];
  let count = 0;
  const push = (): number => {
    normalize(normal);
    normalize(line);
    const cosine = dot(normal, line);
    store(points.positions, 3 * count, position);
    store(
      points.normals,
      3 * count,
      cosine > 0 ? scale(normal, normal, 1 / Math.min(UPRIGHT, KEPT_COSINE * cosine)) : line,
    );
    return count++;
  };
  while (count < 2 * vertexCount) {
    load(line, scaffold.arms, 3 * (count >> 1));
    addScaled(position, load(position, scaffold.centres, 3 * (count >> 1)), line, layerOf(count));
    load(normal, scaffold.normals, 6 * scaffold.anchors[count >> 1] + 3 * (count & 1));
    push();
  }
  const column = new Column(layoutOf(0));
  const record = new Float64Array(column.layout.stride);
  for (let face = 0; face < states.length; face++) {
    if (face % SLICE === 0) yield face / states.length;
    points.lists.push([]);
    if (states[face] !== CURVED) continue;
    writePrism(scaffold, column.layout, face, record);
    for (const [a, b] of SAMPLES) {
      column.aim(record, a, b);
      for (let layer = -1; layer <= 1; layer += 2) {
        column.normal(normal, column.root(layer));
        position.set(column.frame.position);
        line.set(column.frame.byH);
        points.lists[face].push(push());
      }
    }
  }
  return points;
}

/** Finds points in prisms, and measures how far they are from their walls. */
export class Gauge {
  readonly column: Column;
  /** The coordinates of the last point found, moved into the prism. */
  a = 0.5;
  b = 0.5;
  private readonly points: Points;
  private readonly frame = new Frame();

  constructor(points: Points, column: Column) {
    this.points = points;
    this.column = column;
  }

  /** How far outside the prism a point is, in its coordinates: 0 inside, and infinite if there are none. */
  find(record: Float64Array, point: number): number {
    const { frame } = this;
    const isFound = frame.locate(record, load(given, this.points.positions, 3 * point), layerOf(point));
    if (!(isFound && frame.h > record[LOWEST] && frame.h < record[HIGHEST])) return Infinity;
    const a = Math.max(0, frame.a);
    const b = Math.max(0, frame.b);
    const isQuad = record[SIDE_COUNT] === 4;
    this.a = a / Math.max(1, isQuad ? a : a + b);
    this.b = b / Math.max(1, isQuad ? b : a + b);
    return Math.abs(frame.a - this.a) + Math.abs(frame.b - this.b);
  }

  /** The distance from the point just found to its wall, along its column. The true distance is no greater. */
  distance(record: Float64Array, point: number): number {
    const { column, a, b } = this;
    column.frame.place(record, a, b, column.aim(record, a, b).root(layerOf(point)));
    return distance(column.frame.position, load(given, this.points.positions, 3 * point));
  }

  /** The share of the tolerance that the point just found may use. Splines can do little beside a corner. */
  leeway(record: Float64Array): number {
    const { a, b } = this;
    const isQuad = record[SIDE_COUNT] === 4;
    const fromCorner = isQuad ? Math.max(Math.min(a, 1 - a), Math.min(b, 1 - b)) : Math.min(a + b, 1 - a, 1 - b);
    return Math.min(1, Math.max(LEAST_LEEWAY, fromCorner / CORNER_REACH));
  }

  /** After `distance`: positive if (3.1) holds at the point, and 1 or more if it holds with a margin. */
  uprightness(point: number): number {
    const { byH } = this.column.frame;
    return dot(byH, load(d, this.points.normals, 3 * point)) / length(byH);
  }

  /** Whether all the points are within a tolerance of one prism's walls, and (3.1) holds at them. */
  accepts(record: Float64Array, list: readonly number[], tolerance: number, sparesCorners = false): boolean {
    return list.every(
      (point) =>
        this.find(record, point) < Infinity &&
        this.distance(record, point) <= tolerance * (sparesCorners ? this.leeway(record) : 1) &&
        this.uprightness(point) > 0,
    );
  }
}
