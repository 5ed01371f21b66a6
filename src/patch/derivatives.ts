// How a patch's point and unit normal change with u and v, the second and third weights.
//
// A kernel gives a position and a normal, and nothing else. Its derivatives are differences over a small triangle, for
// every kernel alike: an implicit patch has no formula for its pace, and displacement needs those of the normal too.
import shader from '../../shaders/kernels/derivatives.wgsl?raw';
import { load, normalize, scale, sub, vec3 } from '../math/vec3.js';
import type { Kernel } from './kernel.js';
import { preprocess } from './shader.js';

/** How far the triangle reaches towards the face's corners. Any smaller, and float32 would show its rounding. */
const REACH = 1 / 128;
/** It is drawn in by this weight, since kernels are undefined at a face's corners. */
const INSET = 0.1;
const SPREAD = 1 - 3 * INSET;

/** Follows a kernel's shader, and declares `fn derivativesAt(p: Patch, w: vec3f) -> Derivatives`. */
export const derivativesShader = /* @__PURE__ */ preprocess(shader, { reach: REACH, inset: INSET });

/** In the record's frame. */
export class Derivatives {
  readonly byU = vec3();
  readonly byV = vec3();
  readonly normalByU = vec3();
  readonly normalByV = vec3();
  readonly #stencil = new Float64Array(9);
  readonly #samples = new Float64Array(18);
  readonly #first = vec3();
  readonly #reach: number;

  /** What need not match a shader can afford a smaller reach. */
  constructor(reach = REACH) {
    this.#reach = reach;
  }

  /** Finds them at the barycentric weights that start at `at`. */
  measure(kernel: Kernel, record: Float64Array, weights: Float64Array, at: number): this {
    const samples = this.#samples;
    const first = this.#first;
    const reach = this.#reach;
    for (let i = 0; i < 9; i++) {
      this.#stencil[i] = (1 - reach) * weights[at + (i % 3)] + reach * (i % 4 === 0 ? INSET + SPREAD : INSET);
    }
    kernel.evaluate(record, this.#stencil, 3, samples);
    const inverse = 1 / (reach * SPREAD);
    load(first, samples, 0);
    scale(this.byU, sub(this.byU, load(this.byU, samples, 6), first), inverse);
    scale(this.byV, sub(this.byV, load(this.byV, samples, 12), first), inverse);
    normalize(load(first, samples, 3));
    normalize(load(this.normalByU, samples, 9));
    normalize(load(this.normalByV, samples, 15));
    scale(this.normalByU, sub(this.normalByU, this.normalByU, first), inverse);
    scale(this.normalByV, sub(this.normalByV, this.normalByV, first), inverse);
    return this;
  }
}
