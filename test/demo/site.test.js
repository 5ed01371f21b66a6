// The gallery as it is published: built, and served as plain files from a folder below the root.
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { root } from '../../scripts/run.js';
import { openPage } from '../support/browser.js';
import { driver, VIEWPORT } from './gallery.js';

const FOLDER = '/some/deep/folder/';
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

let outDir, server, session, gallery, site;
const strays = [];

beforeAll(async () => {
  outDir = await mkdtemp(join(tmpdir(), 'apatch-gallery-'));
  await build({ root: join(root, 'demo'), logLevel: 'error', build: { outDir } });
  const files = new Map(
    (await readdir(outDir, { recursive: true })).map((file) => [FOLDER + file.replaceAll('\\', '/'), file]),
  );
  files.set(FOLDER, 'index.html');
  server = createServer(async ({ url }, response) => {
    const file = files.get(url.split('?')[0]);
    if (!file) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' });
    response.end(await readFile(join(outDir, file)));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  site = `http://127.0.0.1:${server.address().port}${FOLDER}`;
  session = await openPage('/test/support/blank.html');
  await session.page.setViewport(VIEWPORT);
  await session.page.goto(site);
  session.page.on('request', (request) => {
    if (!request.url().startsWith(site) && !/^(blob|data):/.test(request.url())) strays.push(request.url());
  });
  gallery = driver(session.page);
  await gallery.settle();
});

afterAll(async () => {
  await session?.close();
  server?.close().closeAllConnections();
  await rm(outDir, { recursive: true, force: true });
});

test('every scene draws with its defaults, and asks for nothing outside the folder', async () => {
  const links = await gallery.page.$$eval('nav a', (links) => links.map((link) => link.hash));
  expect(links.length).toBeGreaterThan(3);
  for (const link of links) {
    await gallery.open(link);
    expect(await gallery.text('#notice'), link).toBe('');
    expect((await gallery.picture()).lit, link).toBeGreaterThan(0.03);
    expect(await gallery.figure('Triangles'), link).toBeGreaterThan(0);
  }
  expect(session.errors).toEqual([]);
  expect(strays).toEqual([]);
});

test('the benchmark finds its worker and its WebAssembly', async () => {
  await gallery.open('#benchmark?model=icosahedron&level=2&rounds=1');
  await gallery.press('Run');
  expect(await gallery.text('.sheet')).toMatch(/Manifold: arrays to arrays[\d.]+ ms/);
  expect(session.errors).toEqual([]);
});
