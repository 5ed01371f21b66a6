// Wraps the kernel of a smooth patch into that of the layers and rims over it.
import loftShader from '../../../../shaders/kernels/shell-loft.wgsl?raw';
import { withRoom } from '../../../math/lists.js';
import { addScaled, cross, dotAt, load, scale, store, vec3, type Vec3 } from '../../../math/vec3.js';
import type { Kernel } from '../../../patch/kernel.js';
import { preprocess } from '../../../patch/shader.js';
import { footSchema, partOf, STENCIL, writeFoot } from './foot.js';
import { loftSchema } from './layout.js';
import { Lift } from './lift.js';

const { LOFT_SHIFT, LOFT_SCALE, LOFT_PLACE_0, LOFT_DEPTHS, LOFT_FACING, LOFT_COURSE, LOFT_BASE } = loftSchema.offsets;

/** The base's shader gives up the names that every kernel declares. */
const BASE_NAMES = [
  ['Patch', 'BasePatch'],
  ['loadPatch', 'loadBase'],
  ['evaluate', 'evaluateBase'],
];

const lift = new Lift();
let places: Float64Array = new Float64Array(0);
const foot = new Float64Array(footSchema.size);
const [own, place, course, position, normal] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** From the face's weights to the base's. */
function placeOf(record: Float64Array, w: Vec3): Vec3 {
  for (let k = 0, at = LOFT_PLACE_0; k < 3; k++, at++)
    place[k] = w[0] * record[at] + w[1] * record[at + 3] + w[2] * record[at + 6];
  return place;
}

/** The wall at no depth is the base itself. */
function copyBase(kernel: Kernel, record: Float64Array, weights: Float64Array, count: number, out: Float64Array): void {
  places = withRoom(places, 3 * count);
  for (let at = 0; at < 3 * count; at += 3) store(places, at, placeOf(record, load(own, weights, at)));
  kernel.evaluate(record.subarray(LOFT_BASE), places, count, out);
  for (let at = 0; at < 6 * count; at += 6) {
    for (let k = 0; k < 3; k++) {
      out[at + k] = record[LOFT_SHIFT + k] + record[LOFT_SCALE] * out[at + k];
      out[at + 3 + k] *= record[LOFT_FACING];
    }
  }
}

function evaluate(kernel: Kernel, record: Float64Array, weights: Float64Array, count: number, out: Float64Array): void {
  const facing = record[LOFT_FACING];
  if (facing !== 0 && record[LOFT_DEPTHS] === 0) return copyBase(kernel, record, weights, count, out);
  const base = record.subarray(LOFT_BASE);
  lift.load(record);
  load(course, record, LOFT_COURSE);
  for (let i = 0; i < count; i++) {
    placeOf(record, load(own, weights, 3 * i));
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
