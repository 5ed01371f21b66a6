// The attributes and groups of a source, on their way through refinement.
import type { Attribute, Group } from '../../mesh/mesh.js';
import type { Net } from '../../mesh/net.js';
import type { CheckedMesh } from '../../mesh/validate.js';

/** What one face carries. */
export interface Load {
  /** Faces of one band are in the same groups. The result has them band after band. */
  band: number;
  /** For each corner, the numbers of all attributes. */
  corners: number[][];
}

export interface Cargo {
  /** Each attribute's name and size. */
  layout: [string, number][];
  /** `start` and `count` are in bands. */
  groups: Group[];
  /** For each starting face. */
  loads: Load[];
}

export const areAlike = (a: number[], b: number[]): boolean => a.every((x, i) => x === b[i] || Object.is(x, b[i]));

/** How many of some rising numbers are below a limit. */
function countBelow(rising: number[], limit: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A group whose ends are counted in something else. */
function recounted(group: Group, count: (end: number) => number): Group {
  const start = count(group.start);
  return { ...group, start, count: count(group.start + group.count) - start };
}

export function meshCargo({ attributes, groups }: CheckedMesh, net: Net): Cargo {
  const cuts = [...new Set(groups.flatMap(({ start, count }) => [start, start + count]))].sort((a, b) => a - b);
  const bandAt = (index: number): number => countBelow(cuts, index + 1);
  const valuesAt = (vertex: number): number[] =>
    Object.values(attributes).flatMap(({ size, values }) => [...values.subarray(size * vertex, size * (vertex + 1))]);
  return {
    layout: Object.entries(attributes).map(([name, { size }]) => [name, size]),
    groups: groups.map((group) => recounted(group, bandAt)),
    loads: Array.from(net.faceSources, (source, face) => ({
      band: bandAt(3 * source),
      corners: [0, 1, 2].map((k) => valuesAt(net.cornerSources[3 * face + k])),
    })),
  };
}

/** A mesh's attributes and groups, from the numbers at its vertices and the rising bands of its faces. */
export function unload(
  { layout, groups }: Cargo,
  vertexValues: number[][],
  bands: number[],
): { attributes: Record<string, Attribute>; groups: Group[] } {
  let end = 0;
  const attributes = layout.map(([name, size]): [string, Attribute] => {
    end += size;
    return [name, { size, values: vertexValues.flatMap((values) => values.slice(end - size, end)) }];
  });
  return {
    attributes: Object.fromEntries(attributes),
    groups: groups.map((group) => recounted(group, (band) => 3 * countBelow(bands, band))),
  };
}
