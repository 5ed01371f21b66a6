// npm run bench -- schemes [FILE] [--only exact|models|estimates|speed|approximation] [--level N] [--rounds N]
// The tables of docs/schemes.md and docs/approximation.md. Only the last two hold timings.
import { parseArgs } from 'node:util';
import { byEstimate, onExactSurfaces, onRealModels } from './schemes/accuracy.js';
import { approximations } from './schemes/approximation.js';
import { timeSchemes } from './schemes/speed.js';
import { loadModel } from './support/models.js';

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      level: { type: 'string', default: '16' },
      rounds: { type: 'string', default: '5' },
    },
  });
  const [path] = positionals;
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds must be a whole number above 0');
  const sections: Record<string, () => string | Promise<string>> = {
    exact: onExactSurfaces,
    models: () => onRealModels(path),
    estimates: () => byEstimate(path),
    speed: async () => timeSchemes(await loadModel(path), Number(values.level), rounds),
    approximation: () => approximations(rounds),
  };
  const chosen = Object.keys(sections).filter((name) => name === (values.only ?? name));
  if (chosen.length === 0) throw new Error(`--only must be one of ${Object.keys(sections).join(', ')}`);
  for (const name of chosen) console.log(`## ${name}\n\n${await sections[name]()}\n`);
}
