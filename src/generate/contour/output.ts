// Writes the mesh out, with its parts, normals and curvatures.
import { range } from '../../math/lists.js';
import { dotAt, load, vec3 } from '../../math/vec3.js';
import { form } from '../../math/form.js';
import type { Component } from '../algebraic/mesh/topology.js';
import type { Domain } from './domain.js';
import { next, NORMAL, ROW, SHARP, SIZE, SURFACE, WALLS, type HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';

/** A part that lies in a wall and is narrower than this share of the box is a touch from outside. */
const TOUCH = 1e-3;

/** A vertex's last step to the surface is under this share of its size, which leaves about the square of that. */
const POLISH = 2e-5;

const [point, normal, curvature] = [vec3(), vec3(), form()];

export interface Output {
  positions: Float64Array;
  normals: Float64Array;
  curvatures: Float64Array;
  indices: Uint32Array;
  components: Component[];
  /** The place of each vertex. */
  places: Int32Array;
  /** The mesh's number for each vertex. */
  sources: Int32Array;
}

export function rootOf(parents: Int32Array, v: number): number {
  while (parents[v] !== v) v = parents[v] = parents[parents[v]];
  return v;
}

export function unite(parents: Int32Array, a: number, b: number): void {
  parents[rootOf(parents, a)] = rootOf(parents, b);
}

interface Tally extends Component {
  /** The walls that all its vertices are in. */
  walls: number;
  /** The square of the furthest that a vertex is from its root. */
  spread: number;
}

/** The parts, by their roots in `parents`. Those that lie only in the margin round the box are left out. */
function partsOf(mesh: HalfEdgeMesh, parents: Int32Array, domain: Domain, solid: boolean): Map<number, Tally> {
  const { corners, twins, rows, faceEnd, vertexEnd } = mesh;
  const borders = range(vertexEnd);
  const onBorder = new Uint8Array(vertexEnd);
  for (let h = 0; h < faceEnd; h++) {
    if ((h & 3) === 3 || corners[h | 3] === 0 || twins[h] > h) continue;
    unite(parents, corners[h], corners[next(h)]);
    if (twins[h] >= 0) continue;
    unite(borders, corners[h], corners[next(h)]);
    onBorder[corners[h]] = 1;
  }
  const parts = new Map<number, Tally>();
  const partOf = (v: number): Tally => {
    const root = rootOf(parents, v);
    let part = parts.get(root);
    if (!part)
      parts.set(
        root,
        (part = { triangles: 0, eulerCharacteristic: 0, boundaryLoops: 0, isOneSided: false, walls: WALLS, spread: 0 }),
      );
    return part;
  };
  for (let f = 0; f < faceEnd; f += 4) if (corners[f + 3] !== 0) partOf(corners[f]).triangles++;
  for (let v = 0; v < vertexEnd; v++) {
    if (mesh.leaving[v] < 0) continue;
    const part = partOf(v);
    // There are as many border edges as border vertices, so V − E + F is V − (F + B) / 2.
    part.eulerCharacteristic += 2 - onBorder[v];
    if (onBorder[v] && borders[v] === v) part.boundaryLoops++;
    if ((part.walls &= domain.wallsNear(load(point, rows, ROW * v))))
      part.spread = Math.max(part.spread, mesh.lengthSquared(v, rootOf(parents, v)));
  }
  for (const [root, part] of parts) {
    const { walls, spread } = part;
    part.eulerCharacteristic = (part.eulerCharacteristic - part.triangles) / 2;
    if (walls && (solid || walls & (walls - 1) || spread < (TOUCH * domain.size) ** 2)) parts.delete(root);
  }
  return parts;
}

export function writeOut(mesh: HalfEdgeMesh, probe: Probe, solid: boolean): Output {
  const { corners, rows } = mesh;
  const { box } = probe.domain;
  const parents = range(mesh.vertexEnd);
  const parts = partsOf(mesh, parents, probe.domain, solid);
  const components = [...parts.values()]
    .map(({ triangles, eulerCharacteristic, boundaryLoops }) => ({
      triangles,
      eulerCharacteristic,
      boundaryLoops,
      isOneSided: false,
    }))
    .sort((a, b) => b.triangles - a.triangles);
  const indices = new Uint32Array(3 * components.reduce((sum, part) => sum + part.triangles, 0));
  const numbers = new Int32Array(mesh.vertexEnd).fill(-1);
  const sources = new Int32Array(mesh.vertexEnd);
  let count = 0;
  for (let f = 0, at = 0; f < mesh.faceEnd; f += 4) {
    if (corners[f + 3] === 0 || !parts.has(rootOf(parents, corners[f]))) continue;
    for (let h = f; h < f + 3; h++) {
      if (numbers[corners[h]] < 0) sources[(numbers[corners[h]] = count++)] = corners[h];
      indices[at++] = numbers[corners[h]];
    }
  }
  const [positions, normals, curvatures] = [3, 3, 6].map((size) => new Float64Array(size * count));
  const places = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const v = sources[i];
    const place = (places[i] = mesh.places[v]);
    load(point, rows, ROW * v);
    if (place & SURFACE && !(place & SHARP) && !(solid && place & WALLS)) {
      if (probe.project(point, place & WALLS, rows[ROW * v + SIZE], POLISH * rows[ROW * v + SIZE]))
        point.set(probe.point);
      const isSound = probe.shapeAt(point, normal, curvature) && dotAt(normal, rows, ROW * v + NORMAL) > 0.5;
      if (isSound) curvatures.set(curvature, 6 * i);
      else load(normal, rows, ROW * v + NORMAL);
      normals.set(normal, 3 * i);
    } else if (!(place & (place - 1))) {
      const wall = 31 - Math.clz32(place);
      normals[3 * i + (wall >> 1)] = wall & 1 ? 1 : -1;
    }
    for (let k = 0; k < 3; k++) {
      const x = place & (1 << (2 * k)) ? -Infinity : place & (2 << (2 * k)) ? Infinity : point[k];
      positions[3 * i + k] = Math.min(box.max[k], Math.max(box.min[k], x)) + 0;
    }
  }
  return { positions, normals, curvatures, indices, components, places, sources: sources.subarray(0, count) };
}
