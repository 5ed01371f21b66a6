import { ApatchError } from './errors.js';

/** A value as it should appear in an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'an array' : 'an object';
  return String(value);
}

export function badOption(name: string, expected: string, value: unknown): ApatchError {
  return new ApatchError('invalid-option', `${name} must be ${expected}, not ${show(value)}`);
}

/** Refuses unknown keys, so that a misspelt option is not silently ignored. One that is undefined counts as not given. */
export function checkKeys(options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw badOption('options', 'an object', options);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key) && options[key as keyof object] !== undefined) {
      throw new ApatchError('invalid-option', `unknown option ${show(key)}; the options are ${known.join(', ')}`);
    }
  }
}

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (!choices.includes(value as T)) throw badOption(name, `one of ${choices.join(', ')}`, value);
  return value as T;
}

export function checkNumber(name: string, value: unknown, min: number, max: number): number {
  if (typeof value !== 'number' || !(value >= min && value <= max)) {
    throw badOption(name, `a number from ${min} to ${max}`, value);
  }
  return value;
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < min || value > max) {
    throw badOption(name, `a whole number from ${min} to ${max}`, value);
  }
  return value;
}
