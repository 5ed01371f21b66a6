// The quadratic interpolant of Mann's thesis, section 3.1. An edge that no parabola fits becomes a cubic, and so do
// its faces. The cubic kernel serves both, since its usual centre point reproduces quadratics.
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { forEach } from '../../steps.js';
import { quadraticCurve } from '../hermite/curves.js';
import { cubicOnCurves, type CurvedPatches } from '../pn/index.js';
import type { Scheme } from '../scheme.js';

interface QuadraticPatches extends CurvedPatches {
  cubicEdges: Uint8Array;
}

function poseEdge(net: Net, { edgeLegs, cubicEdges }: QuadraticPatches, edge: number): void {
  cubicEdges[edge] = +!quadraticCurve(edgeLegs, 6 * edge, net, edge);
}

export const quadratic: Scheme<object, QuadraticPatches> = {
  name: 'quadratic',
  options: [],
  kinds: [/* @__PURE__ */ cubicOnCurves('quadratic'), /* @__PURE__ */ cubicOnCurves('cubic')],
  classify: () => ({}),

  allocate: (net) => ({
    faceKinds: new Uint8Array(net.faceCount),
    edgeLegs: new Float64Array(6 * net.edgeCount),
    cubicEdges: new Uint8Array(net.edgeCount),
  }),

  *pose(net, patches, changed) {
    const { faceKinds, cubicEdges } = patches;
    const vertices = withNeighbours(net, changed);
    yield* forEach(0, 1, edgesAround(net, vertices), poseEdge, net, patches);
    const faces = facesAround(net, vertices);
    const { edgeOf } = net;
    for (const f of faces)
      faceKinds[f] = cubicEdges[edgeOf[3 * f]] | cubicEdges[edgeOf[3 * f + 1]] | cubicEdges[edgeOf[3 * f + 2]];
    return faces;
  },
};
