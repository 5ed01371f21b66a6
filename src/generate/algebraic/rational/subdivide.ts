// Bisects the domain until each cell's control points prove it flat, or prove it outside the box. A cell with a pole
// is never flat, so no triangle crosses one.
import type { Bounds } from '../../../math/bounds.js';
import { argMax } from '../../../math/lists.js';
import { triangleDistance } from '../../../math/triangle.js';
import { addScaled, copy, cross, distance, dot, length, scale, set, unit, vec3 } from '../../../math/vec3.js';
import type { Vec3 } from '../../../math/vec3.js';
import { controlFrom, halveNet, signOfNet, type Net } from '../../polynomial/bivariate.js';
import { MUCH_LONGER, SAMPLED_SHARE } from '../mesh/refine.js';
import { cornersOf, facesOn, tooManyTriangles } from '../mesh/triangulation.js';
import type { Goal, Vertex } from '../mesh/vertex.js';
import { sampleAt, type Sample } from './chart.js';
import { UNIT_TRIANGLE, type Cell, type Coordinates, type Domain } from './domain.js';

/** The least width of a cell in its chart. */
const LEAST_WIDTH = 2 ** -24;
/** The cosine of the widest angle between the normals of a flat cell. */
const FLAT_COSINE = 0.85;
/** A cell is outside the box if it clears it by this much, so that one in a face of the box is kept. */
const BOX_MARGIN = 1e-9;
/** An edge this many times narrower in the chart than another is not cut, however long it is in space. */
const MOST_ASPECT = 64;
/** Longer edges are followed through so many neighbours at most. */
const LONGEST_PATH = 6;
/** Rounding hides a net that is within so many errors of zero: in a sector, in any other chart, and for W alone. */
const LOST_IN_SECTOR = 1e9;
const LOST = 1e4;
const LOST_WEIGHT = 1e3;
/** No cell spans more of the box than this share, however flat it is. */
const LARGEST_CELL = 1 / 4;
/** A crumpled cell is no larger than the box over this, however coarse the tolerance. */
const CRUMPLE_DIVISOR = 1000;
/** Crumpled cells that together span fewer of their sizes than this stand for one point. */
export const POINT_CRUMPLES = 8;
/** Cells that were ever made, for each triangle allowed. Those outside the box count for no other limit. */
const CELLS_PER_TRIANGLE = 8;

const [d, e, apex] = [vec3(), vec3(), vec3()];
const normals = [vec3(), vec3(), vec3()];

/** A control point's X, Y and Z, and those over its W. */
const numeratorAt = (out: Vec3, { values }: Net, at: number): Vec3 =>
  set(out, values[at], values[at + 1], values[at + 2]);
const positionAt = (out: Vec3, net: Net, at: number): Vec3 =>
  scale(out, numeratorAt(out, net, at), 1 / net.values[at + 3]);

/** The normal at a corner, on the side from which the cell's parameters run counter-clockwise. Zero if there is none. */
export function cornerNormal(out: Vec3, { net }: Cell, corner: number): Vec3 {
  const [here, next, last] = UNIT_TRIANGLE.map(([i, j]) => controlFrom(net.degree, corner, i, j));
  const weight = net.values[here + 3];
  numeratorAt(apex, net, here);
  addScaled(d, numeratorAt(d, net, next), apex, -net.values[next + 3] / weight);
  addScaled(e, numeratorAt(e, net, last), apex, -net.values[last + 3] / weight);
  const noise = Math.max(...net.noise);
  return length(cross(out, d, e)) > noise * (length(d) + length(e)) ? unit(out) : set(out, 0, 0, 0);
}

/** (x − low) (x − high) W² is positive outside the box, whatever the sign of W. */
function isOutside({ net }: Cell, { min, max }: Bounds): boolean {
  return [0, 1, 2].some((k) => {
    const side = (x: number): number => signOfNet(net, k, -x, BOX_MARGIN);
    return side(min[k]) * side(max[k]) > 0;
  });
}

function isFlat(cell: Cell, tolerance: number): boolean {
  const { net, a, b, c } = cell;
  for (let at = 0; at < net.values.length; at += 4) {
    if (triangleDistance(positionAt(d, net, at), a.position, b.position, c.position) > tolerance) return false;
  }
  return true;
}

function hasOneNormal(cell: Cell): boolean {
  normals.forEach((n, k) => cornerNormal(n, cell, k));
  return normals.every((n, k) => dot(n, normals[(k + 1) % 3]) > FLAT_COSINE);
}

const hasNoPole = ({ net }: Cell): boolean => signOfNet(net, 3) !== 0;

/** The lengths of the edges opposite each corner, in the chart and in space. */
const widthsOf = ({ coordinates: p }: Cell): number[] =>
  [1, 2, 0].map((i) => Math.hypot(p[i][0] - p[(i + 1) % 3][0], p[i][1] - p[(i + 1) % 3][1]));

