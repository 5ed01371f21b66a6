// What volumes and point clouds ask of the mesher alike.
import { badOption } from '../../options.js';
import type { EquationMesh } from '../algebraic/result.js';
import { Space } from '../algebraic/space.js';
import { contour, type ContourOptions, type Trim } from '../contour/contour.js';
import type { ScalarField } from '../contour/field.js';
import { GRAIN, ROW } from '../contour/mesh.js';

type Triple = [number, number, number];

/** The search may visit this many cells for each triangle that is allowed, and no fewer than the least. */
const [CELLS_PER_TRIANGLE, LEAST_CELLS] = [8, 8e6];
/** Data farther than this many of their widths from the origin are meshed near it, and moved back. */
const FAR = 1e5;

/** Refuses what the mesher would, before the work of making its field. */
export function checkContourOptions({ tolerance, solid, maxTriangles }: ContourOptions): void {
  if (solid !== undefined && typeof solid !== 'boolean') throw badOption('solid', 'true or false', solid);
  if (tolerance !== undefined && !(Number.isFinite(tolerance) && tolerance > 0)) {
    throw badOption('tolerance', 'a number above 0', tolerance);
  }
  new Space({ box: 1, maxTriangles });
}

/** Data say nothing of form between samples, so only the tolerance may ask for edges shorter than their `spacing`. */
export function contourData(field: ScalarField, spacing: number, options: ContourOptions, trim?: Trim): EquationMesh {
  const maxCells = Math.max(LEAST_CELLS, CELLS_PER_TRIANGLE * (options.maxTriangles ?? 0));
  return contour(field, { ...options, maxCells }, (mesh, probe) => {
    const { rows, vertexEnd } = mesh;
    for (let at = GRAIN; at < ROW * vertexEnd; at += ROW) rows[at] = Math.max(rows[at], spacing);
    return trim?.(mesh, probe) ?? mesh;
  });
}

/** What to take from the coordinates of data that are this wide and lie at this place. */
export const shiftFor = (place: readonly number[], width: number): number[] =>
  place.some((x) => Math.abs(x) > FAR * width) ? [...place] : [0, 0, 0];

/** Adds a shift to everything in a mesh that has a place. */
export function moveBack(mesh: EquationMesh, shift: readonly number[]): EquationMesh {
  if (shift.every((x) => x === 0)) return mesh;
  const { positions, report, source } = mesh;
  const { nearest } = source;
  const moved = (p: ArrayLike<number>, sign = 1): Triple => shift.map((x, k) => p[k] + sign * x) as Triple;
  const world = positions.map((x, at) => x + shift[at % 3]);
  mesh.positions = world;
  source.mesh = { ...source.mesh, positions: world };
  source.nearest = (point, normal) => {
    const sample = nearest(moved(point, -1), normal);
    return { ...sample, position: moved(sample.position) };
  };
  report.singularPoints = report.singularPoints.map((p) => moved(p));
  report.singularCurves = report.singularCurves.map((curve) => curve.map((p) => moved(p)));
  report.warnings = report.warnings.map((warning) => `${warning} (measured from ${shift.join(', ')})`);
  return mesh;
}
