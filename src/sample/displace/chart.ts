// How maps lie on a surface, and where their heights and directions must be made to agree. No pose changes it.
import { ApatchError } from '../../errors.js';
import { range } from '../../math/lists.js';
import { isSharedEdge } from '../../mesh/border.js';
import { directionOf, faceOf, next, ownerOf, sideCount } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { TIP } from '../../mesh/normals.js';
import { show } from '../../options.js';
import type { SplineSampler } from '../../patch/spline/sampler.js';
import type { Surface } from '../../surface/surface.js';
import { facesOfGroup } from '../attributes.js';
import type { Layer, Layers } from './options.js';
import { CLAMP, REPEAT, type Wraps } from './pyramid.js';

/** A face has the (u, v) of its corners. Subdivided UVs add a cubic's two terms for each side, and one for the middle. */
export const LINEAR_UVS = 6;
export const CUBIC_UVS = 20;
/** A third and two thirds along each side, and the middle. */
const NODES = /* @__PURE__ */ (() =>
  Float64Array.of(2, 1, 0, 1, 2, 0, 0, 2, 1, 0, 1, 2, 1, 0, 2, 2, 0, 1, 1, 1, 1).map((thirds) => thirds / 3))();
/** UVs that are meant to end on a map's edge may pass it by this much. */
const UV_SLACK = 1e-3;

/** Flags of a vertex or an edge: its faces have different normals; it is on a border that tiles share. */
export const SLIDES = 1;
export const SHARED = 2;

export interface Chart {
  /** Per face, its group. Those in no group have the number after the last. */
  slots: Int32Array;
  uvStride: number;
  uvs: Float32Array;
  /** By slot: the least u and v, and then the greatest. */
  boxes: number[][];
  /** The most that u alone, and v alone, jumps by across an edge, as on the seam of a globe. */
  periods: number[];
  /** Per half-edge: the next on its edge if they differ in their group or their UVs, and otherwise itself. */
  others: Int32Array;
  /** Per corner: whether it is the first at its vertex with its group and its UVs. */
  isCounted: Uint8Array;
  vertexFlags: Uint8Array;
  edgeFlags: Uint8Array;
}

/** A surface with its displacement. */
export interface Displaced {
  surface: Surface;
  chart: Chart;
  /** By slot. */
  layers: (BoundLayer | undefined)[];
  /** The farthest that any of them moves a vertex, as far as is known. */
  height: number;
}

export type BoundLayer = Layer & { wraps: Wraps };

/** The corners at a vertex. */
export function cornersAt({ sectorCorners: { starts, items }, vertexSectors }: Net, vertex: number): Int32Array {
  return items.subarray(starts[vertexSectors[vertex]], starts[vertexSectors[vertex + 1]]);
}

/** Coordinate k of a face's UVs at some barycentric weights. shaders/displace/chart.wgsl does the same. */
export function uvAt({ uvs, uvStride }: Chart, face: number, k: number, a: number, b: number, c: number): number {
  const at = uvStride * face + k;
  const linear = a * uvs[at] + b * uvs[at + 2] + c * uvs[at + 4];
  if (uvStride === LINEAR_UVS) return linear;
  return (
    linear +
    a * b * (a * uvs[at + 6] + b * uvs[at + 8]) +
    b * c * (b * uvs[at + 10] + c * uvs[at + 12]) +
    c * a * (c * uvs[at + 14] + a * uvs[at + 16]) +
    a * b * c * uvs[at + 18]
  );
}

/** Fills the terms with which a face's cubic passes through the subdivided UVs at the nodes. */
function fitCubic(uvs: Float32Array, face: number, sampler: SplineSampler, found: Float64Array): void {
  sampler.sample(face, NODES, NODES.length / 3, found);
  for (let k = 0, at = CUBIC_UVS * face; k < 2; k++, at++) {
    const gap = (i: number): number =>
      found[6 * i + k] - NODES[3 * i] * uvs[at] - NODES[3 * i + 1] * uvs[at + 2] - NODES[3 * i + 2] * uvs[at + 4];
    let sum = 0;
    for (let i = 0; i < 6; i++) sum += uvs[at + LINEAR_UVS + 2 * i] = 4.5 * (2 * gap(i) - gap(i ^ 1));
    uvs[at + CUBIC_UVS - 2] = 27 * gap(6) - sum;
  }
}

/** `names` has each slot's attribute, if it has a map. */
function layOut({ table, fields }: Surface, names: (string | undefined)[]): Chart {
  const { net, groups, attributes } = table;
  const { faceCount, cornerSources } = net;
  const slots = new Int32Array(faceCount).fill(groups.length);
  groups.forEach((group, i) => slots.fill(i, ...facesOfGroup(net, group, { start: 0, count: faceCount })));
  const uvStride = names.some((name) => name && fields.has(name)) ? CUBIC_UVS : LINEAR_UVS;
  const uvs = new Float32Array(uvStride * faceCount);
  const boxes = names.map(() => [Infinity, Infinity, -Infinity, -Infinity]);
  const found = new Float64Array(2 * NODES.length);
  for (let face = 0; face < faceCount; face++) {
    const [name, box] = [names[slots[face]], boxes[slots[face]]];
    if (name === undefined) continue;
    const { size, values } = attributes[name];
    for (let i = 0; i < LINEAR_UVS; i++) {
      const k = i & 1;
      const value = (uvs[uvStride * face + i] = values[size * cornerSources[3 * face + (i >> 1)] + k]);
      box[k] = Math.min(box[k], value);
      box[2 + k] = Math.max(box[2 + k], value);
    }
    if (fields.has(name)) fitCubic(uvs, face, fields.get(name)![0], found);
  }
  const uvOf = (h: number, k: number): number => uvs[uvStride * faceOf(h) + 2 * (h % 3) + k];
  const compare = (h: number, g: number): number =>
    slots[faceOf(h)] - slots[faceOf(g)] || uvOf(h, 0) - uvOf(g, 0) || uvOf(h, 1) - uvOf(g, 1);
  const joins = findJoins(net, compare);
  const periods = [0, 0];
  joins.others.forEach((g, h) => {
    if (g === h) return;
    const [start, end] = directionOf(net, g) === directionOf(net, h) ? [g, next(g)] : [next(g), g];
    const [jump, other] = [h, next(h)].map((own, i) => [0, 1].map((k) => uvOf(own, k) - uvOf(i ? end : start, k)));
    for (let k = 0; k < 2; k++) {
      const mismatch = Math.hypot(jump[k] - other[k], jump[1 - k], other[1 - k]);
      if (mismatch < UV_SLACK) periods[k] = Math.max(periods[k], Math.abs(jump[k]));
    }
  });
  return { slots, uvStride, uvs, boxes, periods, ...joins };
}

