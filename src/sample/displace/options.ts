// Checks the option `displacement`, as far as that needs no surface.
import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkInteger, checkKeys, checkNumber, show } from '../../options.js';
import { checkFlag, checkNumbers, checkPositive } from '../options.js';
import { pyramidOf, WRAPS, type Mip, type Wraps } from './pyramid.js';
import type { Displacement, Displacements, HeightMap } from './types.js';

/** The most texels along a side of a map, and in all. */
export const MAX_SIDE = 2 ** 15;
export const MAX_TEXELS = 2 ** 28;
/** Within float32, with room to multiply. */
const LARGEST = 1e30;
/** `GPUTextureUsage.TEXTURE_BINDING`. */
const TEXTURE_BINDING = 4;
const KEYS = 'map scale midlevel bias uv transform flipY wrap height spacing version'.split(' ');

/** What a texture is asked. */
export interface Texture {
  width: number;
  height: number;
  format: string;
  usage: number;
  dimension: string;
  sampleCount: number;
}

/** A checked `Displacement`. It has one of `mips`, `texture`, `evaluate` and `wgsl`. */
export interface Layer {
  /** Its place in the options, for messages. */
  name: string;
  mips?: Mip[];
  texture?: Texture;
  evaluate?: (x: number, y: number, z: number, spacing: number) => number;
  wgsl?: string;
  /** The texels of an array or a texture along u and v. */
  size?: number[];
  scale: number;
  midlevel: number;
  bias: number;
  uv: string;
  /** The images of u, of v and of the origin. */
  transform: number[];
  wraps?: Wraps;
  /** The farthest that a vertex moves, if that is known. */
  height?: number;
  spacing?: number;
  version?: number;
}

/** By group, or one for all. */
export type Layers = Layer | (Layer | undefined)[];

interface Copy {
  mips: Mip[];
  least: number;
  most: number;
  version?: number;
}

/** The last pyramid that was made of each array. */
const copies = new WeakMap<object, Copy>();

function holds({ values: copied }: Mip, values: ArrayLike<number>): boolean {
  for (let i = 0; i < copied.length; i++) if (copied[i] !== Math.fround(values[i])) return false;
  return true;
}

function copyOf({ width, height, values }: HeightMap, name: string, version?: number): Copy {
  if (typeof values !== 'object' || values?.length !== width * height) {
    const found = typeof values === 'object' && values ? values.length : values;
    throw badOption(`${name}.values`, `${width} × ${height} numbers`, found);
  }
  const known = copies.get(values);
  const isKnown = known?.mips[0].width === width && known.mips[0].height === height;
  if (isKnown && ((version !== undefined && version === known.version) || holds(known.mips[0], values))) {
    known.version = version;
    return known;
  }
  const own = new Float32Array(width * height);
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < own.length; i++) {
    if (typeof values[i] !== 'number' || !(Math.abs(values[i]) <= LARGEST)) {
      throw badOption(`${name}.values[${i}]`, `a number from ${-LARGEST} to ${LARGEST}`, values[i]);
    }
    own[i] = values[i];
    least = Math.min(least, own[i]);
    most = Math.max(most, own[i]);
  }
  const copy = { mips: pyramidOf({ width, height, values: own }), least, most, version };
  copies.set(values, copy);
  return copy;
}

function checkTexture(texture: Texture, name: string): Texture {
  const { usage, dimension, sampleCount, format } = texture;
  if (!(usage & TEXTURE_BINDING) || dimension !== '2d' || sampleCount !== 1 || /int|depth|stencil/.test(format)) {
    const expected = 'a 2d texture of floats or unorms, with one sample and the usage TEXTURE_BINDING';
    throw new ApatchError('invalid-option', `${name} must be ${expected}`);
  }
  return texture;
}

