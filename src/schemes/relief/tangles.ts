// Round some vertices no normal sees all the faces, and the edges' shadows are out of order. Small steps cannot undo that.
import { addScaled, angle, between, cross, dot, load, reject, scale, unit, vec3 } from '../../math/vec3.js';
import { faceOf, next } from '../../mesh/edges.js';
import { isSmoothEdge } from '../../mesh/frames.js';
import { ESTIMATED, TIP, visibility } from '../../mesh/normals.js';
import { tiltAxes } from '../fair/index.js';
import type { Bridges } from './bridges.js';
import { endAt, shapeEdge, tiltSector, TURN } from './curves.js';

/** More faces at a vertex or an edge are not moved together, which keeps the cost linear. */
export const MAX_FAN = 16;
/** A vertex is tangled if a face sees its normal at a lower cosine. */
const TANGLED = 0.2;

const [n, normal, along, across, chord, tangent, d] = [vec3(), vec3(), vec3(), vec3(), vec3(), vec3(), vec3()];
const [cosines, sines] = [vec3(), vec3()];

/** The corners round a smooth vertex, unless a curve there is another's. */
export function wholeFan(bridges: Bridges, sector: number): number[] | undefined {
  const { net } = bridges;
  const { starts, items } = net.sectorCorners;
  if (net.normalOrigins[sector] === TIP || starts[sector + 1] - starts[sector] > MAX_FAN) return undefined;
  const fan = [...items.subarray(starts[sector], starts[sector + 1])];
  return fan.every((h) => isSmoothEdge(net, net.edgeOf[h]) && !bridges.isOthers(net.edgeOf[h])) ? fan : undefined;
}

/**
 * Gives a tangled vertex the tangents that subdivision would: the first harmonic of its ring of neighbours, which is an
 * ellipse, and so in order.
 */
export function untangle(bridges: Bridges, sector: number): void {
  const { net, patches, relief } = bridges;
  if (net.normalOrigins[sector] !== ESTIMATED || relief.tilts.has(sector)) return;
  const fan = visibility(net, sector, load(n, net.sectorNormals, 3 * sector)) < TANGLED && wholeFan(bridges, sector);
  if (!fan) return;
  for (const h of fan) bridges.take(faceOf(h));
  const loadChord = (h: number): Float64Array => between(chord, net.positions, net.corners[h], net.corners[next(h)]);
  const phase = (2 * Math.PI) / fan.length;
  cosines.fill(0);
  sines.fill(0);
  fan.forEach((h, i) => {
    addScaled(cosines, cosines, loadChord(h), Math.cos(phase * i));
    addScaled(sines, sines, chord, Math.sin(phase * i));
  });
  unit(cross(normal, cosines, sines));
  tiltAxes(net, sector, n, along, across);
  const [x, y] = [dot(normal, along), dot(normal, across)];
  const stretch = angle(n, normal) / Math.hypot(x, y) || 0;
  const tilts = Float64Array.of(stretch * x, stretch * y);
  relief.tilts.set(sector, tilts);
  tiltSector(net, patches, sector, tilts);
  fan.forEach((h, i) => {
    addScaled(tangent, scale(tangent, cosines, Math.cos(phase * i)), sines, Math.sin(phase * i));
    reject(chord, loadChord(h), normal);
    const curve = relief.curves.get(net.edgeOf[h])!;
    curve[endAt(net, h, 0) + TURN] = Math.atan2(dot(cross(d, chord, tangent), normal), dot(chord, tangent));
    shapeEdge(net, net.edgeOf[h], curve);
  });
  for (const h of fan) bridges.judge(faceOf(h));
}
