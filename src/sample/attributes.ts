import { cross, dot, normalize, reject, set, vec3, type Vec3 } from '../math/vec3.js';
import { isTangent, type Attribute, type Group } from '../mesh/mesh.js';
import type { Net } from '../mesh/net.js';
import { InputPlace, toInput } from '../patch/places.js';
import type { SplineSampler } from '../patch/spline/sampler.js';
import type { Surface } from '../surface/surface.js';
import type { PatchTable } from '../patch/table.js';
import { firstIndexOf, type Grid } from './grid.js';
import { forEachCorner, forEachFace } from './samples.js';
import type { FaceRange } from './piece.js';
import type { FloatArray, Sources } from './tessellation.js';
import { cornerNormal } from '../mesh/corner-normal.js';

const [normal, tangent, axis] = [vec3(), vec3(), vec3()];

/** A corner's part in a mix. With no weight it has none, so that its NaN stays off the opposite edge. */
export const share = (weight: number, value: number): number => weight && weight * value;

/** shaders/stages/vertex.wgsl does the same. */
export function layAlongSurface(values: Float32Array, at: number, n: Vec3): void {
  const square = dot(set(tangent, values[at], values[at + 1], values[at + 2]), tangent);
  reject(tangent, tangent, n);
  // A tangent that is zero or along the normal has no direction to keep.
  if (!(dot(tangent, tangent) > 1e-8 * square))
    cross(tangent, n, Math.abs(n[0]) < 0.6 ? set(axis, 1, 0, 0) : set(axis, 0, 1, 0));
  normalize(tangent);
  values.set(tangent, at);
}

/** The output value of an attribute at corner h. */
export function cornerValue(
  { net, attributes }: PatchTable,
  name: string,
  h: number,
  out: Float32Array,
  at: number,
): void {
  const { size, values } = attributes[name];
  for (let k = 0; k < size; k++) out[at + k] = values[size * net.cornerSources[h] + k];
  if (isTangent(name, size)) layAlongSurface(out, at, cornerNormal(normal, net, h));
}

function sampleField(samplers: SplineSampler[], grid: Grid, { size, values }: Attribute<Float32Array>): void {
  let found = new Float64Array(0);
  forEachFace(grid, (face, { weights, vertices, count }) => {
    if (found.length < 6 * count) found = new Float64Array(6 * count);
    for (let first = 0; first < size; first += 3) {
      samplers[first / 3].sample(face, weights, count, found);
      for (let k = 0; k < 3 && first + k < size; k++) {
        for (let i = 0; i < count; i++) values[size * vertices[i] + first + k] = found[6 * i + k];
      }
    }
  });
}

/** An attribute varies linearly over each face, unless it is a field. */
export function gridAttribute(
  { table, fields }: Surface,
  name: string,
  grid: Grid,
  normals: FloatArray,
  values: Float32Array = new Float32Array(table.attributes[name].size * grid.vertexCount),
): Attribute<Float32Array> {
  const { size } = table.attributes[name];
  const samplers = fields.get(name);
  const isLaid = !samplers && isTangent(name, size);
  // The normals may be displaced ones, at the corners too.
  const lay = (v: number): void =>
    layAlongSurface(values, size * v, set(normal, normals[3 * v], normals[3 * v + 1], normals[3 * v + 2]));
  forEachCorner(grid, (vertex, h) => {
    cornerValue(table, name, h, values, size * vertex);
    if (isLaid) lay(vertex);
  });
  if (samplers) {
    sampleField(samplers, grid, { size, values });
    return { size, values };
  }
  const corners = new Float32Array(3 * size);
  forEachFace(grid, (face, { weights, vertices, count }) => {
    for (let k = 0; k < 3; k++) cornerValue(table, name, 3 * face + k, corners, size * k);
    for (let k = 0; k < size; k++) {
      const a = corners[k];
      const b = corners[size + k];
      const c = corners[2 * size + k];
      for (let i = 0; i < count; i++) {
        values[size * vertices[i] + k] =
          share(weights[3 * i], a) + share(weights[3 * i + 1], b) + share(weights[3 * i + 2], c);
      }
    }
    if (isLaid) for (let i = 0; i < count; i++) lay(vertices[i]);
  });
  return { size, values };
}

export function gridSources(surface: Surface, grid: Grid, sources: Sources): void {
  const place = new InputPlace();
  const write = (vertex: number, face: number, weights: Float64Array, at: number): void => {
    toInput(place, surface, face, weights, at);
    for (let k = 0; k < 3; k++) {
      sources.vertices[3 * vertex + k] = place.vertices[k];
      sources.weights[3 * vertex + k] = place.weights[k];
    }
  };
  const corners = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  forEachCorner(grid, (vertex, h) => write(vertex, (h / 3) | 0, corners, 3 * (h % 3)));
  forEachFace(grid, (face, { weights, vertices, count }) => {
    for (let i = 0; i < count; i++) write(vertices[i], face, weights, 3 * i);
  });
}

/** The first face of a group and the one after its last, counted within a range. */
export function facesOfGroup({ faceSources }: Net, group: Group, { start, count }: FaceRange): number[] {
  return [group.start, group.start + group.count].map((inputIndex) => {
    let low = 0;
    let high = count;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (3 * faceSources[start + middle] < inputIndex) low = middle + 1;
      else high = middle;
    }
    return low;
  });
}

/** The input's groups as ranges of the output's indices. */
export function gridGroups({ net, groups }: PatchTable, grid: Grid): Group[] {
  return groups.map((group) => {
    const [start, end] = facesOfGroup(net, group, grid.piece).map((face) => firstIndexOf(grid, face));
    return { ...group, start, count: end - start };
  });
}
