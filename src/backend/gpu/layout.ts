// Where each attribute lies in an interleaved vertex.
import { ApatchError } from '../../errors.js';
import { badOption, checkChoice, checkInteger, checkKeys, show } from '../../options.js';
import type { PatchTable } from '../../patch/table.js';
import type { Surface } from '../../surface/surface.js';
import { needsExtras } from './faults.js';
import { WORD } from './structs.js';

/** The least `maxVertexBufferArrayStride` of any device. */
const MAX_STRIDE = 2048;
/** The most numbers that a vertex format, a shader location or a WGSL vector holds. */
const PART = 4;
/** The attributes that the kernels compute, and their sizes. */
const COMPUTED = { position: 3, normal: 3, curvature: 2 };

export type PackedFormat = `${'snorm' | 'unorm'}8x4` | `${'snorm' | 'unorm' | 'float'}16x${2 | 4}`;

/** One attribute of the vertices in a `GpuMesh` or a `GpuBatch`. */
export interface VertexAttribute {
  /**
   * `'position'`, `'normal'`, `'curvature'`, `'previousPosition'`, `'member'`, `'face'`, `'faceUv'`, or one of the
   * mesh's. `member` and `face` are `uint32`. `faceUv` is (u, v), for the weights (1 − u − v, u, v) that `evaluate`
   * takes. With `face` or `faceUv` no two faces share a vertex. In a subdivided polygon of five or more sides, (u, v)
   * may lie outside its `face`.
   */
  name: string;
  /** Numbers per vertex. */
  size: number;
  /** Bytes from the start of the vertex. */
  offset: number;
  /** An attribute of more than four numbers also takes the locations after this one. */
  shaderLocation: number;
  /**
   * Without one, the numbers are float32. A format must have at least as many numbers as the attribute, and clamps them
   * to its range.
   */
  format?: GPUVertexFormat;
}

/** An entry of a layout that says more than its name. */
export interface LayoutEntry {
  name: string;
  offset?: number | undefined;
  shaderLocation?: number | undefined;
  /** In place of float32, for any attribute but the position. */
  format?: PackedFormat | undefined;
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
  /** Bytes from one vertex to the next: a multiple of 4, as offsets are, and at most 2,048. Default: no padding. */
  arrayStride?: number | undefined;
}

/** Attributes by name. */
export type Sizes = Record<string, { size: number }>;

/** What a layout needs for attributes that are packed, or that say where a vertex is from. */
export interface Formats {
  /** Those of the second sort. */
  sizes: Sizes;
  formatOf(entry: LayoutEntry, size: number, place: string): GPUVertexFormat | undefined;
  /** The WGSL of each word of an attribute with a format. */
  pack(attribute: VertexAttribute, value: string): string[];
  /** The WGSL of carried part i at a sample, unless it is mixed from the corners. `fields` are as in a `Program`. */
  mixOf(part: VertexAttribute & { first: number }, i: number, fields: string[]): string | undefined;
  /** Where a vertex cannot be stored whole: the type that `vertices` is an array of, and the WGSL that stores these words. */
  storeByWords(words: string[], solo: boolean): string[] | undefined;
  /** By half-edge, unless it is an attribute of the mesh. */
  cornerValues(surface: Surface, attribute: VertexAttribute): Float32Array | undefined;
  /** With the seams that these attributes need. */
  tableFor(surface: Surface, carried: VertexAttribute[]): PatchTable;
}

export interface Layout {
  attributes: VertexAttribute[];
  /** In words. */
  stride: number;
  /** The attributes that control points hold, and how many floats they have in all. */
  carried: VertexAttribute[];
  carriedSize: number;
  formats?: Formats;
  /** Equal for equal layouts. */
  key: string;
}

/** The WGSL of each word of an attribute. */
export const wordsOf = (attribute: VertexAttribute, formats?: Formats, value = ''): string[] =>
  attribute.format
    ? formats!.pack(attribute, value)
    : Array.from({ length: attribute.size }, (_, k) => `bitcast<u32>(${value}[${k}])`);

function checkBytes(name: string, value: unknown, least: number): number {
  if (checkInteger(name, value, least, MAX_STRIDE) % WORD !== 0) throw badOption(name, `a multiple of ${WORD}`, value);
  return value as number;
}

/** `own` are the mesh's attributes. */
export function checkLayout(options: LayoutOptions, own: Sizes, formats?: Formats): Layout {
  const entries = options.layout ?? ['position', 'normal'];
  if (!Array.isArray(options.layout ?? entries)) throw badOption('layout', 'an array', entries);
  const sizes = new Map(Object.entries(COMPUTED));
  const ambiguous = Object.keys(own).filter((name) => sizes.has(name));
  for (const [name, { size }] of Object.entries({ ...own, ...formats?.sizes })) sizes.set(name, size);
  const endOf = (attribute: VertexAttribute): number => attribute.offset + WORD * wordsOf(attribute, formats).length;

  const attributes: VertexAttribute[] = [];
  let [end, location] = [0, 0];
  for (const [i, item] of entries.entries()) {
    const entry: LayoutEntry = typeof item === 'object' && item ? item : { name: item };
    const place = `layout[${i}]`;
    checkKeys(entry, ['name', 'offset', 'shaderLocation', 'format', 'size']);
    const name = checkChoice(place, entry.name, [...sizes.keys()]);
    const size = sizes.get(name)!;
    const refuse = (fault: string): Error => new ApatchError('invalid-option', `${place}, ${show(name)}, ${fault}`);
    if (ambiguous.includes(name)) throw refuse('is both computed and an attribute of the mesh: rename the attribute');
    if ((entry.size ?? size) !== size) throw refuse(`has size ${size}`);
    if (entry.format && !formats) throw needsExtras('format');
    const offset = checkBytes(`${place}.offset`, entry.offset ?? end, 0);
    const shaderLocation = checkInteger(`${place}.shaderLocation`, entry.shaderLocation ?? location, 0, MAX_STRIDE);
    const format = formats?.formatOf(entry, size, place);
    const attribute = { name, size, offset, shaderLocation, ...(format && { format }) };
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
  const carried = attributes.filter(({ name }) => !Object.hasOwn(COMPUTED, name));
  const carriedSize = carried.reduce((sum, { size }) => sum + size, 0);
  return { attributes, stride, carried, carriedSize, formats, key: JSON.stringify([attributes, stride]) };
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
