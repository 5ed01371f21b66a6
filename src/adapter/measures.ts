// What engines work out from vertex arrays, taken from the surface instead.
import type { Bounds } from '../math/bounds.js';
import { edgeLength } from '../mesh/face-geometry.js';
import type { Rig } from '../pose/rig.js';
import { evaluate } from '../query/evaluate.js';
import type { SurfacePoint } from '../query/point.js';
import type { Surface } from '../surface/surface.js';

const rigs = new WeakMap<Surface, Rig>();
const boxes = new WeakMap<Surface, { version: number; bounds: Bounds }>();

/** Lets `looseBounds` ask a rig, which knows them without posing the CPU's copy. */
export const noteRig = (rig: Rig): void => void rigs.set(rig.surface, rig);

export const widened = ({ min, max }: Bounds, margin: number): Bounds =>
  ({ min: min.map((x) => x - margin), max: max.map((x) => x + margin) }) as Bounds;

/** A box for culling that is cheap enough for every frame. */
export function looseBounds(surface: Surface): Bounds {
  const { version } = surface;
  if (boxes.get(surface)?.version !== version) {
    boxes.set(surface, { version, bounds: (surface.poser && rigs.get(surface)?.bounds) ?? measureLoosely(surface) });
  }
  return boxes.get(surface)!.bounds;
}

/** No patch strays from its face by an edge's length. */
function measureLoosely(surface: Surface): Bounds {
  // A subdivision surface lies within its cage.
  if (surface.sampler) return surface.bounds;
  const { net } = surface.table;
  let longest = 0;
  for (let h = 0; h < net.corners.length; h++) longest = Math.max(longest, edgeLength(net, h));
  return widened(surface.bounds, longest);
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
