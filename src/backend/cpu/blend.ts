// Shading normals that ignore the patch: quadratic over the face, as in Vlachos, Peters, Boyd and Mitchell,
// "Curved PN Triangles". shaders/stages/vertices.wgsl does the same.
import { add, load, normalize, addScaled, dot, store, vec3 } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { chordOf } from '../../patch/header.js';
import { cornerNormal } from '../../mesh/corner-normal.js';

/** The normals at the three corners, then at the middles of the three sides. */
const controls = new Float64Array(18);
const [n, m, chord] = [vec3(), vec3(), vec3()];

/** Replaces the normals of a kernel's samples. */
export function blendNormals(
  net: Net,
  face: number,
  record: Float64Array,
  weights: Float64Array,
  count: number,
  out: Float64Array,
): void {
  for (let k = 0; k < 3; k++) store(controls, 3 * k, cornerNormal(n, net, 3 * face + k));
  for (let k = 0; k < 3; k++) {
    normalize(chordOf(chord, record, k));
    add(n, load(n, controls, 3 * k), load(m, controls, 3 * ((k + 1) % 3)));
    store(controls, 9 + 3 * k, addScaled(n, n, chord, -3 * dot(n, chord)));
  }
  for (let i = 0; i < count; i++) {
    const w = weights[3 * i];
    const u = weights[3 * i + 1];
    const v = weights[3 * i + 2];
    for (let k = 0; k < 3; k++) {
      out[6 * i + 3 + k] =
        w * (w * controls[k] + u * controls[9 + k]) +
        u * (u * controls[3 + k] + v * controls[12 + k]) +
        v * (v * controls[6 + k] + w * controls[15 + k]);
    }
  }
}
