import { lstatSync, statSync, symlinkSync, chmodSync, truncateSync } from 'node:fs';
import { createServer } from 'node:http';
import { buildSurface, tessellate } from 'apatch';
import { writeMesh } from 'apatch/io';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { findBrowser } from '../../scripts/browser.js';
import { openEdges, png, read, triangles } from '../io/support/meshes.js';
import { circle, objOf, prism } from '../io/support/polygons.js';
import { character, compressedBall, createIo, validate } from '../io/support/scenes.js';
import { GLTF_BUFFER, gltfJson, TEXTS, TRIANGLES } from '../io/support/texts.js';
import { NO_CREASES, torus } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';
import { buildCli, CLI, workspace } from './support.js';

const OCTAHEDRON = `v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1
f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n`;
const TEXTURED = {
  'a.obj': 'mtllib a.mtl\no sheet\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl red\nf 1/1 2/1 3/1\n',
  'a.mtl': 'newmtl red\nKd 1 0 0\nmap_Kd MAPS\\Skin.PNG\n',
  'maps/skin.png': png(255, 0, 0),
};
const withBuffer = (uri) => JSON.stringify({ ...gltfJson(), buffers: [{ byteLength: GLTF_BUFFER.length, uri }] });

function expectSphere(mesh, tolerance) {
  expect(openEdges(mesh)).toEqual([]);
  for (const point of triangles(mesh).flat()) expect(Math.abs(Math.hypot(...point) - 1)).toBeLessThan(tolerance);
}

beforeAll(buildCli);

