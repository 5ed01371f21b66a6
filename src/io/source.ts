import { ApatchError, type ApatchErrorCode } from '../errors.js';
import { badOption, checkKeys } from '../options.js';
import { fileLimits } from './limits.js';
import type { ReadOptions } from './types.js';

/** A line of a text file or an offset in a binary one. */
export type Place = { line: number } | { byte: number };

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

/** A file's own text, fit for a one-line message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

export const anyOf = (nouns: Iterable<string>): string =>
  new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(nouns);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function checkType(name: string, value: unknown, type: 'string' | 'boolean' | 'function'): void {
  if (value !== undefined && typeof value !== type) throw badOption(name, `a ${type}`, value);
}

/** The file being read: it puts its name and a place on every error and warning. */
export class Source {
  readonly options: ReadOptions;
  /** Whether any text has been read in a code page. */
  hasLegacyText = false;
  /** Set by those who have no use for materials, so that what these lose is not warned of. */
  ignoresMaterials = false;
  /** Set by those who have no use for faces, so that a file may have none. */
  ignoresFaces = false;
  private readonly warned = new Set<string>();

  constructor(options: ReadOptions) {
    checkKeys(options, ['name', 'readFile', 'allowOutside', 'encoding', 'onWarning']);
    checkType('name', options.name, 'string');
    checkType('readFile', options.readFile, 'function');
    checkType('allowOutside', options.allowOutside, 'boolean');
    checkType('onWarning', options.onWarning, 'function');
    try {
      new TextDecoder(options.encoding);
    } catch {
      throw badOption('encoding', 'the name of a text encoding, such as windows-1251 or shift_jis', options.encoding);
    }
    this.options = options;
  }

  error(message: string, place?: Place, code: ApatchErrorCode = 'invalid-file'): ApatchError {
    return new ApatchError(code, this.locate(message, place));
  }

  /** The first of several ways to read that succeeds, with only its warnings. If none does, the first one's error. */
  firstReading<Way, Result>(ways: readonly Way[], read: (way: Way, trial: Source) => Result): Result {
    let failure: unknown;
    for (const way of ways) {
      const warnings: string[] = [];
      let result: Result;
      try {
        const trial = new Source({ ...this.options, onWarning: (message) => warnings.push(message) });
        result = read(way, Object.assign(trial, { ignoresFaces: this.ignoresFaces }));
      } catch (error) {
        if (!(error instanceof ApatchError)) throw error;
        failure ??= error;
        continue;
      }
      for (const message of warnings) this.options.onWarning?.(message);
      return result;
    }
    throw failure;
  }

  /** Says each thing once, at the first place it occurs. */
  warn(message: string, place?: Place): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    this.options.onWarning?.(this.locate(message, place));
  }

  checkLimit(what: 'bytes' | 'vertices' | 'triangles', count: number, place?: Place): void {
    if (count <= fileLimits[what]) return;
    const message = `${formatCount(count)} ${what} are more than the limit of ${formatCount(fileLimits[what])}`;
    throw this.error(message, place, 'limit-exceeded');
  }

  private locate(message: string, place?: Place): string {
    const where = place && ('line' in place ? `line ${place.line}` : `byte ${place.byte}`);
    const prefix = [this.options.name, where].filter(Boolean).join(', ');
    return prefix ? `${prefix}: ${message}` : message;
  }
}
