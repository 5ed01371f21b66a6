// Chooses the mesher that suits an equation.
import { ApatchError } from '../../../errors.js';
import { vec3 } from '../../../math/vec3.js';
import { badOption, checkInteger, checkKeys } from '../../../options.js';
import { Contour, contour } from '../../contour/contour.js';
import { contourPolynomial, PolynomialField } from '../../contour/polynomial.js';
import { describeFlaws } from '../../expression/flaws.js';
import { Formula } from '../../expression/formula.js';
import { SampledField, type FieldFunction } from '../../expression/sampled.js';
import { readConstants } from '../../polynomial/constants.js';
import { Expansion, type Factored } from '../../polynomial/parse.js';
import { readEquation, type Syntax } from '../../polynomial/syntax.js';
import type { EquationMesh } from '../result.js';
import { OPTION_NAMES, Space, type EquationOptions } from '../space.js';
import { meshByExpansion } from './expansion.js';
import { stretchFor } from './flat.js';
import { fromFactors, fromPatch, MAX_DEGREE, type Implicit, type ImplicitPatch } from './input.js';

export interface ImplicitOptions extends EquationOptions {
  /**
   * Closes the region where the equation is negative, or its left side the smaller, with flat caps on the box. A
   * Bernstein or B-spline patch, or an equation with a repeated factor, cannot be solid.
   */
  solid?: boolean;
  /** The most cells that the search for components may visit: 4,000,000 by default, and fewer above degree 5. */
  maxCells?: number;
}

/** Along each side of the box. A cut that they miss costs time and nothing else. */
const WALL_STEPS = 8;

const noSolid = (problem: string): ApatchError => new ApatchError('invalid-option', `solid cannot close ${problem}`);

function asPolynomial(tree: Syntax): Factored | undefined {
  try {
    return new Expansion({ variables: 'xyz', maxDegree: MAX_DEGREE }).factored(tree);
  } catch (error) {
    // If the text is no formula either, that will say why.
    if (error instanceof ApatchError) return undefined;
    throw error;
  }
}

function meshFormula(tree: Syntax, options: ImplicitOptions): EquationMesh {
  const formula = new Formula(tree);
  const job = new Contour(formula, options);
  job.search.run();
  return job.mesh({ flaws: describeFlaws(formula, new Space(options).world) });
}

/** Whether the equation is positive at a grid of points on the box, so that its solid may need no caps. */
function areWallsOutside({ space: { box }, signAt }: Implicit): boolean {
  const p = vec3();
  for (let n = 0; n < (WALL_STEPS + 1) ** 3; n++) {
    const shares = [0, 1, 2].map((k) => (Math.floor(n / (WALL_STEPS + 1) ** k) % (WALL_STEPS + 1)) / WALL_STEPS);
    shares.forEach((t, k) => (p[k] = (1 - t) * box.min[k] + t * box.max[k]));
    if (shares.some(Number.isInteger) && signAt?.(p) !== 1) return false;
  }
  return true;
}

/** `tree` is the polynomial's text, if it has one. */
function meshPolynomial(implicit: Implicit, options: ImplicitOptions, tree?: Syntax): EquationMesh {
  const { whole, space, fields, hasRepeats } = implicit;
  const isFlat = whole !== undefined && stretchFor(fields[0], space) !== undefined;
  const smooth = whole && !isFlat ? contourPolynomial(whole, space, options) : undefined;
  if (smooth || !options.solid) return smooth ?? meshByExpansion(implicit, options.maxCells);
  if (whole && areWallsOutside(implicit)) {
    const mesh = meshByExpansion(implicit, options.maxCells);
    if (mesh.report.components.every((part) => part.boundaryLoops === 0)) return mesh;
  }
  // Only the grid follows the sign through a singular place, and so stays closed there.
  if (whole) return contour(new PolynomialField(whole, space), options);
  if (hasRepeats) throw noSolid('an equation with a repeated factor, which may have no inside; write each factor once');
  if (!tree) throw noSolid('a Bernstein or B-spline patch; give text, a function or the power form');
  return meshFormula(tree, options);
}

/**
 * Meshes the surface f(x, y, z) = 0 inside a box. Triangles face the side where f is positive. The equation is text
 * such as `x^2 + y^2 = sin(z)`, or coefficients in one of five forms, and then no part is missed. A function is only
 * sampled. A repeated factor is meshed once, with a warning, and separate factors pass through each other. Vertices are
 * within 10⁻⁹ of the box's size from the surface.
 */
export function meshImplicit(
  equation: string | ImplicitPatch | FieldFunction,
  options: ImplicitOptions = {},
): EquationMesh {
  checkKeys(options, [...OPTION_NAMES, 'solid', 'maxCells']);
  if (typeof (options.solid ?? false) !== 'boolean') throw badOption('solid', 'true or false', options.solid);
  if (options.maxCells !== undefined) checkInteger('maxCells', options.maxCells, 1, 1e10);
  const constants = readConstants(options.constants, 'xyz');
  if (typeof equation === 'function') {
    const { goal, scale } = new Space(options);
    return contour(new SampledField(equation, goal.size * scale), options);
  }
  if (typeof equation !== 'string') return meshPolynomial(fromPatch(equation, options), options);
  const tree = readEquation(equation, { label: 'the equation', variables: 'xyz', constants });
  const factored = asPolynomial(tree);
  return factored
    ? meshPolynomial(fromFactors(factored, new Space(options)), options, tree)
    : meshFormula(tree, options);
}