describe('smooth', () => {
  test('turns an octahedron into the unit sphere, and says how', async () => {
    const { run, bytes } = workspace({ 'a.obj': OCTAHEDRON });
    const { code, stdout, stderr } = await run('smooth a.obj -o b.obj --crease-angle 180 --backend cpu');
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/8 faces[^]*512 triangles, 258 vertices[^]*backend +cpu[^]*time/);
    expectSphere(await read(bytes('b.obj')), 1e-9);
  });

  test('does so on the GPU', async () => {
    const { run, bytes } = workspace({ 'a.obj': OCTAHEDRON });
    const env = { APATCH_BROWSER: await findBrowser() };
    const { code, stdout, stderr } = await run('smooth a.obj -o b.ply --crease-angle 180 --backend gpu --json', {
      env,
    });
    expect([code, stderr]).toEqual([0, '']);
    expect(JSON.parse(stdout)).toMatchObject({ backend: 'gpu', triangles: 512, report: { faces: 8 } });
    expectSphere(await read(bytes('b.ply')), 1e-5);
  });

  test('auto takes no software adapter, and gpu fails clearly without any', async () => {
    const { run, list } = workspace({ 'a.obj': OCTAHEDRON });
    const { backend, backendDetail } = JSON.parse((await run('smooth a.obj -o b.obj --json')).stdout);
    expect(`${backend} ${backendDetail}`).toMatch(/^cpu no hardware GPU found$|^gpu (?!.*software)/);
    // Only Vulkan's drivers can be hidden.
    if (process.platform !== 'linux') return;
    const env = { APATCH_BROWSER: 'none', VK_ICD_FILENAMES: 'none', VK_DRIVER_FILES: 'none' };
    const { code, stderr } = await run('smooth a.obj -o c.obj --backend gpu', { env });
    expect([code, stderr]).toEqual([5, expect.stringMatching(/^apatch: no WebGPU adapter found.*\n$/)]);
    expect(list()).toEqual(['a.obj', 'b.obj']);
  });

  test('keeps a glTF scene', async () => {
    const { run, bytes, list } = workspace({ 'a.glb': await createIo().writeBinary(character().document) });
    await Promise.all(
      ['glb', 'gltf'].map((format) => run(`smooth a.glb -o out/b.${format} --crease-angle 180 --backend cpu`)),
    );
    expect(list('out')).toEqual(['b.bin', 'b.glb', 'b.gltf', 'texture0.png', 'texture1.png']);
    const files = Object.fromEntries(list('out').map((name) => [name, bytes(`out/${name}`)]));
    for (const name of ['b.glb', 'b.gltf']) {
      expect(await validate(files[name], files)).toEqual([]);
      const mesh = await read(files[name], { files });
      expectSphere(mesh, 1e-6);
      expect(mesh.materials[1].textures.map_Kd.bytes).toEqual(png(0, 0, 255));
      expect(mesh.warnings).toEqual(['a flat mesh cannot hold skins, morph targets or animations']);
    }
  });

  test.each([
    ['b.glb', '0.05', 'cpu'],
    ['b.obj', '0.05', 'gpu'],
    ['b.glb', `${0.05 / (2 * Math.sqrt(3))}%`, 'cpu'],
  ])("keeps %s within %s of the surface, in the scene's units, on the %s", async (output, tolerance, backend) => {
    const document = await createIo().readBinary(await writeMesh(await read(OCTAHEDRON), { format: 'glb' }));
    document.getRoot().listNodes()[0].setScale([100, 100, 100]);
    const { run, bytes } = workspace({ 'a.glb': await createIo().writeBinary(document) });
    const line = `smooth a.glb -o ${output} --crease-angle 180 --tolerance ${tolerance} --backend ${backend}`;
    expect(await run(line, { env: { APATCH_BROWSER: await findBrowser() } })).toMatchObject({ code: 0, stderr: '' });
    const mesh = await read(bytes(output));
    const depthOf = ([a, b, c]) => 100 - Math.hypot(...a.map((x, k) => (x + b[k] + c[k]) / 3));
    const deepest = maxOf(triangles(mesh), depthOf);
    expect(deepest).toBeLessThanOrEqual(0.05);
    expect(deepest).toBeGreaterThan(0.02);
    expect(openEdges(mesh)).toEqual([]);
  });

  test.each([
    ['--fit approximate', { fit: 'approximate' }],
    ['--normal-weighting area --fairing none --crease-angle 180', { normalWeighting: 'area', fairing: 'none' }],
    [
      '-s a-patch-cubic --free-weights closest-quadric --crease-angle 180',
      { scheme: 'a-patch-cubic', freeWeights: 'closest-quadric' },
    ],
    [
      '-s gregory --boundaries hermite --curvature-fit quadric --solver guarded --crease-angle 180',
      { scheme: 'gregory', boundaries: 'hermite', curvatureFit: 'quadric', solver: 'guarded' },
    ],
    ['-s cubic --curvature-fit network --crease-angle 180', { scheme: 'cubic', curvatureFit: 'network' }],
    [
      '-s shirman-sequin --jensen 1.5 --alpha -0.5 --crease-angle 180',
      { scheme: 'shirman-sequin', jensen: 1.5, alpha: -0.5 },
    ],
  ])('%s reaches the library, for flat files and for scenes', async (flags, options) => {
    const coarse = await writeMesh(torus(8, 5, { jitter: 0.2 }), { format: 'glb' });
    const surface = buildSurface(
      await read(coarse).then(({ positions, indices }) => ({ positions, indices })),
      options.fit ? options : { ...options, ...NO_CREASES },
    );
    const expected = triangles(tessellate(surface, { level: 3, precision: 'float32' }));
    const { run, bytes } = workspace({ 'a.glb': coarse });
    for (const output of ['b.stl', 'b.glb']) {
      await run(`smooth a.glb -o ${output} -l 3 --backend cpu ${flags}`);
      expect(triangles(await read(bytes(output)))).toEqual(expected);
    }
  });

  test('reads from and writes to pipes', async () => {
    const pipe = (input) => workspace().run('smooth - -o - -f off -l 1 --backend cpu', { input });
    expect(triangles(await read((await pipe(TEXTS.stl)).stdout))).toEqual(TRIANGLES);
    const { stderr } = await pipe(`o ball\n${OCTAHEDRON}`);
    expect(stderr).toContain('warning: standard output: OFF cannot hold the names of parts');
  });

  test('takes several inputs on a pool, and one failure stops no other', async () => {
    const inputs = {
      'a.OBJ': OCTAHEDRON,
      'bad.off': 'OFF\n3 1 0\n0 0 x\n',
      'c.glb': await compressedBall('draco'),
      'd.glb': await compressedBall('meshopt'),
    };
    const { run, list, bytes } = workspace(inputs);
    const { code, stdout, stderr } = await run(
      `smooth ${Object.keys(inputs).join(' ')} -o out -f glb -j 2 --crease-angle 180 --json`,
    );
    expect(code).toBe(3);
    expect(stderr).toContain('apatch: bad.off, line 3: expected a vertex coordinate, found "x"\n');
    expect(JSON.parse(stdout).map(({ triangles, error }) => triangles ?? error.code)).toEqual([
      512,
      'invalid-file',
      512,
      512,
    ]);
    expect(list('out')).toEqual(['a.glb', 'c.glb', 'd.glb']);
    for (const name of list('out')) {
      expect(await validate(bytes(`out/${name}`))).toEqual([]);
      expectSphere(await read(bytes(`out/${name}`)), 1e-3);
    }
  });
});

