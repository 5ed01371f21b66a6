import type { Address } from './address.js';
import { element } from './dom.js';
import { clearNotice, showError } from './notice.js';
import { track, type Action } from './work.js';

/** A control's value. Assigning to it updates the page and the URL, and runs no job. */
export interface Setting<Value> {
  value: Value;
  readonly row: HTMLElement;
  /** Updates the page alone, for a value that changes every frame. */
  show(value: Value): void;
  /** Greys it out and says why, or with no reason enables it again. */
  disable(reason?: string | false): void;
}

export interface Choice<Value extends string> extends Setting<Value> {
  /** Replaces the options. */
  offer(options: Record<Value, string>): void;
}

/** In the model's units, or a share of its diagonal. */
export type Length = number | `${number}%`;

export interface LengthSetting extends Setting<Length> {
  /** Gives the model's diagonal, so that the length is shown both ways. Returns it in the model's units. */
  measure(diagonal: number): number;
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
  /** Called at once, so it should start a job or a step of the context, and do no long work itself. */
  onChange: Action;
  /** Called when a drag or a press of a key is over, after its last `onChange`. */
  onCommit?: Action;
  /** The true value, where something else holds it. It is read whenever work has settled, but not in a drag. */
  follow?: () => Value | undefined;
  /** Keeps it out of the URL. */
  transient?: boolean;
}

interface Range {
  min: number;
  max: number;
  step?: number;
  format?: (value: number) => string;
}

interface Options<Value extends string> {
  /** Each value's label. */
  options: Record<Value, string>;
  /** The heading over a value in the list. */
  groupOf?: (value: string) => string | undefined;
}

export interface Swatch {
  colour: string;
  label: string;
}

/** Does what the user asked for. */
export function act(action: Action): void {
  clearNotice();
  void track((async () => await action())());
}

const brief = (value: number): number => +value.toPrecision(3);

function parseLength(text = ''): Length | undefined {
  const [, digits, percent] = /^(.+?)\s*(%?)$/.exec(text.trim().replace(',', '.').replace('−', '-')) ?? [];
  if (!Number.isFinite(+digits)) return undefined;
  return percent ? `${+digits}%` : +digits;
}

const bounded = (setting: Setting<number>, input: HTMLInputElement): Bounded =>
  Object.assign(setting, {
    limit: (min: number, max: number) => void Object.assign(input, { min, max, disabled: min >= max }),
  });

/** A titled group of controls. Each starts from the URL, if that holds a value it accepts. */
export class Controls {
  readonly root: HTMLElement;
  readonly #address: Address;
  readonly #settle: () => void;
  readonly #followers: (() => void)[] = [];

  /** `settle` has `refresh` called once no work waits. */
  constructor(title: string, address: Address, settle: () => void) {
    this.#settle = settle;
    this.root = element('section', {}, element('h2', {}, title));
    this.#address = address;
  }

