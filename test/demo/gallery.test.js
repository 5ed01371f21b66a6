import { schemeNames } from 'apatch';
import { readMesh } from 'apatch/io';
import { describe, expect, test } from 'vitest';
import { scenes } from '../../demo/scenes/index.ts';
import { objOf } from '../io/support/polygons.js';
import { cube } from '../support/quad-cages.js';
import { testEveryScene } from './every-scene.js';
import { testFiles } from './files.js';
import { difference, part, useGallery, VIEWPORT } from './gallery.js';
import { OCTAHEDRON } from './models.js';
import { openMesh } from './readers.js';

const gallery = useGallery({ built: true });

const MARKUP = '<img src=x onerror=alert(1)>';

describe('every scene', () => testEveryScene(gallery));
describe('files', () => testFiles(gallery));

describe('smoothing', () => {
  test('the level slider rounds an icosahedron out to a disc', async () => {
    await gallery.open('#smooth?model=icosahedron&input=false&level=1');
    expect(await gallery.figure('Triangles')).toBe(20);
    const coarse = await gallery.picture();
    await gallery.set('level', 12);
    expect(await gallery.figure('Triangles')).toBe(20 * 144);
    expect(await gallery.figure('Tessellate')).toBeGreaterThan(0);
    expect(coarse.clay).toBeGreaterThan(0.3);
    expect((await gallery.picture()).clay).toBeGreaterThan(1.25 * coarse.clay);
  });

  test('patch kinds and isophotes colour the surface', async () => {
    await gallery.open('#smooth?model=torus&input=false&level=4');
    const shaded = await gallery.picture();
    expect(shaded.blue).toBe(0);
    await gallery.set('colour', 'kinds');
    expect(await gallery.text('.legend')).toMatch(/rational \d+split \d+/);
    expect((await gallery.picture()).blue).toBeGreaterThan(0.08);
    await gallery.set('colour', 'isophotes');
    expect(difference(shaded, await gallery.picture())).toBeGreaterThan(0.22);
  });

  test('reflection lines cross a flat plate, which has one normal and so no isophote', async () => {
    await gallery.open('#smooth?input=false&level=1&colour=isophotes');
    await gallery.drop({ 'plate.obj': 'v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n' });
    const bandsDown = async () => {
      const column = (await gallery.picture()).levels.filter((_, i) => i % 96 === 48).slice(28, 68);
      return new Set(column.map((level) => level > 300)).size;
    };
    expect(await bandsDown()).toBe(1);
    await gallery.set('colour', 'reflections');
    expect(await bandsDown()).toBe(2);
    await gallery.set('model', 'torus');
  });

  test('curvature is blue on the inside of a torus, and only warm on a sphere', async () => {
    await gallery.open('#smooth?model=torus&input=false&level=4&colour=gaussian');
    const torus = await gallery.picture();
    expect(Math.min(torus.blue, torus.clay)).toBeGreaterThan(0.08);
    await gallery.set('model', 'icosahedron');
    await gallery.set('colour', 'mean');
    expect(await gallery.text('.legend')).toBe('−∞−101∞');
    const sphere = await gallery.picture();
    expect(sphere.blue).toBe(0);
    expect(sphere.clay).toBeGreaterThan(0.4);
  });

  test('a cage fit lies inside the surface through the vertices', async () => {
    await gallery.open('#smooth?model=icosahedron&input=false&level=4');
    const through = await gallery.picture();
    await gallery.set('fit', 'approximate');
    const inside = await gallery.picture();
    // Loop's limit mask takes an icosahedron's vertices to a radius of 0.708: half the area, and less in perspective.
    expect(inside.clay).toBeLessThan(0.51 * through.clay);
    expect(inside.clay).toBeGreaterThan(0.45 * through.clay);
  });

  test.each(['catmull-clark', 'loop'])('%s subdivides a cage, in every colouring', async (scheme) => {
    await gallery.open(`#smooth?model=stool&input=false&level=4&scheme=${scheme}`);
    expect(await gallery.figure('Triangles')).toBe(16 * (await gallery.figure('Patches')));
    expect(/62 recovered quads/.test(await gallery.text('main'))).toBe(scheme === 'catmull-clark');
    for (const colour of ['kinds', 'mean', 'shaded']) {
      await gallery.set('colour', colour);
      expect((await gallery.picture()).lit, colour).toBeGreaterThan(0.09);
    }
  });

  test("a dropped cage keeps its polygons and creases, and gets no crease from the slider's usual angle", async () => {
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.drop({ 'cage.obj': `${objOf(cube())}t crease 5/1/0 4 5 7 6 4 10\n` });
    await gallery.set('scheme', 'catmull-clark');
    expect(await gallery.value('crease')).toBe('180');
    expect(await gallery.text('main')).toMatch(/\D4 crease edges(?! · \d+ recovered)/);
    await gallery.set('scheme', 'pn');
    expect(await gallery.value('crease')).toBe('-5');
    await gallery.set('model', 'vase');
  });

  test('Crease angle changes a model that has normals, and says when it is above every edge', async () => {
    await gallery.open('#smooth?level=2');
    expect(await gallery.text('#controls')).not.toContain('crease edge');
    await gallery.drag('crease', 0.5, 0.15);
    expect(await gallery.text('#controls')).toMatch(/in place of the model’s own normals.*\d+ crease edges/s);
    expect(await gallery.text('#command pre')).toContain('--ignore-normals');
    await gallery.set('model', 'icosahedron');
    await gallery.drag('crease', 0.5);
    // An icosahedron's faces meet at 138.19°.
    expect(await gallery.text('#controls')).toContain('the sharpest edge turns by 41°');
    await gallery.keys('crease', 'Home', 'ArrowRight');
    expect(await gallery.text('#notice.warning')).toContain('Nothing was rounded');
    await gallery.set('scheme', 'loop');
    expect(await gallery.reason('fit')).toContain('decides');
  });

  test('a distance is typed in units or as a share, and a bad one leaves nothing to save', async () => {
    await gallery.open('#smooth?model=icosahedron&by=distance');
    await gallery.type('distance', '0.01');
    const { positions, indices } = await openMesh(await gallery.exported('PLY'));
    expect(indices.length).toBe(3 * (await gallery.figure('Triangles')));
    const middle = (face, k) =>
      indices.slice(3 * face, 3 * face + 3).reduce((sum, v) => sum + positions[3 * v + k] / 3, 0);
    const sag = Array.from(
      { length: indices.length / 3 },
      (_, f) => 1 - Math.hypot(...[0, 1, 2].map((k) => middle(f, k))),
    );
    expect(Math.max(...sag)).toBeLessThan(0.01);
    expect(Math.max(...sag)).toBeGreaterThan(0.004);
    await gallery.type('distance', 'much');
    expect(await gallery.text('#notice.error')).toContain('such as 1.5 or 2%');
    expect(await gallery.value('distance')).toBe('0.01');
    await gallery.type('distance', '0');
    expect(await gallery.exported('PLY')).toBeUndefined();
    await gallery.type('distance', '0.1 %');
    expect(await gallery.figure('Triangles')).toBeGreaterThan(indices.length / 3);
  });

  test('texture coordinates survive from a dropped file to the export', async () => {
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.drop({ 'tile.obj': 'v 0 0 0\nv 2 0 0\nv 0 2 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n' });
    const { positions, attributes } = await readMesh((await gallery.exported('OBJ')).text);
    expect([...attributes.uv.values]).toEqual(
      [...positions].filter((_, i) => i % 3 < 2).map((x) => expect.closeTo(x / 2, 6)),
    );
    await gallery.set('model', 'vase');
  });

  test('a dropped file is smoothed and exported, and its name stays text', async () => {
    await gallery.open('#smooth?model=icosahedron&level=4');
    await gallery.drop({ [`${MARKUP}.obj`]: OCTAHEDRON });
    expect(await gallery.figure('Patches')).toBe(8);
    expect(await gallery.text('[name=model] :checked')).toBe(`${MARKUP}.obj`);
    await gallery.set('crease', 180);
    const { positions, indices } = await readMesh((await gallery.exported('OBJ')).text);
    expect(indices.length).toBe(3 * 8 * 16);
    for (let at = 0; at < positions.length; at += 3)
      expect(Math.hypot(...positions.subarray(at, at + 3))).toBeCloseTo(1, 5);
    await gallery.set('model', 'vase');
  });

  test('a bad file gets an error in the page, and the model stays', async () => {
    await gallery.open('#smooth?model=icosahedron');
    const before = await gallery.figure('Triangles');
    await gallery.drop({ [`${MARKUP}.obj`]: 'v 0 0 0\nv 1 0 0\nf 1 2 9\n' });
    expect(await gallery.text('#notice.error')).toContain(MARKUP);
    expect(await gallery.page.$('main img')).toBeNull();
    await gallery.set('level', 4);
    expect(await gallery.figure('Triangles')).toBe(before / 4);
  });
});

