// The normals at the corners of a lofted shell's faces.
import {
  addScaled,
  cross,
  load,
  normalize,
  perpendicular,
  reject,
  scale,
  sub,
  vec3,
  type Vec3,
} from '../../../math/vec3.js';
import { cornerNormal } from '../../../mesh/corner-normal.js';
import { faceOf } from '../../../mesh/edges.js';
import { Derivatives } from '../../../patch/derivatives.js';
import { RIM, rimEdgeOf, type ShellFaces } from '../contour/faces.js';
import type { Loft, Scaffold } from '../scaffold/scaffold.js';
import { STENCIL } from './foot.js';

const [normal, first, second, weights, d] = [vec3(), vec3(), vec3(), vec3(), vec3()];
const derivatives = /* @__PURE__ */ new Derivatives(STENCIL.reach);

/** Carries a tangent of the smooth surface at a vertex to a depth, in place. */
function lift(tangent: Vec3, { gradients }: Loft, vertex: number, depth: number): Vec3 {
  // prettier-ignore
  const x = tangent[0], y = tangent[1], z = tangent[2];
  addScaled(tangent, tangent, load(d, gradients, 9 * vertex), depth * x);
  addScaled(tangent, tangent, load(d, gradients, 9 * vertex + 3), depth * y);
  return addScaled(tangent, tangent, load(d, gradients, 9 * vertex + 6), depth * z);
}

/** The way in which a half-edge's curve runs at one of its face's corners, as the rim's kernel finds it. */
function courseOf(out: Vec3, { surface }: Loft, edge: number, corner: number): Vec3 {
  const record = new Float64Array(surface.stride);
  weights.fill(0)[corner % 3] = 1;
  const { byU, byV } = derivatives.measure(surface.expand(faceOf(edge), record), record, weights, 0);
  return edge % 3 === 1 ? sub(out, byV, byU) : edge % 3 === 0 ? scale(out, byU, 1) : scale(out, byV, -1);
}

/** Of any length, at corner h of the shell's faces. */
export function loftNormal(
  out: Vec3,
  scaffold: Scaffold,
  loft: Loft,
  faces: ShellFaces,
  h: number,
  layer: number,
): Vec3 {
  const line = faces.lines[h];
  const vertex = scaffold.corners[line];
  const depth = layer + loft.shift;
  cornerNormal(normal, scaffold.net, line);
  if (faces.roles[faceOf(h)] === RIM) {
    normalize(reject(first, courseOf(first, loft, rimEdgeOf(faces, faceOf(h)), line), normal));
    return cross(out, lift(first, loft, vertex, depth), load(second, scaffold.arms, 3 * vertex));
  }
  cross(second, normal, perpendicular(first, normal));
  cross(out, lift(first, loft, vertex, depth), lift(second, loft, vertex, depth));
  return scale(out, out, faces.inward[h] ? -1 : 1);
}
