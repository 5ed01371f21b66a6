// npm run bench -- shell [repair] [parts] [fit] [speed] [--rounds N]
// What thickening does to real models, what the splines gain, and how build and contour times grow.
import { parseArgs } from 'node:util';
import { buildShell, type ShellOptions } from 'apatch/shell';
import { torus } from './models/shapes.js';
import { boundsOf, diagonalOf } from '../src/math/bounds.js';
import { removedErrors, strainEnergy } from './shell/quality.js';
import { printParts, printSpeed } from './shell/speed.js';
import { bundledBunny, readModel, sharedModelPath } from './support/models.js';
import { figure, table } from './support/table.js';

const MODELS = ['spot.obj', 'bunny.off', 'decimated-knight.off', 'teapot.obj', 'fandisk.obj', 'cow.off'];

const whole = (count: number): string => count.toLocaleString('en');

async function printRepairs(): Promise<void> {
  const paths = MODELS.flatMap((name) => sharedModelPath(name) ?? []);
  const rows = [['Model', 'Faces', 'Thickness', 'Vertices thinned', 'By over half', 'Thinnest', 'Folded', 'Overlaps']];
  for (const model of paths.length > 0 ? await Promise.all(paths.map(readModel)) : [bundledBunny()]) {
    for (const thickness of ['0.5%', '2%'] as const) {
      const { inputFaces, thinned, folded, overlaps } = buildShell(model, { thickness }).report;
      const thinnest = `${Number((100 * (thinned[0]?.share ?? 1)).toPrecision(2))}%`;
      const counts = [thinned, thinned.filter(({ share }) => share < 0.5)].map(({ length }) => whole(length));
      rows.push([
        model.name,
        whole(inputFaces),
        thickness,
        ...counts,
        thinnest,
        whole(folded.length),
        whole(overlaps.length),
      ]);
    }
  }
  console.log(table(rows));
}

async function printFits(): Promise<void> {
  // Outward, so that the input is the inner wall.
  const common: ShellOptions = { thickness: '0.5%', side: 'outward', tolerance: '0.5%', creaseAngle: 180 };
  const variants: [string, ShellOptions][] = [
    ['none', {}],
    ['level 2', { splineLevel: 2 }],
    ['level 3, stiffness 0', { splineLevel: 3, stiffness: 0 }],
    ['level 3', { splineLevel: 3 }],
    ['level 3, stiffness 30', { splineLevel: 3, stiffness: 30 }],
  ];
  const bunny = sharedModelPath('bunny.off');
  const models = [{ name: 'torus', ...torus(48, 24) }, bunny ? await readModel(bunny) : bundledBunny()];
  const rows = [['Model', 'Faces → prisms', 'Splines', 'RMS error', 'Largest error', 'Strain energy']];
  for (const model of models) {
    const diagonal = diagonalOf(boundsOf(Float64Array.from(model.positions)));
    for (const [name, options] of variants) {
      const shell = buildShell(model, { ...common, ...options });
      const { inputFaces, prisms } = shell.report;
      const { rms, max } = removedErrors(shell, model);
      const errors = [rms, max].map((error) => `${((100 * error) / diagonal).toFixed(3)}%`);
      const counts = `${whole(inputFaces)} → ${whole(prisms.triangles + prisms.quads)}`;
      rows.push([model.name, counts, name, ...errors, figure(strainEnergy(shell))]);
    }
  }
  console.log(table(rows));
}

export async function run(args: string[]): Promise<void> {
  const options = { rounds: { type: 'string', default: '3' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const rounds = Number(values.rounds);
  if (!(Number.isInteger(rounds) && rounds >= 1)) throw new Error('--rounds must be a whole number, 1 or more');
  const parts = new Map(
    Object.entries({
      repair: printRepairs,
      parts: () => printParts(rounds),
      fit: printFits,
      speed: () => printSpeed(rounds),
    }),
  );
  const names = [...parts.keys()];
  const unknown = positionals.find((name) => !parts.has(name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not one of ${names.join(', ')}`);
  for (const name of positionals.length > 0 ? positionals : names) {
    await parts.get(name)?.();
    console.log();
  }
}
