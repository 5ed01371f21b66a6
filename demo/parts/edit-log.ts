// A scene's edits. Each model has its own in the URL, so they outlast a change of model, a visit elsewhere and a reload.
import type { Context } from '../page/context.js';
import type { Controls } from '../page/controls.js';
import type { Input } from '../page/result.js';
import { Undo } from '../page/undo.js';

/** What the user asked for, whether or not the present settings allow it. */
export type Edit = readonly [name: string, ...numbers: number[]];

const parse = (text?: string): Edit[] =>
  (text?.split('_') ?? []).map((edit) => edit.split(',')).map(([name, ...numbers]) => [name, ...numbers.map(Number)]);

/** The Edits section: Undo, Redo and Reset over one model's list at a time. */
export class EditLog {
  readonly #context: Context;
  readonly #controls: Controls;
  readonly #note: HTMLElement;
  readonly #onChange: () => void;
  #key = '';
  /** What the URL said of the model when its edits were opened. */
  #model?: string;
  #undo!: Undo<readonly Edit[]>;
  #reset!: HTMLButtonElement;
  #closing = new AbortController();

  /** `onChange` should show `list`. */
  constructor(context: Context, onChange: () => void) {
    this.#context = context;
    this.#controls = context.section('Edits');
    this.#note = this.#controls.note();
    this.#onChange = onChange;
    this.#start([]);
  }

  get list(): readonly Edit[] {
    return this.#undo.state;
  }

  /** Turns to a model's edits. Returns whether that is another model than before. */
  open({ name, isOwn }: Input): boolean {
    const { address } = this.#context;
    this.#model = address.get('model');
    const key = `edits:${isOwn ? this.#model : name}`;
    if (key === this.#key) return false;
    this.#key = key;
    this.#start(parse(address.get(key)));
    return true;
  }

  /** Call it as often as a drag moves. All calls until `end` are one step of undo. */
  change(list: readonly Edit[]): void {
    // Another model has been chosen, and is still loading or has failed.
    if (this.#context.address.get('model') !== this.#model) return;
    if (list.join('_') === this.list.join('_')) return;
    this.#undo.change(list);
    this.#publish();
  }

  end(): void {
    this.#undo.end();
  }

  #start(list: Edit[]): void {
    this.#closing.abort();
    this.#closing = new AbortController();
    const signal = AbortSignal.any([this.#closing.signal, this.#context.signal]);
    this.#undo = new Undo<readonly Edit[]>(this.#controls, signal, [], () => this.#publish());
    list.forEach((_, i) => this.#undo.commit(list.slice(0, i + 1)));
    const row = this.#controls.root.lastElementChild!;
    [this.#reset] = this.#controls.buttons({
      Reset: () => {
        this.#undo.commit([]);
        this.#publish();
      },
    });
    this.#reset.parentElement!.remove();
    row.append(this.#reset);
    this.#note.before(row);
    signal.addEventListener('abort', () => row.remove());
    this.#show();
  }

  #publish(): void {
    this.#context.address.set(this.#key, this.list.join('_') || undefined);
    this.#show();
    this.#onChange();
  }

  #show(): void {
    const others = [...this.#context.address.settings.keys()].filter((key) => /^edits:/.test(key) && key !== this.#key);
    this.#reset.disabled = this.list.length === 0;
    this.#note.textContent = others.length > 0 ? 'Your edits of other models are kept, for when you go back.' : '';
  }
}
