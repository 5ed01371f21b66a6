// `npm run check:gpu`, on a small part of its work. dawn.test.js has all of the comparisons.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../../scripts/browser.js';
import { bundleWithLibrary } from '../../scripts/bundle.js';
import { root } from '../../scripts/run.js';
import { workspace } from '../cli/support.js';

const folder = `out/check-gpu-${process.pid}`;
const env = { APATCH_BROWSER: await findBrowser() };
let program;

const OCTAHEDRON = `v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1
f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n`;

/** Makes Dawn a driver whose cross products are left-handed. */
const BAD_DRIVER = `
  import { globals } from ${JSON.stringify(import.meta.resolve('webgpu'))};
  const { createShaderModule } = globals.GPUDevice.prototype;
  globals.GPUDevice.prototype.createShaderModule = function ({ code }) {
    return createShaderModule.call(this, { code: code.replace(/\\bcross\\(/g, '-cross(') });
  };`;

beforeAll(async () => {
  program = await bundleWithLibrary('test/drivers/check.js', folder);
  return () => rmSync(join(root, folder), { recursive: true });
});

test('names the adapter, and writes the comparisons and the timings', async () => {
  const { start, text } = workspace({ 'a.obj': OCTAHEDRON });
  const args = 'a.obj --only pn,speed --quick --rounds 1'.split(' ');
  const { code, stdout, stderr } = await start(process.execPath, [program, ...args], { env });
  expect(code, stderr).toBe(0);
  const { adapter, failed, comparisons, speed } = JSON.parse(text('out/gpu.json'));
  expect(stdout).toContain(`WebGPU on ${adapter.description}`);
  expect([failed, comparisons.length > 10]).toEqual([0, true]);
  const stamped = speed.sections[0].rows.filter(({ label }) => label.includes('timestamp'));
  expect(stamped.map(({ milliseconds }) => milliseconds > 0)).toEqual(adapter.hasTimestamps ? [true] : []);
});

test('fails on a driver that computes wrongly', async () => {
  const { start, text, path } = workspace({ 'bad.mjs': BAD_DRIVER });
  const args = ['--import', path('bad.mjs'), program, '--only', 'pn', '--output', 'bad.json'];
  const { code, stdout } = await start(process.execPath, args, { env });
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^FAILED pn: .* degrees is/m)]);
  expect(JSON.parse(text('bad.json')).failed).toBeGreaterThan(0);
});

test('fails on a part that there is not, and with no adapter', async () => {
  const { start } = workspace();
  const misspelt = await start(process.execPath, [program, '--only', 'np'], { env });
  expect([misspelt.code, misspelt.stderr]).toEqual([2, expect.stringContaining('the parts are a-patch')]);
  // Only Vulkan's drivers can be hidden.
  if (process.platform !== 'linux') return;
  const hidden = { APATCH_BROWSER: 'none', VK_ICD_FILENAMES: 'none', VK_DRIVER_FILES: 'none' };
  const { code, stderr } = await start(process.execPath, [program], { env: hidden });
  expect([code, stderr]).toEqual([2, expect.stringContaining('no WebGPU adapter found')]);
});
