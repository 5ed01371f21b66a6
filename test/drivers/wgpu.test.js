// wgpu and its shader compiler naga, which Firefox has, through Deno.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../../scripts/browser.js';
import { bundleWithLibrary } from '../../scripts/bundle.js';
import { findDeno, findLavapipe } from '../../scripts/drivers.js';
import { root } from '../../scripts/run.js';
import { findSwiftShader } from '../../src/cli/dawn.js';
import { DRIVER_TIMEOUT, expectEqualToCpu, faultsIn } from './expectations.js';

const DRIVERS = {
  SwiftShader: { adapter: /SwiftShader/, find: async () => findSwiftShader(await findBrowser()), source: 'a Chromium' },
  lavapipe: { adapter: /llvmpipe/, find: findLavapipe, source: "Mesa's Vulkan drivers" },
};
const folder = `out/wgpu-${process.pid}`;
let program;

beforeAll(async () => {
  program = await bundleWithLibrary('test/drivers/deno.js', folder);
  return () => rmSync(join(root, folder), { recursive: true });
});

async function runOn(driver, job) {
  const { adapter, find, source } = DRIVERS[driver];
  const [deno, manifest] = [findDeno(), await find()];
  if (!deno) throw new Error('No Deno: run `node scripts/drivers.js`, which installs it');
  if (!manifest) throw new Error(`No ${driver}: install ${source}`);
  const env = {
    XDG_RUNTIME_DIR: tmpdir(),
    ...process.env,
    DENO_DIR: join(root, folder, 'cache'),
    DENO_NO_UPDATE_CHECK: '1',
    DENO_WEBGPU_BACKEND: 'vulkan',
    VK_ICD_FILENAMES: manifest,
    VK_DRIVER_FILES: manifest,
  };
  const args = ['run', '--unstable-webgpu', '--no-lock', '--no-remote', '--allow-read', program, job];
  const { stdout } = await promisify(execFile)(deno, args, { env, timeout: DRIVER_TIMEOUT, maxBuffer: Infinity });
  const [name, ...results] = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(name).toMatch(adapter);
  return results;
}

// A driver compiles on one core.
test.concurrent.for(Object.keys(DRIVERS))('wgpu equals the CPU, on %s', { timeout: DRIVER_TIMEOUT }, async (driver) => {
  expectEqualToCpu(await runOn(driver, 'comparisons'));
});

test.concurrent('naga compiles every shader', { timeout: DRIVER_TIMEOUT }, async () => {
  const results = await runOn('lavapipe', 'shaders');
  expect(faultsIn(results)).toEqual([]);
  expect(results.length).toBeGreaterThan(1000);
});
