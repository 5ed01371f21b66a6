import { ApatchError } from '../../errors.js';
import { badOption, show } from '../../options.js';
import { readExpression, type Syntax } from './syntax.js';
import { builtIn, LONGEST_NAME } from './tokens.js';

/** The caller's constants. A number is read as it prints, so that 0.1 is as exact as if it were typed in place. */
export function readConstants(given: unknown, variables: string): Map<string, Syntax> {
  const constants = new Map<string, Syntax>();
  if (given === undefined) return constants;
  if (typeof given !== 'object' || given === null || Symbol.iterator in given) {
    throw badOption('constants', 'a plain object such as { R: 2 }', given);
  }
  for (const [name, value] of Object.entries(given) as [string, unknown][]) {
    if (value === undefined) continue;
    const label = `the constant ${show(name)}`;
    const refuse = (problem: string): ApatchError => new ApatchError('invalid-option', `${label} ${problem}`);
    if (!/^\p{L}[\p{L}\d_]*$/u.test(name) || name.length > LONGEST_NAME) {
      throw refuse(`needs a name of up to ${LONGEST_NAME} letters, digits and _, with a letter first`);
    }
    const taken = builtIn(name, variables);
    if (taken) throw refuse(`needs another name, since ${taken.text} is a ${taken.kind} already`);
    if ([...name.toLowerCase()].every((letter) => variables.includes(letter))) {
      throw refuse('needs another name, since that is a product of variables');
    }
    if (typeof value !== 'string' && !Number.isFinite(value)) throw badOption(label, 'a finite number or text', value);
    constants.set(name, readExpression(`${value as string | number}`, { label, variables: '' }));
  }
  return constants;
}
