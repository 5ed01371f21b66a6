// Bisects the domain until each cell's control points prove it flat, or prove it outside the box. A cell with a pole
// is never flat, so no triangle crosses one.
import type { Bounds } from '../../../math/bounds.js';
import { controlFrom, halveNet, signOfNet, type Net } from '../../polynomial/bivariate.js';
import { SAMPLED_SHARE } from '../mesh/refine.js';
import { cornersOf, facesOn, tooManyTriangles } from '../mesh/triangulation.js';
import { along, cross, distance, dot, norm, point, times, triangleDistance, unit } from '../mesh/vertex.js';
import type { Goal, Point, Vertex } from '../mesh/vertex.js';
import { sampleAt, type Sample } from './chart.js';
import type { Cell, Coordinates, Domain } from './domain.js';

/** The least width of a cell in its chart. */
const FINEST = 2 ** -24;
/** The cosine of the widest angle between the normals of a flat cell. */
const FLAT = 0.85;

const pointAt = ({ values }: Net, at: number): Point => point(values[at], values[at + 1], values[at + 2]);
const positionAt = (net: Net, at: number): Point => times(pointAt(net, at), 1 / net.values[at + 3]);

/** The normal at a corner, on the side from which the cell's parameters run counter-clockwise. Zero if there is none. */
export function cornerNormal({ net }: Cell, corner: number): Point {
  const [here, next, last] = [
    [0, 0],
    [1, 0],
    [0, 1],
  ].map(([i, j]) => controlFrom(net.degree, corner, i, j));
  const weight = net.values[here + 3];
  const [u, v] = [next, last].map((at) => along(pointAt(net, at), pointAt(net, here), -net.values[at + 3] / weight));
  const normal = cross(u, v);
  const noise = Math.max(...net.noise);
  return norm(normal) > noise * (norm(u) + norm(v)) ? unit(normal) : point(0, 0, 0);
}

/** (x − low) (x − high) W² is positive outside the box, whatever the sign of W. */
function isOutside({ net }: Cell, { min, max }: Bounds): boolean {
  return [0, 1, 2].some((k) => {
    const side = (x: number): number => signOfNet(net, k, -x, 1e-9);
    return side(min[k]) * side(max[k]) > 0;
  });
}

function isFlat(cell: Cell, tolerance: number): boolean {
  const { net, a, b, c } = cell;
  for (let at = 0; at < net.values.length; at += 4) {
    if (triangleDistance(positionAt(net, at), a, b, c) > tolerance) return false;
  }
  return true;
}

function hasOneNormal(cell: Cell): boolean {
  const normals = [0, 1, 2].map((k) => cornerNormal(cell, k));
  return normals.every((n, k) => dot(n, normals[(k + 1) % 3]) > FLAT);
}

const isFinite = ({ net }: Cell): boolean => signOfNet(net, 3) !== 0;
const argMax = (values: number[]): number => values.indexOf(Math.max(...values));

/** The lengths of the edges opposite each corner, in the chart and in space. */
const widthsOf = ({ coordinates: p }: Cell): number[] =>
  [1, 2, 0].map((i) => Math.hypot(p[i][0] - p[(i + 1) % 3][0], p[i][1] - p[(i + 1) % 3][1]));

/** In space they are measured along the control points, as the ends of a long edge may be close. */
function lengthsOf({ net }: Cell): number[] {
  return [0, 1, 2].map((corner) => {
    let [length, last] = [0, positionAt(net, controlFrom(net.degree, corner, 0, net.degree))];
    for (let i = 1; i <= net.degree; i++) {
      const next = positionAt(net, controlFrom(net.degree, corner, i, net.degree - i));
      length += distance(last, next);
      last = next;
    }
    return length;
  });
}

/** The corner opposite the edge to cut: the longest in space, unless that would leave the cell no narrower. */
function cornerToCut(cell: Cell): number {
  const widths = widthsOf(cell);
  if (!isFinite(cell)) return argMax(widths);
  const longest = argMax(lengthsOf(cell));
  return 64 * widths[longest] > Math.max(...widths) ? longest : argMax(widths);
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
  for (let count = 0; count < 2 && depth < 6 && cell.isAlive; count++) {
    const other = facesOn(from, to).find((face) => face !== cell) as Cell | undefined;
    // Towards a pole the edges only get longer.
    if (!other || isOutside(other, box)) break;
    const far = cornersOf(other).findIndex((v) => v !== from && v !== to);
    // Only one way from lengths in space to widths in a chart, so that the path cannot go round.
    if (isFinite(other) && !isFinite(cell)) break;
    const sizes = isFinite(other) ? lengthsOf(other) : widthsOf(other);
    if (sizes[cornerToCut(other)] <= 1.3 * sizes[far]) break;
    bisect(domain, box, other, depth + 1);
  }
  if (cell.isAlive) cutEdge(domain, from, to);
}

/** Whether rounding hides the surface. In a sector that means another base point, on the seam of the first. */
function isLost({ net: { values, noise }, chart }: Cell): boolean {
  const floor = (chart.isSector ? 1e9 : 1e4) * Math.max(...noise);
  return (
    values.every((x) => Math.abs(x) < floor) || values.every((x, at) => at % 4 !== 3 || Math.abs(x) < 1e3 * noise[3])
  );
}

/** The size below which a cell need have no one normal. */
export const crumpleOf = ({ tolerance, size }: Goal): number => Math.min(tolerance, size / 1000);

/** Leaves the cells that are flat and may meet the box. Returns points near which rounding hid the surface. */
export function subdivide(domain: Domain, box: Bounds, goal: Goal): Point[] {
  const { mesh } = domain;
  const lost: Point[] = [];
  for (let i = 0; i < mesh.faces.length; i++) {
    const cell = mesh.faces[i] as Cell;
    if (mesh.faces.length > 8 * goal.maxTriangles) throw tooManyTriangles(goal.maxTriangles);
    if (!cell.isAlive) continue;
    if (isOutside(cell, box)) {
      mesh.remove(cell);
      cell.net.values = [];
      continue;
    }
    const diameter = Math.max(...lengthsOf(cell));
    const isSmallest = Math.max(...widthsOf(cell)) < FINEST;
    if (isFinite(cell)) {
      if (diameter < goal.size / 4 && isFlat(cell, SAMPLED_SHARE * goal.tolerance)) {
        if (hasOneNormal(cell)) continue;
        cell.isCrumpled = diameter < crumpleOf(goal) || isSmallest;
        if (cell.isCrumpled) continue;
      }
    }
    if (isSmallest || isLost(cell)) {
      lost.push(...cornersOf(cell));
      mesh.remove(cell);
    } else bisect(domain, box, cell);
  }
  return lost;
}
