import type { GLTF } from '@gltf-transform/core';
import { decodeText, decodeUtf8, startsWith } from '../bytes/encoding.js';
import { formatCount, messageOf, type Source } from '../source.js';

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const QUOTE = 34;

export interface Container {
  json: GLTF.IGLTF;
  /** The binary chunk of a GLB file. */
  binary?: Uint8Array;
}

/** JSON5 forgives what people add by hand, such as comments, and names the line of what it cannot forgive. */
async function parseLeniently(text: string, source: Source, byte?: number): Promise<unknown> {
  const { default: json5 } = await import('json5');
  const lines = text.replace(/\r\n?/g, '\n');
  try {
    const value: unknown = json5.parse(lines.replace(/[\p{Cc} ]+$/u, ''));
    source.warn('the JSON has comments or other syntax that strict readers refuse');
    return value;
  } catch (error) {
    const { lineNumber: line = 1, columnNumber: column = 1 } = error as { lineNumber?: number; columnNumber?: number };
    const near = lines.split('\n', line)[line - 1]?.slice(Math.max(column - 3, 0), column) ?? '';
    const cause = /\d,\d/.test(near)
      ? 'a number has a decimal comma'
      : messageOf(error).replace(/^JSON5: | at \d+:\d+$/g, '');
    throw source.error(`the JSON is broken at column ${column}: ${cause}`, byte === undefined ? { line } : { byte });
  }
}

/** String by string where the whole is not UTF-8, so that one name in a code page spoils no other. */
function decodeJson(bytes: Uint8Array, source: Source): string {
  const whole = decodeUtf8(bytes);
  if (whole !== undefined) return whole;
  const pieces = [];
  for (let start = 0, end; start <= bytes.length; start = end + 1) {
    end = bytes.indexOf(QUOTE, start);
    if (end < 0) end = bytes.length;
    pieces.push(decodeText(bytes.subarray(start, end), source));
  }
  return pieces.join('"');
}

async function parseJson(bytes: Uint8Array, source: Source, byte?: number): Promise<GLTF.IGLTF> {
  // Some exporters pad the JSON chunk with zeros.
  const text = decodeJson(bytes.subarray(0, bytes.findLastIndex((value) => value > 32) + 1), source);
  try {
    return JSON.parse(text) as GLTF.IGLTF;
  } catch {
    return (await parseLeniently(text, source, byte)) as GLTF.IGLTF;
  }
}

async function unpackGlb(bytes: Uint8Array, source: Source): Promise<Container> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const need = (end: number): void => {
    if (end > bytes.length)
      throw source.error(`the file is cut short: it should reach byte ${formatCount(end)}`, { byte: bytes.length });
  };
  need(HEADER_BYTES + CHUNK_HEADER_BYTES);
  if (bytes[4] !== 2) throw source.error(`GLB version ${bytes[4]} is not supported, only 2`, { byte: 4 });
  if (!startsWith(bytes, 'JSON', 16)) throw source.error('the first chunk is not JSON', { byte: 16 });
  const chunkAt = (at: number): Uint8Array => {
    const end = at + CHUNK_HEADER_BYTES + view.getUint32(at, true);
    need(end);
    return bytes.subarray(at + CHUNK_HEADER_BYTES, end);
  };
  const text = chunkAt(HEADER_BYTES);
  const next = HEADER_BYTES + CHUNK_HEADER_BYTES + text.length;
  const binary = startsWith(bytes, 'BIN\0', next + 4) ? chunkAt(next) : undefined;
  if (!binary) need(view.getUint32(8, true));
  return { json: await parseJson(text, source, HEADER_BYTES + CHUNK_HEADER_BYTES), binary };
}

export async function unpack(bytes: Uint8Array, source: Source): Promise<Container> {
  return startsWith(bytes, 'glTF') ? unpackGlb(bytes, source) : { json: await parseJson(bytes, source) };
}

/** The bytes that bring a length up to a multiple of four. */
export const paddingFor = (length: number, fill = 0): Uint8Array => new Uint8Array(-length & 3).fill(fill);

/** A GLB file in pieces, so that the large ones are not copied. `binary` must be padded. */
export function packGlb(json: GLTF.IGLTF, binary: readonly Uint8Array[]): Uint8Array[] {
  const text = new TextEncoder().encode(JSON.stringify(json));
  const padding = paddingFor(text.length, 32);
  const textLength = text.length + padding.length;
  const binaryLength = binary.reduce((sum, piece) => sum + piece.length, 0);
  const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
  const total = HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + textLength + binaryLength;
  return [
    words(0x46546c67, 2, total, textLength, 0x4e4f534a),
    text,
    padding,
    words(binaryLength, 0x004e4942),
    ...binary,
  ];
}
