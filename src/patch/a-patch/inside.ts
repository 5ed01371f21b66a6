// The A-patch kernels' short cuts. They are kept apart, so that a bundle can do without them.
import shader from '../../../shaders/kernels/a-patch-inside.wgsl?raw';
import type { Kernel } from '../kernel.js';
import { preprocess } from '../shader.js';
import { rationalKernel, splitKernel } from './kernel.js';
import { polynomialKernel } from './polynomial.js';

/** Follows a kernel's shader, and declares `Inside`, `loadInside` and `attempt`. Undefined if the kernel has no short cut. */
export function insideShaderOf(kernel: Kernel, double = false): string | undefined {
  const [rational, polynomial] = [kernel === rationalKernel, kernel === polynomialKernel];
  if (!rational && !polynomial && kernel !== splitKernel) return undefined;
  return preprocess(shader, { rational, twoSided: !rational, polynomial, double });
}
