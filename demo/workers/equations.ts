import { packSurface, type PackedSurface } from 'apatch';
import { meshImplicit, meshRational, type ImplicitOptions } from 'apatch/algebraic';
import { approximateSurfaceAsync, type ApproximateOptions, type Approximation } from 'apatch/approximate';
import { hasCreases, type Contour } from '../scenes/contours.js';
import { serve } from './serve.js';

export interface EquationRequest {
  /** One equation, or X, Y, Z and W. */
  equation: string | string[];
  options: ImplicitOptions;
  /** Asks for curved patches. */
  goal?: ApproximateOptions;
}

export interface EquationResult {
  mesh: Contour;
  network?: Omit<Approximation, 'surface'> & { surface: PackedSurface };
  time: number;
}

serve<EquationRequest, EquationResult>(async ({ equation, options, goal }, report) => {
  const start = performance.now();
  const mesh = typeof equation === 'string' ? meshImplicit(equation, options) : meshRational(equation, options);
  if (!goal || mesh.indices.length === 0) return { mesh, time: performance.now() - start };
  if (hasCreases(mesh))
    throw new Error('Curved patches cannot follow this surface’s sharp edges. Turn off “Make curved patches first”.');
  const { surface, ...rest } = await approximateSurfaceAsync(mesh.source, { ...goal, onProgress: report });
  return { mesh, network: { ...rest, surface: packSurface(surface).packed }, time: performance.now() - start };
});
