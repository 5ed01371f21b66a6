import { readMesh } from 'apatch/io';
import { expect, it } from 'vitest';
import { measure } from '../support/measure.js';
import { difference, useGallery } from './gallery.js';

const gallery = useGallery({ start: '#equations' });

it('meshes what is typed, and points at a mistake', async () => {
  await gallery.open('#equations?fineness=7&lines=false');
  expect(await gallery.text('.caption')).toBe('Torus1 part · χ = 0');
  const torus = await gallery.picture();
  expect(torus.clay).toBeGreaterThan(0.21);
  await gallery.set('equation', 'x^2 + w');
  expect(await gallery.text('#notice.error')).toContain('column 7');
  await gallery.set('equation', 'x^2 + y^2 + z^2');
  expect(await gallery.text('#notice.warning')).toContain('no area');
  expect(await gallery.text('.caption')).toBe('Your own1 singular point');
  await gallery.set('equation', 'x^2 + y^2 = z^2/2');
  expect(await gallery.text('.caption')).toContain('2 boundary loops · 1 singular point');
  expect(difference(torus, await gallery.picture())).toBeGreaterThan(0.28);
  await gallery.address('equation=x');
});

it('has a gyroid, and closes it at the box', async () => {
  await gallery.open('#equations?fineness=7&equation=z');
  await gallery.set('preset', 'gyroid');
  expect(await gallery.text('.caption')).toContain('boundary loop');
  await gallery.set('solid', true);
  const { text } = await gallery.exported('OBJ');
  expect(measure(await readMesh(new TextEncoder().encode(text)))).toMatchObject({ openEdges: 0 });
});

it('turns a rational preset into patches, and exports them closed', async () => {
  await gallery.open('#equations?fineness=7&equation=z&patches=true&level=2');
  await gallery.set('preset', 'sphere');
  expect(await gallery.value('equation')).toContain('2s; 2t');
  await gallery.set('level', 3);
  expect(await gallery.figure('Triangles')).toBe(9 * (await gallery.figure('Patches')));
  expect((await gallery.picture()).clay).toBeGreaterThan(0.33);
  const { text } = await gallery.exported('OBJ');
  expect(measure(await readMesh(new TextEncoder().encode(text)))).toMatchObject({ openEdges: 0, euler: 2 });
});

it('cancels long work, drops the old result, and meshes again', async () => {
  await gallery.open('#equations?fineness=7&equation=z');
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
