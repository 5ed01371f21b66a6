// A face that merging dropped lies along an edge or at a vertex of what is left, so a place on it still has a point.
import { addScaled, between, cross, dot, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import type { InputMap } from '../../patch/places.js';

/** Per input triangle, the vertices that its corners became if it was dropped in merging, and otherwise −1. */
export interface MergedFaces {
  mergedCorners?: Int32Array;
}

const [d, e, normal, point] = [vec3(), vec3(), vec3(), vec3()];
const columns = [vec3(), vec3(), vec3()];

/** The weights in a face of a vertex's foot on its plane. */
function weigh(out: Vec3, { positions, corners }: Net, face: number, vertex: number): Vec3 {
  cross(
    normal,
    between(d, positions, corners[3 * face], corners[3 * face + 1]),
    between(e, positions, corners[3 * face], corners[3 * face + 2]),
  );
  const square = dot(normal, normal);
  for (let k = 0; k < 3; k++) {
    between(d, positions, vertex, corners[3 * face + ((k + 1) % 3)]);
    between(e, positions, vertex, corners[3 * face + ((k + 2) % 3)]);
    out[k] = square > 0 ? dot(cross(d, d, e), normal) / square : 1 / 3;
  }
  return out;
}

/** Sets `point` to a mix of three vertices in a face's weights, and `columns` to each of them. Returns the least weight. */
function weighMix(net: Net, face: number, vertices: Int32Array, weights: Float64Array): number {
  point.fill(0);
  for (let k = 0; k < 3; k++) addScaled(point, point, weigh(columns[k], net, face, vertices[k]), weights[k]);
  return Math.min(point[0], point[1], point[2]);
}

function fromMerged(net: Net, vertices: Int32Array, weights: Float64Array, slopes: Float64Array): number {
  const { starts, items } = net.sectorCorners;
  let [best, highest] = [-1, -Infinity];
  for (const vertex of vertices) {
    for (let i = starts[net.vertexSectors[vertex]]; i < starts[net.vertexSectors[vertex + 1]]; i++) {
      const least = weighMix(net, faceOf(items[i]), vertices, weights);
      if (least > highest) [best, highest] = [faceOf(items[i]), least];
    }
  }
  weighMix(net, best, vertices, weights);
  const total = Math.max(0, point[0]) + Math.max(0, point[1]) + Math.max(0, point[2]);
  for (let k = 0; k < 3; k++) weights[k] = Math.max(0, point[k]) / total;
  for (let by = 1; by < 3; by++) slopes.set(sub(d, columns[by], columns[0]).subarray(1), 2 * by - 2);
  return best;
}

/** Adds the merged faces of a net, if it has any, to its other map. */
export function withMergedFaces(net: Net & MergedFaces, others?: InputMap): InputMap | undefined {
  const { mergedCorners } = net;
  if (!mergedCorners) return others;
  return {
    findMerged: (triangle) =>
      typeof triangle === 'number' && mergedCorners[3 * triangle] >= 0 && Number.isInteger(triangle)
        ? ~triangle
        : undefined,
    toInput: (out, face, weights, at) => others?.toInput(out, face, weights, at) ?? false,
    fromInput: (face, weights, slopes) =>
      face < 0
        ? fromMerged(net, mergedCorners.subarray(3 * ~face, 3 * ~face + 3), weights, slopes)
        : (others?.fromInput(face, weights, slopes) ?? face),
  };
}
