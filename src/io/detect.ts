import { latin1, narrow, startsWith } from './bytes/encoding.js';
import { OFF_KEYWORD } from './formats/off-read.js';
import { findStlByteOrder } from './formats/stl-read.js';
import { isPointTable } from './formats/xyz-read.js';
import { FIT_HINT } from './geometry/assemble.js';
import { extensionOf } from './references.js';
import type { Source } from './source.js';
import { formats, type Format } from './types.js';

export interface Detected {
  format: Format;
  /** For text, with ASCII characters as single bytes and no byte-order mark. */
  bytes: Uint8Array;
  isBinaryStl?: boolean;
}

/** What people hand over by mistake, and what to tell them. */
const FOREIGN: readonly [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; fetch the real file with git lfs pull'],
  [/^(?:PK\p{Cc}{2}|\p{Cc}\x8b|7z\xbc\xaf|Rar!\p{Cc}|\xfd7zXZ|BZh\d1AY)/u, 'a compressed archive; unpack it first'],
  [/^(?:Kaydara FBX|; FBX)/, 'FBX; export it as glTF or OBJ'],
  [/^BLENDER/, 'a Blender project; export it as glTF or OBJ'],
  [/^LASF/, 'a LAS or LAZ scan; export it as PLY or XYZ'],
  [/^ASTM-E57/, 'an E57 scan; export it as PLY or XYZ'],
  [/^ISO-10303/, 'STEP; export it as STL or OBJ'],
  [/^(?:#usda|PXR-USDC)/, 'USD; export it as glTF or OBJ'],
  [/^\s*<(?:!doctype html|html)/i, 'a web page; download the model itself'],
  [/^\s*<\?xml/, 'XML; export it as glTF or OBJ'],
  [/^(?:\x89PNG|\xff\xd8\xff)/, 'an image'],
];

const OBJ_STATEMENT = /^[ \t]*(?:(?:v[tn]?|f)[ \t\xc2\xa0]+[-+.\d\\\xe2]|(?:mtllib|usemtl)\s)/im;

export function formatOfName(name = ''): Format | undefined {
  return formats.find((format) => format === extensionOf(name));
}

/** Control characters that no text holds. Padding at the end does not count. */
function looksBinary(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, 4096);
  const end = head.findLastIndex((byte) => byte > 32);
  return end < 0
    ? head.length >= 84 && head[0] === 0
    : head.subarray(0, end).some((byte) => byte < 9 || (byte > 13 && byte < 26));
}

/** The text from its first word on, past blank lines and comments. */
function opening(bytes: Uint8Array): string {
  let at = 0;
  for (let inComment = false; at < bytes.length; at++) {
    if (bytes[at] === 35) inComment = true;
    else if (bytes[at] === 10 || bytes[at] === 13) inComment = false;
    else if (!inComment && bytes[at] > 32) break;
  }
  return latin1(bytes.subarray(at, at + 65536));
}

const isPly = (text: string): boolean => /^(?:\xef\xbb\xbf)?ply(?!\w)/i.test(text);

/**
 * Content decides. The name only counts where the content fits no format, so that the error can be a precise one. What
 * is none of the formats of meshes may be a table of points.
 */
export function detectContent(raw: Uint8Array, source: Source): Detected | { format: 'xyz'; bytes: Uint8Array } {
  if (startsWith(raw, 'glTF') && raw[5] === 0 && raw[6] === 0) return { format: 'glb', bytes: raw };
  const binaryStl: Detected = { format: 'stl', bytes: raw, isBinaryStl: true };
  const head = latin1(raw.subarray(0, 256));
  if (isPly(head) && /\sformat\s/i.test(head)) return { format: 'ply', bytes: raw };
  if (findStlByteOrder(raw)) return binaryStl;
  const foreign = FOREIGN.find(([mark]) => mark.test(head));
  if (foreign) throw source.error(`this is no mesh file but ${foreign[1]}`);

  const bytes = narrow(raw);
  const text = opening(bytes);
  const hint = formatOfName(source.options.name);
  const isBinary = looksBinary(bytes);
  if (isPly(text)) return { format: 'ply', bytes };
  if (OFF_KEYWORD.test(text) && (!isBinary || /^\w+\s+binary/i.test(text))) return { format: 'off', bytes };
  if (isBinary) {
    if (hint === 'stl' || /^solid/i.test(text) || (raw.length > 84 && (raw.length - 84) % 50 === 0)) return binaryStl;
  } else {
    if (text === '')
      throw source.error(
        bytes.includes(35)
          ? `the file has no ${source.ignoresFaces ? 'points' : 'faces'}, only comments`
          : 'the file is empty',
      );
    if (/^(?:solid(?![a-z])|facet\s|solid.*\s+facet\s)/i.test(text)) return { format: 'stl', bytes };
    if (/^(?:\/\/.*\s+|\/\*[^]*?\*\/\s*)?\{/.test(text) || (hint === 'gltf' && text[0] === '/'))
      return { format: 'gltf', bytes };
  }
  if (OBJ_STATEMENT.test(text) || (hint === 'obj' && !isBinary)) return { format: 'obj', bytes };
  if (!isBinary && (hint === 'off' || hint === 'ply' || hint === 'stl')) return { format: hint, bytes };
  if (!isBinary && isPointTable(bytes)) return { format: 'xyz', bytes };
  const known = source.ignoresFaces ? 'PLY, OBJ, OFF or lines of x, y and z' : 'OBJ, STL, PLY, OFF or glTF';
  throw source.error(`the content is not ${hint ? `${titleOf(hint)}, nor any other format that can be read` : known}`);
}

export function detectFormat(raw: Uint8Array, source: Source): Detected {
  const content = detectContent(raw, source);
  if (content.format === 'xyz') throw source.error(`the file has no faces, only rows of numbers; ${FIT_HINT}`);
  return content;
}

export const titleOf = (format: Format): string => (format === 'gltf' ? 'glTF' : format.toUpperCase());