  /** Brings the controls that have `follow` up to date. */
  refresh(): void {
    for (const follow of this.#followers) follow();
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

  /** A length to type, as `1.5` or `2%`. What is no length is refused where it was typed. */
  length(field: Field<Length> & { isSigned?: boolean }): LengthSetting {
    const input = element('input', { type: 'text', spellcheck: false, enterKeyHint: 'go' });
    const output = element('output');
    const row = element('label', { className: 'field length' }, field.label, input, output);
    const parse = (text?: string): Length | undefined => {
      const length = parseLength(text);
      return field.isSigned || parseFloat(`${length}`) >= 0 ? length : undefined;
    };
    let [current, diagonal] = [field.initial, 0];
    const inUnits = (): number => (typeof current === 'number' ? current : (parseFloat(current) * diagonal) / 100);
    const write = (value: Length): void => {
      input.value = `${(current = value)}`;
      const other = typeof value === 'number' ? `${brief((100 * value) / diagonal)}%` : brief(inUnits());
      output.value = diagonal > 0 ? `= ${other}` : '';
    };
    input.addEventListener('change', (event) => {
      const length = parse(input.value);
      if (length !== undefined) return write(length);
      event.stopImmediatePropagation();
      showError(
        `${field.label} takes a length${field.isSigned ? '' : ' from 0 up'}, such as 1.5 or 2%, not “${input.value}”.`,
      );
      write(current);
    });
    const setting = this.#bind(field, row, input, parse(this.#address.get(field.key)), () => current, write);
    const measure = (given: number): number => {
      diagonal = given;
      if (input.value === `${current}`) write(current);
      return inUnits();
    };
    return Object.assign(setting, { measure });
  }

  choice<Value extends string>(field: Field<NoInfer<Value>> & Options<Value>): Choice<Value> {
    const select = element('select');
    const row = element('label', { className: 'field' }, field.label, select);
    const offer = (options: Record<Value, string>): void => {
      const kept = select.value;
      select.replaceChildren();
      let group: HTMLOptGroupElement | undefined;
      for (const [value, label] of Object.entries<string>(options)) {
        const heading = field.groupOf?.(value);
        if (heading !== group?.label)
          group = heading ? select.appendChild(element('optgroup', { label: heading })) : undefined;
        (group ?? select).append(new Option(label, value, false, value === kept));
      }
    };
    offer(field.options);
    const saved = Object.keys(field.options).find((value) => value === this.#address.get(field.key)) as
      Value | undefined;
    const setting = this.#bind(
      field,
      row,
      select,
      saved,
      () => select.value as Value,
      (value) => (select.value = value),
    );
    return Object.assign(setting, { offer });
  }

  /** A button that opens files. With `dropsUntil` it also takes those dropped anywhere on the page. */
  files(field: { label: string; accept?: string; dropsUntil?: AbortSignal }, open: (files: File[]) => unknown): void {
    const { label, accept = '', dropsUntil: signal } = field;
    const take = (list?: FileList | null): void => {
      const files = [...(list ?? [])];
      if (files.length > 0) act(() => open(files));
    };
    const input = element('input', { type: 'file', multiple: true, hidden: true, accept });
    input.onchange = () => {
      take(input.files);
      input.value = '';
    };
    this.root.append(input, element('button', { name: label, onclick: () => input.click() }, label));
    if (!signal) return;
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      const follow = (event: DragEvent): void => {
        const { dataTransfer } = event;
        document.body.classList.toggle('dropping', type === 'dragover' && !!dataTransfer?.types.includes('Files'));
        if (type !== 'drop' || !dataTransfer?.files.length) return;
        event.preventDefault();
        take(dataTransfer.files);
      };
      document.addEventListener(type, follow, { signal });
    }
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
  buttons(actions: Record<string, Action>): HTMLButtonElement[] {
    const buttons = Object.entries(actions).map(([label, action]) =>
      element('button', { name: label, onclick: () => act(action) }, label),
    );
    this.root.append(element('div', { className: 'buttons' }, ...buttons));
    return buttons;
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

  #follow<Value>(input: HTMLElement, follow: () => Value | undefined, write: (value: Value) => void): void {
    let isHeld = false;
    const refresh = (): void => {
      const value = isHeld ? undefined : follow();
      if (value !== undefined) write(value);
    };
    const release = (): void => {
      isHeld = false;
      // After the work that the drag's last move asked for.
      setTimeout(this.#settle);
    };
    if (input.matches('[type=range]')) {
      input.addEventListener('pointerdown', () => (isHeld = true));
      for (const type of ['pointerup', 'pointercancel', 'blur'])
        input.addEventListener(type, () => isHeld && release());
    }
    this.#followers.push(refresh);
  }

  #bind<Value extends string | number | boolean>(
    field: Field<Value>,
    row: HTMLElement,
    input: HTMLElement & { name: string; disabled: boolean },
    saved: Value | undefined,
    read: () => Value,
    write: (value: Value) => void,
  ): Setting<Value> {
    const { key, onChange, onCommit, follow, transient } = field;
    const assign = (value: Value): void => {
      write(value);
      if (!transient) this.#address.set(key, read() === field.initial ? undefined : String(read()));
    };
    write(saved ?? field.initial);
    input.name = key;
    input.addEventListener(input.matches('textarea, [type=number], [type=text]') ? 'change' : 'input', () => {
      assign(read());
      act(onChange);
    });
    if (onCommit) input.addEventListener('change', () => act(onCommit));
    if (follow) this.#follow(input, follow, write);
    const why = element('small', { className: 'why', id: `why-${key}` });
    input.setAttribute('aria-describedby', why.id);
    row.append(why);
    this.root.append(row);
    return {
      row,
      show: write,
      disable(reason) {
        input.disabled = !!reason;
        why.textContent = reason || '';
      },
      get value() {
        return read();
      },
      set value(value) {
        assign(value);
      },
    };
  }
}
