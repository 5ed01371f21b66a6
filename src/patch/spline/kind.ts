// A face of a subdivision surface as a kind of patch. Its record says only how it lies in its polygon, and the kernel
// finds the polygon's patch for each sample.
import shader from '../../../shaders/kernels/cover.wgsl?raw';
import { FAN, TRIGON } from '../cover.js';
import { preprocess } from '../shader.js';
import type { PatchKind } from '../table.js';
import { CAP_NUDGE, LEAST_SINE, NUDGE, type SplineSampler } from './sampler.js';
import { faceSchema } from './schema.js';

const { SIZE, FIRST_CORNER, FACE_MAP, ROOT, NEXT_ROOT } = faceSchema.offsets;

/** A regular face lies in a single patch. */
const SPLINE_KINDS = ['regular', 'refined'];

export function splineKinds(sampler: SplineSampler): PatchKind[] {
  const { shape, cover } = sampler;
  const values = {
    trigon: TRIGON,
    fan: FAN,
    leastSine: LEAST_SINE,
    nudge: NUDGE,
    capNudge: CAP_NUDGE,
    square: shape.sides === 4,
  };
  const kind: Omit<PatchKind, 'name'> = {
    kernel: {
      name: `spline of ${shape.sides} sides`,
      schema: faceSchema,
      hasParts: true,
      shader: faceSchema.shader + shape.shader + preprocess(shader, values),
      evaluate(record, weights, count, out) {
        sampler.sampleRoots(record[FACE_MAP] | 0, record[ROOT] | 0, record[NEXT_ROOT] | 0, weights, count, out);
        const inverse = 1 / record[SIZE];
        for (let k = 0; k < 3; k++) {
          const origin = record[FIRST_CORNER + k];
          for (let at = k; at < 6 * count; at += 6) {
            out[at] = (out[at] - origin) * inverse;
            out[at + 3] *= inverse * inverse;
          }
        }
      },
    },
    expand({ positions, corners }, _, face, record) {
      for (let k = 0; k < 3; k++) record[FIRST_CORNER + k] = positions[3 * corners[3 * face] + k];
      record[FACE_MAP] = cover.faceMaps[face];
      record[ROOT] = cover.faceRoots[2 * face];
      record[NEXT_ROOT] = cover.faceRoots[2 * face + 1];
    },
  };
  return SPLINE_KINDS.map((name) => ({ name, ...kind }));
}
