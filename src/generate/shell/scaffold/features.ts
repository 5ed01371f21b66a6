import { faceOf, next } from '../../../mesh/edges.js';
import { groupRuns, sourceTest } from '../../../mesh/features.js';
import type { CheckedMesh } from '../../../mesh/validate.js';
import { listsOf, type WallValues } from '../../elements/values.js';
import { isSmooth, type Scaffold } from './scaffold.js';

/** Says whether a half-edge is on a boundary, a crease, a seam of an attribute or the border of a group. */
export type FeatureTest = (h: number) => boolean;

export function featuresOf(scaffold: Scaffold, input: CheckedMesh, values: WallValues): FeatureTest {
  const { net, twins, origins } = scaffold;
  const runs = groupRuns(input);
  const areAlike = sourceTest(listsOf(values));
  const runAt = (h: number): number => runs[net.faceSources[faceOf(h)]];
  const differ = (h: number, g: number): boolean => !areAlike(values.rows[origins[h]], values.rows[origins[g]]);
  return (h) =>
    !isSmooth(scaffold, h) || runAt(h) !== runAt(twins[h]) || differ(h, next(twins[h])) || differ(next(h), twins[h]);
}
