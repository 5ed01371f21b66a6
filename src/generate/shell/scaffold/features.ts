import { faceOf, next } from '../../../mesh/edges.js';
import type { CheckedMesh } from '../../../mesh/validate.js';
import { isSmooth, type Scaffold } from './scaffold.js';

/** Says whether a half-edge is on a boundary, a crease, a seam of an attribute or the border of a group. */
export type FeatureTest = (h: number) => boolean;

export function featuresOf(scaffold: Scaffold, { attributes, groups, indices }: CheckedMesh): FeatureTest {
  const { net, twins, origins } = scaffold;
  const lists = Object.values(attributes);
  // Groups may overlap, so faces are told apart by the run between two group ends that they lie in.
  const runs = new Int32Array(indices.length / 3 + 1);
  for (const { start, count } of groups) runs[start / 3] = runs[(start + count) / 3] = 1;
  for (let face = 1; face < runs.length; face++) runs[face] += runs[face - 1];
  const runAt = (h: number): number => runs[net.faceSources[faceOf(h)]];
  const differ = (h: number, g: number): boolean => {
    const [a, b] = [net.cornerSources[origins[h]], net.cornerSources[origins[g]]];
    if (a === b) return false;
    return lists.some(({ size, values }) =>
      values.subarray(size * a, size * a + size).some((value, k) => value !== values[size * b + k]),
    );
  };
  return (h) =>
    !isSmooth(scaffold, h) || runAt(h) !== runAt(twins[h]) || differ(h, next(twins[h])) || differ(next(h), twins[h]);
}
