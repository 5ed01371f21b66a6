// One page, which starts with WebGPU, loses its device, and is then reloaded on a phone that has none.
import { writeMesh } from 'apatch/io';
import { PNG } from 'pngjs';
import { beforeAll, describe, expect, test } from 'vitest';
import { icosahedron, mapPoints } from '../../bench/models/shapes.js';
import { scenes } from '../../demo/scenes/index.ts';
import { measure } from '../support/measure.js';
import { loseDevice, reloadWithoutWebGpu } from './device.js';
import { difference, useGallery } from './gallery.js';
import { openMesh } from './readers.js';

const gallery = useGallery({ start: '#smooth?model=icosahedron&level=2' });

const LOOKS = [
  '#smooth?model=duck&level=3&lines=triangles',
  '#smooth?model=torus&level=3&input=false&colour=kinds&lines=patches',
  '#smooth?model=torus&level=3&input=false&colour=gaussian',
  '#smooth?model=torus&level=3&input=false&colour=reflections',
];

function png(colourAt) {
  const image = new PNG({ width: 16, height: 16 });
  for (let at = 0; at < 256; at++) image.data.set([...colourAt(at % 16 >= 8, at >= 128), 255], 4 * at);
  return PNG.sync.write(image);
}

/** Four tiles that face the eye: textured, of one colour, with vertex colours, and with a normal map. */
function sampler() {
  const tiles = [
    [-1, 0, 'picture', '1 1 1'],
    [0, 0, 'green', '1 1 1'],
    [-1, -1, 'white', '1 0 1'],
    [0, -1, 'bumpy', '1 1 1'],
  ].map(([x, y, material, colour]) => {
    const corners = [x, y, x + 0.9, y, x + 0.9, y + 0.9, x, y + 0.9].map((along) => along + 0.05);
    const vertices = [0, 2, 4, 6].map((at) => `v ${corners[at]} ${corners[at + 1]} 0 ${colour}\n`);
    return `${vertices.join('')}usemtl ${material}\nf -4/1 -3/2 -2/3 -1/4\n`;
  });
  return {
    'sampler.obj': `mtllib sampler.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n${tiles.join('')}`,
    'sampler.mtl': `newmtl picture\nmap_Kd picture.png\nnewmtl green\nKd 0 1 0\nnewmtl white\nKd 1 1 1
newmtl bumpy\nKd 0.5 0.5 0.5\nnorm bumps.png\n`,
    'picture.png': png((isRight, isLow) => (isLow ? [0, 255 * isRight, 255] : [255, 255 * isRight, 0])),
    // Each quarter leans outward.
    'bumps.png': png((isRight, isLow) => [isRight ? 200 : 56, isLow ? 56 : 200, 204]),
  };
}

async function expectSamplerAsMade() {
  await gallery.open('#smooth?model=icosahedron&level=2&input=false');
  await gallery.drop(sampler());
  await gallery.open(`${await gallery.address('sampler')}&view=0,0,1,0,0,0`);
  await gallery.key('Escape');
  const { x, y, width, height } = await (await gallery.page.$('#view')).boundingBox();
  const image = PNG.sync.read(Buffer.from(await gallery.page.screenshot()));
  // The view's shorter side takes in about 1.12 radii each way.
  const unit = Math.min(width, height) / 2 / (1.12 * 0.95 * Math.SQRT2);
  const at = (right, up) => {
    const first = 4 * (Math.round(y + height / 2 - up * unit) * image.width + Math.round(x + width / 2 + right * unit));
    return [...image.data.subarray(first, first + 3)];
  };
  const lit = (right, up) =>
    at(right, up)
      .map((value) => +(value > 128))
      .join('');
  expect([lit(-0.7, 0.7), lit(-0.3, 0.7), lit(-0.7, 0.3), lit(-0.3, 0.3)]).toEqual(['100', '110', '001', '011']);
  expect([lit(0.5, 0.5), lit(-0.5, -0.5)]).toEqual(['010', '101']);
  // The light is up and to the left.
  const [upLeft, upRight, downLeft] = [at(0.3, -0.3)[1], at(0.7, -0.3)[1], at(0.3, -0.7)[1]];
  expect(upLeft).toBeGreaterThan(Math.max(upRight, downLeft) + 15);
}

