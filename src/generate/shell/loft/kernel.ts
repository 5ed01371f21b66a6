// Wraps the kernel of a smooth patch into that of the layers and rims over it.
import loftShader from '../../../../shaders/kernels/shell-loft.wgsl?raw';
import { addScaled, cross, dotAt, load, scale, store, vec3 } from '../../../math/vec3.js';
import type { Kernel } from '../../../patch/kernel.js';
import { preprocess } from '../../../patch/shader.js';
import { footSchema, partOf, STENCIL, writeFoot } from './foot.js';
import { loftSchema } from './layout.js';
import { Lift } from './lift.js';

const { LOFT_SHIFT, LOFT_SCALE, LOFT_PLACES, LOFT_DEPTHS, LOFT_FACING, LOFT_COURSE, LOFT_BASE } = loftSchema.offsets;

/** The base's shader gives up the names that every kernel declares. */
const BASE_NAMES = [
  ['Patch', 'BasePatch'],
  ['loadPatch', 'loadBase'],
  ['evaluate', 'evaluateBase'],
];

const lift = new Lift();
const foot = new Float64Array(footSchema.size);
const [own, place, course, position, normal] = [vec3(), vec3(), vec3(), vec3(), vec3()];

function evaluate(kernel: Kernel, record: Float64Array, weights: Float64Array, count: number, out: Float64Array): void {
  const base = record.subarray(LOFT_BASE);
  const facing = record[LOFT_FACING];
  lift.load(record);
  load(course, record, LOFT_COURSE);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < 3; k++) {
      own[k] = weights[3 * i + k];
      place[k] = 0;
    }
    for (let j = 0; j < 9; j++) place[j % 3] += own[(j / 3) | 0] * record[LOFT_PLACES + j];
    const depth = dotAt(own, record, LOFT_DEPTHS);
    writeFoot(foot, 0, kernel, base, place, facing === 0 ? course : undefined);
    lift.aim(foot, 0);
    addScaled(position, lift.point, lift.arm, depth);
    for (let k = 0; k < 3; k++) out[6 * i + k] = record[LOFT_SHIFT + k] + record[LOFT_SCALE] * position[k];
    if (facing === 0) {
      lift.tangent(normal, depth, partOf(foot, course, 0), partOf(foot, course, 1));
      cross(normal, normal, lift.arm);
    } else scale(normal, lift.normal(normal, depth), facing);
    store(out, 6 * i + 3, normal);
  }
}

export function loftKernel(base: Kernel): Kernel {
  const renamed = BASE_NAMES.reduce((text, [from, to]) => text.replace(RegExp(`\\b${from}\\b`, 'g'), to), base.shader);
  return {
    name: `shell over ${base.name}`,
    schema: { ...loftSchema, size: loftSchema.size + base.schema.size },
    shader: renamed + loftSchema.shader + preprocess(loftShader, STENCIL),
    evaluate: (record, weights, count, out) => evaluate(base, record, weights, count, out),
  };
}
