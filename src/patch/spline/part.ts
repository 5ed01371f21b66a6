import type { Kernel } from '../kernel.js';
import type { SplineShape } from './spline.js';

/** A regular patch and a cap, each alone. scripts/wgsl/spline-part.wgsl gives the CPU's WebAssembly for them. */
export const partKernels = ({ sides, schema }: SplineShape): Pick<Kernel, 'name' | 'schema'>[] =>
  ['patch', 'cap'].map((name) => ({ name: `spline ${name} of ${sides} sides`, schema }));
