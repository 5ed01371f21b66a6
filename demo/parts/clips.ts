// The animations of a glTF document, sampled as its specification says. The document is only read.
import type { Accessor, Animation, AnimationSampler, Document, Node } from '@gltf-transform/core';
import { glMatrix, mat4, quat } from 'gl-matrix';

glMatrix.setMatrixArrayType(Array);

const PATHS = ['translation', 'rotation', 'scale', 'weights'] as const;
type Path = (typeof PATHS)[number];

/** What an animation sets at one time. */
export type Stance = Map<Node, Partial<Record<Path, number[]>>>;

export interface Clip {
  name: string;
  seconds: number;
  at(seconds: number): Stance;
  /** Whether it gives this morph target a weight at any time. */
  morphs(node: Node, target: number): boolean;
}

/** All its numbers, with normalised integers as fractions. */
export function numbersOf(accessor: Accessor): Float64Array {
  const size = accessor.getElementSize();
  const numbers = new Float64Array(size * accessor.getCount());
  const element: number[] = [];
  for (let i = 0; i < accessor.getCount(); i++) numbers.set(accessor.getElement(i, element), size * i);
  return numbers;
}

interface Track {
  times: Float64Array;
  valueAt: (key: number) => number[];
  sample: (seconds: number) => number[];
}

function trackOf(sampler: AnimationSampler, isRotation: boolean): Track {
  const [times, values] = [sampler.getInput()!, sampler.getOutput()!].map(numbersOf);
  const mode = sampler.getInterpolation();
  // A cubic key is its tangent in, its value and its tangent out.
  const rows = mode === 'CUBICSPLINE' ? 3 : 1;
  const size = values.length / times.length / rows;
  const valueAt = (key: number, side = 0): number[] => {
    const at = size * (rows * key + (rows >> 1) + side);
    return [...values.subarray(at, at + size)];
  };
  const sample = (seconds: number): number[] => {
    const next = times.findIndex((time) => time > seconds);
    if (next <= 0) return valueAt(next === 0 ? 0 : times.length - 1);
    const [from, to, span] = [valueAt(next - 1), valueAt(next), times[next] - times[next - 1]];
    const t = (seconds - times[next - 1]) / span;
    if (mode === 'STEP') return from;
    if (rows === 1) return isRotation ? [...quat.slerp([], from, to, t)] : from.map((x, k) => x + t * (to[k] - x));
    const [leaving, arriving] = [valueAt(next - 1, 1), valueAt(next, -1)];
    const bend = (k: number): number => span * t * (1 - t) * ((1 - t) * leaving[k] - t * arriving[k]);
    return from.map((x, k) => x + t * t * (3 - 2 * t) * (to[k] - x) + bend(k));
  };
  return { times, valueAt, sample };
}

export function clipOf(animation: Animation, number: number): Clip {
  const tracks = animation.listChannels().flatMap((channel) => {
    const [node, sampler] = [channel.getTargetNode(), channel.getSampler()];
    const path = PATHS.find((path) => path === channel.getTargetPath());
    const hasKeys = sampler?.getInput()?.getCount() && sampler.getOutput();
    return node && path && sampler && hasKeys ? [{ node, path, ...trackOf(sampler, path === 'rotation') }] : [];
  });
  return {
    name: animation.getName() || `Animation ${number + 1}`,
    seconds: tracks.reduce((end, { times }) => Math.max(end, times.at(-1)!), 0),
    at(seconds) {
      const stance: Stance = new Map();
      for (const { node, path, sample } of tracks) stance.set(node, { ...stance.get(node), [path]: sample(seconds) });
      return stance;
    },
    morphs: (owner, target) =>
      tracks.some(
        ({ node, path, times, valueAt }) =>
          node === owner && path === 'weights' && times.some((_, key) => valueAt(key)[target]),
      ),
  };
}

export function worldMatrices(document: Document, stance: Stance): Map<Node, mat4> {
  const worlds = new Map<Node, mat4>();
  const pending = document
    .getRoot()
    .listNodes()
    .filter((node) => !node.getParentNode());
  for (const node of pending) {
    const rest = { translation: node.getTranslation(), rotation: node.getRotation(), scale: node.getScale() };
    const { translation, rotation, scale } = { ...rest, ...stance.get(node) };
    const matrix = mat4.fromRotationTranslationScale([], quat.normalize([], rotation), translation, scale);
    const parent = node.getParentNode();
    worlds.set(node, parent ? mat4.multiply(matrix, worlds.get(parent)!, matrix) : matrix);
    pending.push(...node.listChildren());
  }
  return worlds;
}
