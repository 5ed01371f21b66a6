// Normals that were averaged for shading say where a model is smooth, not how it curves. A flat panel beside a narrow
// bevel keeps its plane, and the bevel takes all of the turn.
import { add, cross, dot, dotAt, length, load, normalize, set, store, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { findSmoothTwins } from '../../mesh/creases.js';
import { faceOf, next } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { FLAT } from '../../mesh/normals.js';
import { findSectors, type Sectors } from '../../mesh/sectors.js';
import type { Subject } from '../../mesh/survey.js';
import type { FigureFindings } from './findings.js';
import { DEGREE, type Hinges } from './hinges.js';
import { FACET, findPanels, PANEL, type Panels } from './panel-roles.js';

/** A normal that is nearer than this to what a panel asks for is left as it was given. */
const SAME_NORMAL = 0.1 * DEGREE;
/** A panel that is this many times narrower than the widest at a vertex serves as its bevel. */
const BEVEL_RATIO = 5;
/** A face cannot bend into a normal that it sees at a lower cosine, that of 65°, without swelling. */
const LEAST_COSINE = 0.42;
/** Where panels meet with no bevel, the surface turns within this share of the narrower one's width. */
const TAUT_SHARE = 0.1;

const [n, m, given] = [vec3(), vec3(), vec3()];

/** The mean normal of the faces at some corners. */
function meanNormal(out: Vec3, faceNormals: Float64Array, corners: Iterable<number>): Vec3 {
  set(out, 0, 0, 0);
  for (const h of corners) add(out, out, load(m, faceNormals, 3 * faceOf(h)));
  return unit(out);
}

/** Of a fan's corners, the one with the largest face in each plane that has a role. */
function leadersOf({ faceAreas }: Subject, { ofFace, roles }: Panels, fan: Int32Array, role: number): number[] {
  const leaders = new Map<number, number>();
  for (const h of fan) {
    const plane = ofFace[faceOf(h)];
    const rival = leaders.get(plane);
    if (roles[plane] === role && (rival === undefined || faceAreas[faceOf(h)] > faceAreas[faceOf(rival)])) {
      leaders.set(plane, h);
    }
  }
  return [...leaders.values()];
}

function judgeFan(mesh: Subject, panels: Panels, fan: Int32Array, findings: FigureFindings): void {
  const { faceNormals } = mesh;
  if (normalize(load(given, mesh.normals!, 3 * mesh.cornerSources[fan[0]])) === 0) return;
  const widthAt = (h: number): number => panels.widths[panels.ofFace[faceOf(h)]];
  let leaders = leadersOf(mesh, panels, fan, PANEL);
  const isOnBase = fan.some((h) => findings.faceBases?.[faceOf(h)]);
  if (leaders.length > 0) {
    const widest = leaders.reduce((most, h) => Math.max(most, widthAt(h)), 0);
    leaders = leaders.filter((h) => BEVEL_RATIO * widthAt(h) > widest);
    meanNormal(n, faceNormals, leaders);
    const isSeen = fan.every((h) => dotAt(n, faceNormals, 3 * faceOf(h)) > LEAST_COSINE);
    // A base's normal stands whatever meets it, and then the other panels must be held.
    if (leaders.some((h) => (isOnBase ? !findings.faceBases![faceOf(h)] : leaders.length > 1)) || !isSeen) {
      const reach = TAUT_SHARE * leaders.reduce((least, h) => Math.min(least, widthAt(h)), Infinity);
      findings.cornerReaches ??= new Float32Array(mesh.corners.length);
      for (const h of fan) findings.cornerReaches[h] = reach;
    }
    if (isOnBase || !isSeen || length(cross(n, n, given)) < SAME_NORMAL) return;
  } else {
    // The facets of a cylinder stay round, but are straight along it.
    leaders = leadersOf(mesh, panels, fan, FACET);
    if (isOnBase || leaders.length !== 2) return;
    cross(n, load(n, faceNormals, 3 * faceOf(leaders[0])), load(m, faceNormals, 3 * faceOf(leaders[1])));
    if (Math.abs(dot(unit(n), given)) < SAME_NORMAL) return;
  }
  findings.leadingCorners ??= new Uint8Array(mesh.corners.length);
  for (const h of leaders) findings.leadingCorners[h] = 1;
  findings.overriddenNormals++;
}

const fanOf = ({ sectorCorners: { starts, items } }: Sectors, sector: number): Int32Array =>
  items.subarray(starts[sector], starts[sector + 1]);

/** Finds the given normals that must give way to flat panels, once all creases are decided. */
export function judgePanels(
  hinges: Hinges,
  isOpen: (face: number) => boolean,
  verdicts: Uint8Array,
  findings: FigureFindings,
): void {
  const { mesh } = hinges;
  let twins: Int32Array | undefined;
  const smoothTwins = (): Int32Array =>
    (twins ??= findSmoothTwins(mesh, mesh, mesh.settings.creaseAngle, mesh.normals, mesh.sharpness, verdicts));
  const panels = findPanels(hinges, isOpen, smoothTwins, findings.tolerance);
  if (!panels) return;
  const sectors = findSectors(mesh, smoothTwins());
  const isDone = new Uint8Array(sectors.sectorCount);
  for (const h of panels.rims) {
    for (const sector of [sectors.sectorOf[h], sectors.sectorOf[next(h)]]) {
      if (!isDone[sector]) judgeFan(mesh, panels, fanOf(sectors, sector), findings);
      isDone[sector] = 1;
    }
  }
}

/** Gives a sector the normal of the panels that lead it, as they lie now. */
export function followPanels(net: Net, leadingCorners: Uint8Array, sector: number): void {
  const { starts, items } = net.sectorCorners;
  set(n, 0, 0, 0);
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    if (leadingCorners[items[i]]) add(n, n, load(m, net.faceNormals, 3 * faceOf(items[i])));
  }
  if (normalize(n) === 0) return;
  store(net.sectorNormals, 3 * sector, n);
  net.normalOrigins[sector] = FLAT;
  net.gradientLengths[sector] = 1;
}
