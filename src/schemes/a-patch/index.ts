import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround } from '../../mesh/regions.js';
import { forEach } from '../../steps.js';
import type { PatchKind } from '../../patch/table.js';
import { bridgeKernel } from '../../patch/bridge/kernel.js';
import { writeBridge } from './bridge.js';
import { writeCoefficients, writeWedges } from './coefficients.js';
import { EdgeFunction, planEdge } from './edge.js';
import { FaceField } from './face.js';
import { schemeOf } from './family.js';
import { rationalKernel, splitKernel } from '../../patch/a-patch/kernel.js';
import { HULL_STRIDE, SKEW, type APatches } from './patches.js';
import { planFace } from './plan.js';
import { probing } from './probing.js';

const field = new FaceField();
const edge = new EdgeFunction();

function planKind(net: Net, patches: APatches, face: number): void {
  patches.plannedKinds[face] = planFace(net, patches, face);
}

const shortCuts = {
  expandInside(net, { edgeWeights, faceHulls }, face, record) {
    field.load(net, edgeWeights, face, record).setAxis(faceHulls[HULL_STRIDE * face + SKEW]);
    writeCoefficients(field, faceHulls, HULL_STRIDE * face, record);
  },
  expandRest: (record) => writeWedges(field, record),
  contourOf: (net, { edgeWeights }, h) => edge.load(net, edgeWeights, h, 1),
} satisfies Partial<PatchKind<APatches>>;

/** Rational A-patches, with bridges where the hull has no room. */
export const leanAPatch = schemeOf({
  name: 'a-patch',
  options: [],
  implicitKinds: [
    { name: 'rational', kernel: rationalKernel, ...shortCuts },
    { name: 'split', kernel: splitKernel, ...shortCuts },
  ],
  bridgeKernel,
  classify: () => ({}),
  extend: (_, patches) => patches,
  *plan(net, patches, vertices) {
    yield* forEach(0, 0.3, edgesAround(net, vertices), planEdge, net, patches, patches.edgeWeights);
    yield* forEach(0.3, 1, facesAround(net, vertices), planKind, net, patches);
    return vertices;
  },
  writePatch(net, patches, face, record) {
    shortCuts.expandInside(net, patches, face, record);
    writeWedges(field, record);
  },
  writeBridge,
});

export const aPatch = /* @__PURE__ */ probing(leanAPatch);
