import { fileURLToPath } from 'node:url';

/** The package's entry points and their sources. */
export const entries = {
  index: 'src/index.ts',
  webgpu: 'src/webgpu/index.ts',
  io: 'src/io/index.ts',
  cli: 'src/cli/main.ts',
};

const absolute = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Lets the tests and the demo import the package by name, as users do, without a build. */
export const alias = [
  { find: /^apatch$/, replacement: absolute(entries.index) },
  { find: /^apatch\/webgpu$/, replacement: absolute(entries.webgpu) },
  { find: /^apatch\/io$/, replacement: absolute(entries.io) },
];
