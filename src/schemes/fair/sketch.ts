// The second stage looks at faces. A sketch is a face's patch at level 3, as small heights over the face: two on each side
// and one over the centroid. Its bending is the sum over 18 hinges of length × turn, where a hinge on the boundary turns
// into the surface's own tangent plane. The matrices, and the derivatives by a gradient's length, keep only the terms that
// matter to the step.
import { next, smoothDirection } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { BY_S, BY_U, BY_V, SS, SUMS_STRIDE, UU, UV, VV, type Fairing, type Layer } from './state.js';
import { Frame } from './step.js';

/** Below about this, in radians, a turn counts by its square. That spreads a bend out, where the 1-norm would not care. */
const SOFT_TURN = 0.2;
/** How a corner's hinges resist a turn across its sides, and along them. */
const ACROSS = 0.024;
const ALONG = 0.0033;
/** How a side's hinges resist a stretch of one end's gradient, and a twist. */
const STRETCHING = 0.015;
const TWISTING = 0.028;
/** A flat face stays flat only without twists, so it resists them fully while its normals tilt by less than this. */
const FLAT_TILT = 0.002;
const BENT_TILT = 0.05;

/** A side of the face, with the gradient at its start. Each `by…` is the bending's derivative by a number. */
class Side extends Frame {
  next: Side = this;
  previous: Side = this;
  dx = NaN;
  dy = NaN;
  dz = NaN;
  length = NaN;
  /** Length over altitude, and where the altitude stands on the side. */
  ratio = NaN;
  foot = NaN;
  /** Length × the slope at which the curve falls as it leaves each end. */
  fall0 = NaN;
  fall1 = NaN;
  /** The start's share of the gradient at the two points. */
  share1 = NaN;
  share2 = NaN;
  height1 = NaN;
  height2 = NaN;
  /** Length × the slope at which the surface falls into the face, at the ends and the two points. */
  dip0 = NaN;
  dip1 = NaN;
  dip2 = NaN;
  dip3 = NaN;
  /** The weights of the three outer hinges together. */
  weight = NaN;
  byOuter0 = NaN;
  byOuter1 = NaN;
  byOuter2 = NaN;
  byHeight1 = NaN;
  byHeight2 = NaN;
  byFall0 = NaN;
  byFall1 = NaN;
  /** By the logarithm of the start's gradient over the end's. */
  byStretch = NaN;
}

/** What the three sides share. */
class Sketch {
  readonly first = new Side();
  /** One over the sum of the gradients' lengths. */
  part = NaN;
  centre = NaN;
  byCentre = NaN;
  /** The second derivative by the centre's height. */
  stiffness = NaN;
  /** The least cosine between the face's normal and its corners'. */
  cosine = NaN;
  bending = NaN;

  constructor() {
    [this.first, new Side(), new Side()].forEach((side, k, sides) => {
      (side.next = sides[(k + 1) % 3]).previous = side;
    });
  }
}

const sketch = new Sketch();

function loadSides({ corners, positions, sectorOf, faceNormals, faceAreas }: Net, layer: Layer, face: number): void {
  const perDoubleArea = 0.5 / faceAreas[face];
  let sizes = 0;
  let least = 1;
  for (let h = 3 * face, side = sketch.first; h < 3 * face + 3; h++, side = side.next) {
    side.load(layer.gradients, sectorOf[h]);
    // prettier-ignore
    const p = 3 * corners[h], q = 3 * corners[next(h)], x = positions[q] - positions[p],
      y = positions[q + 1] - positions[p + 1], z = positions[q + 2] - positions[p + 2], square = x * x + y * y + z * z,
      cosine = side.nx * faceNormals[3 * face] + side.ny * faceNormals[3 * face + 1] + side.nz * faceNormals[3 * face + 2];
    side.dx = x;
    side.dy = y;
    side.dz = z;
    side.length = Math.sqrt(square);
    side.ratio = square * perDoubleArea;
    side.byHeight1 = side.byHeight2 = side.byFall0 = side.byFall1 = 0;
    sizes += side.size;
    least = Math.min(least, cosine);
  }
  sketch.part = 1 / sizes;
  sketch.cosine = least;
  for (let k = 0, side = sketch.first; k < 3; k++, side = side.next) {
    const { dx, dy, dz, next: after, ratio } = side;
    side.fall0 = dx * side.nx + dy * side.ny + dz * side.nz;
    side.fall1 = -(dx * after.nx + dy * after.ny + dz * after.nz);
    side.foot = (ratio + side.previous.ratio - after.ratio) / (2 * ratio);
  }
}

