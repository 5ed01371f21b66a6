import type { Command } from 'commander';
import { addEquationFlags, runEquation, type EquationFlags } from '../equation.js';

const EXAMPLES = `
Examples:
  apatch rational 2s 2t "1-s^2-t^2" "1+s^2+t^2" -o sphere.obj --box 2
  apatch rational s t -st 1 -o saddle.stl --box 1 --tolerance 0.001`;

async function rational(x: string, y: string, z: string, w: string, flags: EquationFlags): Promise<void> {
  const { meshRational } = await import('../../generate/algebraic/index.js');
  await runEquation(`(${x}, ${y}, ${z}) / (${w})`, flags, (options) => meshRational([x, y, z, w], options));
}

export function register(program: Command): void {
  const command = program
    .command('rational')
    .summary('mesh a surface given by four polynomials in s and t')
    .description('Meshes (X/W, Y/W, Z/W) inside a box, for all s and t, with no triangle across a pole.')
    .argument('<X>', 'the numerator of x')
    .argument('<Y>', 'the numerator of y')
    .argument('<Z>', 'the numerator of z')
    .argument('<W>', 'their denominator, or 1');
  addEquationFlags(command, 'st').addHelpText('after', EXAMPLES).action(rational);
}
