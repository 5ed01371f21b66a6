import { addScaled, cross, dotAt, length, load, normalize, set, vec3 } from '../../math/vec3.js';
import { PROBE_COUNT, probePoints } from '../probe.js';
import { CORNER_1, CORNER_2 } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import { measureCorner } from './record.js';

const samples = /* @__PURE__ */ new Float64Array(2 * probePoints.length);
const [d, e, n] = [vec3(), vec3(), vec3()];
const normals = [vec3(), vec3(), vec3()];

/**
 * The least area of a bridge for a unit of its flat face's, seen along the blended corner normals. Negative on a fold.
 * It is taken at the corners and at so many of the probes.
 */
export function leastBridgeArea(kernel: Kernel, record: Float64Array, count = PROBE_COUNT): number {
  kernel.evaluate(record, probePoints, count, samples);
  let least = Infinity;
  for (let k = 0; k < 3; k++) least = Math.min(least, measureCorner(normals[k], record, k));
  for (let i = 0; i < count; i++) {
    set(n, 0, 0, 0);
    for (let k = 0; k < 3; k++) addScaled(n, n, normals[k], probePoints[3 * i + k]);
    normalize(n);
    least = Math.min(least, dotAt(n, samples, 6 * i + 3));
  }
  return least / length(cross(d, load(d, record, CORNER_1), load(e, record, CORNER_2)));
}
