import { defineConfig } from 'vite';
import { alias } from '../aliases.js';

export default defineConfig({
  base: './',
  resolve: { alias },
  worker: { format: 'es', rolldownOptions: { output: { topLevelVar: false } } },
  // As in the package's own build, constants stay constant.
  build: {
    rolldownOptions: { output: { topLevelVar: false } },
    target: 'es2022',
    outDir: '../out/gallery',
    emptyOutDir: true,
    license: { fileName: 'licenses.md' },
  },
});
