// A fillet between two regions is the track of a ball that rolls on both. Most such tracks are none of our surfaces, and stay
// free-form. But knowing the ball proves that the fillet meets them smoothly, and gives its normals.
import { addScaled, copy, cross, dot, load, normalize, scale, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import { listOf, type Facets } from './facets.js';
import { Foot, type Primitive } from './primitive.js';

/** Of the radius. Modellers only approximate such a track, by a spline. */
const RADIUS_ERROR = 4e-3;
const STEPS = 8;
/** Surfaces that meet at a smaller sine do not hold a ball in place. */
const LEAST_SINE = 0.1;
/** A run beside more regions is tried with those that it has the longest borders with. */
const MOST_NEIGHBOURS = 8;
const SAMPLES = 9;
/** So many vertices of each border must agree on the ball. */
const LEAST_VERTICES = 4;
/** Two regions and a radius, which is positive where the ball rolls on the side of their normals. */
export const BLEND_STRIDE = 3;

const [foot, other] = [new Foot(), new Foot()];
const [point, centre, along, product] = [vec3(), vec3(), vec3(), vec3()];

/** Finds the normal at a vertex of a ball's track, and says whether the vertex is on it. */
export function blendNormal(
  out: Vec3,
  positions: Float64Array,
  vertex: number,
  [a, b]: Primitive[],
  radius: number,
  tolerance: number,
): boolean {
  copy(centre, load(point, positions, 3 * vertex));
  for (let step = 0; step < STEPS; step++) {
    // To where both distances are the radius, and along that line to the point nearest the vertex.
    const [n, m] = [foot.find(a, centre).normal, other.find(b, centre).normal];
    const sine = normalize(cross(along, n, m));
    if (sine < LEAST_SINE) return false;
    addScaled(centre, centre, cross(product, m, along), (radius - foot.distance) / sine);
    addScaled(centre, centre, cross(product, along, n), (radius - other.distance) / sine);
    addScaled(centre, centre, along, dot(sub(product, point, centre), along));
  }
  const distance = normalize(sub(out, centre, point));
  scale(out, out, Math.sign(radius));
  return Math.abs(distance - Math.abs(radius)) <= RADIUS_ERROR * Math.abs(radius) + 2 * tolerance;
}

/** The radius of the ball that touches one surface at a vertex, and another somewhere. */
function radiusAt(positions: Float64Array, vertex: number, a: Primitive, b: Primitive): number {
  const { normal } = foot.find(a, load(point, positions, 3 * vertex));
  let radius = 0;
  for (let step = 0; step < STEPS; step++) {
    other.find(b, addScaled(centre, point, normal, radius));
    radius += (other.distance - radius) / (1 - dot(normal, other.normal));
  }
  return radius;
}

/** The radius that most of a border's vertices agree on, or NaN. */
function commonRadius({ mesh, tolerance }: Facets, border: number[], a: Primitive, b: Primitive): number {
  const stride = Math.ceil(border.length / SAMPLES);
  const radii = border.filter((_, i) => i % stride === 0).map((vertex) => radiusAt(mesh.positions, vertex, a, b));
  const alike = radii.map((r) => radii.filter((s) => Math.abs(r - s) <= RADIUS_ERROR * Math.abs(r) + 2 * tolerance));
  const most = alike.reduce((best, each) => (each.length > best.length ? each : best));
  const radius = most.reduce((sum, r) => sum + r / most.length, 0);
  return most.length >= LEAST_VERTICES && Math.abs(radius) * RADIUS_ERROR > tolerance / 10 ? radius : NaN;
}

export interface Blends {
  /** Per vertex: the ball on whose track it lies, or −1. */
  vertexBlends: Int32Array;
  balls: number[];
}

export function findBlends(
  facets: Facets,
  runOf: Int32Array,
  primitives: Primitive[],
  faceRegions: Int32Array,
): Blends | undefined {
  const { mesh, across, tolerance } = facets;
  const runs = new Map<number, { vertices: Set<number>; borders: Map<number, number[]> }>();
  runOf.forEach((run, tile) => {
    if (run < 0) return;
    const { vertices, borders } = runs.get(run) ?? runs.set(run, { vertices: new Set(), borders: new Map() }).get(run)!;
    for (const h of listOf(facets.rims, tile)) {
      vertices.add(mesh.corners[h]);
      const region = across[h] < 0 ? -1 : faceRegions[faceOf(across[h])];
      if (region >= 0) (borders.get(region) ?? borders.set(region, []).get(region)!).push(mesh.corners[h]);
    }
  });

  const blends: Blends = { vertexBlends: new Int32Array(mesh.vertexCount).fill(-1), balls: [] };
  const normal = vec3();
  for (const { vertices, borders } of runs.values()) {
    const longest = [...borders].sort((a, b) => b[1].length - a[1].length).slice(0, MOST_NEIGHBOURS);
    for (const [i, [first, border]] of longest.entries()) {
      for (const [second, farBorder] of longest.slice(i + 1)) {
        const pair = [primitives[first], primitives[second]];
        const radius = commonRadius(facets, border, pair[0], pair[1]);
        if (Number.isNaN(radius)) continue;
        const holds = (vertex: number): boolean => blendNormal(normal, mesh.positions, vertex, pair, radius, tolerance);
        const track = new Set([...vertices].filter(holds));
        // A chamfer or a wall can have the same borders, but then most of what lies between them is off the track.
        const [near, far] = [border, farBorder].map((list) => list.filter((vertex) => track.has(vertex)).length);
        const inner = vertices.size - longest.reduce((sum, [, list]) => sum + list.length, 0);
        if (far < LEAST_VERTICES || (longest.length <= 2 && 2 * (track.size - near - far) < inner)) continue;
        for (const vertex of track) blends.vertexBlends[vertex] = blends.balls.length / BLEND_STRIDE;
        blends.balls.push(first, second, radius);
      }
    }
  }
  return blends.balls.length > 0 ? blends : undefined;
}
