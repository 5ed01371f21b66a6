import { existsSync, linkSync, symlinkSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { read } from '../io/support/meshes.js';
import { GLTF_BUFFER, gltfJson } from '../io/support/texts.js';
import { buildCli, CLI, workspace } from './support.js';

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
const painted = (library) => `mtllib ${library}\nusemtl paint\n${TRIANGLE}`;
const paint = (red) => `newmtl paint\nKd ${red} 0 0\n`;

/** Runs a line of sh in which `apatch` is the command. */
const inShell = ({ start }, line) =>
  start('sh', ['-c', `apatch() { "$NODE" "$CLI" "$@"; }; ${line}`], { env: { NODE: process.execPath, CLI } });

beforeAll(buildCli);

describe('no output lands on an input', () => {
  const files = {
    'in.obj': painted('in.mtl'),
    'in.mtl': paint(1),
    'outer.obj': TRIANGLE.replaceAll(/(v . .) 0/g, '$1 1'),
    'scene.gltf': JSON.stringify({ ...gltfJson(), buffers: [{ byteLength: GLTF_BUFFER.length, uri: 'scene.bin' }] }),
    'scene.bin': GLTF_BUFFER,
    'deep/er/other.obj': TRIANGLE,
  };

  test.each([
    'smooth in.obj -o x/../in.obj',
    'smooth in.obj -o x/y/../../',
    'smooth in.obj -o x/.. -f obj',
    'smooth in.obj outer.obj -o x/..',
    'smooth in.obj -o x/../soft.obj',
    'smooth in.obj -o x/../hard.obj',
    'smooth in.obj -o down/x/../../../in.obj',
    'smooth in.obj -o down/../../',
    'smooth in.obj -o in.mtl -f obj',
    'smooth scene.gltf -o scene.bin -f glb',
    'smooth - -o in.obj < in.obj',
    'smooth in.obj -o - -f obj >> in.obj',
    'shell in.obj --thickness 1 -o x/../in.obj',
    'shell in.obj --thickness 1 -o in.mtl -f obj',
    'shell in.obj --outer outer.obj -o x/../outer.obj',
    'shell in.obj --outer - -o outer.obj < outer.obj',
  ])('%s', async (line) => {
    const space = workspace(files);
    symlinkSync('in.obj', space.path('soft.obj'));
    linkSync(space.path('in.obj'), space.path('hard.obj'));
    symlinkSync('deep/er', space.path('down'));
    const before = space.list();
    const { code, stderr } = await inShell(space, `apatch ${line} --backend cpu`);
    expect([code, stderr]).toEqual([2, expect.stringContaining('is also an input')]);
    expect(space.list()).toEqual(before);
    for (const [name, content] of Object.entries(files)) expect(space.bytes(name)).toEqual(Buffer.from(content));
  });

  test('a way through a missing folder makes no folder', async () => {
    const { run, list } = workspace({ 'in.obj': TRIANGLE });
    expect((await run('smooth in.obj -o x/../out.obj --backend cpu')).code).toBe(0);
    expect(list()).toEqual(['in.obj', 'out.obj']);
  });

  test('a file is not taken for the folder of its name', async () => {
    const { run, text } = workspace({ 'a.obj': 'mine' });
    const { code } = await run('implicit z --box 1 -o a.obj/ -f obj');
    expect([code, text('a.obj')]).toEqual([6, 'mine']);
  });

  test.each([1, 2])("an earlier output's library stays if another input uses it, with %i jobs", async (jobs) => {
    const { run, text } = workspace({
      'a.obj': painted('a.mtl'),
      'a.mtl': paint(1),
      'b.obj': painted('out/a.mtl'),
      'out/a.obj': painted('a.mtl'),
      'out/a.mtl': paint(0.5),
    });
    expect((await run(`smooth a.obj b.obj -o out -j ${jobs} --backend cpu`)).code).toBe(0);
    expect(['a', 'a-2', 'b'].map((name) => text(`out/${name}.mtl`))).toEqual([0.5, 1, 0.5].map(paint));
  });
});

describe('no output lands on another', () => {
  test('through a link', async () => {
    const { run, path, text } = workspace({ 'a.obj': TRIANGLE, 'b.obj': TRIANGLE, 'out/a.obj': 'earlier' });
    symlinkSync('a.obj', path('out/b.obj'));
    const { code, stderr } = await run('smooth a.obj b.obj -o out --backend cpu');
    expect([code, stderr, text('out/a.obj')]).toEqual([2, expect.stringContaining('would both be written'), 'earlier']);
  });

  test('through a link to a file that the first makes', async () => {
    const { run, path, text } = workspace({ 'a.obj': `o a\n${TRIANGLE}`, 'b.obj': `o b\n${TRIANGLE}`, 'out/x': '' });
    symlinkSync('a.obj', path('out/b.obj'));
    await run('smooth a.obj b.obj -o out -j 1 --backend cpu');
    for (const name of 'ab') expect(text(`out/${name}.obj`)).toContain(`\no ${name}\n`);
  });

  test('when jobs that run at once want one name for their libraries', async () => {
    // A library is named after the first 60 characters of its model.
    const names = [0, 1].map((i) => `${'m'.repeat(60)}${i}.obj`);
    const { run, list, bytes } = workspace(
      Object.fromEntries(
        names.flatMap((name, i) => [
          [name, painted(`${i}.mtl`)],
          [`${i}.mtl`, paint(i)],
        ]),
      ),
    );
    expect((await run(`smooth ${names.join(' ')} -o out -j 2 -l 200 --backend cpu`)).code).toBe(0);
    const files = Object.fromEntries(list('out').map((name) => [name, bytes(`out/${name}`)]));
    for (const [i, name] of names.entries()) {
      expect((await read(files[name], { files })).materials[0].properties.Kd).toBe(`${i} 0 0`);
    }
  });
});

describe('standard output', () => {
  const lines = [
    'smooth a.obj -o - -f obj --backend cpu',
    'smooth a.obj -o - -f glb --backend cpu',
    'smooth a.obj -o /dev/null -f stl --backend cpu',
    'smooth a.obj -o /dev/null -f stl --json --backend cpu',
    'shell a.obj -o - -f ply --thickness 1 --backend cpu',
    'implicit z --box 1 -o /dev/null -f stl --json',
    'inspect a.obj --json',
    'smooth --help',
    '--version',
  ];

  // The limit is one block of 512 or 1024 bytes, of which the file leaves two.
  const nearlyFull =
    'ulimit -f 1; size=$( (head -c 2000 /dev/zero > probe) 2> /dev/null; wc -c < probe); head -c $((size - 2)) /dev/zero > out';

  test.each(lines)('that is cut short fails %s', async (line) => {
    const { code, stderr } = await inShell(workspace({ 'a.obj': TRIANGLE }), `${nearlyFull}; apatch ${line} >> out`);
    expect(code).toBe(6);
    expect(stderr.match(/^apatch: (?!warning).*/gm)).toEqual(['apatch: cannot write standard output: file too large']);
  });

  test('so does a report that goes to standard error in its place', async () => {
    const line = `${nearlyFull}; apatch smooth a.obj -o - -f obj --json --backend cpu 2>> out`;
    expect((await inShell(workspace({ 'a.obj': TRIANGLE }), line)).code).toBe(6);
  });

  test.skipIf(!existsSync('/dev/full')).each([lines[0], 'inspect a.obj', '--help'])(
    'that is full fails %s',
    async (line) => {
      const { code, stderr } = await inShell(workspace({ 'a.obj': TRIANGLE }), `apatch ${line} > /dev/full`);
      expect([code, stderr]).toEqual([6, 'apatch: cannot write standard output: no space left on device\n']);
    },
  );

  test.each([
    ['inspect a.obj --json', 0, ''],
    [lines[0], 6, 'apatch: cannot write standard output: broken pipe\n'],
  ])('whose reader has left ends %s with %i', async (line, code, stderr) => {
    const script = `mkfifo pipe; exec 3<> pipe 4> pipe 3<&-; apatch ${line} >&4`;
    expect(await inShell(workspace({ 'a.obj': TRIANGLE }), script)).toMatchObject({ code, stderr });
  });
});
