// Where a chord becomes an arc, a triangle with a thinner corner than the arc's turns over. Exporters leave many such, so a
// region that has one is triangulated again, on the same vertices, by flipping edges until the least true angle is greatest.
import { angle, between, cross, dot, dotAt, reject, scale, vec3 } from '../../math/vec3.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { runAt } from '../../mesh/topology.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { contactTangent } from './contact.js';
import { listOf, type Part } from './facets.js';
import type { Found } from './machining.js';
import { Foot, type Primitive } from './primitive.js';

/** A corner that keeps less than this share of its angle is about to fold. */
const LEAST_SHARE = 0.4;
/** The cosine of 25°. */
const UPRIGHT = 0.9;
/** In radians. A flip must gain this much, so that rounding does not flip a square back and forth. */
const LEAST_GAIN = 1e-4;
/** A fan may need many flips for each face. This bound keeps the cost linear. */
const TRIES_PER_FACE = 120;
/** A new edge of a curved region may go this much farther round it than the old ones. */
const SPAN_ROOM = 1.02;

const [foot, other] = [new Foot(), new Foot()];
const [leaving, arriving, product] = [vec3(), vec3(), vec3()];

function tangentOf(out: Float64Array, { mesh, across }: Part, found: Found, h: number, end: number): void {
  const own = found.primitives[found.faceRegions[faceOf(h)]];
  const beyond = across[h] < 0 ? undefined : found.primitives[found.faceRegions[faceOf(across[h])]];
  contactTangent(out, mesh, h, end, own, beyond ?? own);
}

/** From `leaving` to `arriving` at a corner, seen along the surface's normal. It is negative where they cross. */
function turnAt({ mesh, tolerance }: Part, found: Found, h: number): number {
  foot.find(found.primitives[found.faceRegions[faceOf(h)]], mesh.positions, 3 * mesh.corners[h]);
  if (foot.isTip(tolerance)) return angle(leaving, arriving);
  reject(leaving, leaving, foot.normal);
  const turn = Math.atan2(dot(cross(product, leaving, arriving), foot.normal), dot(leaving, arriving));
  return turn < -Math.PI / 2 ? turn + 2 * Math.PI : turn;
}

function loadChords({ positions, corners }: CleanMesh, h: number): void {
  between(leaving, positions, corners[h], corners[next(h)]);
  between(arriving, positions, corners[h], corners[previous(h)]);
}

/** The lesser of the angles at a corner between its chords and between its curves. */
function keptAngle(part: Part, found: Found, h: number): number {
  loadChords(part.mesh, h);
  const flat = turnAt(part, found, h);
  tangentOf(leaving, part, found, h, 0);
  tangentOf(arriving, part, found, previous(h), 1);
  scale(arriving, arriving, -1);
  return Math.min(flat, turnAt(part, found, h));
}

const isIn = ({ faceRegions }: Found, h: number, region: number): boolean =>
  h >= 0 && faceRegions[faceOf(h)] === region;

function isAboutToFold(part: Part, found: Found, h: number): boolean {
  const { mesh, across } = part;
  const region = found.faceRegions[faceOf(h)];
  // Inside a region curves follow their chords' shadows, and an upright face casts nearly its own angles.
  if (isIn(found, across[h], region) && isIn(found, across[previous(h)], region)) {
    foot.find(found.primitives[region], mesh.positions, 3 * mesh.corners[h]);
    if (dotAt(foot.normal, mesh.faceNormals, 3 * faceOf(h)) > UPRIGHT) return false;
  }
  const kept = keptAngle(part, found, h);
  loadChords(part.mesh, h);
  return kept < LEAST_SHARE * angle(leaving, arriving);
}

function leastAngle(part: Part, found: Found, h: number, twin: number): number {
  let least = Infinity;
  for (let k = 0; k < 3; k++) {
    least = Math.min(least, keptAngle(part, found, 3 * faceOf(h) + k), keptAngle(part, found, 3 * faceOf(twin) + k));
  }
  return least;
}

/** The angle between a surface's normals at two vertices. */
function spanOf({ mesh, tolerance }: Part, surface: Primitive, a: number, b: number): number {
  const isAtTip =
    foot.find(surface, mesh.positions, 3 * a).isTip(tolerance) ||
    other.find(surface, mesh.positions, 3 * b).isTip(tolerance);
  return isAtTip ? 0 : angle(foot.normal, other.normal);
}

