import { packSurface, type PackedSurface } from 'apatch';
import { meshImplicit, meshRational, type EquationMesh } from 'apatch/algebraic';
import { approximateSurfaceAsync, type Approximation } from 'apatch/approximate';
import { serve } from './serve.js';

export interface EquationRequest {
  /** One equation, or X, Y, Z and W. */
  equation: string | string[];
  box: number;
  tolerance: number;
  solid: boolean;
  asPatches: boolean;
}

export interface EquationResult {
  mesh: Omit<EquationMesh, 'source'>;
  network?: Omit<Approximation, 'surface'> & { surface: PackedSurface };
  time: number;
}

const MAX_TRIANGLES = 400_000;
const MAX_PATCHES = 20_000;

serve<EquationRequest, EquationResult>(async ({ equation, box, tolerance, solid, asPatches }, report) => {
  report('Meshing');
  const start = performance.now();
  // Patches start from the coarsest mesh that has the right topology.
  const options = { box, tolerance: asPatches ? box : tolerance, maxTriangles: MAX_TRIANGLES };
  const mesh =
    typeof equation === 'string' ? meshImplicit(equation, { ...options, solid }) : meshRational(equation, options);
  if (!asPatches || mesh.indices.length === 0) return { mesh, time: performance.now() - start };
  const onProgress = (share: number): void => report(`Fitting patches, ${Math.round(100 * share)}%`);
  const goal = { tolerance, featureSize: box / 8, maxPatches: MAX_PATCHES, onProgress };
  const { surface, ...rest } = await approximateSurfaceAsync(mesh.source, goal);
  return { mesh, network: { ...rest, surface: packSurface(surface).packed }, time: performance.now() - start };
});
