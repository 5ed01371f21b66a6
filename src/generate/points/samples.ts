// Gives each point its neighbours, its tangent plane and its share of the area.
import { cross, dotAt, load, normalize, store, vec3, type Vec3 } from '../../math/vec3.js';
import type { Cloud } from './cloud.js';
import { PointTree } from './neighbours.js';
import { gatherOffsets, Plane } from './plane.js';
import { Quadric } from './quadric.js';

/** A point's neighbours, with the point itself first. */
export const NEIGHBOURS = 15;
/** Points within this share of the neighbourhood's radius from a plane, or within the noise, lie on it. */
const THICKNESS = 0.1;
const NOISE_THICKNESS = 2;
/** Where the neighbours lie on no one plane, planes are tried through the point and pairs of this many of the nearest. */
const PAIRED = 7;
/** Among so few, a neighbourhood wraps round the shape, and that is no sign of a second sheet. */
const FEW_POINTS = 6 * NEIGHBOURS;
/** Neighbours higher than this share of the radius above the tangent plane are on another sheet. */
const SHEET_HEIGHT = 0.35;
/** A surface is expected to bend by this share of the radius, which noise must outweigh to flatten a quadric. */
const USUAL_BEND = 0.1;
/** This holds a quadric where the points lie on two lines. */
const LEAST_STIFFNESS = 0.003;

export interface Samples {
  points: Float64Array;
  counts: Float64Array;
  /** Of unit length. */
  normals: Float64Array;
  /** `NEIGHBOURS` for each point, nearest first. */
  neighbours: Int32Array;
  /** The distance to the farthest of them. */
  radii: Float64Array;
  areas: Float64Array;
  tree: PointTree;
  /** The standard deviation of a given point. */
  noise: number;
}

const [first, second, candidate] = [vec3(), vec3(), vec3()];

const closeness = (height: number, thickness: number): number => {
  const ratio = (height * height) / (thickness * thickness);
  return 1 / (1 + ratio * ratio);
};

function supportOf(normal: Vec3, offsets: Float64Array, weights: Float64Array, thickness: number): number {
  let support = 0;
  for (let n = 1; n < NEIGHBOURS; n++) support += weights[n] * closeness(dotAt(normal, offsets, 3 * n), thickness);
  return support;
}

function varianceAbout(quadric: Quadric, offsets: Float64Array, weights: Float64Array): number {
  // prettier-ignore
  let squares = 0, total = 0;
  for (let n = 0; n < NEIGHBOURS; n++) {
    const height = quadric.heightOf(offsets, 3 * n);
    squares += weights[n] * height * height;
    total += weights[n];
  }
  return squares / total;
}

/** Beside a sharp edge or in a thin wall, keeps the weights of the one sheet through the point that has the most. */
function chooseSheet(plane: Plane, offsets: Float64Array, weights: Float64Array, thickness: number): void {
  const { normal } = plane;
  let best = supportOf(normal, offsets, weights, thickness);
  for (let a = 1; a < PAIRED; a++) {
    for (let b = a + 1; b <= PAIRED; b++) {
      if (!normalize(cross(candidate, load(first, offsets, 3 * a), load(second, offsets, 3 * b)))) continue;
      const support = supportOf(candidate, offsets, weights, thickness);
      if (support <= best) continue;
      best = support;
      normal.set(candidate);
    }
  }
  for (let n = 1; n < NEIGHBOURS; n++) weights[n] *= closeness(dotAt(normal, offsets, 3 * n), 1.5 * thickness);
}

/** The normals face either way. */
export function sample({ points, counts }: Cloud, noise: number): Samples {
  const count = counts.length;
  const [tree, plane] = [new PointTree(points), new Plane()];
  const quadric = new Quadric(plane);
  const [normals, neighbours] = [new Float64Array(3 * count), new Int32Array(NEIGHBOURS * count)];
  const [radii, areas] = [new Float64Array(count), new Float64Array(count)];
  const [offsets, weights] = [new Float64Array(3 * NEIGHBOURS), new Float64Array(NEIGHBOURS)];
  for (const i of tree.order) {
    tree.search(points, 3 * i, NEIGHBOURS);
    const { found, squares } = tree;
    neighbours.set(found, NEIGHBOURS * i);
    const square = squares[NEIGHBOURS - 1];
    const radius = (radii[i] = Math.sqrt(square));
    gatherOffsets(points, i, found, 0, offsets);
    for (let n = 0; n < NEIGHBOURS; n++) weights[n] = Math.sqrt(counts[found[n]]) * (1.2 - squares[n] / square);
    plane.fit(offsets, weights, NEIGHBOURS);
    const stiffness = LEAST_STIFFNESS + (noise / (USUAL_BEND * radius)) ** 2;
    quadric.fit(offsets, weights, radius, stiffness);
    const thickness = Math.max(THICKNESS * radius, NOISE_THICKNESS * noise);
    if (count > FEW_POINTS && varianceAbout(quadric, offsets, weights) > (thickness * thickness) / 3) {
      chooseSheet(plane, offsets, weights, thickness);
      plane.fit(offsets, weights, NEIGHBOURS);
    } else quadric.normal(plane.normal);
    store(normals, 3 * i, plane.normal);
    let given = 0;
    for (let n = 0; n < NEIGHBOURS; n++) {
      given += counts[found[n]] * Math.max(0.5, closeness(dotAt(plane.normal, offsets, 3 * n), SHEET_HEIGHT * radius));
    }
    areas[i] = (Math.PI * square * counts[i]) / given;
  }
  return { points, counts, normals, neighbours, radii, areas, tree, noise };
}
