import { expect, test } from 'vitest';
import { difference } from './gallery.js';
import { openMesh, openScene, validate } from './readers.js';
import { expectRecipes } from './same-result.js';

export function testOffsets(gallery) {
  test('a tighter angle takes more patches, and the refinement map counts them all', async () => {
    await gallery.open('#offsets?source=s-patch&sides=6&offset=0&angle=5&tolerance=0.01');
    const [patches, before] = [await gallery.figure('Patches'), await gallery.picture()];
    await gallery.set('angle', 0.2);
    expect(await gallery.figure('Patches')).toBeGreaterThan(patches);
    expect(await gallery.figure('Kink')).toBeLessThanOrEqual(0.2);
    expect(difference(before, await gallery.picture())).toBeGreaterThan(0.045);
    const counts = await gallery.page.$$eval('.legend li', (items) =>
      items.map((item) => +item.textContent.split(':')[1]),
    );
    expect(counts.reduce((sum, count) => sum + count)).toBe(await gallery.figure('Patches'));
  });

  test('the exported offset is as far out as was typed', async () => {
    await gallery.open('#offsets?source=implicit&offset=0&angle=5&level=6');
    await gallery.type('offset', '0.2');
    expect(await gallery.value('slide')).toBe('0.2');
    const { positions } = await openMesh(await gallery.exported('OBJ'));
    expect(positions.reduce((most, x) => Math.max(most, x))).toBeCloseTo(0.3 ** 0.25 + 0.2, 3);
  });

  test('an offset past the radius of curvature leaves no picture, figures or file of the one before', async () => {
    await gallery.open('#offsets?source=parametric&offset=0&angle=5&tolerance=0.01&level=2');
    await gallery.drag('slide', 0);
    expect(await gallery.value('offset')).toBe('-0.4');
    expect(await gallery.exported('OBJ')).toBeUndefined();
    expect(await gallery.text('#notice.error')).toMatch(/radius of curvature/);
    expect((await gallery.picture()).blue).toBe(0);
    expect(await (await gallery.page.$('#figures div')).isVisible()).toBe(false);
    await gallery.type('offset', '-2%');
    await expectRecipes(gallery, { command: false, hasSines: true });
  });

  test('the teapot is drawn and saved with its texture, upright and at its own size', async () => {
    await gallery.open('#offsets?angle=5&tolerance=0.02&level=2&colour=clay');
    expect((await gallery.picture()).blue).toBeGreaterThan(0.005);
    const glb = await gallery.exported('GLB');
    expect(await validate(glb.bytes)).toEqual([]);
    const [{ material, geometry }] = (await openScene(glb)).meshes;
    expect([!!material.map, Math.max(...geometry.attributes.uv.array)]).toEqual([true, 1]);
    expect((await openMesh(glb)).size).toEqual([6.43, 3.15, 4].map((side) => expect.closeTo(side, 1)));
    await expectRecipes(gallery, { command: false });
  });
}
