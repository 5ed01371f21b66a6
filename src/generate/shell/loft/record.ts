// Writes the records of a lofted shell, and lists its kinds of patch.
import { load, scale, store, sub, vec3 } from '../../../math/vec3.js';
import { faceOf, next } from '../../../mesh/edges.js';
import type { Net } from '../../../mesh/net.js';
import { SIZE } from '../../../patch/header.js';
import type { PatchKind } from '../../../patch/table.js';
import { rimEdgeOf, RIM, type ShellPatches } from '../contour/faces.js';
import type { Loft, Scaffold } from '../scaffold/scaffold.js';
import { loftKernel } from './kernel.js';
import { armSchema, loftSchema } from './layout.js';

const { LOFT_ARM, LOFT_GRADIENT, LOFT_ARM_SIZE } = armSchema.offsets;
const { LOFT_SHIFT, LOFT_SCALE, LOFT_PLACES, LOFT_DEPTHS, LOFT_FACING, LOFT_COURSE } = loftSchema.offsets;
const { LOFT_ARMS, LOFT_BASE } = loftSchema.offsets;

const [d, e] = [vec3(), vec3()];

/** Writes the arms of a face of the scaffold into a record that has its base's header. */
export function writeArms({ corners, arms }: Scaffold, { gradients }: Loft, face: number, record: Float64Array): void {
  for (let k = 0; k < 3; k++) {
    const vertex = corners[3 * face + k];
    const at = LOFT_ARMS + LOFT_ARM_SIZE * k;
    for (let i = 0; i < 3; i++) record[at + LOFT_ARM + i] = arms[3 * vertex + i] / record[LOFT_BASE + SIZE];
    for (let i = 0; i < 9; i++) record[at + LOFT_GRADIENT + i] = gradients[9 * vertex + i];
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
  record.fill(0, LOFT_PLACES, LOFT_ARMS);
  for (let k = 0; k < 3; k++) {
    record[LOFT_PLACES + 3 * k + (lines[3 * face + k] % 3)] = 1;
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
