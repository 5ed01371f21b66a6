import { smooth } from 'apatch/gltf';
import { writeMesh } from 'apatch/io';
import { beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../../scripts/browser.js';
import { openEdges, read } from '../io/support/meshes.js';
import { circle, meshOf, objOf, prism } from '../io/support/polygons.js';
import { character, createIo } from '../io/support/scenes.js';
import { limitOf } from '../subdivision/reference.js';
import { pointsOf } from '../support/fixtures.js';
import { diagonalOf, norm, sub } from '../support/measure.js';
import { cube, randomOf, triangulated } from '../support/quad-cages.js';
import { buildCli, workspace } from './support.js';

beforeAll(buildCli);

test("an OBJ file's creases reach the surface", async () => {
  const { run } = workspace({ 'in.obj': `${objOf(cube())}\nt crease 5/1/0 4 5 7 6 4 2\n` });
  const { stdout } = await run('smooth in.obj -o out.obj --crease-angle 180 --backend cpu --json');
  expect(stdout).toMatch(/"creaseEdges": ?4\b/);
});

const CREASED = `${objOf(cube())}t crease 5/1/0 4 5 7 6 4 10\nt corner 1/1/0 0 2.5\n`;

test('inspect counts the creases and corners that a file marks', async () => {
  const { run } = workspace({ 'in.obj': CREASED });
  const { stdout } = await run('inspect in.obj --crease-angle 180');
  expect(stdout).toMatch(/creases +4 edges\n +marked +4 creases, 1 corner\n/);
  expect(JSON.parse((await run('inspect in.obj --json')).stdout).marked).toEqual({ creases: 4, corners: 1 });
});

test.each(['cpu', 'gpu'])("catmull-clark follows an OBJ file's polygons and marks, on the %s", async (backend) => {
  const cage = { ...meshOf(prism(circle(5, 1))), creases: { edges: [5, 6, 6, 7], sharpness: [1.5, 10] } };
  const tags = 't crease 3/2/0 5 6 7 1.5 10\nt corner 1/1/0 0 2\n';
  const { run, bytes } = workspace({ 'in.obj': objOf(prism(circle(5, 1))) + tags });
  const { code, stderr, stdout } = await run(`smooth in.obj -o out.obj -s catmull-clark -l 4 --backend ${backend}`, {
    env: { APATCH_BROWSER: backend === 'gpu' ? await findBrowser() : '' },
  });
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).not.toMatch(/recovered/);
  const fine = await read(bytes('out.obj'));
  expect(openEdges(fine)).toEqual([]);
  const faces = limitOf({ ...cage, corners: { vertices: [0], sharpness: [2] } }, 'catmull-clark', 2);
  const points = pointsOf(fine);
  // The pentagons come first, and are sampled otherwise than subdivision cuts them.
  for (const { position } of faces.filter(({ polygon }) => polygon > 1).flatMap(({ corners }) => corners)) {
    expect(Math.min(...points.map((point) => norm(sub(point, position))))).toBeLessThan(5e-4 * diagonalOf(cage));
  }
});

test('the report counts the quads that were recovered, over all the meshes of a scene', async () => {
  const { run, path, bytes } = workspace({ 'in.obj': objOf(triangulated(cube(), 'random', randomOf(1))) });
  expect((await run('smooth in.obj -o out.stl -s catmull-clark --backend cpu')).stdout).toMatch(/quads +6 recovered/);
  const document = await createIo().readBinary(await writeMesh(await read(bytes('in.obj')), { format: 'glb' }));
  document.getRoot().listMeshes()[0].clone();
  await createIo().write(path('in.glb'), document);
  const { stdout } = await run('smooth in.glb -o out.glb -s catmull-clark --backend cpu --json');
  expect(JSON.parse(stdout).report.recoveredQuads).toBe(12);
});

test('a skinned and morphed scene is subdivided as the transform does it, with --uvs', async () => {
  const { run, bytes } = workspace({ 'in.glb': await createIo().writeBinary(character().document) });
  expect((await run('smooth in.glb -o out.glb -s loop --uvs linear -l 3 --backend cpu')).code).toBe(0);
  const arraysOf = (document) =>
    document
      .getRoot()
      .listMeshes()[0]
      .listPrimitives()
      .flatMap((own) =>
        ['TEXCOORD_0', 'WEIGHTS_0'].map((name) => own.getAttribute(name)).concat(own.listTargets()[0].listAttributes()),
      )
      .map((values) => values.getArray());
  const expected = await character().document.transform(smooth({ scheme: 'loop', uvs: 'linear', level: 3 }));
  expect(arraysOf(await createIo().readBinary(bytes('out.glb')))).toEqual(arraysOf(expected));
  expect((await run('smooth in.glb -o out.glb --uvs linear')).stderr).toMatch(/--uvs is for .*catmull-clark or loop/);
});
