import type { Topology } from '../../mesh/net.js';
import { findQuads, sideToNext } from '../../mesh/polygons.js';

/**
 * Cuts the polygons into quads, of consecutive triangles that share a smooth edge. Returns each face's half-edge on its
 * quad's diagonal, or −1.
 */
export function findDiagonals(topology: Topology): Int32Array {
  const { faceCount, twins } = topology;
  const polygonOf = findQuads(topology);
  const diagonals = new Int32Array(faceCount).fill(-1);
  for (let face = 0; face + 1 < faceCount; face++) {
    const h = diagonals[face] < 0 && polygonOf[face] === polygonOf[face + 1] ? sideToNext(twins, face) : -1;
    if (h < 0) continue;
    diagonals[face] = h;
    diagonals[face + 1] = twins[h];
  }
  return diagonals;
}
