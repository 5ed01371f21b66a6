// Proves that every point of a cavity's faces is deep enough, and moves those that are not.
//
// The squared distance to any set, less |x|², is concave. So no point of a triangle has a squared depth below the least
// of its corners' less the square of a circle round them, and a few samples speak for all the points between.
import { addScaled, distanceSquared, load, mix, store, sub, unit, vec3, type Vec3 } from '../../math/vec3.js';
import type { Triangles } from '../../mesh/solids.js';
import type { FaceTree } from '../../query/face-tree.js';

/** No point is left shallower than the first. A sample under the second is moved to the third. */
const [PROVEN, SHALLOW, MENDED] = [0.962, 0.97, 0.978];
const MAX_ROUNDS = 40;
/** Each halving has a point, and there are under so many of them in a line. */
const MOST_HALVINGS = 96;

const points = /* @__PURE__ */ Array.from({ length: MOST_HALVINGS + 3 }, vec3);
const depths = new Float64Array(points.length);
const [away, corner] = [vec3(), vec3()];

/** The first shallow sample in the triangle of three `points`, or −1. Those from `free` on are scratch. */
function findShallow(skin: FaceTree, a: number, b: number, c: number, free: number): number {
  // prettier-ignore
  const ab = distanceSquared(points[a], points[b]), bc = distanceSquared(points[b], points[c]),
    ca = distanceSquared(points[c], points[a]), longest = Math.max(ab, bc, ca);
  const isObtuse = 2 * longest >= ab + bc + ca;
  const circle = isObtuse
    ? longest / 4
    : (ab * bc * ca) / (2 * (ab * bc + bc * ca + ca * ab) - ab * ab - bc * bc - ca * ca);
  if (Math.min(depths[a], depths[b], depths[c]) ** 2 - circle >= PROVEN ** 2) return -1;
  if (ab < longest) return findShallow(skin, b, c, a, free);
  depths[free] = skin.nearest(mix(points[free], points[a], points[b], 0.5));
  if (depths[free] < SHALLOW) return free;
  const first = findShallow(skin, a, free, c, free + 1);
  return first >= 0 ? first : findShallow(skin, free, b, c, free + 1);
}

/** Moves a face away from the skin if some of it is too near, and returns whether it did. */
function deepenFace(skin: FaceTree, { positions, corners }: Triangles, face: number): boolean {
  for (let k = 0; k < 3; k++) {
    depths[k] = skin.nearest(load(points[k], positions, 3 * corners[3 * face + k]));
    if (depths[k] >= SHALLOW) continue;
    store(positions, 3 * corners[3 * face + k], addScaled(corner, points[k], wayFrom(skin, k), MENDED - depths[k]));
    return true;
  }
  const sample = findShallow(skin, 0, 1, 2, 3);
  if (sample < 0) return false;
  wayFrom(skin, sample);
  for (let k = 0; k < 3; k++) {
    store(positions, 3 * corners[3 * face + k], addScaled(corner, points[k], away, MENDED - depths[sample]));
  }
  return true;
}

/** The direction from the skin to the sample that was last measured. */
const wayFrom = (skin: FaceTree, sample: number): Vec3 => unit(sub(away, points[sample], skin.foot));

/** Works in place, and returns the faces that could not be mended. */
export function deepen(mesh: Triangles, skin: FaceTree): number[] {
  const { corners } = mesh;
  const movedIn = new Int32Array(mesh.positions.length / 3);
  for (let round = 1; ; round++) {
    const moved: number[] = [];
    for (let h = 0; h < corners.length; h += 3) {
      if (Math.max(movedIn[corners[h]], movedIn[corners[h + 1]], movedIn[corners[h + 2]]) < round - 1) continue;
      if (!deepenFace(skin, mesh, h / 3)) continue;
      for (let k = 0; k < 3; k++) movedIn[corners[h + k]] = round;
      moved.push(h / 3);
    }
    if (moved.length === 0 || round === MAX_ROUNDS) return moved;
  }
}
