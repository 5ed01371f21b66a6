// A face that a selection leaves out: flat, with the normals of its corners mixed over it as a renderer would mix them.
import shader from '../../shaders/kernels/kept.wgsl?raw';
import { store, vec3 } from '../math/vec3.js';
import { cornerNormal } from '../mesh/corner-normal.js';
import { CORNER_1, CORNER_2, headerSchema } from './header.js';
import { defineSchema } from './schema.js';
import type { PatchKind } from './table.js';

const schema = /* @__PURE__ */ defineSchema({ CORNER_NORMALS: 9 }, headerSchema);
const { CORNER_NORMALS } = schema.offsets;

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
        for (let k = 0, at = CORNER_NORMALS; k < 3; k++, at++) {
          out[6 * i + k] = u * record[CORNER_1 + k] + v * record[CORNER_2 + k];
          out[6 * i + 3 + k] = w * record[at] + u * record[at + 3] + v * record[at + 6];
        }
      }
    },
  },
  expand(net, _, face, record) {
    for (let k = 0; k < 3; k++) store(record, CORNER_NORMALS + 3 * k, cornerNormal(normal, net, 3 * face + k));
  },
};
