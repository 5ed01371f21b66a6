import { defineConfig } from 'vite';
import { alias } from '../aliases.js';
import { manual } from '../scripts/manual/plugin.js';
import { simdPrograms } from '../scripts/wgsl/plugins.ts';

// The page and its workers share one, so the kernels are traced once.
const plugins = [simdPrograms()];

export default defineConfig({
  base: './',
  plugins: [...plugins, manual()],
  resolve: { alias },
  worker: { format: 'es', plugins: () => plugins, rolldownOptions: { output: { topLevelVar: false } } },
  // As in the package's own build, constants stay constant.
  build: {
    rolldownOptions: { checks: { bundlerTimings: false }, output: { topLevelVar: false } },
    target: 'es2022',
    outDir: '../out/gallery',
    emptyOutDir: true,
    license: { fileName: 'licenses.md' },
  },
});
