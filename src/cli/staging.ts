import {
  accessSync,
  chmodSync,
  constants as fileConstants,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { mkdir, realpath, stat } from 'node:fs/promises';
import { constants } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { FileError, onDisk } from './errors.js';

/** Where an output goes. It is plain data, so a worker can write to it. */
export interface Destination {
  /** As the user gave it. */
  name: string;
  /** With links resolved; `-` is standard output. */
  path: string;
  /** A folder beside `path` that holds the output and its companions until all are whole. Streams have none. */
  staging?: string;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const stagingFolders = new Set<string>();
let guards = 0;

function removeFolder(folder: string): void {
  // A worker may still be adding files.
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  stagingFolders.delete(folder);
}

function removeAll(): void {
  stagingFolders.forEach(removeFolder);
}

function interrupt(signal: NodeJS.Signals): void {
  removeAll();
  if (process.stderr.isTTY) process.stderr.write('\n');
  // Dying of the signal stops workers in mid-computation, and tells a shell's loop to stop too.
  for (const name of SIGNALS) process.off(name, interrupt);
  if (process.platform === 'win32') process.exit(128 + constants.signals[signal]);
  process.kill(process.pid, signal);
}

/** A handler waits for synchronous work to end, so there is one only while there is something to clean up. */
function guard(change: 1 | -1): void {
  guards += change;
  if (guards !== (change === 1 ? 1 : 0)) return;
  const method = change === 1 ? 'on' : 'off';
  for (const signal of SIGNALS) process[method](signal, interrupt);
  process[method]('exit', removeAll);
}

/** Synchronous, so that no signal handler runs halfway. The main file goes last: whoever sees it sees them all. */
function commit(staging: string, path: string): void {
  const main = basename(path);
  for (const name of [...readdirSync(staging).filter((name) => name !== main), main]) {
    const target = join(dirname(path), name);
    const replaced = statSync(target, { throwIfNoEntry: false });
    if (replaced) chmodSync(join(staging, name), replaced.mode);
    renameSync(join(staging, name), target);
  }
}

/** Gives `write` a destination, and moves what it wrote into place if it succeeds. Otherwise nothing changes. */
export function withDestination<T>(name: string, write: (destination: Destination) => Promise<T>): Promise<T> {
  return onDisk(`write ${name}`, async () => {
    const existing = name === '-' ? undefined : await stat(name).catch(() => undefined);
    if (existing?.isDirectory()) throw new FileError(`cannot write ${name}: it is a folder`);
    // A pipe or a device must be written to, not replaced.
    if (name === '-' || (existing && !existing.isFile())) return write({ name, path: name });
    await mkdir(dirname(name), { recursive: true });
    const path = existing ? await realpath(name) : resolve(await realpath(dirname(name)), basename(name));
    if (existing) accessSync(path, fileConstants.W_OK);
    guard(1);
    let staging;
    try {
      staging = mkdtempSync(join(dirname(path), '.apatch-'));
      stagingFolders.add(staging);
      const result = await write({ name, path, staging });
      commit(staging, path);
      return result;
    } finally {
      if (staging) removeFolder(staging);
      guard(-1);
    }
  });
}
