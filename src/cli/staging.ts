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
import { mkdir, stat } from 'node:fs/promises';
import { constants } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { FileError, onDisk } from './errors.js';
import { foldName, Inputs, spellsFolder, type Place } from './places.js';

/** What an output wants with a file beside it: to write it, or to refer to it as it is. */
export type Use = 'write' | 'refer';

export interface Destination extends Place {
  /** A folder beside `path` that holds the output and its companions until all are whole. Streams have none. */
  staging?: string;
  /** Reserves a companion's path. False if that would harm an input or another output. */
  claim: (path: string, use: Use) => boolean | Promise<boolean>;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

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

/** The files that one command writes. It keeps them off its inputs and off each other, and leaves none half written. */
export class Outputs {
  private readonly inputs: Inputs;
  private readonly claims = new Map<string, Use>();
  private readonly stagingFolders = new Set<string>();

  constructor(places: readonly Place[], inputs = new Inputs([])) {
    this.inputs = inputs;
    for (const place of places) {
      inputs.refuseOverwriting(place);
      this.claims.set(foldName(place.path), 'write');
    }
  }

  /** Gives `write` a destination, and moves what it wrote into place if it succeeds. Otherwise nothing changes. */
  deliver<T>({ name, path }: Place, write: (destination: Destination) => Promise<T>): Promise<T> {
    return onDisk(`write ${name}`, async () => {
      const existing = path === '-' ? undefined : await stat(path).catch(() => undefined);
      if (existing?.isDirectory() || spellsFolder(name)) throw new FileError(`cannot write ${name}: it is a folder`);
      // A pipe or a device must be written to, not replaced.
      if (path === '-' || (existing && !existing.isFile())) return write({ name, path, claim: this.claim });
      await mkdir(dirname(path), { recursive: true });
      if (existing) accessSync(path, fileConstants.W_OK);
      const staging = this.open(dirname(path));
      try {
        const result = await write({ name, path, staging, claim: this.claim });
        commit(staging, path);
        return result;
      } finally {
        this.remove(staging);
      }
    });
  }

  private readonly claim = (path: string, use: Use): boolean => {
    const earlier = this.claims.get(foldName(path));
    if (use === 'write' ? earlier || this.inputs.includes(path) : earlier === 'write') return false;
    this.claims.set(foldName(path), use);
    return true;
  };

  private open(parent: string): string {
    if (this.stagingFolders.size === 0) this.guard('on');
    try {
      const folder = mkdtempSync(join(parent, '.apatch-'));
      this.stagingFolders.add(folder);
      return folder;
    } finally {
      if (this.stagingFolders.size === 0) this.guard('off');
    }
  }

  private remove(folder: string): void {
    // A worker may still be adding files.
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    this.stagingFolders.delete(folder);
    if (this.stagingFolders.size === 0) this.guard('off');
  }

  /** A handler waits for synchronous work to end, so there is one only while there is something to clean up. */
  private guard(method: 'on' | 'off'): void {
    for (const signal of SIGNALS) process[method](signal, this.interrupt);
    process[method]('exit', this.removeAll);
  }

  private readonly removeAll = (): void => this.stagingFolders.forEach((folder) => this.remove(folder));

  private readonly interrupt = (signal: NodeJS.Signals): void => {
    this.removeAll();
    if (process.stderr.isTTY) process.stderr.write('\n');
    // Dying of the signal stops workers in mid-computation, and tells a shell's loop to stop too.
    if (process.platform === 'win32') process.exit(128 + constants.signals[signal]);
    process.kill(process.pid, signal);
  };
}
