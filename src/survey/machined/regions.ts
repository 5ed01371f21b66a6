// Finds the regions of the pieces that may be machined parts, and decides which of those are.
import type { Lists } from '../../math/lists.js';
import { dot, load, normalize, vec3 } from '../../math/vec3.js';
import { faceOf, ownerOf, previous } from '../../mesh/edges.js';
import { faceCosine } from '../../mesh/face-geometry.js';
import { SHARP } from '../../mesh/marks.js';
import type { Subject } from '../../mesh/survey.js';
import { stage, type Steps } from '../../steps.js';
import { findBlends } from './blends.js';
import { findCandidates } from './candidates.js';
import { choose } from './choose.js';
import { leanAlong, TOUCHING_SINE } from './contact.js';
import { cutFacesOf } from './crossings.js';
import { findFacets, listOf, planeOfFacet, turnCosine, type Facets, type Part } from './facets.js';
import { findRuns, NOISE } from './free-form.js';
import { LENIENCE, liesWithin } from './grow.js';
import type { Found } from './machining.js';
import { hasFlatEdge } from './prospects.js';
import { Foot, KIND, PLANE, SPHERE, type Primitive } from './primitive.js';
import { judgeEdges } from './verdicts.js';

/** A piece is a machined part if this share of its area is in regions, or the smaller share in curved ones. */
const LEAST_SHARE = 0.5;
const LEAST_CURVED_SHARE = 0.03;
/** Unless its normals deny more than this share of what was found, as those averaged for shading do. */
const MOST_DENIED_SHARE = 0.1;
/** A sheet of planes with no edge that turns by 30° is a landscape or the like. */
const STEEP_COSINE = 0.866;
/** A given normal that is within 1° of a surface's bears it out. */
const SAME_NORMAL = Math.cos(Math.PI / 180);

/** A part is rough if noise has kept more faces than this, and than this share of them, out of its regions. */
const FEW_STRAYS = 16;
const STRAY_SHARE = 0.002;
/** Facets within 0.25° of each other. */
const SAME_PLANE = 1 - 1e-5;

const foot = new Foot();
const n = vec3();

/** Whether a corner's vertex is near a primitive, and the normal that it may have been given is the primitive's. */
export function liesOn(
  { positions, corners, cornerSources }: Pick<Subject, 'positions' | 'corners' | 'cornerSources'>,
  normals: Float64Array | undefined,
  h: number,
  primitive: Primitive,
  tolerance: number,
  reach = tolerance,
): boolean {
  if (!(Math.abs(foot.find(primitive, positions, 3 * corners[h]).distance) <= reach)) return false;
  if (!normals || foot.isTip(tolerance) || normalize(load(n, normals, 3 * cornerSources[h])) === 0) return true;
  return Math.abs(dot(n, foot.normal)) > SAME_NORMAL;
}

/** The regions that the mesh's normals do not bear out, and those that it says run smoothly over what would be a crease. */
function findDenied({ mesh, across, tolerance }: Part, { primitives, faceRegions }: Found): Set<number> {
  const denied = new Set<number>();
  for (let h = 0; mesh.normals && h < mesh.corners.length; h++) {
    const region = faceRegions[faceOf(h)];
    if (region >= 0 && !liesOn(mesh, mesh.normals, h, primitives[region], tolerance, Infinity)) denied.add(region);
  }
  for (const edge of mesh.smoothEdges ?? []) {
    const h = ownerOf(mesh, edge);
    const [region, beyond] = [faceRegions[faceOf(h)], across[h] < 0 ? -1 : faceRegions[faceOf(across[h])]];
    if (region < 0 || beyond < 0 || region === beyond) continue;
    if (leanAlong(mesh, h, primitives[region], primitives[beyond]) >= TOUCHING_SINE) denied.add(region).add(beyond);
  }
  // A crease that is marked across a ball is meant to show.
  for (let h = 0; mesh.sharpness && h < mesh.corners.length; h++) {
    const region = faceRegions[faceOf(h)];
    if (region < 0 || across[h] < 0 || mesh.sharpness[mesh.edgeOf[h]] < SHARP || primitives[region][KIND] !== SPHERE)
      continue;
    if (liesOn(mesh, undefined, previous(across[h]), primitives[region], tolerance)) denied.add(region);
  }
  return denied;
}

