// The cubic over each edge, as its two Bézier legs in the edge's direction. All faces on the edge read the same six
// numbers, which is what keeps these schemes closed.
import { form, formAt, loadForm } from '../../math/form.js';
import { arcLeg, curveEnd, hermiteLegs, planarTangents } from '../../math/hermite-curve.js';
import { addScaled, between, dot, length, normalize, reject, scale, vec3 } from '../../math/vec3.js';
import { isSharedEdge } from '../../mesh/border.js';
import { next, ownerOf, sideCount } from '../../mesh/edges.js';
import { boundaryTangent, cornerAt, endNormal, endTangent, isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { TIP } from '../../mesh/normals.js';
import type { Curvature } from './curvature.js';

/** Normals that twist about an edge by more than about 90° leave it no plane to lie in. */
export const LEAST_SINE = 0.7;
/** A parabola whose legs differ more than this runs at too uneven a pace to build on. */
const MAX_LEG_RATIO = 2;

/** What a curve must span: its chord, from the end p to the end q. */
class Span {
  readonly chord = vec3();
  readonly p = curveEnd();
  readonly q = curveEnd();
}

const edgeSpan = /* @__PURE__ */ new Span();
const gap = vec3();
const lengths = new Float64Array(2);
const sectorForm = form();

/** Loads the chord and returns the edge's owner. */
function loadChord({ chord }: Span, net: Net, edge: number): number {
  const h = ownerOf(net, edge);
  between(chord, net.positions, net.corners[h], net.corners[next(h)]);
  return h;
}

function loadTangents({ p, q }: Span, net: Net, h: number): void {
  endTangent(p.tangent, net, h, 0);
  endTangent(q.tangent, net, h, 1);
}

/** Loads the normals, and tangents that share a plane with the chord unless a crease or a boundary decides them. */
function loadPlanarEnds(span: Span, net: Net, h: number): void {
  const { chord, p, q } = span;
  endNormal(p.normal, net, h, 0);
  endNormal(q.normal, net, h, 1);
  if (!isSmoothEdge(net, net.edgeOf[h]) || !planarTangents(chord, p, q, LEAST_SINE)) loadTangents(span, net, h);
}

function storeLegs(legs: Float64Array, at: number, { p, q }: Span, first: number, second: number): void {
  for (let k = 0; k < 3; k++) {
    legs[at + k] = first * p.tangent[k];
    legs[at + 3 + k] = second * q.tangent[k];
  }
}

/** Shortens a leg whose tangent is so steep that it would throw a loop. */
const damping = (cosine: number): number => Math.min(1, 0.3 + Math.max(0, cosine));

function storeDamped(legs: Float64Array, at: number, span: Span, leg: (cosine: number) => number): void {
  const { chord, p, q } = span;
  const size = length(chord);
  const first = size > 0 ? dot(p.tangent, chord) / size : 1;
  const second = size > 0 ? dot(q.tangent, chord) / size : 1;
  storeLegs(legs, at, span, size * damping(first) * leg(first), size * damping(second) * leg(second));
}

/** Stores the curve of a border that tiles share, on which no scheme has a say. False for any other edge. */
function sharedCurve(legs: Float64Array, at: number, net: Net, edge: number): boolean {
  if (!isSharedEdge(net, edge)) return false;
  for (let i = 0; i < 6; i++) legs[at + i] = net.edgeCurves![6 * edge + i] / 3;
  return true;
}

const third = (): number => 1 / 3;

/** The chord's thirds, projected on the tangents: Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles". */
export function projectedCurve(legs: Float64Array, at: number, net: Net, edge: number): void {
  if (sharedCurve(legs, at, net, edge)) return;
  const { chord, p, q } = edgeSpan;
  loadTangents(edgeSpan, net, loadChord(edgeSpan, net, edge));
  storeLegs(legs, at, edgeSpan, Math.abs(dot(p.tangent, chord)) / 3, Math.abs(dot(q.tangent, chord)) / 3);
}

/** Legs a third of the chord long. */
export function plainCurve(legs: Float64Array, at: number, net: Net, edge: number): void {
  if (sharedCurve(legs, at, net, edge)) return;
  loadTangents(edgeSpan, net, loadChord(edgeSpan, net, edge));
  storeDamped(legs, at, edgeSpan, third);
}

/** Legs as on a circular arc. */
export function arcCurve(legs: Float64Array, at: number, net: Net, edge: number): void {
  if (sharedCurve(legs, at, net, edge)) return;
  loadTangents(edgeSpan, net, loadChord(edgeSpan, net, edge));
  storeDamped(legs, at, edgeSpan, arcLeg);
}

/** The parabola in both tangent planes, raised to a cubic. If there is none, returns false and a plain curve. */
export function quadraticCurve(legs: Float64Array, at: number, net: Net, edge: number): boolean {
  if (sharedCurve(legs, at, net, edge)) return false;
  const { chord, p, q } = edgeSpan;
  loadPlanarEnds(edgeSpan, net, loadChord(edgeSpan, net, edge));
  const size = length(chord);
  // The tangents meet at first · t₀ = chord − second · t₁. Their sum and difference are perpendicular.
  const square = dot(addScaled(gap, p.tangent, q.tangent, -1), gap);
  const skew = square > 1e-16 ? dot(gap, chord) / square : 0;
  const mean = dot(addScaled(gap, p.tangent, q.tangent, 1), chord) / dot(gap, gap);
  const first = mean + skew;
  const second = mean - skew;
  addScaled(gap, addScaled(gap, chord, p.tangent, -first), q.tangent, -second);
  const longer = Math.max(first, second);
  if (length(gap) <= 1e-9 * size && longer <= MAX_LEG_RATIO * Math.min(first, second) && longer <= size) {
    storeLegs(legs, at, edgeSpan, (2 * first) / 3, (2 * second) / 3);
    return true;
  }
  plainCurve(legs, at, net, edge);
  return false;
}

/** A boundary's chord is a poor tangent at a corner. The mirror image of the far end's keeps the order of accuracy. */
function mirrorAtCorner({ chord, p, q }: Span, net: Net, h: number): void {
  const runsOn = boundaryTangent(gap, net, h, 0);
  if (runsOn === boundaryTangent(gap, net, h, 1)) return;
  const far = runsOn ? p : q;
  const corner = runsOn ? q : p;
  addScaled(gap, far.tangent, chord, (-2 * dot(far.tangent, chord)) / dot(chord, chord));
  if (normalize(reject(gap, gap, corner.normal)) > 0.5) scale(corner.tangent, gap, -1);
}

/** The curve that also has the surface's curvature at its ends, or an arc where that is unknown. */
export function hermiteCurve(legs: Float64Array, at: number, net: Net, edge: number, curvature: Curvature): void {
  if (sharedCurve(legs, at, net, edge)) return;
  const { chord, p, q } = edgeSpan;
  const h = loadChord(edgeSpan, net, edge);
  loadPlanarEnds(edgeSpan, net, h);
  const isKnownBoundary = sideCount(net, edge) === 1 && curvature.sourceForms !== undefined;
  if (isKnownBoundary) mirrorAtCorner(edgeSpan, net, h);
  // A crease has two curvatures, and an estimate from one side of a boundary is poor.
  let isKnown = isSmoothEdge(net, edge) || isKnownBoundary;
  for (let end = 0; end < 2; end++) {
    const sector = net.sectorOf[cornerAt(h, end)];
    const point = end === 0 ? p : q;
    point.curvature = formAt(loadForm(sectorForm, curvature.sectorForms, 6 * sector), point.tangent, point.tangent);
    isKnown &&= net.normalOrigins[sector] !== TIP;
  }
  if (!isKnown) return storeDamped(legs, at, edgeSpan, arcLeg);
  const size = length(chord);
  hermiteLegs(lengths, chord, p, q, curvature.solver);
  storeLegs(legs, at, edgeSpan, size * lengths[0], size * lengths[1]);
}