/** `compare` orders corners, and gives 0 for those that have one height. */
function findJoins(
  net: Net,
  compare: (h: number, g: number) => number,
): Pick<Chart, 'others' | 'isCounted' | 'vertexFlags' | 'edgeFlags'> {
  const { corners, vertexSectors, edgeSides } = net;
  const isCounted = new Uint8Array(corners.length);
  const vertexFlags = new Uint8Array(net.vertexCount);
  for (let vertex = 0; vertex < net.vertexCount; vertex++) {
    const sorted = cornersAt(net, vertex).toSorted(compare);
    sorted.forEach((h, i) => (isCounted[h] = +(i === 0 || compare(sorted[i - 1], h) !== 0)));
    const sector = vertexSectors[vertex];
    if (vertexSectors[vertex + 1] > sector + 1 || net.normalOrigins[sector] === TIP) vertexFlags[vertex] = SLIDES;
  }
  const others = range(corners.length);
  const edgeFlags = new Uint8Array(net.edgeCount);
  for (let edge = 0; edge < net.edgeCount; edge++) {
    const h = ownerOf(net, edge);
    if (sideCount(net, edge) > 1 && net.twins[h] < 0) edgeFlags[edge] = SLIDES;
    if (isSharedEdge(net, edge))
      edgeFlags[edge] = vertexFlags[corners[h]] = vertexFlags[corners[next(h)]] = SLIDES | SHARED;
    const sides = edgeSides.items.subarray(edgeSides.starts[edge], edgeSides.starts[edge + 1]);
    const differs = (g: number): unknown =>
      directionOf(net, g) > 0 ? compare(h, g) || compare(next(h), next(g)) : compare(h, next(g)) || compare(next(h), g);
    if (sides.some(differs)) sides.forEach((g, i) => (others[g] = sides[(i + 1) % sides.length]));
  }
  return { others, isCounted, vertexFlags, edgeFlags };
}

const charts = new WeakMap<Net, Map<string, Chart>>();

/** A map repeats where the mesh leaves it or goes all the way round it. Elsewhere its far edge must not bleed in. */
function wrapsOf({ transform: m }: Layer, box: number[], periods: number[]): Wraps {
  return [0, 1].map((k) => {
    const ends = [0, 2].flatMap((i) => [1, 3].map((j) => m[k] * box[i] + m[2 + k] * box[j] + m[4 + k]));
    const isClosed = periods.some((period, i) => Math.abs(period * Math.abs(m[2 * i + k]) - 1) < UV_SLACK);
    return isClosed || Math.min(...ends) < -UV_SLACK || Math.max(...ends) > 1 + UV_SLACK ? REPEAT : CLAMP;
  });
}

export function displacedBy(surface: Surface, given: Layers): Displaced {
  const { net, groups, attributes } = surface.table;
  // A mesh with no groups counts as one.
  if (Array.isArray(given) && given.length > Math.max(1, groups.length)) {
    const found = `displacement has ${given.length} entries, and the mesh has ${groups.length} groups`;
    throw new ApatchError('invalid-option', found);
  }
  const layers = Array.from({ length: groups.length + 1 }, (_, slot) => (Array.isArray(given) ? given[slot] : given));
  const names = layers.map((layer) => {
    if (!layer?.size) return undefined;
    if (Object.hasOwn(attributes, layer.uv) && attributes[layer.uv].size >= 2) return layer.uv;
    const found = `${layer.name}.map needs UVs, and the mesh has no attribute ${show(layer.uv)} of two numbers`;
    throw new ApatchError('invalid-option', found);
  });
  const known = charts.get(net) ?? new Map<string, Chart>();
  const key = JSON.stringify(names);
  const chart = known.get(key) ?? layOut(surface, names);
  charts.set(net, known.set(key, chart));
  return {
    surface,
    chart,
    layers: layers.map(
      (layer, slot) => layer && { ...layer, wraps: layer.wraps ?? wrapsOf(layer, chart.boxes[slot], chart.periods) },
    ),
    height: layers.reduce((most, layer) => Math.max(most, layer?.height ?? 0), 0),
  };
}

/** The longest side of a face on its map, in texels. */
export function texelsOf({ uvs, uvStride }: Chart, face: number, { transform: m, size }: Layer): number {
  let longest = 0;
  for (let k = 0, at = uvStride * face; k < 3; k++) {
    const du = uvs[at + 2 * ((k + 1) % 3)] - uvs[at + 2 * k];
    const dv = uvs[at + 2 * ((k + 1) % 3) + 1] - uvs[at + 2 * k + 1];
    longest = Math.max(longest, (size![0] * (m[0] * du + m[2] * dv)) ** 2 + (size![1] * (m[1] * du + m[3] * dv)) ** 2);
  }
  return Math.sqrt(longest);
}
