// The package as a web application gets it: built, bundled again by vite, and run in Chromium.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { bundleLibrary } from '../../scripts/bundle.js';
import { root } from '../../scripts/run.js';
import { openPage } from '../support/browser.js';
import { character, compressedBall, createIo } from './support/scenes.js';
import { TEXTS, TRIANGLES } from './support/texts.js';

const folder = `out/io-browser-${process.pid}`;
let browser;

/** Calls an export of the page's module. As text, because vitest would rewrite the import. */
const call = (name, ...args) =>
  browser.page.evaluate(`import('/${folder}/app/page.js').then((page) => page.${name}(...${JSON.stringify(args)}))`);

beforeAll(async () => {
  await bundleLibrary(`${folder}/library`);
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    base: './',
    resolve: { alias: [{ find: /^apatch\/(\w+)$/, replacement: join(root, folder, 'library/$1.js') }] },
    build: {
      outDir: `${folder}/app`,
      minify: false,
      modulePreload: false,
      rolldownOptions: {
        input: 'test/io/support/page.js',
        preserveEntrySignatures: 'strict',
        output: { entryFileNames: 'page.js' },
      },
    },
  });
  browser = await openPage(inject('blankPage'));
});

afterAll(async () => {
  await browser?.close();
  await rm(join(root, folder), { recursive: true, force: true });
});

test('every format is written and read, and decoders load only when a file needs them', async () => {
  const loaded = () =>
    browser.page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
    );
  for (const format of ['obj', 'stl', 'ply', 'off', 'gltf', 'glb']) {
    expect(await call('convert', [...Buffer.from(TEXTS.obj)], format)).toEqual(TRIANGLES.flat(2));
  }
  expect(await loaded()).not.toMatch(/draco|meshopt/);
  for (const kind of ['draco', 'meshopt']) {
    const corners = await call('convert', [...(await compressedBall(kind))], 'obj');
    expect(corners).toHaveLength(72);
    expect(corners.reduce((sum, x) => sum + x * x, 0)).toBeCloseTo(24, 2);
    expect(await loaded()).toContain(kind);
    const pyramid = await call('convert', [...Buffer.from(TEXTS.obj)], 'glb', kind);
    // Both round the vertices, and may reorder them.
    const ascending = (list) => list.toSorted((a, b) => a - b);
    expect(ascending(pyramid)).toEqual(ascending(TRIANGLES.flat(2)).map((x) => expect.closeTo(x, 3)));
  }
  expect(await call('convert', [...Buffer.from(`// by hand\n${TEXTS.gltf}`)], 'obj')).toEqual(TRIANGLES.flat(2));
  expect(browser.errors).toEqual([]);
});

test('a skinned, textured model still animates in three.js after smoothing', async () => {
  const [start, end] = await call('animate', [...(await createIo().writeBinary(character().document))], [0, 1]);
  // Each probe is a point in the plane z = 0, seen from the front.
  expect(start).toEqual({ shoulder: 'red', hip: 'blue', movedHead: 'black', droppedTail: 'black' });
  expect(end).toEqual({ shoulder: 'black', hip: 'blue', movedHead: 'red', droppedTail: 'blue' });
  expect(browser.errors).toEqual([]);
});
