// The words in which schema.ts says what each field of a glTF file must be.
import { show } from '../../options.js';
import { quote, type Source } from '../source.js';

type Fields = Record<string, unknown>;

export interface Context {
  json: unknown;
  source: Source;
}

/** Throws unless a value fits. It returns the value to keep, which is undefined for one that is left out. */
export type Shape = ((value: unknown, path: string, context: Context) => unknown) & { isRequired?: boolean };

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const describe = (value: unknown): string => (typeof value === 'string' ? quote(value) : show(value));

const misfit = (path: string, expected: string, value: unknown): string =>
  `${path} must be ${expected}, not ${describe(value)}`;

const stepTo = (path: string, key: string): string =>
  /^\w{1,80}$/.test(key) ? `${path}${path && '.'}${key}` : `${path}[${quote(key)}]`;

const leaf =
  (expected: string, fits: (value: unknown) => boolean): Shape =>
  (value, path, { source }) => {
    if (fits(value)) return value;
    throw source.error(misfit(path, expected, value));
  };

export const text = leaf('a string', (value) => typeof value === 'string');
export const number = leaf('a finite number', Number.isFinite);
export const whole = leaf('a whole number', (value) => Number.isInteger(value) && (value as number) >= 0);
export const boolean = leaf('true or false', (value) => typeof value === 'boolean');

export const oneOf = (...choices: unknown[]): Shape =>
  leaf(`one of ${choices.join(', ')}`, (value) => choices.includes(value));

export const required = (shape: Shape): Shape =>
  Object.assign((...given: Parameters<Shape>) => shape(...given), { isRequired: true });

/** For what only describes, and is no reason to refuse a model. */
export const remark =
  (expected: string, fits: (value: unknown) => boolean): Shape =>
  (value, path, { source }) => {
    if (fits(value)) return value;
    source.warn(`${misfit(path, expected, value)}, and is left out`);
    return undefined;
  };

export const vector =
  (length: number): Shape =>
  (value, path, { source }) => {
    if (Array.isArray(value) && value.length === length && value.every(Number.isFinite)) return value as unknown;
    const hint = Array.isArray(value) && value.length > length ? '; decimal commas would explain the surplus' : '';
    throw source.error(`${path} must be ${length} finite numbers${hint}`);
  };

/** An index into the list at this place in the file, such as `extensions.KHR_lights_punctual.lights`. */
export const indexOf =
  (list: string): Shape =>
  (value, path, context) => {
    const items = list.split(/[.[\]]+/).reduce((owner, key) => (owner as Fields | undefined)?.[key], context.json);
    // A list of the wrong type is reported at its own place.
    const length = Array.isArray(items) ? items.length : items === undefined || items === null ? 0 : Infinity;
    if ((whole(value, path, context) as number) < length) return value;
    throw context.source.error(`${path} refers to ${list}[${show(value)}], but the file has ${length}`);
  };

export const listOf =
  (item: Shape): Shape =>
  (value, path, context) => {
    if (!Array.isArray(value)) throw context.source.error(misfit(path, 'a list', value));
    return value.map((each, i) => item(each, `${path}[${i}]`, context));
  };

function checkObject(value: unknown, path: string, { source }: Context): asserts value is Fields {
  if (!isObject(value)) throw source.error(misfit(path || 'the JSON', 'an object', value));
}

/** An object with keys of the file's choosing. */
export const mapOf =
  (item: Shape): Shape =>
  (value, path, context) => {
    checkObject(value, path, context);
    for (const [key, each] of Object.entries(value)) {
      // glTF-Transform keeps such maps as plain objects.
      if (key in Object.prototype) throw context.source.error(`${path} cannot have the key ${quote(key)}`);
      item(each, stepTo(path, key), context);
    }
    return value;
  };

/** Keys that it does not name may hold anything. */
export const record =
  (fields: Record<string, Shape>): Shape =>
  (value, path, context) => {
    checkObject(value, path, context);
    for (const [key, shape] of Object.entries(fields)) {
      if (value[key] === undefined && shape.isRequired) throw context.source.error(`${stepTo(path, key)} is missing`);
      if (value[key] === undefined) continue;
      const kept = shape(value[key], stepTo(path, key), context);
      if (kept === undefined) delete value[key];
      else value[key] = kept;
    }
    return value;
  };

/** Some exporters write null, or an empty list, for a list or an object that is not there. */
export const orNone =
  (shape: Shape): Shape =>
  (value, ...rest) =>
    value === null || (Array.isArray(value) && value.length === 0) ? undefined : shape(value, ...rest);
