import { buildSurface, closestPoint } from 'apatch';
import { readMesh } from 'apatch/io';
import { expect, test } from 'vitest';
import { icosahedron, pointsOf } from '../../bench/models/shapes.ts';
import { measure } from '../support/measure.js';
import { difference, useGallery } from './gallery.js';

const gallery = useGallery({ start: '#shape' });

const ICOSAHEDRON = icosahedron();
const cornersOf = (face) => ICOSAHEDRON.indices.slice(3 * face, 3 * face + 3);
const pointOf = (vertex) => pointsOf(ICOSAHEDRON)[vertex];
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const middleOf = (face) => [0, 1, 2].map((k) => cornersOf(face).reduce((sum, v) => sum + pointOf(v)[k] / 3, 0));

const exported = async () => readMesh((await gallery.exported('OBJ')).text);
const limits = (name) => gallery.page.$eval(`[name=${name}]`, ({ min, max }) => [+min, +max]);
const offSphere = (point) => Math.abs(Math.hypot(...point) - 1);
const strays = (mesh) => pointsOf(mesh).filter((point) => offSphere(point) > 1e-4);

async function chosen() {
  const [, face, vertex] = (await gallery.text('.caption:last-of-type')).match(/Face (\d+).*vertex (\d+)/);
  return { face: +face, vertex: +vertex };
}

test('a click, a tap and Enter choose the face and the corner under them', async () => {
  // The eye is on the x axis, with y to the right and z up. Vertex 0 is above the middle, and 1 and 9 are below it.
  await gallery.open('#shape?level=4&face=1&view=1.5708,0,1,0,0,0');
  const { x, y, width, height } = await (await gallery.page.$('#view')).boundingBox();
  const at = (right, up, across = 0.5) => [x + across * width + (right * height) / 2, y + ((1 - up) * height) / 2];
  const expectChosen = async (vertex, corners) => {
    await gallery.settle();
    const now = await chosen();
    expect([now.vertex, cornersOf(now.face).sort()]).toEqual([vertex, corners]);
  };
  await gallery.page.mouse.click(...at(0.4, -0.35));
  await expectChosen(1, [0, 1, 9]);
  expect((await gallery.picture()).blue).toBeGreaterThan(0.1);
  await gallery.page.touchscreen.tap(...at(-0.1, 0.55));
  await expectChosen(0, [0, 10, 8]);
  await gallery.page.mouse.click(x + 5, y + height - 5);
  await expectChosen(0, [0, 10, 8]);
  await gallery.key('Enter');
  await expectChosen(0, [0, 1, 9]);
  await gallery.set('input', true);
  await gallery.page.mouse.click(...at(-0.25, -0.2, 0.25));
  await expectChosen(9, [0, 1, 9]);
});

test('the keyboard steps to a face, which turns into view, and drags a control', async () => {
  await gallery.open('#shape?level=3&face=4&corner=1');
  expect((await gallery.picture()).blue).toBeLessThan(0.002);
  await gallery.page.focus('[name=face]');
  await gallery.page.keyboard.press('ArrowUp');
  await gallery.settle();
  expect(await chosen()).toEqual({ face: 5, vertex: cornersOf(5)[1] });
  expect((await gallery.picture()).blue).toBeGreaterThan(0.065);
  await gallery.page.keyboard.press('Tab');
  for (let press = 0; press < 5; press++) await gallery.page.keyboard.press('ArrowRight');
  expect(await gallery.address('0.05')).toMatch(/edits=fullness,5,1,0.05$/);
});

test.each(['a-patch', 'a-patch-cubic'])('%s: fullness moves its own face alone, both ways', async (scheme) => {
  await gallery.open(`#shape?level=3&face=7&scheme=${scheme}`);
  for (const limit of await limits('fullness')) {
    await gallery.set('fullness', limit);
    expect(+(await gallery.value('fullness'))).toBe(limit);
    const moved = strays(await exported());
    // The face's corners are at 0.63, and the nearest samples of other faces are at 0.56.
    expect(Math.min(...moved.map((point) => dot(point, middleOf(7)) / Math.hypot(...point)))).toBeGreaterThan(0.63);
    expect(Math.max(...moved.map((point) => (Math.hypot(...point) - 1) * Math.sign(limit)))).toBeGreaterThan(0.04);
  }
});