/** In space they are measured along the control points, as the ends of a long edge may be close. */
function lengthsOf({ net }: Cell): number[] {
  return [0, 1, 2].map((corner) => {
    let total = 0;
    positionAt(d, net, controlFrom(net.degree, corner, 0, net.degree));
    for (let i = 1; i <= net.degree; i++) {
      total += distance(d, positionAt(e, net, controlFrom(net.degree, corner, i, net.degree - i)));
      copy(d, e);
    }
    return total;
  });
}

/** The corner opposite the edge to cut: the longest in space, unless that would leave the cell no narrower. */
function cornerToCut(cell: Cell): number {
  const widths = widthsOf(cell);
  if (!hasNoPole(cell)) return argMax(widths);
  const longest = argMax(lengthsOf(cell));
  return MOST_ASPECT * widths[longest] > Math.max(...widths) ? longest : argMax(widths);
}

export function cutEdge(domain: Domain, from: Vertex, to: Vertex): void {
  let middle: Sample | undefined;
  for (const cell of facesOn(from, to) as Cell[]) {
    const corners = [cell.a, cell.b, cell.c] as Sample[];
    const corner = corners.findIndex((v) => v !== from && v !== to);
    const [p, q] = [cell.coordinates[(corner + 1) % 3], cell.coordinates[(corner + 2) % 3]];
    const at: Coordinates = [(p[0] + q[0]) / 2, (p[1] + q[1]) / 2];
    const sample = (middle ??= sampleAt({ chart: cell.chart, a: at[0], b: at[1] }));
    domain.mesh.remove(cell);
    halveNet(cell.net, corner).forEach((net, side) => {
      const replaced = (corner + 1 + side) % 3;
      domain.add(cell.chart, cell.coordinates.with(replaced, at), corners.with(replaced, sample), net);
    });
    // The mesh lists dead faces for a while yet.
    cell.net.values = [];
  }
}

/** Cuts a cell, after any much longer edges of its neighbours, which would otherwise fan out into slivers. */
function bisect(domain: Domain, box: Bounds, cell: Cell, depth = 0): void {
  const corner = cornerToCut(cell);
  const [from, to] = [1, 2].map((k) => cornersOf(cell)[(corner + k) % 3]);
  for (let count = 0; count < 2 && depth < LONGEST_PATH && cell.isAlive; count++) {
    const other = facesOn(from, to).find((face) => face !== cell) as Cell | undefined;
    // Towards a pole the edges only get longer.
    if (!other || isOutside(other, box)) break;
    const far = cornersOf(other).findIndex((v) => v !== from && v !== to);
    // Only one way from lengths in space to widths in a chart, so that the path cannot go round.
    if (hasNoPole(other) && !hasNoPole(cell)) break;
    const sizes = hasNoPole(other) ? lengthsOf(other) : widthsOf(other);
    if (sizes[cornerToCut(other)] <= MUCH_LONGER * sizes[far]) break;
    bisect(domain, box, other, depth + 1);
  }
  if (cell.isAlive) cutEdge(domain, from, to);
}

/** Whether rounding hides the surface. In a sector that means another base point, on the seam of the first. */
function isLost({ net: { values, noise }, chart }: Cell): boolean {
  const floor = (chart.isSector ? LOST_IN_SECTOR : LOST) * Math.max(...noise);
  return (
    values.every((x) => Math.abs(x) < floor) ||
    values.every((x, at) => at % 4 !== 3 || Math.abs(x) < LOST_WEIGHT * noise[3])
  );
}

/** The size below which a cell need have no one normal. */
export const crumpleOf = ({ tolerance, size }: Goal): number => Math.min(tolerance, size / CRUMPLE_DIVISOR);

/** Leaves the cells that are flat and may meet the box. Returns points near which rounding hid the surface. */
export function subdivide(domain: Domain, box: Bounds, goal: Goal): Vec3[] {
  const { mesh } = domain;
  const lost: Vec3[] = [];
  for (let i = 0; i < mesh.faces.length; i++) {
    const cell = mesh.faces[i] as Cell;
    if (mesh.faces.length > CELLS_PER_TRIANGLE * goal.maxTriangles) throw tooManyTriangles(goal.maxTriangles);
    if (!cell.isAlive) continue;
    if (isOutside(cell, box)) {
      mesh.remove(cell);
      cell.net.values = [];
      continue;
    }
    const diameter = Math.max(...lengthsOf(cell));
    const isSmallest = Math.max(...widthsOf(cell)) < LEAST_WIDTH;
    if (hasNoPole(cell)) {
      if (diameter < LARGEST_CELL * goal.size && isFlat(cell, SAMPLED_SHARE * goal.tolerance)) {
        if (hasOneNormal(cell)) continue;
        cell.isCrumpled = diameter < crumpleOf(goal) || isSmallest;
        if (cell.isCrumpled) continue;
      }
    }
    if (isSmallest || isLost(cell)) {
      lost.push(cell.a.position, cell.b.position, cell.c.position);
      mesh.remove(cell);
    } else bisect(domain, box, cell);
  }
  return lost;
}
