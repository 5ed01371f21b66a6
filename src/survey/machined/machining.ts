// What recognition found, as plain data that the net keeps.
import { argMax, groupByKey, range, type Lists } from '../../math/lists.js';
import { between, cross, dot, vec3 } from '../../math/vec3.js';
import type { CleanMesh } from '../../mesh/intake.js';
import type { Net } from '../../mesh/net.js';
import type { Offsets } from '../noise/offsets.js';
import { BLEND_STRIDE, type Blends } from './blends.js';
import { listOf } from './facets.js';
import { Foot, PRIMITIVE_STRIDE, type Primitive } from './primitive.js';
import { sampleOf } from './whole.js';

/** Faces whose corners stand for a region when it is fitted again. */
const SAMPLE_FACES = 12;

export interface Machining {
  /** Per face: the region whose plane, cylinder or the like it lay on at rest, or −1. */
  faceRegions: Int32Array;
  /** Per face: whether it belongs to a machined part. */
  isMachined: Uint8Array;
  /** Per face: whether its part's vertices are too far from exact for patches to be put on its regions. */
  isRough: Uint8Array;
  regionFaces: Lists;
  /** Per region: its primitive, and how far its vertices may be from that. */
  restPrimitives: Float64Array;
  restTolerances: Float64Array;
  /** Per region: some of its corners, of which the first three span it. And where those were. */
  samples: Lists;
  restPoints: Float64Array;
  /** Of the vertices that were moved from the facets of a crossing onto the true one. */
  offsets?: Offsets;
  blends?: Blends;
  /** What the scheme that projects decided at rest. */
  decisions?: object;
}

/** The regions in a net's pose. */
export interface Posed {
  machining: Machining;
  primitives: Float64Array;
  tolerances: Float64Array;
  /** Per face: whether it still lies on its region's primitive. */
  isOn: Uint8Array;
}

export interface Found extends Pick<Machining, 'faceRegions' | 'isMachined' | 'isRough' | 'offsets' | 'blends'> {
  primitives: Primitive[];
}

export const primitiveAt = (primitives: Float64Array, region: number): Primitive =>
  primitives.subarray(PRIMITIVE_STRIDE * region, PRIMITIVE_STRIDE * (region + 1));

/** The region that a face lies on in this pose, or −1. */
export const regionOf = ({ machining, isOn }: Posed, face: number): number =>
  isOn[face] ? machining.faceRegions[face] : -1;

export const posedOf = (net: Net): Posed | undefined => net.posedFindings as Posed | undefined;

const foot = new Foot();
const [d, e] = [vec3(), vec3()];

/** Corners at distinct vertices. */
function sampleCorners({ corners, positions }: CleanMesh, faces: Int32Array): number[] {
  const all = [...sampleOf(faces, SAMPLE_FACES)].flatMap((face) => [3 * face, 3 * face + 1, 3 * face + 2]);
  const sample = all.filter((h, i) => all.findIndex((g) => corners[g] === corners[h]) === i);
  const bringForward = (place: number, measure: (vertex: number) => number): void => {
    const best = place + argMax(sample.slice(place).map((h) => measure(corners[h])));
    [sample[place], sample[best]] = [sample[best], sample[place]];
  };
  bringForward(1, (vertex) => dot(between(d, positions, corners[sample[0]], vertex), d));
  between(e, positions, corners[sample[0]], corners[sample[1]]);
  bringForward(2, (vertex) => dot(cross(d, between(d, positions, corners[sample[0]], vertex), e), d));
  return sample;
}

/** Numbers the regions that have faces, largest first. */
export function machiningOf(mesh: CleanMesh, areas: Float64Array, found: Found, tolerance: number): Machining {
  const { faceRegions, isMachined, isRough, offsets, blends } = found;
  const regionAreas = new Float64Array(found.primitives.length).fill(-1);
  faceRegions.forEach(
    (region, face) => region >= 0 && (regionAreas[region] = Math.max(0, regionAreas[region]) + areas[face]),
  );
  const order = range(regionAreas.length)
    .filter((region) => regionAreas[region] >= 0)
    .sort((a, b) => regionAreas[b] - regionAreas[a]);
  const ranks = new Int32Array(regionAreas.length);
  order.forEach((region, rank) => (ranks[region] = rank));
  faceRegions.forEach((region, face) => (faceRegions[face] = region < 0 ? -1 : ranks[region]));
  if (blends) blends.balls = blends.balls.map((x, i) => (i % BLEND_STRIDE < 2 ? ranks[x] : x));
  const grouped = groupByKey(
    faceRegions.map((region) => (region < 0 ? order.length : region)),
    order.length + 1,
  );
  const regionFaces = { starts: grouped.starts.slice(0, -1), items: grouped.items };

  const primitives = new Float64Array(PRIMITIVE_STRIDE * order.length);
  const tolerances = new Float64Array(order.length).fill(tolerance);
  const starts = new Int32Array(order.length + 1);
  const items: number[] = [];
  order.forEach((source, region) => {
    const primitive = found.primitives[source];
    primitives.set(primitive, PRIMITIVE_STRIDE * region);
    for (const face of listOf(regionFaces, region)) {
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        const { distance } = foot.find(primitive, mesh.positions, 3 * mesh.corners[h]);
        tolerances[region] = Math.max(tolerances[region], tolerance + Math.abs(distance));
      }
    }
    starts[region + 1] = items.push(...sampleCorners(mesh, listOf(regionFaces, region)));
  });
  return {
    faceRegions,
    isMachined,
    isRough,
    regionFaces,
    restPrimitives: primitives,
    restTolerances: tolerances,
    samples: { starts, items: Int32Array.from(items) },
    restPoints: Float64Array.from(
      { length: 3 * items.length },
      (_, i) => mesh.positions[3 * mesh.corners[items[(i / 3) | 0]] + (i % 3)],
    ),
    offsets,
    blends,
  };
}
