import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../bench/models/shapes.js';
import { Verdict } from '../../src/generate/contour/field.js';
import { Formula } from '../../src/generate/expression/formula.js';
import { readConstants } from '../../src/generate/polynomial/constants.js';
import { readEquation } from '../../src/generate/polynomial/syntax.js';
import { expectRefusal } from '../algebraic/expect.js';

const { sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, exp, log, sqrt, cbrt, abs, min, max, PI } = Math;
const CONSTANTS = { R: 2, r: 0.5, a: 3, r_1: 7, φ: '(1 + sqrt(5))/2' };
const formulaOf = (text, constants = CONSTANTS) =>
  new Formula(readEquation(text, { label: 'f', variables: 'xyz', constants: readConstants(constants, 'xyz') }));

/** Between them, these use every operation. */
const READINGS = [
  ['sin(x)cos(y)+sin(y)cos(z)+sin(z)cos(x)', (x, y, z) => sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x)],
  ['sin x cos y + sinz · cos 2πx', (x, y, z) => sin(x) * cos(y) + sin(z) * cos(2 * PI * x)],
  ['sin^2(x) + cos²y + sin(z)^2 + sin x²', (x, y, z) => sin(x) ** 2 + cos(y) ** 2 + sin(z) ** 2 + sin(x * x)],
  ['|x| + 2|y||z| = ||x| - 1|', (x, y, z) => abs(x) + 2 * abs(y * z) - abs(abs(x) - 1)],
  ['|x|^2.5 + |y|³ - |z|^0.5', (x, y, z) => abs(x) ** 2.5 + abs(y) ** 3 - sqrt(abs(z))],
  ['z = ln(x) + log10(y) - log2(x²)', (x, y, z) => z - log(x) - Math.log10(y) + Math.log2(x * x)],
  ['e^-x^2 + 2e^y + xe^(2z) - 2e-1', (x, y, z) => exp(-x * x) + 2 * exp(y) + x * exp(2 * z) - 0.2],
  ['min(x, y, z²) + max(x, -y, 0, z)', (x, y, z) => min(x, y, z * z) + max(x, -y, 0, z)],
  ['1 - 2min(x, max(y, -3z) + 1, |z|)', (x, y, z) => 1 - 2 * min(x, max(y, -3 * z) + 1, abs(z))],
  ['x^(1/3) + y^(2/3) + z^(-5/3)', (x, y, z) => cbrt(x) + cbrt(y) ** 2 + cbrt(z) ** -5],
  ['x^1.5 + y^pi - z^25', (x, y, z) => x ** 1.5 + y ** PI - z ** 25],
  ['x^y - 2^z', (x, y, z) => (x < 0 ? NaN : x ** y - 2 ** z)],
  ['Math.hypot(x, y) - Math.pow(z, 3) * Math.PI + np.arctan(x)', (x, y, z) => Math.hypot(x, y) - z ** 3 * PI + atan(x)],
  ['Sin[x] + Sqrt[y] Exp[z]', (x, y, z) => sin(x) + sqrt(y) * exp(z)],
  ['z = 1/x + y⁻² + x/(yz)', (x, y, z) => z - 1 / x - y ** -2 - x / (y * z)],
  ['z = tan(x) + cot y', (x, y, z) => z - tan(x) - 1 / tan(y)],
  ['sec(x) - csc(y) + 1/2z', (x, y, z) => 1 / cos(x) - 1 / sin(y) + z / 2],
  ['arcsin(x) + arccos(y/2) - z', (x, y, z) => asin(x) + acos(y / 2) - z],
  ['z = atan2(y, x)', (x, y, z) => z - atan2(y, x)],
  ['z = sin(3atan2(y, x) + z)', (x, y, z) => z - sin(3 * atan2(y, x) + z)],
  ['z = sin(atan2(y, x)/2)', (x, y, z) => z - sin(atan2(y, x) / 2)],
  ['sinh x + cosh y = 3tanh z', (x, y, z) => sinh(x) + cosh(y) - 3 * tanh(z)],
  ['(√(x²+y²) - R)² + z² = r²', (x, y, z) => (Math.hypot(x, y) - 2) ** 2 + z * z - 0.25],
  ['Rrx + r_1y + φz + a cos(x)', (x, y, z) => x + 7 * y + ((1 + sqrt(5)) / 2) * z + 3 * cos(x)],
];

