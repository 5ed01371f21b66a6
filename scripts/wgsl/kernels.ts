// The kernels whose shaders also give the CPU's float32 output. trace.ts says what such a shader may use.
import { rationalKernel, splitKernel } from '../../src/patch/a-patch/kernel.ts';
import { polynomialKernel } from '../../src/patch/a-patch/polynomial.ts';
import { bridgeKernel, wideBridgeKernel } from '../../src/patch/bridge/kernel.ts';
import { recordShader } from '../../src/patch/header.ts';
import type { Kernel } from '../../src/patch/kernel.ts';
import { compile, PLACE } from './compile.ts';

/** By the name that `virtual:simd-programs` exports them under. */
export const KERNELS = {
  defaultPrograms: [rationalKernel, splitKernel, bridgeKernel],
  otherPrograms: [polynomialKernel, wideBridgeKernel],
};

export const compileKernel = ({ name, shader, schema }: Kernel): Uint8Array =>
  compile(name, recordShader + shader + PLACE, schema.size);
