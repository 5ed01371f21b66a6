import { packSurface, type PackedSurface, type Surface } from 'apatch';
import { approximateSurface, approximateSurfaceAsync, type Approximation } from 'apatch/approximate';
import { diagonalOf } from '../../src/math/bounds.js';
import type { Length } from '../page/controls.js';
import { inUnits } from '../scenes/contours.js';
import { SURFACES, type SurfaceName } from '../scenes/offsets-surfaces.js';
import { serve } from './serve.js';

export interface OffsetRequest {
  name: SurfaceName;
  sides: number;
  angle: number;
  offset: Length;
  tolerance: Length;
}

export interface OffsetResult extends Omit<Approximation, 'surface'> {
  surface: PackedSurface;
  /** A rough copy of the surface that was offset. */
  base?: PackedSurface;
  diagonal: number;
  /** What the library was given. */
  options: { offset?: number; angle: number; tolerance: number };
  time: number;
}

let last: { key: string; surface: Surface } | undefined;

serve<OffsetRequest, OffsetResult>(async ({ name, sides, angle, offset, tolerance }, report) => {
  const [known, key] = [SURFACES[name](sides), `${name} ${sides}`];
  const rough = (): Surface => {
    if (last?.key !== key) last = { key, surface: approximateSurface(known, { angle: 4, featureSize: 0.5 }).surface };
    return last.surface;
  };
  const measured = (length: Length): number =>
    typeof length === 'number' ? length : inUnits(length, diagonalOf(rough().bounds));
  const options = {
    offset: measured(offset) || undefined,
    angle,
    tolerance: measured(tolerance),
  };
  const start = performance.now();
  const { surface, ...rest } = await approximateSurfaceAsync(known, { ...options, onProgress: report });
  const time = performance.now() - start;
  const base = options.offset ? rough() : undefined;
  const diagonal = diagonalOf((base ?? surface).bounds);
  return {
    ...rest,
    time,
    options,
    diagonal,
    surface: packSurface(surface).packed,
    base: base && packSurface(base).packed,
  };
});
