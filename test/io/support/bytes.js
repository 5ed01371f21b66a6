// Imports nothing of the package, so that the fuzzer can be bundled without a build.
import { crc32, deflateSync } from 'node:zlib';

/** Strings become one byte per character. */
export const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

/** A PNG image of one colour. */
export function png(red, green, blue) {
  const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  const chunk = (type, data) => bytesOf(word(data.length), type, data, word(crc32(bytesOf(type, data))));
  const header = bytesOf(word(1), word(1), [8, 2, 0, 0, 0]);
  const pixels = deflateSync(Buffer.from([0, red, green, blue]));
  return new Uint8Array(bytesOf('\x89PNG\r\n\x1a\n', chunk('IHDR', header), chunk('IDAT', pixels), chunk('IEND', '')));
}
