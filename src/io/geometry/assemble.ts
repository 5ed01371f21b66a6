import { mayHoldNaN, type Attribute } from '../../mesh/mesh.js';
import { checksumOf } from '../../mesh/topology.js';
import { cutPolygon, earcutClipper } from '../../mesh/triangulate.js';
import { List } from '../bytes/list.js';
import { plural, quote, type Source } from '../source.js';
import type { FileMesh, NamedGroup } from '../types.js';
import { gatherRows, numberRows, splitSeams } from './rows.js';

export type GroupLabel = Omit<NamedGroup, 'start' | 'count'>;

/** Values given at the corners of faces: one row per corner, or the row that `rows` names (-1 for none). */
export interface CornerAttribute extends Attribute<Float64Array> {
  rows?: Int32Array;
}

/** Faces as files hold them. Among the attributes, `normal` stands for the normals. */
export interface PolygonMesh {
  positions: Float64Array;
  /** The vertex at each corner, face after face. */
  corners: Uint32Array;
  /** The number of corners of each face, at least three. */
  sizes: Uint32Array;
  vertexAttributes?: Map<string, Attribute<Float64Array>>;
  cornerAttributes?: Map<string, CornerAttribute>;
  /** Each label holds from its face until the next label. */
  labels?: readonly { face: number; label: GroupLabel }[];
}

export const FIT_HINT = '"apatch fit", or readPoints and fitPoints, can make a surface from points';

export function noFaces(source: Source, vertexCount: number): Error {
  if (vertexCount === 0) return source.error(`the file has no ${source.ignoresFaces ? 'points' : 'faces'}`);
  return source.error(`the file has no faces, only ${plural(vertexCount, 'vertex', 'vertices')}; ${FIT_HINT}`);
}

/** Refuses a file that has no faces, unless its points are all that is wanted. */
export function checkHasFaces(source: Source, faceCount: number, vertexCount: number): void {
  if (faceCount === 0 && !(source.ignoresFaces && vertexCount > 0)) throw noFaces(source, vertexCount);
}

/** Exporters write NaN for the normals and texture coordinates of degenerate faces. */
function zeroNonFinite(name: string, { size, values }: Attribute<Float64Array | Float32Array>, source: Source): void {
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    values.fill(0, i - (i % size), i - (i % size) + size);
    count++;
  }
  if (count > 0) source.warn(`set ${plural(count, `${name} value`)} to zero, for not being finite`);
}

/** In a file's own attribute NaN marks a vertex with no data, and infinity can mean nothing else. */
function markNoData(name: string, { values }: Attribute<Float64Array>, source: Source): void {
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) !== Infinity) continue;
    values[i] = NaN;
    count++;
  }
  if (count > 0) source.warn(`set ${plural(count, 'infinite value')} of ${quote(name)} to NaN`);
}

interface Triangulation {
  indices: Uint32Array;
  /** The first triangle of each face, with the total last. Absent if every face is one triangle. */
  polygonStarts?: Uint32Array;
}

function triangulate(positions: Float64Array, corners: Uint32Array, sizes: Uint32Array, source: Source): Triangulation {
  source.checkLimit('triangles', corners.length - 2 * sizes.length);
  if (corners.length === 3 * sizes.length) return { indices: corners.slice() };
  const polygonStarts = new Uint32Array(sizes.length + 1);
  const indices = new List(Uint32Array);
  let face = 0;
  const refuse = (reason: string): Error => source.error(`face ${face + 1} ${reason}`, undefined, 'limit-exceeded');
  for (let start = 0; face < sizes.length; start += sizes[face++]) {
    if (sizes[face] === 3) for (let h = start; h < start + 3; h++) indices.push(corners[h]);
    else
      for (const h of cutPolygon(positions, corners, start, start + sizes[face], refuse, earcutClipper))
        indices.push(corners[h]);
    polygonStarts[face + 1] = indices.length / 3;
  }
  return { indices: indices.toArray(), ...(indices.length > 3 * sizes.length && { polygonStarts }) };
}