function placePoints(net: Net, { twists }: Layer, face: number): void {
  let centre = 0;
  for (let h = 3 * face, side = sketch.first; h < 3 * face + 3; h++, side = side.next) {
    const { next: after, previous: before, fall0, fall1, foot, ratio, size } = side;
    // prettier-ignore
    const part1 = 1 / (2 * size + after.size), part2 = 1 / (size + 2 * after.size), share1 = 2 * size * part1, share2 = size * part2,
      dip0 = ratio * (before.fall1 - foot * fall0), dip3 = ratio * (after.fall0 - (1 - foot) * fall1),
      swing = (4 / 3) * side.length * smoothDirection(net.twins, h) * twists[net.edgeOf[h]];
    side.share1 = share1;
    side.share2 = share2;
    side.height1 = (-2 / 9) * (fall1 + share1 * (fall0 - fall1));
    side.height2 = (-2 / 9) * (fall1 + share2 * (fall0 - fall1));
    side.dip0 = dip0;
    side.dip1 = dip3 + share1 * (dip0 - dip3) + swing * part1;
    side.dip2 = dip3 + share2 * (dip0 - dip3) + swing * part2;
    side.dip3 = dip3;
    centre += size * ((2 - foot) * fall0 + (1 + before.foot) * before.fall1) + swing / (2 * ratio);
  }
  sketch.centre = (-1 / 9) * centre * sketch.part;
}

/** Each side has three hinges on it, and three inside: across its first corner, and from its two points to the centre. */
function bendHinges(): void {
  const { centre } = sketch;
  // prettier-ignore
  let byCentre = 0, stiffness = 0, bending = 0;
  for (let k = 0, side = sketch.first; k < 3; k++, side = side.next) {
    const { next: after, previous: before, foot, ratio, height1: b, height2: c } = side;
    // The heights round the boundary are a, the corner's 0, b, c, 0 and d. An inner hinge is parallel to another side.
    // prettier-ignore
    const a = before.height2, d = after.height1, rest = 1 - foot, soft = (SOFT_TURN / 3) * side.length,
      softAfter = (SOFT_TURN / 3) * after.length, softBefore = (SOFT_TURN / 3) * before.length,
      t0 = ratio * (a - foot * b) + (1 / 6) * (side.dip0 + side.dip1), w0 = 1 / (Math.abs(t0) + soft),
      t1 = ratio * (centre - rest * b - foot * c) + (1 / 6) * (side.dip1 + side.dip2), w1 = 1 / (Math.abs(t1) + soft),
      t2 = ratio * (d - rest * c) + (1 / 6) * (side.dip2 + side.dip3), w2 = 1 / (Math.abs(t2) + soft),
      t3 = after.ratio * (centre - b - a), w3 = after.ratio / (Math.abs(t3) + softAfter),
      t4 = before.ratio * (c + a - centre - b), w4 = before.ratio / (Math.abs(t4) + softBefore),
      t5 = after.ratio * (b + d - c - centre), w5 = after.ratio / (Math.abs(t5) + softAfter),
      by0 = w0 * t0, by1 = w1 * t1, by2 = w2 * t2, by3 = w3 * t3, by4 = w4 * t4, by5 = w5 * t5;
    side.byOuter0 = by0;
    side.byOuter1 = by1;
    side.byOuter2 = by2;
    side.weight = w0 + w1 + w2;
    before.byHeight2 += ratio * by0 - by3 + by4;
    side.byHeight1 += by5 - by3 - by4 - ratio * (foot * by0 + rest * by1);
    side.byHeight2 += by4 - by5 - ratio * (foot * by1 + rest * by2);
    after.byHeight1 += ratio * by2 + by5;
    byCentre += ratio * by1 + by3 - by4 - by5;
    stiffness += w1 * ratio * ratio + (w3 + w5) * after.ratio + w4 * before.ratio;
    bending +=
      by0 * t0 + by1 * t1 + by2 * t2 + by3 * (centre - b - a) + by4 * (c + a - centre - b) + by5 * (b + d - c - centre);
  }
  sketch.byCentre = byCentre;
  sketch.stiffness = stiffness;
  sketch.bending = bending;
}

