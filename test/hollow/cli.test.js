import { readMesh, writeMesh } from 'apatch/io';
import { expect, it, vi } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { workspace } from '../cli/support.js';
import { fixtures, mapPoints } from '../support/fixtures.js';
import { measure } from '../support/measure.js';
import { slow } from '../support/suite.js';

const cube = mapPoints(fixtures.cube.mesh, (p) => p.map((x) => 10 * x));
const files = {
  'cube.obj': await writeMesh(cube, { format: 'obj' }),
  'open.obj': await writeMesh(fixtures['flat square'].mesh, { format: 'obj' }),
};

/** Runs the command in this process, which costs a tenth of a new one. */
async function run(folder, line) {
  const words = line.split(' ').map((word) => (/\.[a-z]{3}$/.test(word) ? folder.path(word) : word));
  const said = { stdout: '', stderr: '' };
  const spies = Object.keys(said).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text, done) => ((said[name] += text), done?.(), true)),
  );
  try {
    await createProgram().parseAsync(['hollow', ...words], { from: 'user' });
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return said;
}

slow(it)('writes a solid, and prints the volume saved', async () => {
  const folder = workspace(files);
  const { stdout, stderr } = await run(folder, 'cube.obj -o out.obj --thickness 2 --level 1');
  expect([stdout, stderr]).toEqual([expect.stringContaining('216 of a volume of 1000, which is 22%'), '']);
  const solid = await readMesh(folder.bytes('out.obj'), { name: 'out.obj' });
  expect([solid.normals, solid.indices.length]).toEqual([undefined, 3 * 24]);
  expect(measure(solid)).toMatchObject({ openEdges: 0, euler: 4, volume: expect.closeTo(784, 4) });
});

it('warns where nothing is saved', async () => {
  const { stdout, stderr } = await run(workspace(files), 'cube.obj -o out.stl --thickness 30% -l 2 --json');
  expect(JSON.parse(stdout)).toMatchObject({ triangles: 48, report: { saved: 0, cavities: 0 } });
  expect(stderr).toMatch(/warning: .*cube.obj: there is no room for a cavity under a wall of 5.196/);
});

it('writes nothing for an open mesh', async () => {
  const folder = workspace(files);
  await expect(run(folder, 'open.obj -o out.stl --thickness 1%')).rejects.toThrow(/open.obj: the mesh is not closed/);
  expect(folder.list()).toEqual(Object.keys(files));
});
