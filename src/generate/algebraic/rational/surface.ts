// Makes a surface of the refined domain: shrinks the curves that map to one point, and gives the faces one winding.
import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { add, cross, distance, dot, scale, unit, vec3, type Vec3 } from '../../../math/vec3.js';
import { dampedStep } from '../damped.js';
import { isInside } from '../mesh/chords.js';
import { componentsOf, verticesOf } from '../mesh/topology.js';
import { after, before, cornersOf, facesOn, ringOf, Triangulation, type Corners } from '../mesh/triangulation.js';
import { chordLength, reverseNormal, type Face, type Goal, type Vertex } from '../mesh/vertex.js';
import { emptyFrame, frameAt, sampleAt, type Place, type Sample } from './chart.js';
import type { Cell, Domain } from './domain.js';
import { cornerNormal, crumpleOf, cutEdge, POINT_CRUMPLES } from './subdivide.js';

/** Normals at one vertex that agree less than this make it a crease. */
const SMOOTH = 0.9999;
/** Round a curve that has shrunk to a smooth point, the normals are within this cosine of their mean. */
const SMOOTH_HUB = 0.9;
/** The search for a pinch, in the cell's own coordinates: its difference step, its longest step and its last. */
const DIFFERENCE = 1e-4;
const LONGEST_STEP = 100;
const SETTLED = 1e-10;
const MAX_STEPS = 30;
/** A pinch belongs to a cell within so many of its sizes, or within rounding if it has none. */
const PINCH_REACH = 4;
const ROUNDING = 1e-9;
/** At a pinch the tangents span less than this share of the area that they do in the cell. */
const PINCHED = 1e-6;
/** Shifts the grid on which pinches are told apart, so that its lines miss those of symmetric surfaces. */
const GRID_SHIFT = 0.4871;
/** Pinches nearer than this share of a crumpled cell are one. */
const SAME_PINCH = 1 / 8;

const frame = emptyFrame();
const product = vec3();

function placeIn({ chart, coordinates: [p, q, r] }: Cell, u: number, v: number): Place {
  return { chart, a: p[0] + u * (q[0] - p[0]) + v * (r[0] - p[0]), b: p[1] + u * (q[1] - p[1]) + v * (r[1] - p[1]) };
}

/** The point near a cell at which the two tangents are parallel, if there is one. */
function pinchNear(cell: Cell): Sample | undefined {
  const normalAt = (u: number, v: number): number[] => {
    const { byA, byB } = frameAt(frame, placeIn(cell, u, v));
    cross(product, byA, byB);
    return [product[0], product[1], product[2]];
  };
  let [u, v] = [1 / 3, 1 / 3];
  const first = Math.hypot(...normalAt(u, v));
  for (let count = 0; count < MAX_STEPS; count++) {
    const [here, byU, byV] = [normalAt(u, v), normalAt(u + DIFFERENCE, v), normalAt(u, v + DIFFERENCE)];
    const rows = here.map((x, k) => [(1 / DIFFERENCE) * (byU[k] - x), (1 / DIFFERENCE) * (byV[k] - x), x]);
    const [du, dv] = dampedStep(rows, LONGEST_STEP);
    [u, v] = [u + du, v + dv];
    if (Math.hypot(du, dv) < SETTLED) break;
  }
  const sample = sampleAt(placeIn(cell, u, v));
  const size = chordLength(cell.a, cell.b) + chordLength(cell.a, cell.c);
  const isNear = chordLength(sample, cell.a) < PINCH_REACH * size + ROUNDING;
  return isNear && Math.hypot(...normalAt(u, v)) <= PINCHED * first ? sample : undefined;
}

function pinchesIn(cells: readonly Cell[], spacing: number): Sample[] {
  const found = new Map<string, Sample>();
  const keyOf = ({ position }: Vertex): string => position.map((x) => Math.floor(x / spacing + GRID_SHIFT)).join();
  for (const cell of cells) {
    const pinch = found.has(keyOf(cell.a)) ? undefined : pinchNear(cell);
    if (pinch) found.set(keyOf(pinch), pinch);
  }
  return [...found.values()];
}

/** Halves the edges that leave the core, so that each vertex next to it touches it in one place only. */
function isolate(domain: Domain, core: ReadonlySet<Vertex>): void {
  const spokes = [...core].flatMap((v) => [...verticesOf(v.faces)].map((end) => [v, end]));
  for (const [v, end] of spokes) if (!core.has(end)) cutEdge(domain, v, end);
}

/** Adds the vertices that would be left on an edge of more than two faces, or on a face of two sides. */
function closeUp(core: Set<Vertex>): void {
  for (let size = 0; size < core.size;) {
    size = core.size;
    for (const v of verticesOf([...core].flatMap((inner) => inner.faces))) {
      if (core.has(v)) continue;
      const spokes = v.faces.filter((face) => core.has(after(face, v)) !== core.has(before(face, v))).length;
      const free = v.faces.filter((face) => !core.has(after(face, v)) && !core.has(before(face, v))).length;
      if (spokes > 2 || free === 0) core.add(v);
    }
  }
}

