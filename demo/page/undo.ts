import { act, type Controls } from './controls.js';

/** Undo and Redo, as buttons and keys, over a state that is never changed in place. */
export class Undo<State> {
  readonly #states: State[];
  readonly #buttons: HTMLButtonElement[];
  #at = 0;
  /** Whether the present state is that of a gesture still under way. */
  #isOpen = false;

  /** `onRestore` should show `state`. */
  constructor(controls: Controls, signal: AbortSignal, initial: State, onRestore: () => void) {
    this.#states = [initial];
    const move = (by: number) => (): void => {
      if (!(this.#at + by in this.#states)) return;
      this.#at += by;
      this.end();
      onRestore();
    };
    this.#buttons = controls.buttons({ Undo: move(-1), Redo: move(1) });
    const onKey = (event: KeyboardEvent): void => {
      const isTyping = (event.target as Element).matches('textarea, [type=text], [type=number]');
      const key = event.key.toLowerCase();
      if (isTyping || !(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y')) return;
      event.preventDefault();
      act(move(key === 'y' || event.shiftKey ? 1 : -1));
    };
    addEventListener('keydown', onKey, { signal });
    this.end();
  }

  get state(): State {
    return this.#states[this.#at];
  }

  /** Call it as often as a drag moves. All calls until `end` make one step. */
  change(state: State): void {
    if (!this.#isOpen) this.#at++;
    this.#states.splice(this.#at, Infinity, state);
    this.#isOpen = true;
    this.#enable();
  }

  end(): void {
    this.#isOpen = false;
    this.#enable();
  }

  /** A whole step at once. */
  commit(state: State): void {
    this.end();
    this.change(state);
    this.end();
  }

  #enable(): void {
    this.#buttons.forEach((button, i) => (button.disabled = !(this.#at + 2 * i - 1 in this.#states)));
  }
}
