import { defineConfig } from 'vite';
import { alias } from '../aliases.js';

export default defineConfig({
  base: './',
  resolve: { alias },
  worker: { format: 'es' },
  build: { target: 'es2022', outDir: '../out/gallery', emptyOutDir: true, license: { fileName: 'licenses.md' } },
});
