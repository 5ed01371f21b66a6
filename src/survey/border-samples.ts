import { BorderCurve, isSharedEdge } from '../mesh/border.js';
import { next, ownerOf, previous } from '../mesh/edges.js';
import type { Net } from '../mesh/net.js';
import type { Borders } from '../patch/borders.js';
import { onwardOf } from './borders.js';

/** A face cannot ask its border for more segments, so that has this many times as many as its own curve needs. */
const SPARE = 1.5;

const curve = /* @__PURE__ */ new BorderCurve();

/** The edge of the border between two of its vertices. */
function edgeBetween(net: Net, u: number, v: number): number {
  const { corners, edgeOf, vertexSectors } = net;
  const { starts, items } = net.sectorCorners;
  for (let sector = vertexSectors[u]; ; sector++) {
    const [leaving, arriving] = [items[starts[sector]], previous(items[starts[sector + 1] - 1])];
    if (corners[next(leaving)] === v) return edgeOf[leaving];
    if (corners[arriving] === v) return edgeOf[arriving];
  }
}

/** The most that an edge or its smooth neighbours bend. At an inflection, its own says little of the faces beside it. */
function bendAround(net: Net, edge: number): number {
  const h = ownerOf(net, edge);
  let most = curve.load(net, edge).bend();
  for (let end = 0; end < 2; end++) {
    const [u, v] = [net.corners[end ? h : next(h)], net.corners[end ? next(h) : h]];
    const w = onwardOf(net, u, v);
    if (w >= 0) most = Math.max(most, curve.load(net, edgeBetween(net, v, w)).bend());
  }
  return most;
}

export const sharedBorders = (net: Net): Borders => ({
  segmentsWithin: (edge, distance) =>
    isSharedEdge(net, edge) ? Math.max(1, SPARE * Math.sqrt(bendAround(net, edge) / (8 * distance))) : 0,

  place(face, { weights, vertices, interior, count }, origin, positions) {
    for (let side = 0; side < 3; side++) {
      const edge = net.edgeOf[3 * face + side];
      if (!isSharedEdge(net, edge)) continue;
      const end = curve.load(net, edge).isReversed ? side : (side + 1) % 3;
      for (let i = interior; i < count; i++) {
        if (weights[3 * i + ((side + 2) % 3)] !== 0) continue;
        // With fractional spacing one tile may have a weight w and the other 1 − (1 − w).
        const t = 1 - (1 - weights[3 * i + end]);
        for (let k = 0; k < 3; k++) positions[3 * vertices[i] + k] = curve.start[k] - origin[k] + curve.offsetAt(t, k);
      }
    }
  },
});
