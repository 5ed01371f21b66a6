// Writes the records of a lofted shell, and lists its kinds of patch.
import { addScaled, between, dot, dotAt, load, reject, scale, store, sub, vec3 } from '../../../math/vec3.js';
import { faceOf, next } from '../../../mesh/edges.js';
import type { Net } from '../../../mesh/net.js';
import { SIZE } from '../../../patch/header.js';
import type { PatchKind } from '../../../patch/table.js';
import { rimEdgeOf, RIM, type ShellPatches } from '../contour/faces.js';
import { sharpWalls, type Loft, type Scaffold } from '../scaffold/scaffold.js';
import { loftKernel } from './kernel.js';
import { armSchema, loftSchema } from './layout.js';

const { LOFT_ARM, LOFT_BY_X, LOFT_START_PULL, LOFT_ARM_SIZE } = armSchema.offsets;
const { LOFT_SHIFT, LOFT_SCALE, LOFT_PLACE_0, LOFT_DEPTHS, LOFT_FACING, LOFT_COURSE } = loftSchema.offsets;
const { LOFT_ARMS, LOFT_BASE } = loftSchema.offsets;

/** A face is a sliver on a side that is this many times as long as the face is high. */
const SLIVER = 3;
/** A side is straight if the normals at its ends have this cosine. */
const STRAIGHT = 0.9999;

const [d, e, chord] = [vec3(), vec3(), vec3()];

/**
 * The long sides of a sliver would cross if their layers swayed within the surface. So straight ones are pulled taut,
 * which leaves a linear field as it is. A crease must follow both its faces, and is left alone.
 */
function writePulls(scaffold: Scaffold, gradients: Float64Array, h: number, record: Float64Array, at: number): void {
  const { net, corners, twins, arms, normals } = scaffold;
  record.fill(0, at, at + 6);
  if (twins[h] < 0 || dotAt(load(d, normals, 6 * h), normals, 6 * next(h)) < STRAIGHT) return;
  between(chord, net.positions, net.corners[h], net.corners[next(h)]);
  const area = Math.min(net.faceAreas[faceOf(h)], net.faceAreas[faceOf(twins[h])]);
  if (2 * SLIVER * area > dot(chord, chord) || sharpWalls(scaffold, h)) return;
  for (let end = 0, corner = h; end < 2; end++, corner = next(h)) {
    between(d, arms, corners[h], corners[next(h)]);
    for (let j = 0; j < 3; j++) addScaled(d, d, load(e, gradients, 9 * corners[corner] + 3 * j), -chord[j]);
    store(record, at + 3 * end, scale(d, reject(d, d, load(e, normals, 6 * corner)), 1 / record[LOFT_BASE + SIZE]));
  }
}

/** Writes the arms of a face of the scaffold into a record that has its base's header. */
export function writeArms(scaffold: Scaffold, { gradients }: Loft, face: number, record: Float64Array): void {
  const { corners, arms } = scaffold;
  for (let k = 0; k < 3; k++) {
    const vertex = corners[3 * face + k];
    const at = LOFT_ARMS + LOFT_ARM_SIZE * k;
    for (let i = 0; i < 3; i++) record[at + LOFT_ARM + i] = arms[3 * vertex + i] / record[LOFT_BASE + SIZE];
    for (let i = 0; i < 9; i++) record[at + LOFT_BY_X + i] = gradients[9 * vertex + i];
    writePulls(scaffold, gradients, 3 * face + k, record, at + LOFT_START_PULL);
  }
}

function expand(net: Net, patches: ShellPatches, face: number, record: Float64Array): void {
  const { scaffold, layers, lines, inward } = patches;
  const loft = scaffold.loft!;
  const prism = faceOf(lines[3 * face]);
  loft.surface.expand(prism, record.subarray(LOFT_BASE));
  writeArms(scaffold, loft, prism, record);
  load(d, scaffold.net.positions, 3 * scaffold.net.corners[3 * prism]);
  sub(d, d, load(e, net.positions, 3 * net.corners[3 * face]));
  store(record, LOFT_SHIFT, scale(d, d, 1 / record[SIZE]));
  record[LOFT_SCALE] = record[LOFT_BASE + SIZE] / record[SIZE];
  record.fill(0, LOFT_PLACE_0, LOFT_ARMS);
  for (let k = 0; k < 3; k++) {
    record[LOFT_PLACE_0 + 3 * k + (lines[3 * face + k] % 3)] = 1;
    record[LOFT_DEPTHS + k] = layers[inward[3 * face + k]] + loft.shift;
  }
  if (patches.roles[face] !== RIM) record[LOFT_FACING] = inward[3 * face] ? -1 : 1;
  else {
    const edge = rimEdgeOf(patches, face);
    record[LOFT_COURSE + (edge % 3)] = -1;
    record[LOFT_COURSE + (next(edge) % 3)] = 1;
  }
}

/** One for each kind of the smooth surface, in its order. */
export const loftKinds = ({ surface }: Loft): PatchKind<ShellPatches>[] =>
  surface.kinds.map(({ name, kernel }) => ({ name, kernel: loftKernel(kernel), expand }));
