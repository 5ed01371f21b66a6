// Morphs and skins a mesh on the CPU. shaders/pose/skin.wgsl does the same.
import { addScaled, cross, dot, length, load, scale, set, store, vec3, type Vec3 } from '../math/vec3.js';
import type { Surface } from '../surface/surface.js';
import { SHIFT_SIZE, type Deformer } from './deformer.js';
import { ROWS, type Stance } from './poses.js';

const matrix = new Float64Array(ROWS);
const rows = [vec3(), vec3(), vec3()];
const [p, n, turned, shift] = [vec3(), vec3(), vec3(), vec3()];

/** Others count by how they differ from the first, so that a vertex whose joints agree gets their matrix exactly. */
function blend({ influences, joints, weights }: Deformer, { matrices }: Stance, vertex: number): void {
  const first = ROWS * joints[influences * vertex];
  for (let k = 0; k < ROWS; k++) matrix[k] = matrices[first + k];
  for (let i = influences * vertex + 1; i < influences * (vertex + 1) && weights[i] > 0; i++) {
    for (let k = 0; k < ROWS; k++) matrix[k] += weights[i] * (matrices[ROWS * joints[i] + k] - matrices[first + k]);
  }
  for (let k = 0; k < 3; k++) load(rows[k], matrix, 4 * k);
}

/** `part` is 0 for a position and 3 for a normal. */
function morph(out: Vec3, { starts, targets, shifts }: Deformer, { weights }: Stance, v: number, part: number): Vec3 {
  for (let i = starts[v], at = SHIFT_SIZE * i + part; i < starts[v + 1]; i++, at += SHIFT_SIZE) {
    const weight = weights[targets[i]];
    if (weight !== 0) addScaled(out, out, set(shift, shifts[at], shifts[at + 1], shifts[at + 2]), weight);
  }
  return out;
}

/** By the cofactors, which keep it at right angles under any scale. Its length may be a gradient's, and stays. */
function turnNormal(normal: Vec3, size: number): Vec3 {
  for (let k = 0; k < 3; k++) turned[k] = dot(cross(shift, rows[(k + 1) % 3], rows[(k + 2) % 3]), normal);
  return scale(turned, turned, size / (length(turned) || 1));
}

/** Brings a surface's table to a stance. */
export function deform(surface: Surface, deformer: Deformer, stance: Stance): void {
  const { vertexCount, tangent } = deformer;
  const positions = new Float64Array(3 * vertexCount);
  const normals = deformer.normals && new Float64Array(3 * vertexCount);
  for (let vertex = 0, at = 0; vertex < vertexCount; vertex++, at += 3) {
    blend(deformer, stance, vertex);
    morph(load(p, deformer.positions, at), deformer, stance, vertex, 0);
    for (let k = 0; k < 3; k++) positions[at + k] = dot(rows[k], p) + matrix[4 * k + 3];
    if (!normals) continue;
    const size = length(load(n, deformer.normals!, at));
    store(normals, at, turnNormal(morph(n, deformer, stance, vertex, 3), size));
  }
  surface.update({ positions, normals });
  if (!tangent) return;
  const { size, values, vertices } = tangent;
  const posed = values.slice();
  surface.table.attributes = { ...surface.table.attributes, tangent: { size, values: posed } };
  for (let row = 0, at = 0; row < vertices.length; row++, at += size) {
    blend(deformer, stance, vertices[row]);
    set(p, values[at], values[at + 1], values[at + 2]);
    for (let k = 0; k < 3; k++) turned[k] = dot(rows[k], p);
    posed.set(scale(turned, turned, length(p) / (length(turned) || 1)), at);
  }
}
