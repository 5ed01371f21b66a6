import { length } from '../math/vec3.js';
import { BorderCurve, isSharedEdge } from '../mesh/border.js';
import type { Net } from '../mesh/net.js';
import type { Borders } from '../patch/borders.js';

/**
 * A face cannot ask its border for more segments, so that allows for this much more bending than its own curve has, and
 * for a turn of this many radians besides. A straight border may well lie beside a hill.
 */
const SPARE_FACTOR = 2;
const SPARE_TURN = 1;

const curve = /* @__PURE__ */ new BorderCurve();

export const sharedBorders = (net: Net): Borders => ({
  segmentsWithin(edge, distance) {
    if (!isSharedEdge(net, edge)) return 0;
    const bend = SPARE_FACTOR * curve.load(net, edge).bend() + SPARE_TURN * length(curve.chord);
    return Math.max(1, Math.sqrt(bend / (8 * distance)));
  },

  place(face, { weights, vertices, interior, count }, origin, positions) {
    for (let side = 0; side < 3; side++) {
      const edge = net.edgeOf[3 * face + side];
      if (!isSharedEdge(net, edge)) continue;
      const end = curve.load(net, edge).isReversed ? side : (side + 1) % 3;
      for (let i = interior; i < count; i++) {
        if (weights[3 * i + ((side + 2) % 3)] !== 0) continue;
        // With fractional spacing one tile may have a weight w and the other 1 − (1 − w).
        const t = 1 - (1 - weights[3 * i + end]);
        for (let k = 0; k < 3; k++) positions[3 * vertices[i] + k] = curve.start[k] - origin[k] + curve.offsetAt(t, k);
      }
    }
  },
});
