// The scenes of machined parts, displacement and the benchmark.
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { CylinderGeometry, Mesh } from 'three';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { describe, expect, test } from 'vitest';
import { pointsOf } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { difference, useGallery } from './gallery.js';
import { openMesh, openScene } from './readers.js';
import { expectSameMesh, runCode, runCommand } from './recipes.js';

const gallery = useGallery({ start: '#machined' });

const saved = async (format = 'STL') => openMesh(await gallery.exported(format));
const isHidden = (selector) => gallery.page.$eval(selector, (node) => !node.checkVisibility());

/** Of radius 5 and height 20, along z. */
const rod = (sides, isOpen = false) =>
  new STLExporter().parse(new Mesh(new CylinderGeometry(5, 5, 20, sides, 1, isOpen).rotateX(Math.PI / 2)));

describe('a machined part', () => {
  const row = (name) =>
    gallery.page.$$eval(
      '.measures tr',
      (rows, name) => [...rows.find((row) => row.cells[0].textContent === name).cells].map((cell) => cell.textContent),
      name,
    );

  test('the flange has the surfaces that it was drawn with, in colour', async () => {
    expect(await gallery.text('.legend')).toBe('3 planes8 cylinders7 cones2 tori (rounded edges)');
    const coloured = await gallery.picture();
    await gallery.keys('kinds', 'Space');
    expect(coloured.blue).toBeGreaterThan(0.01);
    expect((await gallery.picture()).blue).toBeLessThan(coloured.blue / 5);
    const flange = await saved();
    expect(measure(flange)).toMatchObject({ openEdges: 0, misorientedEdges: 0, euler: -10 });
    for (const [k, size] of [72, 72, 25.5].entries()) expect(flange.size[k]).toBeCloseTo(size, 1);
  });

  test('an STL is measured, comes out round to a typed accuracy, and the code and the command make the same', async () => {
    const files = { 'rod.stl': rod(10) };
    await gallery.drop(files);
    await gallery.type('tolerance', '0.005');
    await gallery.keys('check', 'Space');
    expect(await gallery.text('.legend')).toBe('2 planes1 cylinder');
    const [volume, across] = [await row('Volume'), await row('Along x')];
    expect(+volume[1]).toBeCloseTo(20 * 5 * 25 * Math.sin(Math.PI / 5), 0);
    expect(+across[1]).toBeCloseTo(10 * Math.cos(Math.PI / 10), 3);
    expect(Math.abs(across[2] - 10)).toBeLessThan(0.01);
    const mesh = await saved();
    expect(measure(mesh).openEdges).toBe(0);
    expect(measure(mesh).volume).toBeCloseTo(+volume[2], 0);
    expect(+volume[2]).toBeGreaterThan(20 * Math.PI * 4.995 ** 2);
    expect(+volume[2]).toBeLessThan(20 * Math.PI * 25);
    expect(await gallery.figure('Triangles')).toBe(mesh.indices.length / 3);
    const [output, made] = await Promise.all([runCommand(gallery, files), runCode(gallery, files)]);
    expectSameMesh(await openMesh(output), mesh);
    expectSameMesh(made, mesh);
    expect(output.said).toContain(`${volume[1]} → ${volume[2]} (${volume[3]})`);
    expect(output.said).toContain('no new crossings');
  });

  test('a click or a key picks a surface to measure', async () => {
    await gallery.open('#machined?model=shaft');
    await gallery.drop({ 'rod.stl': rod(10) });
    const { x, y, width, height } = await (await gallery.page.$('#view')).boundingBox();
    await gallery.page.mouse.click(x + 0.75 * width, y + 0.55 * height);
    await gallery.settle();
    expect(await gallery.text('#overlay')).toContain('Cylinder, diameter 10');
    expect(await gallery.text('#controls')).toMatch(/axis runs along \(0, 0, -?1\)/);
    const { blue } = await gallery.picture();
    await gallery.keys('region', 'ArrowDown');
    expect(await gallery.text('#overlay')).toContain('Plane');
    expect((await gallery.picture()).blue).toBeLessThan(blue / 5);
  });

  test('it says what it cannot measure, and keeps no result for an accuracy of 0', async () => {
    await gallery.open('#machined?model=shaft');
    await gallery.drop({ 'tube.stl': rod(12, true) });
    expect(await gallery.text('#controls')).toContain('not a closed solid');
    await gallery.drop({ 'nut.stl': rod(6) });
    expect(await gallery.text('#controls')).toContain('the accuracy changes nothing');
    await gallery.type('tolerance', '0');
    expect(await gallery.text('#notice.error')).toContain('above 0');
    expect(await gallery.text('.measures')).toBe('');
    expect(await gallery.exported('STL')).toBeUndefined();
    await gallery.open('#machined?model=shaft&tolerance=1');
    const points = ['1 0 0.1', '-1.1 0.2 0', '0 0.9 0.1', '0.1 -1.2 0', '0.2 0 1', '0 0.1 -0.8'];
    const faces = ['1 3 5', '3 2 5', '2 4 5', '4 1 5', '3 1 6', '2 3 6', '4 2 6', '1 4 6'];
    const text = [...points.map((point) => `v ${point}`), ...faces.map((face) => `f ${face}`)].join('\n');
    await gallery.drop({ 'lump.obj': text });
    expect(await gallery.text('#notice')).toContain('No planes, cylinders');
    expect(await gallery.reason('region')).toContain('No surface');
    await gallery.keys('crease', 'End');
    expect(await gallery.text('#notice')).toContain('no surfaces are looked for');
  });
});

