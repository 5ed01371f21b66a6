// Turns prism records into points of a layer. A quad is two faces, each with a record that starts at its own corner.
import recordShader from '../../../../shaders/kernels/shell-record.wgsl?raw';
import rimShader from '../../../../shaders/kernels/shell-rim.wgsl?raw';
import sideShader from '../../../../shaders/kernels/shell-side.wgsl?raw';
import splineShader from '../../../../shaders/kernels/shell-splines.wgsl?raw';
import wallShader from '../../../../shaders/kernels/shell.wgsl?raw';
import { cross, scale, store, vec3 } from '../../../math/vec3.js';
import type { Kernel } from '../../../patch/kernel.js';
import { preprocess } from '../../../patch/shader.js';
import { Column } from '../field/column.js';
import { ARM, CENTRE, CORNER_SIZE, CORNERS, FAR_LAYER, INWARD, LAYER } from '../field/layout.js';
import { RIM_SIDE, SIDE_COUNT, type Layout } from '../field/layout.js';
import { Side } from '../field/side.js';

const [normal, edge, ruling] = [vec3(), vec3(), vec3()];

function shaderOf(main: string, { cells, knots, schema }: Layout, quad = false): string {
  const values = { cells, knots, quad, splines: knots > 0 };
  return schema.shader + preprocess([recordShader, splineShader, sideShader, main].join('\n'), values);
}

export function wallKernel(layout: Layout, shape: 'triangle' | 'quad'): Kernel {
  const column = new Column(layout);
  return {
    name: `shell ${shape}`,
    schema: layout.schema,
    shader: shaderOf(wallShader, layout, shape === 'quad'),
    evaluate(record, weights, count, out) {
      const inward = record[INWARD] | 0;
      const layer = record[LAYER];
      for (let i = 0; i < count; i++) {
        const b = weights[3 * i + 2 - inward];
        column.aim(record, weights[3 * i + 1 + inward] + (shape === 'quad' ? b : 0), b);
        column.normal(normal, column.root(layer));
        store(out, 6 * i, column.frame.position);
        store(out, 6 * i + 3, inward ? scale(normal, normal, -1) : normal);
      }
    },
  };
}

/** The part of a prism's side that lies between two layers. */
export function rimKernel(layout: Layout): Kernel {
  const side = new Side();
  return {
    name: 'shell rim',
    schema: layout.schema,
    shader: shaderOf(rimShader, layout),
    evaluate(record, weights, count, out) {
      const k = record[RIM_SIDE] | 0;
      const start = CORNERS + CORNER_SIZE * k;
      const end = CORNERS + CORNER_SIZE * ((k + 1) % record[SIDE_COUNT]);
      for (let i = 0; i < count; i++) {
        const t = record[INWARD] ? 1 - weights[3 * i] : weights[3 * i];
        side.t = t;
        side.tRest = 1 - t;
        side.trace(record, layout, k);
        const near = side.root(record[LAYER]);
        const h = near + weights[3 * i + 2] * (side.root(record[FAR_LAYER]) - near);
        for (let axis = 0; axis < 3; axis++) {
          const from = record[start + CENTRE + axis] + h * record[start + ARM + axis];
          edge[axis] = record[end + CENTRE + axis] + h * record[end + ARM + axis] - from;
          ruling[axis] = (1 - t) * record[start + ARM + axis] + t * record[end + ARM + axis];
          out[6 * i + axis] = from + t * edge[axis];
        }
        store(out, 6 * i + 3, cross(normal, edge, ruling));
      }
    },
  };
}
