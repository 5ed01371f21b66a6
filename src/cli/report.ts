import { exitCodeOf, systemMessage, type Failure } from './errors.js';
import { writeFully, type StandardStream } from './streams.js';

/** Names come from files, and must not break a line or steer the terminal. */
function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function printWarning(message: string): void {
  process.stderr.write(`apatch: warning: ${printable(message)}\n`);
}

/** Prints one line. The first failure sets the exit code. */
export function printFailure(failure: Failure): void {
  process.stderr.write(`apatch: ${printable(failure.message)}\n`);
  process.exitCode ||= exitCodeOf(failure);
}

/** Prints a result. If it is cut short, the stream emits `lost`. */
export function printText(text: string, stream: StandardStream = process.stdout): void {
  writeFully(stream, text).catch((error) => stream.emit('lost', error));
}

/** Makes the first lost result a failure, unless the reader of a pipe has left early, as `head` does. */
export function watchResults(stream: StandardStream, title: string): void {
  // Each write of a result hears of its own failure.
  stream.on('error', () => {});
  stream.once('lost', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || error.code === 'ECONNRESET') return;
    printFailure({ code: 'file-system', message: `cannot write ${title}: ${systemMessage(error)}` });
  });
}

/** Results go to standard output, unless the model itself does. */
export function printResult(lines: readonly string[], output?: string): void {
  printText(lines.map((line) => `${printable(line)}\n`).join(''), output === '-' ? process.stderr : process.stdout);
}

export function printJson(value: unknown, output?: string): void {
  printResult(JSON.stringify(value, undefined, 2).split('\n'), output);
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

/** Adds up the time spent in each stage of a job. */
export class Stopwatch {
  private readonly start = performance.now();
  private readonly stages: Record<string, number> = {};

  async time<T>(stage: string, work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await work();
    this.stages[stage] = (this.stages[stage] ?? 0) + performance.now() - start;
    return result;
  }

  /** Milliseconds by stage, and in all. */
  read(): Record<string, number> {
    const times = Object.entries({ ...this.stages, total: performance.now() - this.start });
    return Object.fromEntries(times.map(([stage, time]) => [stage, Math.round(10 * time) / 10]));
  }
}
