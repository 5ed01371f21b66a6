// The quadratic interpolant of Mann's thesis, section 3.1. An edge that no parabola fits becomes a cubic, and so do
// its faces. The cubic kernel serves both, since its usual centre point reproduces quadratics.
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { cubicKernel, cubicSchema } from '../../patch/bezier/cubic.js';
import { quadraticCurve } from '../hermite/curves.js';
import { Outline } from '../hermite/outline.js';
import type { CurvedPatches } from '../pn/index.js';
import type { Scheme } from '../scheme.js';

interface QuadraticPatches extends CurvedPatches {
  cubicEdges: Uint8Array;
}

const outline = /* @__PURE__ */ new Outline();

export const quadratic: Scheme<QuadraticPatches> = {
  name: 'quadratic',
  options: [],
  kinds: [
    { name: 'quadratic', kernel: cubicKernel },
    { name: 'cubic', kernel: cubicKernel },
  ],
  stride: cubicSchema.size,

  create: (net) => ({
    faceKinds: new Uint8Array(net.faceCount),
    edgeLegs: new Float64Array(6 * net.edgeCount),
    cubicEdges: new Uint8Array(net.edgeCount),
  }),

  refresh(net, { faceKinds, edgeLegs, cubicEdges }, changed) {
    const vertices = withNeighbours(net, changed);
    for (const edge of edgesAround(net, vertices)) cubicEdges[edge] = +!quadraticCurve(edgeLegs, 6 * edge, net, edge);
    const faces = facesAround(net, vertices);
    const { edgeOf } = net;
    for (const f of faces)
      faceKinds[f] = cubicEdges[edgeOf[3 * f]] | cubicEdges[edgeOf[3 * f + 1]] | cubicEdges[edgeOf[3 * f + 2]];
    return faces;
  },

  writeRecord: (net, { edgeLegs }, face, record) => outline.loadLegs(net, face, edgeLegs, record).writeCubic(record),
};
