import { join } from 'node:path';
import { root } from './run.js';

/** Builds the package's JavaScript, without its type declarations. */
export async function bundleLibrary(outDir = 'dist') {
  const { build } = await import('vite');
  await build({ root, logLevel: 'warn', build: { outDir } });
}

/** Bundles a TypeScript program for Node and returns its path. It imports `apatch` from dist, as users do. */
export async function bundleProgram(entry, outDir) {
  const { build } = await import('vite');
  await build({
    root,
    configFile: false,
    logLevel: 'warn',
    build: {
      ssr: entry,
      outDir,
      target: 'node20',
      rolldownOptions: { external: [/^apatch(\/|$)/], output: { entryFileNames: 'main.js' } },
    },
  });
  return join(root, outDir, 'main.js');
}