describe('displacement', () => {
  /** A unit square in the plane z = 0, with u = x and v = y. */
  const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3\nf 1/1 3/3 4/4\n';
  const heightsOf = (mesh, where) => pointsOf(mesh).flatMap((point) => (where(point) ? point[2] : []));

  /** Its upper and lower halves differ by less than a step of 8 bits. */
  function faintStep() {
    const data = Buffer.from(Uint16Array.from({ length: 256 }, (_, i) => (i < 128 ? 32900 : 32850)).buffer);
    const grey = { bitDepth: 16, colorType: 0, inputColorType: 0, inputHasAlpha: false };
    return PNG.sync.write({ width: 16, height: 16, data }, grey);
  }

  test('our map on our model is saved whole, and its files, code and command make the same', async () => {
    await gallery.open('#displace?model=ring&level=5&input=false');
    const before = await gallery.picture();
    await gallery.type('height', '6');
    await gallery.drag('midlevel', 0);
    expect(difference(before, await gallery.picture())).toBeGreaterThan(0.03);
    const mesh = await saved();
    expect(mesh.indices.length / 3).toBe(256 * 25);
    expect(measure(mesh)).toMatchObject({ openEdges: 0, euler: 0 });
    const heights = pointsOf(mesh).map(([x, y, z]) => Math.hypot(Math.hypot(x, y) - 24, z) - 12);
    expect(maxOf(heights)).toBeGreaterThan(4);
    expect(maxOf(heights, (height) => Math.abs(height - 3))).toBeLessThan(3.2);
    const files = {
      ...(await gallery.exported('Save the input')).files,
      ...(await gallery.exported('Save the map')).files,
    };
    const [output, made] = await Promise.all([runCommand(gallery, files), runCode(gallery, files)]);
    expectSameMesh(await openMesh(output), mesh);
    expectSameMesh(made, mesh);
  });

  test('a PNG keeps its 16 bits and its top, and outlasts a reload', async () => {
    const files = { 'square.obj': SQUARE, 'step.png': faintStep() };
    await gallery.open('#displace?level=1&height=100');
    await gallery.drop(files);
    await gallery.set('level', 16);
    await gallery.address('level=16');
    await gallery.page.reload();
    await gallery.settle();
    await gallery.visit('machined');
    expect(await gallery.text('[name=model]')).not.toContain('step.png');
    await gallery.visit('displace');
    const mesh = await saved('PLY');
    for (const [side, grey] of [
      [1, 32900],
      [-1, 32850],
    ]) {
      const heights = heightsOf(mesh, ([, y]) => side * (y - 0.5) > 0.25);
      expect(heights.length).toBeGreaterThan(30);
      expect(maxOf(heights, (z) => Math.abs(z - 100 * (grey / 65535 - 0.5)))).toBeLessThan(1e-4);
    }
    expectSameMesh(await openMesh(await runCommand(gallery, files)), mesh);
  });

  test('a JPEG can be opened, repeated and carved to a budget, and a damaged map leaves an error and nothing to save', async () => {
    const data = Buffer.alloc(4 * 32 * 32).map((_, i) => ((i >> 2) % 32 < 16 ? 0 : 255));
    const files = { 'square.obj': SQUARE, 'half.jpg': jpeg.encode({ width: 32, height: 32, data }, 100).data };
    await gallery.open('#displace?level=1&height=0.1');
    await gallery.drop({ 'square.obj': SQUARE });
    await gallery.set('level', 32);
    await gallery.drop({ 'cut.png': faintStep().subarray(0, 40) });
    expect(await gallery.text('#notice.error')).toContain('cut.png cannot be read as PNG');
    expect(await gallery.exported('PLY')).toBeUndefined();
    await gallery.drop({ 'half.jpg': files['half.jpg'] });
    await gallery.keys('repeats', 'ArrowRight');
    const mesh = await saved('PLY');
    for (const [i, height] of [-0.05, 0.05, -0.05, 0.05].entries())
      expect(heightsOf(mesh, ([x]) => Math.abs(x - (2 * i + 1) / 8) < 0.01)[5]).toBeCloseTo(height, 2);
    expect(await isHidden('#command')).toBe(true);
    expectSameMesh(await runCode(gallery, files), mesh);

    await gallery.keys('repeats', 'Home');
    await gallery.set('thousands', 10);
    await gallery.keys('spread', 'ArrowDown');
    await gallery.type('height', '-0.1');
    const carved = await saved('PLY');
    expect(Math.min(...heightsOf(carved, ([x]) => x < 0.4))).toBeCloseTo(0.05, 2);
    expectSameMesh(await openMesh(await runCommand(gallery, files)), carved);
  });

  test('a model with no UVs says so, and takes a solid pattern', async () => {
    const files = { 'rod.stl': rod(10) };
    await gallery.open('#displace?level=1&period=9');
    await gallery.drop(files);
    await gallery.set('level', 8);
    expect(await gallery.text('#notice')).toContain('has no UVs');
    expect(await gallery.reason('height')).toContain('no UVs');
    expect((await gallery.exported('STL')).name).toBe('rod-smooth.stl');
    await gallery.press('Use a solid pattern instead');
    expect(await gallery.text('#notice')).toBe('');
    const coral = await saved();
    expect(measure(coral).openEdges).toBe(0);
    expect(coral.size[2]).toBeGreaterThan(20.2);
    expectSameMesh(await runCode(gallery, files), coral);

    await gallery.keys('map', 'ArrowDown');
    await gallery.keys('spread', 'ArrowDown');
    await gallery.keys('thousands', 'Home');
    const dimples = await saved();
    expect(dimples.indices.length / 3).toBe(await gallery.figure('Triangles'));
    expect(dimples.indices.length / 3).toBeLessThanOrEqual(10_000);
    expectSameMesh(await runCode(gallery, files), dimples);
  });

  test('a displaced model keeps its texture', async () => {
    await gallery.open('#displace?model=duck&level=2');
    const { meshes } = await openScene(await gallery.exported('GLB'));
    expect(meshes[0].material.map).toBeTruthy();
    expect(meshes[0].geometry.attributes.uv).toBeDefined();
  });
});

