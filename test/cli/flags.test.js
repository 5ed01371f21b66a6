// The flags that every command has for its output, and what is said of flags that have no effect.
import { writeMesh } from 'apatch/io';
import { describe, expect, test, vi } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { bytesOf, openEdges, read, volume } from '../io/support/meshes.js';
import { ball, createIo } from '../io/support/scenes.js';
import { TEXTS } from '../io/support/texts.js';
import { blob, icosahedron, terrain } from '../support/fixtures.js';
import { slowCases } from '../support/suite.js';
import { workspace } from './support.js';

const round = icosahedron();
const twoSided = ball();
twoSided.mesh.listPrimitives()[0].setMaterial(twoSided.document.createMaterial().setDoubleSided(true));
const uv = { size: 2, values: Array.from({ length: 24 }, (_, i) => i / 24) };
const FILES = {
  'bare.obj': await writeMesh(round, { format: 'obj' }),
  'lit.obj': await writeMesh({ ...round, normals: round.positions, attributes: { uv } }, { format: 'obj' }),
  'lit.glb': await writeMesh({ ...round, normals: round.positions }, { format: 'glb' }),
  'open.obj': await writeMesh(terrain(1, 3), { format: 'obj' }),
  'noisy.obj': await writeMesh(blob(1), { format: 'obj' }),
  'sided.glb': await createIo().writeBinary(twoSided.document),
  'pyramid.stl': TEXTS.stl,
  'pyramid.glb': await writeMesh(await read(TEXTS.stl), { format: 'glb' }),
  'legacy.obj': bytesOf(TEXTS.obj.replace('pyramid', '\xea\xf3\xe1')),
  'faceted.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n',
  'painted.ply': TEXTS.ply.replace('comment pyramid', 'comment TextureFile a.png'),
  'a.png': 'not read',
};

