import { ApatchError } from '../../errors.js';
import { checkKeys } from '../../options.js';
import type { EquationMesh } from '../algebraic/result.js';
import { checkContourOptions, contourData, moveBack, shiftFor } from './contour.js';
import { Grid, GridField } from './grid.js';
import { checkVolume, chooseLevel, type Volume, type VolumeOptions } from './intake.js';
import { interpolate } from './interpolate.js';
import { smoothMask } from './mask.js';

/** The most pairs of neighbouring voxels that the surface may part. */
const MAX_CROSSINGS = 4_000_000;
/** The default tolerance in voxels grows as the surface's width does, being a thousandth of a ball's, within limits. */
const [LEAST_TOLERANCE, TOLERANCE_RATE, MOST_TOLERANCE] = [0.05, 4.6e-4, 0.25];

/** Counts where the surface passes between voxels, and how often the values are level on both sides, as labels are. */
function countCrossings(grid: Grid): { crossings: number; steps: number } {
  const c = grid.coefficients;
  const counts = { crossings: 0, steps: 0 };
  grid.forEachCrossing((at, axis) => {
    const step = grid.steps[axis];
    if (++counts.crossings > MAX_CROSSINGS) {
      const problem = `the surface parts more than the limit of ${MAX_CROSSINGS} pairs of voxels; blur or shrink the volume`;
      throw new ApatchError('limit-exceeded', problem);
    }
    if (c[at - step] === c[at] && c[at + step] === c[at + 2 * step]) counts.steps++;
  });
  return counts;
}

/**
 * Meshes a level of a sampled volume, or the boundary of a mask. The surface passes through the samples' own crossings;
 * that of a mask has no stair steps, and holds the volume of its voxels.
 */
export function meshVolume(volume: Volume, options: VolumeOptions = {}): EquationMesh {
  checkKeys(options, ['value', 'label', 'inside', 'solid', 'tolerance', 'maxTriangles']);
  checkContourOptions(options);
  const checked = checkVolume(volume);
  const { values, size, spacing } = checked;
  const level = chooseLevel(checked, options);
  const grid = new Grid(size);
  grid.load(values, level.fieldOf);
  const { crossings, steps } = countCrossings(grid);
  const isMask = level.isMask || 2 * steps > crossings;
  if (!isMask && size.includes(1)) {
    throw new ApatchError('invalid-option', `size must be at least 2 along each axis, not ${size.join(' × ')}`);
  }
  if (isMask) smoothMask(grid, crossings);
  else interpolate(grid);
  const shift = shiftFor(checked.origin, Math.max(...size.map((count, k) => count * spacing[k])));
  const origin = checked.origin.map((x, k) => x - shift[k]);
  // A mask's voxels are boxes round its samples.
  const rim = isMask ? 0.5 : 0;
  const box = [
    ...origin.map((x, k) => x - rim * spacing[k]),
    ...origin.map((x, k) => x + (size[k] - 1 + rim) * spacing[k]),
  ];
  const voxel = Math.min(...spacing);
  const share = Math.max(LEAST_TOLERANCE, Math.min(MOST_TOLERANCE, TOLERANCE_RATE * Math.sqrt(crossings)));
  const { solid, maxTriangles, tolerance = share * voxel } = options;
  const mesh = contourData(new GridField(grid, origin, spacing), voxel, { box, tolerance, solid, maxTriangles });
  if (mesh.indices.length === 0) mesh.report.warnings.push(level.absence);
  return moveBack(mesh, shift);
}
