// Chiyokura and Kimura, "Design of Solids with Free-Form Surfaces". Along a cubic side H, both patches keep their
// derivative across it in the plane of H′ and a linear field C. Bridges use the same field, and so meet them smoothly.
import { addScaled, cross, dot, length, normalize, scale, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { chordOf } from '../../patch/header.js';
import type { Outline } from './outline.js';

const fields = [vec3(), vec3()];
const middle = vec3();
const k = new Float64Array(2);
const h = new Float64Array(2);

/**
 * Finds the two inner points of a quartic's row beside a side, as offsets from the side's inner cubic points.
 * `ends` are the row's end points, as offsets from the side's ends. With `isScaled`, C is as long as the legs, which is
 * Peters' field. `jensen` scales the derivative's part along C at the middle of the side.
 */
export function crossBoundaryRow(
  out: Vec3[],
  { legs, normals }: Outline,
  record: Float64Array,
  side: number,
  ends: Vec3[],
  isScaled: boolean,
  jensen: number,
): void {
  sub(middle, sub(middle, chordOf(middle, record, side), legs[2 * side]), legs[2 * side + 1]);
  for (let end = 0; end < 2; end++) {
    const leg = legs[2 * side + end];
    normalize(cross(fields[end], normals[2 * side + end], leg));
    const size = isScaled ? length(leg) : 1;
    k[end] = dot(ends[end], fields[end]) / size;
    h[end] = dot(ends[end], leg) / dot(leg, leg);
    scale(fields[end], fields[end], size);
  }
  for (let end = 0; end < 2; end++) {
    const point = scale(out[end], fields[end], ((2 * jensen - 1) * (k[0] + k[1])) / 3);
    addScaled(point, point, fields[1 - end], k[end] / 3);
    addScaled(point, point, middle, (2 * h[end]) / 3);
    addScaled(point, point, legs[2 * side + end], h[1 - end] / 3);
  }
}
