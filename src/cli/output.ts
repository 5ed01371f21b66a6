import { createWriteStream } from 'node:fs';
import { lstat, open, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { formatOfName } from '../io/detect.js';
import { formats, type Format, type Model, type WriteFile, type WriteOptions } from '../io/types.js';
import { checkWriteOptions, streamMesh } from '../io/write.js';
import type { OutputFlags } from './arguments.js';
import { onDisk, usageError } from './errors.js';
import { withDestination, type Destination } from './staging.js';

const SEARCH_BYTES = 1 << 24;

export interface SaveOptions extends Pick<WriteOptions, 'format' | 'storage' | 'onWarning' | 'onProgress'> {
  /** Real paths that no companion file may replace. */
  keep?: ReadonlySet<string>;
  /** Other jobs write to the same folder at the same time, so new companions carry the output's name. */
  isShared?: boolean;
}

/** The format to write. Call it before the work, so that a bad flag fails at once. */
export function outputFormat({ output, format, storage }: Pick<OutputFlags, 'output' | 'format' | 'storage'>): Format {
  format ??= formatOfName(output);
  if (!format) {
    const extensions = formats.map((name) => `.${name}`).join(', ');
    throw usageError(`cannot tell the format of ${output}: end it in one of ${extensions}, or give --format`);
  }
  return checkWriteOptions({ format, storage });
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
function companionWriter(path: string, staging: string, { keep, isShared }: SaveOptions): WriteFile {
  const stem = parse(path).name;
  return async (wanted, bytes) => {
    const { name, ext } = parse(wanted);
    const isOwn = ['.mtl', '.bin'].includes(ext);
    const base = isShared && !isOwn ? `${stem.replace(/[\s#]/g, '_')}-${name}` : name;
    for (let attempt = 0; ; attempt++) {
      const candidate = attempt === 0 ? wanted : attempt === 1 ? base + ext : `${base}-${attempt}${ext}`;
      const target = join(dirname(path), candidate);
      if (target === path || (await lstat(join(staging, candidate)).catch(() => undefined))) continue;
      const existing = await lstat(target).catch(() => undefined);
      if (existing?.isFile() && existing.size === bytes.length && (await readFile(target)).equals(bytes))
        return candidate;
      const isFree =
        !existing || (isOwn && existing.isFile() && !keep?.has(target) && (await refersTo(path, candidate)));
      if (attempt === 0 || !isFree) continue;
      await writeFile(join(staging, candidate), bytes);
      return candidate;
    }
  };
}

/** Streams whatever `produce` gives to a destination. */
export function writeOutput(
  { name, path, staging }: Destination,
  produce: (options: WriteOptions) => AsyncIterable<Uint8Array>,
  options: SaveOptions,
): Promise<void> {
  const { format = formatOfName(name), storage, onWarning, onProgress } = options;
  const chunks = produce({
    name: basename(path),
    format,
    storage,
    onProgress,
    onWarning: (message) => onWarning?.(`${name === '-' ? 'standard output' : name}: ${message}`),
    writeFile: staging ? companionWriter(path, staging, options) : undefined,
  });
  return onDisk(`write ${name}`, () => {
    if (path === '-') return pipeline(chunks, process.stdout, { end: false });
    return pipeline(
      chunks,
      staging ? createWriteStream(join(staging, basename(path)), { flush: true }) : createWriteStream(path),
    );
  });
}

/** Writes a mesh and its companions to `path`, whole or not at all. */
export function saveMesh(path: string, mesh: Model, options: SaveOptions): Promise<void> {
  return withDestination(path, (destination) => writeOutput(destination, (given) => streamMesh(mesh, given), options));
}
