// The normals at the corners of a lofted shell's faces.
import {
  addScaled,
  cross,
  load,
  normalize,
  perpendicular,
  reject,
  scale,
  vec3,
  type Vec3,
} from '../../../math/vec3.js';
import { cornerNormal } from '../../../mesh/corner-normal.js';
import { faceOf, next } from '../../../mesh/edges.js';
import { RIM, rimEdgeOf, type ShellFaces } from '../contour/faces.js';
import type { Loft, Scaffold } from '../scaffold/scaffold.js';
import { footSchema, partOf, writeFoot } from './foot.js';

const { FIRST, SECOND } = footSchema.offsets;

const [normal, first, second, weights, course, d] = [vec3(), vec3(), vec3(), vec3(), vec3(), vec3()];
const foot = new Float64Array(footSchema.size);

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
  course.fill(0)[edge % 3] = -1;
  course[next(edge) % 3] = 1;
  writeFoot(foot, 0, surface.expand(faceOf(edge), record), record, weights, course);
  scale(out, load(out, foot, FIRST), partOf(foot, course, 0));
  return addScaled(out, out, load(d, foot, SECOND), partOf(foot, course, 1));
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
