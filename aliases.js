import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const absolute = (path) => fileURLToPath(new URL(path, import.meta.url));

const tsconfig = JSON.parse(readFileSync(absolute('tsconfig.json'), 'utf8'));
const sources = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => [name, absolute(path)]);

/** The files of dist and their sources: the package's entry points, and the programs it runs. */
export const entries = {
  ...Object.fromEntries(sources.map(([name, path]) => [name.split('/')[1] ?? 'index', path])),
  cli: absolute('src/cli/main.ts'),
  'cli-worker': absolute('src/cli/worker.ts'),
  'cli-tessellator': absolute('src/cli/tessellator.ts'),
};

/** Lets the tests and the demo import the package by name, as users do, without a build. */
export const alias = sources.map(([name, replacement]) => ({ find: new RegExp(`^${name}$`), replacement }));
