// The samples of docs/install.md in React Three Fiber and in Next.js.
import assert from 'node:assert/strict';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { root, run } from '../run.js';
import { NEWEST } from './engines.js';
import { ALL_ENTRIES, entries } from './entries.js';
import { createApp, install, pack } from './install.js';
import { expectBall, withPage, withServer } from './pages.js';
import { writeSamples } from './samples.js';

const REACT = { react: '19.3.1', 'react-dom': '19.3.1', '@react-three/fiber': '9.8.2' };
const NEXT = { next: '16.5.3' };

async function checkMounts(page, backend) {
  const held = () =>
    page.evaluate(`({
      backends: state.scene.children.map((child) => child.backend),
      buffers: seen.buffers.size,
      geometries: ${backend === 'cpu' ? 'state.gl.info.memory.geometries' : 0},
    })`);
  await page.waitForFunction('window.mount && window.state');
  await page.evaluate('mount(1)');
  await expectBall(page);
  assert.equal(await page.evaluate('seen.effects'), 2, 'StrictMode mounts twice');
  const once = await held();
  assert.deepEqual(once.backends, [backend]);
  assert.ok(once.buffers + once.geometries > 0);

  // On the GPU it mounts yet again as the first buffer is made, when it is too late for the signal.
  await page.evaluate('window.onBuffer = () => { window.onBuffer = null; mount(3); }; mount(2)');
  await page.waitForFunction(`seen.effects === ${backend === 'gpu' ? 6 : 4}`);
  await expectBall(page);
  assert.deepEqual(await held(), once);

  await page.evaluate('mount(0)');
  await page.waitForFunction('state.scene.children.length === 0');
  assert.deepEqual(await held(), { backends: [], buffers: 0, geometries: 0 });
}

export async function checkReact() {
  console.error('Installing the package beside React Three Fiber…');
  const app = createApp('react', { template: 'react', manifest: { dependencies: { ...REACT, three: NEWEST.three } } });
  install(app, pack());
  writeSamples(app, ['app/smooth.jsx']);
  // Only React's development build mounts twice.
  const define = { 'process.env.NODE_ENV': '"development"' };
  await build({ root: app, configFile: false, logLevel: 'error', define, build: { minify: false } });
  await withServer(join(app, 'dist'), (address) =>
    withPage(async (page, warnings) => {
      for (const [renderer, backend] of Object.entries({ webgl: 'cpu', webgpu: 'gpu' })) {
        await page.goto(`${address}/index.html?${renderer}`);
        await checkMounts(page, backend);
      }
      assert.deepEqual(warnings, []);
    }),
  );
  console.log('react: under StrictMode it draws on WebGL and WebGPU, and frees all that it made');
}

export async function checkNext() {
  console.error('Installing the package beside Next.js…');
  const app = createApp('next', { template: 'next', manifest: { dependencies: { ...NEXT, ...REACT, ...NEWEST } } });
  install(app, pack());
  writeSamples(app, ['app/smooth.jsx', 'app/page.jsx', 'app/viewer.jsx']);
  for (const name of ['ball.js', 'entries.js']) cpSync(join(root, 'test/package/pages', name), join(app, 'app', name));
  writeFileSync(join(app, 'app/all.js'), ALL_ENTRIES);
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' };
  for (const [bundler, flags] of Object.entries({ Turbopack: [], webpack: ['--webpack'] })) {
    for (const made of ['.next', 'out']) rmSync(join(app, made), { recursive: true, force: true });
    run(process.execPath, ['node_modules/next/dist/bin/next', 'build', ...flags], { cwd: app, env });
    await withServer(join(app, 'out'), (address) =>
      withPage(async (page, warnings) => {
        const textOf = async (selector) => (await page.waitForSelector(selector)).evaluate((node) => node.textContent);
        await page.goto(`${address}/index.html`);
        assert.equal(await textOf('figcaption'), '16 triangles');
        await expectBall(page);
        await page.goto(`${address}/entries.html`);
        for (const side of ['#server', '#client']) assert.equal(await textOf(side), `${entries.length} load, all work`);
        assert.deepEqual(warnings, []);
      }),
    );
    console.log(`next: with ${bundler}, every entry point works on the server and in the client, and the sample draws`);
  }
}
