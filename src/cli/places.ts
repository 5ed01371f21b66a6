// One file has many names: through links, through `..`, and through folders that do not exist yet.
import { fstatSync, statSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { join, parse, sep } from 'node:path';
import { usageError } from './errors.js';

/** Where an output goes. Checks and writes both use `path`, so that what is checked is what is written. */
export interface Place {
  /** As the user gave it. */
  name: string;
  /** Absolute, with no link and no `..`. `-` is standard output. */
  path: string;
}

const STDIN = 0;
export const STDOUT = 1;

const SEPARATOR = sep === '/' ? '/' : /[\\/]/;

export const spellsFolder = (name: string): boolean => ['', '.', '..'].includes(name.split(SEPARATOR).at(-1)!);

/** The path that a name leads to once its missing folders exist. A `..` applies after the links before it. */
export async function locate(name: string): Promise<string> {
  if (name === '-') return name;
  const { root } = parse(name);
  let path = await realpath(root || '.').catch(() => root);
  for (const part of name.slice(root.length).split(SEPARATOR)) {
    const next = join(path, part);
    path = await realpath(next).catch(() => next);
  }
  return path;
}

/** Many file systems ignore case and Unicode form. */
export const foldName = (name: string): string => name.normalize().toLowerCase();

/** The same for every path to one file, hard links too. Pipes and devices have none. `-` stands for `stream`. */
export function identify(path: string, stream: number): string | undefined {
  try {
    const status = path === '-' ? fstatSync(stream, { bigint: true }) : statSync(path, { bigint: true });
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Files that are read, and that nothing may therefore replace. */
export class Inputs {
  private readonly identities = new Set<string | undefined>();

  constructor(paths: Iterable<string>) {
    for (const path of paths) this.identities.add(identify(path, STDIN));
    this.identities.delete(undefined);
  }

  includes(output: string): boolean {
    return this.identities.has(identify(output, STDOUT));
  }

  refuseOverwriting({ name, path }: Place): void {
    if (this.includes(path)) throw usageError(`the output ${name} is also an input; choose another name`);
  }
}
