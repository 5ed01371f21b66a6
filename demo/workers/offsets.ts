import { packSurface, type PackedSurface } from 'apatch';
import {
  approximateSurface,
  approximateSurfaceAsync,
  type ApproximateOptions,
  type Approximation,
} from 'apatch/approximate';
import { sources, type SourceName } from '../../bench/models/sources.js';
import { serve } from './serve.js';

export interface OffsetRequest extends Pick<ApproximateOptions, 'angle' | 'tolerance' | 'offset' | 'maxPatches'> {
  source: SourceName;
  sides: number;
}

export interface OffsetResult extends Omit<Approximation, 'surface'> {
  surface: PackedSurface;
  /** A rough copy of the surface that was offset. */
  base?: PackedSurface;
  time: number;
}

serve<OffsetRequest, OffsetResult>(async ({ source, sides, ...options }, report) => {
  const known = sources[source](sides);
  const start = performance.now();
  const onProgress = (share: number): void => report(`Refining, ${Math.round(100 * share)}%`);
  const { surface, ...rest } = await approximateSurfaceAsync(known, { ...options, onProgress });
  const time = performance.now() - start;
  const base = options.offset ? approximateSurface(known, { angle: 4, tolerance: 0.004, featureSize: 0.2 }) : undefined;
  return { ...rest, time, surface: packSurface(surface).packed, base: base && packSurface(base.surface).packed };
});
