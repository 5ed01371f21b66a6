import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround } from '../../mesh/regions.js';
import { finish, forEach, stage, type Steps } from '../../steps.js';
import { bridgeKernel } from '../bridge/kernel.js';
import { BRIDGE_STRIDE } from '../bridge/layout.js';
import { fair, startFairing } from '../fair/index.js';
import { FAIRINGS } from '../fair/state.js';
import { checkChoice } from '../../options.js';
import { planarKernel } from '../planar/kernel.js';
import type { Scheme } from '../scheme.js';
import { cubicSidesOf, writeBridge } from './bridge.js';
import { mendBridges } from './mend.js';
import { writeCoefficients } from './coefficients.js';
import { planEdge } from './edge.js';
import { FaceField } from './face.js';
import { rationalKernel, splitKernel } from './kernel.js';
import { BRIDGED, createPatches, PLANAR, type APatches } from './patches.js';
import { planFace } from './plan.js';

const field = new FaceField();

function* refreshInSteps(net: Net, patches: APatches, changed: Int32Array): Steps<Int32Array> {
  const vertices = yield* stage(0, 0.5, fair(net, patches.fairing, changed));
  yield* forEach(0.5, 0.6, edgesAround(net, vertices), (edge) => planEdge(net, patches, edge));
  const { faceKinds, plannedKinds } = patches;
  yield* forEach(0.6, 1, facesAround(net, vertices), (face) => (plannedKinds[face] = planFace(net, patches, face)));
  const faces = facesAround(net, mendBridges(net, patches, vertices));
  for (const face of faces) {
    // A face that has been bridged stays so, or it would flicker in an animation.
    if (faceKinds[face] !== BRIDGED) faceKinds[face] = cubicSidesOf(net, patches, face) ? BRIDGED : plannedKinds[face];
  }
  return faces;
}

/** Rational A-patches, with bridges where the hull has no room. */
export const aPatch: Scheme<APatches> = {
  name: 'a-patch',
  options: ['fairing'],
  kinds: [
    { name: 'rational', kernel: rationalKernel },
    { name: 'split', kernel: splitKernel },
    { name: 'planar', kernel: planarKernel },
    { name: 'bridged', kernel: bridgeKernel },
  ],
  stride: BRIDGE_STRIDE,
  create: (net, options) => createPatches(net, startFairing(net, checkChoice('fairing', options.fairing ?? 'local', FAIRINGS))),
  refresh: (net, patches, changed) => finish(refreshInSteps(net, patches, changed)),
  refreshInSteps,

  writeRecord(net, patches, face, record) {
    const kind = patches.faceKinds[face];
    if (kind === BRIDGED) writeBridge(net, patches, face, record, cubicSidesOf(net, patches, face));
    else if (kind !== PLANAR) {
      field.load(net, patches, face, record).setAxis(patches.faceHulls[4 * face]);
      writeCoefficients(field, patches.faceHulls, 4 * face + 1, record);
    }
  },
};
