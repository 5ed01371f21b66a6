import { defineConfig } from 'vite';
import { entries } from './aliases.js';
import { inlinedNumbers } from './scripts/constants.ts';
import { mergedForNode } from './scripts/merge.ts';
import { dracoWithoutNode, fileNameOf, isExternal } from './scripts/vendor.ts';
import { compactShaders, simdPrograms } from './scripts/wgsl/plugins.ts';

export default defineConfig({
  plugins: [
    compactShaders(),
    simdPrograms(),
    inlinedNumbers(),
    dracoWithoutNode(),
    mergedForNode(Object.keys(entries)),
  ],
  build: {
    lib: { entry: entries, formats: ['es'] },
    target: 'es2022',
    minify: false,
    license: { fileName: 'vendor/LICENSES.md' },
    rolldownOptions: {
      // Tracing the kernels is most of the build, which is no cause for a warning.
      checks: { bundlerTimings: false },
      external: isExternal,
      // With a file for each module, `sideEffects: false` lets an application drop the ones it does not use.
      // V8 compiles a top-level `const` into the code that uses it, which makes the kernels a quarter faster.
      output: { preserveModules: true, topLevelVar: false, entryFileNames: fileNameOf },
    },
  },
  logLevel: 'warn',
});
