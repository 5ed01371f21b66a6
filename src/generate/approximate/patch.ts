// The cubic interpolant over one face of the network.
import { form, loadForm } from '../../math/form.js';
import { emptyJet, type Jet } from '../../math/shape.js';
import { addScaled, copy, cross, dot, load, normalize, scale, store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { cubicJet, cubicKernel, cubicSchema } from '../../patch/bezier/cubic.js';
import { createJet } from '../../patch/bezier/jet.js';
import { matchCentre } from '../../schemes/cubic/centre.js';
import { folds, isNearlyAffine } from '../../schemes/hermite/folds.js';
import { Outline } from '../../schemes/hermite/outline.js';
import { CORNER_1, CORNER_2, FACE_NORMAL, SIZE } from '../../patch/header.js';
import type { Edge, Face } from './elements.js';

const outline = /* @__PURE__ */ new Outline();
const forms = [form(), form(), form()];
const jet = /* @__PURE__ */ createJet();
const a = vec3();
const b = vec3();

const isFolded = (record: Float64Array): boolean => !isNearlyAffine(record) && folds(cubicKernel, record);

export function fitPatch(face: Face): void {
  const { sites, edges } = face;
  const record = (face.record = new Float64Array(cubicSchema.size));
  const size = (record[SIZE] = Math.max(...edges.map((edge) => edge.length)));
  store(record, CORNER_1, scale(a, sub(a, sites[1].position, sites[0].position), 1 / size));
  store(record, CORNER_2, scale(b, sub(b, sites[2].position, sites[0].position), 1 / size));
  normalize(cross(a, a, b));
  store(record, FACE_NORMAL, a);
  sites.forEach((site, k) => {
    const isReversed = site.vertex !== edges[k].ends[0].vertex;
    for (let end = 0; end < 2; end++) {
      scale(outline.legs[2 * k + end], edges[k].legs[isReversed ? 1 - end : end], (isReversed ? -1 : 1) / size);
    }
    copy(outline.normals[2 * k], site.normal);
    loadForm(forms[k], site.curvature, 0, size);
  });
  outline.writeCubic(record);
  if (sites.every(({ normal }) => dot(normal, normal) > 0)) matchCentre(outline, forms, record, true);
  if (!isFolded(record)) return;
  outline.writeCubic(record);
  face.isFolded = isFolded(record);
}

/** Writes a patch's point and first derivatives at barycentric (1 − u − v, u, v). */
export function patchSlopes(out: Jet, { record, sites }: Face, u: number, v: number): Jet {
  cubicJet(jet, record, 1 - u - v, u, v);
  addScaled(out[0], sites[0].position, load(a, jet, 0), record[SIZE]);
  scale(out[1], load(a, jet, 3), record[SIZE]);
  scale(out[2], load(a, jet, 6), record[SIZE]);
  return out;
}

const slopes = /* @__PURE__ */ emptyJet();

export function patchNormal(out: Vec3, face: Face, u: number, v: number): Vec3 {
  patchSlopes(slopes, face, u, v);
  normalize(cross(out, slopes[1], slopes[2]));
  return out;
}

/** With second derivatives: the first are quadratic, so their central differences are exact. */
export function patchJet(face: Face, u: number, v: number): Jet {
  const at = (du: number, dv: number): Jet => patchSlopes(emptyJet(), face, u + du, v + dv);
  const [out, east, west, north, south] = [at(0, 0), at(0.5, 0), at(-0.5, 0), at(0, 0.5), at(0, -0.5)];
  sub(out[3], east[1], west[1]);
  sub(out[4], east[2], west[2]);
  sub(out[5], north[2], south[2]);
  return out;
}

/** A face's u and v at a share t along one of its edges. */
export function placeOnEdge(face: Face, edge: Edge, t: number): [number, number] {
  const k = face.edges.indexOf(edge);
  const x = face.sites[k].vertex === edge.ends[0].vertex ? t : 1 - t;
  return k === 0 ? [x, 0] : k === 1 ? [1 - x, x] : [0, 1 - x];
}

/** The step in u and v that best covers a gap. Not finite where the slopes span no plane. */
export function stepTowards(gap: Vec3, [, su, sv]: Jet): [number, number] {
  const uu = dot(su, su);
  const uv = dot(su, sv);
  const vv = dot(sv, sv);
  const determinant = uu * vv - uv * uv;
  const byU = dot(gap, su) / determinant;
  const byV = dot(gap, sv) / determinant;
  return [vv * byU - uv * byV, uu * byV - uv * byU];
}
