// Where each attribute lies in an interleaved vertex.
import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkInteger, checkKeys, show } from '../../options.js';
import { WORD } from './structs.js';

/** The least `maxVertexBufferArrayStride` of any device. */
const MAX_STRIDE = 2048;
/** The most numbers that a vertex format, a shader location or a WGSL vector holds. */
const PART = 4;
/** The attributes that the kernels compute, and their sizes. */
const COMPUTED = { position: 3, normal: 3, curvature: 2 };
/** Those that say where a vertex is from. An attribute of the mesh takes the place of its namesake. */
const PICKS = { member: 1, face: 1, faceUv: 2 };
const PACKED_FORMATS = [
  'snorm8x4',
  'unorm8x4',
  'snorm16x2',
  'snorm16x4',
  'unorm16x2',
  'unorm16x4',
  'float16x2',
  'float16x4',
] as const;

/** One attribute of the vertices in a `GpuMesh` or a `GpuBatch`. */
export interface VertexAttribute {
  /** `'position'`, `'normal'`, `'curvature'`, `'member'`, `'face'`, `'faceUv'`, or the name of one of the mesh's attributes. */
  name: string;
  /** Numbers per vertex. */
  size: number;
  /** Bytes from the start of the vertex. */
  offset: number;
  /** An attribute of more than four numbers also takes the locations after this one. */
  shaderLocation: number;
  /** Without one, the numbers are float32. */
  format?: GPUVertexFormat;
}

/** An entry of a layout that says more than its name. */
export interface LayoutEntry {
  name: string;
  offset?: number | undefined;
  shaderLocation?: number | undefined;
  /** In place of float32, for any attribute but the position. */
  format?: (typeof PACKED_FORMATS)[number] | undefined;
  /** In a batch, the numbers that its surfaces' attribute has. Default 2 for `uv` and 4 for `tangent`. */
  size?: number | undefined;
}

/** How vertices are laid out. */
export interface LayoutOptions {
  /**
   * What each vertex holds, in order. Offsets and locations follow on from the entry before, unless given.
   * Default `['position', 'normal']`.
   */
  layout?: readonly (string | LayoutEntry)[] | undefined;
  /** Bytes from one vertex to the next. Default: no padding. */
  arrayStride?: number | undefined;
}

export interface Layout {
  attributes: VertexAttribute[];
  /** In words. */
  stride: number;
  /** The attributes that control points hold, and how many floats they have in all. */
  carried: VertexAttribute[];
  carriedSize: number;
  /** The names of those among them that tell the face. With any, faces share no vertices. */
  picks: string[];
  /** Equal for equal layouts. */
  key: string;
}

/** A format's name ends in its bits and its numbers. */
function endOf({ offset, size, format }: VertexAttribute): number {
  const [bits, count = 1] = format?.match(/\d+/g) ?? [32, size];
  return offset + (+bits * +count) / 8;
}

function checkBytes(name: string, value: unknown, least: number): number {
  if (checkInteger(name, value, least, MAX_STRIDE) % WORD !== 0) throw badOption(name, `a multiple of ${WORD}`, value);
  return value as number;
}