describe('failure', () => {
  test.each([
    ['smooth a.obj', 2, "required option '-o, --output <path>'"],
    ['smooth a.obj -o b.obj --level 1.5', 2, 'whole number from 1 to 1024'],
    ['smooth a.obj -o b.obj -l 2 -t 1%', 2, 'cannot be used with'],
    ['smooth a.obj -o b.obj -t 0,1', 2, 'a length above 0, or a share'],
    ['smooth a.obj -o b.obj --max-level 4', 2, 'only with --tolerance'],
    ['smooth a.obj -o b.obj --jensen 1', 2, '--jensen is for --scheme shirman-sequin, not a-patch'],
    ['smoth a.obj', 2, 'Did you mean smooth?'],
    ['smooth a.obj -o b.fbx', 2, 'cannot tell the format of b.fbx'],
    ['smooth a.obj -o ./a.obj', 2, 'is also an input'],
    ['smooth a.obj empty.stl -o b.obj', 2, 'must be a folder'],
    ['smooth a.obj x/a.stl -o out -f ply', 2, 'would both be written to'],
    ['smooth empty.stl -o b.obj', 3, 'empty.stl: the file is empty'],
    ['smooth flat.obj -o b.obj', 3, 'flat.obj: the mesh has no faces with area'],
    ['smooth huge.ply -o b.obj', 4, 'huge.ply, line 3: 1,000,000,000 vertices'],
    ['smooth many.obj -o b.obj -l 1024', 4, 'which allows level 579'],
    ['smooth sparse.obj -o b.obj', 4, '3,000,000,000 bytes are more than the limit'],
    ['smooth none.obj -o b.obj', 6, 'cannot read none.obj: no such file or directory'],
    ['smooth a.obj -o b.obj/c.obj', 6, 'cannot write b.obj/c.obj'],
  ])('%s', async (line, exitCode, message) => {
    const { run, list, text, path } = workspace({
      'a.obj': OCTAHEDRON,
      'b.obj': 'earlier',
      'empty.stl': '',
      'flat.obj': 'v 0 0 0\nf 1 1 1\n',
      'huge.ply': 'ply\nformat ascii 1.0\nelement vertex 1000000000\n',
      'many.obj': OCTAHEDRON.repeat(100),
      'sparse.obj': '',
    });
    if (line.includes('sparse')) truncateSync(path('sparse.obj'), 3e9);
    const before = list();
    const { code, stdout, stderr } = await run(`${line} --backend cpu`);
    expect([code, stdout, stderr]).toEqual([exitCode, '', expect.stringMatching(/^apatch: .*\n$/)]);
    expect(stderr).toContain(message);
    expect([list(), text('a.obj'), text('b.obj')]).toEqual([before, OCTAHEDRON, 'earlier']);
  });

  test.each(['a.obj -o out/a.obj', 'a.obj b.obj -o out -j 2'])(
    'Ctrl-C while writing %s leaves nothing and harms nothing',
    async (files) => {
      const { run, list, text } = workspace({ 'a.obj': OCTAHEDRON, 'b.obj': OCTAHEDRON, 'out/a.obj': 'earlier' });
      const running = run(`smooth ${files} -l 400 --crease-angle 180 --backend cpu`);
      await vi.waitUntil(() => list('out').some((name) => /^\.apatch.*\.obj$/.test(name)), {
        timeout: 100_000,
        interval: 5,
      });
      running.child.kill('SIGINT');
      expect((await running).signal).toBe('SIGINT');
      expect([list('out'), text('out/a.obj')]).toEqual([['a.obj'], 'earlier']);
    },
  );

  test('so does a write that fails halfway', async () => {
    const { start, list, text } = workspace({ 'a.obj': OCTAHEDRON, 'b.obj': 'earlier' });
    const limited = ['-c', 'ulimit -f 8 && exec "$@"', 'sh', process.execPath, CLI];
    const { code, stderr } = await start('sh', [...limited, ...'smooth a.obj -o b.obj -l 32 --backend cpu'.split(' ')]);
    expect([code, stderr]).toEqual([6, 'apatch: cannot write b.obj: file too large\n']);
    expect([list(), text('b.obj')]).toEqual([['a.obj', 'b.obj'], 'earlier']);
  });
});

