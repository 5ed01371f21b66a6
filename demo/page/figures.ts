import { element, find } from './dom.js';

export const count = (value: number): string => value.toLocaleString('en');

export const milliseconds = (value: number): string => `${value < 10 ? value.toFixed(1) : count(Math.round(value))} ms`;

/** A function's result, and the time it took. */
export function timed<Result>(action: () => Result): [Result, string] {
  const start = performance.now();
  return [action(), milliseconds(performance.now() - start)];
}

/** The time until the device, if there is one, has finished what a function submits, with any shader it had to compile. */
export async function timedOn(device: GPUDevice | undefined, submit: () => void): Promise<string> {
  // A lost device is reported elsewhere.
  const finish = async (): Promise<unknown> => device?.queue.onSubmittedWorkDone().catch(() => undefined);
  await finish();
  const start = performance.now();
  submit();
  await finish();
  return milliseconds(performance.now() - start);
}

/** The counts and timings under the view. */
export class Figures {
  readonly #list = find('#figures');
  readonly #values = new Map<string, HTMLElement>();

  constructor() {
    this.clear();
  }

  clear(): void {
    this.#list.replaceChildren();
    this.#values.clear();
  }

  remove(name: string): void {
    this.#values.get(name)?.parentElement!.remove();
    this.#values.delete(name);
  }

  /** Adds figures, or changes those already shown. */
  set(figures: Record<string, string | number>): void {
    for (const [name, value] of Object.entries(figures)) {
      if (!this.#values.has(name)) {
        this.#values.set(name, element('dd'));
        this.#list.append(element('div', {}, element('dt', {}, name), this.#values.get(name)!));
      }
      this.#values.get(name)!.textContent = typeof value === 'number' ? count(value) : value;
    }
  }
}
