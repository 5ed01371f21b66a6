// A bridge can fold where the curve of an implicit edge leans far over a thin face. A cubic edge leaves each corner along
// its chord's shadow, and does not. So a bridge that folds asks for cubic edges, at the price of the A-patches across them.
import { faceOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { forEach, type Steps } from '../../steps.js';
import { leastBridgeArea } from '../bridge/folds.js';
import { WIDE_BRIDGE_STRIDE } from '../bridge/layout.js';
import { writeHeader } from '../record.js';
import { BRIDGED, type APatches, type Family } from './patches.js';
import { T } from '../fair/tune.js';

const ALL_SIDES = 7;
/** Fewest sides first. */
const DEMANDS = [1, 2, 4, 3, 5, 6, 7];

const record = new Float64Array(WIDE_BRIDGE_STRIDE);

/** Whether a face on this edge has asked, in that round, for it to be a cubic. */
function isDemanded({ edgeSides }: Net, demands: Uint8Array, edge: number, round: number): boolean {
  for (let i = edgeSides.starts[edge]; i < edgeSides.starts[edge + 1]; i++) {
    const h = edgeSides.items[i];
    if (demands[faceOf(h)] & (1 << (3 * round + (h % 3)))) return true;
  }
  return false;
}

function leastArea(family: Family, net: Net, patches: APatches, face: number, cubicSides: number): number {
  writeHeader(net, face, record);
  family.writeBridge(net, patches, face, record, cubicSides);
  return leastBridgeArea(family.kinds[BRIDGED].kernel, record);
}

/** The sides that a bridge wants as cubics, besides those that are. */
function demandOf(family: Family, net: Net, patches: APatches, face: number, cubicSides: number): number {
  if (cubicSides === ALL_SIDES) return 0;
  let best = 0;
  let bestArea = leastArea(family, net, patches, face, cubicSides);
  for (const demand of DEMANDS) {
    if (bestArea > T.fold) break;
    if (demand & cubicSides) continue;
    const area = leastArea(family, net, patches, face, cubicSides | demand);
    if (area <= bestArea) continue;
    best = demand;
    bestArea = area;
  }
  return best;
}

/**
 * Settles which edges are implicit, after the faces around some vertices have been planned. There are two rounds, since
 * the new bridges can fold too. Returns the vertices around which an edge may have changed.
 */
export function* mendBridges(family: Family, net: Net, patches: APatches, planned: Int32Array): Steps<Int32Array> {
  const { faceDemands, plannedKinds, tameEdges } = patches;
  let vertices = planned;
  for (let round = 0; round < 2; round++) {
    yield* forEach(round / 2, (round + 1) / 2, facesAround(net, vertices), (face) => {
      let cubicSides = 0;
      let isNews = round === 0 && plannedKinds[face] === BRIDGED;
      for (let k = 0; k < 3; k++) {
        const edge = net.edgeOf[3 * face + k];
        if (!tameEdges[edge]) cubicSides |= 1 << k;
        else if (round > 0 && isDemanded(net, faceDemands, edge, 0)) {
          cubicSides |= 1 << k;
          isNews ||= !(faceDemands[face] & (1 << k));
        }
      }
      const demand = isNews ? demandOf(family, net, patches, face, cubicSides) : 0;
      faceDemands[face] = (faceDemands[face] & ~(ALL_SIDES << (3 * round))) | (demand << (3 * round));
    });
    vertices = withNeighbours(net, vertices);
  }
  for (const edge of edgesAround(net, vertices)) {
    const isCubic = isDemanded(net, faceDemands, edge, 0) || isDemanded(net, faceDemands, edge, 1);
    patches.implicitEdges[edge] = isCubic ? 0 : tameEdges[edge];
  }
  return vertices;
}