/** `own` are the mesh's attributes. A batch has none yet, so with `isOpen` an entry's size declares one. */
export function checkLayout(options: LayoutOptions, own: Record<string, { size: number }>, isOpen: boolean): Layout {
  const entries = options.layout ?? ['position', 'normal'];
  if (!Array.isArray(options.layout ?? entries)) throw badOption('layout', 'an array', entries);
  const isOwn = (name: string): boolean => Object.hasOwn(own, name);
  const isPick = (name: string): boolean => Object.hasOwn(PICKS, name) && !isOwn(name);
  const sizes = new Map(Object.entries(COMPUTED));
  for (const [name, { size }] of Object.entries(own)) sizes.set(name, size);
  for (const [name, size] of Object.entries(PICKS)) if (isPick(name)) sizes.set(name, size);

  const attributes: VertexAttribute[] = [];
  let [end, location] = [0, 0];
  for (const [i, item] of entries.entries()) {
    const entry: LayoutEntry = typeof item === 'object' && item ? item : { name: item };
    const place = `layout[${i}]`;
    checkKeys(entry, ['name', 'offset', 'shaderLocation', 'format', ...(isOpen ? ['size'] : [])]);
    const { name, format } = entry;
    const isComputed = Object.hasOwn(COMPUTED, name);
    if (entry.size !== undefined && typeof name === 'string' && !isComputed && !isPick(name)) {
      sizes.set(name, checkInteger(`${place}.size`, entry.size, 1, MAX_STRIDE));
    }
    const size = sizes.get(checkChoice(isOpen ? `${place}, without a size,` : place, name, [...sizes.keys()]))!;
    const refuse = (fault: string): Error => new ApatchError('invalid-option', `${place}, ${show(name)}, ${fault}`);
    if (isComputed && isOwn(name)) throw refuse('is both computed and an attribute of the mesh: rename the attribute');
    const offset = checkBytes(`${place}.offset`, entry.offset ?? end, 0);
    const shaderLocation = checkInteger(`${place}.shaderLocation`, entry.shaderLocation ?? location, 0, MAX_STRIDE);
    const attribute: VertexAttribute = { name, size, offset, shaderLocation };
    if (isPick(name) && size === 1) attribute.format = 'uint32';
    if (format !== undefined) {
      checkChoice(`${place}.format`, format, PACKED_FORMATS);
      if (name === 'position' || attribute.format || size > +format.slice(-1)) throw refuse(`cannot be ${format}`);
      attribute.format = format;
    }
    [end, location] = [endOf(attribute), shaderLocation + Math.ceil(size / PART)];
    for (const other of attributes) {
      if (other.name === name) throw refuse('is listed twice');
      if (offset < endOf(other) && other.offset < end) throw refuse(`overlaps ${show(other.name)}`);
      if (shaderLocation < other.shaderLocation + other.size / PART && other.shaderLocation < location) {
        throw refuse(`shares a shader location with ${show(other.name)}`);
      }
    }
    attributes.push(attribute);
  }
  if (!attributes.some(({ name }) => name === 'position')) {
    throw new ApatchError('invalid-option', 'the layout must include "position"');
  }
  const least = Math.max(...attributes.map(endOf));
  if (least > MAX_STRIDE) {
    throw new ApatchError('limit-exceeded', `the layout takes ${least} bytes a vertex; the limit is ${MAX_STRIDE}`);
  }
  const stride = checkBytes('arrayStride', options.arrayStride ?? least, least) / WORD;
  const carried = attributes.filter(({ name }) => !Object.hasOwn(COMPUTED, name) && (name !== 'member' || isOwn(name)));
  const carriedSize = carried.reduce((sum, { size }) => sum + size, 0);
  const picks = carried.map(({ name }) => name).filter(isPick);
  return { attributes, stride, carried, carriedSize, picks, key: JSON.stringify([attributes, stride]) };
}

/** The attributes in parts of at most `PART` numbers. */
export const partsOf = (attributes: VertexAttribute[]): (VertexAttribute & { whole: number; first: number })[] =>
  attributes.flatMap(({ name, size, offset, shaderLocation, format }) =>
    Array.from({ length: Math.ceil(size / PART) }, (_, i) => ({
      name,
      format,
      whole: size,
      first: PART * i,
      size: Math.min(PART, size - PART * i),
      offset: offset + WORD * PART * i,
      shaderLocation: shaderLocation + i,
    })),
  );

export const bufferLayoutOf = (layout: Layout): GPUVertexBufferLayout => ({
  arrayStride: WORD * layout.stride,
  attributes: partsOf(layout.attributes).map(({ size, offset, shaderLocation, format }) => ({
    shaderLocation,
    offset,
    format: format ?? ((size > 1 ? `float32x${size}` : 'float32') as GPUVertexFormat),
  })),
});

/** In words, or −1 if the layout lacks the attribute. */
export const offsetOf = ({ attributes }: Layout, name: string): number =>
  (attributes.find((attribute) => attribute.name === name)?.offset ?? -WORD) / WORD;
