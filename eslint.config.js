import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { circles } from './scripts/circles.js';
import { folders, layers } from './scripts/layers.js';

// What Node, pages and workers do not all have, and what reaches the outside.
const platformGlobals = Object.keys({ ...globals.node, ...globals.browser })
  .filter((name) => !(name in globals['shared-node-browser']))
  .concat('navigator', 'localStorage', 'sessionStorage', 'fetch', 'WebSocket')
  .map((name) => ({ name, message: 'The library runs in Node, pages and workers alike, and does no I/O.' }));

export default defineConfig(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    // Browser tests hold both kinds of code in one file.
    files: ['test/**'],
    languageOptions: {
      globals: {
        ...globals.browser,
        GPUBufferUsage: 'readonly',
        GPUMapMode: 'readonly',
        GPUShaderStage: 'readonly',
        GPUTextureUsage: 'readonly',
      },
    },
  },
  { files: ['**/*.{js,cjs}'], languageOptions: { globals: globals.node } },
  {
    plugins: { apatch: { rules: { circles, folders, layers } } },
    rules: { eqeqeq: 'error', 'apatch/circles': 'error' },
  },
  { files: ['{bench,demo}/**/*.{js,ts}'], rules: { 'apatch/folders': 'error' } },
  {
    files: ['{src,demo,bench,scripts}/**/*.ts', '*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['**/*.d.ts'],
    rules: { 'apatch/layers': 'error' },
  },
  {
    files: ['src/**/*.ts'],
    // The Draco decoder fetches its own WebAssembly.
    ignores: ['src/cli/**', 'src/io/gltf/draco-start.ts'],
    rules: { 'no-restricted-globals': ['error', ...platformGlobals] },
  },
);