/** Completes a layer with its map, and with the greatest height where the map tells it. */
function readMap(layer: Layer, map: Displacement['map'], isGpu: boolean): Layer {
  const name = `${layer.name}.map`;
  const reach = (...values: number[]): number =>
    Math.max(...values.map((value) => Math.abs(layer.scale * (value - layer.midlevel) + layer.bias)));
  if (Object(map) !== map) throw badOption(name, '{ width, height, values }, a GPUTexture or a function', map);
  if (typeof map === 'function' && !isGpu) return { ...layer, evaluate: map };
  if (typeof map === 'function' || 'wgsl' in map) {
    const { wgsl } = map as { wgsl?: unknown };
    if (!isGpu) throw new ApatchError('invalid-option', `${name} is WGSL, which the CPU cannot run: give a function`);
    if (typeof wgsl !== 'string') throw badOption(`on the GPU, ${name}.wgsl`, 'the function in WGSL', wgsl);
    return { ...layer, wgsl };
  }
  const size = (['width', 'height'] as const).map((side) => checkInteger(`${name}.${side}`, map[side], 1, MAX_SIDE));
  if (size[0] * size[1] > MAX_TEXELS) {
    throw new ApatchError('limit-exceeded', `${name} has ${size[0] * size[1]} texels; the limit is ${MAX_TEXELS}`);
  }
  if (!('createView' in map)) {
    const { mips, least, most } = copyOf(map as HeightMap, name, layer.version);
    return { ...layer, size, mips, height: checkNumber(`${layer.name}'s height`, reach(least, most), 0, LARGEST) };
  }
  if (!isGpu) throw new ApatchError('invalid-option', `${name} is a texture, which the CPU cannot read: give values`);
  const texture = checkTexture(map as unknown as Texture, name);
  return { ...layer, size, texture, height: layer.height ?? (/unorm/.test(texture.format) ? reach(0, 1) : undefined) };
}

function checkLayer(given: Displacement, name: string, isGpu: boolean): Layer {
  if (typeof given !== 'object' || Array.isArray(given)) throw badOption(name, '{ map, scale, midlevel }', given);
  checkKeys(given, KEYS);
  const { uv = 'uv', wrap, height, spacing, version } = given;
  const finite = (key: 'scale' | 'midlevel' | 'bias' | 'version', otherwise: number): number =>
    checkNumber(`${name}.${key}`, given[key] ?? otherwise, -LARGEST, LARGEST);
  if (typeof uv !== 'string') throw badOption(`${name}.uv`, "an attribute's name", uv);
  const matrix = checkNumbers(`${name}.transform`, given.transform ?? [1, 0, 0, 0, 1, 0, 0, 0, 1], 9);
  if (matrix[2] || matrix[5] || matrix[8] !== 1) {
    throw new ApatchError(
      'invalid-option',
      `${name}.transform must be affine, with its translation in numbers 6 and 7`,
    );
  }
  const flip = +checkFlag(`${name}.flipY`, given.flipY ?? false);
  const wraps: unknown[] = Array.isArray(wrap) && wrap.length === 2 ? wrap : [wrap, wrap];
  const layer = {
    name,
    scale: finite('scale', 1),
    midlevel: finite('midlevel', 0.5),
    bias: finite('bias', 0),
    uv,
    transform: [0, 3, 6].flatMap((at) => [matrix[at], (1 - 2 * flip) * matrix[at + 1] + flip * matrix[at + 2]]),
    wraps: wrap === undefined ? undefined : wraps.map((one) => WRAPS.indexOf(checkChoice(`${name}.wrap`, one, WRAPS))),
    height: height === undefined ? undefined : checkNumber(`${name}.height`, height, 0, LARGEST),
    spacing: spacing === undefined ? undefined : checkPositive(`${name}.spacing`, spacing),
    version: version === undefined ? undefined : finite('version', 0),
  };
  return readMap(layer, given.map, isGpu);
}

/** Undefined if nothing is displaced. `isAdaptive` says that a tolerance or a camera chooses the levels. */
export function checkDisplacements(
  given: Displacements | undefined,
  { name = 'displacement', isGpu = false, isAdaptive = false },
): Layers | undefined {
  const check = (one: Displacement | null | undefined, place: string): Layer | undefined => {
    if (one === null || one === undefined) return undefined;
    const layer = checkLayer(one, place, isGpu);
    const missing = (['height', 'spacing'] as const).filter((key) => layer[key] === undefined);
    if (!isAdaptive || layer.mips || missing.length === 0) return layer;
    const reason = `a tolerance or a camera cannot read a ${layer.texture ? 'texture' : 'function'}`;
    throw new ApatchError('invalid-option', `${place} must state its ${missing.map(show).join(' and ')}: ${reason}`);
  };
  if (!Array.isArray(given)) return check(given as Displacement | undefined, name);
  const layers = Array.from(given as Displacement[], (one, i) => check(one, `${name}[${i}]`));
  return layers.some(Boolean) ? layers : undefined;
}

export const noCurvature = (): ApatchError =>
  new ApatchError('invalid-option', 'curvature cannot go with displacement: a filtered map has no second derivatives');
