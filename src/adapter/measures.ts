// What engines work out from vertex arrays, taken from the surface instead.
import type { Bounds } from '../math/bounds.js';
import { edgeLength } from '../mesh/face-geometry.js';
import { fromInput } from '../patch/fans.js';
import type { PatchTable } from '../patch/table.js';
import type { SurfacePoint } from '../query/point.js';
import type { Surface } from '../surface/surface.js';

/** A box for culling that is cheap enough for every frame. No patch strays from its face by an edge's length. */
export function looseBounds(surface: Surface): Bounds {
  // A subdivision surface lies within its cage.
  if (surface.sampler) return surface.bounds;
  const { net } = surface.table;
  let longest = 0;
  for (let h = 0; h < net.corners.length; h++) longest = Math.max(longest, edgeLength(net, h));
  const { min, max } = surface.bounds;
  return { min: min.map((x) => x - longest), max: max.map((x) => x + longest) } as Bounds;
}

/** The face of a subdivision surface's net that holds a point, and its weights there. */
function placeInNet({ net, fans }: PatchTable, point: SurfacePoint): { face: number; weights: Float64Array } {
  const face = net.faceSources.indexOf(point.face);
  const weights = Float64Array.from(point.barycentric);
  return { face: fans && fans.firstFaces[face] >= 0 ? fromInput(fans, face, weights) : face, weights };
}

/** An attribute at a point, as a tessellation has it. */
export function attributeAt(surface: Surface, name: string, point: SurfacePoint): number[] | undefined {
  const { table } = surface;
  if (!Object.hasOwn(table.attributes, name)) return undefined;
  const { size, values } = table.attributes[name];
  const mix = (vertices: ArrayLike<number>, weights: ArrayLike<number>): number[] =>
    Array.from({ length: size }, (_, k) =>
      [0, 1, 2].reduce((sum, i) => sum + weights[i] * values[size * vertices[i] + k], 0),
    );
  if (!surface.sampler) return mix(point.vertices, point.barycentric);
  const { face, weights } = placeInNet(table, point);
  const samplers = surface.fields.get(name);
  if (!samplers) return mix(table.net.cornerSources.subarray(3 * face), weights);
  const sample = new Float64Array(6);
  const found = samplers.flatMap((sampler) => {
    sampler.sample(face, weights, 1, sample);
    return [...sample.subarray(0, 3)];
  });
  return found.slice(0, size);
}

/** The number of the first group that holds a point's face, or −1. */
export const groupAt = (surface: Surface, { face }: SurfacePoint): number =>
  surface.table.groups.findIndex(({ start, count }) => start <= 3 * face && 3 * face < start + count);
