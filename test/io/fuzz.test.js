// For a long run: APATCH_FUZZ_CASES=500000 APATCH_FUZZ_SEED=2 npx vitest run test/io/fuzz.test.js
import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bundleProgram } from '../../scripts/bundle.js';

const CASES = Number(process.env.APATCH_FUZZ_CASES ?? 2000);
const SEED = Number(process.env.APATCH_FUZZ_SEED ?? 1);
// These caps catch hangs and runaway allocations. They are far above what any case needs.
const CASE_CPU_MS = 5000;
const PEAK_MEGABYTES = 500;
const TIMEOUT_MS = 120_000 + 5 * CASES;

let program;
beforeAll(async () => {
  program = await bundleProgram('test/io/support/fuzz.js', `out/fuzz-${process.pid}`);
});
afterAll(() => rm(dirname(program), { recursive: true }));

test.each(['obj', 'mtl', 'stl', 'ply', 'off', 'gltf', 'glb', 'equation'])(
  `mutated %s gives a sound result or a typed error (seed ${SEED})`,
  async (format) => {
    const cases = format.startsWith('gl') ? CASES / 5 : CASES;
    const args = ['--max-old-space-size=256', program, format, SEED, cases];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: TIMEOUT_MS });
    if (process.env.APATCH_FUZZ_CASES) console.log(format, stdout);
    const { read, refused, failures, slowestMs, peakMegabytes } = JSON.parse(stdout);
    expect(failures).toEqual([]);
    // Nothing in a material library is a reason to refuse a model.
    expect(format === 'mtl' ? read : Math.min(read, refused)).toBeGreaterThan(cases / 50);
    expect(slowestMs).toBeLessThan(CASE_CPU_MS);
    expect(peakMegabytes).toBeLessThan(PEAK_MEGABYTES);
  },
  TIMEOUT_MS + 1000,
);
