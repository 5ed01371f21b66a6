// What an edit of a mesh must keep apart: groups, and the two sides of a seam.
import type { CheckedMesh } from './validate.js';

/** Says whether two input vertices carry the same values. NaN, for no data, is the same as itself. */
export type SourceTest = (a: number, b: number) => boolean;

export const sourceTest =
  (lists: { size: number; values: ArrayLike<number> }[]): SourceTest =>
  (a, b) =>
    a === b ||
    lists.every(({ size, values }) => {
      for (let k = 0; k < size; k++) {
        // Adding zero turns −0 into 0.
        if (!Object.is(values[size * a + k] + 0, values[size * b + k] + 0)) return false;
      }
      return true;
    });

/** Groups may overlap, so each input face gets the number of the run between two group ends that it lies in. */
export function groupRuns({ groups, indices }: CheckedMesh): Int32Array {
  const runs = new Int32Array(indices.length / 3 + 1);
  for (const { start, count } of groups) runs[start / 3] = runs[(start + count) / 3] = 1;
  for (let face = 1; face < runs.length; face++) runs[face] += runs[face - 1];
  return runs;
}
