// Which edges of a machined part are creases.
import { angle, load, vec3 } from '../../math/vec3.js';
import { faceOf, next, ownerOf } from '../../mesh/edges.js';
import { CREASE, SMOOTH } from '../../mesh/survey.js';
import { BLEND_STRIDE } from './blends.js';
import { leanAlong, TOUCHING_SINE } from './contact.js';
import { listOf, planeOfFacet, turnCosine, type Facets } from './facets.js';
import type { Found } from './machining.js';

/** In radians. A tile that leans farther from a surface beside it does not continue it, and two that turn farther may not. */
const MOST_LEAN = (45 * Math.PI) / 180;
const SURELY_SMOOTH = (15 * Math.PI) / 180;
/** An edge that turns farther is where a wall cuts a ball's track. */
const MOST_BLEND_TURN = (70 * Math.PI) / 180;
/** A tile that continues a surface leans from it by about half of what it turns from the next tile. */
const LEAN_SHARE = 0.9;

const [n, m] = [vec3(), vec3()];

/** The greatest angle by which a tile turns from another of its run. */
function innerTurnOf(facets: Facets, runOf: Int32Array, tile: number): number {
  let turn = 0;
  for (const h of listOf(facets.rims, tile)) {
    const cosine = turnCosine(facets, h);
    if (cosine > 0.5 && runOf[facets.facetOf[faceOf(facets.across[h])]] >= 0)
      turn = Math.max(turn, Math.acos(Math.min(1, cosine)));
  }
  return turn;
}

/** Decides all the edges of the machined faces, but for the steeper ones inside a free-form run. */
export function judgeEdges(
  facets: Facets,
  runOf: Int32Array,
  { primitives, faceRegions, isMachined, blends }: Found,
  verdicts: Uint8Array,
): void {
  const { mesh, across, facetOf } = facets;
  /** The ball whose track an edge lies in, or −1. Where two tracks join, a vertex names either. */
  const ballOn = (h: number): number => {
    const [start, end] = [h, next(h)].map((corner) => blends?.vertexBlends[mesh.corners[corner]] ?? -1);
    return Math.min(start, end);
  };
  const rollsOn = (ball: number, region: number): boolean =>
    ball >= 0 && blends!.balls.slice(BLEND_STRIDE * ball, BLEND_STRIDE * ball + 2).includes(region);
  // The border between a region and a run is smooth or sharp as a whole.
  const borders = new Map<number, { edges: number[]; excess: number }>();
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const h = ownerOf(mesh, edge);
    if (across[h] < 0 || !isMachined[faceOf(h)]) continue;
    const [face, other] = faceRegions[faceOf(h)] >= 0 ? [faceOf(h), faceOf(across[h])] : [faceOf(across[h]), faceOf(h)];
    const [region, beyond] = [faceRegions[face], faceRegions[other]];
    const turn = angle(load(n, mesh.faceNormals, 3 * face), load(m, mesh.faceNormals, 3 * other));
    const ball = turn < MOST_BLEND_TURN ? ballOn(h) : -1;
    if (region < 0) {
      if (turn < SURELY_SMOOTH || ball >= 0) verdicts[edge] = SMOOTH;
    } else if (beyond >= 0) {
      const isSmooth = region === beyond || leanAlong(mesh, h, primitives[region], primitives[beyond]) < TOUCHING_SINE;
      verdicts[edge] = isSmooth ? SMOOTH : CREASE;
    } else if (rollsOn(ball, region)) verdicts[edge] = SMOOTH;
    else {
      verdicts[edge] = CREASE;
      const lean = leanAlong(mesh, h, primitives[region], planeOfFacet(facets, facetOf[other]));
      const innerTurn = innerTurnOf(facets, runOf, facetOf[other]);
      // A crease may fade into a smooth border.
      if (lean > Math.min(MOST_LEAN, Math.max(SURELY_SMOOTH, 2 * innerTurn))) continue;
      const key = region * facets.count + runOf[facetOf[other]];
      const border = borders.get(key) ?? borders.set(key, { edges: [], excess: 0 }).get(key)!;
      border.edges.push(edge);
      border.excess += lean - LEAN_SHARE * innerTurn - TOUCHING_SINE;
    }
  }
  for (const { edges, excess } of borders.values()) if (excess < 0) for (const edge of edges) verdicts[edge] = SMOOTH;
}
