import { Primitive, type Accessor, type Document, type GLTF, type Mesh } from '@gltf-transform/core';
import { ApatchError } from '../../errors.js';
import { range } from '../../math/lists.js';
import type { Attribute } from '../../mesh/mesh.js';
import { gatherRows, numberRows } from '../geometry/rows.js';
import { quote } from '../source.js';

const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;
const TYPES: readonly GLTF.AccessorType[] = ['SCALAR', 'VEC2', 'VEC3', 'VEC4'];
/** The largest value of each integer component type. */
const RANGES: Record<number, number> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535, 5125: 2 ** 32 - 1 };
const SIZES: readonly [RegExp, number[]][] = [
  [/^(?:POSITION|NORMAL)$/, [3]],
  [/^TEXCOORD_/, [2]],
  [/^(?:JOINTS|WEIGHTS)_/, [4]],
  [/^(?:COLOR_|TANGENT$)/, [3, 4]],
];

export type Values = Attribute<Float64Array>;

/** Triangles over their own vertices. */
export interface Subset {
  indices: Uint32Array;
  /** The row of the full arrays behind each vertex. */
  rows: ArrayLike<number>;
}

/** A primitive's triangles, with every attribute as plain numbers. */
export interface Part {
  primitive: Primitive;
  indices: Uint32Array;
  vertexCount: number;
  attributes: Map<string, Values>;
  targets: Map<string, Values>[];
}

export const arrayOf = (accessor: Accessor): ArrayLike<number> =>
  (accessor.getArray() as ArrayLike<number> | null) ?? [];

/** Primitives often share arrays of which each uses a few rows. */
export function subset(indices: Uint32Array, vertexCount: number): Subset {
  if (indices.length >= vertexCount) {
    const isUsed = new Uint8Array(vertexCount);
    for (let i = 0; i < indices.length; i++) isUsed[indices[i]] = 1;
    if (!isUsed.includes(0)) return { indices, rows: range(vertexCount) };
  }
  const { numbers, firstRows } = numberRows([{ size: 1, values: indices }]);
  return { indices: numbers, rows: firstRows.map((corner) => indices[corner]) };
}

export function countTriangles(primitive: Primitive): number {
  const positions = primitive.getAttribute('POSITION');
  const count = positions ? (primitive.getIndices() ?? positions).getCount() : 0;
  if (primitive.getMode() === TRIANGLES) return Math.floor(count / 3);
  return [TRIANGLE_STRIP, TRIANGLE_FAN].includes(primitive.getMode()) ? Math.max(count - 2, 0) : 0;
}

/** Strips and fans as a list. Their triangles that repeat a vertex only join one run to the next. */
function listTriangles(primitive: Primitive, order: ArrayLike<number>, restart: number): Uint32Array {
  const indices = new Uint32Array(3 * countTriangles(primitive));
  if (primitive.getMode() === TRIANGLES) return indices.map((_, i) => order[i]);
  const isFan = primitive.getMode() === TRIANGLE_FAN;
  let length = 0;
  for (let i = 0, start = 0; i < order.length; i++) {
    if (order[i] === restart) start = i + 1;
    const [a, b, c] = [order[isFan ? start : i - 2], order[i - 1], order[i]];
    if (i - start < 2 || a === b || b === c || c === a) continue;
    indices.set(isFan || (i - start) % 2 === 0 ? [a, b, c] : [b, a, c], length);
    length += 3;
  }
  return indices.subarray(0, length);
}

/** The chosen rows, with normalised integers as fractions. */
export function readRows(accessor: Accessor, rows: ArrayLike<number> = range(accessor.getCount())): Values {
  const size = accessor.getElementSize();
  const values = gatherRows({ size, values: arrayOf(accessor) }, rows);
  const full = accessor.getNormalized() && RANGES[accessor.getComponentType()];
  for (let i = 0; full && i < values.length; i++) values[i] = Math.max(values[i] / full, -1);
  return { size, values };
}

export function describeMesh(mesh: Mesh, meshes: readonly Mesh[]): string {
  return `mesh ${mesh.getName() ? quote(mesh.getName()) : meshes.indexOf(mesh)}`;
}

