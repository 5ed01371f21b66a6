// Node takes longer to open dist's few hundred modules than to smooth a small mesh. So it gets them again in a few chunks,
// in dist/node. Bundlers and pages keep a file for each module, of which they can drop more.
import { rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build, normalizePath, type Plugin } from 'vite';
import { isExternal } from './vendor.ts';

/** These import nothing of ours, so both forms can share them. */
const SHARED = /^(vendor\/|_virtual\/|src\/.*-wasm\.js$)/;

export const mergedForNode = (names: string[]): Plugin => ({
  name: 'merged-for-node',
  writeBundle: {
    // After the plugins that rewrite dist.
    order: 'post',
    sequential: true,
    async handler({ dir = '' }) {
      const inDist = (path: string): string => normalizePath(relative(dir, path));
      await build({
        configFile: false,
        logLevel: 'warn',
        build: {
          ssr: true,
          outDir: join(dir, 'node'),
          emptyOutDir: false,
          target: 'node20',
          rolldownOptions: {
            input: Object.fromEntries(names.map((name) => [name, join(dir, `${name}.js`)])),
            external: (id, _, isResolved) => isExternal(id) || (isResolved && SHARED.test(inDist(id))),
            makeAbsoluteExternalsRelative: false,
            output: {
              topLevelVar: false,
              entryFileNames: '[name].js',
              chunkFileNames: 'part-[name].js',
              paths: (id) => (isExternal(id) ? id : `../${inDist(id)}`),
            },
          },
        },
      });
      // The command line runs in Node alone.
      const programs = names.filter((name) => name.startsWith('cli')).map((name) => join(dir, `${name}.js`));
      for (const path of [...programs, join(dir, 'src/cli')]) rmSync(path, { recursive: true });
      writeFileSync(join(dir, 'cli.js'), "#!/usr/bin/env node\nimport './node/cli.js';\n");
    },
  },
});
