// Where each attribute lies in an interleaved vertex, and the WGSL that writes it there.
import { ApatchError } from '../../errors.js';
import { isTangent } from '../../mesh/mesh.js';
import { badOption, checkChoice, checkInteger, checkKeys, show } from '../../options.js';
import type { Surface } from '../../surface/surface.js';
import { WORD } from './structs.js';

/** The least `maxVertexBufferArrayStride` of any device. */
const MAX_STRIDE = 2048;
/** The most numbers that a vertex format, a shader location or a WGSL vector holds. */
const PART = 4;
/** The attributes that the kernels compute, and their sizes. */
const COMPUTED = { position: 3, normal: 3, curvature: 2 };

/** One attribute of the vertices in a `GpuMesh`. All are float32. */
export interface VertexAttribute {
  /** `'position'`, `'normal'`, `'curvature'`, or the name of one of the mesh's attributes. */
  name: string;
  /** Numbers per vertex. */
  size: number;
  /** Bytes from the start of the vertex. */
  offset: number;
  /** An attribute of more than four numbers also takes the locations after this one. */
  shaderLocation: number;
}

/** How vertices are laid out. */
export interface LayoutOptions {
  /**
   * What each vertex holds, in order. Offsets and locations follow on from the entry before, unless given.
   * Default `['position', 'normal']`.
   */
  layout?: readonly (string | { name: string; offset?: number; shaderLocation?: number })[];
  /** Bytes from one vertex to the next. Default: no padding. */
  arrayStride?: number;
}

export interface Layout {
  attributes: VertexAttribute[];
  /** In floats. */
  stride: number;
  /** The attributes that come from the input, and how many floats they have in all. */
  carried: VertexAttribute[];
  carriedSize: number;
  /** Those that are subdivided, three numbers at a time. */
  fields: { name: string; triple: number }[];
  /** Equal for equal layouts. */
  key: string;
}

function checkBytes(name: string, value: unknown, least: number): number {
  if (checkInteger(name, value, least, MAX_STRIDE) % WORD !== 0) throw badOption(name, `a multiple of ${WORD}`, value);
  return value as number;
}

export function checkLayout(options: LayoutOptions, surface: Surface): Layout {
  const own = surface.table.attributes;
  const entries = options.layout ?? ['position', 'normal'];
  if (!Array.isArray(options.layout ?? entries)) throw badOption('layout', 'an array', entries);
  const sizes = new Map(Object.entries(COMPUTED));
  const ambiguous = Object.keys(own).filter((name) => sizes.has(name));
  for (const [name, { size }] of Object.entries(own)) sizes.set(name, size);

  const attributes: VertexAttribute[] = [];
  let [end, location] = [0, 0];
  for (const [i, item] of entries.entries()) {
    const entry = typeof item === 'object' && item ? item : { name: item };
    checkKeys(entry, ['name', 'offset', 'shaderLocation']);
    const name = checkChoice(`layout[${i}]`, entry.name, [...sizes.keys()]);
    const refuse = (fault: string): Error => new ApatchError('invalid-option', `layout[${i}], ${show(name)}, ${fault}`);
    if (ambiguous.includes(name)) throw refuse('is both computed and an attribute of the mesh: rename the attribute');
    const size = sizes.get(name)!;
    const offset = checkBytes(`layout[${i}].offset`, entry.offset ?? end, 0);
    const shaderLocation = checkInteger(`layout[${i}].shaderLocation`, entry.shaderLocation ?? location, 0, MAX_STRIDE);
    [end, location] = [offset + WORD * size, shaderLocation + Math.ceil(size / PART)];
    for (const other of attributes) {
      if (other.name === name) throw refuse('is listed twice');
      if (offset < other.offset + WORD * other.size && other.offset < end) throw refuse(`overlaps ${show(other.name)}`);
      if (shaderLocation < other.shaderLocation + other.size / PART && other.shaderLocation < location) {
        throw refuse(`shares a shader location with ${show(other.name)}`);
      }
    }
    attributes.push({ name, size, offset, shaderLocation });
  }
  if (!attributes.some(({ name }) => name === 'position')) {
    throw new ApatchError('invalid-option', 'the layout must include "position"');
  }
  const least = Math.max(...attributes.map(({ offset, size }) => offset + WORD * size));
  if (least > MAX_STRIDE) {
    throw new ApatchError('limit-exceeded', `the layout takes ${least} bytes a vertex; the limit is ${MAX_STRIDE}`);
  }
  const stride = checkBytes('arrayStride', options.arrayStride ?? least, least) / WORD;
  const carried = attributes.filter(({ name }) => !Object.hasOwn(COMPUTED, name));
  const carriedSize = carried.reduce((sum, { size }) => sum + size, 0);
  const fields = carried.flatMap(({ name }) => surface.fields.get(name)?.map((_, triple) => ({ name, triple })) ?? []);
  return { attributes, stride, carried, carriedSize, fields, key: JSON.stringify([attributes, fields]) };
}

