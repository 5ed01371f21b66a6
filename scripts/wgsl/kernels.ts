// The kernels whose shaders also run on the CPU. trace.ts says what such a shader may use.
import type { Precision } from '../../src/backend/cpu/simd/program.ts';
import { insideShaderOf } from '../../src/patch/a-patch/inside.ts';
import { rationalKernel, splitKernel } from '../../src/patch/a-patch/kernel.ts';
import { polynomialKernel } from '../../src/patch/a-patch/polynomial.ts';
import { bridgeKernel, wideBridgeKernel } from '../../src/patch/bridge/kernel.ts';
import { recordShader } from '../../src/patch/header.ts';
import type { Kernel } from '../../src/patch/kernel.ts';
import { compile, placeShader } from './compile.ts';

/** By the name that `virtual:simd-programs` exports them under. */
export const KERNELS = {
  defaultPrograms: [rationalKernel, splitKernel, bridgeKernel],
  otherPrograms: [polynomialKernel, wideBridgeKernel],
};

/** The shader files that a kernel's program is traced from. */
export function sourcesOf(kernel: Kernel): string[] {
  const inside = insideShaderOf(kernel);
  return [recordShader, kernel.shader, inside ?? '', placeShader(!!inside)];
}

export const compileKernel = (kernel: Kernel, precision: Precision): Uint8Array =>
  compile(kernel.name, sourcesOf(kernel).join(''), kernel.schema.size, precision);
