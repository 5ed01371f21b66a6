import type { Attribute } from '../../mesh/mesh.js';
import { List } from '../bytes/list.js';
import { Scanner } from '../bytes/scanner.js';
import { assemble, checkHasFaces, normaliseColors, spreadOverCorners } from '../geometry/assemble.js';
import type { CornerAttribute, PolygonMesh } from '../geometry/assemble.js';
import { gatherRows } from '../geometry/rows.js';
import { plural, quote, type Source } from '../source.js';
import type { FileMesh } from '../types.js';
import { loadTextures } from './mtl-read.js';
import { openBody, readElement, type Check, type Column } from './ply-body.js';
import { readPlyHeader, type PlyHeader, type Property } from './ply-header.js';

const INDEX_NAMES = ['vertex_indices', 'vertex_index'];
const UV_NAMES = ['s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'];
const COLOR_NAMES = ['red green blue alpha', 'r g b a', 'diffuse_red diffuse_green diffuse_blue diffuse_alpha'];
const KNOWN_SIZES = new Map(Object.entries({ normal: [3], uv: [2], color: [3, 4], tangent: [4] }));

/** The properties of one element. Each is taken once, and what remains is reported. */
class Columns {
  readonly left = new Map<string, Column>();

  constructor(columns: readonly Column[] = []) {
    for (const column of columns) {
      if (!this.left.has(column.name.toLowerCase())) this.left.set(column.name.toLowerCase(), column);
    }
  }

  takeList(names: readonly string[]): Column | undefined {
    const name = names.find((name) => this.left.get(name)?.countType);
    return name ? this.remove(name) : undefined;
  }

  /** Interleaves plain properties, if all of them are there. */
  take(names: readonly string[]): Attribute<Float64Array> | undefined {
    if (!names.every((name) => this.has(name))) return undefined;
    const columns = names.map((name) => this.remove(name).values);
    const size = names.length;
    const values = new Float64Array(size * columns[0].length);
    for (const [k, { items, length }] of columns.entries())
      for (let i = 0; i < length; i++) values[size * i + k] = items[i];
    return { size, values };
  }

  takeAny(spellings: readonly string[]): Attribute<Float64Array> | undefined {
    return spellings.reduce<Attribute<Float64Array> | undefined>(
      (found, names) => found ?? this.take(names.split(' ')),
      undefined,
    );
  }

  takeColor(): Attribute<Float64Array> | undefined {
    for (const spelling of COLOR_NAMES) {
      const names = spelling.split(' ').filter((name, k) => k < 3 || this.has(name));
      const types = names.map((name) => this.left.get(name)?.type);
      const color = this.take(names);
      if (!color) continue;
      const ranges = types.map((type) => (type?.isInteger ? (type.bytes === 2 ? 65535 : 255) : 1));
      return { ...color, values: normaliseColors(color.values.map((value, i) => value / ranges[i % color.size])) };
    }
    return undefined;
  }

  /** The other plain properties, with `name_0`, `name_1` and so on joined. */
  *takeRest(): Generator<[string, Attribute<Float64Array>]> {
    for (const [key, { name }] of this.left) {
      const parts = [];
      while (key.endsWith('_0') && this.has(key.slice(0, -1) + parts.length))
        parts.push(key.slice(0, -1) + parts.length);
      const joined = parts.length > 1 ? name.slice(0, -2) : name;
      if (KNOWN_SIZES.get(joined)?.includes(parts.length) === false) continue;
      const attribute = this.take(parts.length > 1 ? parts : [key]);
      if (attribute) yield [joined, attribute];
    }
  }

  private has(name: string): boolean {
    return this.left.has(name) && !this.left.get(name)?.countType;
  }

  private remove(name: string): Column {
    const column = this.left.get(name) as Column;
    this.left.delete(name);
    return column;
  }
}

function checkFor(element: string, { name }: Property, vertexCount: number): Check | undefined {
  if (element === 'vertex' && /^[xyz]$/i.test(name)) {
    return (value) =>
      Number.isFinite(value) ? undefined : `a vertex coordinate must be a finite number, not ${value}`;
  }
  if (!['face', 'tristrips'].includes(element) || !INDEX_NAMES.includes(name.toLowerCase())) return undefined;
  const lowest = element === 'face' ? 0 : -1;
  return (value) =>
    Number.isInteger(value) && value >= lowest && value < vertexCount
      ? undefined
      : `a face uses vertex ${value}, but the file has ${vertexCount}, counted from 0`;
}

/** Each strip ends at -1 or with its list. Triangles that repeat a vertex only turn the strip round. */
function addStrips(strips: Column, corners: List<Uint32Array>, sizes: List<Uint32Array>): void {
  const { items } = strips.values;
  let at = 0;
  for (const size of strips.sizes.view()) {
    for (let run = 0, end = at + size; at < end; at++) {
      run = items[at] < 0 ? 0 : run + 1;
      const [a, b, c] = [items[at - 2], items[at - 1], items[at]];
      if (run < 3 || a === b || b === c || c === a) continue;
      for (const vertex of run % 2 === 1 ? [a, b, c] : [b, a, c]) corners.push(vertex);
      sizes.push(3);
    }
  }
}

/** MeshLab's texture coordinates: a list on each face, with two numbers a corner or none. */
function readCornerUvs(list: Column, faceSizes: Uint32Array): CornerAttribute {
  const values = new List(Float64Array);
  for (let face = 0, at = 0; face < faceSizes.length; at += list.sizes.items[face++]) {
    const count = faceSizes[face] >= 3 ? 2 * faceSizes[face] : 0;
    for (let i = 0; i < count; i++) values.push(list.sizes.items[face] === count ? list.values.items[at + i] : 0);
  }
  return { size: 2, values: values.view() };
}

