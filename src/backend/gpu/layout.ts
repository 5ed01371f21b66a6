// Where each attribute lies in an interleaved vertex, and the WGSL that writes it there.
import { ApatchError } from '../../errors.js';
import type { Attribute } from '../../mesh/mesh.js';
import { badOption, checkChoice, checkInteger, checkKeys, show } from '../../options.js';
import { isTangent } from '../../sample/attributes.js';

/** The least `maxVertexBufferArrayStride` of any device. */
const MAX_STRIDE = 2048;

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
  /** Equal for equal layouts. */
  key: string;
}

function checkBytes(name: string, value: unknown, least: number): number {
  if (checkInteger(name, value, least, MAX_STRIDE) % 4 !== 0) throw badOption(name, 'a multiple of 4', value);
  return value as number;
}

export function checkLayout(options: LayoutOptions, own: Record<string, Attribute>): Layout {
  const entries = options.layout ?? ['position', 'normal'];
  if (!Array.isArray(options.layout ?? entries)) throw badOption('layout', 'an array', entries);
  const sizes = new Map(Object.entries({ position: 3, normal: 3, curvature: 2 }));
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
    [end, location] = [offset + 4 * size, shaderLocation + Math.ceil(size / 4)];
    for (const other of attributes) {
      if (other.name === name) throw refuse('is listed twice');
      if (offset < other.offset + 4 * other.size && other.offset < end) throw refuse(`overlaps ${show(other.name)}`);
      if (shaderLocation < other.shaderLocation + other.size / 4 && other.shaderLocation < location) {
        throw refuse(`shares a shader location with ${show(other.name)}`);
      }
    }
    attributes.push({ name, size, offset, shaderLocation });
  }
  if (!attributes.some(({ name }) => name === 'position')) {
    throw new ApatchError('invalid-option', 'the layout must include "position"');
  }
  const least = Math.max(...attributes.map(({ offset, size }) => offset + 4 * size));
  if (least > MAX_STRIDE) {
    throw new ApatchError('limit-exceeded', `the layout takes ${least} bytes a vertex; the limit is ${MAX_STRIDE}`);
  }
  const stride = checkBytes('arrayStride', options.arrayStride ?? least, least) / 4;
  return { attributes, stride, key: JSON.stringify(attributes) };
}

/** The attributes in parts of at most four numbers, which is all that a vertex format or a WGSL vector holds. */
const partsOf = ({ attributes }: Layout): (VertexAttribute & { whole: number })[] =>
  attributes.flatMap(({ name, size, offset, shaderLocation }) =>
    Array.from({ length: Math.ceil(size / 4) }, (_, i) => ({
      name,
      whole: size,
      size: Math.min(4, size - 4 * i),
      offset: offset + 16 * i,
      shaderLocation: shaderLocation + i,
    })),
  );

export const bufferLayoutOf = (layout: Layout): GPUVertexBufferLayout => ({
  arrayStride: 4 * layout.stride,
  attributes: partsOf(layout).map(({ size, offset, shaderLocation }) => ({
    shaderLocation,
    offset,
    format: (size > 1 ? `float32x${size}` : 'float32') as GPUVertexFormat,
  })),
});

/** In floats, or −1 if the layout lacks the attribute. */
export const offsetOf = ({ attributes }: Layout, name: string): number =>
  (attributes.find((attribute) => attribute.name === name)?.offset ?? -4) / 4;

/**
 * Declares `Corners`, the attributes at a face's corner vertices, with `loadCorners` and `storeVertex`, for
 * shaders/stages/vertices.wgsl. Only numbers get into it, never a name of the caller's.
 */
export function layoutShader(layout: Layout): string {
  const parts = partsOf(layout);
  const floats = Array<string>(layout.stride).fill('0');
  const values = parts.map(({ name, whole, size, offset }, i) => {
    let value = `corners[${i}] * w`;
    if (['position', 'normal', 'curvature'].includes(name)) value = name;
    else if (isTangent(name, whole)) value = `alongSurface(${value}, normal)`;
    for (let k = 0; k < size; k++) floats[offset / 4 + k] = `a${i}[${k}]`;
    return `let a${i} = ${value};`;
  });
  return `
alias Corners = array<mat3x4f, ${parts.length}>;
fn loadCorners(corners: vec3u) -> Corners {
  return Corners(${parts.map(({ offset, size }) => `atCorners(corners, ${offset / 4}u, ${size}u)`).join(', ')});
}
fn storeVertex(vertex: u32, position: vec3f, normal: vec3f, curvature: vec2f, corners: Corners, w: vec3f) {
  ${values.join('')}
  vertices[vertex] = array(${floats.join()});
}`;
}
