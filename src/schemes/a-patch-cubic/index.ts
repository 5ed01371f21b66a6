// The polynomial scheme of Bajaj, Chen and Xu, "Interactive Shape Control and Rapid Display of A-patches".
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { checkChoice } from '../../options.js';
import { forEach } from '../../steps.js';
import { planEdge } from '../a-patch/edge.js';
import { schemeOf, type APatchOptions } from '../a-patch/family.js';
import { wideBridgeKernel } from '../../patch/bridge/kernel.js';
import { solveBends } from './bends.js';
import { chooseCentre, judgeEdge, settleEdge } from './centres.js';
import { polynomialKernel } from '../../patch/a-patch/polynomial.js';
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

function planLoneKind(net: Net, patches: CubicAPatches, face: number): void {
  patches.loneKinds[face] = planAlone(net, patches, face);
}

function planKind(net: Net, patches: CubicAPatches, face: number): void {
  patches.plannedKinds[face] = planTogether(net, patches, face);
}

function planBends(net: Net, patches: CubicAPatches, edge: number): void {
  solveBends(net, patches, patches.plannedKinds, edge, patches.edgeBends, 8 * edge);
}

export const aPatchCubic = schemeOf<CubicAPatches, { freeWeights: DefaultWeights }>({
  name: 'a-patch-cubic',
  options: ['freeWeights'],
  implicitKinds: [
    { name: 'whole', kernel: polynomialKernel },
    { name: 'split', kernel: polynomialKernel },
  ],
  bridgeKernel: wideBridgeKernel,
  classify: ({ freeWeights }) => ({
    freeWeights: checkChoice('freeWeights', freeWeights ?? 'edge-first', DEFAULT_WEIGHTS),
  }),
  extend: (topology, patches, { freeWeights }) => extendPatches(topology, patches, freeWeights),

  *plan(net, patches, changed) {
    let vertices = changed;
    // A change that has crossed a face reaches one ring farther.
    const widen = (): Int32Array => (vertices = withNeighbours(net, vertices));
    yield* forEach(0, 0.05, edgesAround(net, vertices), planEdge, net, patches, patches.idealWeights);
    yield* forEach(0.05, 0.1, facesAround(net, vertices), chooseCentre, net, patches);
    yield* forEach(0.1, 0.15, edgesAround(net, widen()), judgeEdge, net, patches);
    yield* forEach(0.15, 0.2, edgesAround(net, widen()), settleEdge, net, patches);
    yield* forEach(0.2, 0.4, facesAround(net, vertices), planLoneKind, net, patches);
    yield* forEach(0.4, 0.9, facesAround(net, widen()), planKind, net, patches);
    yield* forEach(0.9, 1, edgesAround(net, widen()), planBends, net, patches);
    return vertices;
  },
  writePatch,
  writeBridge: writeWideBridge,
});
