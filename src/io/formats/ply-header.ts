import type { Scanner } from '../bytes/scanner.js';
import { quote } from '../source.js';

export interface NumberType {
  bytes: number;
  isInteger: boolean;
  get: (view: DataView, at: number, littleEndian: boolean) => number;
}

export interface Property {
  name: string;
  type: NumberType;
  /** Present for lists. */
  countType?: NumberType;
}

export interface Element {
  name: string;
  count: number;
  line: number;
  properties: Property[];
}

export interface PlyHeader {
  storage: 'ascii' | 'binary_little_endian' | 'binary_big_endian';
  elements: Element[];
  texturePaths: string[];
}

const TYPES: readonly [string, number, NumberType['get']][] = [
  ['char int8', 1, (view, at) => view.getInt8(at)],
  ['uchar uint8', 1, (view, at) => view.getUint8(at)],
  ['short int16', 2, (view, at, little) => view.getInt16(at, little)],
  ['ushort uint16', 2, (view, at, little) => view.getUint16(at, little)],
  ['int int32', 4, (view, at, little) => view.getInt32(at, little)],
  ['uint uint32', 4, (view, at, little) => view.getUint32(at, little)],
  ['int64', 8, (view, at, little) => Number(view.getBigInt64(at, little))],
  ['uint64', 8, (view, at, little) => Number(view.getBigUint64(at, little))],
  ['float float32', 4, (view, at, little) => view.getFloat32(at, little)],
  ['double float64', 8, (view, at, little) => view.getFloat64(at, little)],
];
const STORAGES = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

function readType(scanner: Scanner): NumberType {
  const found = TYPES.find(([names]) => names.split(' ').some((name) => scanner.take(name)));
  if (!found) throw scanner.expected('a type such as float, int or uchar');
  return { bytes: found[1], isInteger: !found[0].includes('float'), get: found[2] };
}

function readProperty(scanner: Scanner): Property {
  const countType = scanner.take('list') ? readType(scanner) : undefined;
  const type = readType(scanner);
  const name = scanner.name();
  if (!name) throw scanner.expected('the name of the property');
  return { name, type, countType };
}

/** Steps over exactly one line end, because the first byte of binary data may look like another. */
function leaveHeader(scanner: Scanner): void {
  const { bytes } = scanner;
  const firstEnd = bytes.findIndex((byte) => byte === 10 || byte === 13);
  const usesLoneCr = bytes[firstEnd] === 13 && bytes[firstEnd + 1] !== 10;
  while (scanner.takeByte(32) || scanner.takeByte(9));
  const hasCr = scanner.takeByte(13);
  if (hasCr && usesLoneCr) return;
  if (!scanner.takeByte(10) && !hasCr && scanner.at < bytes.length)
    throw scanner.error('"end_header" must end its line');
}

/** Leaves the scanner at the first byte of data. */
export function readPlyHeader(scanner: Scanner): PlyHeader {
  if (!(scanner.seekWord() && scanner.take('ply'))) throw scanner.expected('"ply"');
  let storage;
  const elements: Element[] = [];
  const texturePaths = [];
  while (!(scanner.seekWord() && scanner.take('end_header'))) {
    if (scanner.take('format')) {
      storage = STORAGES.find((name) => scanner.take(name));
      if (!storage) throw scanner.expected(STORAGES.join(' or '));
    } else if (scanner.take('element')) {
      const name = scanner.word().toLowerCase();
      const count = scanner.count(`the number of ${quote(name)} elements`);
      if (name === 'vertex') scanner.source.checkLimit('vertices', count, scanner.place);
      if (name === 'face') scanner.source.checkLimit('triangles', count, scanner.place);
      elements.push({ name, count, line: scanner.line, properties: [] });
    } else if (elements.length > 0 && scanner.take('property')) {
      elements[elements.length - 1].properties.push(readProperty(scanner));
    } else if (scanner.take('comment') || scanner.take('obj_info')) {
      if (scanner.take('texturefile')) texturePaths.push(scanner.name());
    } else if (!scanner.take('created')) {
      // Old releases of Blender wrote "Created by Blender3D" without the word "comment".
      throw scanner.expected(`"element", ${elements.length > 0 ? '"property", ' : ''}"comment" or "end_header"`);
    }
    scanner.endLine();
  }
  if (!storage) throw scanner.error('the header has no "format" line');
  if (storage !== 'ascii') leaveHeader(scanner);
  return { storage, elements, texturePaths };
}
