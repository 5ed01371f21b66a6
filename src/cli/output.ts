import { createWriteStream } from 'node:fs';
import { lstat, open, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { formatOfName, titleOf } from '../io/detect.js';
import { formats, isGltf, type Format, type Model, type WriteFile, type WriteOptions } from '../io/types.js';
import { checkWriteOptions, streamMesh } from '../io/write.js';
import type { OutputFlags, WritingFlags } from './arguments.js';
import { onDisk, usageError } from './errors.js';
import { turnFor } from './frame.js';
import { Inputs, type Place } from './places.js';
import type { Destination, Outputs } from './staging.js';
import { writeFully } from './streams.js';

const SEARCH_BYTES = 1 << 24;

export interface SaveOptions extends WritingFlags, Pick<WriteOptions, 'onWarning' | 'onProgress'> {
  format: Format;
  /** The input's format, if there is an input. */
  inputFormat?: Format;
  /** The files that the job has read, which neither the output nor a companion may replace. */
  keep?: Iterable<string>;
  /** Other jobs write to the same folder at the same time, so new companions carry the output's name. */
  isShared?: boolean;
}

/** The format to write. Call it before the work, so that a bad flag fails at once. */
export function outputFormat({ output, format, storage, compress }: OutputFlags): Format {
  format ??= formatOfName(output);
  if (!format) {
    const extensions = formats.map((name) => `.${name}`).join(', ');
    throw usageError(`cannot tell the format of ${output}: end it in one of ${extensions}, or give --format`);
  }
  if (compress && !isGltf(format)) throw usageError(`--compress is for glTF and GLB, not ${titleOf(format)}`);
  return checkWriteOptions({ format, storage });
}

/** A result as it is written. Normals that the input lacked will not be missed, nor the heading of a text STL file. */
export function modelOf(fine: Model & { normals: ArrayLike<number> }, coarse: Model, inputFormat: Format): Model {
  const isHeading = inputFormat === 'stl' && coarse.groups?.length === 1;
  const incidental = [...(coarse.normals ? [] : ['normals']), ...(isHeading ? ['names'] : [])];
  // More digits of a direction would only make the file larger.
  return { ...fine, normals: new Float32Array(fine.normals), materials: coarse.materials, incidental };
}

/** Whether the start of a file holds this name, plain or as a URI. */
async function refersTo(path: string, name: string): Promise<boolean> {
  const file = await open(path).catch(() => undefined);
  if (!file) return false;
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(SEARCH_BYTES)).finally(() => file.close());
  return [`mtllib ${name}`, `"${encodeURIComponent(name)}"`].some((text) =>
    buffer.subarray(0, bytesRead).includes(text),
  );
}

/**
 * Stages the files that go beside an output. An existing file is reused if it is the same, replaced if it is the
 * library or buffer of the output being replaced, and otherwise kept, with the new one taking another name.
 */
function companionWriter({ path, claim }: Destination, staging: string, inputs: Inputs, isShared?: boolean): WriteFile {
  const stem = parse(path).name;
  return async (wanted, bytes) => {
    const { name, ext } = parse(wanted);
    const isOwn = ['.mtl', '.bin'].includes(ext);
    const base = isShared && !isOwn ? `${stem.replace(/[\s#]/g, '_')}-${name}` : name;
    for (let attempt = 0; ; attempt++) {
      const candidate = attempt === 0 ? wanted : attempt === 1 ? base + ext : `${base}-${attempt}${ext}`;
      const target = join(dirname(path), candidate);
      const existing = await lstat(target).catch(() => undefined);
      const isSame = existing?.isFile() && existing.size === bytes.length && (await readFile(target)).equals(bytes);
      if (isSame && (await claim(target, 'refer'))) return candidate;
      const isFree =
        !existing || (isOwn && existing.isFile() && !inputs.includes(target) && (await refersTo(path, candidate)));
      if (attempt === 0 || !isFree || !(await claim(target, 'write'))) continue;
      await writeFile(join(staging, candidate), bytes);
      return candidate;
    }
  };
}

const titleOfPlace = ({ name }: Place): string => (name === '-' ? 'standard output' : name);

export function sendChunks(
  destination: Destination,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<void> {
  const { path, staging } = destination;
  return onDisk(`write ${titleOfPlace(destination)}`, async () => {
    if (path === '-') for await (const chunk of chunks) await writeFully(process.stdout, chunk);
    else if (staging) await pipeline(chunks, createWriteStream(join(staging, basename(path)), { flush: true }));
    else await pipeline(chunks, createWriteStream(path));
  });
}

/** Streams whatever `produce` gives to a destination. */
export async function writeOutput(
  destination: Destination,
  produce: (options: WriteOptions) => AsyncIterable<Uint8Array>,
  options: SaveOptions,
): Promise<void> {
  const { path, staging } = destination;
  const inputs = new Inputs(options.keep ?? []);
  inputs.refuseOverwriting(destination);
  const { format, storage, scale, compress, onProgress } = options;
  const onWarning = (message: string): void => options.onWarning?.(`${titleOfPlace(destination)}: ${message}`);
  const chunks = produce({
    name: basename(path),
    format,
    storage,
    scale,
    up: turnFor(options.up, options.inputFormat, format, onWarning),
    compress,
    onProgress,
    onWarning,
    writeFile: staging ? companionWriter(destination, staging, inputs, options.isShared) : undefined,
  });
  await sendChunks(destination, chunks);
}

/** Writes a mesh and its companions, whole or not at all. */
export function saveMesh(outputs: Outputs, place: Place, mesh: Model, options: SaveOptions): Promise<void> {
  return outputs.deliver(place, (destination) => writeOutput(destination, (given) => streamMesh(mesh, given), options));
}
