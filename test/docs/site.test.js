// The manual as the gallery publishes and serves it.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, createServer, loadConfigFromFile, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { renderPage } from '../../scripts/manual/page.js';
import { root } from '../../scripts/run.js';
import { openPage } from '../support/browser.js';
import { slow } from '../support/suite.js';
import { pages } from './pages.js';

const names = pages.flatMap(({ path }) => path.match(/^docs\/(.*)\.md$/)?.[1] ?? []);
const folder = mkdtempSync(join(tmpdir(), 'apatch-manual-'));
const read = (path) => readFileSync(join(folder, path), 'latin1');
const local = { host: '127.0.0.1', port: 0 };
let settings;

// The gallery's own plugin, without the gallery: test/demo builds that.
beforeAll(async () => {
  const { config } = await loadConfigFromFile({ command: 'build' }, join(root, 'demo/vite.config.ts'), root, 'error');
  const plugins = config.plugins.filter(({ name }) => name === 'manual');
  const output = { outDir: folder, rolldownOptions: { input: join(root, 'test/support/blank.html') } };
  settings = { root, configFile: false, logLevel: 'error', plugins, build: output };
  await build(settings);
});
afterAll(() => rmSync(folder, { recursive: true }));

test.each(names)('every link and picture of %s.html is in the build', (name) => {
  const targets = [...read(`manual/${name}.html`).matchAll(/<\w+ [^>]*?(?:href|src)="(?!https:)(.*?)"/g)].map(
    ([, url]) => url,
  );
  expect(targets).toEqual(expect.arrayContaining(['../index.html', 'start.html', 'api.html']));
  for (const target of new Set(targets)) {
    if (target === '../index.html') continue;
    const [file, anchor] = target.split('#');
    const isThere = read(`manual/${file || `${name}.html`}`).includes(anchor ? ` id="${anchor}"` : '');
    expect(isThere, target).toBe(true);
  }
});

test('a link to a file that is not published stops the build', () => {
  expect(() => renderPage('a', '# A\n\n[b](../src/index.ts)', '')).toThrow('docs/a.md links to ../src/index.ts');
});

test('the development server has the same files', async () => {
  const server = await createServer({
    ...settings,
    server: { ...local, watch: null },
    optimizeDeps: { noDiscovery: true },
    cacheDir: join(folder, 'cache'),
  });
  try {
    const [address] = (await server.listen()).resolvedUrls.local;
    for (const [path, file = path] of [
      ['manual', 'manual/index.html'],
      ['manual/start.html'],
      ['manual/images/start.jpg'],
    ]) {
      const response = await fetch(address + path);
      expect(Buffer.from(await response.arrayBuffer()).toString('latin1') === read(file), path).toBe(true);
    }
    expect((await fetch(`${address}manual/none.html`)).status).toBe(404);
  } finally {
    await server.close();
  }
});

slow(describe)('on a phone', () => {
  test('no page is wider than the screen, and every picture shows', async () => {
    const server = await preview({ ...settings, preview: local });
    const { page, errors, close } = await openPage('about:blank');
    try {
      await page.setViewport({ width: 390, height: 844 });
      for (const name of names) {
        await page.goto(`${server.resolvedUrls.local[0]}manual/${name}.html`);
        const found = await page.evaluate(() => ({
          isTooWide: document.documentElement.scrollWidth > innerWidth,
          broken: [...document.images].filter(({ naturalWidth }) => naturalWidth === 0).length,
        }));
        expect(found, name).toEqual({ isTooWide: false, broken: 0 });
      }
      expect(errors).toEqual([]);
    } finally {
      await close();
      await server.close();
    }
  });
});
