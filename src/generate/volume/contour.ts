// What volumes and point clouds ask of the mesher alike.
import { badOption } from '../../options.js';
import type { EquationMesh } from '../algebraic/result.js';
import { Space } from '../algebraic/space.js';
import { contour, type ContourOptions, type Trim } from '../contour/contour.js';
import type { ScalarField } from '../contour/field.js';
import { GRAIN, ROW } from '../contour/mesh.js';

/** The search may visit this many cells for each triangle that is allowed, and no fewer than the least. */
const [CELLS_PER_TRIANGLE, LEAST_CELLS] = [8, 8e6];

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
