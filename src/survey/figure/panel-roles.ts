// Tells the flat panels of a model with shading normals from the facets of a round surface with true ones.
import { dot, load, scale, vec3 } from '../../math/vec3.js';
import { faceOf, next } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import { altitudeOver, DEGREE, turnAbout, type Hinges } from './hinges.js';
import { findPlanes, rimOf, type Planes } from './planes.js';

/** To stay flat. */
export const PANEL = 1;
/** A side of a cylinder whose ends are bevelled: round one way, and to stay straight the other. */
export const FACET = 2;

/** A modeller's panel is flat to about this. */
const WARP = Math.cos(0.5 * DEGREE);
/** A bevel turns by at least this from its panel, and is this many times narrower. */
const LEAST_TURN = 2 * DEGREE;
const BEVEL_RATIO = 4;
/** Past this turn, a flat neighbour need only be half as wide. */
const CORNER_TURN = 30 * DEGREE;
const CORNER_RATIO = 2;
/**
 * On an arc, a true normal leans from each of two faces in proportion to its width. One that leans from the wider by this
 * share of the turn less than that was averaged.
 */
const AVERAGED = 0.1;
/** The facets of one round surface differ in width by less than this factor, and turn by no more than a hexagon's. */
const EVEN_RATIO = 1.6;
const EVEN_TURN = 61 * DEGREE;
/** This share of a panel's smooth rim must meet bevels or, in a part that is mostly planes, other planes. */
const LEAST_EXPLAINED = 0.7;

export interface Panels {
  /** Per face: its plane, or −1. */
  ofFace: Int32Array;
  /** Per plane: PANEL, FACET or 0. */
  roles: Uint8Array;
  /** Per plane: twice its area over its perimeter, which is a strip's width. */
  widths: Float64Array;
  /** The half-edges round the planes that have a role. */
  rims: number[];
}

interface Layout {
  hinges: Hinges;
  planes: Planes;
  widths: Float64Array;
  /** Per part: its area in planes, less the rest. */
  planarExcess: Float64Array;
}

const [n, m] = [vec3(), vec3()];

const planeAcross = ({ hinges, planes }: Layout, h: number): number => planes.ofFace[faceOf(hinges.across[h])];

/** How far a half-edge's face, or its plane, reaches back from it. */
const widthBehind = ({ hinges, planes, widths }: Layout, h: number): number =>
  Math.max(altitudeOver(hinges.mesh, h), widths[planes.ofFace[faceOf(h)]] ?? 0);

/** Positive if convex. */
const signedTurn = ({ hinges: { mesh, across } }: Layout, h: number): number =>
  turnAbout(mesh, h, mesh.faceNormals, 3 * faceOf(across[h]));

/** Whether the face across a half-edge is so many times narrower, and the normals there take no account of that. */
function isBevel(layout: Layout, h: number, ratio: number): boolean {
  const { mesh, across } = layout.hinges;
  const [own, other] = [widthBehind(layout, h), widthBehind(layout, across[h])];
  if (own < ratio * other) return false;
  const turn = signedTurn(layout, h);
  if (Math.abs(turn) < LEAST_TURN) return false;
  let lean = 0;
  for (const corner of [h, next(h)]) {
    const cosine = dot(
      load(n, mesh.normals!, 3 * mesh.cornerSources[corner]),
      load(m, mesh.faceNormals, 3 * faceOf(h)),
    );
    if (cosine !== 0) lean += turnAbout(mesh, h, scale(n, n, Math.sign(cosine)), 0) / 2;
  }
  return lean / turn < own / (own + other) - AVERAGED;
}

const isEvidence = (layout: Layout, h: number): boolean =>
  isBevel(layout, h, BEVEL_RATIO) ||
  (planeAcross(layout, h) >= 0 && isBevel(layout, h, CORNER_RATIO) && Math.abs(signedTurn(layout, h)) > CORNER_TURN);

/** Whether a half-edge lies between two planes that could be facets of one cylinder. */
function isEven(layout: Layout, h: number): boolean {
  const ratio = widthBehind(layout, h) / widthBehind(layout, layout.hinges.across[h]);
  const isAlike = planeAcross(layout, h) >= 0 && ratio < EVEN_RATIO && ratio > 1 / EVEN_RATIO;
  return isAlike && Math.abs(signedTurn(layout, h)) < EVEN_TURN;
}

/** Whether a plane has even neighbours on two sides, which turn the same way. */
function isAmidFacets(layout: Layout, rim: number[]): boolean {
  const even = rim.filter((h) => isEven(layout, h));
  return [1, -1].some(
    (sign) => new Set(even.filter((h) => sign * signedTurn(layout, h) > 0).map((h) => planeAcross(layout, h))).size > 1,
  );
}