/** Whether an edge joins a corner's vertex to another. */
function isJoined({ mesh, across }: Part, corner: number, vertex: number): boolean {
  for (const isForward of [true, false]) {
    for (let h = corner; ;) {
      if (mesh.corners[next(h)] === vertex || mesh.corners[previous(h)] === vertex) return true;
      const twin = across[isForward ? previous(h) : h];
      if (twin < 0) break;
      h = isForward ? twin : next(twin);
      if (h === corner) return false;
    }
  }
  return false;
}

/** Flips the edge between two half-edges in place, or flips it back. Every edge keeps its number. */
function flip({ mesh, across }: Part, h: number, twin: number, isBack: boolean): void {
  const { corners, cornerSources, edgeOf, edgeSides } = mesh;
  const slots = [h, previous(h), twin, previous(twin)];
  const old = slots.map((side) => ({
    edge: edgeOf[side],
    beyond: across[side],
    place: edgeSides.items.indexOf(side, edgeSides.starts[edgeOf[side]]),
  }));
  const far = isBack ? next : previous;
  for (const array of [corners, cornerSources]) [array[h], array[twin]] = [array[far(twin)], array[far(h)]];
  // Each of those slots takes over the edge of the one before it.
  slots.forEach((side, i) => {
    const { edge, beyond, place } = old[(i + (isBack ? 1 : 3)) % 4];
    edgeOf[side] = edge;
    edgeSides.items[place] = side;
    across[side] = slots.includes(beyond) ? slots[(i + 2) % 4] : beyond;
    if (across[side] >= 0) across[across[side]] = side;
  });
}

function improve(part: Part, found: Found, faces: number[], isFree: (h: number) => boolean): void {
  const { mesh, across } = part;
  const { corners } = mesh;
  const surface = found.primitives[found.faceRegions[faces[0]]];
  const sides = faces.flatMap((face) => [3 * face, 3 * face + 1, 3 * face + 2]);
  const widest = sides.reduce((most, h) => Math.max(most, spanOf(part, surface, corners[h], corners[next(h)])), 0);
  const waiting = new Set(sides.filter(isFree).map((h) => mesh.edgeOf[h]));
  let tries = TRIES_PER_FACE * faces.length;
  for (const edge of waiting) {
    waiting.delete(edge);
    if (tries-- === 0) return;
    const h = mesh.edgeSides.items[mesh.edgeSides.starts[edge]];
    const twin = across[h];
    const [near, far] = [corners[previous(h)], corners[previous(twin)]];
    if (near === far || spanOf(part, surface, near, far) > SPAN_ROOM * widest || isJoined(part, previous(h), far))
      continue;
    const before = leastAngle(part, found, h, twin);
    flip(part, h, twin, false);
    if (!(leastAngle(part, found, h, twin) > before + LEAST_GAIN)) flip(part, h, twin, true);
    else for (const side of [h, next(h), twin, next(twin)]) if (isFree(side)) waiting.add(mesh.edgeOf[side]);
  }
}

/** Returns whether any face may have changed. Attributes would be interpolated differently, so a mesh with any is left. */
export function retriangulate(part: Part, found: Found, { attributes, groups }: CheckedMesh): boolean {
  const { mesh, across, statedCreases } = part;
  // Tiles and split faces have already numbered their corners.
  if (Object.keys(attributes).length > 0 || mesh.cornerRanks || mesh.parts) return false;
  const { faceRegions } = found;
  const folding = new Map<number, number[]>();
  for (let h = 0; h < mesh.corners.length; h++) {
    const region = faceRegions[faceOf(h)];
    if (region >= 0 && !found.isRough[faceOf(h)] && !folding.has(region) && isAboutToFold(part, found, h))
      folding.set(region, []);
  }
  faceRegions.forEach((region, face) => folding.get(region)?.push(face));
  const groupEnds = [0, ...groups.flatMap(({ start, count }) => [start, start + count])].sort((a, b) => a - b);
  const groupOf = (h: number): number => runAt(groupEnds, 3 * mesh.faceSources[faceOf(h)]);
  const isFree = (h: number): boolean =>
    across[h] >= 0 &&
    faceRegions[faceOf(h)] === faceRegions[faceOf(across[h])] &&
    !statedCreases[mesh.edgeOf[h]] &&
    groupOf(h) === groupOf(across[h]);
  for (const faces of folding.values()) improve(part, found, faces, isFree);
  // An edge's owner is the first of its half-edges.
  for (const faces of folding.values()) {
    for (const face of faces) for (let k = 0; k < 3; k++) listOf(mesh.edgeSides, mesh.edgeOf[3 * face + k]).sort();
  }
  return folding.size > 0;
}