describe('schemes side by side', () => {
  test('each picker changes its own panel and no other', async () => {
    await gallery.open('#schemes?model=torus&level=4&third=pn');
    expect(await gallery.figure('Triangles')).toBe(3 * 144 * 16);
    expect(await gallery.text('.caption')).toBe('Input144 triangles');
    expect(await gallery.text('.caption:nth-child(4)')).toMatch(/^Fastestpn · edges bend up to [\d.]+°$/);
    const before = await gallery.picture();
    await gallery.set('third', 'a-patch');
    const after = await gallery.picture();
    expect(await gallery.text('.caption:nth-child(4)')).toMatch(/a-patch · no edges show$/);
    expect(difference(part(before, 1, 1), part(after, 1, 1))).toBeGreaterThan(0.09);
    expect(difference(part(before, 1, 0), part(after, 1, 0))).toBeLessThan(0.01);
  });

  test('every scheme is offered with a line of its own, and any of those shown can be saved', async () => {
    await gallery.open('#schemes?model=icosahedron&level=2&second=none&third=loop');
    const lines = new Set();
    for (const scheme of schemeNames) {
      await gallery.set('first', scheme);
      expect(await gallery.text('.caption:nth-child(2)')).toContain(scheme);
      lines.add(await gallery.text('label:has([name=first]) + .note'));
    }
    expect(lines.size).toBe(schemeNames.length);
    await gallery.set('first', 'pn');
    const through = await gallery.exported('STL');
    await gallery.keys('which', 'ArrowDown');
    const inside = await gallery.exported('STL');
    expect([through.name, inside.name]).toEqual(['icosahedron-pn.stl', 'icosahedron-loop.stl']);
    expect((await openMesh(inside)).size[0]).toBeLessThan(0.8 * (await openMesh(through)).size[0]);
  });
});

