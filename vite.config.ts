import { defineConfig } from 'vite';
import { entries } from './aliases.js';
import { compactShaders } from './scripts/compact-shaders.js';

export default defineConfig({
  plugins: [compactShaders],
  build: {
    lib: { entry: entries, formats: ['es'] },
    target: 'es2022',
    minify: false,
    rolldownOptions: {
      // Every package stays a dependency, subpaths included.
      external: (id: string): boolean => !/^(\.|\/|\0|[A-Za-z]:[\\/]|src\/)/.test(id),
      // With a file for each module, `sideEffects: false` lets an application drop the ones it does not use.
      // V8 compiles a top-level `const` into the code that uses it, which makes the kernels a quarter faster.
      output: { preserveModules: true, topLevelVar: false },
    },
  },
  logLevel: 'warn',
});
