// The second fundamental form of a surface: from its derivatives, and on its offsets.
import { form, formAt, formFrom, type Form } from './form.js';
import { cross, dot, normalize, perpendicular, scale, vec3, type Vec3 } from './vec3.js';

/** A parametric surface's point and derivatives: S, Su, Sv, Suu, Suv, Svv. */
export type Jet = Vec3[];

export const emptyJet = (): Jet => Array.from({ length: 6 }, vec3);

const x = vec3();
const y = vec3();

/** The unit normal along Su × Sv and the form. Both are zero where the derivatives span no plane. */
export function shapeOf([, su, sv, suu, suv, svv]: Jet): { normal: Vec3; curvature: Form } {
  const normal = cross(vec3(), su, sv);
  const area = normalize(normal);
  if (area === 0) return { normal, curvature: form() };
  // The basis dual to Su and Sv.
  scale(x, cross(x, sv, normal), 1 / area);
  scale(y, cross(y, normal, su), 1 / area);
  return { normal, curvature: formFrom(form(), x, y, -dot(suu, normal), -dot(suv, normal), -dot(svv, normal)) };
}

/** Writes a basis of the tangent plane to u and v, and returns the form's uu, uv and vv. */
function inTangentPlane(u: Vec3, v: Vec3, f: Form, normal: Vec3): number[] {
  cross(v, normal, perpendicular(u, normal));
  return [formAt(f, u, u), formAt(f, u, v), formAt(f, v, v)];
}

/** The lesser and the greater. */
export function principalCurvatures(f: Form, normal: Vec3): [number, number] {
  const [xx, xy, yy] = inTangentPlane(x, y, f, normal);
  const spread = Math.hypot((xx - yy) / 2, xy);
  return [(xx + yy) / 2 - spread, (xx + yy) / 2 + spread];
}

/** The form at a distance d along the normal, where each principal curvature k has become k / (1 + d k). */
export function offsetForm(f: Form, normal: Vec3, d: number): Form {
  const [xx, xy, yy] = inTangentPlane(x, y, f, normal);
  const shift = d * (xx * yy - xy * xy);
  const stretch = 1 + d * (xx + yy + shift);
  return formFrom(form(), x, y, (xx + shift) / stretch, xy / stretch, (yy + shift) / stretch);
}
