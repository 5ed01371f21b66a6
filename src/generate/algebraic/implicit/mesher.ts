import { checkInteger, checkKeys } from '../../../options.js';
import { readConstants } from '../../polynomial/constants.js';
import { parseEquation } from '../../polynomial/parse.js';
import type { EquationMesh } from '../result.js';
import { OPTION_NAMES, Space, type EquationOptions } from '../space.js';
import { meshByExpansion } from './expansion.js';
import { fromFactors, fromPatch, MAX_DEGREE, type ImplicitPatch } from './input.js';

export interface ImplicitOptions extends EquationOptions {
  /** The most cells that the search for components may visit: 4,000,000 by default, and fewer above degree 5. */
  maxCells?: number;
}

/**
 * Meshes the surface f(x, y, z) = 0 inside a box, with every component and the right topology. Triangles face the side
 * where f is positive. The equation is text such as `x^2 + y^2 + z^2 = 1`, or coefficients in one of five forms.
 */
export function meshImplicit(equation: string | ImplicitPatch, options: ImplicitOptions = {}): EquationMesh {
  checkKeys(options, [...OPTION_NAMES, 'maxCells']);
  const { maxCells } = options;
  if (maxCells !== undefined) checkInteger('maxCells', maxCells, 1, 1e10);
  if (typeof equation !== 'string') return meshByExpansion(fromPatch(equation, options), maxCells);
  const constants = readConstants(options.constants, 'xyz');
  const factored = parseEquation(equation, {
    label: 'the equation',
    variables: 'xyz',
    maxDegree: MAX_DEGREE,
    constants,
  });
  return meshByExpansion(fromFactors(factored, new Space(options)), maxCells);
}
