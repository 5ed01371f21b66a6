// Makes a surface of the refined domain: shrinks the curves that map to one point, and gives the faces one winding.
import { boundsOf, diagonalOf } from '../../../math/bounds.js';
import { dampedStep } from '../damped.js';
import { isInside } from '../mesh/chords.js';
import { after, before, cornersOf, facesOn, ringOf, Triangulation, type Corners } from '../mesh/triangulation.js';
import { along, coordinatesOf, cross, distance, dot, point, times, unit } from '../mesh/vertex.js';
import type { Face, Goal, Point, Vertex } from '../mesh/vertex.js';
import { frameAt, sampleAt, type Place, type Sample } from './chart.js';
import type { Cell, Domain } from './domain.js';
import { cornerNormal, crumpleOf, cutEdge } from './subdivide.js';

/** Normals at one vertex that agree less than this make it a crease. */
const SMOOTH = 0.9999;

function placeIn({ chart, coordinates: [p, q, r] }: Cell, u: number, v: number): Place {
  return { chart, a: p[0] + u * (q[0] - p[0]) + v * (r[0] - p[0]), b: p[1] + u * (q[1] - p[1]) + v * (r[1] - p[1]) };
}

/** The point near a cell at which the two tangents are parallel, if there is one. */
function pinchNear(cell: Cell): Sample | undefined {
  const normalAt = (u: number, v: number): number[] => {
    const { byA, byB } = frameAt(placeIn(cell, u, v));
    return coordinatesOf(cross(byA, byB));
  };
  let [u, v] = [1 / 3, 1 / 3];
  const first = Math.hypot(...normalAt(u, v));
  for (let count = 0; count < 30; count++) {
    const [here, byU, byV] = [normalAt(u, v), normalAt(u + 1e-4, v), normalAt(u, v + 1e-4)];
    const rows = here.map((x, k) => [1e4 * (byU[k] - x), 1e4 * (byV[k] - x), x]);
    const [du, dv] = dampedStep(rows, 100);
    [u, v] = [u + du, v + dv];
    if (Math.hypot(du, dv) < 1e-10) break;
  }
  const sample = sampleAt(placeIn(cell, u, v));
  const isNear = distance(sample, cell.a) < 4 * (distance(cell.a, cell.b) + distance(cell.a, cell.c)) + 1e-9;
  return isNear && Math.hypot(...normalAt(u, v)) <= 1e-6 * first ? sample : undefined;
}

function pinchesIn(cells: readonly Cell[], spacing: number): Sample[] {
  const found = new Map<string, Sample>();
  const keyOf = (p: Point): string =>
    coordinatesOf(p)
      .map((x) => Math.floor(x / spacing + 0.4871))
      .join();
  for (const cell of cells) {
    const pinch = found.has(keyOf(cell.a)) ? undefined : pinchNear(cell);
    if (pinch) found.set(keyOf(pinch), pinch);
  }
  return [...found.values()];
}

/** Groups the crumpled cells by shared vertices. */
function crumples(cells: readonly Cell[]): Cell[][] {
  const left = new Set<Face>(cells.filter((cell) => cell.isCrumpled));
  const groups: Cell[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const cell of group)
      for (const v of cornersOf(cell)) for (const next of v.faces) if (left.delete(next)) group.push(next);
    groups.push(group as Cell[]);
  }
  return groups;
}

/** Halves the edges that leave the core, so that each vertex next to it touches it in one place only. */
function isolate(domain: Domain, core: ReadonlySet<Vertex>): void {
  const spokes = [...core].flatMap((v) => [...new Set(v.faces.flatMap(cornersOf))].map((end) => [v, end]));
  for (const [v, end] of spokes) if (!core.has(end)) cutEdge(domain, v, end);
}

/** Adds the vertices that would be left on an edge of more than two faces, or on a face of two sides. */
function closeUp(core: Set<Vertex>): void {
  for (let size = 0; size < core.size;) {
    size = core.size;
    for (const v of new Set([...core].flatMap((inner) => inner.faces.flatMap(cornersOf)))) {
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

/** The mesh, and its singular points. Vertices on creases and where the winding must flip are marked singular too. */
export function toSurface(domain: Domain, goal: Goal): { mesh: Triangulation; singular: Point[] } {
  const singular: Point[] = [];
  const images = new Map<Vertex, Sample>();
  const hubs = new Map<Sample, Cell[]>();
  for (const group of crumples(domain.mesh.living() as Cell[])) {
    const core = new Set(group.flatMap(cornersOf));
    const isSmall = (): boolean => diagonalOf(boundsOf([...core].flatMap(coordinatesOf))) < 8 * crumpleOf(goal);
    if (isSmall()) {
      isolate(domain, core);
      closeUp(core);
    }
    if (isSmall()) {
      // The domain ends outside the box, and its edge must not be drawn in.
      const outer = [...core].find((v) => !isInside(v, goal)) as Sample | undefined;
      const hub = sampleAt(outer?.place ?? placeIn(group[0], 1 / 3, 1 / 3));
      hubs.set(hub, group);
      for (const v of core) images.set(v, hub);
    } else {
      for (const v of core) v.isSingular = true;
      for (const p of pinchesIn(group, 2 * crumpleOf(goal))) singular.push(p);
    }
  }
  const cells = domain.mesh.living() as Cell[];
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
  for (const v of mesh.vertices()) {
    if (hubs.has(v as Sample)) continue;
    const normals = v.faces.map((face) => {
      const cell = sources.get(face) as Cell;
      return times(cornerNormal(cell, cornersOf(cell).indexOf(v)), turned.has(face) ? -1 : 1);
    });
    v.isSingular ||= normals.some((n) => dot(n, normals[0]) < SMOOTH);
    if (dot(v.normal, normals[0]) < 0) v.normal = times(v.normal, -1);
  }
  for (const [hub, group] of hubs) {
    const ring = ringOf(hub) ?? [];
    const mean = unit(ring.reduce((sum: Point, v) => along(sum, v.normal, 1), point(0, 0, 0)));
    // A sphere's parameter plane has a whole line at its far pole, and the surface is smooth there all the same.
    const isSmooth = ring.length > 0 && ring.every((v) => dot(v.normal, mean) > 0.9);
    if (isSmooth && ring.length === hub.faces.length) {
      if (dot(hub.normal, mean) < 0) hub.normal = times(hub.normal, -1);
      continue;
    }
    const [pinch] = pinchesIn(group, goal.size);
    const { x, y, z, place } = pinch ?? hub;
    // Without a pinch it is only a fold that is sharper than the cells.
    const isPinched = !isSmooth && pinch !== undefined;
    Object.assign(hub, { x, y, z, place, isSingular: true, normal: isPinched ? point(0, 0, 0) : mean });
    if (isPinched && singular.every((p) => distance(p, hub) > crumpleOf(goal) / 8)) singular.push(hub);
  }
  return { mesh, singular };
}
