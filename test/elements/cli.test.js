import { writeMesh } from 'apatch/io';
import { beforeAll, expect, it } from 'vitest';
import { findMeshio } from '../../scripts/meshio.js';
import { buildCli, workspace } from '../cli/support.js';
import { crumpledFan } from '../shell/support.js';
import { pointsOf } from '../support/fixtures.js';
import { maxOf, norm } from '../support/measure.js';
import { integrate, spheres } from './support.js';

beforeAll(buildCli);

const python = findMeshio();
const READ = `
import json, sys, meshio
mesh = meshio.read(sys.argv[1])
flat = lambda arrays: {name: values.ravel().tolist() for name, values in arrays.items()}
cells = {name: [x for block in blocks for x in block.tolist()] for name, blocks in mesh.cell_data.items()}
print(json.dumps({"positions": mesh.points.ravel().tolist(), **flat(mesh.cells_dict), **flat(mesh.point_data), **cells,
  "names": flat(mesh.field_data)}))`;

const [inner, { outer }] = spheres(2);
const groups = ['<north> & "é"', 'south'].map((name, i) => ({ start: 480 * i, count: 480, name }));
const files = {
  'inner.ply': await writeMesh(inner, { format: 'ply' }),
  'outer.ply': await writeMesh(outer, { format: 'ply' }),
  'parts.obj': await writeMesh({ ...inner, attributes: {}, groups }, { format: 'obj' }),
  'fan.obj': await writeMesh(crumpledFan(), { format: 'obj' }),
};

async function openWithMeshio(line) {
  const { run, start } = workspace(files);
  const result = JSON.parse((await run(`shell ${line} -o wall.vtu --json`)).stdout);
  const { stdout, stderr } = await start(python, ['-c', READ, 'wall.vtu']);
  expect(stderr).toBe('');
  // meshio turns VTK's wedges over, into the order that the library has.
  const { wedge: wedges = [], hexahedron: hexahedra = [], ...read } = JSON.parse(stdout);
  expect(result).toMatchObject({ wedges: wedges.length / 6, hexahedra: hexahedra.length / 8 });
  return { wedges, hexahedra, ...read };
}

it.runIf(python)('writes a file in which meshio finds both sorts of element, right side out', async () => {
  const read = await openWithMeshio('inner.ply --outer outer.ply --level 4 --layers 6 --scale 10 --up y:z');
  const { volume, inverted } = integrate(read);
  expect(Math.min(read.wedges.length, read.hexahedra.length)).toBeGreaterThan(0);
  expect(inverted).toBe(0);
  expect(Math.abs(volume / ((4 / 3) * Math.PI * (8 ** 3 - 7 ** 3)) - 1)).toBeLessThan(0.005);
  expect(maxOf(pointsOf(read), (p, node) => Math.abs(norm(p) - 7.5 - 0.5 * read.field[node]))).toBeLessThan(0.03);
  expect(maxOf(read.heat, (heat, node) => Math.abs(heat - 60 - 40 * read.field[node]))).toBeLessThan(1e-4);
});

it.runIf(python)('names the groups, and turns wedges over on request', async () => {
  const { names, group, face, ...read } = await openWithMeshio('parts.obj --thickness 0.1 -l 1 --wedge-order gmsh');
  expect(integrate(read).inverted).toBe(read.wedges.length / 6);
  expect(Object.entries(names)).toEqual([
    [expect.stringMatching(/^<north>.&."é"$/), [0]],
    ['south', [1]],
  ]);
  expect(group).toEqual(face.map((number) => +(number >= 160)));
});

it('writes inverted elements only with leave, and a warning', async () => {
  const { run, list } = workspace(files);
  const line = 'shell fan.obj --thickness 0.05 --crease-angle 180';
  const refused = await run(`${line} -o fan.vtu`);
  expect([refused.code > 0, list().includes('fan.vtu')]).toEqual([true, false]);
  const allowed = await run(`${line} -o - -f vtu --allow-inverted`);
  expect([allowed.code, allowed.stdout]).toEqual([0, expect.stringMatching(/^<\?xml.*<\/VTKFile>\n$/s)]);
  for (const { stderr } of [refused, allowed]) expect(stderr).toMatch(/Jacobian is not positive/);
});

it.each([
  ['-o a.obj --layers 2', '--layers is for elements'],
  ['-o a.vtu --layer 0', 'elements need a solid'],
])('refuses %s', async (flags, message) => {
  const { code, stderr } = await workspace(files).run(`shell inner.ply --thickness 0.1 ${flags}`);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
