// First estimates of a primitive, from linear fits.
import { addOuter, factorise, solvePositive, substitute } from '../../math/cholesky.js';
import { withRoom } from '../../math/lists.js';
import {
  add,
  addScaled,
  cross,
  dot,
  length,
  load,
  perpendicular,
  scale,
  set,
  store,
  sub,
  unit,
} from '../../math/vec3.js';
import { copy, vec3, type Vec3 } from '../../math/vec3.js';
import { CENTRE, CONE, CYLINDER, planeOf, primitiveOf, SPHERE, TORUS, AXIS } from './primitive.js';
import { PRIMITIVE_STRIDE, type Primitive } from './primitive.js';

/** A flat piece of the mesh. */
export interface Tile {
  centre: Vec3;
  normal: Vec3;
  area: number;
}

const [p, q, mean, first, second] = [vec3(), vec3(), vec3(), vec3(), vec3()];
const turned = new Float64Array(PRIMITIVE_STRIDE);
const adjugate = [vec3(), vec3(), vec3()];

export function meanOf(positions: Float64Array, vertices: ArrayLike<number>, mean = vec3()): Vec3 {
  set(mean, 0, 0, 0);
  for (let i = 0; i < vertices.length; i++) add(mean, mean, load(p, positions, 3 * vertices[i]));
  return scale(mean, mean, 1 / vertices.length);
}

/** The eigenvector of the least eigenvalue of a positive 3 × 3 matrix, given by its lower triangle. */
function leastDirection(m: Float64Array): Vec3 {
  // It is the greatest of the adjugate's, which a few products bring out.
  set(p, m[0], m[3], m[6]);
  set(first, m[3], m[4], m[7]);
  set(second, m[6], m[7], m[8]);
  cross(adjugate[0], first, second);
  cross(adjugate[1], second, p);
  cross(adjugate[2], p, first);
  const direction = copy(
    vec3(),
    adjugate.reduce((a, b) => (length(b) > length(a) ? b : a)),
  );
  for (let i = 0; i < 6; i++) {
    unit(set(direction, dot(adjugate[0], direction), dot(adjugate[1], direction), dot(adjugate[2], direction)));
  }
  return direction;
}

const [moments, mixed, normals, response] = [0, 1, 2, 3].map(() => new Float64Array(9));
/** The points that are being fitted, in two or three dimensions and near 0. */
let coordinates = new Float64Array(0);
const [matrix, round, row] = [new Float64Array(16), new Float64Array(4), new Float64Array(4)];

/** Whether some sphere, or in two dimensions some circle, is nearest to those. `round` gets its centre, then its radius. */
function fitRound(count: number, n: number): boolean {
  for (let k = 0; k < matrix.length; k++) matrix[k] = round[k >> 2] = 0;
  row[n] = 1;
  for (let i = 0; i < count; i++) {
    let square = 0;
    for (let k = 0; k < n; k++) square += (row[k] = coordinates[3 * i + k]) * row[k];
    addOuter(matrix, row, n + 1, 1);
    for (let k = 0; k <= n; k++) round[k] += (square / 2) * row[k];
  }
  if (!solvePositive(matrix, round, n + 1)) return false;
  round[n] *= 2;
  for (let k = 0; k < n; k++) round[n] += round[k] * round[k];
  round[n] = Math.sqrt(round[n]);
  return true;
}

function isNearRound(count: number, n: number, near: number): boolean {
  for (let i = 0; i < count; i++) {
    let square = 0;
    for (let k = 0; k < n; k++) square += (coordinates[3 * i + k] - round[k]) * (coordinates[3 * i + k] - round[k]);
    if (!(Math.abs(Math.sqrt(square) - round[n]) < near)) return false;
  }
  return true;
}

/** Takes some vertices as the points, measured from their `mean`. */
function loadVertices(positions: Float64Array, vertices: ArrayLike<number>): void {
  coordinates = withRoom(coordinates, 3 * vertices.length);
  meanOf(positions, vertices, mean);
  for (let i = 0; i < vertices.length; i++)
    store(coordinates, 3 * i, sub(p, load(p, positions, 3 * vertices[i]), mean));
}

/** Each guess is undefined if it leaves some vertex farther off than `near`. */
export function guessSphere(
  positions: Float64Array,
  vertices: ArrayLike<number>,
  near = Infinity,
): Primitive | undefined {
  loadVertices(positions, vertices);
  if (!fitRound(vertices.length, 3) || !isNearRound(vertices.length, 3, near)) return;
  return primitiveOf(SPHERE, add(mean, mean, round), set(p, 0, 0, 1), 0, round[3]);
}

