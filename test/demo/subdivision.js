import { expect, test } from 'vitest';
import { pointsOf } from '../../bench/models/shapes.ts';
import { measure } from '../support/measure.js';
import { farthestFrom } from './farthest.js';
import { openMesh } from './readers.js';
import { runCode, runCommand } from './recipes.js';

export function testSubdivision(gallery) {
  const exported = async () => openMesh(await gallery.exported('PLY'));
  const sharpness = async () => +(await gallery.value('sharpness'));
  /** The eye is on the x axis, with y to the right and z up. */
  const CUBE = '#subdivision?model=cube&level=2&view=1.5708,0,1,0,0,0';

  /** Where a point of the cube's near side is on the page, by the camera's 30° and its distance of 1.08 / sin 15° radii. */
  async function pixelOf(right, up) {
    const { x, y, width, height } = await (await gallery.page.$('#view')).boundingBox();
    const depth = (1.08 * Math.sqrt(3)) / Math.sin(Math.PI / 12) - 1;
    const scale = Math.min(width, height) / 2 / Math.tan(Math.PI / 12) / depth;
    return [x + width / 2 + scale * right, y + height / 2 - scale * up];
  }

  test('a click or a tap chooses an edge or a vertex, and its sharpness shapes the surface', async () => {
    const { mouse, touchscreen } = gallery.page;
    await gallery.open(CUBE);
    for (const place of [
      [0, 1],
      [1, 0],
      [0, -1],
      [-1, 0],
    ]) {
      await mouse.click(...(await pixelOf(...place))).then(gallery.settle);
      expect(await sharpness()).toBe(0);
      await gallery.keys('sharpness', 'End');
    }
    // A ring of sharp edges is a cubic B-spline, which is 11/12 of the way out at the middle of a side.
    const ring = { positions: [1, 0, 11 / 12, 1, 11 / 12, 0, 1, 0, -11 / 12, 1, -11 / 12, 0] };
    expect(farthestFrom(await exported(), ring)).toBeLessThan(1e-6);
    expect(await gallery.text('.legend')).toBe('smooth 8sharp 4');

    await touchscreen.tap(...(await pixelOf(1, 1))).then(gallery.settle);
    expect(await gallery.text('.caption')).toContain('Vertex 7');
    await gallery.drag('sharpness', 0.3, 0.6, 1);
    const pointed = await exported();
    expect(farthestFrom(pointed, { positions: [1, 1, 1] })).toBeLessThan(1e-6);
    expect(measure(pointed)).toMatchObject({ openEdges: 0, euler: 2 });
    await gallery.press('Undo');
    expect(await sharpness()).toBe(0);
    await gallery.press('Reset');
    // The limit of a plain cube's corner is half way out.
    expect(farthestFrom(await exported(), { positions: [0.5, 0.5, 0.5] })).toBeLessThan(1e-6);
  });

  test('a loop is creased by keyboard, outlasts other settings, and is in the code and the saved cage', async () => {
    await gallery.open('#subdivision?level=2&number=81');
    const plain = await exported();
    await gallery.keys('part', 'ArrowDown');
    await gallery.keys('sharpness', 'PageUp', 'PageUp');
    expect(await gallery.text('.caption')).toMatch(/\d more in its loop/);
    const creased = await exported();
    expect(farthestFrom(plain, creased)).toBeGreaterThan(0.02);
    const { files } = await gallery.exported('Save the input');
    expect(farthestFrom(creased, await runCode(gallery, files))).toBeLessThan(1e-6);

    await gallery.keys('scheme', 'ArrowDown');
    expect(await sharpness()).toBe(2);
    await gallery.keys('scheme', 'ArrowUp');
    await gallery.keys('model', 'ArrowDown');
    expect(await gallery.text('.legend')).toBe('smooth 12');
    await gallery.keys('model', 'ArrowUp');
    expect((await exported()).positions).toEqual(creased.positions);

    await gallery.keys('which', 'ArrowDown');
    const cage = await gallery.exported('OBJ');
    await gallery.keys('which', 'ArrowUp');
    expect(cage.text.match(/^f( \S+){4}$/gm)).toHaveLength(62);
    const again = await openMesh(await runCommand(gallery, cage.files));
    expect(farthestFrom(creased, again)).toBeLessThan(1e-6);
  });

  test('the user’s own cage shows its creases, which can be softened, and a border says why it cannot', async () => {
    const points = [0, 1, 2].flatMap((y) => [0, 1, 2].map((x) => `v ${x} ${y} ${+(x === 1)}`));
    const faces = [1, 2, 4, 5].map((v) => `f ${v} ${v + 1} ${v + 4} ${v + 3}`);
    await gallery.open('#subdivision?level=2&part=loop');
    await gallery.drop({ 'roof.obj': [...points, ...faces, 't crease 3/1/0 1 4 7 10'].join('\n') });
    const height = async () => Math.max(...pointsOf(await exported()).map(([x, y, z]) => (x === 1 && y === 1 ? z : 0)));
    expect(await height()).toBeCloseTo(1, 6);
    const numbers = {};
    for (let edge = 0; edge < 12 && !(numbers.border && numbers.ridge); edge++) {
      await gallery.type('number', `${edge}`);
      if (await gallery.reason('sharpness')) numbers.border = `${edge}`;
      else if ((await sharpness()) === 10) numbers.ridge = `${edge}`;
    }
    await gallery.type('number', numbers.border);
    expect(await gallery.reason('sharpness')).toContain('border');
    await gallery.type('number', numbers.ridge);
    await gallery.keys('sharpness', 'Home');
    expect(await height()).toBeCloseTo(2 / 3, 6);
  });

  test('edits that name no part of the cage are left out, with a warning', async () => {
    await gallery.open(`${CUBE}&number=99&edits:cube=edges,3,0,7_vertex,3,99_edges,x,0,1_,_vertex,2,0`);
    expect(await gallery.text('#notice.warning')).toContain('4 of your edits');
    expect(await gallery.text('.legend')).toBe('smooth 12soft 1');
  });
}