describe('the benchmark', () => {
  const report = async () => JSON.parse((await gallery.exported('JSON')).text);

  test('the least of jobs gets a sentence, three bars and finite figures', async () => {
    await gallery.open('#benchmark?model=icosahedron&level=1&rounds=1');
    await gallery.press('Run');
    expect(await gallery.text('.lead')).toMatch(/20 triangles in [\d.]+ ms .*Manifold/);
    expect(await gallery.page.$$('.race .bar')).toHaveLength(3);
    expect(await isHidden('.sheet table')).toBe(true);
    await gallery.page.click('.sheet summary');
    expect(await isHidden('.sheet table')).toBe(false);
    expect(await gallery.text('.sheet')).not.toMatch(/Infinity|NaN|∞|`|undefined/);
    const { sections, date, ...about } = await report();
    const browser = await gallery.page.evaluate(() => navigator.userAgent);
    expect(about).toMatchObject({ browser, rounds: 1, level: 1, faces: 20, complete: true });
    expect(await gallery.text('.sheet')).toContain(`WebGPU is on ${about.adapter}`);
    expect(Math.abs(Date.now() - Date.parse(date))).toBeLessThan(3.6e6);
    const timed = sections[0].rows.filter(({ label, note }) => !note && !label.includes('timestamp'));
    for (const { label, milliseconds } of timed) expect(milliseconds, label).toBeGreaterThan(0);
    await gallery.keys('level', 'ArrowRight');
    expect(await gallery.text('#controls')).toContain('The results are of the earlier ones');
  });

  test('it runs without WebGPU, and keeps what was finished when it is stopped', async () => {
    await gallery.page.evaluateOnNewDocument(() => delete Navigator.prototype.gpu);
    await gallery.open('#benchmark?model=icosahedron&level=2&rounds=15&full=true');
    await gallery.page.reload();
    await gallery.settle();
    await gallery.press('Run', { wait: false });
    await gallery.page.waitForSelector('.lead');
    await gallery.press('Cancel');
    expect(await gallery.text('.sheet')).toMatch(/80 triangles .* on the CPU.*needs WebGPU.*Stopped after/);
    const { adapter, complete, sections } = await report();
    expect({ adapter, complete }).toEqual({ adapter: 'none', complete: false });
    expect(await gallery.page.$$('.sheet table')).toHaveLength(sections.length);
    expect(sections[0].rows.map(({ label }) => label).join()).toMatch(/^Manifold[^,]*,CPU(?!.*WebGPU)/);
    const { files } = await gallery.exported('Save the input');
    expect(await runCode(gallery, files, 'mesh.indices.length')).toBe(60);
  });
});
