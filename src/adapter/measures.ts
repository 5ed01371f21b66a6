// What engines work out from vertex arrays, taken from the surface instead.
import type { Bounds } from '../math/bounds.js';
import { edgeLength } from '../mesh/face-geometry.js';
import { evaluate } from '../query/evaluate.js';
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

export const seenFrom = (origin: readonly number[], { min, max }: Bounds): Bounds =>
  ({ min: min.map((x, k) => x - origin[k]), max: max.map((x, k) => x - origin[k]) }) as Bounds;

/** An attribute at a point, as a tessellation has it. */
export function attributeAt(
  surface: Surface,
  name: string,
  { face, vertices, barycentric }: SurfacePoint,
): number[] | undefined {
  if (!Object.hasOwn(surface.table.attributes, name)) return undefined;
  if (surface.sampler) return [...evaluate(surface, [face], barycentric).attributes[name].values];
  const { size, values } = surface.table.attributes[name];
  return Array.from({ length: size }, (_, k) =>
    vertices.reduce((sum, vertex, i) => sum + barycentric[i] * values[size * vertex + k], 0),
  );
}

/** The number of the first group that holds a point's face, or −1. */
export const groupAt = (surface: Surface, { face }: SurfacePoint): number =>
  surface.table.groups.findIndex(({ start, count }) => start <= 3 * face && 3 * face < start + count);
