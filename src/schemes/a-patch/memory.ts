// A face keeps a bridge after the pose that needed it, or it would flicker. But a pose that crushes the mesh bridges most
// faces, and must leave no trace. This says when to forget, which is seldom enough not to flicker in its turn.
import type { PoseState } from '../scheme.js';

/** A face with less than this much of its share of the whole area at rest is crushed. */
const CRUSHED = 0.1;
/** So is every face of a mesh with far less than this much of its area, where rounding may have the say. */
const LEAST_AREA = 1e-8;

/**
 * Whether the mesh is back at rest, or its strain has halved since a pose that crushed a face. The strain is how far the
 * faces' shares of the area are from those at rest, so moving, turning and scaling the whole are none.
 */
export function hasRecovered(areas: Float64Array, state: PoseState): boolean {
  const rest = (state.restAreas ??= areas.slice());
  let [total, restTotal, strain, isCrushed] = [0, 0, 0, false];
  for (let face = 0; face < areas.length; face++) {
    total += areas[face];
    restTotal += rest[face];
  }
  const growth = Math.max(total / restTotal, LEAST_AREA);
  for (let face = 0; face < areas.length; face++) {
    strain += Math.abs(areas[face] / growth - rest[face]);
    isCrushed ||= areas[face] < CRUSHED * growth * rest[face];
  }
  const { worstStrain = 0 } = state;
  const isRecovered = strain <= worstStrain / 2;
  if (isRecovered || (isCrushed && strain > worstStrain)) state.worstStrain = strain;
  return isRecovered;
}
