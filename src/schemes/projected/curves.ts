// The cubics over the edges of faces that lie on recognised surfaces.
import { arcLeg } from '../../math/hermite-curve.js';
import { addScaled, between, copy, cross, dot, length, load, normalize, reject, scale } from '../../math/vec3.js';
import { store, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { directionOf, faceOf, next, ownerOf, previous, sideCount } from '../../mesh/edges.js';
import { cornerAt, endTangent } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { contactTangent } from '../../survey/machined/contact.js';
import { posedOf, primitiveAt, regionOf, type Posed } from '../../survey/machined/machining.js';
import { Foot, KIND, PLANE, type Primitive } from '../../survey/machined/primitive.js';
import { PROJECTED } from '../a-patch/patches.js';
import { decisionsOf } from './decisions.js';

// Values of `net.fixedEdges`. Others' curves have 1.
/** The cubic only guides the curve, which is its projection. */
export const GUIDE = 2;
/** The cubic is the curve. */
const BORDER = 3;

/** A border with a free-form surface that turns by more than 45° has a corner. */
const LEAST_BORDER_COSINE = Math.SQRT1_2;

const foot = new Foot();
const [chord, onward, normal, aside] = [vec3(), vec3(), vec3(), vec3()];
const tangents = [vec3(), vec3()];

/** The region that a face is projected onto, or −1. */
const exactRegionOf = (net: Net, posed: Posed, face: number): number =>
  net.exactFaces![face] ? regionOf(posed, face) : -1;

/** Along the circle through a smooth border's vertex and the two beside it. False where the border ends or has a corner. */
function borderTangent(out: Vec3, net: Net, h: number, end: number): boolean {
  const { twins, corners, positions } = net;
  // Round the vertex, through the exact faces, to the border's other side.
  let side = end ? next(h) : previous(h);
  while (twins[side] >= 0 && net.exactFaces![faceOf(twins[side])])
    side = end ? next(twins[side]) : previous(twins[side]);
  if (twins[side] < 0) return false;
  const size = normalize(between(out, positions, corners[h], corners[next(h)]));
  const onwardSize = normalize(between(onward, positions, corners[side], corners[next(side)]));
  load(normal, net.sectorNormals, 3 * net.sectorOf[cornerAt(h, end)]);
  if (dot(unit(reject(out, out, normal)), unit(reject(onward, onward, normal))) < LEAST_BORDER_COSINE) return false;
  return normalize(addScaled(out, scale(out, out, onwardSize), onward, size)) > 0;
}

/** For a half-edge of an exact face. Returns false, with a rough tangent, if this end does not fix it. */
function tangentAt(out: Vec3, net: Net, h: number, end: number, own: Primitive, beyond?: Primitive): boolean {
  if (beyond) return contactTangent(out, net, h, end, own, beyond);
  if (net.twins[h] >= 0) {
    // A face that has only left its region has no curved border with it.
    const isBorder = posedOf(net)!.machining.faceRegions[faceOf(net.twins[h])] < 0;
    if (isBorder && borderTangent(out, net, h, end)) return true;
    return contactTangent(out, net, h, end, own, own) && !isBorder;
  }
  endTangent(out, net, h, end);
  foot.find(own, net.positions, 3 * net.corners[cornerAt(h, end)]);
  if (sideCount(net, net.edgeOf[h]) === 1 && foot.reach > 0) unit(reject(out, out, foot.normal));
  return true;
}

/** Fixes an edge's curve if it has an exact face and no one else has. */
export function fixEdge(net: Net, posed: Posed, edge: number): void {
  const { bends } = decisionsOf(posed);
  const { fixedEdges, edgeCurves, positions, corners } = net as Required<Net>;
  if (fixedEdges[edge] === 1) return;
  fixedEdges[edge] = 0;
  const { starts, items } = net.edgeSides;
  let i = starts[edge];
  while (i < starts[edge + 1] && !net.exactFaces![faceOf(items[i])]) i++;
  if (i === starts[edge + 1]) return;
  const h = items[i];
  const region = exactRegionOf(net, posed, faceOf(h));
  const own = primitiveAt(posed.primitives, region);
  const last = items[starts[edge + 1] - 1];
  const other = sideCount(net, edge) === 2 && last !== h ? exactRegionOf(net, posed, faceOf(last)) : -1;
  const beyond = other < 0 ? undefined : other === region ? own : primitiveAt(posed.primitives, other);
  const size = normalize(between(chord, positions, corners[h], corners[next(h)]));

  const isStraight = own[KIND] === PLANE && beyond?.[KIND] === PLANE;
  const isSure = tangents.map((tangent, end) =>
    isStraight ? !!copy(tangent, chord) : tangentAt(tangent, net, h, end, own, beyond),
  );
  const direction = directionOf(net, h);
  for (let end = 0; end < 2; end++) {
    const tangent = tangents[end];
    if (!isSure[end] || (bends && beyond === own)) foot.find(own, positions, 3 * corners[cornerAt(h, end)]);
    if (!isSure[end] && isSure[1 - end]) {
      // As a circular arc would.
      addScaled(tangent, scale(tangent, tangents[1 - end], -1), chord, 2 * dot(tangents[1 - end], chord));
      unit(reject(tangent, tangent, foot.normal));
    }
    scale(onward, tangent, 3 * size * arcLeg(dot(tangent, chord)));
    if (bends && beyond === own) {
      cross(aside, foot.normal, onward);
      addScaled(onward, scale(onward, onward, 1 + bends[4 * edge + 2 * end]), aside, bends[4 * edge + 2 * end + 1]);
    }
    store(edgeCurves, 6 * edge + 3 * (direction > 0 ? end : 1 - end), scale(onward, onward, direction));
  }
  fixedEdges[edge] = beyond === own || sideCount(net, edge) === 1 ? GUIDE : BORDER;
}

/** Whether a fixed edge leaves its chord, or its even pace, by no more than a tolerance. */
export function isStraight(net: Net, edge: number, tolerance: number): boolean {
  const h = ownerOf(net, edge);
  between(chord, net.positions, net.corners[h], net.corners[next(h)]);
  for (let end = 0; end < 2; end++) {
    if (length(addScaled(onward, load(onward, net.edgeCurves!, 6 * edge + 3 * end), chord, -1)) > tolerance)
      return false;
  }
  return true;
}

/** A planar face needs no curves, so a face beside it is free to be an A-patch. */
export function releaseEdge({ fixedEdges, exactFaces, edgeSides }: Net, _: Posed, edge: number): void {
  for (let i = edgeSides.starts[edge]; i < edgeSides.starts[edge + 1]; i++) {
    if (exactFaces![faceOf(edgeSides.items[i])] === PROJECTED) return;
  }
  if (fixedEdges![edge] >= GUIDE) fixedEdges![edge] = 0;
}
