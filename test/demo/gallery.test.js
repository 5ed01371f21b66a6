import { readMesh } from 'apatch/io';
import { describe, expect, test } from 'vitest';
import { difference, driver, part, useGallery, VIEWPORT } from './gallery.js';

const gallery = useGallery();

const OCTAHEDRON = `v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1
f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n`;
const MARKUP = '<img src=x onerror=alert(1)>';

describe('smoothing', () => {
  test('the level slider rounds an icosahedron out to a disc', async () => {
    await gallery.open('#smooth?model=icosahedron&input=false&level=1');
    expect(await gallery.figure('Triangles')).toBe(20);
    const coarse = await gallery.picture();
    await gallery.set('level', 12);
    expect(await gallery.figure('Triangles')).toBe(20 * 144);
    expect(await gallery.figure('Tessellate')).toBeGreaterThan(0);
    expect(coarse.clay).toBeGreaterThan(0.25);
    expect((await gallery.picture()).clay).toBeGreaterThan(1.1 * coarse.clay);
  });

  test('patch kinds and isophotes colour the surface', async () => {
    await gallery.open('#smooth?model=torus&input=false&level=4');
    const shaded = await gallery.picture();
    expect(shaded.blue).toBe(0);
    await gallery.set('colour', 'kinds');
    expect(await gallery.text('.legend')).toMatch(/rational \d+split \d+/);
    expect((await gallery.picture()).blue).toBeGreaterThan(0.02);
    await gallery.set('colour', 'isophotes');
    expect(difference(shaded, await gallery.picture())).toBeGreaterThan(0.1);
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
      expect(Math.hypot(...positions.subarray(at, at + 3))).toBeCloseTo(1, 4);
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

describe('limits', () => {
  test('a mesh that cannot be built leaves the last one in view, and the camera still moves', async () => {
    await gallery.open('#smooth?model=torus&input=false&level=2');
    await gallery.drop({ 'line.obj': 'v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n' });
    expect(await gallery.text('#notice.error')).toMatch(/degenerate|no faces|area/);
    const before = await gallery.picture();
    await gallery.page.focus('canvas');
    await gallery.page.keyboard.press('-');
    await gallery.settle();
    expect(difference(before, await gallery.picture())).toBeGreaterThan(0.05);
    await gallery.set('model', 'vase');
  });
});

describe('schemes side by side', () => {
  test('each picker changes its own panel and no other', async () => {
    await gallery.open('#schemes?model=torus&level=4&third=pn&fourth=pn');
    expect(await gallery.figure('Triangles')).toBe(4 * 144 * 16);
    const before = await gallery.picture();
    await gallery.set('fourth', 'a-patch');
    const after = await gallery.picture();
    expect(await gallery.text('.caption:nth-child(4)')).toMatch(/^a-patchBuild [\d.,]+ ms · GPU/);
    expect(difference(part(before, 1, 1), part(after, 1, 1))).toBeGreaterThan(0.02);
    expect(difference(part(before, 1, 0), part(after, 1, 0))).toBeLessThan(0.02);
  });
});

describe('animation', () => {
  test('the time slider poses the surface, and the pose is exported', async () => {
    await gallery.open('#animation?model=icosahedron&motion=swelling&play=false&level=2');
    const before = await gallery.picture();
    const rest = await readMesh((await gallery.exported('OBJ')).text);
    await gallery.set('time', 0.25);
    expect(difference(before, await gallery.picture())).toBeGreaterThan(0.02);
    const posed = await readMesh((await gallery.exported('OBJ')).text);
    expect(posed.indices).toEqual(rest.indices);
    expect(posed.positions).not.toEqual(rest.positions);
  });

  test('playing moves the model without new buffers, and pausing keeps the time in the URL', async () => {
    await gallery.open('#animation?model=icosahedron&level=2');
    const created = await gallery.page.evaluate(async () => {
      const { prototype } = window.GPUDevice;
      const { createBuffer } = prototype;
      let calls = 0;
      prototype.createBuffer = function (descriptor) {
        calls++;
        return createBuffer.call(this, descriptor);
      };
      const time = document.querySelector('[name=time]');
      const start = time.valueAsNumber;
      while (Math.abs(time.valueAsNumber - start) < 0.1) await new Promise(requestAnimationFrame);
      prototype.createBuffer = createBuffer;
      return calls;
    });
    expect(created).toBe(0);
    await gallery.set('play', false);
    const address = await gallery.address('play=false');
    const paused = await gallery.picture();
    expect(await gallery.figure('Frame')).toBeGreaterThan(0);
    expect(paused.clay).toBeGreaterThan(0.03);
    await gallery.open(address);
    expect(difference(paused, await gallery.picture())).toBeLessThan(0.002);
  });
});

describe('the benchmark', () => {
  test('it runs beside Manifold, names the adapter and exports its figures', async () => {
    await gallery.open('#benchmark?model=torus&level=4&rounds=1');
    expect((await gallery.picture()).lit).toBeGreaterThan(0.1);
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
    await gallery.page.$eval('[name=Run]', (button) => button.click());
    await gallery.page.waitForSelector('[name=Cancel]:enabled');
    await gallery.press('Cancel');
    expect(await gallery.text('[role=status]')).toBe('Cancelled.');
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
      expect(difference(before, after)).toBeGreaterThan(0.05);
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
    expect((await gallery.picture()).clay).toBeGreaterThan(0.03);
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

  test('it fits a narrow screen', async () => {
    await gallery.page.setViewport({ ...VIEWPORT, width: 340, height: 600 });
    await gallery.open('#smooth?model=icosahedron');
    expect(await gallery.page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(340);
    expect((await gallery.picture()).clay).toBeGreaterThan(0.08);
    await gallery.page.setViewport(VIEWPORT);
  });

  test('it says so where WebGPU is missing', async () => {
    const page = await gallery.page.browser().newPage();
    await page.evaluateOnNewDocument(() => delete Navigator.prototype.gpu);
    await page.goto(gallery.page.url());
    await driver(page).settle();
    expect(await driver(page).text('#notice')).toMatch(/^WebGPU is not available\. This browser/);
    await page.close();
  });
});
