import { smaller } from '../math/floats.js';
import { add, addScaled, between, copy, dot, dotAt, dotOf, length, load } from '../math/vec3.js';
import { normalize, scale, set, store, sub, vec3, type Vec3 } from '../math/vec3.js';
import { faceOf, next, previous } from './edges.js';
import { dominantPlane } from './flats.js';
import type { CleanMesh } from './intake.js';
import type { Net } from './net.js';
import { POINTED } from './sectors.js';
import { normalWeights } from './weighting.js';

/** Where a sector's normal comes from. Only estimated ones may be turned for fairness. */
export const ESTIMATED = 0;
export const GIVEN = 1;
export const FLAT = 2;
/** The point of a cone, where each edge arrives with a normal of its own. */
export const TIP = 3;

/** A normal that some face sees at a lower cosine is moved to where all see it best. */
const POORLY_SEEN = 0.3;
/** A patch that meets a normal at a lower cosine to its face, that of 84°, tends to fold there. */
const EDGE_ON = 0.1;
/** Gilbert's iteration converges slowly on a thin hull, where a rough answer serves. */
const MAX_VIEW_STEPS = 200;

const d = vec3();
const e = vec3();
const n = vec3();
const candidate = vec3();

function weightedNormal(out: Vec3, net: Net, sector: number): void {
  const { positions, corners, faceNormals } = net;
  const { starts, items } = net.sectorCorners;
  const weigh = normalWeights[net.settings.normalWeighting];
  // prettier-ignore
  let x = 0, y = 0, z = 0;
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const h = items[i];
    const face = faceOf(h);
    between(d, positions, corners[h], corners[next(h)]);
    between(e, positions, corners[h], corners[previous(h)]);
    const weight = weigh(d, e, net.faceAreas[face]);
    x += weight * faceNormals[3 * face];
    y += weight * faceNormals[3 * face + 1];
    z += weight * faceNormals[3 * face + 2];
  }
  set(out, x, y, z);
  if (normalize(out) === 0) load(out, faceNormals, 3 * faceOf(items[starts[sector]]));
}

/** The face of the sector whose normal is farthest from a direction. */
function worstFace(net: Net, sector: number, direction: Vec3): number {
  const { starts, items } = net.sectorCorners;
  let worst = faceOf(items[starts[sector]]);
  let least = Infinity;
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const cosine = dotAt(direction, net.faceNormals, 3 * faceOf(items[i]));
    if (cosine >= least) continue;
    least = cosine;
    worst = faceOf(items[i]);
  }
  return worst;
}

/** The least cosine between a unit vector and the normals of a sector's faces. */
export function visibility(
  { sectorCorners: { starts, items }, faceNormals }: Net,
  sector: number,
  direction: Vec3,
): number {
  let least = 1;
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    least = smaller(least, dotAt(direction, faceNormals, 3 * faceOf(items[i])));
  }
  return least;
}

/** The best-seen direction is that of the point nearest 0 in the hull of the face normals (Gilbert's iteration). */
function moveIntoView(out: Vec3, net: Net, sector: number): void {
  load(candidate, net.faceNormals, 3 * worstFace(net, sector, out));
  for (let step = 0; step < MAX_VIEW_STEPS; step++) {
    sub(d, load(d, net.faceNormals, 3 * worstFace(net, sector, candidate)), candidate);
    const gain = -dot(candidate, d);
    if (gain < 1e-9) break;
    addScaled(candidate, candidate, d, Math.min(1, gain / dot(d, d)));
  }
  if (normalize(candidate) > 1e-6 && visibility(net, sector, candidate) > 0) copy(out, candidate);
}

/** All faces lean far from the normal, while each turns little from the next. */
function isTip(net: Net, sector: number, normal: Vec3, upright: number): boolean {
  const { starts, items } = net.sectorCorners;
  if (net.settings.creaseAngle >= 180) return false;
  let mostUpright = -1;
  let sharpestTurn = 1;
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const h = items[i];
    mostUpright = Math.max(mostUpright, dotAt(normal, net.faceNormals, 3 * faceOf(h)));
    if (net.twins[h] < 0 || mostUpright >= upright) return false;
    sharpestTurn = Math.min(sharpestTurn, dotOf(net.faceNormals, faceOf(h), faceOf(net.twins[h])));
  }
  return sharpestTurn > mostUpright;
}

/** Replaces `out` with the mean of the caller's normals, on its side. Returns their mean length, or 0 without any. */
function givenNormal(out: Vec3, net: Net, normals: Float64Array, sector: number): number {
  const { starts, items } = net.sectorCorners;
  let total = 0;
  let count = 0;
  set(candidate, 0, 0, 0);
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const size = normalize(load(d, normals, 3 * net.cornerSources[items[i]]));
    if (size === 0) continue;
    add(candidate, candidate, dot(d, out) < 0 ? scale(d, d, -1) : d);
    total += size;
    count++;
  }
  if (length(candidate) < 1e-6) return 0;
  normalize(copy(out, candidate));
  return total / count;
}

/** Finds a fit's normal, unless a face sees it edge-on or from behind. */
const fittedNormal = (out: Vec3, net: Net, sector: number): boolean =>
  !!net.fittedNormals && visibility(net, sector, load(out, net.fittedNormals, 3 * sector)) > EDGE_ON;

export function findNormals(net: Net, sectors: Int32Array): void {
  const upright = Math.cos((net.settings.creaseAngle * Math.PI) / 360);
  for (let i = 0; i < sectors.length; i++) {
    const sector = sectors[i];
    weightedNormal(n, net, sector);
    const mark = net.sectorMarks?.[sector];
    const size = net.sourceNormals && !mark ? givenNormal(n, net, net.sourceNormals, sector) : 0;
    let origin = ESTIMATED;
    if (size > 0) origin = GIVEN;
    else if (fittedNormal(candidate, net, sector)) {
      origin = GIVEN;
      copy(n, candidate);
    } else if (mark === POINTED) origin = TIP;
    else if (dominantPlane(candidate, net, sector)) {
      origin = FLAT;
      copy(n, candidate);
    } else if (isTip(net, sector, n, upright)) origin = TIP;
    else if (visibility(net, sector, n) < POORLY_SEEN) moveIntoView(n, net, sector);
    store(net.sectorNormals, 3 * sector, n);
    net.normalOrigins[sector] = origin;
    net.gradientLengths[sector] = size > 0 && net.gradientScale > 0 ? size * net.gradientScale : 1;
  }
}

/**
 * Lengths of given normals count only if they are evidently gradients; most are leftovers of a scale or a sum. On a
 * quadric d·(n_a + n_b) is 0 along each edge d. Returns the factor that makes their mean 1, or 0 to ignore them.
 */
export function gradientScaleOf({ positions, corners, cornerSources }: CleanMesh, normals: Float64Array): number {
  let asGiven = 0;
  let asUnits = 0;
  let total = 0;
  let count = 0;
  for (let h = 0; h < corners.length; h++) {
    const a = normalize(load(n, normals, 3 * cornerSources[h]));
    const b = normalize(load(e, normals, 3 * cornerSources[next(h)]));
    if (a === 0 || b === 0) continue;
    normalize(between(d, positions, corners[h], corners[next(h)]));
    asGiven += ((a * dot(d, n) + b * dot(d, e)) / (a + b)) ** 2;
    asUnits += ((dot(d, n) + dot(d, e)) / 2) ** 2;
    total += a;
    count++;
  }
  return asGiven < 0.01 * asUnits || asGiven < 1e-20 * count ? count / total : 0;
}
