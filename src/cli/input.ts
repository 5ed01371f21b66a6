import { createReadStream } from 'node:fs';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Detected } from '../io/detect.js';
import { openFile, parseFile } from '../io/read.js';
import { Source } from '../io/source.js';
import type { Warn } from '../io/types.js';
import type { InputFlags } from './arguments.js';
import { onDisk, systemMessage } from './errors.js';
import { foldName } from './places.js';

const DOWNLOAD_TIMEOUT_MS = 120_000;

export interface Input {
  file: Detected;
  source: Source;
  /** The real paths of the file and of those it has referred to so far, which no output may replace. */
  paths: Set<string>;
}

export const nameOfInput = (path: string): string => (path === '-' ? 'standard input' : path);

async function collect(chunks: AsyncIterable<Uint8Array>, source: Source): Promise<Uint8Array> {
  const collected = [];
  let length = 0;
  for await (const chunk of chunks) {
    source.checkLimit('bytes', (length += chunk.length));
    collected.push(chunk);
  }
  return Buffer.concat(collected);
}

async function readBytes(path: string, source: Source): Promise<Uint8Array> {
  if (path === '-') return collect(process.stdin, source);
  const status = await stat(path);
  source.checkLimit('bytes', status.size);
  return status.isFile() ? readFile(path) : collect(createReadStream(path), source);
}

const isUrl = (path: string): boolean => /^https?:\/\//i.test(path);

async function download(url: string, source: Source): Promise<Uint8Array | undefined> {
  const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
  if (response.status === 404) return undefined;
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  return collect(response.body, source);
}

/** Files made on Windows and macOS often name others in the wrong case, or in another Unicode form. */
async function findFile(folder: string, path: string): Promise<string | undefined> {
  const exact = await realpath(resolve(folder, path)).catch(() => undefined);
  if (exact || isAbsolute(path)) return exact;
  for (const part of path.split('/')) {
    const match = (await readdir(folder).catch(() => [])).find((name) => foldName(name) === foldName(part));
    if (!match) return undefined;
    folder = join(folder, match);
  }
  return realpath(folder).catch(() => undefined);
}

async function readReference(
  folder: string,
  path: string,
  { source, paths }: Omit<Input, 'file'>,
): Promise<Uint8Array | undefined> {
  // Paths that are plainly outside arrive here only with allowOutside.
  if (isUrl(path)) return download(path, source);
  const real = await findFile(folder, /^file:/i.test(path) ? fileURLToPath(path) : path);
  if (!real) return undefined;
  const route = relative(await realpath(folder), real);
  if (!source.options.allowOutside && (route.split(sep)[0] === '..' || isAbsolute(route))) {
    throw new Error("it is a link to a file outside the model's folder, which needs --allow-outside");
  }
  if (!(await stat(real)).isFile()) throw new Error('it is not a regular file');
  paths.add(real);
  return readBytes(real, source).catch((error) => Promise.reject(new Error(systemMessage(error))));
}

/** Loads a file, or standard input for `-`. */
export async function loadInput(
  path: string,
  { encoding, allowOutside }: InputFlags,
  onWarning?: Warn,
  isOffline = false,
): Promise<Omit<Input, 'file'> & { bytes: Uint8Array }> {
  const paths = new Set<string>();
  const source: Source = new Source({
    name: nameOfInput(path),
    encoding,
    allowOutside,
    onWarning,
    readFile: (reference) =>
      isOffline && isUrl(reference) ? undefined : readReference(dirname(path), reference, { source, paths }),
  });
  const bytes = await onDisk(`read ${nameOfInput(path)}`, () => readBytes(path, source));
  if (path !== '-') paths.add(await realpath(path).catch(() => path));
  return { bytes, source, paths };
}

/** Loads a mesh file, and finds its format. */
export async function openInput(path: string, flags: InputFlags, onWarning?: Warn, isOffline = false): Promise<Input> {
  const { bytes, source, paths } = await loadInput(path, flags, onWarning, isOffline);
  return { file: openFile(bytes, source), source, paths };
}

/** The files on disk that reading an input would open. Its faults are left for that reading to report. */
export async function findReferences(path: string, flags: InputFlags): Promise<Iterable<string>> {
  // A pipe can be read only once.
  if (!(await stat(path).catch(() => undefined))?.isFile()) return [];
  const input = await openInput(path, flags, undefined, true).catch(() => undefined);
  if (!input || input.file.format === 'stl' || input.file.format === 'off') return [];
  await parseFile(input.file, input.source).catch(() => {});
  return input.paths;
}
