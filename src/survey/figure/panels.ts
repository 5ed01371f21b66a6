// Normals that were averaged for shading say where a model is smooth, not how it curves. A flat panel beside a narrow
// bevel keeps its plane, and the bevel takes all of the turn.
import { add, cross, dot, length, load, normalize, set, store, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { findSmoothTwins } from '../../mesh/creases.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import { faceCosine } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import { FLAT } from '../../mesh/normals.js';
import { findSectors, type Sectors } from '../../mesh/sectors.js';
import { CREASE, SMOOTH, type Subject } from '../../mesh/survey.js';
import type { FigureFindings } from './findings.js';
import { DEGREE, type Hinges } from './hinges.js';
import { FACET, findPanels, PANEL, type Panels } from './panel-roles.js';

/** A normal that is nearer than this to what a panel asks for is left as it was given. */
const SAME_NORMAL = 0.1 * DEGREE;
/** A panel that is this many times narrower than the widest at a vertex serves as its bevel. */
const BEVEL_RATIO = 2.5;
/** No more panels are kept flat at one vertex, which keeps the cost linear. */
const MAX_RIVALS = 8;
/** A face cannot bend into a normal that it sees at a lower cosine, that of 65°, without swelling. */
const LEAST_COSINE = 0.42;

const [n, m, given] = [vec3(), vec3(), vec3()];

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

/** What the fans have in common. */
interface Bench {
  hinges: Hinges;
  panels: Panels;
  verdicts: Uint8Array;
  findings: FigureFindings;
  /** The edges that have been creased between panels. */
  mitres: Set<number>;
}

/** The corner among some whose face is nearest in direction to a corner's, or −1 if none is near. */
function nearestTo(mesh: Subject, h: number, leaders: number[]): number {
  let [nearest, most] = [-1, LEAST_COSINE];
  for (const leader of leaders) {
    const cosine = faceCosine(mesh, faceOf(h), faceOf(leader));
    if (cosine > most) [nearest, most] = [leader, cosine];
  }
  return nearest;
}

/** One normal cannot keep two panels flat. It is dropped, and the fan is creased where one's faces meet the other's. */
function partFan({ hinges: { mesh, across }, verdicts, mitres }: Bench, fan: Int32Array, leaders: number[]): void {
  const owners = new Map([...fan].map((h) => [h, nearestTo(mesh, h, leaders)]));
  for (const h of fan) {
    mesh.normals!.fill(0, 3 * mesh.cornerSources[h], 3 * mesh.cornerSources[h] + 3);
    for (const side of [h, previous(h)]) {
      const beyond = side === h ? next(across[h]) : across[side];
      if (across[side] < 0 || owners.get(beyond) !== owners.get(h)) mitres.add(mesh.edgeOf[side]);
      verdicts[mesh.edgeOf[side]] = mitres.has(mesh.edgeOf[side]) ? CREASE : SMOOTH;
    }
  }
}

function judgeFan(bench: Bench, fan: Int32Array): void {
  const { hinges, panels, findings } = bench;
  const { mesh } = hinges;
  const isGiven = normalize(load(given, mesh.normals!, 3 * mesh.cornerSources[fan[0]])) > 0;
  const widthAt = (h: number): number => panels.widths[panels.ofFace[faceOf(h)]];
  const normalAt = (out: Vec3, h: number): Vec3 => load(out, mesh.faceNormals, 3 * faceOf(h));
  const isOnBase = fan.some((h) => findings.faceBases?.[faceOf(h)]);
  let leaders = leadersOf(mesh, panels, fan, PANEL);
  if (leaders.length > 0) {
    const widest = leaders.reduce((most, h) => Math.max(most, widthAt(h)), 0);
    leaders = leaders.filter((h) => BEVEL_RATIO * widthAt(h) > widest).slice(0, MAX_RIVALS);
    if (leaders.length > 1 || (!isOnBase && fan.some((h) => nearestTo(mesh, h, leaders) < 0))) {
      partFan(bench, fan, leaders);
    } else if (isOnBase || (isGiven && length(cross(n, normalAt(n, leaders[0]), given)) < SAME_NORMAL)) return;
  } else {
    // The facets of a cylinder stay round, but are straight along it.
    leaders = leadersOf(mesh, panels, fan, FACET);
    if (isOnBase || leaders.length !== 2) return;
    if (Math.abs(dot(unit(cross(n, normalAt(n, leaders[0]), normalAt(m, leaders[1]))), given)) < SAME_NORMAL) return;
  }
  findings.leadingCorners ??= new Uint8Array(mesh.corners.length);
  for (const h of leaders) findings.leadingCorners[h] = 1;
  // A base has counted its own.
  findings.overriddenNormals += +(isGiven && !isOnBase);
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
  const bench = { hinges, panels, verdicts, findings, mitres: new Set<number>() };
  const isDone = new Uint8Array(sectors.sectorCount);
  for (const h of panels.rims) {
    for (const sector of [sectors.sectorOf[h], sectors.sectorOf[next(h)]]) {
      if (!isDone[sector]) judgeFan(bench, fanOf(sectors, sector));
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
