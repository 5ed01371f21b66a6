import { ApatchError } from '../errors.js';
import { checkChoice, checkKeys } from '../options.js';
import { concatenate } from './bytes/encoding.js';
import { Sink, type Writing } from './bytes/sink.js';
import { formatOfName } from './detect.js';
import { writeObj } from './formats/obj-write.js';
import { writeOff } from './formats/off-write.js';
import { writePly } from './formats/ply-write.js';
import { writeBinaryStl, writeTextStl } from './formats/stl-write.js';
import { checkFrame, reframe } from './frame.js';
import { fileLimits } from './limits.js';
import { asTriangles, prepare, type Outgoing } from './outgoing.js';
import { checkType } from './source.js';
import { compressions, formats, isGltf, type Format, type Model, type WriteOptions } from './types.js';

const STORAGES: Record<Format, readonly NonNullable<WriteOptions['storage']>[]> = {
  obj: ['text'],
  stl: ['binary', 'text'],
  ply: ['binary', 'big-endian', 'text'],
  off: ['text'],
  gltf: ['text'],
  glb: ['binary'],
};

/** Checks the options and returns the format. */
export function checkWriteOptions(options: WriteOptions): Format {
  checkKeys(options, ['format', 'name', 'storage', 'scale', 'up', 'compress', 'writeFile', 'onWarning', 'onProgress']);
  checkType('name', options.name, 'string');
  for (const name of ['writeFile', 'onWarning', 'onProgress'] as const) checkType(name, options[name], 'function');
  const format = checkChoice('format', options.format ?? formatOfName(options.name), formats);
  if (options.storage !== undefined) checkChoice(`the storage of ${format}`, options.storage, STORAGES[format]);
  checkFrame(options);
  if (options.compress === undefined) return format;
  checkChoice('compress', options.compress, compressions);
  if (!isGltf(format)) throw new ApatchError('invalid-option', `compress is for gltf and glb, not ${format}`);
  return format;
}

function startWriting(format: Format, mesh: Outgoing, out: Sink, options: WriteOptions): Writing | Promise<Writing> {
  if (format === 'obj') return writeObj(mesh, out, options);
  if (format === 'ply') return writePly(mesh, out, options);
  if (format === 'off') return writeOff(mesh, out, options);
  return (options.storage === 'text' ? writeTextStl : writeBinaryStl)(asTriangles(mesh), out, options);
}

/** Like `writeMesh`, in chunks of about a megabyte, for files too large to hold. */
export async function* streamMesh(model: Model, options: WriteOptions): AsyncGenerator<Uint8Array, void> {
  const format = checkWriteOptions(options);
  const mesh = reframe(prepare(model), options);
  if (format === 'gltf' || format === 'glb') {
    const { buildDocument, streamDocument } = await import('./gltf/files.js');
    return yield* streamDocument(buildDocument(asTriangles(mesh), options), {
      ...options,
      format,
      scale: undefined,
      up: undefined,
    });
  }
  const out = new Sink();
  const writing = await startWriting(format, mesh, out, options);
  for (let done; !done;) {
    done = writing.next().done;
    yield out.take();
    options.onProgress?.(out.done / out.total);
  }
}

/**
 * Writes a mesh as the bytes of a file. Text keeps every digit of float64 arrays and of float32 arrays. A mesh with
 * `faceSizes` keeps its polygons in OBJ, PLY and OFF, and one from `readMesh` is written as its triangles.
 */
export async function writeMesh(model: Model, options: WriteOptions): Promise<Uint8Array<ArrayBuffer>> {
  const chunks = [];
  let length = 0;
  for await (const chunk of streamMesh(model, options)) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > fileLimits.bytes)
      throw new ApatchError('limit-exceeded', 'the file would exceed 2 GiB; use streamMesh');
  }
  return concatenate(chunks);
}
