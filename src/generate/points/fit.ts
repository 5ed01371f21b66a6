import { diagonalOf } from '../../math/bounds.js';
import { checkKeys } from '../../options.js';
import type { EquationMesh, EquationReport } from '../algebraic/result.js';
import { checkContourOptions, contourData, moveBack } from '../volume/contour.js';
import { FINEST_CELL } from '../volume/grid.js';
import { badCloud, type PointCloud } from './intake.js';
import { fitField } from './reconstruct.js';
import { Trimmer } from './trim.js';

export interface FitOptions {
  /**
   * How far a triangle may be from the fitted surface, which follows the points as closely as their noise allows. The
   * default is the noise, or a thousandth of the cloud's longest side if that is more.
   */
  tolerance?: number;
  /** Closes every hole, however large. By default an open scan stays open, and only small holes are filled. */
  solid?: boolean;
  /** The most triangles, 1,000,000 by default. A surface that needs more is refused. */
  maxTriangles?: number;
}

/** A triangle mesh on the surface that was fitted to points. */
export interface FittedMesh extends EquationMesh {
  report: EquationReport & {
    /** The estimated standard deviation of the points from the surface. */
    noise: number;
    /** How many points were left out for lying off it. */
    outliers: number;
  };
}

/** The mesh may reach beyond the points by their spacing and this share of their diagonal, as over a hole. */
const MARGIN = 0.05;

/**
 * Reconstructs a surface from points in no order, with or without normals. It is the zero set of a C¹ triquadratic
 * spline on an octree, which is fine only where the points need it. Sheets that cross are joined by small tunnels.
 * Points on a line are refused, and so are over 5,000 that lie on no surface.
 */
export function fitPoints(points: PointCloud | ArrayLike<number>, options: FitOptions = {}): FittedMesh {
  checkKeys(options, ['tolerance', 'solid', 'maxTriangles']);
  checkContourOptions(options);
  const { solid = false, maxTriangles } = options;
  const fit = fitField(points, options.tolerance);
  const { bounds, field, tolerance, noise, outliers, warnings } = fit;
  const margin = MARGIN * diagonalOf(bounds) + fit.spacing;
  const box = [...bounds.min.map((x) => x - margin), ...bounds.max.map((x) => x + margin)];
  const mesh = contourData(
    field,
    Math.min(fit.spacing, field.spacing / FINEST_CELL),
    { box, tolerance, solid, maxTriangles },
    (raw, probe) => new Trimmer(fit, raw, probe).run(solid),
  );
  if (mesh.indices.length === 0) throw badCloud('the points lie on no surface that could be found');
  moveBack(mesh, fit.shift).report.warnings.unshift(...warnings);
  return Object.assign(mesh, { report: { ...mesh.report, noise, outliers } });
}
