import { defineConfig } from 'vitest/config';
import { alias } from './aliases.js';

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // These only catch hangs: a software GPU on a busy machine compiles shaders slowly.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