describe('with WebGPU, and then after its device is lost', () => {
  const before = new Map();

  test('WebGPU draws textures the right way up, materials, vertex colours and normal maps', async () => {
    expect(await gallery.page.$('#backend')).toBeNull();
    await expectSamplerAsMade();
  });

  test('a model at (500000, 100, 4000000) is drawn as it is at the origin', async () => {
    const pictures = [];
    for (const place of [
      [0, 0, 0],
      [500000, 100, 4000000],
    ]) {
      const { positions, indices } = mapPoints(icosahedron(), (point) => point.map((x, k) => x + place[k]));
      await gallery.drop({ [`ball-${place[0]}.obj`]: await writeMesh({ positions, indices }, { format: 'obj' }) });
      pictures.push(await gallery.picture());
    }
    expect(pictures[0].clay).toBeGreaterThan(0.25);
    expect(difference(...pictures)).toBeLessThan(0.002);
  });

  test('the page says that the device is lost, and goes on with the same picture, controls and export', async () => {
    for (const look of LOOKS.toReversed()) {
      await gallery.open(look);
      before.set(look, await gallery.picture());
    }
    await loseDevice(gallery);
    expect(await gallery.text('#notice.warning')).toMatch(/device was lost.*on the CPU/);
    await gallery.key('Escape');
    await gallery.page.addStyleTag({ content: '#backend { visibility: hidden }' });
    expect(difference(before.get(LOOKS[0]), await gallery.picture())).toBeLessThan(0.002);
    await gallery.page.mouse.move(150, 200);
    await gallery.page.mouse.down();
    await gallery.page.mouse.move(250, 200);
    await gallery.page.mouse.up();
    await gallery.keys('level', 'ArrowLeft');
    expect(difference(before.get(LOOKS[0]), await gallery.picture())).toBeGreaterThan(0.08);
    const saved = await openMesh(await gallery.exported('STL'));
    expect(saved.indices.length / 3).toBe(4 * (await gallery.figure('Patches')));
    expect(measure(saved).openEdges).toBe(0);
  });

  test.each(LOOKS.slice(1))('WebGL draws %s as WebGPU did', async (look) => {
    await gallery.open(look);
    const picture = await gallery.picture();
    expect(difference(before.get(look), picture)).toBeLessThan(0.002);
    for (const [other, theirs] of before) if (other !== look) expect(difference(theirs, picture)).toBeGreaterThan(0.1);
  });

  test('WebGL draws textures the right way up, materials, vertex colours and normal maps', expectSamplerAsMade);

  test('the view comes back with an interrupted WebGL context', async () => {
    const picture = await gallery.picture();
    await gallery.page.$eval('.understudy', async (canvas) => {
      const switchboard = canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
      const event = (name) => new Promise((resolve) => canvas.addEventListener(name, () => setTimeout(resolve)));
      await Promise.all([event('webglcontextlost'), switchboard.loseContext()]);
      await Promise.all([event('webglcontextrestored'), switchboard.restoreContext()]);
    });
    await gallery.settle();
    expect(difference(picture, await gallery.picture())).toBeLessThan(0.002);
  });
});

describe('without WebGPU, at 390 × 844', () => {
  beforeAll(async () => {
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.page.setViewport({ width: 390, height: 844, hasTouch: true });
    await reloadWithoutWebGpu(gallery);
  });

  /** Scrolls to a control. Says whether a finger would then meet it, and whether the view is still on the screen. */
  const reach = (node) => {
    node.scrollIntoView({ block: 'end' });
    node.focus();
    const { x, y, width, height } = node.getBoundingClientRect();
    const { top, bottom } = document.querySelector('#view').getBoundingClientRect();
    const met = document.elementFromPoint(x + width / 2, y + height / 2);
    return { isMet: node.contains(met), fits: x >= 0 && x + width <= innerWidth, hasView: top >= 0 && bottom > 250 };
  };

  test.each(scenes.map(({ name }) => name))('#%s draws, says that it is on the CPU, and fits', async (name) => {
    await gallery.open(`#${name}?play=false`);
    await gallery.page.evaluate(() => document.querySelectorAll('html, main').forEach((node) => node.scrollTo(0, 0)));
    expect(await gallery.state()).toBe('ready');
    expect(await gallery.text('#backend')).toMatch(/No WebGPU.*CPU/);
    await gallery.key('Escape');
    expect((await gallery.picture()).lit).toBeGreaterThan(0.05);
    expect(await gallery.page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
    const controls = await gallery.page.$$('#controls :is(input, select, textarea, button):enabled');
    const shown = [];
    for (const control of controls) if (await control.evaluate((node) => node.checkVisibility())) shown.push(control);
    for (const control of [shown.at(-1), await gallery.page.$('#save button')])
      expect(await control.evaluate(reach)).toEqual({ isMet: true, fits: true, hasView: true });
  });

  test('what needs WebGPU says so', async () => {
    await gallery.open('#engines?engine=babylon');
    expect(await gallery.text('#notice.error')).toMatch(/needs WebGPU/);
    await gallery.open('#crowd?members=2&play=false');
    expect(await gallery.reason('pixels')).toMatch(/needs WebGPU/);
    await gallery.open('#detail?model=torus&triangles=false&whole=false&pixels=2');
    expect(await gallery.reason('cull')).toMatch(/needs WebGPU/);
  });

  test('the CPU follows the zoom and keeps to the budget', async () => {
    const near = await gallery.figure('Triangles');
    for (let press = 0; press < 4; press++) await gallery.key('-');
    expect(await gallery.figure('Triangles')).toBeLessThan(0.8 * near);
    await gallery.set('pixels', 0.1);
    await gallery.keys('budget', 'Home');
    expect(await gallery.figure('Triangles')).toBeLessThanOrEqual(2000);
    expect(await gallery.text('#controls [role=status]')).toContain('lowered');
  });
});