describe('the benchmark', () => {
  test('it runs beside Manifold, names the adapter and exports its figures', async () => {
    await gallery.open('#benchmark?model=torus&level=4&rounds=1');
    expect((await gallery.picture()).lit).toBeGreaterThan(0.22);
    await gallery.press('Run');
    const { adapter, sections } = JSON.parse((await gallery.exported('JSON')).text);
    const sheet = await gallery.text('.sheet');
    expect(sheet).toContain(adapter);
    expect(sections[0].title).toContain('144 faces, level 4');
    for (const name of [/^Manifold/, /^CPU/, /^WebGPU/, /timestamp/]) {
      const row = sections[0].rows.find(({ label }) => name.test(label));
      expect(row.milliseconds).toBeGreaterThanOrEqual(0);
      expect(sheet).toContain(row.label);
    }
    expect((await gallery.picture()).clay).toBeGreaterThan(0);
  });

  test('it can be cancelled', async () => {
    await gallery.open('#benchmark?model=torus&rounds=15&full=true');
    await gallery.press('Run', { wait: false });
    await gallery.press('Cancel');
    expect(await gallery.state()).toBe('cancelled');
    expect(await gallery.page.$('.sheet')).toBeNull();
  });
});

describe('the page', () => {
  test('mouse, touch and keyboard move the camera', async () => {
    const { mouse, touchscreen, keyboard } = gallery.page;
    const gestures = [
      async () => {
        await mouse.move(200, 200);
        await mouse.down();
        await mouse.move(200, 260);
        await mouse.up();
      },
      async () => {
        const fingers = [await touchscreen.touchStart(190, 200), await touchscreen.touchStart(250, 200)];
        await fingers[1].move(290, 200);
        for (const finger of fingers) await finger.end();
      },
      () => keyboard.press('-'),
    ];
    await gallery.open('#smooth?model=torus&input=false&level=2');
    const first = await gallery.picture();
    let before = first;
    for (const gesture of gestures) {
      await gesture();
      await gallery.settle();
      const after = await gallery.picture();
      expect(difference(before, after)).toBeGreaterThan(0.25);
      before = after;
    }
    await keyboard.press('Home');
    await gallery.settle();
    expect(difference(first, await gallery.picture())).toBeLessThan(0.002);
  });

  test('the URL brings back the settings and the view', async () => {
    await gallery.open('#smooth?model=vase');
    await gallery.set('level', 3);
    await gallery.page.focus('canvas');
    await gallery.page.keyboard.press('ArrowDown');
    const address = await gallery.address('view=');
    await gallery.settle();
    const before = await gallery.picture();
    await gallery.open(address);
    expect(await gallery.figure('Triangles')).toBe(9 * (await gallery.figure('Patches')));
    expect(difference(before, await gallery.picture())).toBeLessThan(0.002);
  });

  test('nonsense in the URL falls back to what the controls allow', async () => {
    await gallery.open('#nowhere?model=constructor&level=-4&crease=x&view=1,NaN&colour=__proto__');
    expect(await gallery.figure('Triangles')).toBe(await gallery.figure('Patches'));
    expect((await gallery.picture()).clay).toBeGreaterThan(0.075);
  });

  test('long figures do not resize the view', async () => {
    await gallery.open('#smooth?model=icosahedron');
    const [before, after] = await gallery.page.evaluate(() => {
      const height = () => document.querySelector('canvas').clientHeight;
      const before = height();
      for (const figure of document.querySelectorAll('dd')) figure.textContent = '12,345,678 ms';
      return [before, height()];
    });
    expect(after).toBe(before);
  });

  test('nothing is submitted while nothing moves', async () => {
    await gallery.open('#smooth?model=icosahedron');
    const submissions = await gallery.page.evaluate(async () => {
      const { submit } = window.GPUQueue.prototype;
      let calls = 0;
      window.GPUQueue.prototype.submit = () => calls++;
      for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
      window.GPUQueue.prototype.submit = submit;
      return calls;
    });
    expect(submissions).toBe(0);
  });

  test.each([
    [340, 600],
    [680, 340],
  ])('it fits a phone of %i by %i, with the view and a control in sight together', async (width, height) => {
    await gallery.page.setViewport({ ...VIEWPORT, width, height });
    await gallery.open('#smooth?model=icosahedron');
    expect(await gallery.page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    expect((await gallery.picture()).clay).toBeGreaterThan(0.13);
    await gallery.page.focus('[name=lines]');
    const inSight = await gallery.page.$$eval('canvas, [name=lines]', (nodes) =>
      nodes.map((node) => {
        const { x, y, width, height } = node.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) === node;
      }),
    );
    expect(inSight).toEqual([true, true]);
    await gallery.page.setViewport(VIEWPORT);
  });

  test('on a phone the menu counts its scenes, and reaches the last', async () => {
    await gallery.page.setViewport({ ...VIEWPORT, width: 390, height: 844 });
    await gallery.open('#smooth?model=icosahedron&level=1');
    expect(await gallery.text('#menu')).toBe(`${scenes.length} scenes`);
    await gallery.visit('benchmark');
    expect(await (await gallery.page.$('nav')).isVisible()).toBe(false);
    expect(await gallery.page.evaluate(() => location.hash)).toMatch(/^#benchmark/);
    await gallery.page.setViewport(VIEWPORT);
  });

  test('the keyboard alone goes through the menu, and on to every control', async () => {
    const { page } = gallery;
    await gallery.open('#smooth?model=icosahedron&level=1');
    await page.focus('.brand');
    for (const key of ['Tab', 'Enter', 'Tab', 'Tab']) await page.keyboard.press(key);
    await gallery.navigate(() => page.keyboard.press('Enter'));
    expect(await page.evaluate(() => location.hash)).toMatch(/^#schemes/);
    const unreached = await page.$$eval('main :is(canvas, button, input, select)', (nodes) => {
      const left = new Set(nodes.filter((node) => node.checkVisibility() && !node.disabled));
      addEventListener('focusin', ({ target }) => left.delete(target));
      return (window.left = left).size;
    });
    expect(unreached).toBeGreaterThan(15);
    for (let press = 0; press < unreached + 10; press++) await page.keyboard.press('Tab');
    expect(await page.evaluate(() => [...window.left].map((node) => node.outerHTML))).toEqual([]);
  });

  test('the first screen shows a textured model before and after, and links to the manual', async () => {
    await gallery.open('#');
    const { page } = gallery;
    expect(await page.$$eval('.caption p', (nodes) => nodes.map((p) => p.firstChild.data))).toEqual([
      'Before',
      'After',
    ]);
    // The duck's collar.
    expect((await gallery.picture()).blue).toBeGreaterThan(0.002);
    const links = await page.$$eval('header > a:not(.brand)', (links) => links.map((a) => a.getAttribute('href')));
    expect(links).toEqual(['manual/install.html', 'manual/index.html']);
  });
});
