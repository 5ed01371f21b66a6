import { dotAt, load, vec3 } from '../../math/vec3.js';
import { cellsOf } from './cells.js';

/** Points, each of which may stand for several that were given. */
export interface Cloud {
  points: Float64Array;
  /** How many each stands for. */
  counts: Float64Array;
  /** As given, of any length: zero where there was none. */
  normals?: Float64Array;
}

/** Replaces the points in each cube of a grid by their mean. */
export function merge({ points, counts, normals }: Cloud, side: number): Cloud {
  const { cells, table } = cellsOf(points, 1 / side);
  const merged: Cloud = { points: new Float64Array(3 * table.count), counts: new Float64Array(table.count) };
  if (normals) merged.normals = new Float64Array(3 * table.count);
  const normal = vec3();
  for (let i = 0; i < cells.length; i++) {
    const at = 3 * cells[i];
    merged.counts[cells[i]] += counts[i];
    for (let k = 0; k < 3; k++) merged.points[at + k] += counts[i] * points[3 * i + k];
    if (!normals || !merged.normals) continue;
    const sign = dotAt(load(normal, normals, 3 * i), merged.normals, at) < 0 ? -1 : 1;
    for (let k = 0; k < 3; k++) merged.normals[at + k] += sign * normal[k];
  }
  for (let at = 0; at < merged.points.length; at++) merged.points[at] /= merged.counts[Math.floor(at / 3)];
  return merged;
}

/** The points with these numbers, in this order. */
export function select({ points, counts, normals }: Cloud, chosen: Int32Array): Cloud {
  const pick = (values: Float64Array, size: number): Float64Array => {
    const picked = new Float64Array(size * chosen.length);
    for (let i = 0; i < chosen.length; i++) {
      for (let k = 0; k < size; k++) picked[size * i + k] = values[size * chosen[i] + k];
    }
    return picked;
  };
  return { points: pick(points, 3), counts: pick(counts, 1), normals: normals && pick(normals, 3) };
}