/** Runs a command in this process, which costs a tenth of a new one. */
async function run(line) {
  const folder = workspace(FILES);
  const words = line.split(' ').map((word) => (/\.[a-z]{3}$/.test(word) ? folder.path(word) : word));
  const [command] = words;
  if (command === 'smooth' || command === 'shell')
    words.push('--backend', 'cpu', ...(words.includes('-l') ? [] : ['-l', '2']));
  const said = [];
  const listen = (stream, list) =>
    vi.spyOn(stream, 'write').mockImplementation((text, done) => (list.push(text), done?.(), true));
  const spies = [listen(process.stderr, said), listen(process.stdout, [])];
  try {
    await createProgram().parseAsync([...words, command === 'inspect' ? '--json' : '-q'], { from: 'user' });
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return { warnings: said.join(''), result: (name) => read(folder.bytes(name)), bytes: folder.bytes };
}

const sizeOf = ({ positions }) =>
  [0, 1, 2]
    .map((axis) => positions.filter((_, i) => i % 3 === axis))
    .map((each) => [Math.min(...each), Math.max(...each)]);

describe('--up and --scale', () => {
  // The pyramid's tip is at z = 12.5, and its base reaches from y = -0.25 to 2.75.
  const [AS_IS, TO_Y, TO_Z] = [
    [
      [-0.25, 2.75],
      [0, 12.5],
    ],
    [
      [0, 12.5],
      [-2.75, 0.25],
    ],
    [
      [-12.5, 0],
      [-0.25, 2.75],
    ],
  ];

  test.each([
    ['pyramid.stl', 'out.glb', '', 1, AS_IS],
    ['pyramid.stl', 'out.glb', '--up z --scale 0.001', 0.001, TO_Y],
    ['pyramid.stl', 'out.glb', '--up +Y', 1, AS_IS],
    ['pyramid.glb', 'out.obj', '--up z --scale 1000', 1000, TO_Z],
    ['pyramid.glb', 'out.glb', '--up z:y --scale 2', 2, TO_Y],
    ['pyramid.stl', 'out.ply', '--up -z:y', 1, TO_Z],
  ])('from %s to %s with %j', async (input, output, flags, scale, expected) => {
    const { warnings, result } = await run(`smooth ${input} -o ${output} ${flags}`.trim());
    const found = sizeOf(await result(output))
      .flat()
      .map((x) => x / scale);
    expect([warnings.includes('--up'), found]).toEqual([
      false,
      [-1.5, 1.5, ...expected.flat()].map((x) => expect.closeTo(x, 4)),
    ]);
  });

  test.each([
    'shell bare.obj --thickness 0.1',
    ...slowCases([
      'implicit x^2+y^2+4z^2=1 --box 2 --tolerance 0.05',
      'rational 2s 4t 1-s^2-t^2 1+s^2+t^2 --box 3 --tolerance 0.05',
    ]),
  ])('with --compress in %s', async (command) => {
    const plain = await (await run(`${command} -o out.glb`)).result('out.glb');
    const { bytes, result } = await run(`${command} -o out.glb --up z --scale 10 --compress draco`);
    const changed = await result('out.glb');
    expect(String(bytes('out.glb'))).toContain('KHR_draco_mesh_compression');
    expect([openEdges(changed), volume(changed) / 1000]).toEqual([[], expect.closeTo(volume(plain), 2)]);
    expect(sizeOf(changed)[1]).toEqual(sizeOf(plain)[2].map((z) => expect.closeTo(10 * z, 2)));
  });

  test.each(['--scale 0', '--scale 1,5', '--up w', '--up x:y:z', '--compress draco'])(
    '%s is refused',
    async (flags) => {
      await expect(run(`smooth bare.obj -o out.stl ${flags}`)).rejects.toThrow(flags.split(' ')[0]);
    },
  );
});

describe('a flag with no effect', () => {
  const OVERRULED = "the file's normals overrule --crease-angle 20";

  test.each([
    ['smooth lit.obj -o out.obj --crease-angle 20', OVERRULED],
    ['smooth lit.glb -o out.glb --crease-angle 20', OVERRULED],
    ['inspect lit.obj --crease-angle 20', OVERRULED],
    ['shell lit.obj -o out.obj --thickness 0.1 --crease-angle 20', OVERRULED],
    ['smooth bare.obj -o out.obj --ignore-normals', 'since the file has no normals'],
    ['smooth faceted.obj -o out.obj --ignore-normals', 'only those of its faces'],
    ['shell bare.obj -o out.obj --thickness 0.1 --ignore-normals', 'since the file has no normals'],
    ['smooth bare.obj -o out.stl --normals blended', 'since STL holds no vertex normals'],
    ['smooth bare.obj -o out.obj --normals blended -l 1', 'since --level 1'],
    ['smooth lit.obj -o out.obj --normal-weighting area', "since the file's own normals are used"],
    ['smooth bare.obj -o out.obj --normal-weighting area -s loop', 'since loop estimates no normals'],
    ['smooth bare.obj -o out.obj --fit interpolate -s loop', "since loop never passes through a cage's vertices"],
    ['smooth bare.obj -o out.obj --boundary shared', 'since the mesh has no open border'],
    ['smooth bare.obj -o out.obj --denoise', 'since no noise'],
    ['shell bare.obj -o out.obj --thickness 0.1 --denoise', 'since no noise'],
    ['shell bare.obj -o out.obj --thickness 0.1 --spline-level 1', 'since splines start at level 2'],
    ['smooth bare.obj -o out.obj --uvs linear -s loop', 'since the file has no UVs'],
    ['smooth lit.obj -o out.obj --uvs linear -s auto', 'since --scheme auto chose a-patch'],
    ['smooth pyramid.stl -o out.obj --fairing global', 'since every face lies on a plane'],
    ['smooth pyramid.stl -o out.obj -s cubic --solver guarded', 'since every face stays flat'],
    ['smooth bare.obj -o out.obj -s shirman-sequin --jensen 2 -l 1', '--jensen has no effect, since --level 1'],
    ['smooth bare.obj -o out.obj -j 2', '--jobs has no effect, since there is one input, too small to share out'],
    ['smooth bare.obj -o out.obj --encoding sjis', '--encoding has no effect'],
    ['inspect bare.obj --encoding sjis', '--encoding has no effect'],
    ['smooth bare.obj -o out.stl --up z', 'since no file is glTF; to turn the model give both axes, as in --up z:y'],
    ['smooth lit.glb -o out.glb --up z', 'since both files are glTF'],
  ])('is named: %s', async (line, warning) => {
    const { warnings } = await run(line);
    expect([warnings, warnings.split('\n').length]).toEqual([expect.stringContaining(warning), 2]);
  });

  test.each([
    'smooth pyramid.stl -o out.stl',
    'smooth bare.obj -o out.off',
    'shell bare.obj -o out.stl --thickness 0.01',
    'implicit x+y+z --box 1 -o out.stl',
    'smooth painted.ply -o out.ply',
    'inspect sided.glb',
    'smooth noisy.obj -o out.obj --crease-angle 90 --fairing none --normal-weighting area --normals blended',
    'smooth lit.obj -o out.obj --crease-angle 20 --ignore-normals',
    'smooth lit.obj -o out.obj --crease-angle 180',
    'smooth lit.obj -o out.obj --crease-angle 20 -s loop --uvs linear',
    'smooth open.obj -o out.obj --boundary shared',
    'smooth legacy.obj -o out.obj --encoding windows-1251',
  ])('and nothing else is: %s', async (line) => {
    expect((await run(line)).warnings).toBe('');
  });
});
