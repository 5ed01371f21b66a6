import { Nesting } from '../../../mesh/nesting.js';
import type { Net } from '../../../mesh/net.js';
import { findParts, findSolidTwins } from '../../../mesh/solids.js';
import type { CheckedMesh } from '../../../mesh/validate.js';

/**
 * The input's triangles with its inside-out parts turned, and the cavities in those, or nothing if it has none. Inward
 * and outward are then those of the solid, however it was wound.
 */
export function turnOutward(net: Net, { indices }: CheckedMesh): Int32Array | undefined {
  const parts = findParts(net, findSolidTwins(net));
  if (parts.every(({ volume }) => volume >= 0)) return undefined;
  const nesting = new Nesting(net, parts);
  const wasBuried = nesting.solids.map((_, i) => nesting.isBuried(i));
  let turned: Int32Array | undefined;
  nesting.solids.forEach((part, i) => {
    if (part.volume < 0 ? nesting.isBuried(i) : wasBuried[i] || !nesting.isBuried(i)) return;
    part.volume *= -1;
    turned ??= indices.slice();
    for (const face of part.faces) {
      const at = 3 * net.faceSources[face];
      [turned[at + 1], turned[at + 2]] = [indices[at + 2], indices[at + 1]];
    }
  });
  return turned;
}
