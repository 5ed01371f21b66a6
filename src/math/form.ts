// Symmetric bilinear forms on 3-space, as xx, yy, zz, xy, yz, zx. A second fundamental form is one of these, with
// II(u, v) = −⟨S_uv, N⟩: the unit sphere with outward normals has the identity.
import { set, type Vec3 } from './vec3.js';

export type Form = Float64Array;

export const form = (): Form => new Float64Array(6);

/** uᵀ F v */
export const formAt = (f: Form, u: Vec3, v: Vec3): number =>
  u[0] * (f[0] * v[0] + f[3] * v[1] + f[5] * v[2]) +
  u[1] * (f[3] * v[0] + f[1] * v[1] + f[4] * v[2]) +
  u[2] * (f[5] * v[0] + f[4] * v[1] + f[2] * v[2]);

/** F v */
export const applyForm = (out: Vec3, f: Form, v: Vec3): Vec3 =>
  set(
    out,
    f[0] * v[0] + f[3] * v[1] + f[5] * v[2],
    f[3] * v[0] + f[1] * v[1] + f[4] * v[2],
    f[5] * v[0] + f[4] * v[1] + f[2] * v[2],
  );

/** uu · u uᵀ + uv · (u vᵀ + v uᵀ) + vv · v vᵀ */
export function formFrom(out: Form, u: Vec3, v: Vec3, uu: number, uv: number, vv: number): Form {
  for (let k = 0; k < 6; k++) {
    const i = k % 3;
    const j = k < 3 ? k : (k + 1) % 3;
    out[k] = uu * u[i] * u[j] + uv * (u[i] * v[j] + v[i] * u[j]) + vv * v[i] * v[j];
  }
  return out;
}

/** Reads the form that starts at `offset`, times a factor. */
export function loadForm(out: Form, array: ArrayLike<number>, offset: number, factor = 1): Form {
  for (let k = 0; k < 6; k++) out[k] = factor * array[offset + k];
  return out;
}
