import { buildSurface, closestPoint } from 'apatch';
import { describe, expect, test } from 'vitest';
import { icosahedron, pointsOf } from '../../bench/models/shapes.ts';
import { vase } from '../../demo/models/figures.ts';
import { measure } from '../support/measure.js';
import { difference, useGallery } from './gallery.js';
import { openMesh } from './readers.js';
import { farthestFrom } from './farthest.js';
import { expectRecipes } from './same-result.js';
import { testSubdivision } from './subdivision.js';

const gallery = useGallery({ start: '#shape?level=2' });

const ICOSAHEDRON = icosahedron();
const cornersOf = (face) => ICOSAHEDRON.indices.slice(3 * face, 3 * face + 3);
const pointOf = (vertex) => pointsOf(ICOSAHEDRON)[vertex];
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const middleOf = (face) => [0, 1, 2].map((k) => cornersOf(face).reduce((sum, v) => sum + pointOf(v)[k] / 3, 0));

const exported = async () => openMesh(await gallery.exported('PLY'));
const values = (...names) => Promise.all(names.map(async (name) => +(await gallery.value(name))));
const limits = (name) => gallery.page.$eval(`[name=${name}]`, ({ min, max }) => [+min, +max]);
const offSphere = (point) => Math.abs(Math.hypot(...point) - 1);
const strays = (mesh) => pointsOf(mesh).filter((point) => offSphere(point) > 1e-4);

const gapTo = (mesh, point) => closestPoint(buildSurface(mesh, { creaseAngle: 0 }), point).distance;

async function centreOf(handle) {
  const { x, y, width, height } = await (await gallery.page.$(`.handle[name=${handle}]`)).boundingBox();
  return [x + width / 2, y + height / 2];
}

/** The last point that the scene's code names. */
const lastPoint = async () => JSON.parse((await gallery.text('#code pre')).match(/\[[^[\]]+,[^[\]]+\]/g).at(-1));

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
  await gallery.page.keyboard.press('Tab');
  for (let press = 0; press < 5; press++) await gallery.page.keyboard.press('ArrowRight');
  expect(await gallery.address('0.05')).toMatch(/edits:icosahedron=fullness,5,1,0.05$/);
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

test('the surface follows the red point during a drag, which is one step of undo and outlasts a reload', async () => {
  const { mouse } = gallery.page;
  await gallery.open('#shape?level=12&face=17&colour=isophotes');
  const [x, y] = await centreOf('point');
  let before = await gallery.picture();
  await mouse.move(x, y);
  await mouse.down();
  for (const pixels of [8, 16]) {
    await mouse.move(x + pixels, y - pixels).then(gallery.settle);
    const [now, [atX, atY]] = [await gallery.picture(), await centreOf('point')];
    expect(difference(before, now)).toBeGreaterThan(0.01);
    expect(Math.hypot(atX - x - pixels, atY - y + pixels)).toBeLessThan(1);
    before = now;
  }
  await mouse.up().then(gallery.settle);
  const [pulled, target] = [await exported(), await lastPoint()];
  expect(offSphere(target)).toBeGreaterThan(0.08);
  expect(gapTo(pulled, target)).toBeLessThan(0.05 * offSphere(target));
  expect(await gallery.text('#outcome')).toContain('passes through');

  await gallery.press('Undo');
  expect(strays(await exported())).toEqual([]);
  await gallery.page.waitForFunction(() => !location.hash.includes('pull'), { polling: 50 });
  await gallery.press('Redo');
  const link = await gallery.address('pull');
  expect(link).not.toContain('view=');
  await gallery.open(link);
  expect(farthestFrom(await exported(), pulled)).toBe(0);
});

test('a raised point is reached by turning normals, and one that is too high gets a reason', async () => {
  await gallery.open('#shape?level=9&face=17');
  await gallery.drag('height', 0.62, 0.68);
  const [inradius, edge] = [Math.hypot(...middleOf(17)), 1 / Math.sin(0.4 * Math.PI)];
  const [percent, tilt] = await values('height', 'along');
  const target = middleOf(17).map((x) => x * (1 + (percent * edge) / 100 / inradius));
  expect(offSphere(target)).toBeGreaterThan(0.15);
  expect(gapTo(await exported(), target)).toBeLessThan(0.01 * offSphere(target));
  expect(tilt).not.toBe(0);
  await gallery.keys('height', 'End');
  expect(await gallery.text('.caption')).toMatch(/stops short by \d+% of an edge: .*as far as/);
  expect(measure(await exported())).toMatchObject({ openEdges: 0, euler: 2 });
});