describe.each(READINGS)('%s', (text, f) => {
  const formula = formulaOf(text);
  const pointFrom = (random) => Float64Array.from({ length: 3 }, () => 5 * random() - 2.5);

  it('has the value of the same code, and the derivatives of its differences', () => {
    const random = seededRandom(1);
    const [jet, ahead, behind] = [10, 4, 4].map((n) => new Float64Array(n));
    let [defined, worst] = [0, 0];
    const compare = (found, wanted, tolerance) =>
      (worst = max(worst, abs(found - wanted) / (1 + abs(wanted)) / tolerance));
    for (let i = 0; i < 60; i++) {
      const p = pointFrom(random);
      expect(Number.isNaN(formula.valueAt(p))).toBe(Number.isNaN(f(...p)));
      if (Number.isNaN(f(...p))) continue;
      defined++;
      formula.jetAt(p, jet);
      compare(jet[0], f(...p), 1e-13);
      // prettier-ignore
      [[4, 5, 6], [5, 7, 8], [6, 8, 9]].forEach((row, k) => {
        const [above, below] = [1e-6, -1e-6].map((h) => p.with(k, p[k] + h));
        formula.gradientAt(above, ahead);
        formula.gradientAt(below, behind);
        const rounding = 1e-5 + 1e-9 * abs(jet[0]);
        compare(jet[k + 1], (f(...above) - f(...below)) / 2e-6, rounding);
        row.forEach((at, j) => compare(jet[at], (ahead[j + 1] - behind[j + 1]) / 2e-6, rounding));
      });
    }
    expect(defined).toBeGreaterThan(10);
    expect(worst).toBeLessThan(1);
  });

  it('never calls a box empty that holds a zero, and bounds its slopes', () => {
    const random = seededRandom(2);
    const [slopes, jet] = [6, 4].map((n) => new Float64Array(n));
    const verdicts = [0, 0, 0, 0];
    for (let i = 0; i < 150; i++) {
      // The surface is moved to pass through the point, which may be anywhere in the box.
      const p = pointFrom(random);
      if (Number.isNaN(f(...p))) continue;
      const size = 4 * 2 ** (-8 * random());
      const [low, high] = [-size, size].map((reach) => p.map((x) => x + reach * (0.01 + random())));
      const [left, right = '0'] = text.split('=');
      const verdict = formulaOf(`${left} - (${right}) = ${f(...p)}`).boundsOver(low, high, slopes);
      verdicts[verdict]++;
      if (verdict === Verdict.broken) continue;
      formula.gradientAt(p, jet);
      expect([0, 1, 2].every((k) => slopes[2 * k] <= jet[k + 1] && jet[k + 1] <= slopes[2 * k + 1])).toBe(true);
    }
    expect(verdicts[Verdict.empty]).toBe(0);
    expect(verdicts[Verdict.smooth]).toBeGreaterThan(10);
  });
});

it.each([
  ['z = tan(x)', [1.5, 0, 0, 1.6, 1, 1], 'empty'],
  ['z = 1/x', [-0.1, 0, 0, 0.1, 1, 1], 'empty'],
  ['z = y/x', [-0.1, 0, 0, 0.1, 1, 1], 'broken'],
  ['z = atan2(y, x)', [-2, -0.1, 0, -1, 0.1, 1], 'empty'],
  ['z = atan2(y, x)', [-2, -0.1, 3, -1, 0.1, 4], 'broken'],
  ['z = cos(5atan2(y, x))', [-2, -0.1, -1, -1, 0.1, 0], 'smooth'],
  ['z = sqrt(x)', [-2, 0, 0, -1, 1, 1], 'empty'],
  ['z = sqrt(x)', [-1, 0, 0, 1, 1, 1], 'broken'],
  ['z = sqrt(x*x + y*y)', [-1, -1, 0, 1, 1, 1], 'creased'],
  ['z = min(|x|, y)', [-1, 2, 0, 1, 3, 1], 'creased'],
  ['max(100(x² + y² - 1), |z|) = 1', [0.9, 0, -0.5, 1.1, 0.1, 0.5], 'smooth'],
  ['max(100(x² + y² - 1), |z|) = 1', [0.9, 0, 0.5, 1.1, 0.1, 1.5], 'creased'],
  ['max(x, |z|) = y', [0, 0, -0.5, 1, 1, 0.5], 'creased'],
  ['z = |x|^3', [-1, 0, 0, 1, 1, 1], 'smooth'],
  ['x² - 2x + 1.02 + 0sin(y)', [0.95, 0, 0, 1.05, 1, 1], 'empty'],
])('judges %s over %j as %s', (text, box, verdict) => {
  expect(formulaOf(text).boundsOver(box.slice(0, 3), box.slice(3), new Float64Array(6))).toBe(Verdict[verdict]);
});

