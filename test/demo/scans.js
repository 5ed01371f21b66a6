import { expect, test } from 'vitest';
import { pointsOf } from '../support/fixtures.js';
import { maxOf, measure, norm } from '../support/measure.js';
import { openMesh } from './readers.js';
import { expectRecipes } from './same-result.js';

const RADIUS = 3;
/** A spiral over a ball, from its top down. */
const BALL = Array.from({ length: 600 }, (_, i) => {
  const z = 1 - (2 * i + 1) / 600;
  return [Math.sqrt(1 - z * z) * Math.cos(2.39996 * i), Math.sqrt(1 - z * z) * Math.sin(2.39996 * i), z].map(
    (x) => RADIUS * x,
  );
});
const rows = (points, prefix = '') => points.map((point) => `${prefix}${point.join(' ')}\n`).join('');
const PLY_HEAD = `ply\nformat ascii 1.0\nelement vertex 600\n${rows([['x'], ['y'], ['z']], 'property float ')}end_header\n`;

export function testScans(gallery) {
  test('fits the user’s PLY, OBJ and XYZ, and finds them again after a visit elsewhere', async () => {
    await gallery.open('#scans?scan=links');
    const files = { 'ball.ply': PLY_HEAD + rows(BALL), 'ball.obj': rows(BALL, 'v '), 'ball.xyz': rows(BALL) };
    await gallery.drop(files);
    expect(await gallery.text('#notice')).toContain('This is ball.ply');
    for (const name of Object.keys(files)) {
      if (name !== 'ball.ply') await gallery.keys('scan', 'ArrowDown');
      expect(await gallery.text('[name=scan] :checked')).toBe(name);
      const ball = await openMesh(await gallery.exported('STL'));
      expect(measure(ball)).toMatchObject({ openEdges: 0, euler: 2 });
      expect(maxOf(pointsOf(ball), (point) => Math.abs(norm(point) - RADIUS))).toBeLessThan(0.03);
    }
    await gallery.visit('equations');
    await gallery.visit('scans');
    expect(await gallery.text('[name=scan] :checked')).toBe('ball.xyz');
  });

  test('leaves an open scan open unless it is solid, as its code and command do', async () => {
    const files = { 'dome.xyz': rows(BALL.slice(0, 450)) };
    await gallery.drop(files);
    expect(measure(await openMesh(await gallery.exported('STL'))).openEdges).toBeGreaterThan(0);
    await gallery.keys('solid', 'Space');
    await gallery.type('tolerance', '0.3%');
    expect(measure(await expectRecipes(gallery, { command: true, files }))).toMatchObject({ openEdges: 0, euler: 2 });
  });

  test('names the line of a bad file, and saves nothing', async () => {
    await gallery.drop({ 'bad.xyz': `${rows(BALL)}1 2 oops\n` });
    expect(await gallery.exported('STL')).toBeUndefined();
    expect(await gallery.text('#notice.error')).toMatch(/bad.xyz.*601/);
    await gallery.navigate(() => gallery.page.goBack());
    expect(await gallery.text('[name=scan] :checked')).toBe('dome.xyz');
  });

  test('asks for a raw volume’s size, and meshes the value that is typed', async () => {
    // Falls by 100 for each unit from (10, 10, 10), in slices that are 2 apart.
    const values = Int16Array.from({ length: 21 * 21 * 11 }, (_, i) =>
      Math.round(1000 - 100 * Math.hypot((i % 21) - 10, (Math.floor(i / 21) % 21) - 10, 2 * Math.floor(i / 441) - 10)),
    );
    const files = { 'ct.raw': new Uint8Array(values.buffer) };
    await gallery.drop(files);
    expect(await gallery.text('#notice.error')).toContain('does not say its size');
    await gallery.type('size', '21 x 21 x 11');
    expect(await gallery.text('#notice.error')).toContain('take 4,851 bytes, but the file has 9,702');
    await gallery.type('spacing', '1 1 2');
    await gallery.type('value', '300');
    await gallery.keys('type', 'ArrowDown', 'ArrowDown');
    const ball = await expectRecipes(gallery, { command: false, files });
    expect(maxOf(pointsOf(ball), (point) => Math.abs(norm(point.map((x) => x - 10)) - 7))).toBeLessThan(0.05);
    await gallery.type('value', '2000');
    expect(await gallery.text('#notice.error')).toContain('no surface at 2000');
    await gallery.open('#scans?scan=links');
    expect(await gallery.text('.caption + .caption')).toContain('2 parts · 2 handles · closed');
  });
}
