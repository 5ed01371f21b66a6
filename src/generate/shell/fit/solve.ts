// The equations of all the sides together, by conjugate gradients with each edge's own block as preconditioner.
import { substitute } from '../../../math/cholesky.js';
import type { Steps } from '../../../steps.js';
import { factorOf, type Condensed } from './condense.js';

/** Each step lowers the objective, so a bounded count is safe, and keeps the time linear. */
const MAX_STEPS = 100;
/** It ends sooner once the square of the residual is this share of the load's. */
const REDUCTION = 1e-6;

export interface Element extends Condensed {
  /** The place of each side unknown among all of them, or −1 for one that is held at zero. */
  places: Int32Array;
}

function innerProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function multiply(out: Float64Array, elements: readonly Element[], x: Float64Array, local: Float64Array[]): void {
  const [given, result] = local;
  out.fill(0);
  for (const { matrix, places } of elements) {
    for (let i = 0, at = 0; i < places.length; i++) {
      const value = (given[i] = places[i] < 0 ? 0 : x[places[i]]);
      let sum = 0;
      for (let j = 0; j < i; j++, at++) {
        sum += matrix[at] * given[j];
        result[j] += matrix[at] * value;
      }
      result[i] = sum + matrix[at++] * value;
    }
    for (let i = 0; i < places.length; i++) if (places[i] >= 0) out[places[i]] += result[i];
  }
}

/** The inverse of each diagonal block, row after row, or zeros where there is none. */
function invertBlocks(elements: readonly Element[], size: number, block: number): Float64Array {
  const blocks = new Float64Array(size * block);
  for (const { matrix, places } of elements) {
    for (let i = 0; i < places.length; i++) {
      for (let j = i - (i % block); j <= i && places[i] >= 0; j++) {
        const at = Math.max(places[i], places[j]) * block + (Math.min(places[i], places[j]) % block);
        blocks[at] += matrix[(i * (i + 1)) / 2 + j];
      }
    }
  }
  for (let at = 0; at < blocks.length; at += block * block) {
    const factor = factorOf(blocks, at, block, block);
    const inverse = blocks.subarray(at, at + block * block).fill(0);
    if (!factor) continue;
    for (let i = 0; i < block; i++) inverse[i * (block + 1)] = 1;
    substitute(factor, inverse, block, block);
  }
  return blocks;
}

/** Improves the guess in `x`. `block` is the number of unknowns on an edge. */
export function* solveSides(x: Float64Array, elements: readonly Element[], block: number): Steps {
  const size = x.length;
  const inverses = invertBlocks(elements, size, block);
  const [residual, guess, direction, image] = Array.from({ length: 4 }, () => new Float64Array(size));
  const local = [new Float64Array(4 * block), new Float64Array(4 * block)];
  const precondition = (): number => {
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0, start = i - (i % block); j < block; j++) sum += inverses[i * block + j] * residual[start + j];
      guess[i] = sum;
    }
    return innerProduct(guess, residual);
  };
  for (const { load, places } of elements) {
    for (let i = 0; i < places.length; i++) if (places[i] >= 0) residual[places[i]] += load[i];
  }
  const goal = REDUCTION * precondition();
  multiply(image, elements, x, local);
  for (let i = 0; i < size; i++) residual[i] -= image[i];
  let last = Infinity;
  for (let step = 0; step < MAX_STEPS; step++) {
    yield step / MAX_STEPS;
    const norm = precondition();
    if (!(norm > goal)) break;
    for (let i = 0; i < size; i++) direction[i] = guess[i] + (norm / last) * direction[i];
    last = norm;
    multiply(image, elements, direction, local);
    const stride = norm / innerProduct(direction, image);
    if (!(stride > 0 && stride < Infinity)) break;
    for (let i = 0; i < size; i++) {
      x[i] += stride * direction[i];
      residual[i] -= stride * image[i];
    }
  }
}
