// A figure's flat base: a plane with the whole part on one side of it, which is more than one of the part's facets.
import { groupByKey } from '../../math/lists.js';
import { between, dot, dotAt, length, load, store, vec3 } from '../../math/vec3.js';
import { creaseCosine } from '../../mesh/creases.js';
import { faceOf, next } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import { FLAT } from '../../mesh/normals.js';
import { CREASE, SMOOTH, UNDECIDED } from '../../mesh/survey.js';
import type { Base, FigureFindings } from './findings.js';
import { bendBehind, DEGREE, turnAt, type Hinges } from './hinges.js';
import { findPlanes, rimOf, type Plane, type Planes } from './planes.js';

/** Four points lie in one plane by any mirror symmetry. */
const LEAST_FACES = 3;
/** Of the part's area. */
const LEAST_SHARE = 5e-4;
/** Only so many of a part's planes are tried, the largest first, which keeps the cost linear. */
const MAX_TRIED = 8;
/** A plane is a facet if this share of its rim runs gently into such planes of at least half its area. */
const FACET_SHARE = 0.4;
/** A fine mesh of a smooth surface is flat here and there, to rounding. Such a place has a rim that hardly turns. */
const LEAST_TURN = 0.5 * DEGREE;
/** A body that runs into the plane tangentially turns at the rim by half as much as beyond. A cut one turns by more. */
const CUT_RATIO = 1.25;
/** Vertices stray from a fitted plane by this many times their rounding. */
const SLACK = 3;
/** No patch bulges by more than this share of its longest side. */
const BULGE = 0.4;
/** Normals nearer than this to a base's are true ones. */
const TRUE_NORMAL = Math.cos(DEGREE);

const [d, n] = [vec3(), vec3()];

/** Whether a plane may be a base, by its rim. */
function standsAlone(hinges: Hinges, planes: Planes, plane: number, verdicts: Uint8Array): boolean {
  const { mesh, across, cosines } = hinges;
  const steep = creaseCosine(mesh.settings.creaseAngle);
  let [total, amongPeers, turn] = [0, 0, 0];
  for (const h of rimOf(hinges, planes, plane)) {
    if (verdicts[mesh.edgeOf[h]] === SMOOTH) return false;
    const size = edgeLength(mesh, h);
    const other = planes.list[planes.ofFace[faceOf(across[h])]] as Plane | undefined;
    const isPeer = other && other.faces.length >= LEAST_FACES && 2 * other.area > planes.list[plane].area;
    if (isPeer && cosines[h] >= steep) amongPeers += size;
    total += size;
    turn += size * turnAt(hinges, h);
  }
  return amongPeers < FACET_SHARE * total && turn > LEAST_TURN * total;
}

/** The base in a plane, unless some of the part's faces reach beyond it. */
function baseIn({ mesh }: Hinges, { normal, centre }: Plane, part: Int32Array, tolerance: number): Base | undefined {
  const offset = dot(normal, centre);
  const depthOf = (h: number): number => offset - dotAt(normal, mesh.positions, 3 * mesh.corners[h]);
  const faces: number[] = [];
  const nearFaces: number[] = [];
  let slack = 0;
  for (const face of part) {
    const h = 3 * face;
    const least = Math.min(depthOf(h), depthOf(h + 1), depthOf(h + 2));
    if (least < -tolerance) return undefined;
    const most = Math.max(depthOf(h), depthOf(h + 1), depthOf(h + 2));
    if (most <= tolerance && dotAt(normal, mesh.faceNormals, h) > 0) {
      faces.push(face);
      slack = Math.max(slack, most, -least);
    } else if (least < BULGE * Math.max(edgeLength(mesh, h), edgeLength(mesh, h + 1), edgeLength(mesh, h + 2))) {
      nearFaces.push(face);
    }
  }
  return { normal, offset, slack, faces: Int32Array.from(faces), nearFaces: Int32Array.from(nearFaces) };
}

/** The half-edges of a base that have the body across them. */
const rimOfBase = ({ across }: Hinges, { faces }: Base, faceBases: Int32Array): number[] =>
  [...faces]
    .flatMap((face) => [3 * face, 3 * face + 1, 3 * face + 2])
    .filter((h) => across[h] >= 0 && faceBases[faceOf(across[h])] !== faceBases[faceOf(h)]);

