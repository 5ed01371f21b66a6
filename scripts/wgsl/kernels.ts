// The kernels whose shaders also run on the CPU. trace.ts says what such a shader may use.
import type { Precision } from '../../src/backend/cpu/simd/program.ts';
import { insideShaderOf } from '../../src/patch/a-patch/inside.ts';
import { rationalKernel, splitKernel } from '../../src/patch/a-patch/kernel.ts';
import { polynomialKernel } from '../../src/patch/a-patch/polynomial.ts';
import { bridgeKernel, wideBridgeKernel } from '../../src/patch/bridge/kernel.ts';
import { recordShader } from '../../src/patch/header.ts';
import type { Kernel } from '../../src/patch/kernel.ts';
import { preprocess } from '../../src/patch/shader.ts';
import { partKernels } from '../../src/patch/spline/part.ts';
import { LEAST_SINE } from '../../src/patch/spline/sampler.ts';
import { square } from '../../src/patch/spline/square.ts';
import { triangle } from '../../src/patch/spline/triangle.ts';
import { compile, placeShader } from './compile.ts';
import partShader from './spline-part.wgsl?raw';

/** `placing` declares `placed`, for a kernel whose record is no face's. */
type Traced = Pick<Kernel, 'name' | 'schema' | 'shader'> & { placing?: string };

const splineParts = [square, triangle].flatMap((shape) =>
  partKernels(shape).map((kernel, cap) => ({
    ...kernel,
    shader: shape.shader,
    placing: preprocess(partShader, { cap: cap === 1, leastSine: LEAST_SINE }),
  })),
);

/** By the name that `virtual:simd-programs` exports them under. */
export const KERNELS = {
  defaultPrograms: [rationalKernel, splitKernel, bridgeKernel],
  otherPrograms: [polynomialKernel, wideBridgeKernel, ...splineParts],
};

/** The shader files that a kernel's program is traced from. */
export function sourcesOf(kernel: Traced, precision: Precision): string[] {
  const inside = insideShaderOf(kernel as Kernel, precision === 'float64');
  return [recordShader, kernel.shader, inside ?? '', kernel.placing ?? placeShader(!!inside)];
}

export const compileKernel = (kernel: Traced, precision: Precision): Uint8Array =>
  compile(kernel.name, sourcesOf(kernel, precision).join(''), kernel.schema.size, precision);
