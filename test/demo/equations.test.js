import { readMesh } from 'apatch/io';
import { describe, expect, it } from 'vitest';
import { measure } from '../support/measure.js';
import { difference, useGallery } from './gallery.js';
import { openMesh, validate } from './readers.js';
import { expectRecipes } from './same-result.js';
import { testOffsets } from './offsets.js';
import { testScans } from './scans.js';

const gallery = useGallery({ start: '#equations?equation=z' });

it('meshes what is typed, and points at a mistake', async () => {
  await gallery.open('#equations?tolerance=0.45%25&lines=false');
  expect(await gallery.text('.caption')).toBe('Torus1 part · 1 handle · closed');
  const torus = await gallery.picture();
  expect(torus.clay).toBeGreaterThan(0.21);
  await gallery.set('equation', 'x^2 + w');
  expect(await gallery.text('#notice.error')).toContain('column 7');
  await gallery.set('equation', 'x^2 + y^2 + z^2');
  expect(await gallery.text('#notice.error')).toContain('no area inside the box, only 1 singular point');
  await gallery.set('equation', 'x^2 + y^2 = z^2/2');
  expect(await gallery.text('.caption')).toContain('2 open rims · 1 singular point');
  expect(difference(torus, await gallery.picture())).toBeGreaterThan(0.28);
  await gallery.address('equation=x');
  expect(await validate((await gallery.exported('GLB')).bytes)).toEqual([]);
});

it('keeps a mistake on show through Mesh and Save, and saves nothing', async () => {
  await gallery.open('#equations?equation=z');
  for (const [name, wrong, right, message] of [
    ['equation', 'x + (y', 'z', /column/],
    ['box', '1 2', '1', /Box takes/],
    ['let', 'r', 'r = 1', /Constants takes/],
  ]) {
    await gallery.type(name, wrong);
    await gallery.press('Mesh');
    expect(await gallery.exported('STL')).toBeUndefined();
    expect(await gallery.text('#notice.error')).toMatch(message);
    await gallery.type(name, right);
    expect(await gallery.state()).toBe('ready');
  }
});

it('caps a solid at a typed box, within a typed tolerance, as its code and command do', async () => {
  await gallery.open('#equations?equation=z');
  await gallery.type('let', 'r = max(0.5, 0.2), k = 1');
  await gallery.type('box', '-1 -1 0 1 1 3');
  await gallery.type('equation', '-r^2 + x^2 + k y^2');
  await gallery.type('tolerance', '0.002');
  await gallery.keys('solid', 'Space');
  expect(await gallery.reason('level')).toContain('Only curved patches');
  const saved = await openMesh(await gallery.exported('STL'));
  const { openEdges, volume } = measure(saved);
  expect(openEdges).toBe(0);
  expect(volume).toBeGreaterThan(3 * Math.PI * 0.498 ** 2);
  expect(volume).toBeLessThan(3 * Math.PI * 0.5 ** 2);
  await expectRecipes(gallery, { command: true });
  expect(await validate((await gallery.exported('GLB')).bytes)).toEqual([]);
  await gallery.keys('patches', 'Space');
  expect(await gallery.text('#notice.error')).toContain('sharp edges');
  await gallery.keys('patches', 'Space');
});

it('has a gyroid, and closes it at the box', async () => {
  await gallery.open('#equations?tolerance=0.45%25&equation=z');
  await gallery.set('preset', 'gyroid');
  expect(await gallery.text('.caption')).toContain('open rim');
  await gallery.keys('solid', 'Space');
  const { openEdges, volume } = measure(await openMesh(await gallery.exported('OBJ')));
  // A gyroid parts space in halves.
  expect([openEdges, volume / 12.6 ** 3]).toEqual([0, expect.closeTo(0.5, 2)]);
});

it('turns a rational preset into patches, and exports them closed', async () => {
  await gallery.open('#equations?tolerance=0.45%25&equation=z&patches=true&level=2');
  await gallery.set('preset', 'sphere');
  expect(await gallery.value('equation')).toContain('2s; 2t');
  await gallery.set('level', 3);
  expect(await gallery.figure('Triangles')).toBe(9 * (await gallery.figure('Patches')));
  expect((await gallery.picture()).clay).toBeGreaterThan(0.33);
  const { text } = await gallery.exported('OBJ');
  expect(measure(await readMesh(new TextEncoder().encode(text)))).toMatchObject({ openEdges: 0, euler: 2 });
  expect(await gallery.reason('solid')).toContain('has an inside');
  await expectRecipes(gallery, { command: false });
  await gallery.keys('patches', 'Space');
  await expectRecipes(gallery, { command: true });
});

it('cancels long work, drops the old result, and meshes again', async () => {
  await gallery.open('#equations?tolerance=0.45%25&equation=z');
  const triangles = await gallery.figure('Triangles');
  // Two spheres so close that the search would run to its limit.
  const typing = gallery.set('equation', '(x²+y²+z²-1)² = 0.000001');
  await gallery.page.waitForSelector('::-p-text(Meshing)');
  await gallery.press('Cancel');
  await typing;
  expect(await gallery.state()).toBe('cancelled');
  expect(await gallery.exported('OBJ')).toBeUndefined();
  await gallery.set('equation', 'z = xy');
  expect(await gallery.figure('Triangles')).toBeGreaterThan(triangles);
});

// These share the page, since starting a browser costs more than they do.
describe('scans', () => testScans(gallery));
describe('offsets', () => testOffsets(gallery));
