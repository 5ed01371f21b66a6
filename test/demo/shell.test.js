import { readMesh } from 'apatch/io';
import { expect, it } from 'vitest';
import { measure } from '../support/measure.js';
import { difference, useGallery } from './gallery.js';

const gallery = useGallery({ start: '#shell?model=icosahedron&level=1' });

it('shows triangles and quads in different colours', async () => {
  // Uncut, since the green layer would count as blue.
  await gallery.open('#shell?model=torus&level=4&cut=0');
  expect(await gallery.text('.legend')).toMatch(/triangle \d+quad \d+/);
  const mixed = await gallery.picture();
  expect(mixed.blue).toBeGreaterThan(0.08);
  await gallery.set('quads', false);
  expect(await gallery.figure('Prisms')).toBe(144);
  const plain = await gallery.picture();
  expect(plain.blue).toBeLessThan(0.002);
  expect(plain.clay).toBeGreaterThan(mixed.clay + 0.08);
});

it('moves the layer without a new build, cuts the solid, and draws isophotes', async () => {
  await gallery.open('#shell?model=torus&level=4&thickness=8&layer=-1');
  const build = await gallery.figure('Build');
  let before = await gallery.picture();
  for (const [name, value] of Object.entries({ layer: 1, cut: 0, colour: 'isophotes' })) {
    await gallery.set(name, value);
    const after = await gallery.picture();
    expect(difference(before, after)).toBeGreaterThan(0.07);
    before = after;
  }
  expect(await gallery.figure('Build')).toBe(build);
});

it('decimates, fits, and exports a closed solid', async () => {
  await gallery.open('#shell?model=vase&level=2');
  const prisms = await gallery.figure('Prisms');
  await gallery.open('#shell?model=vase&level=2&tolerance=1&splines=true');
  expect(await gallery.figure('Prisms')).not.toBe(prisms);
  const { name, text } = await gallery.exported('OBJ');
  expect(name).toBe('vase-shell.obj');
  expect(measure(await readMesh(new TextEncoder().encode(text)))).toMatchObject({ openEdges: 0, euler: 2 });
});
