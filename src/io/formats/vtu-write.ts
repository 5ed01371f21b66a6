// VTK's XML format for unstructured grids, with each array in base64, which every reader of it takes.
import { isTangent, type Attribute } from '../../mesh/mesh.js';
import { checkValues } from '../../mesh/validate.js';
import { carry, turnOf, type Frame } from '../frame.js';

type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

/** Wedges and then hexahedra, each with its base counter-clockwise as seen from its top. */
export interface Grid {
  positions: Float64Array;
  wedges: Uint32Array;
  hexahedra: Uint32Array;
  /** Arrays by name: per node, per element, and for the whole. */
  pointData: [string, Attribute<Numbers>][];
  cellData: [string, Attribute<Numbers>][];
  fieldData: [string, Attribute<Numbers>][];
}

export interface VtuOptions extends Frame {
  wedgeOrder?: keyof typeof WEDGE_ORDERS;
}

const VTK_HEXAHEDRON = 12;
const VTK_WEDGE = 13;
/** VTK turned its wedge over in version 9.7, and a file cannot say which it has. meshio reads the classic one. */
const WEDGE_ORDERS = { classic: [0, 2, 1, 3, 5, 4], gmsh: [0, 1, 2, 3, 4, 5] };
/** A multiple of 3, so that only an array's last chunk is padded. */
const CHUNK_BYTES = 3 << 18;
const HEADER_BYTES = 8;

const encoder = new TextEncoder();
const DIGITS = encoder.encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PAD = 61;

function base64(bytes: Uint8Array): Uint8Array {
  const text = new Uint8Array(4 * Math.ceil(bytes.length / 3));
  for (let i = 0, at = 0; i < bytes.length; i += 3) {
    const left = bytes.length - i;
    const word = (bytes[i] << 16) | (left > 1 ? bytes[i + 1] << 8 : 0) | (left > 2 ? bytes[i + 2] : 0);
    for (let k = 0; k < 4; k++) text[at++] = k > left ? PAD : DIGITS[(word >> (18 - 6 * k)) & 63];
  }
  return text;
}

/** XML cannot hold control characters, even escaped. */
const escape = (name: string): string =>
  name.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, '_').replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function typeOf(values: Numbers): string {
  const kind = values instanceof Uint8Array ? 'UInt' : values instanceof Int32Array ? 'Int' : 'Float';
  return kind + 8 * values.BYTES_PER_ELEMENT;
}

function* writeArray(name: string, { size, values }: Attribute<Numbers>): Generator<Uint8Array> {
  const shape = `${size > 1 ? `NumberOfComponents="${size}" ` : ''}NumberOfTuples="${values.length / size}"`;
  yield encoder.encode(`<DataArray type="${typeOf(values)}" Name="${name}" ${shape} format="binary">`);
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  // The count of bytes and the bytes are one stream.
  const head = new Uint8Array(Math.min(CHUNK_BYTES, HEADER_BYTES + bytes.length));
  new DataView(head.buffer).setBigUint64(0, BigInt(bytes.length), true);
  head.set(bytes.subarray(0, head.length - HEADER_BYTES), HEADER_BYTES);
  yield base64(head);
  for (let at = head.length - HEADER_BYTES; at < bytes.length; at += CHUNK_BYTES) {
    yield base64(bytes.subarray(at, at + CHUNK_BYTES));
  }
  yield encoder.encode('</DataArray>\n');
}

/** A name that is taken gets an underscore more. */
function* writeSection(tag: string, arrays: [string, Attribute<Numbers>][]): Generator<Uint8Array> {
  if (arrays.length === 0) return;
  const taken = new Set(['']);
  yield encoder.encode(`<${tag}>\n`);
  for (const [wanted, array] of arrays) {
    let name = escape(wanted);
    while (taken.has(name)) name += '_';
    taken.add(name);
    yield* writeArray(name, array);
  }
  yield encoder.encode(`</${tag}>\n`);
}

function cellsOf({ wedges, hexahedra }: Grid, order: number[]): [string, Attribute<Numbers>][] {
  const wedgeCount = wedges.length / 6;
  const connectivity = new Int32Array(wedges.length + hexahedra.length);
  for (let i = 0; i < wedges.length; i++) connectivity[i] = wedges[i - (i % 6) + order[i % 6]];
  connectivity.set(hexahedra, wedges.length);
  const types = new Uint8Array(wedgeCount + hexahedra.length / 8).fill(VTK_HEXAHEDRON).fill(VTK_WEDGE, 0, wedgeCount);
  const offsets = new Int32Array(types.length).map((_, i) => 6 * (i + 1) + 2 * Math.max(0, i + 1 - wedgeCount));
  return Object.entries({ connectivity, offsets, types }).map(([name, values]) => [name, { size: 1, values }]);
}

/** The file in chunks of about a megabyte. */
export function* writeVtu(grid: Grid, { scale, up, wedgeOrder = 'classic' }: VtuOptions): Generator<Uint8Array> {
  const turn = turnOf(up);
  const points = carry({ size: 3, values: grid.positions }, turn, scale);
  const [pointCount, cellCount] = [grid.positions.length / 3, grid.wedges.length / 6 + grid.hexahedra.length / 8];
  checkValues('the scaled positions', points.values, 3, pointCount);
  const root = 'type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64"';
  yield encoder.encode(`<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile ${root}>\n<UnstructuredGrid>\n`);
  yield* writeSection('FieldData', grid.fieldData);
  yield encoder.encode(`<Piece NumberOfPoints="${pointCount}" NumberOfCells="${cellCount}">\n`);
  yield* writeSection('Points', [['Points', points]]);
  yield* writeSection('Cells', cellsOf(grid, WEDGE_ORDERS[wedgeOrder]));
  yield* writeSection(
    'PointData',
    grid.pointData.map(([name, array]) => [name, isTangent(name, array.size) ? carry(array, turn) : array]),
  );
  yield* writeSection('CellData', grid.cellData);
  yield encoder.encode('</Piece>\n</UnstructuredGrid>\n</VTKFile>\n');
}