/** Keeps a piece's regions if it is a machined part, but for those that are denied. */
function judgePiece(
  part: Part,
  { primitives, faceRegions, isMachined }: Found,
  faces: Int32Array,
  denied: Set<number>,
): void {
  const { mesh, across } = part;
  // Among free-form faces, a triangle that is a plane by itself is no evidence.
  const hasRuns = faces.some((face) => faceRegions[face] < 0);
  let [area, regionArea, curvedArea, deniedArea] = [0, 0, 0, 0];
  for (const face of faces) {
    const [region, share] = [faceRegions[face], mesh.faceAreas[face]];
    area += share;
    if (region < 0) continue;
    if (primitives[region][KIND] === PLANE && hasRuns && !hasFlatEdge(part, face)) continue;
    regionArea += share;
    if (denied.has(region)) deniedArea += share;
    else if (primitives[region][KIND] !== PLANE) curvedArea += share;
  }
  const isSteep = (h: number): boolean =>
    across[h] >= 0 && faceCosine(mesh, faceOf(h), faceOf(across[h])) < STEEP_COSINE;
  const hasBody =
    curvedArea > 0 || faces.some((face) => isSteep(3 * face) || isSteep(3 * face + 1) || isSteep(3 * face + 2));
  const isPart =
    hasBody &&
    (regionArea > LEAST_SHARE * area || curvedArea > LEAST_CURVED_SHARE * area) &&
    deniedArea < MOST_DENIED_SHARE * regionArea;
  for (const face of faces) {
    isMachined[face] = +isPart;
    if (!isPart || denied.has(faceRegions[face])) faceRegions[face] = -1;
  }
}

/** A flat facet's region. It is that of a larger one beside it, if only noise has kept them apart. */
function planeFor(facets: Facets, { primitives, faceRegions }: Found, facet: number): number {
  const reach = LENIENCE * facets.tolerance;
  for (const h of listOf(facets.rims, facet)) {
    const region = turnCosine(facets, h) > SAME_PLANE ? faceRegions[faceOf(facets.across[h])] : -1;
    if (
      region >= 0 &&
      primitives[region][KIND] === PLANE &&
      liesWithin(facets, primitives[region], facet, -reach, reach)
    )
      return region;
  }
  return primitives.push(planeOfFacet(facets, facet)) - 1;
}

/** Adds the regions of some pieces to what has been found, and gives their edges verdicts. Returns the faces of cut facets. */
export function* findRegions(
  part: Part,
  pieces: Lists,
  chosen: number[],
  found: Found,
  verdicts: Uint8Array,
): Steps<number[]> {
  const lists = chosen.map((piece) => listOf(pieces, piece));
  const faces = new Int32Array(lists.reduce((sum, own) => sum + own.length, 0));
  lists.reduce((at, own) => (faces.set(own, at), at + own.length), 0);
  const facets = findFacets(part, faces);
  yield 0.1;
  const choice = choose(facets, yield* stage(0.1, 0.9, findCandidates(facets, lists)));
  const runOf = findRuns(facets, choice);
  const { primitives, faceRegions } = found;
  const first = primitives.length;
  for (const primitive of choice.primitives) primitives.push(primitive);
  choice.regionOf.forEach((curved, facet) => {
    if (runOf[facet] >= 0) return;
    const region = curved >= 0 ? first + curved : planeFor(facets, found, facet);
    for (const face of listOf(facets.faces, facet)) faceRegions[face] = region;
  });
  const denied = findDenied(part, found);
  for (const own of lists) judgePiece(part, found, own, denied);
  for (const own of lists) {
    const strays = own.filter((face) => runOf[facets.facetOf[face]] === NOISE).length;
    if (strays > Math.max(FEW_STRAYS, STRAY_SHARE * own.length)) for (const face of own) found.isRough[face] = 1;
  }
  if (lists.every((own) => !found.isMachined[own[0]])) return [];
  found.blends = findBlends(facets, runOf, primitives, faceRegions);
  judgeEdges(facets, runOf, found, verdicts);
  return cutFacesOf(facets, choice).filter((face) => faceRegions[face] >= 0 && !found.isRough[face]);
}
