import { writeMesh } from 'apatch/io';
import { expect, test } from 'vitest';
import { area, openEdges, read, textOf, volume } from './support/meshes.js';
import { circle, L_SHAPE, meshOf, objOf, prism } from './support/polygons.js';

const bracket = prism(L_SHAPE);
const STARTS = [0, 4, 8, 10, 12, 14, 16, 18, 20];

test.each([
  ['obj', 'text', STARTS],
  ['off', 'text', STARTS],
  ['ply', 'text', STARTS],
  ['ply', 'binary', STARTS],
  ['ply', 'big-endian', STARTS],
  ['stl', 'text', undefined],
  ['stl', 'binary', undefined],
  ['gltf', 'text', undefined],
  ['glb', 'binary', undefined],
])('%s as %s holds a mesh of polygons, whole if it can', async (format, storage, starts) => {
  const mesh = await read(await writeMesh(meshOf(bracket), { format, storage }));
  expect([area(mesh), volume(mesh), openEdges(mesh)]).toEqual([22, expect.closeTo(6, 12), []]);
  expect(mesh.topology && [...mesh.topology.polygonStarts]).toEqual(starts);
});

test('OBJ lists the corners as they were given', async () => {
  expect(textOf(await writeMesh(meshOf(bracket), { format: 'obj' }))).toBe(objOf(bracket));
});

test('a mesh that was read is written as its triangles', async () => {
  expect(
    textOf(await writeMesh(await read(objOf(bracket)), { format: 'obj' })).match(/^f \d+ \d+ \d+$/gm),
  ).toHaveLength(20);
});

test.each(['binary', 'text'])('%s PLY holds a polygon of more corners than a byte counts', async (storage) => {
  const { topology } = await read(await writeMesh(meshOf(prism(circle(256, 1))), { format: 'ply', storage }));
  expect([...topology.polygonStarts.slice(0, 4)]).toEqual([0, 254, 508, 510]);
});

test.each(['obj', 'glb'])('%s keeps groups of polygons', async (format) => {
  const groups = [
    { start: 0, count: 16, material: 'a' },
    { start: 16, count: Infinity, material: 'b' },
  ];
  const materials = [{ name: 'a' }, { name: 'b' }];
  expect((await read(await writeMesh({ ...meshOf(bracket), groups, materials }, { format }))).groups).toMatchObject([
    { start: 0, count: 30, material: 'a' },
    { start: 30, count: 30, material: 'b' },
  ]);
});

test.each([
  [{ faceSizes: [6, 2] }, 'faceSizes[1] is 2'],
  [{ faceSizes: [6] }, 'faceSizes add up to 6, but the mesh has 36 corners'],
  [{ groups: [{ start: 3, count: 3 }] }, 'the group at index 3 must hold whole polygons'],
])('%j is not written', async (change, message) => {
  await expect(writeMesh({ ...meshOf(bracket), ...change }, { format: 'obj' })).rejects.toThrow(message);
});
