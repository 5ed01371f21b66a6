// Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles", with the net's tangents on creases and boundaries.
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { cubicKernel, cubicSchema } from '../../patch/bezier/cubic.js';
import { projectedCurve } from '../hermite/curves.js';
import { Outline } from '../hermite/outline.js';
import type { Patches, Scheme } from '../scheme.js';

export interface CurvedPatches extends Patches {
  /** Six numbers per edge: see hermite/curves.ts. */
  edgeLegs: Float64Array;
}

const outline = /* @__PURE__ */ new Outline();

export const pn: Scheme<CurvedPatches> = {
  name: 'pn',
  options: [],
  kinds: [{ name: 'pn', kernel: cubicKernel }],
  stride: cubicSchema.size,
  create: (net) => ({ faceKinds: new Uint8Array(net.faceCount), edgeLegs: new Float64Array(6 * net.edgeCount) }),

  refresh(net, { edgeLegs }, changed) {
    const vertices = withNeighbours(net, changed);
    for (const edge of edgesAround(net, vertices)) projectedCurve(edgeLegs, 6 * edge, net, edge);
    return facesAround(net, vertices);
  },

  writeRecord: (net, { edgeLegs }, face, record) => outline.loadLegs(net, face, edgeLegs, record).writeCubic(record),
};