describe('output files', () => {
  test('materials and textures go with the model, and take no file that is not theirs', async () => {
    const { run, list, text, bytes } = workspace({ ...TEXTURED, 'out/b.mtl': 'mine', 'out/Skin.png': 'mine' });
    for (let round = 0; round < 2; round++) {
      expect((await run('smooth a.obj -o out/b.obj -q --backend cpu')).stderr).toBe('');
      expect(list('out')).toEqual(['Skin-2.png', 'Skin.png', 'b-2.mtl', 'b.mtl', 'b.obj']);
    }
    expect([text('out/b.mtl'), text('out/Skin.png')]).toEqual(['mine', 'mine']);
    expect(text('out/b.obj')).toMatch(/^mtllib b-2.mtl\n[^]*\no sheet\nusemtl red\n/);
    expect(text('out/b-2.mtl')).toBe('newmtl red\nKd 1 0 0\nmap_Kd Skin-2.png\n');
    expect(new Uint8Array(bytes('out/Skin-2.png'))).toEqual(TEXTURED['maps/skin.png']);
  });

  test("a second run replaces the first one's buffer", async () => {
    const { run, list, bytes } = workspace({ 'a.obj': OCTAHEDRON });
    for (const level of [1, 2]) await run(`smooth a.obj -o b.gltf -l ${level} --backend cpu`);
    expect(list()).toEqual(['a.obj', 'b.bin', 'b.gltf']);
    expect(triangles(await read(bytes('b.gltf'), { files: { 'b.bin': bytes('b.bin') } }))).toHaveLength(32);
  });

  test('a link stays a link, and a file keeps its permissions', async () => {
    const { run, path, text } = workspace({ 'a.obj': OCTAHEDRON, 'real.obj': 'earlier' });
    chmodSync(path('real.obj'), 0o600);
    symlinkSync('real.obj', path('link.obj'));
    await run('smooth a.obj -o link.obj --backend cpu');
    expect([lstatSync(path('link.obj')).isSymbolicLink(), statSync(path('real.obj')).mode & 0o777]).toEqual([
      true,
      0o600,
    ]);
    expect(text('real.obj')).toMatch(/^v /);
  });
});

