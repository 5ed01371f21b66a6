// Puts a relief into effect. It is held in the frames of the faces, so it follows them through an animation.
import { addScaled, between, cross, load, mix, normalize, scale, store, unit, vec3 } from '../../math/vec3.js';
import { directionOf, next, ownerOf, sideCount } from '../../mesh/edges.js';
import { endNormal, endTangent, isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { edgesAround, sectorsAt } from '../../mesh/regions.js';
import type { Relief } from '../../survey/figure/findings.js';
import type { APatches } from '../a-patch/patches.js';
import { publishSector, tiltAxes } from '../fair/index.js';

// A curve's numbers at each end: its turn in radians, and the logarithm of its speed in chords.
export const TURN = 0;
export const SPEED = 1;
export const END_STRIDE = 2;
/** Then, for the search alone: by how much its owner's share of the turn across it is more than a half. */
export const SHARE = 4;
export const CURVE_STRIDE = 5;

export type Numbers = Float64Array | Int8Array;

const [chord, tangent, n, along, across] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** Where the numbers for one end of a half-edge start in its edge's curve. */
export const endAt = (net: Net, h: number, end: number): number =>
  END_STRIDE * (directionOf(net, h) > 0 ? end : 1 - end);

export function tiltSector(net: Net, { fairing, edits }: APatches, sector: number, tilts: Float64Array): void {
  publishSector(net, fairing, sector, edits);
  tiltAxes(net, sector, load(n, net.sectorNormals, 3 * sector), along, across);
  const turn = Math.hypot(tilts[0], tilts[1]);
  unit(addScaled(along, scale(along, along, tilts[0]), across, tilts[1]));
  store(net.sectorNormals, 3 * sector, addScaled(n, scale(n, n, Math.cos(turn)), along, Math.sin(turn)));
}

/** A curve turns about the normal, from the tangent that it would have. A crease can only turn towards its chord. */
export function shapeEdge(net: Net, edge: number, curve: Float64Array): void {
  const curves = (net.edgeCurves ??= new Float64Array(6 * net.edgeCount));
  (net.fixedEdges ??= new Uint8Array(net.edgeCount))[edge] = 0;
  const h = ownerOf(net, edge);
  const size = normalize(between(chord, net.positions, net.corners[h], net.corners[next(h)]));
  for (let end = 0; end < 2; end++) {
    const turn = curve[END_STRIDE * end + TURN];
    endTangent(tangent, net, h, end);
    if (isSmoothEdge(net, edge) || sideCount(net, edge) === 1) {
      cross(across, endNormal(n, net, h, end), tangent);
      addScaled(tangent, scale(tangent, tangent, Math.cos(turn)), across, Math.sin(turn));
    } else unit(mix(tangent, tangent, chord, 2 * turn));
    store(curves, 6 * edge + 3 * end, scale(tangent, tangent, size * Math.exp(curve[END_STRIDE * end + SPEED])));
  }
  net.fixedEdges[edge] = 1;
}

/** Follows a change of the positions or normals at some vertices. */
export function applyRelief(net: Net, patches: APatches, relief: Relief, vertices: Int32Array): void {
  patches.keptTunings = relief.tunings;
  for (const sector of sectorsAt(net, vertices)) {
    const tilts = relief.tilts.get(sector);
    if (tilts) tiltSector(net, patches, sector, tilts);
  }
  for (const edge of edgesAround(net, vertices)) {
    const curve = relief.curves.get(edge);
    if (curve) shapeEdge(net, edge, curve);
  }
}
