import { readFileSync } from 'node:fs';
import { defineConfig, type Plugin } from 'vite';
import { entries } from './aliases.js';

/** Drops comments and indents, since an application's minifier does not look into strings. */
const compactShaders: Plugin = {
  name: 'compact-shaders',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.wgsl?raw')) return;
    const source = readFileSync(id.slice(0, -'?raw'.length), 'utf8');
    return `export default ${JSON.stringify(source.replace(/\/\*[^]*?\*\/|\/\/.*/g, '').replace(/\s*\n\s*/g, '\n'))};`;
  },
};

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
      output: { preserveModules: true },
    },
  },
  logLevel: 'warn',
});
