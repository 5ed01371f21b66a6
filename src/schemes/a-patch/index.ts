import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround } from '../../mesh/regions.js';
import { forEach } from '../../steps.js';
import { bridgeKernel } from '../../patch/bridge/kernel.js';
import { bridgeSchema } from '../../patch/bridge/schema.js';
import { planarKernel } from '../../patch/planar.js';
import { writeBridge } from './bridge.js';
import { writeCoefficients } from './coefficients.js';
import { planEdge } from './edge.js';
import { FaceField } from './face.js';
import { schemeOf } from './family.js';
import { rationalKernel, splitKernel } from '../../patch/a-patch/kernel.js';
import type { APatches } from './patches.js';
import { planFace } from './plan.js';

const field = new FaceField();

function planKind(net: Net, patches: APatches, face: number): void {
  patches.plannedKinds[face] = planFace(net, patches, face);
}

/** Rational A-patches, with bridges where the hull has no room. */
export const aPatch = schemeOf({
  name: 'a-patch',
  options: [],
  kinds: [
    { name: 'rational', kernel: rationalKernel },
    { name: 'split', kernel: splitKernel },
    { name: 'planar', kernel: planarKernel },
    { name: 'bridged', kernel: bridgeKernel },
  ],
  stride: bridgeSchema.size,
  create: (_net, patches) => patches,
  *plan(net, patches, vertices) {
    yield* forEach(0, 0.3, edgesAround(net, vertices), planEdge, net, patches, patches.edgeWeights);
    yield* forEach(0.3, 1, facesAround(net, vertices), planKind, net, patches);
    return vertices;
  },
  writePatch(net, { edgeWeights, faceHulls }, face, record) {
    field.load(net, edgeWeights, face, record).setAxis(faceHulls[4 * face]);
    writeCoefficients(field, faceHulls, 4 * face + 1, record);
  },
  writeBridge,
});
