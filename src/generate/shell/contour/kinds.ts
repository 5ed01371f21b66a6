import { load, vec3 } from '../../../math/vec3.js';
import { faceOf } from '../../../mesh/edges.js';
import type { Net } from '../../../mesh/net.js';
import { planarKind } from '../../../patch/planar.js';
import { SIZE } from '../../../patch/header.js';
import type { PatchKind } from '../../../patch/table.js';
import { FAR_LAYER, INWARD, LAYER, layoutOf, RIM_SIDE } from '../field/layout.js';
import { writePrism } from '../scaffold/prism.js';
import { sidesOf } from '../scaffold/scaffold.js';
import { KIND_NAMES, RIM, rimEdgeOf, type ShellPatches } from './faces.js';
import { rimKernel, wallKernel } from './kernels.js';

const origin = vec3();

/** The kinds of face in a shell's table, in the order of KIND_NAMES. */
export function shellKinds(splineLevel: number): PatchKind<ShellPatches>[] {
  const layout = layoutOf(splineLevel);
  const expand = ({ positions, corners }: Net, patches: ShellPatches, face: number, record: Float64Array): void => {
    const { scaffold, layers } = patches;
    const prism = faceOf(patches.lines[3 * face]);
    const inward = patches.inward[3 * face];
    writePrism(scaffold, layout, prism, record, load(origin, positions, 3 * corners[3 * face]), record[SIZE]);
    record[INWARD] = inward;
    record[LAYER] = layers[inward];
    if (patches.roles[face] !== RIM) return;
    record[FAR_LAYER] = layers[1 - inward];
    record[RIM_SIDE] = sidesOf(scaffold, prism).indexOf(rimEdgeOf(patches, face));
  };
  return KIND_NAMES.map((name) => {
    if (name === 'flat' || name === 'folded') return planarKind(name);
    return { name, kernel: name === 'rim' ? rimKernel(layout) : wallKernel(layout, name), expand };
  });
}
