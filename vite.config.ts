import { existsSync } from 'node:fs';
import { defineConfig } from 'vite';
import { entries } from './aliases.js';

export default defineConfig({
  build: {
    lib: { entry: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))), formats: ['es'] },
    target: 'es2022',
    minify: false,
    // Every package stays a dependency, subpaths included.
    rolldownOptions: { external: (id: string): boolean => !/^(\.|\/|\0|[A-Za-z]:[\\/]|src\/)/.test(id) },
  },
});
