import type { Attribute, Group } from '../mesh/mesh.js';
import type { SurfaceData } from '../surface/surface.js';
import { forEachRun, type Grid } from './grid.js';

/** Whether an attribute is kept at unit length and at right angles to the normal. */
export const isTangent = (name: string, size: number): boolean => name === 'tangent' && (size === 3 || size === 4);

/** Each output vertex as a mix of three input vertices. */
export interface Sources {
  vertices: Uint32Array;
  weights: Float32Array;
}

/** Calls `visit` for each output vertex with its face's first corner and its weights, at `at`. */
function forEachVertex(
  { seams }: SurfaceData,
  grid: Grid,
  visit: (vertex: number, firstCorner: number, weights: Float64Array, at: number) => void,
): void {
  const identity = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  seams.wedgeCorners.forEach((h, wedge) => visit(wedge, h - (h % 3), identity, 3 * (h % 3)));
  forEachRun(seams, grid, (face, weights, first) => {
    for (let i = 0; 3 * i < weights.length; i++) visit(first + i, 3 * face, weights, 3 * i);
  });
}

export function gridSources(data: SurfaceData, grid: Grid): Sources {
  const sources = { vertices: new Uint32Array(3 * grid.vertexCount), weights: new Float32Array(3 * grid.vertexCount) };
  forEachVertex(data, grid, (vertex, h, weights, at) => {
    for (let k = 0; k < 3; k++) {
      sources.vertices[3 * vertex + k] = data.net.cornerSources[h + k];
      sources.weights[3 * vertex + k] = weights[at + k];
    }
  });
  return sources;
}

/** Attributes vary linearly over each face's grid. */
export function gridAttributes(data: SurfaceData, grid: Grid): Record<string, Attribute<Float32Array>> {
  const { cornerSources } = data.net;
  const interpolate = ({ size, values }: Attribute<Float32Array>): Attribute<Float32Array> => {
    const out = new Float32Array(size * grid.vertexCount);
    forEachVertex(data, grid, (vertex, h, weights, at) => {
      for (let k = 0; k < size; k++) {
        out[size * vertex + k] =
          weights[at] * values[size * cornerSources[h] + k] +
          weights[at + 1] * values[size * cornerSources[h + 1] + k] +
          weights[at + 2] * values[size * cornerSources[h + 2] + k];
      }
    });
    return { size, values: out };
  };
  return Object.fromEntries(Object.entries(data.attributes).map(([name, values]) => [name, interpolate(values)]));
}

/** The input's groups as ranges of the output's indices. */
export function gridGroups({ net, groups }: SurfaceData, { level }: Grid): Group[] {
  const firstIndex = (inputIndex: number): number => {
    let low = 0;
    let high = net.faceCount;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (3 * net.faceSources[middle] < inputIndex) low = middle + 1;
      else high = middle;
    }
    return 3 * low * level * level;
  };
  return groups.map((group) => {
    const start = firstIndex(group.start);
    return { ...group, start, count: firstIndex(group.start + group.count) - start };
  });
}
