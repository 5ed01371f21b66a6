// Choosing levels asks for a few points of a face at a time, most of them on its sides. Those come from its contours, and the
// others from a short cut, so that few faces need their edge tetrahedra or the whole kernel. `apatch/lean` does without.
import { aim, sight } from '../../patch/a-patch/aim.js';
import { rationalKernel } from '../../patch/a-patch/kernel.js';
import { BLOCK } from '../../patch/a-patch/rays.js';
import { aPatchSchema } from '../../patch/a-patch/schema.js';
import { loadInside, shootInside } from '../../patch/a-patch/shoot-inside.js';
import type { Contour } from '../../patch/contour.js';
import type { Kernel } from '../../patch/kernel.js';
import type { PatchKind } from '../../patch/table.js';
import { writeCoefficients, writeWedges } from './coefficients.js';
import { FaceField, NEXT } from './face.js';
import { schemeOf, type APatchScheme } from './family.js';
import { HULL_STRIDE, SKEW, type APatches } from './patches.js';

const { CORNER_1, CORNER_2 } = aPatchSchema.offsets;

/** Corners are probed a little way along a side, so the points between them are that far off the next. */
const ON_SIDE = 1e-11;

/** Of the face that was last expanded. */
const field = /* @__PURE__ */ new FaceField();
let hasWedges = false;
/** The samples that wait: their weights, where they go, and what the whole kernel finds for them. */
const queued = /* @__PURE__ */ new Float64Array(3 * BLOCK);
const places = /* @__PURE__ */ new Int32Array(BLOCK);
const found = /* @__PURE__ */ new Float64Array(6 * BLOCK);

function traceSide(
  record: Float64Array,
  k: number,
  x: number,
  u: number,
  v: number,
  out: Float64Array,
  at: number,
): void {
  const contour: Contour = field.sides[k];
  const { along, up, across, c0, c1, gMid } = contour;
  // prettier-ignore
  const y = 1 - x, xy = x * y, gStart = contour.g0 * y + gMid * x, gEnd = gMid * y + contour.g1 * x,
    g = gStart * y + gEnd * x, c = 3 * (c0 * y + c1 * x), discriminant = g * g - 4 * contour.kappa * xy * c,
    byZeta = discriminant > 0 ? Math.sqrt(discriminant) : 0, zeta = (-2 * xy * c) / (g + byZeta),
    byX = ((y - x) * c + 3 * xy * (c1 - c0) + 2 * zeta * (gEnd - gStart)) / contour.length,
    byMu = contour.twist * (y - x) + 2 * xy * contour.twistMid + contour.nu * zeta;
  out[at] = u * record[CORNER_1] + v * record[CORNER_2] + zeta * up[0];
  out[at + 1] = u * record[CORNER_1 + 1] + v * record[CORNER_2 + 1] + zeta * up[1];
  out[at + 2] = u * record[CORNER_1 + 2] + v * record[CORNER_2 + 2] + zeta * up[2];
  out[at + 3] = byX * along[0] + byZeta * up[0] + byMu * across[0];
  out[at + 4] = byX * along[1] + byZeta * up[1] + byMu * across[1];
  out[at + 5] = byX * along[2] + byZeta * up[2] + byMu * across[2];
}

function shootQueued(kernel: Kernel, record: Float64Array, count: number, out: Float64Array): void {
  const isRational = kernel === rationalKernel;
  sight(isRational, record, queued, 0, count);
  aim(record, count);
  let left = 0;
  for (let i = 0; i < count; i++) {
    if (shootInside(isRational, record, i, out, places[i])) continue;
    for (let k = 0; k < 3; k++) queued[3 * left + k] = queued[3 * i + k];
    places[left++] = places[i];
  }
  if (left === 0) return;
  if (!hasWedges) writeWedges(field, record);
  hasWedges = true;
  kernel.evaluate(record, queued, left, found);
  for (let i = 0; i < left; i++) for (let k = 0; k < 6; k++) out[places[i] + k] = found[6 * i + k];
}

const fleetingOf = ({ name, kernel }: Omit<PatchKind<APatches>, 'expand'>): PatchKind<APatches> => ({
  name,
  expand(net, { edgeWeights, faceHulls }, face, record) {
    field.load(net, edgeWeights, face, record).setAxis(faceHulls[HULL_STRIDE * face + SKEW]);
    writeCoefficients(field, faceHulls, HULL_STRIDE * face, record);
    loadInside(kernel === rationalKernel, record);
    hasWedges = false;
  },
  kernel: {
    ...kernel,
    evaluate(record, weights, total, out) {
      for (let i = 0; i < total;) {
        let count = 0;
        for (; i < total && count < BLOCK; i++) {
          // prettier-ignore
          const w = weights[3 * i], u = weights[3 * i + 1], v = weights[3 * i + 2];
          const k = v < ON_SIDE ? 0 : w < ON_SIDE ? 1 : u < ON_SIDE ? 2 : -1;
          if (k >= 0) traceSide(record, k, weights[3 * i + NEXT[k]], u, v, out, 6 * i);
          else {
            queued[3 * count] = w;
            queued[3 * count + 1] = u;
            queued[3 * count + 2] = v;
            places[count++] = 6 * i;
          }
        }
        if (count > 0) shootQueued(kernel, record, count, out);
      }
    },
  },
});

/** The rational scheme, with a fleeting kind for each of its implicit ones. */
export const probing = ({ family }: APatchScheme): APatchScheme =>
  schemeOf({ ...family, implicitKinds: family.implicitKinds.map((kind) => ({ ...kind, fleeting: fleetingOf(kind) })) });
