// Local edits that shed triangles and widen angles. Each keeps the topology and the tolerance, or is not made.
import { alignmentOf, boundaryError, cuttingPlane, estimateError, isInside, measureError } from './chords.js';
import { shapeOf, toleranceAt } from './chords.js';
import { longestEdge, refineToTolerance, SAMPLED_SHARE, splitEdge, type Work } from './refine.js';
import { after, before, cornersOf, faceLeftOf, facesOn, replacing, ringOf, touches } from './triangulation.js';
import type { Corners } from './triangulation.js';
import { along, areaVector, distance, distanceSquared, dot, minus, mix, norm, point } from './vertex.js';
import { segmentDistance, times, triangleDistance, type Face, type Vertex } from './vertex.js';

const sine = (degrees: number): number => Math.sin((degrees * Math.PI) / 180);
/** Triangles are given up for a smaller mesh only while angles stay above this. */
const FAIR_SHAPE = sine(27);
const POOR_SHAPE = sine(21);
const GOOD_SHAPE = sine(42);
/** Whatever the tolerance, faces stay within 20° of the surface's normals, so that small parts keep their form. */
const FAIR_ALIGNMENT = sine(70);
/** The price in alignment of mending a poor shape. */
const POOR_ALIGNMENT = sine(55);
const MAX_ROUNDS = 24;

function least(triangles: readonly Corners[], measure: (corners: Corners) => number): number {
  let result = Infinity;
  for (const corners of triangles) result = Math.min(result, measure(corners));
  return result;
}

/** Faces that an edit would replace. */
class Patch {
  readonly faces: readonly Face[];
  readonly corners: Corners[];
  readonly shape: number;

  constructor(faces: readonly Face[]) {
    this.faces = faces;
    this.corners = faces.map(cornersOf);
    this.shape = least(this.corners, shapeOf);
  }

  /** Makes the edit if its faces follow the surface. The cheap tests come first. */
  replaceBy(triangles: readonly Corners[], { mesh, geometry, goal }: Work, isAllowed?: () => boolean): boolean {
    const spare = (corners: Corners, error: number): number => SAMPLED_SHARE - error / toleranceAt(corners, goal);
    const estimated = (corners: Corners): number => spare(corners, estimateError(corners));
    const margin = least(triangles, estimated);
    // Faces that are yet to be refined may be edited as long as they get no worse.
    if (margin < 0 && (this.faces.every((face) => face.isChecked) || margin < least(this.corners, estimated)))
      return false;
    const alignment = least(triangles, alignmentOf);
    const wanted = this.shape < POOR_SHAPE ? POOR_ALIGNMENT : FAIR_ALIGNMENT;
    if (alignment < wanted && alignment <= least(this.corners, alignmentOf)) return false;
    if (isAllowed && !isAllowed()) return false;
    if (margin >= 0 && !triangles.every((corners) => spare(corners, measureError(corners, geometry)) >= 0))
      return false;
    for (const face of mesh.replace(this.faces, triangles)) face.isChecked = margin >= 0;
    return true;
  }
}

function flip(work: Work, a: Vertex, b: Vertex): boolean {
  const [left, right] = [faceLeftOf(a, b), faceLeftOf(b, a)];
  if (!left || !right) return false;
  const [c, d] = [before(left, a), before(right, b)];
  // Only an edge that faces more than half a turn can gain; this spares most edges the rest.
  if (dot(minus(a, c), minus(b, c)) > 0 && dot(minus(a, d), minus(b, d)) > 0) return false;
  if (c === d || facesOn(c, d).length > 0 || facesOn(a, b).length > 2) return false;
  const triangles: Corners[] = [
    [a, d, c],
    [b, c, d],
  ];
  const patch = new Patch([left, right]);
  return least(triangles, shapeOf) > 1.001 * patch.shape && patch.replaceBy(triangles, work);
}

/** Whether the boundary may run straight from `first` to `last`, without `v` between them. */
function maySkip({ geometry, goal }: Work, first: Vertex, v: Vertex, last: Vertex): boolean {
  const offset = segmentDistance(v, first, last);
  if (offset > 0.15 * distance(first, last)) return false;
  const [toFirst, toLast] = [v.planes & first.planes, v.planes & last.planes];
  if (toFirst !== toLast && !(toFirst & toLast)) return false;
  if (toFirst & toLast) {
    return offset <= goal.tolerance && boundaryError(first, last, geometry, goal) <= SAMPLED_SHARE * goal.tolerance;
  }
  // The edge of a patch is known only through these vertices.
  return offset <= 0.2 * goal.tolerance;
}

