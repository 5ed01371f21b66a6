import { readMesh } from 'apatch/io';
import { expect, it } from 'vitest';
import { sectionOf } from '../../demo/scenes/shell-section.ts';
import { torus } from '../support/fixtures.js';
import { cross, measure, norm, sub } from '../support/measure.js';
import { difference, useGallery, VIEWPORT } from './gallery.js';
import { eggGlb } from './models.js';
import { openMesh, openScene, validate } from './readers.js';
import { expectRecipes } from './same-result.js';

const gallery = useGallery({ start: '#shell?model=icosahedron&level=1' });

it('shows triangles and quads in different colours', async () => {
  // Uncut, since the green layer would count as blue.
  await gallery.open('#shell?model=torus&level=4&cut=0&thickness=3%25');
  expect(await gallery.text('.legend')).toMatch(/triangle \d+quad \d+/);
  const mixed = await gallery.picture();
  expect(mixed.blue).toBeGreaterThan(0.08);
  await gallery.set('quads', false);
  expect(await gallery.figure('Cells')).toBe(144);
  const plain = await gallery.picture();
  expect(plain.blue).toBeLessThan(0.002);
  expect(plain.clay).toBeGreaterThan(mixed.clay + 0.08);
});

it('moves the layer without a new build, cuts the solid, and draws isophotes', async () => {
  await gallery.open('#shell?model=torus&level=4&thickness=8%25&layer=-1');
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
  const prisms = await gallery.figure('Cells');
  await gallery.open('#shell?model=vase&level=2&tolerance=1%25&splines=true');
  expect(await gallery.figure('Cells')).not.toBe(prisms);
  const { name, text } = await gallery.exported('OBJ');
  expect(name).toBe('vase-shell.obj');
  expect(measure(await readMesh(new TextEncoder().encode(text)))).toMatchObject({ openEdges: 0, euler: 2 });
});

/** From the origin to 10, 20 and 30. */
const BRICK = `${[0, 1, 2, 3, 4, 5, 6, 7].map((n) => `v ${10 * (n & 1)} ${10 * (n & 2)} ${7.5 * (n & 4)}`).join('\n')}
f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n`;

it('says over the view, on a phone too, that the wall was thinned', async () => {
  const { page } = gallery;
  await gallery.open('#shell?model=icosahedron&level=2');
  expect(await gallery.text('#notice')).toBe('');
  await gallery.open('#shell?model=pawn&level=2&side=inward');
  await gallery.type('thickness', '8%');
  for (const viewport of [{ ...VIEWPORT, width: 390, height: 844 }, VIEWPORT]) {
    await page.setViewport(viewport);
    expect(await (await page.$('#notice.warning')).isIntersectingViewport({ threshold: 1 })).toBe(true);
  }
  expect(await gallery.text('#notice')).toMatch(/thinned at \d+ points.*at worst to [\d.]+%/);
});

it('saves the solid or the layer, as their code and commands make them', async () => {
  await gallery.open('#shell?model=icosahedron&level=2');
  // The egg has normals, which an angle overrules.
  await gallery.drop({ 'egg.glb': await eggGlb() });
  await gallery.keys('crease', 'End', 'ArrowLeft');
  await gallery.type('thickness', '0.05');
  await gallery.type('tolerance', '1%');
  const files = { 'egg.glb': await eggGlb() };
  const solid = await expectRecipes(gallery, { command: true, files });
  await gallery.keys('layer', 'Home');
  await gallery.keys('which', 'End');
  const layer = await expectRecipes(gallery, { command: true, files });
  expect(2 * layer.indices.length).toBe(solid.indices.length);
});

it('hollows a brick by a typed thickness, says what that saves, and cuts it open', async () => {
  await gallery.open('#shell?model=icosahedron&level=1');
  await gallery.drop({ 'brick.obj': BRICK });
  await gallery.type('thickness', '2');
  await gallery.keys('method', 'ArrowDown');
  const cavity = 6 * 16 * 26;
  expect(await gallery.figure('Saved')).toBe(Math.round((100 * cavity) / 6000));
  const saved = measure(await expectRecipes(gallery, { command: true, files: { 'brick.obj': BRICK } }));
  expect(saved).toMatchObject({ openEdges: 0, euler: 4 });
  expect(saved.volume / (6000 - cavity)).toBeCloseTo(1, 2);
  const { blue } = await gallery.picture();
  await gallery.drag('cut', 0.2, 0);
  expect((await gallery.picture()).blue).toBeLessThan(0.9 * blue);

  await gallery.type('thickness', '6');
  expect(await gallery.text('#notice.warning')).toContain('no room');
  await gallery.drop({ 'open.obj': BRICK.replace('f 1 3 4 2', '') });
  expect(await gallery.text('#notice.error')).toContain('not closed');
  expect(await gallery.exported('STL')).toBeUndefined();
  await gallery.keys('method', 'ArrowUp');
});

it('cancels hollowing, and keeps the textures when it is let finish', async () => {
  await gallery.open('#shell?model=icosahedron&level=2&method=hollow&thickness=8%25');
  await gallery.drop({ 'egg.glb': await eggGlb() });
  await gallery.type('thickness', '0.1%', { wait: false });
  await gallery.page.waitForSelector('::-p-text(Finding the room)');
  await gallery.press('Cancel');
  expect(await gallery.state()).toBe('cancelled');
  expect(await gallery.exported('STL')).toBeUndefined();
  await gallery.type('thickness', '8%');
  const glb = await gallery.exported('GLB');
  expect(await validate(glb.bytes)).toEqual([]);
  expect(new Set((await openScene(glb)).meshes.map(({ material }) => material.map.name)).size).toBe(2);
  expect(measure(await openMesh(await gallery.exported('STL')))).toMatchObject({ openEdges: 0, euler: 4 });
});

it.each([0, 1, 2])('fills the face that a plane across axis %i cuts in a torus', (axis) => {
  const ring = torus(96, 48);
  const reach = (k) => Math.max(...ring.positions.filter((_, i) => i % 3 === k));
  const [tube, radius] = [reach(2), reach(0) - reach(2)];
  const { positions } = sectionOf(ring, axis, 1e-4);
  let area = 0;
  for (let at = 0; at < positions.length; at += 9) {
    const [a, b, c] = [0, 3, 6].map((k) => positions.slice(at + k, at + k + 3));
    expect(a[axis]).toBe(1e-4);
    area += norm(cross(sub(b, a), sub(c, a))) / 2;
  }
  expect(area / (2 * Math.PI * tube * (axis === 2 ? 2 * radius : tube))).toBeCloseTo(1, 2);
});
