// What the adapters need to know of a displacement, besides passing it on.
import { checkDisplacements } from '../sample/displace/options.js';
import type { Displacement, Displacements } from '../sample/displace/types.js';

/** Copies of a vertex on a crease move together, and so up to this many times the height. */
const CREASE_REACH = 2;

const ids = new WeakMap<object, number>();
let idCount = 0;

export const listDisplacements = (given?: Displacements): Displacement[] =>
  [given].flat().filter((one): one is Displacement => !!one);

/** Equal for displacements with the same maps and numbers. What the maps hold shows only in their versions. */
export const stateOfDisplacement = (given?: Displacements): string =>
  JSON.stringify(given ?? null, (key, value: unknown) => {
    if (key !== 'map' || Object(value) !== value) return value;
    return ids.get(value as object) ?? (ids.set(value as object, ++idCount), idCount);
  });

/** Checks a displacement, and returns the farthest that it moves a vertex. `unknown` stands for a height that is not stated. */
export function reachOfDisplacement(given: Displacements | undefined, isGpu: boolean, unknown: number): number {
  const layers = [checkDisplacements(given, { isGpu })].flat();
  return layers.reduce((most, layer) => Math.max(most, layer ? CREASE_REACH * (layer.height ?? unknown) : 0), 0);
}

/** A scene cannot search its maps for changes in every frame, so without a version they count as fixed. */
export const versioned = (given: Displacement): Displacement => ({ ...given, version: given.version ?? 0 });
