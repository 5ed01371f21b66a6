// What holds in each scene, and in each that takes a model.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scenes } from '../../demo/scenes/index.ts';
import { measure } from '../support/measure.js';
import { eggGlb, eggObj, LINE } from './models.js';
import { openMesh, openScene, validate } from './readers.js';

const sourceOf = (name) => readFileSync(new URL(`../../demo/scenes/${name}.ts`, import.meta.url), 'utf8');
const NAMES = scenes.map(({ name }) => name);
const TAKERS = NAMES.filter((name) => sourceOf(name).includes('modelPicker('));
/** The benchmark saves figures, and builds nothing until it is run. */
const MAKERS = TAKERS.filter((name) => name !== 'benchmark');

/** Settings that keep a scene still and small. Each ignores those of the others. */
const STILL = 'play=false&members=4';
const LIGHT = `${STILL}&level=2&second=none&third=none`;
const FAR = [500000, 100, 4000000];

export function testEveryScene(gallery) {
  const chosen = () => gallery.text('[name=model] :checked');
  const warning = () => gallery.text('#notice');

  /** These jobs are too short for a hand. */
  const cancelTheNextJob = () =>
    gallery.page.evaluate(() => {
      const cancel = (_, observer) => {
        if (document.querySelector('main').dataset.result !== 'pending' || document.querySelector('#job').hidden)
          return;
        observer.disconnect();
        document.querySelector('#job button').click();
      };
      new MutationObserver(cancel).observe(document.querySelector('#job'), { attributes: true });
    });

  test.each(NAMES)('%s is in the menu, draws with its defaults, and shows its code', async (name) => {
    await gallery.open(`#${name}?${STILL}`);
    expect(await gallery.text('nav [aria-current] small')).toBe(await gallery.text('h1'));
    expect(await gallery.state()).toBe('ready');
    expect((await gallery.picture()).lit).toBeGreaterThan(0.09);
    expect(await gallery.figure('Triangles')).toBeGreaterThan(1500);
    if (name !== 'benchmark') expect(await gallery.text('#code:not([hidden]) pre')).toMatch(/from 'apatch/);
  });

  test.each(NAMES.filter((name) => !TAKERS.includes(name)))(
    '%s saves nothing after Cancel, and then a model that stands the same way in GLB and STL',
    async (name) => {
      await cancelTheNextJob();
      await gallery.open(`#${name}?level=1`);
      expect(await gallery.state()).toBe('cancelled');
      expect(await gallery.exported('STL')).toBeUndefined();
      await gallery.press('Start again');
      const glb = await gallery.exported('GLB');
      expect(await validate(glb.bytes)).toEqual([]);
      const [x, y, z] = (await openMesh(glb)).size;
      expect((await openMesh(await gallery.exported('STL'))).size).toEqual([x, z, y]);
    },
  );

  describe.each(MAKERS)('%s', (name) => {
    test('saves a textured GLB whole and upright, with its materials and UVs, and warns of nothing false', async () => {
      await gallery.open(`#${name}?${LIGHT}`);
      await gallery.drop({ 'egg.glb': await eggGlb() });
      expect(await chosen()).toBe('egg.glb');
      expect(await warning()).not.toMatch(/flat mesh|camera/);

      if (name === 'crowd') {
        await gallery.exported('GLB');
        expect(await gallery.text('#saved')).toContain('does not keep the model’s materials');
        await gallery.keys('which', 'End');
      }
      const glb = await gallery.exported('GLB');
      expect(await validate(glb.bytes)).toEqual([]);
      const textures = (await openScene(glb)).meshes.flatMap(({ material }) => material.map?.name ?? []);
      expect(new Set(textures).size).toBe(2);
      const { size } = await openMesh(glb);

      const stl = await openMesh(await gallery.exported('STL'));
      expect(measure(stl).openEdges).toBe(0);
      expect(stl.size).toEqual([size[0], size[2], size[1]].map((side) => expect.closeTo(side, 3)));
      expect(size[1]).toBeGreaterThan(1.5 * size[2]);
      expect(await gallery.text('#saved')).toMatch(/cannot hold.*textures/);
      expect(`${await warning()} ${await gallery.text('#saved')}`).not.toMatch(/normals|flat mesh/);

      const obj = await gallery.exported('OBJ');
      expect(Object.keys(obj.files).filter((file) => /\.(mtl|png)$/.test(file))).toHaveLength(3);
      expect(Math.max(...(await openScene(obj)).meshes[0].geometry.attributes.uv.array)).toBeGreaterThan(0.5);
    });

    test('saves a far model as exactly as a near one, and Back returns to the near one', async () => {
      const saved = async () => [...(await gallery.exported('OBJ')).text.matchAll(/^v (\S+) (\S+) (\S+)/gm)];
      await gallery.drop({ 'near.obj': eggObj() });
      const near = await saved();
      await gallery.drop({ 'far.obj': eggObj(FAR) });
      const far = await saved();
      expect(far.length).toBe(near.length);
      const gaps = far.flatMap((row, v) => FAR.map((x, k) => Math.abs(row[k + 1] - x - near[v][k + 1])));
      expect(gaps.reduce((most, gap) => Math.max(most, gap))).toBeLessThan(1e-6);
      await gallery.navigate(() => gallery.page.goBack());
      expect(await chosen()).toBe('near.obj');
    });

    test('has nothing to show or save after Cancel or an error, whatever the user does next', async () => {
      await cancelTheNextJob();
      await gallery.keys('model', 'End');
      expect(await gallery.state()).toBe('cancelled');
      expect(await gallery.exported('STL')).toBeUndefined();

      await gallery.drop({ 'line.obj': LINE });
      const sliders = await gallery.page.$$eval('#controls [type=range]:enabled', (inputs) =>
        inputs.filter((input) => input.checkVisibility()).map((input) => input.name),
      );
      await gallery.keys(sliders.includes('level') ? 'level' : sliders.at(-1), 'ArrowRight', 'Escape');
      expect(await gallery.exported('STL')).toBeUndefined();
      expect(await gallery.text('#notice.error')).toMatch(/degenerate|no faces|area/);
      expect(await gallery.page.$eval('#view > canvas', (canvas) => getComputedStyle(canvas).opacity)).toBe('0');
      expect(await gallery.page.$('#code:not([hidden])')).toBeNull();

      await gallery.drop({ 'near.obj': eggObj() });
      expect(await gallery.state()).toBe('ready');
    });
  });

  test('the user’s file and its settings go with them through every scene that takes one', async () => {
    for (const name of TAKERS)
      await gallery.page.evaluate(
        (key, hash) => sessionStorage.setItem(key, hash),
        `apatch#${name}`,
        `#${name}?${LIGHT}`,
      );
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.drop({ 'mine.obj': eggObj() });
    await gallery.keys('crease', 'End', 'ArrowLeft');
    await gallery.keys('up', 'End');
    await gallery.keys('level', 'ArrowRight');
    for (const name of [...TAKERS.slice(1), 'smooth']) {
      await gallery.visit(name);
      expect([await chosen(), await gallery.value('crease'), await gallery.value('up')], name).toEqual([
        'mine.obj',
        '175',
        'z',
      ]);
    }
    expect(await gallery.value('level')).toBe('3');
  });
}