function readFaces(
  face: Columns,
  strips: Columns,
  textureCount: number,
  source: Source,
): Omit<PolygonMesh, 'positions'> {
  const [corners, sizes, kept] = [0, 1, 2].map(() => new List(Uint32Array));
  const list = face.takeList(INDEX_NAMES);
  const givenSizes = list?.sizes.view() ?? new Uint32Array();
  for (let i = 0, at = 0; list && i < givenSizes.length; at += givenSizes[i++]) {
    if (givenSizes[i] < 3) continue;
    for (let k = 0; k < givenSizes[i]; k++) corners.push(list.values.items[at + k]);
    sizes.push(givenSizes[i]);
    kept.push(i);
  }
  const dropped = givenSizes.length - kept.length;
  if (dropped > 0) source.warn(`left out ${plural(dropped, 'face')} with fewer than 3 corners`);
  const stripList = strips.takeList(INDEX_NAMES);
  if (stripList) addStrips(stripList, corners, sizes);

  const faces = { corners: corners.view(), sizes: sizes.view() };
  const cornerAttributes = new Map<string, CornerAttribute>();
  if (sizes.length > kept.length) return { ...faces, cornerAttributes };
  const [uvs, color, textureNumbers] = [face.takeList(['texcoord']), face.takeColor(), face.take(['texnumber'])];
  if (uvs) cornerAttributes.set('uv', readCornerUvs(uvs, givenSizes));
  if (color)
    cornerAttributes.set('color', spreadOverCorners({ ...color, values: gatherRows(color, kept.view()) }, faces.sizes));
  const labels = [];
  for (let i = 0, last; textureCount > 0 && i < kept.length; i++) {
    const number = textureNumbers?.values[kept.items[i]] ?? 0;
    if (number === last) continue;
    labels.push({ face: i, label: number >= 0 && number < textureCount ? { material: `texture${number}` } : {} });
    last = number;
  }
  return { ...faces, cornerAttributes, labels };
}

const isIndexList = ({ name, countType }: Property): boolean => !!countType && INDEX_NAMES.includes(name.toLowerCase());

function readElements(header: PlyHeader, scanner: Scanner, vertexCount: number): Map<string, Columns> {
  const { source } = scanner;
  const body = openBody(header, scanner);
  const elements = new Map<string, Columns>();
  for (const element of header.elements) {
    const { name, count, line } = element;
    if (elements.has(name)) throw source.error(`the header declares ${quote(name)} twice`, { line });
    const columns = readElement(element, body, scanner, (property) => checkFor(name, property, vertexCount));
    if (['vertex', 'face', 'tristrips'].includes(name)) elements.set(name, new Columns(columns));
    else if (count > 0) source.warn(`left out ${plural(count, `${quote(name)} element`)}`, { line });
  }
  body.finish();
  return elements;
}

export async function readPly(bytes: Uint8Array, source: Source): Promise<FileMesh> {
  const scanner = new Scanner(bytes, source);
  const header = readPlyHeader(scanner);
  const countOf = (wanted: string): number => header.elements.find(({ name }) => name === wanted)?.count ?? 0;
  const vertexCount = countOf('vertex');
  checkHasFaces(source, countOf('face') + countOf('tristrips'), vertexCount);

  const lists = header.elements.filter(({ name, count }) => ['face', 'tristrips'].includes(name) && count > 0);
  if (lists.length > 0 && !lists.some(({ properties }) => properties.some(isIndexList))) {
    throw source.error('the faces have no list property named "vertex_indices"', { line: lists[0].line });
  }

  // Text is read with an element to a line first, which finds the line of a missing number.
  const elements = source.firstReading(header.storage === 'ascii' ? [false, true] : [false], (wraps, trial) =>
    readElements(
      header,
      Object.assign(new Scanner(bytes, trial), { at: scanner.at, line: scanner.line, wraps }),
      vertexCount,
    ),
  );

  const [vertex, face, strips] = ['vertex', 'face', 'tristrips'].map((name) => elements.get(name) ?? new Columns());
  const positions = vertex.take(['x', 'y', 'z'])?.values;
  if (!positions) throw source.error('the header declares no vertices with the properties x, y and z');
  const faces = readFaces(face, strips, header.texturePaths.length, source);
  const known = {
    normal: vertex.takeAny(['nx ny nz', 'normal_x normal_y normal_z']),
    uv: vertex.takeAny(UV_NAMES),
    color: vertex.takeColor(),
  };
  const vertexAttributes = new Map(vertex.takeRest());
  for (const [name, attribute] of Object.entries(known)) if (attribute) vertexAttributes.set(name, attribute);
  if (known.color && faces.cornerAttributes?.delete('color')) {
    source.warn('left out the face colours in favour of the vertex colours');
  }
  for (const [element, { left }] of elements) {
    for (const { name } of left.values()) source.warn(`left out the ${element} property ${quote(name)}`);
  }

  const mesh = assemble({ positions, vertexAttributes, ...faces }, source);
  const textures = header.texturePaths.map((path) => ({ path }));
  await loadTextures(textures, source);
  if (textures.length > 0)
    mesh.materials = textures.map((map_Kd, i) => ({ name: `texture${i}`, textures: { map_Kd } }));
  return mesh;
}
