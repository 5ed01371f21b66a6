// The two sorts of pose that a rig takes, and their checks.
import { ALIGNMENT } from '../backend/gpu/buffers.js';
import { asBinding } from '../backend/gpu/pipelines.js';
import { WORD } from '../backend/gpu/structs.js';
import { STORAGE } from '../backend/gpu/usage.js';
import { ApatchError } from '../errors.js';
import { badOption, checkInteger, checkKeys, show } from '../options.js';
import type { Deformer } from './deformer.js';

/** The numbers of an affine matrix in a `Stance`: three rows of four. */
export const ROWS = 12;
/** What float32 may leave of the bottom row of an affine matrix, after an inversion. */
const AFFINE_SLACK = 1e-5;
const VECTOR_BYTES = 3 * WORD;
const MAX_STRIDE = 2 ** 16;

/** A pose by joints and morph targets. The morphs apply first. What is left out is at rest. */
export interface SkinPose {
  /** For each joint, an affine matrix from the mesh at rest to this pose: 16 numbers, column by column. */
  matrices?: ArrayLike<number>;
  /** One for each morph target. */
  weights?: ArrayLike<number>;
}

/**
 * A pose that is on the device already. Call `pose` whenever the buffer has changed, keep it until the next pose, and
 * keep its numbers finite, since they cannot be checked. Only the GPU then has the shape: `rig.bounds`, and whatever
 * needs the shape on the CPU, raise `invalid-state` until a pose by joints or an update of all positions.
 */
export interface BufferPose {
  /** x, y, z as float32 for each input vertex. It needs the usage `STORAGE`, and an offset that is a multiple of 4. */
  positions: GPUBuffer | GPUBufferBinding;
  /** The same for normals, if the mesh gave some. Without them those stay as they are at rest. */
  normals?: GPUBuffer | GPUBufferBinding;
  /** Bytes from one vertex to the next, in both. Default 12. An `array<vec3f>` has 16. */
  stride?: number;
}

/** A checked copy of a `SkinPose`. Its first matrix is the identity. */
export interface Stance {
  matrices: Float64Array;
  weights: Float64Array;
}

/** Vectors in a caller's buffer. A binding starts at a multiple of the alignment, so `shift` words come before them. */
export interface Stream {
  binding: GPUBufferBinding;
  shift: number;
  /** In words. */
  stride: number;
}

/** A checked `BufferPose`. */
export interface Streams {
  positions: Stream;
  normals?: Stream;
}

function setAtRest(matrices: Float64Array): void {
  for (let i = 0; i < matrices.length; i++) matrices[i] = +((i % ROWS) % 5 === 0);
}

export function restStance({ jointCount, morphCount }: Deformer): Stance {
  const matrices = new Float64Array(ROWS * (jointCount + 1));
  setAtRest(matrices);
  return { matrices, weights: new Float64Array(morphCount) };
}

function checkFinite(name: string, values: ArrayLike<number>, i: number): number {
  if (!Number.isFinite(values[i])) throw badOption(`${name}[${i}]`, 'a finite number', values[i]);
  return values[i];
}

function readMatrices(out: Float64Array, matrices: ArrayLike<number>): void {
  const jointCount = out.length / ROWS - 1;
  if (!(matrices?.length % 16 === 0 && matrices.length >= 16 * jointCount)) {
    const need = `16 numbers for each of at least ${jointCount} joints`;
    throw new ApatchError('invalid-option', `matrices must have ${need}, not ${show(matrices?.length ?? matrices)}`);
  }
  for (let i = 0; i < 16 * jointCount; i++) {
    const value = checkFinite('matrices', matrices, i);
    if (i % 4 < 3) out[ROWS * (1 + (i >> 4)) + 4 * (i % 4) + ((i >> 2) % 4)] = value;
    else if (i % 16 < 15 && Math.abs(value) > AFFINE_SLACK) {
      const message = `joint ${i >> 4}'s matrix must be affine, with its translation in numbers 12 to 14`;
      throw new ApatchError('invalid-option', message);
    }
  }
}

/** Fills a stance that `restStance` made. */
export function readStance(out: Stance, pose: SkinPose): void {
  checkKeys(pose, ['matrices', 'weights', 'positions']);
  const { matrices, weights } = pose;
  if (matrices === undefined) setAtRest(out.matrices);
  else readMatrices(out.matrices, matrices);
  const { length } = out.weights;
  if (weights !== undefined && weights?.length !== length) {
    const found = show(weights?.length ?? weights);
    throw new ApatchError('invalid-option', `weights must have a number for each of ${length} morphs, not ${found}`);
  }
  for (let i = 0; i < length; i++) out.weights[i] = weights ? checkFinite('weights', weights, i) : 0;
}

function checkStream(name: string, given: GPUBuffer | GPUBufferBinding, stride: number, count: number): Stream {
  const binding = asBinding(Object(given) as GPUBuffer);
  const { buffer } = binding;
  if (typeof buffer?.mapAsync !== 'function') {
    throw badOption(name, 'a GPUBuffer or { buffer, offset, size }; surface.update takes arrays', given);
  }
  checkKeys(binding, ['buffer', 'offset', 'size']);
  if (~buffer.usage & STORAGE) throw new ApatchError('invalid-option', `${name} must have the usage STORAGE`);
  const offset = checkInteger(`${name}.offset`, binding.offset ?? 0, 0, buffer.size);
  if (offset % WORD) throw badOption(`${name}.offset`, `a multiple of ${WORD}`, offset);
  const size = checkInteger(`${name}.size`, binding.size ?? buffer.size - offset, 0, buffer.size - offset);
  const need = stride * (count - 1) + VECTOR_BYTES;
  if (size < need) {
    const message = `${name} has ${size} bytes from byte ${offset} on, and ${count} vertices need ${need}`;
    throw new ApatchError('invalid-option', message);
  }
  const before = offset % ALIGNMENT;
  const bound = { buffer, offset: offset - before, size: before + need };
  return { binding: bound, shift: before / WORD, stride: stride / WORD };
}

export function checkStreams(pose: BufferPose, { vertexCount, normals: given }: Deformer): Streams {
  checkKeys(pose, ['positions', 'normals', 'stride']);
  const stride = checkInteger('stride', pose.stride ?? VECTOR_BYTES, VECTOR_BYTES, MAX_STRIDE);
  if (stride % WORD) throw badOption('stride', `a multiple of ${WORD}`, stride);
  const positions = checkStream('positions', pose.positions, stride, vertexCount);
  const normals = pose.normals === undefined ? undefined : checkStream('normals', pose.normals, stride, vertexCount);
  return { positions, normals: given && normals };
}
