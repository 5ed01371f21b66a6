import type { Command } from 'commander';
import { integerFrom } from '../arguments.js';
import { addEquationFlags, runEquation, type EquationFlags } from '../equation.js';

const EXAMPLES = `
Examples:
  apatch implicit "x^2+y^2+z^2-1" -o sphere.obj --box 2
  apatch implicit "(x²+y²+z²+0.84)² = 4(x²+y²)" -o torus.stl --box 2 --tolerance 0.001
  apatch implicit "x^2 + y^2 = z^2" -o cone.ply --box -2 -2 -1 2 2 1`;

async function implicit(equation: string, flags: EquationFlags & { maxCells?: number }): Promise<void> {
  const { meshImplicit } = await import('../../generate/algebraic/index.js');
  await runEquation(equation, flags, (options) => meshImplicit(equation, { ...options, maxCells: flags.maxCells }));
}

export function register(program: Command): void {
  const command = program
    .command('implicit')
    .summary('mesh the surface of an equation in x, y and z')
    .description('Meshes the zeros of a polynomial inside a box, with every part and the right topology.')
    .argument('<equation>', 'a polynomial in x, y and z, or two with = between them');
  addEquationFlags(command, 'xyz')
    .option('--max-cells <n>', 'give up the search for parts after this many (default: 4000000)', integerFrom(1, 1e10))
    .addHelpText('after', EXAMPLES)
    .action(implicit);
}
