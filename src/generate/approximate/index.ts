export type { SurfaceSample } from '../../schemes/hermite/options.js';
export { approximateSurface, approximateSurfaceAsync } from './approximate.js';
export { sPatchIndices } from './sources/s-patch.js';
export type { ApproximateOptions, Approximation, BSpline, SPatch, SurfaceSource } from './types.js';
export type { EstimatedSource, ImplicitSource, ParametricSource, SampledSource } from './types.js';