it.each([
  ['(x-1)2+(y-1)2+(z-1)2=1', 6, 'expected an operator before this number'],
  ['|x|2', 4, 'expected an operator before this number'],
  ['x = 1·5', 6, 'a dot between digits'],
  ['x = sqrt[3]{8}', 9, 'index of a root'],
  ['x = sqrt[3]y', 9, 'index of a root'],
  ['x = 2³√8', 6, 'index of a root'],
  ['x + y = 1\nz - 2', 11, 'second equation'],
  ['x² + y² - 1\n-x + z', 13, 'second equation'],
  ['(x - 1)\r\n(y - 1)', 10, 'second equation'],
  ['z = 1/xy', 8, 'above or below'],
  ['z = x/2a', 8, 'above or below'],
  ['z = e^2x', 8, 'part of the exponent'],
  ['z = 2^xy', 8, 'part of the exponent'],
  ['z = ex', 5, 'unknown name "e"'],
  ['z = 1e^-6', 6, 'an e after a number'],
  ['z = 1e - 6', 6, 'an e after a number'],
  ['z = sin2x', 5, 'in brackets'],
  ['z = sin x/2', 5, 'in brackets'],
  ['z = sin 2*x', 5, 'in brackets'],
  ['z = sin x y', 5, 'in brackets'],
  ['z = sin x(y + 1)', 5, 'in brackets'],
  ['z = sin^-1(x)', 5, 'name the inverse'],
  ['z = tan⁻¹x', 5, 'name the inverse'],
  ['z = √xy', 7, 'under the root'],
  ['z = |2|x| - 1|', 9, 'two ways'],
  ['z = acos(x)', 5, 'a*cos or arccos'],
  ['z = sine(x)', 5, 'unknown function "sine"'],
  ['z = floor(x)', 5, 'unknown function "floor"'],
  ['z = log(x, 2)', 5, 'one argument, not 2'],
  ['z = max(x)', 5, 'two arguments or more'],
  ['z < x', 3, 'ask for a solid'],
  ['z = \\frac{x}{y}', 5, 'LaTeX'],
  ['z = sin(x) + sqrt(-1)', 14, 'no real, finite value'],
  ['z = sin(x) + tan(pi/2)', 14, 'no real, finite value'],
  ['z = sin(x)/(0.1 + 0.2 - 0.3)', 12, 'division by zero'],
  ['z = (-2)^x', 6, 'above 0'],
])('refuses %j', (text, column, problem) => {
  expectRefusal(() => formulaOf(text), 'invalid-option', `f, column ${column} `);
  expectRefusal(() => formulaOf(text), 'invalid-option', problem);
});

it.each([
  [{ X: 1 }, 'x is a variable'],
  [{ e: 1 }, 'e is a constant'],
  [{ xy: 1 }, 'a product of variables'],
  [{ '2a': 1 }, 'a letter first'],
  [{ a: NaN }, 'a finite number or text'],
  [{ a: 'x' }, 'the constant "a", column 1'],
  [new Map(), 'a plain object'],
])('refuses the constants %j', (constants, problem) => {
  expectRefusal(() => formulaOf('x', constants), 'invalid-option', problem);
});

it('refuses a formula that is too long to evaluate', () => {
  const text = Array.from({ length: 4000 }, (_, i) => `sin(${i}x)`).join('+');
  expectRefusal(() => formulaOf(text), 'limit-exceeded', 'more than 10000 operations');
});
