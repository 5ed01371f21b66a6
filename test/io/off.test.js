import { expect, test } from 'vitest';
import { cornerValues, read, refusal, triangles } from './support/meshes.js';
import { TEXTS, TRIANGLES, wrap } from './support/texts.js';

const HEADER = 'OFF\n# pyramid\n5 5 0';

test.each(['OFF5 5 0', 'OFF 5 5 0', 'OFF\n5 5', 'OFF\n5\n5\n0', 'nOFF\n3\n5 5 0', '5 5 0'])(
  'the header %j',
  async (header) => {
    expect(triangles(await read(TEXTS.off.replace(HEADER, header), { name: 'a.off' }))).toEqual(TRIANGLES);
  },
);

const triangle = (keyword, vertexValues, faceValues = '') =>
  `${keyword}\n3 1 0\n${['0 0 0', '2 0 0', '0 2 0'].map((point) => `${point} ${vertexValues}\n`).join('')}3 0 1 2 ${faceValues}\n`;

test.each([
  [triangle('COFF', '255 51 0 255'), [1, 0.2, 0, 1]],
  [triangle('COFF', '1 0.5 0'), [1, 0.5, 0]],
  [triangle('OFF', '', '0 255 51'), [0, 1, 0.2]],
  [triangle('OFF', '', '0.5 0.5 1.0 0.75'), [0.5, 0.5, 1, 0.75]],
])('colours %#', async (text, color) => {
  expect(cornerValues(await read(text), 'color')).toEqual([[color, color, color]]);
});

test('normals, colours and texture coordinates come in that order', async () => {
  const mesh = await read(triangle('STCNOFF', '0 0 1 1 0 0 1 0.25 0.5'));
  expect([[...mesh.normals.slice(0, 3)], cornerValues(mesh, 'color')[0][0], cornerValues(mesh, 'uv')[0][0]]).toEqual([
    [0, 0, 1],
    [1, 0, 0, 1],
    [0.25, 0.5],
  ]);
});

test('homogeneous coordinates', async () => {
  expect([...(await read(triangle('4OFF', '2'))).positions]).toEqual([0, 0, 0, 1, 0, 0, 0, 1, 0]);
});

test.each([
  ['5 5 0', '1000000000 5 0', 'limit-exceeded: line 3: 1,000,000,000 vertices'],
  ['5 5 0', '5 6 0', 'the file ends after 5 of 6 faces'],
  ['5 5 0', '5 4 0', 'line 13: more data follows the 4 faces'],
  ['5 5 0', '4 5 0', 'line 10: a face uses vertex 4'],
  ['3 3 0 4', '3 3 0 5', 'line 13: a face uses vertex 5, but the file has 5, counted from 0'],
  ['3 3 0 4', '3 3 0', 'line 13: expected a vertex number, found the end of the line'],
  ['OFF', 'OFF BINARY', 'binary OFF is not supported'],
])('%j changed to %j is refused', async (from, to, message) => {
  expect(await refusal(TEXTS.off.replace(from, to))).toContain(message);
});

test('a face may wrap over lines', async () => {
  expect([...(await read('OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0\n1\n2\n')).indices]).toEqual([0, 1, 2]);
});

test.each([
  ['OFF', '', ''],
  ['OFF', '', '0 255 51'],
  ['OFF', '', '0.5 0.5 1.0 0.75'],
  ['COFF', '1 0.5 0', ''],
  ['STCNOFF', '0 0 1 1 0 0 1 0.25 0.5', ''],
])('%s with %j on vertices and %j on faces wraps at any width', async (keyword, vertexValues, faceValues) => {
  const text =
    triangle(keyword, vertexValues, faceValues).replace('3 1 0', '3 9 0') + `3 2 1 0 ${faceValues}\n`.repeat(8);
  const expected = await read(text);
  for (const width of [1, 2, 3, 4, 5, 6, 7, 99]) {
    expect(await read(wrap(text, 'OFF\n', width), { name: 'a.off' }), `${width} to a line`).toEqual(expected);
  }
});