/** The attributes in parts of at most `PART` numbers. */
const partsOf = (attributes: VertexAttribute[]): (VertexAttribute & { whole: number; first: number })[] =>
  attributes.flatMap(({ name, size, offset, shaderLocation }) =>
    Array.from({ length: Math.ceil(size / PART) }, (_, i) => ({
      name,
      whole: size,
      first: PART * i,
      size: Math.min(PART, size - PART * i),
      offset: offset + WORD * PART * i,
      shaderLocation: shaderLocation + i,
    })),
  );

export const bufferLayoutOf = (layout: Layout): GPUVertexBufferLayout => ({
  arrayStride: WORD * layout.stride,
  attributes: partsOf(layout.attributes).map(({ size, offset, shaderLocation }) => ({
    shaderLocation,
    offset,
    format: (size > 1 ? `float32x${size}` : 'float32') as GPUVertexFormat,
  })),
});

/** In floats, or −1 if the layout lacks the attribute. */
export const offsetOf = ({ attributes }: Layout, name: string): number =>
  (attributes.find((attribute) => attribute.name === name)?.offset ?? -WORD) / WORD;

/**
 * Completes shaders/stages/vertex.wgsl with `Carried`, which holds the input's attributes at one vertex, and the functions
 * that load, mix and store it. Only numbers get into it, never a name of the caller's.
 */
export function layoutShader({ attributes, stride, carried, carriedSize, fields }: Layout): string {
  const floats = Array<string>(stride).fill('0');
  const place = ({ size, offset }: VertexAttribute, value: string): void => {
    for (let k = 0; k < size; k++) floats[offset / WORD + k] = `${value}[${k}]`;
  };
  for (const attribute of attributes) if (!carried.includes(attribute)) place(attribute, attribute.name);
  const loads: string[] = [];
  const mixes: string[] = [];
  let at = 0;
  for (const [i, part] of partsOf(carried).entries()) {
    const load = `attributeAt(${carriedSize}u * point + ${at}u, ${part.size}u)`;
    const mix = `mat3x4f(a[${i}], b[${i}], c[${i}]) * w`;
    const isLaid = isTangent(part.name, part.whole);
    loads.push(isLaid ? `alongSurface(rescaled(${load}), normal)` : load);
    const field = fields.findIndex(({ name }) => name === part.name);
    const numbers = [0, 1, 2, 3].map((k) => part.first + Math.min(k, part.size - 1));
    const sampled = `vec4f(${numbers.map((k) => `fields[${field + Math.floor(k / 3)}][${k % 3}]`).join()})`;
    mixes.push(field >= 0 ? sampled : isLaid ? `alongSurface(${mix}, normal)` : mix);
    place(part, `carried[${i}]`);
    at += part.size;
  }
  return `
alias Carried = array<vec4f, ${Math.max(1, loads.length)}>;
alias Fields = array<vec3f, ${Math.max(1, fields.length)}>;
fn loadCarried(point: u32, normal: vec3f) -> Carried { return Carried(${loads.join()}); }
fn mixCarried(a: Carried, b: Carried, c: Carried, w: vec3f, normal: vec3f, fields: Fields) -> Carried { return Carried(${mixes.join()}); }
fn storeVertex(vertex: u32, position: vec3f, normal: vec3f, curvature: vec2f, carried: Carried) {
  vertices[vertex] = array(${floats.join()});
}`;
}
