import { getSystemErrorMap } from 'node:util';
import { ApatchError } from '../errors.js';
import { messageOf } from '../io/source.js';

/** A file that could not be opened or written, as opposed to one with bad content. */
export class FileError extends Error {}

/** An error as plain data, which can cross threads and go into JSON. */
export interface Failure {
  code: string;
  message: string;
}

/** A failure that another thread has already put into words. */
export class RelayedError extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

const EXIT_CODES = new Map([
  ['invalid-option', 2],
  ['invalid-file', 3],
  ['invalid-mesh', 3],
  ['limit-exceeded', 4],
  ['gpu-unavailable', 5],
  ['file-system', 6],
]);

export const EXIT_CODE_HELP = `
Exit codes:
  0  done                 3  bad input      6  a file cannot be read or written
  1  unexpected failure   4  over a limit   130  interrupted
  2  bad arguments        5  no GPU`;

export const exitCodeOf = ({ code }: Failure): number => EXIT_CODES.get(code) ?? 1;

export const usageError = (message: string): ApatchError => new ApatchError('invalid-option', message);

/** The system's words for an error, without the call and the path that Node adds. */
export function systemMessage(error: unknown): string {
  const { errno, code } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a folder';
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(error);
}

/** Runs file operations, and turns the system's errors into "cannot ACTION: reason". */
export async function onDisk<T>(action: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    throw new FileError(`cannot ${action}: ${systemMessage(error)}`, { cause: error });
  }
}

/** `subject` is the file that the error is about, if the message may not name it. */
export function toFailure(error: unknown, subject?: string): Failure {
  if (error instanceof RelayedError) return error.failure;
  const text = messageOf(error);
  if (error instanceof FileError) return { code: 'file-system', message: text };
  const prefix = subject && !text.startsWith(subject) ? `${subject}: ` : '';
  if (error instanceof ApatchError) return { code: error.code, message: prefix + text };
  if (/allocation failed|out of memory|invalid (typed )?array (buffer )?length/i.test(text)) {
    return { code: 'limit-exceeded', message: `${prefix}there is not enough memory` };
  }
  if (process.env.APATCH_DEBUG) console.error(error);
  return { code: 'unexpected', message: `${prefix}${text} (set APATCH_DEBUG=1 for a stack trace)` };
}
