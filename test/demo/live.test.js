// The scenes that tessellate in every frame.
import { readMesh } from 'apatch/io';
import { describe, expect, test } from 'vitest';
import { character, createIo } from '../io/support/scenes.js';
import { measure } from '../support/measure.js';
import { loseDevice } from './device.js';
import { difference, useGallery } from './gallery.js';
import { openMesh, openScene, validate } from './readers.js';

const gallery = useGallery({ start: '#smooth?model=icosahedron&level=2' });
const glb = await createIo().writeBinary(character().document);

/** Lets a tenth of the cycle play, and returns how many buffers that made. */
const play = () =>
  gallery.page.evaluate(async () => {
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

async function chooseResult(number) {
  await gallery.keys('which', 'Home', ...Array(number).fill('ArrowDown'));
}

describe('detail', () => {
  test('triangles follow the error, the view and the budget', async () => {
    await gallery.open('#detail?model=torus&whole=false&triangles=false&pixels=2');
    const [coarse, picture] = [await gallery.figure('Triangles'), await gallery.picture()];
    expect(picture.clay).toBeGreaterThan(0.5);
    await gallery.set('cull', false);
    const unculled = await gallery.figure('Triangles');
    expect(unculled).toBeGreaterThan(coarse);
    expect(difference(picture, await gallery.picture())).toBeLessThan(0.002);
    await gallery.set('pixels', 0.2);
    const fine = await gallery.figure('Triangles');
    expect(fine).toBeGreaterThan(12 * unculled);
    await gallery.set('freeze', true);
    await gallery.key('-');
    expect(await gallery.figure('Triangles')).toBe(fine);
    await gallery.set('freeze', false);
    expect(await gallery.figure('Triangles')).toBeLessThan(fine);
    await gallery.set('budget', 1);
    expect(await gallery.figure('Triangles')).toBeLessThanOrEqual(2000);
    expect(await gallery.text('#controls [role=status]')).toContain('lowered');
  });

  test('a distance in the model ignores the camera, and the export has the triangles counted', async () => {
    await gallery.open('#detail?model=torus&whole=false&tolerance=0.3%');
    const byCamera = await gallery.picture();
    await gallery.set('mode', 'tolerance');
    const triangles = await gallery.figure('Triangles');
    expect((await gallery.picture()).clay).toBeGreaterThan(0.95 * byCamera.clay);
    await gallery.key('-');
    expect((await readMesh((await gallery.exported('OBJ')).text)).indices.length).toBe(3 * triangles);
    await gallery.type('tolerance', '0');
    expect(await gallery.text('#notice.error')).toMatch(/tolerance/);
    expect(await gallery.exported('OBJ')).toBeUndefined();
    await gallery.type('tolerance', '0.002');
    expect(await gallery.figure('Triangles')).toBeGreaterThan(2 * triangles);
  });

  test('with the defaults the view drops faces, and the export is a closed knot all the same', async () => {
    await gallery.open('#detail');
    const culled = await gallery.figure('Triangles');
    const { openEdges, euler } = measure(await openMesh(await gallery.exported('STL')));
    expect({ openEdges, euler }).toEqual({ openEdges: 0, euler: 0 });
    expect(await gallery.text('#saved')).toContain('whole model');
    await gallery.keys('cull', 'Space');
    expect(await gallery.figure('Triangles')).toBeGreaterThan(1.2 * culled);
  });

  test('a camera’s triangles keep their materials', async () => {
    await gallery.open('#detail?model=torus&whole=false&triangles=false');
    await gallery.drop({ 'ball.glb': glb });
    await gallery.open(`${await gallery.address('ball')}&view=0,0,0.3,0,0,0`);
    const { blue, lit } = await gallery.picture();
    // One half is red, and the other blue.
    expect(blue / lit).toBeGreaterThan(0.25);
    expect(blue / lit).toBeLessThan(0.6);
  });
});

describe('animation', () => {
  test('the time slider poses the surface, and the pose is exported', async () => {
    await gallery.open('#animation?model=icosahedron&motion=swelling&play=false&level=2');
    const before = await gallery.picture();
    const rest = await readMesh((await gallery.exported('OBJ')).text);
    await gallery.set('time', 0.25);
    expect(difference(before, await gallery.picture())).toBeGreaterThan(0.12);
    const posed = await readMesh((await gallery.exported('OBJ')).text);
    expect(posed.indices).toEqual(rest.indices);
    expect(posed.positions).not.toEqual(rest.positions);
  });

  test('playing moves the model without new buffers, and pausing keeps the time in the URL', async () => {
    await gallery.open('#animation?model=icosahedron&level=2');
    expect(await play()).toBe(0);
    await gallery.set('play', false);
    const address = await gallery.address('play=false');
    const paused = await gallery.picture();
    expect(await gallery.figure('Frame')).toBeGreaterThan(0);
    expect(paused.clay).toBeGreaterThan(0.09);
    await gallery.open(address);
    expect(difference(paused, await gallery.picture())).toBeLessThan(0.002);
  });

  test('a textured GLB is saved as OBJ with its UVs and images', async () => {
    await gallery.open('#animation?model=icosahedron&play=false&level=2');
    await gallery.drop({ 'ball.glb': glb });
    const file = await gallery.exported('OBJ');
    expect(Object.keys(file.files).filter((name) => name.endsWith('.png'))).toHaveLength(2);
    const { meshes } = await openScene(file);
    expect(meshes.flatMap(({ material }) => material).map(({ name }) => name)).toEqual(['top', 'bottom']);
    const { uv } = meshes[0].geometry.attributes;
    expect([Math.min(...uv.array), Math.max(...uv.array)]).toEqual([0, 1]);
  });

  test('the first scene plays a file’s skin and morph target, in both panels', async () => {
    await gallery.open('#smooth?model=icosahedron&level=2&play=false');
    expect(await (await gallery.page.$('[name=time]')).isVisible()).toBe(false);
    await gallery.drop({ 'ball.glb': glb });
    const rest = await gallery.picture();
    await gallery.drag('time', 0.9);
    const posed = await gallery.picture();
    for (const side of [0, 1]) {
      const half = ({ levels }) => ({ levels: levels.filter((_, i) => Math.floor((i % 96) / 48) === side) });
      expect(difference(half(rest), half(posed))).toBeGreaterThan(0.02);
    }
    // The morph target draws the blue half out.
    expect(posed.blue).toBeGreaterThan(1.2 * rest.blue);
    await gallery.keys('clip', 'End');
    expect(difference(rest, await gallery.picture())).toBeLessThan(0.002);
    expect(await gallery.reason('play')).toBe('No clip is chosen.');
  });
});

describe('a character', () => {
  test('the GPU poses him without new buffers, and he is saved with his skin, texture and clips', async () => {
    await gallery.open('#character?model=gingerbread&level=2&input=false&play=false');
    const first = await gallery.picture();
    await gallery.keys('clip', 'ArrowDown');
    expect(difference(first, await gallery.picture())).toBeGreaterThan(0.03);
    await gallery.keys('play', 'Space');
    expect(await play()).toBe(0);
    await gallery.keys('play', 'Space');
    expect(await gallery.text('#figures')).toContain('Posed onGPU');
    const file = await gallery.exported('GLB');
    expect(await validate(file.bytes)).toEqual([]);
    const { meshes, animations } = await openScene(file);
    expect(animations.map(({ name }) => name)).toEqual(['Wave', 'March']);
    const [{ isSkinnedMesh, material, geometry }] = meshes;
    expect([isSkinnedMesh, !!material.map, geometry.morphAttributes.position.length]).toEqual([true, true, 1]);
    expect(geometry.index.count / 3).toBe(await gallery.figure('Triangles'));
  });

  test('the pose in view is saved as the file’s clip has it', async () => {
    await gallery.open('#character?model=gingerbread&level=1&play=false&time=0.5');
    await gallery.drop({ 'ball.glb': glb });
    await gallery.drag('time', 0.9);
    const share = +(await gallery.value('time'));
    await chooseResult(1);
    const { size } = await openMesh(await gallery.exported('PLY'));
    // The upper pole goes from x = 0 to 2, and the lower from y = −1 to −2.
    expect(size).toEqual([1 + 2 * share, 2 + share, 2].map((length) => expect.closeTo(length, 5)));
  });

  test('with a model that has no animation, Play says why it does nothing', async () => {
    await gallery.drop({ 'tile.obj': 'v 0 0 0\nv 2 0 0\nv 0 2 0\nf 1 2 3\n' });
    expect(await gallery.reason('play')).toContain('no animation');
  });
});

describe('a crowd', () => {
  test('members out of view are dropped, and the export has them all', async () => {
    await gallery.open('#crowd?model=gingerbread&members=5&play=false&pixels=2');
    const all = await gallery.figure('Triangles');
    expect(await gallery.figure('Draws')).toBe(3);
    await gallery.open('#crowd?model=gingerbread&members=5&play=false&pixels=4&view=0,0,2,0.9,0,0');
    expect(await gallery.figure('Triangles')).toBeLessThan(0.6 * all);
    const file = await gallery.exported('GLB');
    expect(await validate(file.bytes)).toEqual([]);
    const { openEdges, euler } = measure(await openMesh(file));
    expect({ openEdges, euler }).toEqual({ openEdges: 0, euler: 2 * 5 });
    expect((await openScene(file)).meshes.every(({ material }) => material.map)).toBe(true);
  });

  test('it marches on when the device is lost in mid-stride', async () => {
    await gallery.open('#crowd?model=gingerbread&members=5&play=false');
    const onGpu = await gallery.picture();
    expect(onGpu.clay).toBeGreaterThan(0.04);
    await gallery.keys('play', 'Space');
    await loseDevice(gallery);
    await play();
    await gallery.keys('time', 'End', 'Home');
    expect(await gallery.figure('Draws')).toBe(5);
    expect(difference(onGpu, await gallery.picture())).toBeLessThan(0.015);
  });
});
