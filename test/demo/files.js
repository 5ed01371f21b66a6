// From the user's files to those that they save.
import { AnimationMixer, Vector3 } from 'three';
import { expect, onTestFinished, test } from 'vitest';
import { buildCli, CLI, workspace } from '../cli/support.js';
import { character, compressedBall, createIo } from '../io/support/scenes.js';
import { measure } from '../support/measure.js';
import { driver } from './gallery.js';
import { eggDocument, eggGlb, eggObj, OCTAHEDRON } from './models.js';
import { openMesh, openScene, validate } from './readers.js';

export function testFiles(gallery) {
  const chosen = (view = gallery) => view.text('[name=model] :checked');

  test('a skinned, textured GLB comes out smooth and animated, as from the command shown', async () => {
    const given = await createIo().writeBinary(character().document);
    await gallery.open('#smooth?model=icosahedron&level=4&play=false');
    await gallery.drop({ 'my hero.glb': given });
    await gallery.keys('crease', 'End');
    expect(await gallery.text('#notice')).toBe('');
    const file = await gallery.exported('GLB');
    expect(await gallery.text('#saved')).toBe('Saved my hero-smooth.glb.');
    expect(await validate(file.bytes)).toEqual([]);

    const { positions, indices } = await openMesh(file);
    expect(indices.length).toBe(3 * 8 * 16);
    for (let at = 0; at < positions.length; at += 3)
      expect(Math.hypot(...positions.slice(at, at + 3))).toBeCloseTo(1, 5);
    const { scene, meshes, animations } = await openScene(file);
    expect(meshes.map(({ material }) => [material.name, material.map.name])).toEqual([
      ['top', '0'],
      ['bottom', '1'],
    ]);
    const mixer = new AnimationMixer(scene);
    mixer.clipAction(animations[0]).play();
    mixer.update(0.5);
    scene.updateMatrixWorld(true);
    const { position } = meshes[0].geometry.attributes;
    const pole = [...Array(position.count).keys()].find((v) => position.getY(v) === 1);
    expect([...meshes[0].getVertexPosition(pole, new Vector3())]).toEqual([1, 1, 0]);

    await buildCli();
    const folder = workspace({ 'my hero.glb': given });
    const words = (await gallery.text('#command pre')).match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
    const { code } = await folder.start(process.execPath, [CLI, ...words.slice(2), '--backend', 'cpu']);
    expect(code).toBe(0);
    expect(folder.bytes(file.name).equals(file.bytes)).toBe(true);

    await gallery.exported('STL');
    expect(await gallery.text('#saved')).toMatch(/no skins, morph targets or animations/);
  });

  test('a .gltf opens with its buffer and images, which may come later', async () => {
    const { json, resources } = await createIo().writeJSON(eggDocument(), { basename: 'egg' });
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.drop({ 'egg.gltf': JSON.stringify(json) });
    expect(await gallery.text('#notice.error')).toMatch(/egg\.bin.*not found/);
    expect(await chosen()).toBe('Icosahedron');
    const { 'egg.bin': buffer, ...images } = resources;
    await gallery.drop({ 'egg.gltf': JSON.stringify(json), 'egg.bin': buffer });
    expect(await gallery.text('#notice.warning')).toMatch(/texture .* was not found.*drop the missing/s);
    await gallery.drop(images);
    expect(await gallery.text('#notice')).toBe('');
    const file = await gallery.exported('GLB');
    expect(await validate(file.bytes)).toEqual([]);
    expect((await openScene(file)).meshes.map(({ material }) => material.map.name)).toEqual(['0', '1']);
  });

  test.each(['draco', 'meshopt'])('a GLB under %s opens and is saved', async (kind) => {
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.drop({ [`${kind}.glb`]: await compressedBall(kind) });
    expect(await gallery.figure('Patches')).toBe(8);
    expect(await validate((await gallery.exported('GLB')).bytes)).toEqual([]);
    expect(measure(await openMesh(await gallery.exported('STL')))).toMatchObject({ openEdges: 0, euler: 2 });
  });

  test('bundled models are saved upright, in the units asked for', async () => {
    await gallery.open('#smooth?model=vase&level=1');
    const [x, y, z] = (await openMesh(await gallery.exported('STL'))).size;
    expect(z).toBeGreaterThan(1.2 * y);
    await gallery.keys('scale', 'ArrowDown');
    const { size } = await openMesh(await gallery.exported('GLB'));
    expect(size).toEqual([x, z, y].map((side) => expect.closeTo(side / 1000, 8)));
    expect(await gallery.text('#command pre')).toMatch(/-o vase-smooth.glb --up z:y --scale 0.001$/);
    expect(await gallery.text('#saved')).toBe('Saved vase-smooth.glb.');
    await gallery.open('#smooth?level=1');
    const duck = (await openMesh(await gallery.exported('GLB'))).size;
    expect(duck[0]).toBeGreaterThan(1);
    expect((await openMesh(await gallery.exported('STL'))).size).toEqual([duck[0], duck[2], duck[1]]);
  });

  test('a far model keeps its shape in a GLB, and an STL says that it cannot', async () => {
    await gallery.open('#smooth?model=icosahedron&level=1');
    await gallery.drop({ 'far.obj': eggObj([500000, 100, 4000000]) });
    const { positions } = await openMesh(await gallery.exported('GLB'));
    for (let at = 0; at < positions.length; at += 3) {
      const [x, y, z] = positions.slice(at, at + 3);
      expect(Math.hypot(x - 500000, (y - 100) / 2, z - 4000000)).toBeCloseTo(1, 5);
    }
    await gallery.exported('STL');
    expect(await gallery.text('#saved')).toContain('float32');
    const document = eggDocument();
    for (const primitive of document.getRoot().listMeshes()[0].listPrimitives()) {
      const points = primitive.getAttribute('POSITION');
      points.setArray(points.getArray().map((x) => x + 100000));
    }
    await gallery.drop({ 'blurred.glb': await createIo().writeBinary(document) });
    await gallery.exported('GLB');
    expect(await gallery.text('#saved')).toContain('float32');
  });

  test('two meshes dropped at once are both listed', async () => {
    await gallery.open('#smooth?model=icosahedron&level=1');
    await gallery.drop({ 'one.obj': OCTAHEDRON, 'two.glb': await eggGlb() });
    expect([await chosen(), await gallery.figure('Patches')]).toEqual(['one.obj', 8]);
    expect(await gallery.text('#notice.warning')).toContain('two.glb');
    await gallery.keys('model', 'ArrowUp');
    expect([await chosen(), await gallery.figure('Patches')]).toEqual(['two.glb', 80]);
  });

  test('Back undoes a file and then a visit, and leaves each entry as it was', async () => {
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.page.evaluate(() => sessionStorage.setItem('apatch#schemes', '#schemes?level=1'));
    await gallery.visit('schemes');
    await gallery.drop({ 'later.obj': OCTAHEDRON });
    for (const [move, model, hash] of [
      ['goBack', 'Uneven torus', '#schemes?level=1'],
      ['goBack', 'Icosahedron', '#smooth?model=icosahedron&level=2'],
      ['goForward', 'Uneven torus', '#schemes?level=1'],
    ]) {
      await gallery.navigate(() => gallery.page[move]());
      expect([await chosen(), await gallery.address('#')]).toEqual([model, hash]);
    }
  });

  test('a new tab has the file, and a link to one that the browser lacks says so', async () => {
    await gallery.open('#smooth?model=icosahedron&level=2');
    await gallery.drop({ 'kept.obj': eggObj() });
    const page = await gallery.page.browser().newPage();
    const tab = driver(page);
    await page.goto(gallery.page.url());
    await tab.settle();
    expect([await chosen(tab), await tab.figure('Triangles')]).toEqual(['kept.obj', 320]);
    await tab.open('#smooth?model=file:0:theirs.obj');
    expect(await tab.text('#notice.error')).toMatch(/theirs\.obj, which this browser does not have/);
    expect(await tab.exported('OBJ')).toBeUndefined();
    await page.close();
  });

  test('a long build shows its progress, cannot be saved meanwhile, and is cancelled and started again', async () => {
    await gallery.open('#smooth?model=icosahedron&level=1&input=false');
    // A build pauses by a message. With long pauses it outlasts the test on any machine.
    await gallery.page.evaluate(() => {
      const { postMessage } = MessagePort.prototype;
      MessagePort.prototype.postMessage = function (message) {
        setTimeout(() => postMessage.call(this, message), 300);
      };
      window.hurry = () => (MessagePort.prototype.postMessage = postMessage);
    });
    onTestFinished(() => gallery.page.evaluate(() => void window.hurry()));
    await gallery.drop({ 'dense.obj': eggObj([0, 0, 0], 6) }, { wait: false });
    const progress = () => gallery.page.waitForSelector('#job:not([hidden]) progress[value]');
    await progress();
    await gallery.press('OBJ', { wait: false });
    expect(await gallery.text('#saved')).toContain('Nothing to save');
    await gallery.press('Cancel');
    expect(await gallery.state()).toBe('cancelled');
    expect((await gallery.picture()).clay).toBeLessThan(0.002);
    await gallery.press('Start again', { wait: false });
    await progress();
    await gallery.key('Escape');
    expect(await gallery.state()).toBe('cancelled');
    await gallery.press('Start again', { wait: false });
    await progress();
    await gallery.drop({ 'small.obj': OCTAHEDRON });
    expect([await gallery.state(), await gallery.figure('Patches')]).toEqual(['ready', 8]);
  });

  test('Copy puts the command on the clipboard, and the model that it reads can be saved', async () => {
    const { page } = gallery;
    await gallery.open('#smooth?model=icosahedron&level=2');
    await page.browserContext().overridePermissions(page.url(), ['clipboard-read', 'clipboard-sanitized-write']);
    await page.focus('#command button');
    await page.keyboard.press('Enter');
    await page.waitForSelector('#command ::-p-text(Copied)');
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /^npx apatch smooth icosahedron.obj .*--level 2/,
    );
    const input = await gallery.exported('Save the input');
    expect([input.name, (await openMesh(input)).indices.length]).toEqual(['icosahedron.obj', 60]);
  });
}