/** `where` names the mesh in errors. */
export function readPart(primitive: Primitive, where: () => string): Part {
  const fault = (message: string): Error => new ApatchError('invalid-mesh', `${where()} ${message}`);
  const count = primitive.getAttribute('POSITION')?.getCount() ?? 0;
  const given = primitive.getIndices();
  const order = given ? arrayOf(given) : range(count);
  const restart = given && primitive.getMode() !== TRIANGLES ? RANGES[given.getComponentType()] : -1;
  for (let i = 0; i < order.length; i++) {
    const isVertex = Number.isInteger(order[i]) && order[i] >= 0 && order[i] < count;
    if (!isVertex && order[i] !== restart) throw fault(`uses vertex ${order[i]}, but has ${count}, counted from 0`);
  }
  const { indices, rows } = subset(listTriangles(primitive, order, restart < count ? -1 : restart), count);

  const readAll = (owner: Pick<Primitive, 'listSemantics' | 'getAttribute'>): Map<string, Values> => {
    const attributes = new Map<string, Values>();
    for (const semantic of owner.listSemantics()) {
      const accessor = owner.getAttribute(semantic) as Accessor;
      if (accessor.getCount() !== count)
        throw fault(`has ${count} positions, but ${accessor.getCount()} of ${semantic}`);
      const attribute = readRows(accessor, rows);
      if (SIZES.find(([name]) => name.test(semantic))?.[1].includes(attribute.size) === false) {
        throw fault(`has ${semantic} of type ${accessor.getType()}`);
      }
      const { values } = attribute;
      for (let i = 0; i < values.length; i++) {
        if (Number.isFinite(values[i])) continue;
        if (semantic === 'POSITION')
          throw fault(`has the coordinate ${values[i]} at vertex ${rows[Math.floor(i / 3)]}`);
        // In a file's own attribute NaN marks a vertex with no data.
        values[i] = semantic.startsWith('_') ? NaN : 0;
      }
      attributes.set(semantic, attribute);
    }
    return attributes;
  };
  return {
    primitive,
    indices,
    vertexCount: rows.length,
    attributes: readAll(primitive),
    targets: primitive.listTargets().map(readAll),
  };
}

/** One attribute of several parts, end to end. Parts that lack it, or some of its numbers, get `fill`. */
export function joinValues(pieces: readonly { vertexCount: number; given?: Values }[], fill = 0): Values {
  const size = pieces.reduce((largest, { given }) => Math.max(largest, given?.size ?? 0), 0);
  const values = new Float64Array(size * pieces.reduce((sum, { vertexCount }) => sum + vertexCount, 0)).fill(fill);
  let first = 0;
  for (const { vertexCount, given } of pieces) {
    for (let i = 0; given && i < vertexCount; i++) {
      for (let k = 0; k < given.size; k++) values[size * (first + i) + k] = given.values[given.size * i + k];
    }
    first += vertexCount;
  }
  return { size, values };
}

/** The indices of several parts over their joined vertices, and where each part's indices lie. */
export function joinIndices(parts: readonly Pick<Part, 'indices' | 'vertexCount'>[]): {
  indices: Uint32Array;
  ranges: { start: number; count: number }[];
} {
  const indices = new Uint32Array(parts.reduce((sum, part) => sum + part.indices.length, 0));
  let [at, first] = [0, 0];
  const ranges = parts.map((part) => {
    const start = at;
    for (let i = 0; i < part.indices.length; i++) indices[at++] = first + part.indices[i];
    first += part.vertexCount;
    return { start, count: at - start };
  });
  return { indices, ranges };
}

export function createAccessor(document: Document, size: number, array: Parameters<Accessor['setArray']>[0]): Accessor {
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer();
  return document
    .createAccessor('', buffer)
    .setType(TYPES[size - 1] ?? (size === 9 ? 'MAT3' : 'MAT4'))
    .setArray(array);
}

export function createIndices(document: Document, { indices, rows }: Subset): Accessor {
  // The largest value of a type means "restart".
  return createAccessor(document, 1, rows.length <= 65535 ? new Uint16Array(indices) : new Uint32Array(indices));
}

/** The chosen rows as float32, cut to `size` numbers each. */
export function gatherFloats(from: Attribute, rows: ArrayLike<number>, size = from.size): Float32Array<ArrayBuffer> {
  const values = new Float32Array(size * rows.length);
  const common = Math.min(size, from.size);
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < common; k++) values[size * i + k] = from.values[from.size * rows[i] + k];
  }
  return values;
}
