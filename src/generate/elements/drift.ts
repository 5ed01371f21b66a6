// How far decimation has moved the attributes at the points that it keeps track of.
import { groupByKey } from '../../math/lists.js';
import { isTangent } from '../../mesh/mesh.js';
import { SAMPLES, type Points } from '../shell/scaffold/points.js';
import type { Scaffold } from '../shell/scaffold/scaffold.js';
import type { WallValues } from './values.js';

/** Of an attribute's largest value: float32's rounding, which must not hold back a constant. */
const ROUNDING = 1e-6;

/** Says whether a point would keep its attributes at (a, b) in a triangle of the scaffold, as that is now. */
export type ValueTest = (point: number, face: number, a: number, b: number) => boolean;

interface Watched {
  size: number;
  walls: Float32Array[];
  limit: number;
}

function watch(size: number, walls: Float32Array[], tolerance: number): Watched {
  let limit = 0;
  for (let k = 0; k < size; k++) {
    let [low, high] = [Infinity, -Infinity];
    for (const values of walls) {
      for (let i = k; i < values.length; i += size) {
        if (values[i] < low) low = values[i];
        if (values[i] > high) high = values[i];
      }
    }
    if (low <= high) limit = Math.max(limit, tolerance * (high - low) + ROUNDING * Math.max(-low, high));
  }
  return { size, walls, limit };
}

/** Call it before vertices are removed. `tolerance` is a share of each attribute's range. Tangents follow the surface. */
export function valueTest(scaffold: Scaffold, points: Points, given: WallValues, tolerance: number): ValueTest {
  const { rows, inner, outer } = given;
  const watched = Object.entries(inner)
    .filter(([name, { size }]) => !isTangent(name, size))
    .map(([name, { size, values }]) => watch(size, [values, outer[name].values], tolerance));
  if (watched.length === 0 || tolerance === 1) return () => true;
  const { origins, corners, vertexCount } = scaffold;
  const fans = groupByKey(corners, vertexCount);
  /** Per point of a face: three times the face, plus its place in SAMPLES. */
  const homes = new Int32Array(points.positions.length / 3);
  points.lists.forEach((list, face) => list.forEach((point, i) => (homes[point] = 3 * face + (i >> 1))));
  const [then, now] = [new Int32Array(3), new Int32Array(3)];

  const agree = (wall: number, u: number, v: number, a: number, b: number): boolean => {
    for (const { size, walls, limit } of watched) {
      const values = walls[wall];
      for (let k = 0; k < size; k++) {
        let [before, after] = [0, 0];
        for (let i = 0; i < 3; i++) {
          before += (i === 0 ? 1 - u - v : i === 1 ? u : v) * values[size * then[i] + k];
          after += (i === 0 ? 1 - a - b : i === 1 ? a : b) * values[size * now[i] + k];
        }
        if (!(Math.abs(after - before) <= limit || (Number.isNaN(before) && Number.isNaN(after)))) return false;
      }
    }
    return true;
  };

  return (point, face, a, b) => {
    for (let i = 0; i < 3; i++) now[i] = rows[origins[3 * face + i]];
    if (point >= 2 * vertexCount) {
      const sample = homes[point] % 3;
      for (let i = 0; i < 3; i++) then[i] = rows[homes[point] - sample + i];
      return agree(point & 1, SAMPLES[sample][0], SAMPLES[sample][1], a, b);
    }
    // A vertex on a seam has a value for each side, and has come to lie on one of them.
    for (let i = fans.starts[point >> 1]; i < fans.starts[(point >> 1) + 1]; i++) {
      then.fill(rows[fans.items[i]]);
      if (agree(point & 1, 0, 0, a, b)) return true;
    }
    return false;
  };
}
