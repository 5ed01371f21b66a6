// Each edge has a plane, through the edge and the sum of its end gradients. With x along the edge, ζ up in that plane
// and μ across it, the field and its slope across are fixed there by
//
//   F = 3 x (1 − x) (c0 (1 − x) + c1 x) + ζ g(x) + κ ζ² + μ (twist(x) + ν ζ) + O(μ²).
//
// Both faces match this, which makes them C1 without either knowing the other's hull.
import { larger, smaller } from '../../math/floats.js';
import { firstOf } from '../../math/lists.js';
import { dot, scale, set, vec3 } from '../../math/vec3.js';
import { next, sideCount, smoothDirection } from '../../mesh/edges.js';
import { boundaryTangent, endTangent, isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { TIP } from '../../mesh/normals.js';
import { EDGE_STRIDE, KAPPA, LIFT, NU, TWIST, type APatches } from './patches.js';
import { liftOf } from '../fair/lift.js';
import { secondDerivative } from '../fair/quadric.js';
import { lastLayer, stretchOf } from '../fair/state.js';

/** The least cosine between an end's normal and `up`. */
const LEAST_COSINE = 0.35;
/** The steepest that the curve leaves its chord; beyond, a graph over the chord is sampled too unevenly. */
const MAX_SLOPE = 1.8;
/** Off a quadric, an arc that is steeper than this swells far from the mesh. A cubic edge stays nearer. */
const BALLOON_SLOPE = 1.1;
/** A curve that leaves its chord at less than this, in radians, is the chord. */
const STRAIGHT = 1e-9;
/** With less trust than this, the data count as off a quadric. */
const LEAST_TRUST = 0.5;
/** The root stays simple while 4 κ F(x, 0) < g², and |F(x, 0)| ≤ ¾ max |c|. So κ c stays below this share of g², under ⅓. */
const KAPPA_ROOM = 0.3;

/** An edge function, seen from one of its half-edges. */
export class EdgeFunction {
  /** Unit vectors: along the half-edge, up in the edge's plane, and across it into the face. */
  readonly along = vec3();
  readonly up = vec3();
  readonly across = vec3();
  length = NaN;
  /** The lengths of the gradients at its ends. */
  size0 = NaN;
  size1 = NaN;
  c0 = NaN;
  c1 = NaN;
  /** The Bernstein coefficients of g(x). */
  g0 = NaN;
  gMid = NaN;
  g1 = NaN;
  /** twist(x) has the Bernstein coefficients twist, twistMid, −twist. */
  twist = NaN;
  twistMid = NaN;
  kappa = NaN;
  nu = NaN;

  /** Reads a half-edge, with lengths in units of `size`. Between two faces its weights add to those of a circular arc. */
  load(net: Net, edgeWeights: Float64Array, h: number, size: number): this {
    const { positions, sectorNormals: normals, gradientLengths } = net;
    const at = EDGE_STRIDE * net.edgeOf[h];
    // Other edges have no weights.
    const sign = smoothDirection(net.twins, h);
    // This is the builder's hottest code, so its vectors are written out.
    // prettier-ignore
    const p = 3 * net.corners[h], q = 3 * net.corners[next(h)], a = net.sectorOf[h], b = net.sectorOf[next(h)],
      size0 = gradientLengths[a], ax = size0 * normals[3 * a], ay = size0 * normals[3 * a + 1], az = size0 * normals[3 * a + 2],
      size1 = gradientLengths[b], bx = size1 * normals[3 * b], by = size1 * normals[3 * b + 1], bz = size1 * normals[3 * b + 2],
      x = positions[q] - positions[p], y = positions[q + 1] - positions[p + 1], z = positions[q + 2] - positions[p + 2],
      square = x * x + y * y + z * z, perSquare = square > 0 ? 1 / square : 0, span = Math.sqrt(square), inverse = span * perSquare,
      fall0 = x * ax + y * ay + z * az, fall1 = x * bx + y * by + z * bz, lean = (fall0 + fall1) * perSquare,
      sx = ax + bx - lean * x, sy = ay + by - lean * y, sz = az + bz - lean * z,
      sum = sx * sx + sy * sy + sz * sz, unit = sum > 0 ? Math.sqrt(sum) * (1 / sum) : 0,
      dx = x * inverse, dy = y * inverse, dz = z * inverse, ux = sx * unit, uy = sy * unit, uz = sz * unit,
      mx = uy * dz - uz * dy, my = uz * dx - ux * dz, mz = ux * dy - uy * dx, perSize = 1 / size;
    set(this.along, dx, dy, dz);
    set(this.up, ux, uy, uz);
    set(this.across, mx, my, mz);
    // prettier-ignore
    const g0 = ux * ax + uy * ay + uz * az, g1 = ux * bx + uy * by + uz * bz, twist = mx * ax + my * ay + mz * az,
      rise = 0.5 * (g0 + g1), isArc = net.twins[h] >= 0;
    this.length = span * perSize;
    this.size0 = size0;
    this.size1 = size1;
    this.c0 = (1 / 3) * perSize * fall0;
    this.c1 = (-1 / 3) * perSize * fall1;
    this.g0 = g0;
    this.gMid = rise + (isArc ? liftOf(rise, twist) : 0) + edgeWeights[at + LIFT];
    this.g1 = g1;
    this.twist = twist;
    this.twistMid = sign * edgeWeights[at + TWIST];
    this.kappa = ((isArc ? 0.5 * (fall1 - fall0) * perSquare : 0) + edgeWeights[at + KAPPA]) * size;
    this.nu = sign * edgeWeights[at + NU] * size;
    return this;
  }

  /** Whether the curve leaves its chord at less than this slope at both ends. */
  isGentlerThan(slope: number): boolean {
    const reach = (slope / 3) * this.length;
    return Math.abs(this.c0) < reach * this.g0 && Math.abs(this.c1) < reach * this.g1;
  }

  /** Whether the contour is a graph over the chord that can be sampled evenly. */
  isGraphOverChord(): boolean {
    return this.g0 > LEAST_COSINE * this.size0 && this.g1 > LEAST_COSINE * this.size1 && this.isGentlerThan(MAX_SLOPE);
  }

  isStraight(): boolean {
    return 3 * Math.max(Math.abs(this.c0), Math.abs(this.c1)) <= STRAIGHT * this.length;
  }
}

const f = new EdgeFunction();
const v = vec3();

const touchesTip = ({ normalOrigins, sectorOf }: Net, h: number): boolean =>
  normalOrigins[sectorOf[h]] === TIP || normalOrigins[sectorOf[next(h)]] === TIP;

/**
 * A crease has one curve for all its faces, which each face's own contour can only match if it is the chord.
 * Where it returns true, `f` is the owner's.
 */
function isContour(f: EdgeFunction, net: Net, edgeWeights: Float64Array, edge: number): boolean {
  const { starts, items } = net.edgeSides;
  const owner = items[starts[edge]];
  for (let i = starts[edge]; i < starts[edge + 1]; i++) {
    if (touchesTip(net, items[i]) || !f.load(net, edgeWeights, items[i], 1).isGraphOverChord()) return false;
    if (sideCount(net, edge) > 1 && !f.isStraight()) return false;
  }
  f.load(net, edgeWeights, owner, 1);
  for (let end = 0; end < 2; end++) {
    if (sideCount(net, edge) === 1 && !boundaryTangent(v, net, owner, end)) continue;
    if (Math.abs(dot(endTangent(v, net, owner, end), f.across)) > STRAIGHT) return false;
  }
  return true;
}

/** Classes an edge and chooses its κ and ν: a quadric's where the data lie on one, else a circular arc's. */
export function planEdge(
  net: Net,
  { graphEdges, fairing, edits }: APatches,
  edge: number,
  edgeWeights: Float64Array,
): void {
  const at = EDGE_STRIDE * edge;
  for (let i = at; i < at + EDGE_STRIDE; i++) if (edgeWeights[i] !== 0) edgeWeights[i] = 0;
  const h = firstOf(net.edgeSides, edge);
  const a = net.sectorOf[h];
  const b = net.sectorOf[next(h)];
  const isSmooth = isSmoothEdge(net, edge);
  const isGraph =
    !net.fixedEdges?.[edge] &&
    (isSmooth
      ? !touchesTip(net, h) && f.load(net, edgeWeights, h, 1).isGraphOverChord()
      : isContour(f, net, edgeWeights, edge));
  graphEdges[edge] = +isGraph;
  if (!isGraph || (!isSmooth && sideCount(net, edge) > 1)) return;

  const trust = Math.min(fairing.sectorTrusts[a], fairing.sectorTrusts[b]);
  if (trust < LEAST_TRUST && !f.isGentlerThan(BALLOON_SLOPE)) graphEdges[edge] = 0;
  const twist = lastLayer(fairing).twists[edge];
  if (twist !== 0) edgeWeights[at + TWIST] = twist;
  let { gMid, kappa } = f;
  // Flatness lengthens an end's gradient and nothing else, which divides the curvature there.
  const share0 = 1 / stretchOf(edits, a);
  const share1 = 1 / stretchOf(edits, b);
  if (!isSmooth || trust > 0 || share0 !== 1 || share1 !== 1) {
    const rise = (f.g0 * share0 + f.g1 * share1) / 2;
    gMid = rise + (1 - trust) * liftOf(rise, f.twist);
    edgeWeights[at + LIFT] = gMid - f.gMid;
    kappa = ((1 - trust) * -1.5 * (f.c0 * share0 + f.c1 * share1)) / f.length ** 2;
  }
  if (trust > 0) {
    scale(v, f.up, trust / 2);
    kappa += (secondDerivative(fairing, a, v, f.up) + secondDerivative(fairing, b, v, f.up)) / 2;
    edgeWeights[at + NU] = secondDerivative(fairing, a, v, f.across) + secondDerivative(fairing, b, v, f.across);
  }
  const worst = larger(kappa * f.c0, kappa * f.c1);
  const least = smaller(f.g0, f.g1);
  const room = KAPPA_ROOM * Math.min(least, (least + gMid) / 2) ** 2;
  if (worst > room) kappa *= room / worst;
  if (kappa !== f.kappa) edgeWeights[at + KAPPA] = kappa - f.kappa;
}
