// A quartic triangle whose inner control points are rational blends: a cubic, plus 12 w₀ w₁ w₂ Σ φ D over two
// corrections D for each side. The patches of Gregory, of Herron and of Gregory and Charrot differ only in the weights φ.
import shader from '../../../shaders/kernels/blended.wgsl?raw';
import terms from '../../../shaders/kernels/cubic-terms.wgsl?raw';
import type { Kernel } from '../kernel.js';
import { defineSchema } from '../schema.js';
import { cubicJet, cubicSchema } from './cubic.js';
import { createJet, storeJet } from './jet.js';

export const blendedSchema = /* @__PURE__ */ defineSchema(
  {
    /** One for each point of the cubic's sides, in their order. */
    CORRECTIONS: 18,
    /** Whose weights: 0 for Gregory's, 1 for Herron's and 2 for Gregory and Charrot's. */
    BLEND: 1,
  },
  cubicSchema,
);

const { CORRECTIONS, BLEND } = blendedSchema.offsets;

/** A weight φ and its derivatives by the weights of the near corner, the side's other corner and the far corner. */
const phi = new Float64Array(4);

/** Each corner blends the points of its two sides, as in Longhi's triangular Gregory patch. */
function gregoryWeight(near: number, other: number, far: number): void {
  const own = other * (1 - far);
  const rival = far * (1 - other);
  const inverse = 1 / (own + rival);
  const share = own * inverse;
  phi[0] = near * share;
  phi[1] = share;
  phi[2] = near * inverse * (1 - far - share * (1 - 2 * far));
  phi[3] = near * inverse * (-other - share * (1 - 2 * other));
}

/** Herron blends three quartics. The point of each that is far from its side takes the mean of its corrections. */
function herronWeight(near: number, other: number, far: number): void {
  const inverse = 1 / (near * other + far * (near + other));
  const share = near * other * inverse;
  const reach = near + far / 2;
  phi[0] = reach * share;
  phi[1] = share + reach * inverse * (other - share * (other + far));
  phi[2] = reach * inverse * (near - share * (near + far));
  phi[3] = share / 2 - reach * inverse * share * (near + other);
}

/**
 * Gregory and Charrot blend a Boolean sum at each corner, with the weight w² (3 − 2 w + 6 w′ w″). Every sum reproduces
 * the cubic, so a correction is felt only through the sums at its side's two ends.
 */
function charrotWeight(near: number, other: number, far: number): void {
  const inverse = 1 / (other + far);
  const rival = far * inverse;
  const nearBlend = 3 - 2 * near + 6 * other * far;
  const otherBlend = 3 - 2 * other + 6 * near * far;
  const nearSum = (1 - other) * (1 - other) - rival;
  const otherSum = near * (1 - near);
  phi[0] = near * nearBlend * nearSum + other * otherBlend * otherSum;
  phi[1] = (nearBlend - 2 * near) * nearSum + other * (6 * far * otherSum + otherBlend * (1 - 2 * near));
  phi[2] =
    near * (6 * far * nearSum + nearBlend * (rival * inverse - 2 * (1 - other))) + (otherBlend - 2 * other) * otherSum;
  phi[3] = near * (6 * other * (nearSum + otherSum) - nearBlend * (1 - rival) * inverse);
}

const jet = /* @__PURE__ */ createJet();
const slopes = new Float64Array(3);

export const blendedKernel: Kernel = {
  name: 'blended quartic',
  schema: blendedSchema,
  shader: blendedSchema.shader + terms + shader,
  evaluate(record, weights, count, out) {
    const blend = record[BLEND];
    for (let sample = 0, at = 0; sample < count; sample++, at += 3) {
      cubicJet(jet, record, weights[at], weights[at + 1], weights[at + 2]);
      const bubble = 12 * weights[at] * weights[at + 1] * weights[at + 2];
      for (let j = 0; j < 6; j++) {
        const a = ((j + 1) >> 1) % 3;
        const c = ((j >> 1) + 2) % 3;
        const b = 3 - a - c;
        const near = weights[at + a];
        const other = weights[at + b];
        const far = weights[at + c];
        if (near * other === 0) continue;
        if (blend === 0) gregoryWeight(near, other, far);
        else if (blend === 1) herronWeight(near, other, far);
        else charrotWeight(near, other, far);
        slopes[a] = 12 * other * far * phi[0] + bubble * phi[1];
        slopes[b] = 12 * near * far * phi[0] + bubble * phi[2];
        slopes[c] = 12 * near * other * phi[0] + bubble * phi[3];
        for (let i = 0; i < 3; i++) {
          const correction = record[CORRECTIONS + 3 * j + i];
          jet[i] += bubble * phi[0] * correction;
          jet[3 + i] += (slopes[1] - slopes[0]) * correction;
          jet[6 + i] += (slopes[2] - slopes[0]) * correction;
        }
      }
      storeJet(out, sample, jet);
    }
  },
};