test('each other control changes the surface in its own way, most near its place, and keeps it closed', async () => {
  await gallery.open('#shape?level=4&face=7&corner=2&scheme=a-patch-cubic');
  const shapes = new Set();
  for (const name of ['flatness', 'along', 'across', 'centre', 'top', 'shoulder', 'sway']) {
    await gallery.set(name, (await limits(name))[1] / 2);
    const mesh = await exported();
    const [farthest] = strays(mesh).sort((a, b) => offSphere(b) - offSphere(a));
    expect(dot(farthest, pointOf(cornersOf(7)[2])), name).toBeGreaterThan(0.7);
    expect(measure(mesh), name).toMatchObject({ openEdges: 0, euler: 2 });
    shapes.add(mesh.positions.join());
    await gallery.press('Undo');
  }
  expect(shapes.size).toBe(7);
});

test('a pull reaches its point, the URL keeps the edits, and Undo and Reset take them back', async () => {
  await gallery.open('#shape?level=9&face=17&colour=isophotes&tilt=true');
  const plain = await gallery.picture();
  await gallery.set('along', 15);
  const tilted = await exported();
  await gallery.set('height', 28);
  await gallery.press('Pull towards the red point');
  const pulled = await exported();
  const [inradius, edge] = [Math.hypot(...middleOf(17)), 1 / Math.sin(0.4 * Math.PI)];
  const target = middleOf(17).map((x) => x * (1 + (0.28 * edge) / inradius));
  const gap = (mesh) => closestPoint(buildSurface(mesh, { creaseAngle: 0 }), target).distance;
  expect(gap(pulled)).toBeLessThan(0.01 * gap(tilted));
  expect(difference(plain, await gallery.picture())).toBeGreaterThan(0.16);

  await gallery.open(await gallery.address('pull'));
  expect((await exported()).positions).toEqual(pulled.positions);
  await gallery.press('Undo');
  expect((await exported()).positions).toEqual(tilted.positions);
  await gallery.press('Reset');
  expect(strays(await exported())).toEqual([]);
});

test('the hull is drawn and counted, for one face or for all', async () => {
  await gallery.open('#shape?level=3&view=0.5,0.35,0.5,0,0,0');
  let before = await gallery.picture();
  for (const [hull, faces] of Object.entries({ face: 1, all: 20 })) {
    await gallery.set('hull', hull);
    expect(await gallery.text('.legend')).toBe(`edge tetrahedra ${3 * faces}face tetrahedra ${faces}`);
    const after = await gallery.picture();
    expect(difference(before, after)).toBeGreaterThan(0.01);
    before = after;
  }
});

test('fairing and fit build the surface again, and another mesh drops the edits', async () => {
  await gallery.open('#shape?model=torus&level=2&face=3&edits=flatness,3,0,0.2');
  let before = await exported();
  for (const [name, value] of Object.entries({ fairing: 'none', fit: 'approximate' })) {
    await gallery.set(name, value);
    const after = await exported();
    expect(after.positions).not.toEqual(before.positions);
    expect(await gallery.value('flatness')).toBe('0.2');
    before = after;
  }
  await gallery.set('fit', 'interpolate');
  await gallery.set('model', 'icosahedron');
  expect(strays(await exported())).toEqual([]);
});

test('controls that cannot move are disabled, and edits that do not fit are left out', async () => {
  await gallery.open('#shape?crease=0&face=99&edits=sway,1,0,1_fullness,20,0,1_constructor,0,0,1_along,0,0,x_,');
  expect((await chosen()).face).toBe(19);
  expect(await gallery.text('#notice.warning')).toContain('left out');
  expect(await gallery.page.$$('[name=fullness]:disabled, [name=along]:disabled, [name=Undo]:disabled')).toHaveLength(
    3,
  );
});

test('a dropped file with a degenerate face and mixed winding keeps its own face numbers', async () => {
  const faces = [[0, 0, 1], ...Array.from({ length: 20 }, (_, face) => cornersOf(face))];
  faces[8].reverse();
  const lines = [
    ...pointsOf(ICOSAHEDRON).map((point) => `v ${point.join(' ')}`),
    ...faces.map((face) => `f ${face.map((vertex) => vertex + 1).join(' ')}`),
  ];
  await gallery.open('#shape?level=3');
  await gallery.drop({ 'dirty.obj': lines.join('\n') });
  await gallery.set('face', 7);
  expect((await chosen()).face).toBe(8);
  await gallery.set('fullness', 0.5);
  expect(strays(await exported()).map((point) => dot(point, middleOf(7)) > 0.79)).toEqual([true]);
});