export function guessCylinder(
  positions: Float64Array,
  vertices: ArrayLike<number>,
  axis: Vec3,
  near = Infinity,
): Primitive | undefined {
  loadVertices(positions, vertices);
  cross(second, axis, perpendicular(first, axis));
  for (let at = 0; at < 3 * vertices.length; at += 3) {
    load(p, coordinates, at);
    coordinates[at] = dot(p, first);
    coordinates[at + 1] = dot(p, second);
  }
  if (!fitRound(vertices.length, 2) || !isNearRound(vertices.length, 2, near)) return;
  addScaled(mean, addScaled(mean, mean, first, round[0]), second, round[1]);
  return primitiveOf(CYLINDER, mean, axis, round[2], 1, 0);
}

/** A cone or a torus round another primitive's axis. Most are tried in vain, so the next call overwrites it. */
export function guessTurned(
  kind: number,
  positions: Float64Array,
  vertices: ArrayLike<number>,
  other: Primitive,
  near = Infinity,
): Primitive | undefined {
  const count = vertices.length;
  coordinates = withRoom(coordinates, 3 * count);
  const axis = load(first, other, AXIS);
  // prettier-ignore
  let radius = 0, level = 0, xx = 0, xy = 0, yy = 0;
  for (let i = 0; i < count; i++) {
    sub(p, load(p, positions, 3 * vertices[i]), load(q, other, CENTRE));
    level += coordinates[3 * i + 1] = dot(p, axis);
    radius += coordinates[3 * i] = length(addScaled(p, p, axis, -coordinates[3 * i + 1]));
  }
  radius /= count;
  level /= count;
  for (let at = 0; at < 3 * count; at += 3) {
    // prettier-ignore
    const x = (coordinates[at] -= radius), y = (coordinates[at + 1] -= level);
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  const centre = addScaled(mean, load(mean, other, CENTRE), axis, level);
  if (kind === TORUS) {
    if (!fitRound(count, 2) || !isNearRound(count, 2, near)) return;
    return primitiveOf(TORUS, addScaled(centre, centre, axis, round[1]), axis, radius + round[0], round[2], 0, turned);
  }
  // The lesser moment is the sum of the squared distances from the line.
  if ((xx + yy - Math.sqrt((xx - yy) ** 2 + 4 * xy * xy)) / 2 > count * near * near) return;
  const slope = Math.atan2(-2 * xy, yy - xx) / 2;
  // prettier-ignore
  const outward = Math.cos(slope), upward = Math.sin(slope);
  for (let at = 0; at < 3 * count; at += 3) {
    if (Math.abs(outward * coordinates[at] + upward * coordinates[at + 1]) >= near) return;
  }
  return primitiveOf(CONE, centre, axis, radius, outward, upward, turned);
}

/** The direction to which some tiles' normals are most nearly perpendicular, or with `isCone` all lean alike. */
export function directionAcross(tiles: Tile[], isCone: boolean): Vec3 {
  set(mean, 0, 0, 0);
  const area = tiles.reduce((sum, tile) => sum + tile.area, 0);
  if (isCone) for (const tile of tiles) addScaled(mean, mean, tile.normal, tile.area / area);
  matrix.fill(0);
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
  for (let k = 0; k < 9; k++) moments[k] = mixed[k] = normals[k] = 0;
  for (const tile of tiles) {
    cross(q, sub(p, tile.centre, origin), tile.normal);
    addOuter(moments, q, 3, tile.area / area);
    addOuter(normals, tile.normal, 3, tile.area / area);
    for (let k = 0; k < 9; k++) mixed[k] += (tile.area / area) * tile.normal[(k / 3) | 0] * q[k % 3];
  }
  // A cylinder leaves b free along its axis.
  for (let k = 0; k < 9; k += 4) normals[k] += 1e-9;
  if (!factorise(normals, 3)) return;
  response.set(mixed);
  substitute(normals, response, 3, 3);
  for (let k = 0; k < 9; k++) {
    for (let j = 0; j < 9; j += 3) moments[k] -= mixed[j + ((k / 3) | 0)] * response[j + (k % 3)];
  }
  const a = direction ?? leastDirection(moments);
  for (let k = 0; k < 3; k++) q[k] = -dot(load(p, response, 3 * k), a);
  return planeOf(add(p, origin, cross(p, a, q)), a);
}