function roleOf(layout: Layout, rim: number[], isAmid: (plane: number) => boolean, plane: number): number {
  const { mesh, across, faceParts } = layout.hinges;
  if (isAmid(plane) || rim.some((h) => isEven(layout, h) && isAmid(planeAcross(layout, h)))) {
    // All its smooth sides are along the cylinder, or else at a bevel or a wider plane.
    const others = rim.filter((h) => !isEven(layout, h));
    const isBounded = (h: number): boolean =>
      isBevel(layout, h, BEVEL_RATIO) || (planeAcross(layout, h) >= 0 && isEvidence(layout, across[h]));
    return others.some((h) => isBevel(layout, h, BEVEL_RATIO)) && others.every(isBounded) ? FACET : 0;
  }
  const isHardSurface = layout.planarExcess[faceParts[faceOf(rim[0])]] > 0;
  let excess = 0;
  for (const h of rim) {
    const isExplained = (isHardSurface && planeAcross(layout, h) >= 0) || isEvidence(layout, h);
    excess += edgeLength(mesh, h) * (+isExplained - LEAST_EXPLAINED);
  }
  return excess > 0 ? PANEL : 0;
}

/** Adds each single triangle that has flat strips all round, and at least two of them narrow. */
function addTriangles(layout: Layout, isOpen: (face: number) => boolean): void {
  const { mesh, across } = layout.hinges;
  const { list, ofFace } = layout.planes;
  const isFlat = (h: number): boolean => across[h] >= 0 && list[planeAcross(layout, h)]?.faces.length > 1;
  for (let face = 0, h = 0; face < mesh.faceCount; face++, h += 3) {
    if (ofFace[face] >= 0 || !isFlat(h) || !isFlat(h + 1) || !isFlat(h + 2) || !isOpen(face)) continue;
    const sides = [h, h + 1, h + 2];
    if (sides.filter((side) => isBevel(layout, side, BEVEL_RATIO)).length < 2) continue;
    const [area, normal] = [mesh.faceAreas[face], load(vec3(), mesh.faceNormals, h)];
    layout.widths[list.length] = (2 * area) / sides.reduce((sum, side) => sum + edgeLength(mesh, side), 0);
    ofFace[face] =
      list.push({ faces: [face], area, normal, centre: load(vec3(), mesh.positions, 3 * mesh.corners[h]) }) - 1;
  }
}

/** `smoothTwins` is asked only if there is some sign of a panel. */
export function findPanels(
  hinges: Hinges,
  isOpen: (face: number) => boolean,
  smoothTwins: () => Int32Array,
  tolerance: number,
): Panels | undefined {
  const { mesh, across } = hinges;
  const planes = findPlanes(hinges, isOpen, tolerance, WARP);
  const widths = new Float64Array(mesh.faceCount);
  const planarExcess = new Float64Array(mesh.vertexCount);
  planes.ofFace.forEach((plane, face) => {
    planarExcess[hinges.faceParts[face]] += (plane < 0 ? -1 : 1) * mesh.faceAreas[face];
  });
  const layout = { hinges, planes, widths, planarExcess };
  planes.list.forEach(({ faces, area }, plane) => {
    let perimeter = 0;
    for (const face of faces) {
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        if (across[h] < 0 || planeAcross(layout, h) !== plane) perimeter += edgeLength(mesh, h);
      }
    }
    widths[plane] = (2 * area) / perimeter;
  });
  addTriangles(layout, isOpen);

  const smoothRim = (plane: number): number[] => rimOf(hinges, planes, plane).filter((h) => smoothTwins()[h] >= 0);
  const amid = new Map<number, boolean>();
  const isAmid = (plane: number): boolean =>
    amid.get(plane) ?? amid.set(plane, isAmidFacets(layout, smoothRim(plane))).get(plane)!;
  const roles = new Uint8Array(planes.list.length);
  const rims: number[] = [];
  const isBevelled = (plane: number): boolean =>
    rimOf(hinges, planes, plane).some((h) => isEvidence(layout, h) && smoothTwins()[h] >= 0);
  // A plane beside a panel needs no bevel of its own.
  const suspects = new Set([...roles.keys()].filter(isBevelled));
  for (const plane of suspects) {
    const rim = smoothRim(plane);
    roles[plane] = roleOf(layout, rim, isAmid, plane);
    if (roles[plane]) for (const h of rimOf(hinges, planes, plane)) rims.push(h);
    if (roles[plane] === PANEL)
      for (const h of rim) if (planeAcross(layout, h) >= 0) suspects.add(planeAcross(layout, h));
  }
  return rims.length > 0 ? { ofFace: planes.ofFace, roles, widths, rims } : undefined;
}