/** Merges `v` into a neighbour, the nearest that will do. */
function collapse(work: Work, v: Vertex): boolean {
  const ring = v.isSingular ? undefined : ringOf(v);
  if (!ring) return false;
  const isOpen = ring.length > v.faces.length;
  const ends = [ring[0], ring[ring.length - 1]];
  const patch = new Patch(v.faces);
  const targets = (isOpen ? [...ends] : [...ring]).sort((p, q) => distanceSquared(v, p) - distanceSquared(v, q));
  return targets.slice(0, 3).some((target) => {
    const triangles = v.faces.filter((face) => !touches(face, target)).map((face) => replacing(face, v, target));
    if (triangles.length === 0 && patch.shape >= POOR_SHAPE) return false;
    if (least(triangles, shapeOf) < Math.min(FAIR_SHAPE, patch.shape)) return false;
    return patch.replaceBy(triangles, work, () => {
      // Any further common neighbour would pinch the surface, or close a handle.
      const common = ring.filter((other) => other !== target && facesOn(other, target).length > 0);
      if (common.length !== v.faces.length - triangles.length) return false;
      if (isOpen)
        return (triangles.length > 0 || facesOn(ends[0], ends[1]).length === 2) && maySkip(work, ends[0], v, ends[1]);
      if (ring.length === 3 && target.faces.length === 3) return false;
      return least(triangles, (corners) => triangleDistance(v, ...corners)) <= work.goal.tolerance;
    });
  });
}

/** Slides `v` towards the middle of its neighbours. */
function relax(work: Work, v: Vertex): boolean {
  const { geometry, goal } = work;
  if (v.isSingular) return false;
  const patch = new Patch(v.faces);
  if (patch.shape > GOOD_SHAPE && v.faces.every((face) => face.isChecked)) return false;
  const ring = ringOf(v);
  if (!ring) return false;
  const isOpen = ring.length > v.faces.length;
  const [first, last] = [ring[0], ring[ring.length - 1]];
  const planes = isOpen ? v.planes & first.planes & last.planes : 0;
  if (isOpen && planes === 0) return false;
  let [centre, weight] = [point(0, 0, 0), 0];
  for (const face of isOpen ? [] : v.faces) {
    const area = norm(areaVector(face.a, face.b, face.c));
    centre = along(centre, mix(after(face, v), before(face, v), 0.5), area);
    weight += area;
  }
  centre = isOpen ? mix(first, last, 0.5) : times(centre, 1 / weight);
  const shift = minus(centre, v);
  const slide = along(shift, v.normal, -dot(shift, v.normal));
  if (!(norm(slide) > 0.04 * distance(v, first))) return false;
  return [1, 0.4].some((share) => {
    const moved = geometry.project(along(v, slide, share), [v, first, last], cuttingPlane(planes, v, goal));
    if (!moved || !isInside(moved, goal)) return false;
    moved.planes = planes;
    moved.clearance = v.clearance;
    const triangles = v.faces.map((face) => replacing(face, v, moved));
    const isOver = v.faces.some((face) => !face.isChecked);
    if (least(triangles, shapeOf) < (isOver ? Math.min(patch.shape, FAIR_SHAPE) : 1.02 * patch.shape)) return false;
    const keepsBoundary = (end: Vertex): boolean => boundaryError(moved, end, geometry, goal) <= goal.tolerance;
    return patch.replaceBy(triangles, work, () => !isOpen || [first, last].every(keepsBoundary));
  });
}

/** One pass over the vertices whose faces have changed. Returns the number of edits. */
function sweep(work: Work, mayCollapse: boolean): number {
  let edits = 0;
  const dirty = work.mesh.vertices().filter((v) => v.isDirty);
  for (const v of dirty) v.isDirty = false;
  for (const v of dirty) {
    for (const face of [...v.faces]) if (face.isAlive && flip(work, v, after(face, v))) edits++;
    if ((mayCollapse && collapse(work, v)) || (v.faces.length > 0 && relax(work, v))) edits++;
  }
  return edits;
}

function settle(work: Work, rounds: number): void {
  for (let round = 0; round < rounds; round++) if (sweep(work, true) <= 0.01 * work.mesh.count) break;
}

/** Takes a clipped mesh to the tolerance, with few and well shaped triangles. */
export function improve(work: Work): void {
  const { mesh, goal } = work;
  for (const face of mesh.living()) {
    const corners = cornersOf(face);
    const limit = SAMPLED_SHARE * toleranceAt(corners, goal);
    face.isChecked ||= estimateError(corners) <= limit && measureError(corners, work.geometry) <= limit;
  }
  settle(work, 2);
  refineToTolerance(work);
  settle(work, MAX_ROUNDS);
  // What is still thin is too long for its neighbourhood.
  for (let round = 0; round < 3; round++) {
    const poor = mesh.living().filter((face) => shapeOf(cornersOf(face)) < POOR_SHAPE);
    if (poor.length <= 0.005 * mesh.count) break;
    for (const face of poor) if (face.isAlive) splitEdge(work, ...longestEdge(face), true);
    sweep(work, false);
    settle(work, 2);
  }
  refineToTolerance(work);
}