describe("a file's references", () => {
  test.each(['../a.bin', 'link.bin'])('reach %s only when allowed', async (uri) => {
    const { run, path } = workspace({ 'a.bin': GLTF_BUFFER, 'model/a.gltf': withBuffer(uri) });
    symlinkSync('../a.bin', path('model/link.bin'));
    expect(await run('inspect model/a.gltf')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('--allow-outside'),
    });
    expect(await run('inspect model/a.gltf --allow-outside')).toMatchObject({ code: 0, stderr: '' });
  });

  test('reach a server only when allowed', async () => {
    const requests = [];
    const server = createServer((request, response) => (requests.push(request.url), response.end(GLTF_BUFFER)));
    onTestFinished(() => server.close().closeAllConnections());
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const { run } = workspace({ 'a.gltf': withBuffer(`http://127.0.0.1:${server.address().port}/a.bin`) });
    expect([(await run('inspect a.gltf')).code, requests]).toEqual([3, []]);
    expect([(await run('inspect a.gltf --allow-outside')).code, requests]).toEqual([0, ['/a.bin']]);
  });
});

describe('inspect', () => {
  const damaged = OCTAHEDRON.replace('f 1 3 5', 'f 1 1 5').replace('f 3 1 6', 'f 1 3 6') + 'f 2 4 5\n';

  test('counts the faults', async () => {
    const { run } = workspace({ 'a.obj': damaged, 'b.obj': OCTAHEDRON });
    expect((await run('inspect a.obj')).stdout).toMatch(
      /size +2 × 2 × 2\n +closed +no, 3 open edges\n +faults +1 degenerate face, 1 repeated face, 1 flipped face\n/,
    );
    const both = JSON.parse((await run('inspect a.obj b.obj --json')).stdout);
    expect(both).toMatchObject([
      { closed: false, report: { faces: 7 } },
      { closed: true, format: 'obj' },
    ]);
  });

  test("a file's names cannot steer the terminal", async () => {
    const json = { ...gltfJson(), extensionsUsed: ['\x1b[2J\x9b\nx'] };
    const { stderr } = await workspace({ 'a.gltf': JSON.stringify(json) }).run('inspect a.gltf');
    expect(stderr).toMatch(/^apatch: warning: [ -~]*\n$/);
  });
});

test('help lists the commands, the exit codes and examples', async () => {
  const { run } = workspace();
  expect(await run('--help')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/smooth[^]*inspect[^]*Exit codes/),
  });
  expect((await run('smooth --help')).stdout).toMatch(/--level[^]*Examples/);
});

test('long work shows a bar on a terminal, and only there', async () => {
  const { run, start, path } = workspace({ 'a.obj': OCTAHEDRON, 'tty.cjs': 'process.stderr.isTTY = true;' });
  const line = 'smooth a.obj -o b.stl -l 512 --backend cpu';
  const onTerminal = await start(process.execPath, ['-r', path('tty.cjs'), CLI, ...line.split(' ')], {
    env: { TERM: 'xterm' },
  });
  expect(onTerminal.stderr).toMatch(/\] \d+% tessellating[^]*\] \d+% writing/);
  expect((await run(line)).stderr).not.toContain('%');
});

test.each(['', '--ignore-normals'])("a file's polygons reach the surface, with the flags '%s'", async (flags) => {
  const model = prism(circle(7, 1));
  const { run, bytes } = workspace({ 'a.obj': objOf(model) });
  await run(`smooth a.obj -o b.off -l 1 --fit approximate --backend cpu ${flags}`);
  // A corner's limit is 1/4 of itself, 1/4 of its neighbours' mean and 1/2 of the mean of its faces' centres.
  for (const [, , z] of triangles(await read(bytes('b.off'))).flat()) expect(Math.abs(z)).toBeCloseTo(1 / 2, 12);
});
