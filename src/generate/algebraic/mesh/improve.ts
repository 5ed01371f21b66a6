// Local edits that shed triangles and widen angles. Each keeps the topology and the tolerance, or is not made.
import { segmentDistance, triangleDistance } from '../../../math/triangle.js';
import { addScaled, dot, length, reject, scale, set, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { alignmentOf, boundaryError, cuttingPlane, estimateError, isInside, measureError } from './chords.js';
import { shapeOf, toleranceAt } from './chords.js';
import { longestEdge, refineToTolerance, SAMPLED_SHARE, splitEdge, type Work } from './refine.js';
import { after, before, cornersOf, faceLeftOf, facesOn, replacing, ringOf, touches } from './triangulation.js';
import type { Corners } from './triangulation.js';
import { areaOf, chordLength, chordMiddle, chordSquared, type Face, type Vertex } from './vertex.js';

const sine = (degrees: number): number => Math.sin((degrees * Math.PI) / 180);
/** Triangles are given up for a smaller mesh only while angles stay above this. */
const FAIR_SHAPE = sine(27);
/** Triangles thinner than this are mended even at a price, */
const POOR_SHAPE = sine(21);
/** and those wider than this are not worth moving a vertex for. */
const GOOD_SHAPE = sine(42);
/** Whatever the tolerance, faces stay within 20° of the surface's normals, so that small parts keep their form. */
const FAIR_ALIGNMENT = sine(70);
/** The price in alignment of mending a poor shape. */
const POOR_ALIGNMENT = sine(55);
/** The factors by which a flip and a slide must better the shape, so that edits end. */
const FLIP_GAIN = 1.001;
const SLIDE_GAIN = 1.02;
/** A slide under this share of an edge is not worth its projections. */
const LEAST_SLIDE = 0.04;
/** The whole slide is tried first, then a part. */
const SLIDE_SHARES = [1, 0.4];
/** A collapse tries this many neighbours, as the further ones seldom do. */
const COLLAPSE_TARGETS = 3;
/** A boundary vertex further than this share of its neighbours' chord from it is a corner. */
const CORNER_OFFSET = 0.15;
/** The edge of a patch is known only through its vertices, so each that is skipped may use little of the tolerance. */
const PATCH_EDGE_SHARE = 0.2;
/** Sweeps end once they make no more edits than this share of the faces, or after this many. */
const SETTLED_SHARE = 0.01;
const MAX_SWEEPS = 24;
/** The sweeps that tidy up between two refinements. */
const BRIEF_SWEEPS = 2;
/** Thin faces are split until only this share is left, or this many times: some lie where no split helps. */
const POOR_SHARE = 0.005;
const THIN_ROUNDS = 3;

const [side, otherSide, centre, slide] = [vec3(), vec3(), vec3(), vec3()];

/** Whether the edge from a to b is seen under an acute angle. */
const isAcuteAt = ({ position }: Vertex, a: Vertex, b: Vertex): boolean =>
  dot(sub(side, a.position, position), sub(otherSide, b.position, position)) > 0;

function least(triangles: readonly Corners[], measure: (corners: Corners) => number): number {
  let result = Infinity;
  for (const corners of triangles) result = Math.min(result, measure(corners));
  return result;
}

const isSkirt = ({ a, b, c }: Face): boolean => a.isSingular || b.isSingular || c.isSingular;

/** Faces that an edit would replace. */
class Cavity {
  readonly faces: readonly Face[];
  readonly corners: Corners[];
  /** That of the worst face. It is 0 if one at a singular vertex is folded over, since any shape is better. */
  readonly shape: number;
  private readonly isFolded: boolean;

  constructor(faces: readonly Face[]) {
    this.faces = faces;
    this.corners = faces.map(cornersOf);
    this.isFolded = faces.some((face, i) => isSkirt(face) && alignmentOf(this.corners[i]) <= 0);
    this.shape = this.isFolded ? 0 : least(this.corners, shapeOf);
  }

  /** Makes the edit if its faces follow the surface. The cheap tests come first. */
  replaceBy(triangles: readonly Corners[], { mesh, geometry, goal }: Work, isAllowed?: () => boolean): boolean {
    if (this.isFolded) {
      const unfolds = least(triangles, alignmentOf) > least(this.corners, alignmentOf) && (!isAllowed || isAllowed());
      if (unfolds) mesh.replace(this.faces, triangles);
      return unfolds;
    }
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
  const left = faceLeftOf(a, b);
  const right = faceLeftOf(b, a);
  if (!left || !right) return false;
  const c = before(left, a);
  const d = before(right, b);
  // Only an edge that faces more than half a turn can gain; this spares most edges the rest.
  if (isAcuteAt(c, a, b) && isAcuteAt(d, a, b) && !isSkirt(left) && !isSkirt(right)) return false;
  if (c === d || facesOn(c, d).length > 0 || facesOn(a, b).length > 2) return false;
  const triangles: Corners[] = [
    [a, d, c],
    [b, c, d],
  ];
  const cavity = new Cavity([left, right]);
  return least(triangles, shapeOf) > FLIP_GAIN * cavity.shape && cavity.replaceBy(triangles, work);
}

/** Whether the boundary may run straight from `first` to `last`, without `v` between them. */
function maySkip({ geometry, goal }: Work, first: Vertex, v: Vertex, last: Vertex): boolean {
  const offset = segmentDistance(v.position, first.position, last.position);
  if (offset > CORNER_OFFSET * chordLength(first, last)) return false;
  const [toFirst, toLast] = [v.planes & first.planes, v.planes & last.planes];
  if (toFirst !== toLast && !(toFirst & toLast)) return false;
  if (toFirst & toLast) {
    return offset <= goal.tolerance && boundaryError(first, last, geometry, goal) <= SAMPLED_SHARE * goal.tolerance;
  }
  return offset <= PATCH_EDGE_SHARE * goal.tolerance;
}

/** Merges `v` into a neighbour, the nearest that will do. */
function collapse(work: Work, v: Vertex): boolean {
  const ring = v.isSingular ? undefined : ringOf(v);
  if (!ring) return false;
  const isOpen = ring.length > v.faces.length;
  const ends = [ring[0], ring[ring.length - 1]];
  const cavity = new Cavity(v.faces);
  const targets = (isOpen ? [...ends] : [...ring]).sort((p, q) => chordSquared(v, p) - chordSquared(v, q));
  return targets.slice(0, COLLAPSE_TARGETS).some((target) => {
    const triangles = v.faces.filter((face) => !touches(face, target)).map((face) => replacing(face, v, target));
    if (triangles.length === 0 && cavity.shape >= POOR_SHAPE) return false;
    if (least(triangles, shapeOf) < Math.min(FAIR_SHAPE, cavity.shape)) return false;
    return cavity.replaceBy(triangles, work, () => {
      // Any further common neighbour would pinch the surface, or close a handle.
      const common = ring.filter((other) => other !== target && facesOn(other, target).length > 0);
      if (common.length !== v.faces.length - triangles.length) return false;
      if (isOpen)
        return (triangles.length > 0 || facesOn(ends[0], ends[1]).length === 2) && maySkip(work, ends[0], v, ends[1]);
      if (ring.length === 3 && target.faces.length === 3) return false;
      const gapTo = ([a, b, c]: Corners): number => triangleDistance(v.position, a.position, b.position, c.position);
      return least(triangles, gapTo) <= work.goal.tolerance;
    });
  });
}

/** The mean of the middles of the edges opposite `v`, by the areas of their faces. */
function ringCentre(out: Vec3, v: Vertex): Vec3 {
  let weight = 0;
  set(out, 0, 0, 0);
  for (const face of v.faces) {
    const area = length(areaOf(side, face.a, face.b, face.c));
    addScaled(out, out, chordMiddle(side, after(face, v), before(face, v)), area);
    weight += area;
  }
  return scale(out, out, 1 / weight);
}

/** Slides `v` towards the middle of its neighbours. */
function relax(work: Work, v: Vertex): boolean {
  const { geometry, goal } = work;
  if (v.isSingular) return false;
  const cavity = new Cavity(v.faces);
  if (cavity.shape > GOOD_SHAPE && v.faces.every((face) => face.isChecked)) return false;
  const ring = ringOf(v);
  if (!ring) return false;
  const isOpen = ring.length > v.faces.length;
  const [first, last] = [ring[0], ring[ring.length - 1]];
  const planes = isOpen ? v.planes & first.planes & last.planes : 0;
  if (isOpen && planes === 0) return false;
  sub(slide, isOpen ? chordMiddle(centre, first, last) : ringCentre(centre, v), v.position);
  if (!(length(reject(slide, slide, v.normal)) > LEAST_SLIDE * chordLength(v, first))) return false;
  return SLIDE_SHARES.some((share) => {
    const target = addScaled(centre, v.position, slide, share);
    const moved = geometry.project(target, [v, first, last], cuttingPlane(planes, v, goal));
    if (!moved || !isInside(moved.position, goal)) return false;
    moved.planes = planes;
    moved.clearance = v.clearance;
    const triangles = v.faces.map((face) => replacing(face, v, moved));
    const isUnchecked = v.faces.some((face) => !face.isChecked);
    const wanted = isUnchecked ? Math.min(cavity.shape, FAIR_SHAPE) : SLIDE_GAIN * cavity.shape;
    if (least(triangles, shapeOf) < wanted) return false;
    const keepsBoundary = (end: Vertex): boolean => boundaryError(moved, end, geometry, goal) <= goal.tolerance;
    return cavity.replaceBy(triangles, work, () => !isOpen || [first, last].every(keepsBoundary));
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
  for (let round = 0; round < rounds; round++) if (sweep(work, true) <= SETTLED_SHARE * work.mesh.count) break;
}

/** Takes a clipped mesh to the tolerance, with few and well shaped triangles. */
export function improve(work: Work): void {
  const { mesh, goal } = work;
  for (const face of mesh.living()) {
    const corners = cornersOf(face);
    const limit = SAMPLED_SHARE * toleranceAt(corners, goal);
    face.isChecked ||= estimateError(corners) <= limit && measureError(corners, work.geometry) <= limit;
  }
  settle(work, BRIEF_SWEEPS);
  refineToTolerance(work);
  settle(work, MAX_SWEEPS);
  // What is still thin is too long for its neighbourhood.
  for (let round = 0; round < THIN_ROUNDS; round++) {
    const poor = mesh.living().filter((face) => shapeOf(cornersOf(face)) < POOR_SHAPE);
    if (poor.length <= POOR_SHARE * mesh.count) break;
    for (const face of poor) if (face.isAlive) splitEdge(work, ...longestEdge(face), true);
    sweep(work, false);
    settle(work, BRIEF_SWEEPS);
  }
  refineToTolerance(work);
}
