import { quote, type Source } from '../source.js';

const utf8 = new TextDecoder('utf-8', { fatal: true });

export function startsWith(bytes: Uint8Array, prefix: string, at = 0): boolean {
  for (let i = 0; i < prefix.length; i++) if (bytes[at + i] !== prefix.charCodeAt(i)) return false;
  return true;
}

/** One character per byte: for matching keywords, whatever else the bytes hold. */
export function latin1(bytes: Uint8Array): string {
  let text = '';
  for (let i = 0; i < bytes.length; i += 4096) text += String.fromCharCode(...bytes.subarray(i, i + 4096));
  return text;
}

/** Wide encodings show in a byte-order mark or, without one, in the zero bytes of ASCII characters. */
function findWideEncoding(bytes: Uint8Array): { width: 2 | 4; littleEndian: boolean } | undefined {
  if (startsWith(bytes, '\xff\xfe\0\0')) return { width: 4, littleEndian: true };
  if (startsWith(bytes, '\0\0\xfe\xff')) return { width: 4, littleEndian: false };
  if (startsWith(bytes, '\xff\xfe')) return { width: 2, littleEndian: true };
  if (startsWith(bytes, '\xfe\xff')) return { width: 2, littleEndian: false };
  const units = Math.min(bytes.length >> 1, 1024);
  let little = 0;
  let big = 0;
  for (let i = 0; i < 2 * units; i += 2) {
    if (bytes[i + 1] === 0 && bytes[i] >= 9 && bytes[i] < 127) little++;
    if (bytes[i] === 0 && bytes[i + 1] >= 9 && bytes[i + 1] < 127) big++;
  }
  return Math.max(little, big) > 0.6 * units ? { width: 2, littleEndian: little > big } : undefined;
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = Array.from({ length: bytes.length >> 2 }, (_, i) => view.getUint32(4 * i, littleEndian));
  return String.fromCodePoint(...points.map((point) => (point > 0x10ffff ? 0xfffd : point)));
}

/** In pieces, because a large file exceeds the longest string. */
function transcode(bytes: Uint8Array, decode: (piece: Uint8Array) => string): Uint8Array {
  const encoder = new TextEncoder();
  const pieces = [];
  for (let i = 0; i < bytes.length; i += 65536) pieces.push(encoder.encode(decode(bytes.subarray(i, i + 65536))));
  return concatenate(pieces);
}

/** Makes ASCII characters single bytes and drops a byte-order mark. Other files come back as they are. */
export function narrow(bytes: Uint8Array): Uint8Array {
  const wide = findWideEncoding(bytes);
  if (wide?.width === 4) {
    bytes = transcode(bytes, (piece) => decodeUtf32(piece, wide.littleEndian));
  } else if (wide) {
    const decoder = new TextDecoder(wide.littleEndian ? 'utf-16le' : 'utf-16be');
    bytes = transcode(bytes, (piece) => decoder.decode(piece, { stream: true }));
  }
  while (startsWith(bytes, '\xef\xbb\xbf')) bytes = bytes.subarray(3);
  return bytes;
}

// Some releases of Node decode windows-1252 as Latin-1, which differs in these 32 characters.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Undefined unless the bytes are valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Text as UTF-8 where it is valid, and otherwise in a legacy code page. */
export function decodeText(bytes: Uint8Array, source: Source): string {
  const unicode = decodeUtf8(bytes);
  if (unicode !== undefined) return unicode;
  source.hasLegacyText = true;
  const { encoding } = source.options;
  const decoder = new TextDecoder(encoding ?? 'windows-1252');
  if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes);
  const text = latin1(bytes).replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  if (!encoding) {
    source.warn(`${quote(text)} is not UTF-8 and was read as windows-1252; set the encoding if that is wrong`);
  }
  return text;
}