test('a finger and the arrow keys move the point and the vertex, and a drag elsewhere turns the view', async () => {
  const { touchscreen, keyboard } = gallery.page;
  const swipe = async ([x, y], right) => {
    const finger = await touchscreen.touchStart(x, y);
    for (const share of [0.5, 1]) await finger.move(x + share * right, y).then(gallery.settle);
    await finger.end().then(gallery.settle);
  };
  await gallery.open('#shape?level=3&face=17&corner=1');
  const [x, y] = await centreOf('vertex');
  await swipe([x + 12, y + 12], 30);
  await gallery.keys('vertex', 'ArrowUp', 'ArrowUp');
  const [atX, atY] = await centreOf('vertex');
  expect(Math.hypot(atX - x - 30, atY - y + 6)).toBeLessThan(0.5);
  const vertex = await lastPoint();
  expect(offSphere(vertex)).toBeGreaterThan(0.1);
  await gallery.keys('point', 'ArrowRight', 'ArrowUp');
  expect(farthestFrom(await exported(), { positions: vertex })).toBeLessThan(1e-6);
  await expectRecipes(gallery, { command: false });
  await keyboard.down('Control');
  for (let step = 0; step < 5; step++) await keyboard.press('z').then(gallery.settle);
  await keyboard.up('Control');
  expect(strays(await exported())).toEqual([]);
  await swipe([30, 200], 40);
  expect(await gallery.address('view=')).not.toContain('edits');
});

test('a vertex that is dragged far and back leaves no bridges behind', async () => {
  const { mouse } = gallery.page;
  // With no other move the mesh would pass through its rest pose, which forgets bridges anyway.
  await gallery.open('#shape?level=3&face=17&corner=1&edits:icosahedron=move,7,0,0.05,0,0');
  const [x, y] = await centreOf('vertex');
  await mouse.move(x, y);
  await mouse.down();
  for (const left of [150, 8]) await mouse.move(x - left, y).then(gallery.settle);
  await mouse.up().then(gallery.settle);
  await expectRecipes(gallery, { command: false });
});

test('sliders show the surface’s values after Undo, Reset and another face, and each drag is one step', async () => {
  await gallery.open('#shape?level=2&face=7');
  await gallery.drag('along', 0.6, 0.7);
  const [first] = await values('along');
  await gallery.drag('along', 0.8, 0.9);
  const [second] = await values('along');
  expect([first > 0, second > first]).toEqual([true, true]);
  await gallery.keys('fullness', 'ArrowRight', 'ArrowRight');
  for (const expected of [
    [second, 0.01],
    [second, 0],
    [first, 0],
  ]) {
    await gallery.press('Undo');
    expect(await values('along', 'fullness')).toEqual(expected);
  }
  await gallery.press('Redo');
  await gallery.type('face', '19');
  expect(await values('along')).toEqual([0]);
  await gallery.type('face', '7');
  expect(await values('along')).toEqual([second]);
  await gallery.press('Reset');
  await gallery.keys('along', 'ArrowRight');
  expect(await gallery.text('#code pre')).toMatch(/surface\);\nshape.tilt\(\d+, 0\).set\(0.5\);\nconst/);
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

test('a bridged face says why it has no hull', async () => {
  const surface = buildSurface(vase());
  await gallery.open(
    `#shape?model=vase&level=1&face=${surface.faceKinds.indexOf(surface.kindNames.indexOf('bridged'))}`,
  );
  await gallery.keys('hull', 'ArrowDown');
  expect(await gallery.text('.caption')).toMatch(/bridged.*no hull/);
});

test('edits outlast a crease angle that forbids them, and a change of scheme, fit, fairing or model', async () => {
  await gallery.open('#shape?level=3&face=7&crease=60&scheme=a-patch-cubic');
  for (const name of ['fullness', 'along', 'sway']) await gallery.drag(name, 0.85);
  const [edited, set] = [await exported(), await values('fullness', 'along', 'sway')];
  expect(set).not.toContain(0);
  await gallery.keys('crease', ...Array(6).fill('ArrowLeft'));
  expect([await values('fullness', 'along'), await gallery.text('#notice')]).toEqual([
    [0, 0],
    expect.stringContaining('3 of your edits'),
  ]);
  await gallery.keys('crease', ...Array(6).fill('ArrowRight'));
  for (const [name, away, back] of [
    ['scheme', 'ArrowUp', 'ArrowDown'],
    ['fit', 'ArrowDown', 'ArrowUp'],
    ['fairing', 'ArrowUp', 'ArrowDown'],
    ['model', 'ArrowUp', 'ArrowDown'],
  ]) {
    await gallery.keys(name, away);
    const code = await gallery.text('#code pre');
    expect(code, name).toContain(await gallery.value(name));
    expect(code.includes('shape.fullness(7)'), name).toBe(name !== 'model');
    await gallery.keys(name, back);
    expect(await values('fullness', 'along', 'sway'), name).toEqual(set);
  }
  expect((await exported()).positions).toEqual(edited.positions);
  expect(await gallery.text('#notice')).toBe('');
});

test('controls that cannot move say why, and edits that do not fit are left out', async () => {
  await gallery.open(
    '#shape?crease=0&face=99&edits:icosahedron=sway,1,0,1_fullness,20,0,1_constructor,0,0,1_along,0,0,x_,',
  );
  expect((await chosen()).face).toBe(19);
  expect(await gallery.text('#notice.warning')).toContain('left out');
  expect(await gallery.page.$$(':is([name=fullness], [name=flatness], [name=along]):disabled')).toHaveLength(3);
  expect([await gallery.reason('fullness'), await gallery.reason('along')].join()).toMatch(/is flat.*a crease/);
  await gallery.keys('height', 'PageUp');
  expect(await gallery.text('#outcome')).toMatch(/stops short.*is flat/);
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

describe('subdivision', () => testSubdivision(gallery));
