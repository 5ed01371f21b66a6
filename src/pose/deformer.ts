// A rig's joints, weights and morph targets, checked and laid out for the CPU and the GPU alike.
import { ApatchError } from '../errors.js';
import type { Net } from '../mesh/net.js';
import { findTurns, turnNormals } from '../mesh/turns.js';
import { badMesh, checkValues } from '../mesh/validate.js';
import { badOption, checkKeys, show } from '../options.js';
import { leadersOf, type Rest } from './rest.js';

/** Joint numbers have 16 bits in every engine and format. */
const MAX_JOINT = 0xffff;
/** The numbers of a morph's shift of one vertex: that of its position, and that of its normal. */
export const SHIFT_SIZE = 6;

/** A morph target, as offsets from the mesh at rest. */
export interface Morph {
  /** x, y, z for each input vertex. */
  positions: ArrayLike<number>;
  /** The same for the normals that the mesh gave. Without them those turn with the faces. */
  normals?: ArrayLike<number>;
}

/** What moves a mesh. A rig that is posed only from buffers needs none of it. */
export interface RigOptions {
  /** The same number of joints, such as 4 or 8, for each input vertex. */
  joints?: ArrayLike<number>;
  /** One for each of `joints`. A vertex's are scaled to a sum of 1, and one with none is not skinned. */
  weights?: ArrayLike<number>;
  morphs?: readonly Morph[];
}

export interface Skin {
  /** For each vertex. */
  influences: number;
  /** One more than the caller's numbers, since joint 0 is the identity. */
  joints: Uint32Array;
  weights: Float64Array;
  /** The matrices that a pose must give. */
  jointCount: number;
}

/** Most targets move few vertices, so each vertex lists those that move it. */
export interface Morphs {
  morphCount: number;
  starts: Uint32Array;
  targets: Uint32Array;
  shifts: Float32Array | Float64Array;
}

export interface Deformer extends Rest, Skin, Morphs {
  vertexCount: number;
}

function checkSkin({ joints, weights }: RigOptions, vertexCount: number): Skin {
  if ((joints === undefined) !== (weights === undefined)) {
    throw new ApatchError('invalid-option', 'a rig needs both joints and weights, or neither');
  }
  const influences = joints === undefined ? 1 : joints?.length / vertexCount;
  if (!(Number.isInteger(influences) && influences > 0)) {
    throw badMesh(`joints must have the same count for each of ${vertexCount} vertices, not ${show(joints?.length)}`);
  }
  const length = influences * vertexCount;
  const skin = { influences, joints: new Uint32Array(length), weights: new Float64Array(length), jointCount: 0 };
  for (let i = 0; i < length; i += influences) skin.weights[i] = 1;
  if (!joints) return skin;
  const given = checkValues('weights', weights, influences, vertexCount);
  for (let vertex = 0, first = 0; vertex < vertexCount; vertex++, first += influences) {
    let [sum, used] = [0, first];
    for (let i = first; i < first + influences; i++) {
      if (given[i] < 0) throw badMesh(`weights[${i}] (vertex ${vertex}) is ${given[i]}, below 0`);
      // Exporters leave any number beside a weight of 0.
      if (given[i] === 0) continue;
      if (!(Number.isInteger(joints[i]) && joints[i] >= 0 && joints[i] <= MAX_JOINT)) {
        throw badMesh(
          `joints[${i}] (vertex ${vertex}) is ${show(joints[i])}, not a whole number from 0 to ${MAX_JOINT}`,
        );
      }
      skin.jointCount = Math.max(skin.jointCount, (skin.joints[used] = joints[i] + 1));
      sum += skin.weights[used++] = given[i];
    }
    for (let i = first; i < used; i++) skin.weights[i] /= sum;
  }
  return skin;
}

const moves = (offsets: ArrayLike<number> | undefined, at: number): boolean =>
  !!offsets && (offsets[at] !== 0 || offsets[at + 1] !== 0 || offsets[at + 2] !== 0);

/** Normals that stayed as they are at rest would dent the surface. */
function normalShiftsOf(net: Net, rest: Rest, shifts: ArrayLike<number>): Float32Array {
  const leaders = leadersOf(net);
  const indices = net.corners.map((vertex) => leaders[vertex]);
  const turns = findTurns(indices, rest.positions, new Float64Array(shifts), net.vertexOfSource, net.vertexCount);
  const own = new Float32Array(3 * shifts.length);
  net.vertexOfSource.forEach((vertex, source) => {
    for (let k = 0; k < 9 && vertex >= 0; k++) own[9 * source + k] = turns[9 * vertex + k];
  });
  return turnNormals(rest.normals!, own);
}

function checkMorphs(given: readonly Morph[], net: Net, rest: Rest): Morphs {
  const vertexCount = rest.positions.length / 3;
  if (!Array.isArray(given)) throw badOption('morphs', 'an array', given);
  const morphs = Array.from(given as Morph[], (morph, i) => {
    if (typeof morph !== 'object' || !morph) throw badOption(`morphs[${i}]`, '{ positions, normals }', morph);
    checkKeys(morph, ['positions', 'normals']);
    const positions = checkValues(`morphs[${i}].positions`, morph.positions, 3, vertexCount);
    const normals = morph.normals && checkValues(`morphs[${i}].normals`, morph.normals, 3, vertexCount);
    return { positions, normals: rest.normals && (normals ?? normalShiftsOf(net, rest, positions)) };
  });
  const forEachShift = (visit: (target: number, vertex: number) => void): void =>
    morphs.forEach(({ positions, normals }, target) => {
      for (let v = 0; v < vertexCount; v++) if (moves(positions, 3 * v) || moves(normals, 3 * v)) visit(target, v);
    });
  const starts = new Uint32Array(vertexCount + 1);
  forEachShift((_, vertex) => starts[vertex + 1]++);
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  const ends = starts.slice();
  const targets = new Uint32Array(starts[vertexCount]);
  const Floats = morphs.every(({ positions }) => positions instanceof Float32Array) ? Float32Array : Float64Array;
  const shifts = new Floats(SHIFT_SIZE * targets.length);
  forEachShift((target, vertex) => {
    const { positions, normals } = morphs[target];
    const i = ends[vertex]++;
    targets[i] = target;
    for (let k = 0; k < 3; k++) {
      shifts[SHIFT_SIZE * i + k] = positions[3 * vertex + k];
      if (normals) shifts[SHIFT_SIZE * i + 3 + k] = normals[3 * vertex + k];
    }
  });
  return { morphCount: morphs.length, starts, targets, shifts };
}

/** The options are copied. */
export function deformerOf(net: Net, rest: Rest, options: RigOptions): Deformer {
  checkKeys(options, ['joints', 'weights', 'morphs']);
  const vertexCount = rest.positions.length / 3;
  const morphs = checkMorphs(options.morphs ?? [], net, rest);
  return { vertexCount, ...rest, ...checkSkin(options, vertexCount), ...morphs };
}