function makeGroups({ labels = [], sizes }: PolygonMesh, { polygonStarts }: Triangulation): NamedGroup[] {
  const startOf = (face: number): number => 3 * (polygonStarts?.[face] ?? face);
  const groups: NamedGroup[] = [];
  const keyOf = ({ material, object, name }: GroupLabel): string => JSON.stringify([material, object, name]);
  const runs = [{ face: 0, label: {} }, ...labels];
  for (const [i, { face, label }] of runs.entries()) {
    const start = startOf(face);
    const count = startOf(runs[i + 1]?.face ?? sizes.length) - start;
    const last = groups.at(-1);
    if (last && keyOf(last) === keyOf(label)) last.count += count;
    else if (count > 0) groups.push({ start, count, ...(JSON.parse(JSON.stringify(label)) as GroupLabel) });
  }
  return groups.some((group) => keyOf(group) !== keyOf({})) ? groups : [];
}

/** The last step of every flat reader: one index per corner, and triangles only, with a note of what that hides. */
export function assemble(polygons: PolygonMesh, source: Source): FileMesh {
  let { positions, corners } = polygons;
  const vertexCount = positions.length / 3;
  checkHasFaces(source, polygons.sizes.length, vertexCount);
  source.checkLimit('vertices', vertexCount);
  const attributes = new Map(polygons.vertexAttributes);
  const cornerAttributes = [...(polygons.cornerAttributes ?? [])];
  for (const [name, attribute] of [...attributes, ...cornerAttributes]) {
    (name !== 'normal' && mayHoldNaN(name) ? markNoData : zeroNonFinite)(name, attribute, source);
  }

  let sharedVertices;
  if (cornerAttributes.length > 0) {
    const keys = cornerAttributes.map(([, given]) => (given.rows ? { size: 1, values: given.rows } : given));
    const { vertices, vertexCorners, corners: renumbered } = splitSeams(vertexCount, corners, keys);
    corners = renumbered;
    if (vertices.length > vertexCount) sharedVertices = vertices.slice();
    positions = gatherRows({ size: 3, values: positions }, vertices);
    for (const [name, given] of attributes) attributes.set(name, { ...given, values: gatherRows(given, vertices) });
    for (const [name, given] of cornerAttributes) {
      const rows = vertexCorners.map((corner) => (corner >= 0 && given.rows ? given.rows[corner] : corner));
      attributes.set(name, { size: given.size, values: gatherRows(given, rows) });
    }
  }

  const triangulation = triangulate(positions, corners, polygons.sizes, source);
  const { indices, polygonStarts } = triangulation;
  const mesh: FileMesh = { positions, indices };
  if (attributes.has('normal')) mesh.normals = attributes.get('normal')?.values;
  attributes.delete('normal');
  if (attributes.size > 0) mesh.attributes = Object.fromEntries(attributes);
  const groups = makeGroups(polygons, triangulation);
  if (groups.length > 0) mesh.groups = groups;
  if (polygonStarts || sharedVertices) mesh.topology = { polygonStarts, sharedVertices, checksum: checksumOf(indices) };
  return mesh;
}

/** Brings colours written from 0 to 255 into 0 to 1, in place. */
export function normaliseColors(values: Float64Array): Float64Array {
  const areBytes = values.some((value) => value > 1) && !values.some((value) => value % 1 > 0);
  if (areBytes || values.some((value) => value > 64)) for (let i = 0; i < values.length; i++) values[i] /= 255;
  return values;
}

/** Gives every corner the value of its face. */
export function spreadOverCorners(byFace: Attribute<Float64Array>, sizes: Uint32Array): CornerAttribute {
  const values = byFace.values.map((value) => (Number.isFinite(value) ? value : 0));
  const { numbers, firstRows } = numberRows([{ size: byFace.size, values }]);
  const rows = new Int32Array(sizes.reduce((sum, size) => sum + size, 0));
  for (let face = 0, start = 0; face < sizes.length; start += sizes[face++]) {
    rows.fill(firstRows[numbers[face]], start, start + sizes[face]);
  }
  return { size: byFace.size, values, rows };
}
