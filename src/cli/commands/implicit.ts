import type { Command } from 'commander';
import { integerFrom } from '../arguments.js';
import { addEquationFlags, runEquation, type EquationFlags } from '../equation.js';

const EXAMPLES = `
Examples:
  apatch implicit "x^2+y^2+z^2-1" -o sphere.obj --box 2
  apatch implicit "(x²+y²+z²+0.84)² = 4(x²+y²)" -o torus.stl --box 2 --tolerance 0.001
  apatch implicit "x^2 + y^2 = z^2" -o cone.ply --box -2 -2 -1 2 2 1
  apatch implicit "sin(x)cos(y) + sin(y)cos(z) + sin(z)cos(x)" -o gyroid.stl --box 6.3 --solid
  apatch implicit "max(|x|, |y|, |z|, hypot(x, y, z) - r) = 1" -o die.obj --box 2 --let r=0.35`;

async function implicit(
  equation: string,
  flags: EquationFlags & { maxCells?: number; solid?: boolean },
): Promise<void> {
  const { meshImplicit } = await import('../../generate/algebraic/index.js');
  const { maxCells, solid } = flags;
  const cutNote = solid ? ', and caps close it' : '; --solid would close it';
  await runEquation(equation, flags, (options) => meshImplicit(equation, { ...options, maxCells, solid }), cutNote);
}

export function register(program: Command): void {
  const command = program
    .command('implicit')
    .summary('mesh the surface of an equation in x, y and z')
    .description('Meshes the surface of an equation inside a box, with every part and the right topology.')
    .argument('<equation>', 'an expression in x, y and z, or two with = between them');
  addEquationFlags(command, 'xyz')
    .option('--solid', 'close the region where the left side is the smaller, with flat caps on the box')
    .option('--max-cells <n>', 'give up the search for parts after this many (default: 4000000)', integerFrom(1, 1e10))
    .addHelpText('after', EXAMPLES)
    .action(implicit);
}
