// Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles", with the net's tangents on creases and boundaries.
import type { Net } from '../../mesh/net.js';
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { cubicKernel } from '../../patch/bezier/cubic.js';
import type { Patches, PatchKind } from '../../patch/table.js';
import { forEach } from '../../steps.js';
import { projectedCurve } from '../hermite/curves.js';
import { Outline } from '../hermite/outline.js';
import type { Scheme } from '../scheme.js';

export interface CurvedPatches extends Patches {
  /** Six numbers per edge: see hermite/curves.ts. */
  edgeLegs: Float64Array;
}

const outline = /* @__PURE__ */ new Outline();

/** The cubic on a face's three curves. */
export const cubicOnCurves = (name: string): PatchKind<CurvedPatches> => ({
  name,
  kernel: cubicKernel,
  expand: (net, { edgeLegs }, face, record) => outline.loadLegs(net, face, edgeLegs, record).writeCubic(record),
});

function poseEdge(net: Net, edgeLegs: Float64Array, edge: number): void {
  projectedCurve(edgeLegs, 6 * edge, net, edge);
}

export const pn: Scheme<object, CurvedPatches> = {
  name: 'pn',
  options: [],
  kinds: [/* @__PURE__ */ cubicOnCurves('pn')],
  classify: () => ({}),
  allocate: (net) => ({ faceKinds: new Uint8Array(net.faceCount), edgeLegs: new Float64Array(6 * net.edgeCount) }),

  *pose(net, { edgeLegs }, changed) {
    const vertices = withNeighbours(net, changed);
    yield* forEach(0, 1, edgesAround(net, vertices), poseEdge, net, edgeLegs);
    return facesAround(net, vertices);
  },
};