/** Spreads one winding over each part, crossing the edges where the charts disagree last. Returns the turned faces. */
function orient(faces: readonly Face[]): Set<Face> {
  const [seen, turned] = [new Set<Face>(), new Set<Face>()];
  for (const first of faces) {
    const waiting: [Face, boolean][] = [[first, false]];
    for (const [start, isTurned] of waiting) {
      if (seen.has(start)) continue;
      const region = [start];
      seen.add(start);
      for (const face of region) {
        if (isTurned) turned.add(face);
        for (const a of cornersOf(face)) {
          const b = after(face, a);
          for (const next of facesOn(a, b)) {
            if (seen.has(next)) continue;
            if (after(next, a) === b) waiting.push([next, !isTurned]);
            else if (seen.add(next)) region.push(next);
          }
        }
      }
    }
  }
  for (const face of turned) [face.b, face.c] = [face.c, face.b];
  return turned;
}

/**
 * The mesh, and its singular points. Vertices on creases and where the winding must flip are marked singular too. The
 * domain is left empty.
 */
export function toSurface(domain: Domain, goal: Goal): { mesh: Triangulation; singular: Vec3[] } {
  const singular: Vec3[] = [];
  const images = new Map<Vertex, Sample>();
  const hubs = new Map<Sample, Cell[]>();
  const crumpled = (domain.mesh.living() as Cell[]).filter((cell) => cell.isCrumpled);
  for (const group of componentsOf(crumpled) as Cell[][]) {
    const core = verticesOf(group);
    const isSmall = (): boolean =>
      diagonalOf(boundsOf([...core].flatMap((v) => [...v.position]))) < POINT_CRUMPLES * crumpleOf(goal);
    if (isSmall()) {
      isolate(domain, core);
      closeUp(core);
    }
    if (isSmall()) {
      // The domain ends outside the box, and its edge must not be drawn in.
      const outer = [...core].find((v) => !isInside(v.position, goal)) as Sample | undefined;
      const hub = sampleAt(outer?.place ?? placeIn(group[0], 1 / 3, 1 / 3));
      hubs.set(hub, group);
      for (const v of core) images.set(v, hub);
    } else {
      for (const v of core) v.isSingular = true;
      for (const p of pinchesIn(group, 2 * crumpleOf(goal))) singular.push(p.position);
    }
  }
  const cells = domain.takeCells();
  const mesh = new Triangulation(goal.maxTriangles);
  for (const cell of cells) for (const v of cornersOf(cell)) v.faces = [];
  const sources = new Map<Face, Cell>();
  for (const cell of cells) {
    const [a, b, c]: Corners = [
      images.get(cell.a) ?? cell.a,
      images.get(cell.b) ?? cell.b,
      images.get(cell.c) ?? cell.c,
    ];
    if (a !== b && b !== c && c !== a) sources.set(mesh.add(a, b, c), cell);
  }
  const turned = orient(mesh.faces);
  const [first, other] = [vec3(), vec3()];
  for (const v of mesh.vertices()) {
    if (hubs.has(v as Sample)) continue;
    const normalIn = (out: Vec3, face: Face): Vec3 => {
      const cell = sources.get(face) as Cell;
      return scale(out, cornerNormal(out, cell, cornersOf(cell).indexOf(v)), turned.has(face) ? -1 : 1);
    };
    normalIn(first, v.faces[0]);
    v.isSingular ||= v.faces.some((face) => dot(normalIn(other, face), first) < SMOOTH);
    if (dot(v.normal, first) < 0) reverseNormal(v);
  }
  for (const [hub, group] of hubs) {
    const ring = ringOf(hub) ?? [];
    const mean = unit(ring.reduce((sum: Vec3, v) => add(sum, sum, v.normal), vec3()));
    // A sphere's parameter plane has a whole line at its far pole, and the surface is smooth there all the same.
    const isSmooth = ring.length > 0 && ring.every((v) => dot(v.normal, mean) > SMOOTH_HUB);
    if (isSmooth && ring.length === hub.faces.length) {
      if (dot(hub.normal, mean) < 0) reverseNormal(hub);
      continue;
    }
    const [pinch] = pinchesIn(group, goal.size);
    const { position, place } = pinch ?? hub;
    // Without a pinch it is only a fold that is sharper than the cells.
    const isPinched = !isSmooth && pinch !== undefined;
    Object.assign(hub, { position, place, isSingular: true, normal: isPinched ? vec3() : mean });
    if (isPinched && singular.every((p) => distance(p, position) > SAME_PINCH * crumpleOf(goal)))
      singular.push(position);
  }
  return { mesh, singular };
}
