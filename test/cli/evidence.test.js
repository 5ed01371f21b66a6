import { writeMesh } from 'apatch/io';
import { beforeAll, expect, test } from 'vitest';
import { addReports, listRegions } from '../../src/cli/findings.js';
import { read } from '../io/support/meshes.js';
import { blob, lathe, mapPoints } from '../support/fixtures.js';
import { cube, extruded, jittered, polygonsOf, quartered, randomOf } from '../support/quad-cages.js';
import { countCracks, quarters } from '../survey/tiles.js';
import { buildCli, workspace } from './support.js';

beforeAll(buildCli);

const random = randomOf(1);
const cage = polygonsOf(jittered(quartered(extruded(cube(), 4, random)), 0.15, random));
const pin = lathe(
  24,
  [0, 4, 5, 5, 4, 0].map((r, i) => [r, [0, 0, 1, 19, 20, 20][i]]),
);
const saved = async (meshes) =>
  workspace(
    Object.fromEntries(
      await Promise.all(Object.entries(meshes).map(async ([name, mesh]) => [name, await writeMesh(mesh, { name })])),
    ),
  );
const QUICKLY = '--level 2 --backend cpu';

test('one line suggests --scheme auto for a cage, unless a scheme is named', async () => {
  const { run } = await saved({ 'cage.obj': cage, 'soup.stl': cage, 'blob.ply': blob(1), 'pin.stl': pin });
  const { stdout } = await run(`smooth cage.obj soup.stl blob.ply pin.stl -o out ${QUICKLY} -j 1`);
  const hints = stdout.split(/^(?=\S)/m).map((summary) => summary.match(/--scheme auto/g)?.length ?? 0);
  expect(hints).toEqual([1, 1, 0, 0]);
  expect((await run(`smooth cage.obj -o a.obj ${QUICKLY} --scheme a-patch`)).stdout).not.toMatch(/auto/);
  expect((await run(`smooth soup.stl -o a.obj ${QUICKLY} --scheme auto`)).stdout).toMatch(/scheme +catmull-clark\n/);
});

test('a machined part is recognised, by default and with auto, and not with a number', async () => {
  const { run } = await saved({ 'pin.stl': pin });
  const { stdout } = await run('inspect pin.stl');
  expect(stdout).toMatch(/surfaces +2 planes, 1 cylinder, 2 cones\n/);
  expect(stdout).toMatch(/\n +cylinder +radius 5, axis \(0, 0, -?1\), through \(0, 0, [\d.]+\), 48 faces\n/);
  expect((await run('inspect pin.stl --crease-angle auto')).stdout).toBe(stdout);
  expect((await run('inspect pin.stl --crease-angle 60')).stdout).not.toMatch(/surfaces/);
  expect(JSON.parse((await run('inspect pin.stl --json')).stdout).report.regions).toHaveLength(5);
  expect((await run(`smooth pin.stl -o a.obj ${QUICKLY}`)).stdout).toMatch(/found +2 planes, 1 cylinder, 2 cones\n/);
});

test('tiles in one command meet, also far from the origin', async () => {
  const tiles = quarters().map((tile, i) => [`${i}.obj`, mapPoints(tile, ([x, y, z]) => [x, y, z + 1000])]);
  const { run, bytes } = await saved(Object.fromEntries(tiles));
  const names = tiles.map(([name]) => name);
  await run(`smooth ${names.join(' ')} -o out --boundary shared -t 0.003 --backend cpu`);
  expect(countCracks(await Promise.all(names.map((name) => read(bytes(`out/${name}`)))))).toBe(0);
  expect((await run('smooth 0.obj -o a.obj --boundary shared -t 1% --backend cpu')).stderr).toMatch(/may not meet/);
});

test.each([
  ['smooth in.obj -o a.obj --crease-angle 181', /--crease-angle.*must be auto, or a number from 0 to 180/],
  ['shell in.obj -o a.obj --thickness 1 --crease-angle none', /must be auto, or a number/],
  ['smooth in.obj -o a.obj --boundary yes', /--boundary.*free, shared/],
  ['smooth in.obj -o a.obj --boundary shared --fit approximate', /--boundary shared is not for --fit approximate/],
  ['smooth in.obj -o a.obj --denoise -s loop', /--denoise is not for --scheme loop/],
  ['smooth in.obj -o a.obj -s auto --jensen 1', /--jensen is for --scheme shirman-sequin, not auto/],
])('%s is refused', async (line, message) => {
  expect(await workspace().run(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

const plane = { kind: 'plane', faces: 2, centre: [1e-17, -1e-17, 1 / 3], axis: [0, 0, 1] };
const torus = { kind: 'torus', faces: 96, centre: [0, 0, 2], axis: [0.6, 0.8, 0], radius: 4.0000001, tubeRadius: 0.25 };

test('many regions are listed briefly, the curved ones first', () => {
  const lines = listRegions([...Array(14).fill(plane), torus], 20);
  expect(lines).toHaveLength(13);
  expect([lines[0], lines[1], lines[12]]).toEqual([
    'torus     radius 4, tube 0.25, axis (0.6, 0.8, 0), centre (0, 0, 2), 96 faces',
    'plane     normal (0, 0, 1), through (0, 0, 0.333), 2 faces',
    'and 3 more, which --json lists',
  ]);
});

test("a scene's report adds counts and joins lists", () => {
  const part = { scheme: 'catmull-clark', faces: 2, normals: 'given', patches: { regular: 2 }, recoveredQuads: 1 };
  const other = { scheme: 'a-patch', faces: 3, normals: 'estimated', patches: { split: 3 }, regions: [plane] };
  expect([part, other, other].reduce(addReports)).toEqual({
    scheme: 'a-patch, catmull-clark',
    faces: 8,
    normals: 'given',
    patches: { regular: 2, split: 6 },
    recoveredQuads: 1,
    regions: [plane, plane],
  });
});
