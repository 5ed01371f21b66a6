import shader from '../../shaders/kernels/planar.wgsl?raw';
import { CORNER_1, CORNER_2, FACE_NORMAL, headerSchema } from './header.js';
import type { Kernel } from './kernel.js';
import type { PatchKind } from './table.js';

/** The face itself. It needs only the record's header. */
export const planarKernel: Kernel = {
  name: 'planar',
  schema: headerSchema,
  shader,
  evaluate(record, weights, count, out) {
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < 3; k++) {
        out[6 * i + k] = weights[3 * i + 1] * record[CORNER_1 + k] + weights[3 * i + 2] * record[CORNER_2 + k];
        out[6 * i + 3 + k] = record[FACE_NORMAL + k];
      }
    }
  },
};

export const planarKind = (name: string): PatchKind => ({ name, kernel: planarKernel, expand: () => {} });
