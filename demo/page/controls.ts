import type { Address } from './address.js';
import { element } from './dom.js';
import { clearNotice } from './notice.js';
import { enqueue, type Job } from './work.js';

/** A control's value. Assigning to it updates the page and the URL, and runs no job. */
export interface Setting<Value> {
  value: Value;
  readonly row: HTMLElement;
  /** Updates the page alone, for a value that changes every frame. */
  show(value: Value): void;
}

/** A number's control, whose limits can change. With no room between them it is disabled. */
export interface Bounded extends Setting<number> {
  limit(min: number, max: number): void;
}

export interface Field<Value> {
  /** Its name in the URL. */
  key: string;
  label: string;
  initial: Value;
  onChange: Job;
  /** Keeps it out of the URL. */
  transient?: boolean;
}

interface Range {
  min: number;
  max: number;
  step?: number;
  format?: (value: number) => string;
}

export interface Swatch {
  colour: string;
  label: string;
}

/** Runs a job that the user asked for. */
export function act(job: Job): void {
  clearNotice();
  enqueue(job);
}

const bounded = (setting: Setting<number>, input: HTMLInputElement): Bounded =>
  Object.assign(setting, {
    limit: (min: number, max: number) => void Object.assign(input, { min, max, disabled: min >= max }),
  });

/** A titled group of controls. Each starts from the URL, if that holds a value it accepts. */
export class Controls {
  readonly root: HTMLElement;
  readonly #address: Address;

  constructor(title: string, address: Address) {
    this.root = element('section', {}, element('h2', {}, title));
    this.#address = address;
  }

  slider(field: Field<number> & Range): Bounded {
    const { min, max, step = 1, format = String } = field;
    const input = element('input', { type: 'range', min: `${min}`, max: `${max}`, step: `${step}` });
    const output = element('output', { ariaHidden: 'true' });
    const row = element('label', { className: 'field slider' }, field.label, input, output);
    // The input clamps and rounds whatever it is given.
    const setting = this.#bind(
      field,
      row,
      input,
      this.#address.number(field.key),
      () => input.valueAsNumber,
      (value) => {
        input.valueAsNumber = value;
        output.value = input.ariaValueText = format(input.valueAsNumber);
      },
    );
    return bounded(setting, input);
  }

  /** A whole number from 0 up, to type or to step with the arrow keys. */
  index(field: Field<number>): Bounded {
    const input = element('input', { type: 'number', min: '0' });
    const row = element('label', { className: 'field' }, field.label, input);
    const read = (): number => Math.max(0, Math.min(+(input.max || Infinity), Math.floor(input.valueAsNumber) || 0));
    const saved = this.#address.number(field.key);
    return bounded(
      this.#bind(field, row, input, saved, read, (value) => (input.valueAsNumber = value)),
      input,
    );
  }

  /** `options` maps each value to its label. */
  choice<Value extends string>(field: Field<NoInfer<Value>> & { options: Record<Value, string> }): Setting<Value> {
    const options = Object.entries<string>(field.options).map(([value, label]) => new Option(label, value));
    const select = element('select', {}, ...options);
    const row = element('label', { className: 'field' }, field.label, select);
    const saved = options.find(({ value }) => value === this.#address.get(field.key))?.value as Value | undefined;
    return this.#bind(
      field,
      row,
      select,
      saved,
      () => select.value as Value,
      (value) => (select.value = value),
    );
  }

  toggle(field: Field<boolean>): Setting<boolean> {
    const input = element('input', { type: 'checkbox' });
    const row = element('label', { className: 'toggle' }, input, field.label);
    const saved = [true, false].find((value) => `${value}` === this.#address.get(field.key));
    return this.#bind(
      field,
      row,
      input,
      saved,
      () => input.checked,
      (value) => (input.checked = value),
    );
  }

  /** Text in a fixed-width box, which takes effect on Enter or when it loses the focus. */
  text(field: Field<string>): Setting<string> {
    const input = element('textarea', { rows: 1, spellcheck: false, autocapitalize: 'off', enterKeyHint: 'go' });
    const row = element('label', { className: 'field' }, field.label, input);
    input.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      input.blur();
      input.focus();
    });
    const saved = this.#address.get(field.key);
    return this.#bind(
      field,
      row,
      input,
      saved,
      () => input.value,
      (value) => (input.value = value),
    );
  }

  /** Buttons in a row, by label. */
  buttons(jobs: Record<string, Job>): HTMLButtonElement[] {
    const buttons = Object.entries(jobs).map(([label, job]) =>
      element('button', { name: label, onclick: () => act(job) }, label),
    );
    this.root.append(element('div', { className: 'buttons' }, ...buttons));
    return buttons;
  }

  /** A button that stops long work, which it therefore does not queue behind. */
  cancelButton(cancel: () => void): HTMLButtonElement {
    const button = element('button', { name: 'Cancel', disabled: true, onclick: cancel }, 'Cancel');
    return this.root.querySelector('.buttons')!.appendChild(button);
  }

  note(text = ''): HTMLElement {
    return this.root.appendChild(element('p', { className: 'note' }, text));
  }

  /** Returns the function that fills it. */
  legend(): (swatches: Swatch[]) => void {
    const list = this.root.appendChild(element('ul', { className: 'legend' }));
    const item = ({ colour, label }: Swatch): HTMLElement => {
      const chip = element('i');
      chip.style.background = colour;
      return element('li', {}, chip, label);
    };
    return (swatches) => list.replaceChildren(...swatches.map(item));
  }

  #bind<Value extends string | number | boolean>(
    field: Field<Value>,
    row: HTMLElement,
    input: HTMLElement & { name: string },
    saved: Value | undefined,
    read: () => Value,
    write: (value: Value) => void,
  ): Setting<Value> {
    const { key, onChange, transient } = field;
    const assign = (value: Value): void => {
      write(value);
      if (!transient) this.#address.set(key, read() === field.initial ? undefined : String(read()));
    };
    write(saved ?? field.initial);
    input.name = key;
    input.addEventListener(input.matches('textarea, [type=number]') ? 'change' : 'input', () => {
      assign(read());
      act(onChange);
    });
    this.root.append(row);
    return {
      row,
      show: write,
      get value() {
        return read();
      },
      set value(value) {
        assign(value);
      },
    };
  }
}
