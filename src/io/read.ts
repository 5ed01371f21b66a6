import { badOption } from '../options.js';
import { detectContent, detectFormat, type Detected } from './detect.js';
import { readObj } from './formats/obj-read.js';
import { readOff } from './formats/off-read.js';
import { readPly } from './formats/ply-read.js';
import { readBinaryStl, readTextStl } from './formats/stl-read.js';
import { readXyz } from './formats/xyz-read.js';
import { Source } from './source.js';
import type { FileMesh, FilePoints, ReadOptions } from './types.js';

export type FileData = ArrayBuffer | ArrayBufferView | string;

function toBytes(data: FileData): Uint8Array {
  if (typeof data === 'string') return new TextEncoder().encode(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (typeof data?.byteLength === 'number') return new Uint8Array(data);
  throw badOption('the file', 'a Uint8Array, an ArrayBuffer or a string', data);
}

export function openFile(data: FileData, source: Source): Detected {
  const bytes = toBytes(data);
  source.checkLimit('bytes', bytes.length);
  return detectFormat(bytes, source);
}

export async function parseFile({ format, bytes, isBinaryStl }: Detected, source: Source): Promise<FileMesh> {
  if (format === 'obj') return readObj(bytes, source);
  if (format === 'stl') return isBinaryStl ? readBinaryStl(bytes, source) : readTextStl(bytes, source);
  if (format === 'ply') return readPly(bytes, source);
  if (format === 'off') return readOff(bytes, source);
  return (await import('./gltf/files.js')).readGltf(bytes, source);
}

/**
 * Reads the content of an OBJ, STL, PLY, OFF, glTF or GLB file as one triangle mesh. Vertices stay split where the file
 * gives their corners different normals, texture coordinates or colours. Of glTF it takes the default scene, with node
 * transforms, instances and default morph weights applied and hidden nodes left out. Its `uv` is then the set of the
 * first among a material's colour, emissive and normal maps, with that map's transform.
 */
export async function readMesh(data: FileData, options: ReadOptions = {}): Promise<FileMesh> {
  const source = new Source(options);
  return parseFile(openFile(data, source), source);
}

export async function parsePoints(data: FileData, source: Source): Promise<FilePoints> {
  const bytes = toBytes(data);
  source.checkLimit('bytes', bytes.length);
  source.ignoresFaces = source.ignoresMaterials = true;
  const content = detectContent(bytes, source);
  if (content.format === 'xyz') return readXyz(content.bytes, source);
  const { positions, normals } = await parseFile(content, source);
  return { positions, ...(normals && { normals }) };
}

/**
 * Reads the points of a PLY, OBJ or OFF file, or of a table such as XYZ or CSV, with their normals if it has any. Of a
 * mesh in any format, these are its vertices. A table may have headings, comments and decimal commas. Columns are found
 * by names such as `x` or `nx`. Without names the first three are the point, and three later ones of length 1 its
 * normal. Rows of NaN are left out with a warning.
 */
export async function readPoints(data: FileData, options: ReadOptions = {}): Promise<FilePoints> {
  return parsePoints(data, new Source(options));
}
