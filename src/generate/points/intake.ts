// Checks a cloud, and brings it to about unit size at the origin.
import { ApatchError } from '../../errors.js';
import { range } from '../../math/lists.js';
import { load, normalize, store, vec3 } from '../../math/vec3.js';
import { show } from '../../options.js';
import { merge, select, type Cloud } from './cloud.js';
import { Plane } from './plane.js';

/** Points in no order, as x, y and z for each. */
export interface PointCloud {
  positions: ArrayLike<number>;
  /**
   * Three numbers for each point, facing outward. Those that are zero, or all if there are none, are estimated. So are
   * all, with a warning, if they face both ways or do not fit the points.
   */
  normals?: ArrayLike<number>;
}

export const MIN_POINTS = 20;
export const MAX_POINTS = 10_000_000;
/** The size is judged from at most so many points, without this share of them at either end of each axis. */
const [SIZE_PROBES, FRINGE] = [20_000, 0.01];
/** Points farther than this many sizes are outliers, and those nearer to each other than this share are the same. */
const [FARTHEST, NEAREST] = [1000, 2 ** -20];
/** A cloud whose variance across is a smaller share of that along is a line. */
const LEAST_WIDTH = 1e-6;

export const badCloud = (problem: string): ApatchError => new ApatchError('invalid-mesh', problem);

/** Lengths in the world are `origin` plus `scale` times those in the frame. */
export interface Frame {
  origin: number[];
  scale: number;
}

function checkTriples(name: string, values: unknown): ArrayLike<number> {
  if (!Array.isArray(values) && !(ArrayBuffer.isView(values) && 'length' in values)) {
    throw badCloud(`${name} must be an array or a typed array, not ${show(values)}`);
  }
  const list = values as ArrayLike<number>;
  if (list.length > 0 && typeof list[0] === 'object') {
    throw badCloud(`${name} must be one flat list of numbers, with x, y and z for each point in turn`);
  }
  if (list.length % 3 !== 0) throw badCloud(`${name} has ${list.length} numbers, which is not three for each point`);
  return list;
}

/** At most `most` of the numbers below `count`, spread by the golden ratio so that no period of a scan shows. */
export function someOf(count: number, most: number): Int32Array {
  const numbers = range(count);
  return count <= most ? numbers : numbers.filter((i) => (i * 0.6180339887498949) % 1 < most / count);
}

function frameOf(positions: ArrayLike<number>): Frame {
  const probes = someOf(positions.length / 3, SIZE_PROBES);
  const columns = [0, 1, 2].map((k) => Float64Array.from(probes, (i) => positions[3 * i + k]).sort());
  const extentWithin = (fringe: number): number =>
    Math.max(...columns.map((column) => column[column.length - 1 - fringe] - column[fringe]));
  return {
    origin: columns.map((column) => column[column.length >> 1]),
    scale: extentWithin(Math.floor(FRINGE * probes.length)) || extentWithin(0) || 1,
  };
}

function unitNormals(given: ArrayLike<number>): Float64Array {
  const [normals, normal] = [Float64Array.from(given), vec3()];
  for (let at = 0; at < normals.length; at += 3) {
    const length = normalize(load(normal, normals, at));
    store(normals, at, length > 0 && length < Infinity ? normal : normal.fill(0));
  }
  return normals;
}

/** Refuses a cloud that spans no surface. */
export function checkSpread({ points, counts }: Cloud): void {
  if (counts.length < MIN_POINTS) {
    throw badCloud(`a surface needs at least ${MIN_POINTS} distinct points, but the cloud has ${counts.length}`);
  }
  const plane = new Plane();
  plane.fit(points, counts, counts.length);
  if (plane.variances[1] < LEAST_WIDTH * plane.variances[2])
    throw badCloud('the points lie on one line, and so on no one surface');
}

/** The distinct points, and how many were too far off to be kept. */
export function takeCloud(input: PointCloud | ArrayLike<number>): { cloud: Cloud; frame: Frame; strays: number } {
  const given = typeof input === 'object' && input !== null && 'positions' in input ? input : { positions: input };
  const positions = checkTriples(given === input ? 'positions' : 'the points', given.positions);
  const normals = given.normals === undefined ? undefined : checkTriples('normals', given.normals);
  const count = positions.length / 3;
  if (count > MAX_POINTS)
    throw new ApatchError('limit-exceeded', `${count} points are more than the limit of ${MAX_POINTS}`);
  if (normals && normals.length !== positions.length) {
    throw badCloud(`there are ${normals.length / 3} normals for ${count} points`);
  }
  for (let at = 0; at < positions.length; at++) {
    if (Number.isFinite(positions[at])) continue;
    throw badCloud(
      `the ${'xyz'[at % 3]} of point ${Math.floor(at / 3)} must be a finite number, not ${show(positions[at])}`,
    );
  }
  const frame = frameOf(positions);
  const points = new Float64Array(positions.length);
  for (let at = 0; at < points.length; at++) points[at] = (positions[at] - frame.origin[at % 3]) / frame.scale;
  const all = { points, counts: new Float64Array(count).fill(1), normals: normals && unitNormals(normals) };
  const near = range(count).filter(
    (i) => Math.max(Math.abs(points[3 * i]), Math.abs(points[3 * i + 1]), Math.abs(points[3 * i + 2])) < FARTHEST,
  );
  const cloud = merge(near.length < count ? select(all, near) : all, NEAREST);
  cloud.counts.fill(1);
  checkSpread(cloud);
  return { cloud, frame, strays: count - near.length };
}
