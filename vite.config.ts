import { defineConfig } from 'vite';
import { entries } from './aliases.js';
import { inlinedNumbers } from './scripts/constants.ts';
import { compactShaders, simdPrograms } from './scripts/wgsl/plugins.ts';

export default defineConfig({
  plugins: [compactShaders(), simdPrograms(), inlinedNumbers()],
  build: {
    lib: { entry: entries, formats: ['es'] },
    target: 'es2022',
    minify: false,
    rolldownOptions: {
      // Tracing the kernels is most of the build, which is no cause for a warning.
      checks: { bundlerTimings: false },
      // Every package stays a dependency, subpaths included.
      external: (id: string): boolean => !/^(\.|\/|\0|[A-Za-z]:[\\/]|src\/|virtual:)/.test(id),
      // With a file for each module, `sideEffects: false` lets an application drop the ones it does not use.
      // V8 compiles a top-level `const` into the code that uses it, which makes the kernels a quarter faster.
      output: { preserveModules: true, topLevelVar: false },
    },
  },
  logLevel: 'warn',
});
