import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readJson, root } from './run.js';

const PACKAGE = /^apatch(\/|$)/;

/** Builds the package's JavaScript, without its type declarations. */
export async function bundleLibrary(outDir = 'dist') {
  const { build } = await import('vite');
  await build({ root, logLevel: 'warn', build: { outDir } });
}

/**
 * Bundles a TypeScript program for Node and returns its path. It imports `apatch` from dist, as users do, or from the build
 * in the folder `library`.
 */
export async function bundleProgram(entry, outDir, library) {
  const { exports } = readJson('package.json');
  const inLibrary = (id) =>
    pathToFileURL(join(root, library, 'node', basename(exports[id.replace('apatch', '.')].default))).href;
  const paths = (id) => (library && PACKAGE.test(id) ? inLibrary(id) : id);
  const { build } = await import('vite');
  await build({
    root,
    configFile: false,
    logLevel: 'warn',
    build: {
      ssr: entry,
      outDir,
      target: 'node20',
      rolldownOptions: { external: [PACKAGE], output: { entryFileNames: 'main.js', paths } },
    },
  });
  return join(root, outDir, 'main.js');
}

/** The same with a build of the library of its own, which nothing else that runs meanwhile replaces. */
export async function bundleWithLibrary(entry, outDir) {
  const program = await bundleProgram(entry, outDir, join(outDir, 'library'));
  await bundleLibrary(join(outDir, 'library'));
  return program;
}
