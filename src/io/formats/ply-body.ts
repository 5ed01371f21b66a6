import { List } from '../bytes/list.js';
import type { Scanner } from '../bytes/scanner.js';
import { formatCount, plural, quote, type Place } from '../source.js';
import type { Element, NumberType, PlyHeader, Property } from './ply-header.js';

/** The numbers after a PLY header, as text or binary. */
export interface Body {
  readonly place: Place;
  /** The fewest bytes that a number of this type takes. */
  bytesOf(type: NumberType): number;
  bytesLeft(): number;
  /** False at the end of the file. */
  startRecord(): boolean;
  number(type: NumberType, what: string): number;
  endRecord(): void;
  finish(): void;
}

function textBody(scanner: Scanner): Body {
  return {
    get place() {
      return scanner.place;
    },
    bytesOf: () => 1,
    bytesLeft: () => scanner.bytes.length - scanner.at,
    startRecord: () => scanner.seekWord(),
    number: (_, what) => scanner.number(what),
    endRecord() {
      if (!scanner.wraps && scanner.hasWord())
        throw scanner.error('the line holds more numbers than the header declares');
    },
    finish() {
      if (scanner.seekWord()) throw scanner.error('more data follows the elements that the header counts');
      scanner.settleCommas();
    },
  };
}

function binaryBody({ bytes, at, source }: Scanner, littleEndian: boolean): Body {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let last = at;
  return {
    get place() {
      return { byte: last };
    },
    bytesOf: (type) => type.bytes,
    bytesLeft: () => bytes.length - at,
    startRecord: () => (last = at) < bytes.length,
    number(type, what) {
      last = at;
      at += type.bytes;
      if (at > bytes.length) throw source.error(`expected ${what}, found the end of the file`, { byte: last });
      return type.get(view, last, littleEndian);
    },
    endRecord() {},
    finish() {
      if (bytes.subarray(at).every((byte) => byte <= 32)) return;
      throw source.error('more data follows the elements that the header counts', { byte: at });
    },
  };
}

export function openBody({ storage }: PlyHeader, scanner: Scanner): Body {
  return storage === 'ascii' ? textBody(scanner) : binaryBody(scanner, storage === 'binary_little_endian');
}

/** All values of one property. A list's values lie end to end, with their lengths in `sizes`. */
export interface Column extends Property {
  values: List<Float64Array>;
  sizes: List<Uint32Array>;
}

/** Says what is wrong with a value, if anything is. */
export type Check = (value: number) => string | undefined;

export function readElement(
  element: Element,
  body: Body,
  { source }: Scanner,
  checkFor: (property: Property) => Check | undefined,
): Column[] {
  const { count, properties } = element;
  const counted = plural(count, `${quote(element.name)} element`);
  const recordBytes = properties.reduce((sum, { type, countType }) => sum + body.bytesOf(countType ?? type), 0);
  if (count * recordBytes > body.bytesLeft()) {
    const message = `the header counts ${counted}, but only ${plural(body.bytesLeft(), 'byte')} are left: the file is cut short`;
    throw source.error(message, { line: element.line });
  }
  const columns = properties.map((property) => ({
    ...property,
    values: new List(Float64Array),
    sizes: new List(Uint32Array),
  }));
  const checks = properties.map(checkFor);
  const labels = properties.map(({ name }) => `a number for ${quote(name)}`);
  for (let record = 0; record < count && columns.length > 0; record++) {
    if (!body.startRecord()) throw source.error(`the file ends after ${formatCount(record)} of ${counted}`, body.place);
    for (let k = 0; k < columns.length; k++) {
      const { type, countType, values, sizes } = columns[k];
      const size = countType ? body.number(countType, labels[k]) : 1;
      if (size >>> 0 !== size) throw source.error(`a list cannot hold ${size} numbers`, body.place);
      if (countType) sizes.push(size);
      for (let i = 0; i < size; i++) {
        const value = body.number(type, labels[k]);
        const fault = checks[k]?.(value);
        if (fault) throw source.error(fault, body.place);
        values.push(value);
      }
    }
    body.endRecord();
  }
  return columns;
}
