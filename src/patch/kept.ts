// A face that a selection leaves out: flat, with the normals of its corners mixed over it as a renderer would mix them.
import shader from '../../shaders/kernels/kept.wgsl?raw';
import { store, vec3 } from '../math/vec3.js';
import { cornerNormal } from '../mesh/corner-normal.js';
import { CORNER_1, CORNER_2, headerSchema } from './header.js';
import { defineSchema } from './schema.js';
import type { PatchKind } from './table.js';

const schema = /* @__PURE__ */ defineSchema({ NORMAL_0: 3, NORMAL_1: 3, NORMAL_2: 3 }, headerSchema);
const { NORMAL_0, NORMAL_1, NORMAL_2 } = schema.offsets;

const normal = vec3();

export const keptKind: PatchKind = {
  name: 'kept',
  kernel: {
    name: 'kept',
    schema,
    shader: schema.shader + shader,
    evaluate(record, weights, count, out) {
      for (let i = 0; i < count; i++) {
        const w = weights[3 * i];
        const u = weights[3 * i + 1];
        const v = weights[3 * i + 2];
        for (let k = 0; k < 3; k++) {
          out[6 * i + k] = u * record[CORNER_1 + k] + v * record[CORNER_2 + k];
          out[6 * i + 3 + k] = w * record[NORMAL_0 + k] + u * record[NORMAL_1 + k] + v * record[NORMAL_2 + k];
        }
      }
    },
  },
  expand(net, _, face, record) {
    for (let k = 0; k < 3; k++) store(record, NORMAL_0 + 3 * k, cornerNormal(normal, net, 3 * face + k));
  },
};
