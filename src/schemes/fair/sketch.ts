// The second stage looks at faces. A sketch is a face's patch at level 3, whose points need no hull: two on each edge
// curve and one over the centroid. Its bending is the sum over 18 hinges of length × turn, where a hinge on the
// boundary turns into the surface's own tangent plane. The turns are exact, and their derivatives those of a flat face.
import { directionOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { liftOf } from './lift.js';
import { SUMS_STRIDE, type Fairing, type Layer } from './state.js';

/** Below about this, in radians, a turn counts by its square. That spreads a bend out, where the 1-norm would not care. */
const SOFT_TURN = 0.28;

// These arrays belong to one call of `sketchFace`, and carry nothing to the next. As arguments they cost a sixth more time.
// Points 0 to 2 are the corners, 3 + 2k and 4 + 2k lie on edge k, and 9 is the centre.
const CENTRE = 9;
const points = new Float64Array(30);
const normals = new Float64Array(27);
const gradients = new Float64Array(9);
/** Per edge: the triangles at its first corner, on its middle, and between that corner's triangle and the centre. */
const facets = new Float64Array(27);
/** Per point: the derivatives of its height by the three gradients and the three twists. */
const COLUMNS = 12;
const rises = new Float64Array(10 * COLUMNS);
/** Per hinge: the same derivatives of its length × turn, that product, and its weight. */
const HINGES = 18;
const rows = new Float64Array(HINGES * COLUMNS);
const turns = new Float64Array(HINGES);
const weights = new Float64Array(HINGES);
const unit = new Float64Array(3);
/** Per edge: its length, the unit vector across it, length over altitude, and where the altitude stands on it. */
const spans = new Float64Array(3);
const acrosses = new Float64Array(9);
const ratios = new Float64Array(3);
const feet = new Float64Array(3);
const sizes = new Float64Array(3);
/** Sums over the edges or hinges. */
const totals = new Float64Array(3);
const [RISE, KAPPA, BENDING] = [0, 1, 2];

function writeFacet(facet: number, a: number, b: number, c: number): void {
  // prettier-ignore
  const dx = points[3 * b] - points[3 * a], dy = points[3 * b + 1] - points[3 * a + 1], dz = points[3 * b + 2] - points[3 * a + 2],
    ex = points[3 * c] - points[3 * a], ey = points[3 * c + 1] - points[3 * a + 1], ez = points[3 * c + 2] - points[3 * a + 2];
  writeUnit(facets, 3 * facet, dy * ez - dz * ey, dz * ex - dx * ez, dx * ey - dy * ex);
}

/** Returns the inverse of the length. */
function writeUnit(out: Float64Array, at: number, x: number, y: number, z: number): number {
  const inverse = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
  out[at] = x * inverse;
  out[at + 1] = y * inverse;
  out[at + 2] = z * inverse;
  return inverse;
}

/** Places the points of edge k, and returns the edge's part of F at the centroid. */
function sketchEdge(k: number, twist: number, nx: number, ny: number, nz: number, doubleArea: number): number {
  const j = k === 2 ? 0 : k + 1;
  const far = 3 - k - j;
  // prettier-ignore
  const px = points[3 * k], py = points[3 * k + 1], pz = points[3 * k + 2],
    dx = points[3 * j] - px, dy = points[3 * j + 1] - py, dz = points[3 * j + 2] - pz,
    rx = points[3 * far] - px, ry = points[3 * far + 1] - py, rz = points[3 * far + 2] - pz,
    ax = gradients[3 * k], ay = gradients[3 * k + 1], az = gradients[3 * k + 2],
    bx = gradients[3 * j], by = gradients[3 * j + 1], bz = gradients[3 * j + 2];
  const square = dx * dx + dy * dy + dz * dz;
  const span = Math.sqrt(square);
  const c0 = dx * ax + dy * ay + dz * az;
  const c1 = -(dx * bx + dy * by + dz * bz);
  const tilt = (c0 - c1) / square;
  const inverse = writeUnit(unit, 0, ax + bx - tilt * dx, ay + by - tilt * dy, az + bz - tilt * dz);
  // prettier-ignore
  const ux = unit[0], uy = unit[1], uz = unit[2],
    sx = (uy * dz - uz * dy) / span, sy = (uz * dx - ux * dz) / span, sz = (ux * dy - uy * dx) / span;
  const g0 = Math.max(ux * ax + uy * ay + uz * az, 0.3 * sizes[k]);
  const g1 = Math.max(ux * bx + uy * by + uz * bz, 0.3 * sizes[j]);
  const endTwist = sx * ax + sy * ay + sz * az;
  const lift = liftOf((g0 + g1) / 2, endTwist);
  const kappa = (-0.5 * (c0 + c1)) / square;
  for (let i = 0; i < 2; i++) {
    const x = (1 + i) / 3;
    const y = 1 - x;
    const point = 3 + 2 * k + i;
    const g = y * g0 + x * g1 + 2 * x * y * lift;
    const e = x * y * (c0 * y + c1 * x);
    const root = Math.sqrt(Math.max(g * g - 4 * kappa * e, 0.1 * g * g));
    const z = (-2 * e) / (g + root);
    points[3 * point] = px + x * dx + z * ux;
    points[3 * point + 1] = py + x * dy + z * uy;
    points[3 * point + 2] = pz + x * dz + z * uz;
    const along = (c0 * y * (1 - 3 * x) + c1 * x * (2 - 3 * x) + z * (g1 - g0 + 2 * (y - x) * lift)) / square;
    const across = endTwist * (y - x) + 2 * x * y * twist;
    const fall = -writeUnit(
      normals,
      3 * point,
      along * dx + root * ux + across * sx,
      along * dy + root * uy + across * sy,
      along * dz + root * uz + across * sz,
    );
    const at = COLUMNS * point;
    const chord = x * y;
    rises[at + 3 * k] = fall * y * (chord * dx + z * ux);
    rises[at + 3 * k + 1] = fall * y * (chord * dy + z * uy);
    rises[at + 3 * k + 2] = fall * y * (chord * dz + z * uz);
    rises[at + 3 * j] = fall * x * (z * ux - chord * dx);
    rises[at + 3 * j + 1] = fall * x * (z * uy - chord * dy);
    rises[at + 3 * j + 2] = fall * x * (z * uz - chord * dz);
  }
  const foot = (rx * dx + ry * dy + rz * dz) / square;
  spans[k] = span;
  feet[k] = foot;
  ratios[k] = square / doubleArea;
  acrosses[3 * k] = sx;
  acrosses[3 * k + 1] = sy;
  acrosses[3 * k + 2] = sz;

  // F at the centroid is linear in the gradients and twists.
  const at = COLUMNS * CENTRE;
  const mx = (rx - 3 * foot * dx) / 81;
  const my = (ry - 3 * foot * dy) / 81;
  const mz = (rz - 3 * foot * dz) / 81;
  rises[at + 3 * k] += mx + (5 * dx) / 81;
  rises[at + 3 * k + 1] += my + (5 * dy) / 81;
  rises[at + 3 * k + 2] += mz + (5 * dz) / 81;
  rises[at + 3 * j] += mx - dx / 27;
  rises[at + 3 * j + 1] += my - dy / 27;
  rises[at + 3 * j + 2] += mz - dz / 27;
  rises[at + 9 + k] = (2 * (sx * rx + sy * ry + sz * rz)) / 81;
  const midRise = (0.5 / inverse + lift) * (ux * nx + uy * ny + uz * nz) + twist * (sx * nx + sy * ny + sz * nz);
  totals[RISE] += (ax * nx + ay * ny + az * nz + 2 * midRise) / 9;
  totals[KAPPA] += kappa / 3;
  return (5 * c0 + 3 * c1) / 81 + mx * (ax + bx) + my * (ay + by) + mz * (az + bz) + rises[at + 9 + k] * twist;
}

/** Measures a hinge from point a to b, parallel to edge k, with a facet on its left and a unit normal on its right. */
function measureHinge(
  hinge: number,
  k: number,
  a: number,
  b: number,
  facet: number,
  right: Float64Array,
  at: number,
): void {
  // prettier-ignore
  const fx = facets[3 * facet], fy = facets[3 * facet + 1], fz = facets[3 * facet + 2],
    x = right[at], y = right[at + 1], z = right[at + 2];
  const sine =
    (y * fz - z * fy) * (points[3 * b] - points[3 * a]) +
    (z * fx - x * fz) * (points[3 * b + 1] - points[3 * a + 1]) +
    (x * fy - y * fx) * (points[3 * b + 2] - points[3 * a + 2]);
  // Snell's estimate of an angle from its sine and cosine.
  const turn = (turns[hinge] = (3 * sine) / (2 + x * fx + y * fy + z * fz));
  const soft = (SOFT_TURN / 3) * spans[k];
  const size = Math.sqrt(turn * turn + soft * soft);
  totals[BENDING] += size;
  weights[hinge] = 1 / size;
}

/** The rows of edge k's six hinges, as far as the heights of the points give them. The corners stay where they are. */
function writeRows(k: number, j: number, far: number): void {
  // prettier-ignore
  const own = ratios[k], after = ratios[j], before = ratios[far], foot = feet[k], rest = 1 - foot;
  for (let m = 0, at = 6 * COLUMNS * k; m < COLUMNS; m++, at++) {
    // The last point of the edge before, the two of this edge, the first of the next, and the centre.
    // prettier-ignore
    const a = rises[COLUMNS * (4 + 2 * far) + m], b = rises[COLUMNS * (3 + 2 * k) + m], c = rises[COLUMNS * (4 + 2 * k) + m],
      d = rises[COLUMNS * (3 + 2 * j) + m], centre = rises[COLUMNS * CENTRE + m];
    rows[at] = own * (a - foot * b);
    rows[at + COLUMNS] = own * (centre - rest * b - foot * c);
    rows[at + 2 * COLUMNS] = own * (d - rest * c);
    rows[at + 3 * COLUMNS] = after * (centre - b - a);
    rows[at + 4 * COLUMNS] = before * (c + a - centre - b);
    rows[at + 5 * COLUMNS] = after * (b + d - c - centre);
  }
}

/** The i-th third of edge k, where the surface's own normal tips as well. */
function addOuterHinge(k: number, i: number, a: number, b: number, facet: number): void {
  const at = COLUMNS * (6 * k + i);
  const j = k === 2 ? 0 : k + 1;
  const x = i / 3 + 1 / 6;
  const tipping = spans[k] / (3 * ((1 - x) * sizes[k] + x * sizes[j]));
  for (let m = 0; m < 3; m++) {
    rows[at + 3 * k + m] += tipping * (1 - x) * acrosses[3 * k + m];
    rows[at + 3 * j + m] += tipping * x * acrosses[3 * k + m];
  }
  rows[at + 9 + k] += tipping * (i === 1 ? 4 / 9 : 2 / 9);
  writeUnit(
    unit,
    0,
    normals[3 * a] + normals[3 * b],
    normals[3 * a + 1] + normals[3 * b + 1],
    normals[3 * a + 2] + normals[3 * b + 2],
  );
  measureHinge(6 * k + i, k, a, b, facet, unit, 0);
}

/** Adds the hinges to the normal equations of the sector at half-edge h, and of its edge. */
function addHinges(net: Net, { sectorSums, edgeSums }: Fairing, h: number): void {
  const k = h % 3;
  // prettier-ignore
  let xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, zx = 0, rx = 0, ry = 0, rz = 0, tt = 0, rt = 0;
  for (let hinge = 0, at = 0; hinge < HINGES; hinge++, at += COLUMNS) {
    // prettier-ignore
    const x = rows[at + 3 * k], y = rows[at + 3 * k + 1], z = rows[at + 3 * k + 2], t = rows[at + 9 + k],
      weight = weights[hinge], pull = weight * turns[hinge], wx = weight * x, wy = weight * y, wz = weight * z;
    xx += wx * x;
    yy += wy * y;
    zz += wz * z;
    xy += wx * y;
    yz += wy * z;
    zx += wz * x;
    rx += pull * x;
    ry += pull * y;
    rz += pull * z;
    tt += weight * t * t;
    rt += pull * t;
  }
  // A face without area has no derivatives.
  if (!(xx + yy + zz + tt < Infinity)) return;
  const to = SUMS_STRIDE * net.sectorOf[h];
  const size = sizes[k];
  sectorSums[to] += size * size * xx;
  sectorSums[to + 1] += size * size * yy;
  sectorSums[to + 2] += size * size * zz;
  sectorSums[to + 3] += size * size * xy;
  sectorSums[to + 4] += size * size * yz;
  sectorSums[to + 5] += size * size * zx;
  sectorSums[to + 6] -= size * rx;
  sectorSums[to + 7] -= size * ry;
  sectorSums[to + 8] -= size * rz;
  edgeSums[2 * net.edgeOf[h]] += tt;
  edgeSums[2 * net.edgeOf[h] + 1] -= directionOf(net, h) * rt;
}

/** Adds a face's terms to the normal equations of its sectors and edges, and returns its bending. */
export function sketchFace(net: Net, fairing: Fairing, layer: Layer, face: number): number {
  const { corners, positions, faceNormals } = net;
  const doubleArea = 2 * net.faceAreas[face];
  const origin = 3 * corners[3 * face];
  for (let k = 0; k < 3; k++) {
    const at = 3 * net.sectorOf[3 * face + k];
    for (let i = 0; i < 3; i++) {
      points[3 * k + i] = positions[3 * corners[3 * face + k] + i] - positions[origin + i];
      gradients[3 * k + i] = layer.gradients[at + i];
    }
    sizes[k] = 1 / writeUnit(normals, 3 * k, gradients[3 * k], gradients[3 * k + 1], gradients[3 * k + 2]);
  }
  const at = COLUMNS * CENTRE;
  for (let i = 0; i < COLUMNS; i++) rises[at + i] = 0;
  const nx = faceNormals[3 * face];
  const ny = faceNormals[3 * face + 1];
  const nz = faceNormals[3 * face + 2];
  let value = (totals[RISE] = totals[KAPPA] = totals[BENDING] = 0);
  for (let k = 0; k < 3; k++) {
    const h = 3 * face + k;
    value += sketchEdge(k, directionOf(net, h) * layer.twists[net.edgeOf[h]], nx, ny, nz, doubleArea);
  }
  const rise = Math.max(totals[RISE], 0.1 * (sizes[0] + sizes[1] + sizes[2]));
  const root = Math.sqrt(Math.max(rise * rise - 4 * totals[KAPPA] * value, 0.1 * rise * rise));
  const z = (-2 * value) / (rise + root);
  for (let i = 0; i < 3; i++) {
    const normal = faceNormals[3 * face + i];
    points[3 * CENTRE + i] = (points[3 + i] + points[6 + i]) / 3 + z * normal;
    for (let k = 0; k < 3; k++) rises[at + 3 * k + i] = -(rises[at + 3 * k + i] + (z * normal) / 3) / root;
    rises[at + 9 + i] /= -root;
  }

  for (let k = 0; k < 3; k++) {
    const before = 4 + 2 * ((k + 2) % 3);
    writeFacet(3 * k, k, 3 + 2 * k, before);
    writeFacet(3 * k + 1, 3 + 2 * k, 4 + 2 * k, CENTRE);
    writeFacet(3 * k + 2, before, 3 + 2 * k, CENTRE);
  }
  for (let k = 0; k < 3; k++) {
    const j = (k + 1) % 3;
    const far = (k + 2) % 3;
    const first = 3 + 2 * k;
    const second = first + 1;
    writeRows(k, j, far);
    addOuterHinge(k, 0, k, first, 3 * k);
    addOuterHinge(k, 1, first, second, 3 * k + 1);
    addOuterHinge(k, 2, second, j, 3 * j);
    measureHinge(6 * k + 3, j, first, 4 + 2 * far, 3 * k, facets, 3 * (3 * k + 2));
    measureHinge(6 * k + 4, far, CENTRE, first, 3 * k + 1, facets, 3 * (3 * k + 2));
    measureHinge(6 * k + 5, j, second, CENTRE, 3 * k + 1, facets, 3 * (3 * j + 2));
  }

  for (let h = 3 * face; h < 3 * face + 3; h++) addHinges(net, fairing, h);
  return totals[BENDING] || 0;
}
