// A bridge can fold where the curve of an implicit edge leans far over a thin face. A cubic edge leaves each corner along
// its chord's shadow, and does not. So a bridge that folds asks for cubic edges, at the price of the A-patches across them.
import { faceOf, sideCount } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround } from '../../mesh/regions.js';
import { forEach, type Steps } from '../../steps.js';
import { leastBridgeArea } from '../bridge/folds.js';
import { wideBridgeSchema } from '../../patch/bridge/schema.js';
import { tune, TUNING_STRIDE } from '../bridge/tuning.js';
import { writeHeader } from '../../patch/header.js';
import { BRIDGED, cubicSidesOf, type APatches, type Family } from './patches.js';

/** A bridge whose least area, for a unit of its face's, is below this asks for cubics. */
const SOUND_AREA = 0.15;
/** One that keeps this much at so many of the probes needs no others. */
const FIRST_PROBES = 12;
const ROOMY_AREA = 0.3;
const ALL_SIDES = 7;
/** Fewest sides first. */
const DEMANDS = [1, 2, 4, 3, 5, 6, 7];

const { BULGE } = wideBridgeSchema.offsets;
const record = new Float64Array(wideBridgeSchema.size);

/** Whether a face on this edge has asked, in that round, for it to be a cubic. */
function isDemanded({ edgeSides }: Net, demands: Uint8Array, edge: number, round: number): boolean {
  for (let i = edgeSides.starts[edge]; i < edgeSides.starts[edge + 1]; i++) {
    const h = edgeSides.items[i];
    if (demands[faceOf(h)] & (1 << (3 * round + (h % 3)))) return true;
  }
  return false;
}

function untune({ bridgeTunings }: APatches, face: number): void {
  // Memory that is never written costs nothing, and most faces are never tuned.
  for (let i = TUNING_STRIDE * face; i < TUNING_STRIDE * (face + 1); i++) if (bridgeTunings[i]) bridgeTunings[i] = 0;
}

/** Without its tuning, and without its fullness, so that dragging that does not make it jump to other sides or speeds. */
function writePlain(family: Family, net: Net, patches: APatches, face: number, cubicSides: number): void {
  untune(patches, face);
  writeHeader(net, face, record);
  family.writeBridge(net, patches, face, record, cubicSides);
  record[BULGE] = 0;
}

/** It may come out too high, but never on the wrong side of a sound area. */
function leastArea(family: Family, net: Net, patches: APatches, face: number, cubicSides: number): number {
  writePlain(family, net, patches, face, cubicSides);
  const area = leastBridgeArea(family.bridgeKernel, record, FIRST_PROBES);
  return area > SOUND_AREA && area < ROOMY_AREA ? leastBridgeArea(family.bridgeKernel, record) : area;
}

/** The sides that a bridge wants as cubics, besides those that are. */
function demandOf(family: Family, net: Net, patches: APatches, face: number, cubicSides: number): number {
  if (cubicSides === ALL_SIDES) return 0;
  let best = 0;
  let bestArea = leastArea(family, net, patches, face, cubicSides);
  for (const demand of DEMANDS) {
    if (bestArea > SOUND_AREA) break;
    if (demand & cubicSides) continue;
    const area = leastArea(family, net, patches, face, cubicSides | demand);
    if (area <= bestArea) continue;
    best = demand;
    bestArea = area;
  }
  return best;
}

/**
 * `changedCorners` gathers the corners of the faces whose demand has changed, and in a whole pose of all that have one.
 * `crowded` keeps the answers of edges with many faces.
 */
interface Round {
  family: Family;
  round: number;
  isWhole: boolean;
  changedCorners: Set<number>;
  crowded: Map<number, boolean>;
}

function wasDemanded(net: Net, demands: Uint8Array, edge: number, crowded: Round['crowded']): boolean {
  if (sideCount(net, edge) <= 2) return isDemanded(net, demands, edge, 0);
  if (!crowded.has(edge)) crowded.set(edge, isDemanded(net, demands, edge, 0));
  return crowded.get(edge)!;
}

function demandSides(
  net: Net,
  patches: APatches,
  face: number,
  { family, round, isWhole, changedCorners, crowded }: Round,
): void {
  const { faceDemands, plannedKinds, graphEdges } = patches;
  let cubicSides = 0;
  let isNewBridge = round === 0 && plannedKinds[face] === BRIDGED;
  for (let k = 0; (isNewBridge || round > 0) && k < 3; k++) {
    const edge = net.edgeOf[3 * face + k];
    if (!graphEdges[edge]) cubicSides |= 1 << k;
    else if (round > 0 && wasDemanded(net, faceDemands, edge, crowded)) {
      cubicSides |= 1 << k;
      isNewBridge ||= !(faceDemands[face] & (1 << k));
    }
  }
  const demand = isNewBridge && !net.exactFaces?.[face] ? demandOf(family, net, patches, face, cubicSides) : 0;
  const demands = (faceDemands[face] & ~(ALL_SIDES << (3 * round))) | (demand << (3 * round));
  if (demands !== faceDemands[face] || (isWhole && demands)) {
    for (let k = 0; k < 3; k++) changedCorners.add(net.corners[3 * face + k]);
  }
  faceDemands[face] = demands;
}

function settleEdge(net: Net, { faceDemands, implicitEdges, graphEdges }: APatches, edge: number): void {
  const isCubic = isDemanded(net, faceDemands, edge, 0) || isDemanded(net, faceDemands, edge, 1);
  implicitEdges[edge] = isCubic ? 0 : graphEdges[edge];
}

function tuneFace(net: Net, patches: APatches, face: number, family: Family): void {
  const kept = patches.keptTunings?.get(face);
  if (kept) return patches.bridgeTunings.set(kept, TUNING_STRIDE * face);
  const cubicSides = cubicSidesOf(net, patches, face);
  // A face that is bridged only because it once was has room enough, and an animation would pay for it in every frame.
  if (net.exactFaces?.[face] || (!cubicSides && patches.plannedKinds[face] !== BRIDGED)) return untune(patches, face);
  writePlain(family, net, patches, face, cubicSides);
  tune(family.bridgeKernel, record, patches.bridgeTunings, TUNING_STRIDE * face);
}

/**
 * Settles which edges are implicit, after the faces around some vertices have been planned. There are two rounds, since
 * the new bridges can fold too. Each reaches one ring farther where a demand has changed. Returns the faces that may differ.
 */
export function* mendBridges(family: Family, net: Net, patches: APatches, planned: Int32Array): Steps<Int32Array> {
  // In a whole pose, only the few faces beside a demand need more than the first round.
  const isWhole = planned.length === net.vertexCount;
  const changedCorners = new Set(isWhole ? [] : planned);
  let vertices = planned;
  for (let round = 0; round < 2; round++) {
    const state = { family, round, isWhole, changedCorners, crowded: new Map<number, boolean>() };
    yield* forEach(round / 3, (round + 1) / 3, facesAround(net, vertices), demandSides, net, patches, state);
    vertices = Int32Array.from(changedCorners).sort();
  }
  if (isWhole) patches.implicitEdges.set(patches.graphEdges);
  yield* forEach(2 / 3, 2 / 3, edgesAround(net, vertices), settleEdge, net, patches);
  const faces = facesAround(net, isWhole ? planned : vertices);
  yield* forEach(2 / 3, 1, faces, tuneFace, net, patches, family);
  return faces;
}