/** Carries the derivatives back from the points to the ends, and adds those by the twists to their edges' sums. */
function addToEdges(net: Net, { edgeSums }: Fairing, face: number): void {
  const { part, byCentre } = sketch;
  const tilt = Math.sqrt(Math.max(0, 2 - 2 * sketch.cosine));
  const rigidity = Math.max(1, (BENT_TILT - FLAT_TILT) / Math.max(0, tilt - FLAT_TILT));
  for (let h = 3 * face, side = sketch.first; h < 3 * face + 3; h++, side = side.next) {
    const { next: after, share1, share2, foot, ratio, byOuter0, byOuter1, byOuter2 } = side;
    // prettier-ignore
    const byDip1 = (1 / 6) * (byOuter0 + byOuter1), byDip2 = (1 / 6) * (byOuter1 + byOuter2),
      byDips = share1 * byDip1 + share2 * byDip2,
      byStart = ratio * ((1 / 6) * byOuter0 + byDips), byEnd = ratio * ((1 / 6) * byOuter2 + byDip1 + byDip2 - byDips),
      by1 = (-2 / 9) * side.byHeight1, by2 = (-2 / 9) * side.byHeight2, byHeights = share1 * by1 + share2 * by2,
      fall = side.fall0 - side.fall1, dip = side.dip0 - side.dip3,
      swing = side.length / (side.size + after.size), drop = ((2 / 27) * side.length * part) / ratio, at = 2 * net.edgeOf[h];
    side.byFall0 += byHeights - foot * byStart;
    side.byFall1 += by1 + by2 - byHeights - (1 - foot) * byEnd;
    side.previous.byFall1 += byStart;
    after.byFall0 += byEnd;
    side.byStretch = (2 / 9) * ((by1 + by2) * fall + (byDip1 + byDip2) * dip);
    edgeSums[at] += rigidity * (TWISTING * side.weight * swing * swing + sketch.stiffness * drop * drop);
    edgeSums[at + 1] += smoothDirection(net.twins, h) * ((8 / 9) * swing * (byDip1 + byDip2) - byCentre * drop);
  }
}

function addToSectors({ sectorOf }: Net, { sectorSums: sums }: Fairing, face: number): void {
  const { stiffness, centre } = sketch;
  for (let h = 3 * face, side = sketch.first; h < 3 * face + 3; h++, side = side.next) {
    const { previous: before, foot, dx, dy, dz, ux, uy, uz, vx, vy, vz } = side;
    // The two sides d and e that leave the corner, in its tangents.
    // prettier-ignore
    const du = dx * ux + dy * uy + dz * uz, eu = -(before.dx * ux + before.dy * uy + before.dz * uz),
      dv = dx * vx + dy * vy + dz * vz, ev = -(before.dx * vx + before.dy * vy + before.dz * vz),
      byCentre = sketch.byCentre * sketch.part * side.size, rest = 1 - before.foot,
      toD = (1 / 9) * (foot - 2) * byCentre, toE = (1 / 9) * (rest - 2) * byCentre, byD = side.byFall0 + toD, byE = before.byFall1 + toE,
      acrossD = ACROSS * side.weight * side.ratio ** 2, acrossE = ACROSS * before.weight * before.ratio ** 2,
      dd = acrossD * foot * foot + acrossE + ALONG * stiffness,
      ee = acrossE * rest * rest + acrossD + ALONG * stiffness,
      de = -acrossD * foot - acrossE * rest,
      pu = dd * du + de * eu, qu = de * du + ee * eu, at = SUMS_STRIDE * sectorOf[h];
    sums[at + UU] += pu * du + qu * eu;
    sums[at + UV] += pu * dv + qu * ev;
    sums[at + VV] += (dd * dv + 2 * de * ev) * dv + ee * ev * ev;
    sums[at + SS] +=
      STRETCHING * (side.weight * (side.dip0 - side.dip3) ** 2 + before.weight * (before.dip0 - before.dip3) ** 2);
    sums[at + BY_U] += byD * du + byE * eu;
    sums[at + BY_V] += byD * dv + byE * ev;
    sums[at + BY_S] += side.byStretch - before.byStretch + toD * side.fall0 + toE * before.fall1 - byCentre * centre;
  }
}

/** Adds a face's terms to the normal equations of its sectors and edges, and its bending to the sweep's. */
export function sketchFace(net: Net, fairing: Fairing, face: number, sweep: { from: Layer; bending: number }): void {
  loadSides(net, sweep.from, face);
  placePoints(net, sweep.from, face);
  bendHinges();
  // A face without area has no derivatives.
  if (!(sketch.stiffness < Infinity)) return;
  addToEdges(net, fairing, face);
  addToSectors(net, fairing, face);
  sweep.bending += sketch.bending;
}
