// The normals and tangents at the ends of edges, from which every scheme builds its boundary curves.
import { firstOf, sizeOf } from '../math/lists.js';
import { add, addScaled, between, copy, cross, dot, load, normalize, perpendicular } from '../math/vec3.js';
import { reject, scale, vec3, type Vec3 } from '../math/vec3.js';
import { directionOf, faceOf, next, ownerOf, previous, sideCount } from './edges.js';
import type { Net } from './net.js';
import { FLAT, TIP } from './normals.js';

/** An open boundary that turns in the surface by more degrees than this, or than the crease angle, has a corner. */
const MAX_BOUNDARY_TURN = 40;
/** So has one whose chords meet at a smaller cosine, that of 50°. */
const LEAST_BOUNDARY_COSINE = 0.643;
/** Tangent planes that meet at a smaller sine do not fix the direction of their crease. */
const LEAST_SINE = 0.1;
/** A crease leaves its chord by 60° at most. */
const LEAST_COSINE = 0.5;
/** Tangent planes at a greater cosine, that of 8°, nearly agree. */
const SAME_PLANE = 0.99;
/** Only so many faces of an edge have a say in its direction, which keeps the cost linear. */
const MAX_SIDES = 8;

const chord = vec3();
const other = vec3();
const n = vec3();
const m = vec3();

/** The corner at end 0 or end 1 of a half-edge. */
export const cornerAt = (h: number, end: number): number => (end === 0 ? h : next(h));

/** The unit normal with which a half-edge's face meets one of its ends. */
export function endNormal(out: Vec3, net: Net, h: number, end: number): Vec3 {
  const sector = net.sectorOf[cornerAt(h, end)];
  if (net.normalOrigins[sector] !== TIP) return load(out, net.sectorNormals, 3 * sector);
  load(out, net.faceNormals, 3 * faceOf(h));
  for (let k = 0; k < 3; k++) out[k] += net.faceNormals[3 * faceOf(net.twins[h]) + k];
  normalize(out);
  return out;
}

/** Whether the edge lies between exactly two faces and is no crease. */
export const isSmoothEdge = (net: Net, edge: number): boolean =>
  sizeOf(net.edgeSides, edge) === 2 && net.twins[firstOf(net.edgeSides, edge)] >= 0;

/** The tangent of an open boundary that runs on smoothly past this end of its half-edge. False at a corner. */
export function boundaryTangent(out: Vec3, net: Net, h: number, end: number): boolean {
  const { positions, corners } = net;
  const { starts, items } = net.sectorCorners;
  const sector = net.sectorOf[cornerAt(h, end)];
  const leaving = items[starts[sector]];
  const arriving = previous(items[starts[sector + 1] - 1]);
  if (sideCount(net, net.edgeOf[leaving]) > 1 || sideCount(net, net.edgeOf[arriving]) > 1) return false;
  load(n, net.sectorNormals, 3 * sector);
  between(m, positions, corners[leaving], corners[next(leaving)]);
  between(other, positions, corners[arriving], corners[leaving]);
  if (dot(m, other) < LEAST_BOUNDARY_COSINE * Math.sqrt(dot(m, m) * dot(other, other))) return false;
  const after = normalize(reject(m, m, n));
  const before = normalize(reject(other, other, n));
  const turn = Math.min(net.settings.creaseAngle, MAX_BOUNDARY_TURN) + 0.01;
  if (dot(m, other) < Math.cos((turn * Math.PI) / 180)) return false;
  // The longer edge has the greater say, so that a straight side beside a rounded corner stays straight.
  normalize(addScaled(out, scale(out, m, after), other, before));
  return true;
}

/** The line in which two tangent planes on a sharp edge meet, if there is a usable one. */
function creaseTangent(out: Vec3, net: Net, edge: number, end: number): boolean {
  const { starts, items } = net.edgeSides;
  const owner = items[starts[edge]];
  let widest = LEAST_SINE;
  for (let i = starts[edge] + 1; i < Math.min(starts[edge + 1], starts[edge] + MAX_SIDES); i++) {
    endNormal(m, net, items[i], net.corners[items[i]] === net.corners[owner] ? end : 1 - end);
    const sine = normalize(cross(other, n, m));
    if (sine <= widest || Math.abs(dot(other, chord)) < LEAST_COSINE) continue;
    widest = sine;
    scale(out, other, Math.sign(dot(other, chord)));
  }
  return widest > LEAST_SINE;
}

/** The derivative of a fixed edge's cubic at one end of a half-edge, in that half-edge's direction. */
export function fixedDerivative(out: Vec3, net: Net, h: number, end: number): Vec3 {
  const direction = directionOf(net, h);
  return scale(out, load(out, net.edgeCurves!, 6 * net.edgeOf[h] + 3 * (direction > 0 ? end : 1 - end)), direction);
}

/** The unit tangent of the curve over a half-edge, at one end and in its direction. All its faces get the same line. */
export function endTangent(out: Vec3, net: Net, h: number, end: number): Vec3 {
  const edge = net.edgeOf[h];
  if (net.fixedEdges?.[edge] && normalize(fixedDerivative(out, net, h, end)) > 0) return out;
  const owner = ownerOf(net, edge);
  if (net.corners[h] !== net.corners[owner]) return scale(out, endTangent(out, net, owner, 1 - end), -1);
  if (sideCount(net, edge) === 1 && boundaryTangent(out, net, owner, end)) return out;

  normalize(between(chord, net.positions, net.corners[owner], net.corners[next(owner)]));
  endNormal(n, net, owner, end);
  if (!isSmoothEdge(net, edge)) {
    if (creaseTangent(out, net, edge, end)) return out;
    // Planes that nearly agree share their mean; planes that disagree about the edge leave it straight.
    const { starts, items } = net.edgeSides;
    const last = items[starts[edge + 1] - 1];
    endNormal(m, net, last, net.corners[last] === net.corners[owner] ? end : 1 - end);
    // So does a surveyed plane, which the mean would leave.
    const isFlat = (side: number): boolean => net.normalOrigins[net.sectorOf[side]] === FLAT;
    if (Math.abs(dot(n, m)) < SAME_PLANE || (net.findings && (isFlat(owner) || isFlat(last)))) return copy(out, chord);
    normalize(add(n, n, scale(m, m, Math.sign(dot(n, m)))));
  }
  return normalize(reject(out, chord, n)) > 1e-9 ? out : perpendicular(out, n);
}