/** Creases the rim of a body that was cut. One that runs into the plane stays smooth, and takes the plane's normal. */
function judgeRim(hinges: Hinges, rim: number[], verdicts: Uint8Array): void {
  const { mesh, across, cosines } = hinges;
  const steep = creaseCosine(mesh.settings.creaseAngle);
  let excess = 0;
  for (const h of rim) excess += edgeLength(mesh, h) * (turnAt(hinges, h) - CUT_RATIO * bendBehind(hinges, across[h]));
  const verdict = excess > 0 || rim.some((h) => cosines[h] < steep) ? CREASE : SMOOTH;
  for (const h of rim) if (verdicts[mesh.edgeOf[h]] === UNDECIDED) verdicts[mesh.edgeOf[h]] = verdict;
}

/**
 * Counts the given normals on a rim that lean away from the base. Where the body is steep, no one normal can serve it
 * and keep the base flat, so those are dropped.
 */
function overrideRim({ mesh, across, cosines }: Hinges, base: Base, rim: number[], normals: Float64Array): number {
  const steep = creaseCosine(mesh.settings.creaseAngle);
  const overridden = new Set<number>();
  const dropped: number[] = [];
  for (const h of rim) {
    for (const corner of [h, next(h)]) {
      const size = length(load(n, normals, 3 * mesh.cornerSources[corner]));
      if (Math.abs(dot(n, base.normal)) >= TRUE_NORMAL * size) continue;
      overridden.add(mesh.corners[corner]);
      if (cosines[h] < steep) dropped.push(corner, corner === h ? next(across[h]) : across[h]);
    }
  }
  const isDropped = new Set(dropped.map((corner) => mesh.corners[corner]));
  for (const face of [...base.faces, ...base.nearFaces]) {
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      if (isDropped.has(mesh.corners[h])) normals.fill(0, 3 * mesh.cornerSources[h], 3 * mesh.cornerSources[h] + 3);
    }
  }
  return overridden.size;
}

/** Adds the bases among the open faces to the findings, and decides their rims. */
export function findBases(
  hinges: Hinges,
  isOpen: (face: number) => boolean,
  verdicts: Uint8Array,
  findings: FigureFindings,
): void {
  const { mesh, faceParts } = hinges;
  // A fine mesh has planes by the thousand. One of half a base's area can still be its peer.
  const leastAreas = new Float64Array(mesh.vertexCount);
  for (let face = 0; face < mesh.faceCount; face++)
    leastAreas[faceParts[face]] += (LEAST_SHARE / 2) * mesh.faceAreas[face];
  const planes = findPlanes(hinges, isOpen, findings.tolerance, Infinity, leastAreas);
  const candidates = planes.list
    .filter(({ faces, area }, plane) => {
      const isLarge = faces.length >= LEAST_FACES && area >= 2 * leastAreas[faceParts[faces[0]]];
      return isLarge && standsAlone(hinges, planes, plane, verdicts);
    })
    .sort((a, b) => b.area - a.area);
  if (candidates.length === 0) return;

  const { starts, items } = groupByKey(faceParts, mesh.vertexCount);
  const tried = new Int32Array(mesh.vertexCount);
  const faceBases = new Int32Array(mesh.faceCount);
  for (const plane of candidates) {
    const part = faceParts[plane.faces[0]];
    if (faceBases[plane.faces[0]] || tried[part]++ >= MAX_TRIED) continue;
    const base = baseIn(hinges, plane, items.subarray(starts[part], starts[part + 1]), SLACK * findings.tolerance);
    if (!base) continue;
    findings.bases.push(base);
    findings.faceBases = faceBases;
    for (const face of base.faces) faceBases[face] = findings.bases.length;
    const rim = rimOfBase(hinges, base, faceBases);
    judgeRim(hinges, rim, verdicts);
    if (mesh.normals) findings.overriddenNormals += overrideRim(hinges, base, rim, mesh.normals);
  }
}

/** Gives a sector the normal of its base, if it has one. Rounding tilts a thin face, so the plane's at rest serves if it can. */
export function levelSector(net: Net, { bases, faceBases, tolerance }: FigureFindings, sector: number): void {
  const { starts, items } = net.sectorCorners;
  let largest = -1;
  let isAtRest = true;
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const face = faceOf(items[i]);
    if (!faceBases?.[face]) continue;
    if (largest < 0 || net.faceAreas[face] > net.faceAreas[largest]) largest = face;
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const rise = dot(
        bases[faceBases[face] - 1].normal,
        between(d, net.positions, net.corners[h], net.corners[next(h)]),
      );
      isAtRest &&= Math.abs(rise) <= 2 * SLACK * tolerance;
    }
  }
  if (!faceBases || largest < 0) return;
  const { normal } = bases[faceBases[largest] - 1];
  load(n, net.faceNormals, 3 * largest);
  store(net.sectorNormals, 3 * sector, isAtRest && dot(n, normal) > 0 ? normal : n);
  net.normalOrigins[sector] = FLAT;
  net.gradientLengths[sector] = 1;
}
