// First estimates of a primitive, from linear fits.
import { addOuter, factorise, solvePositive, substitute } from '../../math/cholesky.js';
import { add, addScaled, cross, dot, length, load, perpendicular, scale, sub, unit } from '../../math/vec3.js';
import { vec3, vector, type Vec3 } from '../../math/vec3.js';
import { CONE, CYLINDER, Foot, ontoAxis, planeOf, primitiveOf, SPHERE, TORUS, AXIS } from './primitive.js';
import type { Primitive } from './primitive.js';

/** A flat piece of the mesh. */
export interface Tile {
  centre: Vec3;
  normal: Vec3;
  area: number;
}

const foot = new Foot();
const [p, q] = [vec3(), vec3()];

export function meanOf(positions: Float64Array, vertices: ArrayLike<number>): Vec3 {
  const mean = vec3();
  for (let i = 0; i < vertices.length; i++) add(mean, mean, load(p, positions, 3 * vertices[i]));
  return scale(mean, mean, 1 / vertices.length);
}

/** The eigenvector of the least eigenvalue of a positive 3 × 3 matrix, given by its lower triangle. */
function leastDirection(m: Float64Array): Vec3 {
  const rows = [vector(m[0], m[3], m[6]), vector(m[3], m[4], m[7]), vector(m[6], m[7], m[8])];
  // It is the greatest of the adjugate's, which a few products bring out.
  const adjugate = rows.map((_, k) => cross(vec3(), rows[(k + 1) % 3], rows[(k + 2) % 3]));
  let direction = adjugate.reduce((a, b) => (length(b) > length(a) ? b : a));
  for (let i = 0; i < 6; i++) {
    direction = unit(vector(dot(adjugate[0], direction), dot(adjugate[1], direction), dot(adjugate[2], direction)));
  }
  return direction;
}

/** The sphere, or in two dimensions the circle, nearest to points of `n` numbers near 0: its centre, then its radius. */
function fitRound(count: number, n: number, write: (row: Float64Array, i: number) => void): Float64Array | undefined {
  const [matrix, sums, row] = [new Float64Array((n + 1) ** 2), new Float64Array(n + 1), new Float64Array(n + 1)];
  for (let i = 0; i < count; i++) {
    write(row, i);
    let square = 0;
    for (let k = 0; k < n; k++) square += row[k] * row[k];
    row[n] = 1;
    addOuter(matrix, row, n + 1, 1);
    for (let k = 0; k <= n; k++) sums[k] += (square / 2) * row[k];
  }
  if (!solvePositive(matrix, sums, n + 1)) return;
  sums[n] *= 2;
  for (let k = 0; k < n; k++) sums[n] += sums[k] * sums[k];
  sums[n] = Math.sqrt(sums[n]);
  return sums;
}

export function guessSphere(positions: Float64Array, vertices: ArrayLike<number>): Primitive | undefined {
  const mean = meanOf(positions, vertices);
  const round = fitRound(vertices.length, 3, (row, i) => sub(row, load(p, positions, 3 * vertices[i]), mean));
  return round && primitiveOf(SPHERE, add(mean, mean, round), vector(0, 0, 1), 0, round[3]);
}

export function guessCylinder(positions: Float64Array, vertices: ArrayLike<number>, axis: Vec3): Primitive | undefined {
  const mean = meanOf(positions, vertices);
  const first = perpendicular(vec3(), axis);
  const second = cross(vec3(), axis, first);
  const round = fitRound(vertices.length, 2, (row, i) => {
    sub(p, load(p, positions, 3 * vertices[i]), mean);
    row[0] = dot(p, first);
    row[1] = dot(p, second);
  });
  if (!round) return;
  addScaled(mean, addScaled(mean, mean, first, round[0]), second, round[1]);
  return primitiveOf(CYLINDER, mean, axis, round[2], 1, 0);
}

/** A cone or a torus round another primitive's axis. */
export function guessTurned(
  kind: number,
  positions: Float64Array,
  vertices: ArrayLike<number>,
  other: Primitive,
): Primitive | undefined {
  const axis = load(vec3(), other, AXIS);
  const level = planeOf(ontoAxis(vec3(), other, meanOf(positions, vertices)), axis);
  const count = vertices.length;
  const [reaches, heights] = [new Float64Array(count), new Float64Array(count)];
  let [radius, xx, xy, yy] = [0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    heights[i] = foot.find(level, positions, 3 * vertices[i]).height;
    radius += (reaches[i] = foot.reach) / count;
  }
  const centre = ontoAxis(vec3(), level, meanOf(positions, vertices));
  if (kind === TORUS) {
    const round = fitRound(count, 2, (row, i) => row.set([reaches[i] - radius, heights[i]]));
    return round && primitiveOf(TORUS, addScaled(centre, centre, axis, round[1]), axis, radius + round[0], round[2]);
  }
  for (let i = 0; i < count; i++) {
    xx += (reaches[i] - radius) ** 2;
    xy += (reaches[i] - radius) * heights[i];
    yy += heights[i] ** 2;
  }
  const slope = Math.atan2(-2 * xy, yy - xx) / 2;
  return primitiveOf(CONE, centre, axis, radius, Math.cos(slope), Math.sin(slope));
}

/** The direction to which some tiles' normals are most nearly perpendicular, or with `isCone` all lean alike. */
export function directionAcross(tiles: Tile[], isCone: boolean): Vec3 {
  const mean = vec3();
  const area = tiles.reduce((sum, tile) => sum + tile.area, 0);
  if (isCone) for (const tile of tiles) addScaled(mean, mean, tile.normal, tile.area / area);
  const matrix = new Float64Array(9);
  for (const tile of tiles) addOuter(matrix, sub(p, tile.normal, mean), 3, tile.area / area);
  return leastDirection(matrix);
}

/**
 * The line that the tiles' normals most nearly meet, as the axis of a plane: Pottmann and Randrup, "Rotational and Helical
 * Surface Approximation for Reverse Engineering". With a `direction`, the best line that has it.
 */
export function axisMetBy(tiles: Tile[], direction?: Vec3): Primitive | undefined {
  const origin = tiles[0].centre;
  const area = tiles.reduce((sum, tile) => sum + tile.area, 0);
  // The line (a, b) meets the normal n through p where a · (p × n) + b · n = 0.
  const [moments, mixed, normals] = [0, 1, 2].map(() => new Float64Array(9));
  for (const tile of tiles) {
    cross(q, sub(p, tile.centre, origin), tile.normal);
    addOuter(moments, q, 3, tile.area / area);
    addOuter(normals, tile.normal, 3, tile.area / area);
    for (let k = 0; k < 9; k++) mixed[k] += (tile.area / area) * tile.normal[(k / 3) | 0] * q[k % 3];
  }
  // A cylinder leaves b free along its axis.
  for (let k = 0; k < 9; k += 4) normals[k] += 1e-9;
  if (!factorise(normals, 3)) return;
  const response = mixed.slice();
  substitute(normals, response, 3, 3);
  for (let k = 0; k < 9; k++) {
    for (let j = 0; j < 9; j += 3) moments[k] -= mixed[j + ((k / 3) | 0)] * response[j + (k % 3)];
  }
  const a = direction ?? leastDirection(moments);
  for (let k = 0; k < 3; k++) q[k] = -dot(load(p, response, 3 * k), a);
  return planeOf(add(p, origin, cross(p, a, q)), a);
}
