import { ApatchError } from '../../../errors.js';
import { load, vec3 } from '../../../math/vec3.js';
import { faceOf } from '../../../mesh/edges.js';
import { planarKernel } from '../../../patch/planar.js';
import { SIZE } from '../../../patch/header.js';
import type { Scheme } from '../../../schemes/scheme.js';
import { FAR_LAYER, INWARD, LAYER, layoutOf, RIM_SIDE } from '../field/layout.js';
import { writePrism } from '../scaffold/prism.js';
import { sidesOf, type Scaffold } from '../scaffold/scaffold.js';
import { KIND_NAMES, RIM, rimEdgeOf, type ShellFaces } from './faces.js';
import { rimKernel, wallKernel } from './kernels.js';

export interface ShellPatches extends ShellFaces {
  scaffold: Scaffold;
  /** The values of F on the outer wall and on the inner. A contour has only the first. */
  layers: number[];
}

const origin = vec3();

export function refuseChange(): never {
  throw new ApatchError('invalid-state', 'a shell cannot be updated; call buildShell again');
}

/** Presents the layers of a finished scaffold to the tessellators. */
export function shellScheme(splineLevel: number): Scheme<ShellPatches> {
  const layout = layoutOf(splineLevel);
  const kernels = {
    triangle: wallKernel(layout, 'triangle'),
    quad: wallKernel(layout, 'quad'),
    flat: planarKernel,
    folded: planarKernel,
    rim: rimKernel(layout),
  };
  return {
    name: 'shell',
    options: [],
    kinds: KIND_NAMES.map((name) => ({ name, kernel: kernels[name] })),
    stride: layout.stride,
    create: refuseChange,
    refresh: refuseChange,

    writeRecord({ positions, corners }, patches, face, record) {
      const { scaffold, layers } = patches;
      const prism = faceOf(patches.lines[3 * face]);
      const inward = patches.inward[3 * face];
      writePrism(scaffold, layout, prism, record, load(origin, positions, 3 * corners[3 * face]), record[SIZE]);
      record[INWARD] = inward;
      record[LAYER] = layers[inward];
      if (patches.faceKinds[face] !== RIM) return;
      record[FAR_LAYER] = layers[1 - inward];
      record[RIM_SIDE] = sidesOf(scaffold, prism).indexOf(rimEdgeOf(patches, face));
    },
  };
}
