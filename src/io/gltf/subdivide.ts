// A subdivision surface is linear in its cage. So morph targets and joint weights are subdivided by posing the cage.
import type { Vertices } from '../../backend/cpu/vertices.js';
import type { Attribute } from '../../mesh/mesh.js';
import type { Cage } from './cage.js';
import { listInfluences } from './pose.js';
import { joinValues, type Part } from './primitives.js';
import type { Influences } from './resample.js';

/** Copies of a vertex that differ by less than this share of the largest value were only rounded differently. */
const ROUNDING = 0.02;
/** Smaller weights are what rounding leaves of none. */
const LEAST_WEIGHT = 1e-9;

/** For all of a mesh's fine vertices. What is missing has to be interpolated instead. */
export interface Subdivided {
  /** For each morph target, its offsets by their glTF names. */
  targets: Map<string, Attribute>[];
  /** The heaviest joints first. The weights are yet to be scaled to a sum of 1. */
  skin?: Influences<Attribute, Attribute>;
}

/** Whether three numbers for each input vertex would pull apart what was welded, as in opening a mouth. */
function tears({ vertexOfSource }: Cage, values: Float64Array, largest: number): boolean {
  const firsts = new Int32Array(vertexOfSource.length).fill(-1);
  return vertexOfSource.some((vertex, source) => {
    if (vertex < 0) return false;
    if (firsts[vertex] < 0) firsts[vertex] = source;
    for (let k = 0; k < 3; k++) {
      if (Math.abs(values[3 * source + k] - values[3 * firsts[vertex] + k]) > ROUNDING * largest) return true;
    }
    return false;
  });
}

function subdivideTargets(cage: Cage, parts: readonly Part[], rest: Float64Array): Map<string, Attribute>[] {
  const count = Math.max(...parts.map(({ targets }) => targets.length));
  if (count === 0) return [];
  const base = structuredClone(cage.pose(rest));
  return Array.from({ length: count }, (_, i) => {
    const target = new Map<string, Attribute>();
    const pieces = parts.map(({ vertexCount, targets }) => ({ vertexCount, given: targets[i]?.get('POSITION') }));
    const offsets = joinValues(pieces).values;
    const largest = offsets.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    if (offsets.length === 0 || tears(cage, offsets, largest)) return target;
    const posed = cage.pose(rest.map((x, at) => x + offsets[at]));
    const change = (name: keyof Vertices): Attribute => {
      const [from, to] = [base[name], posed[name]];
      return { size: 3, values: new Float32Array(to.length).map((_, at) => to[at] - from[at]) };
    };
    target.set('POSITION', change('positions'));
    const hasNormals = ({ targets, attributes }: Part): boolean =>
      targets[i]?.has('NORMAL') || !attributes.has('NORMAL');
    if (parts.some(hasNormals)) target.set('NORMAL', change('normals'));
    return target;
  });
}

/** For each joint in use, in rising order: its weights, with the input vertex before each. */
function listJoints(parts: readonly Part[]): [joint: number, weights: number[]][] {
  const lists = new Map<number, number[]>();
  let first = 0;
  for (const part of parts) {
    for (const { joints, weights } of listInfluences(part.attributes)) {
      for (let i = 0; i < weights.length; i++) {
        if (!(weights[i] > 0)) continue;
        if (!lists.has(joints[i])) lists.set(joints[i], []);
        lists.get(joints[i])!.push(first + (i >> 2), weights[i]);
      }
    }
    first += part.vertexCount;
  }
  return [...lists].sort(([a], [b]) => a - b);
}

/** Three joints make one pose. Ties go to the lower joint. */
function subdivideSkin(cage: Cage, parts: readonly Part[], fineCount: number): Subdivided['skin'] {
  const size = 4 * Math.max(...parts.map(({ attributes }) => listInfluences(attributes).length));
  if (size === 0) return undefined;
  const [joints, weights] = [new Uint16Array(size * fineCount), new Float32Array(size * fineCount)];
  const insert = (vertex: number, joint: number, weight: number): void => {
    const [first, last] = [size * vertex, size * vertex + size - 1];
    if (weight <= weights[last]) return;
    let at = last;
    for (; at > first && weights[at - 1] < weight; at--) {
      joints[at] = joints[at - 1];
      weights[at] = weights[at - 1];
    }
    joints[at] = joint;
    weights[at] = weight;
  };
  const lists = listJoints(parts);
  const coarse = new Float64Array(3 * cage.vertexOfSource.length);
  for (let next = 0; next < lists.length; next += 3) {
    const batch = lists.slice(next, next + 3);
    coarse.fill(0);
    batch.forEach(([, list], k) => {
      for (let i = 0; i < list.length; i += 2) coarse[3 * list[i] + k] += list[i + 1];
    });
    if (tears(cage, coarse, 1)) return undefined;
    const fine = cage.pose(coarse).positions;
    batch.forEach(([joint], k) => {
      for (let v = 0; v < fineCount; v++)
        if (fine[3 * v + k] > LEAST_WEIGHT) insert(v, joint, Math.fround(fine[3 * v + k]));
    });
  }
  return { joints: { size, values: joints }, weights: { size, values: weights } };
}

/** `rest` has the positions of all the parts, from which the cage was built. */
export const subdivideMotion = (
  cage: Cage,
  parts: readonly Part[],
  rest: Float64Array,
  fineCount: number,
): Subdivided => ({
  targets: subdivideTargets(cage, parts, rest),
  skin: subdivideSkin(cage, parts, fineCount),
});

/** The skin of the fine vertices `rows`, four joints to a set. */
export function pickInfluences(
  { joints, weights }: Influences<Attribute, Attribute>,
  rows: ArrayLike<number>,
): Influences<Uint16Array<ArrayBuffer>, Float32Array<ArrayBuffer>>[] {
  const { size } = joints;
  const sets = Array.from({ length: size / 4 }, () => ({
    joints: new Uint16Array(4 * rows.length),
    weights: new Float32Array(4 * rows.length),
  }));
  for (let i = 0; i < rows.length; i++) {
    let total = 0;
    for (let k = 0; k < size; k++) total += weights.values[size * rows[i] + k];
    if (total === 0) sets[0].weights[4 * i] = 1;
    for (let k = 0; total > 0 && k < size; k++) {
      sets[k >> 2].joints[4 * i + (k & 3)] = joints.values[size * rows[i] + k];
      sets[k >> 2].weights[4 * i + (k & 3)] = weights.values[size * rows[i] + k] / total;
    }
  }
  return sets;
}
