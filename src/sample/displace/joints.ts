// What all the faces round a vertex of the net agree on: how finely the map is read there, and where the vertex goes.
// shaders/displace/joints.wgsl is its twin.
import { add, addScaled, copy, cross, dot, length, load, scale, store, vec3, type Vec3 } from '../../math/vec3.js';
import { cornerNormal } from '../../mesh/corner-normal.js';
import { faceOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import type { Levels } from '../grid.js';
import { cornersAt, SHARED, SLIDES, texelsOf, type Displaced } from './chart.js';
import { functionHeight, mapHeight } from './heights.js';
import { faceLevel, sizeOf } from './levels.js';
import { borderDirections } from './tiles.js';

/** A joint has the spacing of the samples, in texels and as a length, its height, and the direction that it moves in. */
export const [TEXELS, SPACING, HEIGHT, DIRECTION, JOINT_SIZE] = [0, 1, 2, 3, 6];

/** A crease moves by at most this many times its height, which is enough for a cube's corner. */
export const MITRE_LIMIT = 2;
/** Normals that span no more than a plane leave the mitre open, so it is found in damped steps. */
export const MITRE_DAMPING = 0.02;
export const MITRE_STEPS = 8;
/** Points that are within this many times their height of a crease slide towards its mitre, so that they do not pass it. */
export const SLIDE_REACH = 4;

const [normal, mean, rest, point, direction] = [vec3(), vec3(), vec3(), vec3(), vec3()];
const rows = [vec3(), vec3(), vec3()];
const cofactors = [vec3(), vec3(), vec3()];

/** The shortest step that takes each corner's tangent plane one unit along its normal. */
function mitre(out: Vec3, net: Net, corners: Int32Array): Vec3 {
  mean.fill(0);
  rows.forEach((row, k) => (row.fill(0)[k] = MITRE_DAMPING));
  for (const h of corners) {
    addScaled(mean, mean, cornerNormal(normal, net, h), 1 / corners.length);
    rows.forEach((row, k) => addScaled(row, row, normal, normal[k] / corners.length));
  }
  cofactors.forEach((cofactor, k) => cross(cofactor, rows[(k + 1) % 3], rows[(k + 2) % 3]));
  const determinant = dot(rows[0], cofactors[0]);
  out.fill(0);
  for (let step = 0; step < MITRE_STEPS; step++) {
    add(rest, mean, scale(rest, out, MITRE_DAMPING));
    for (let k = 0; k < 3; k++) out[k] = dot(cofactors[k], rest) / determinant;
  }
  return scale(out, out, Math.min(1, MITRE_LIMIT / length(out)));
}

/** Makes a function that gives the place of a vertex's joint in `joints`, and works it out when it is first asked for. */
export function jointsOf(
  { surface, chart, layers }: Displaced,
  levels: Levels,
): { joints: Float64Array; jointAt: (vertex: number) => number } {
  const net = surface.posedNet();
  const joints = new Float64Array(JOINT_SIZE * net.vertexCount);
  const isFound = new Uint8Array(net.vertexCount);
  const borderDirection = borderDirections(net);
  function jointAt(vertex: number): number {
    const at = JOINT_SIZE * vertex;
    if (isFound[vertex]) return at;
    isFound[vertex] = 1;
    const corners = cornersAt(net, vertex);
    const flags = chart.vertexFlags[vertex];
    let [texels, spacing] = [Infinity, Infinity];
    for (const h of corners) {
      const face = faceOf(h);
      const [layer, level] = [layers[chart.slots[face]], faceLevel(net, levels, face)];
      if (layer?.size) texels = Math.min(texels, texelsOf(chart, face, layer) / level);
      spacing = Math.min(spacing, sizeOf(net, face) / level);
    }
    // The next tile has other faces here, and may have another map.
    if (flags & SHARED) texels = spacing = 0;
    let [sum, count] = [0, 0];
    load(point, net.positions, 3 * vertex);
    for (const h of corners) {
      if (!chart.isCounted[h]) continue;
      const layer = layers[chart.slots[faceOf(h)]];
      const uv = chart.uvStride * faceOf(h) + 2 * (h % 3);
      if (layer?.size) sum += mapHeight(layer, chart.uvs[uv], chart.uvs[uv + 1], texels);
      else if (layer) sum += functionHeight(layer, point, spacing);
      count++;
    }
    if (flags & SHARED) copy(direction, borderDirection(vertex));
    else if (flags & SLIDES) mitre(direction, net, corners);
    else cornerNormal(direction, net, corners[0]);
    joints[at + TEXELS] = texels < Infinity ? texels : 0;
    joints[at + SPACING] = spacing;
    joints[at + HEIGHT] = sum / count;
    store(joints, at + DIRECTION, direction);
    return at;
  }
  return { joints, jointAt };
}
