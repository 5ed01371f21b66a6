import { faceOf } from '../../mesh/edges.js';
import type { Topology } from '../../mesh/net.js';

/**
 * Pairs consecutive triangles that share a smooth edge. Returns each face's half-edge on its quad's diagonal, or −1.
 * Fans a b c, a c d go first, so that a triangle among quads does not take half of its neighbour.
 */
export function findDiagonals({ faceCount, twins, cornerSources }: Topology): Int32Array {
  const diagonals = new Int32Array(faceCount).fill(-1);
  for (const fansOnly of [true, false]) {
    for (let face = 0; face + 1 < faceCount; face++) {
      if (diagonals[face] >= 0 || diagonals[face + 1] >= 0) continue;
      if (fansOnly && cornerSources[3 * face] !== cornerSources[3 * face + 3]) continue;
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        if (twins[h] < 0 || faceOf(twins[h]) !== face + 1) continue;
        diagonals[face] = h;
        diagonals[face + 1] = twins[h];
      }
    }
  }
  return diagonals;
}
