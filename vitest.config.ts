import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build, normalizePath, type Plugin } from 'vite';
import { defineConfig } from 'vitest/config';
import { alias } from './aliases.js';
import { simdPrograms } from './scripts/wgsl/plugins.ts';

const source = normalizePath(join(import.meta.dirname, 'src'));
const compiled = normalizePath(join(import.meta.dirname, 'out/test-src'));

/** Vitest reads each import through a getter, which slows the library several times over. So Node loads it, file for file. */
const nativeSource: Plugin = {
  name: 'native-source',
  enforce: 'pre',
  async buildStart() {
    const files = readdirSync(source, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /(?<!\.d)\.ts$/.test(file),
    );
    const input = Object.fromEntries(files.map((file) => [normalizePath(file.slice(0, -3)), join(source, file)]));
    const rolldownOptions = { input, output: { preserveModules: true, topLevelVar: false } };
    await build({
      configFile: false,
      logLevel: 'warn',
      plugins: [simdPrograms()],
      build: { ssr: true, outDir: compiled, rolldownOptions },
    });
  },
  async resolveId(id, importer) {
    const path = (await this.resolve(id, importer))?.id;
    if (path?.startsWith(`${source}/`))
      return normalizePath(join(compiled, relative(source, path))).replace(/\.ts$/, '.js');
  },
};

/** What the quick suite leaves out whole. Single tests are marked in their files: see test/support/suite.js. */
const SLOW_FILES = [
  'test/algebraic/{cli,implicit,manifold,network,rational}.test.js',
  'test/cli/{cli,creases,evidence,losses}.test.js',
  'test/demo/**',
  'test/docs/samples.test.js',
  'test/drivers/**',
  'test/elements/cli.test.js',
  'test/embedding/{drawing,examples,queries,three-scene-drawing,babylon/drawing}.test.js',
  'test/gpu/{attributes,detail,example,fractional}.test.js',
  'test/hermite/{approximate,gpu,teapot-gpu}.test.js',
  'test/shell/{cli,fit}.test.js',
  'test/subdivision/queries.test.js',
  'test/survey/{junctions,machined-cad}.test.js',
];
const QUICK = { exclude: SLOW_FILES, env: { APATCH_FUZZ_CASES: process.env.APATCH_FUZZ_CASES ?? '200' } };

export default defineConfig({
  plugins: [nativeSource],
  resolve: { alias },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    ...(process.env.APATCH_SUITE === 'quick' && QUICK),
    globalSetup: 'test/support/server.js',
    // The measures allocate freely, and with a larger nursery little of it is ever copied.
    execArgv: ['--min-semi-space-size=64', '--max-semi-space-size=64'],
    server: { deps: { external: [/\/out\/test-src\//] } },
    // Vitest's default leaves one core idle, which on two is half.
    maxWorkers: '100%',
    // These only catch hangs: a software GPU on a busy machine compiles shaders slowly.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
