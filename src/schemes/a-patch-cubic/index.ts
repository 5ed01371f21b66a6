// The polynomial scheme of Bajaj, Chen and Xu, "Interactive Shape Control and Rapid Display of A-patches".
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { checkChoice } from '../../options.js';
import { forEach } from '../../steps.js';
import { planEdge } from '../a-patch/edge.js';
import { schemeOf, type APatchOptions } from '../a-patch/family.js';
import { wideBridgeKernel } from '../bridge/kernel.js';
import { WIDE_BRIDGE_STRIDE } from '../bridge/layout.js';
import { planarKernel } from '../planar/kernel.js';
import { solveBends } from './bends.js';
import { chooseCentre, judgeEdge, settleEdge } from './centres.js';
import { polynomialKernel } from './kernel.js';
import { DEFAULT_WEIGHTS, extendPatches, type CubicAPatches, type DefaultWeights } from './patches.js';
import { planAlone, planTogether, writePatch } from './plan.js';
import { writeWideBridge } from './record.js';

export interface CubicAPatchOptions extends APatchOptions {
  /**
   * For `a-patch-cubic`: whether a face's free weights follow its edge patches (`'edge-first'`, the default), or the
   * quadric nearest its own data.
   */
  freeWeights?: DefaultWeights;
}

export const aPatchCubic = schemeOf<CubicAPatches>({
  name: 'a-patch-cubic',
  options: ['freeWeights'],
  kinds: [
    { name: 'whole', kernel: polynomialKernel },
    { name: 'split', kernel: polynomialKernel },
    { name: 'planar', kernel: planarKernel },
    { name: 'bridged', kernel: wideBridgeKernel },
  ],
  stride: WIDE_BRIDGE_STRIDE,
  create: (net, patches, options) =>
    extendPatches(net, patches, checkChoice('freeWeights', options.freeWeights ?? 'edge-first', DEFAULT_WEIGHTS)),

  *plan(net, patches, changed) {
    const { idealWeights, loneKinds, plannedKinds, edgeBends } = patches;
    let vertices = changed;
    // A change that has crossed a face reaches one ring farther.
    const widen = (): Int32Array => (vertices = withNeighbours(net, vertices));
    yield* forEach(0, 0.05, edgesAround(net, vertices), (edge) => planEdge(net, patches, edge, idealWeights));
    yield* forEach(0.05, 0.1, facesAround(net, vertices), (face) => chooseCentre(net, patches, face));
    yield* forEach(0.1, 0.15, edgesAround(net, widen()), (edge) => judgeEdge(net, patches, edge));
    yield* forEach(0.15, 0.2, edgesAround(net, widen()), (edge) => settleEdge(net, patches, edge));
    yield* forEach(0.2, 0.4, facesAround(net, vertices), (face) => (loneKinds[face] = planAlone(net, patches, face)));
    yield* forEach(0.4, 0.9, facesAround(net, widen()), (f) => (plannedKinds[f] = planTogether(net, patches, f)));
    yield* forEach(0.9, 1, edgesAround(net, widen()), (e) =>
      solveBends(net, patches, plannedKinds, e, edgeBends, 8 * e),
    );
    return vertices;
  },
  writePatch,
  writeBridge: writeWideBridge,
});
