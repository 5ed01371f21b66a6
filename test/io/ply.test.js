import { buildSurface } from 'apatch';
import { describe, expect, test } from 'vitest';
import { bytesOf, cornerValues, png, read, refusal, triangles } from './support/meshes.js';
import { TEXTS, TRIANGLES, wrap } from './support/texts.js';

const XYZ = ['property float x', 'property float y', 'property float z'];
const INDICES = 'property list uchar int vertex_indices';
const text = (header, ...rows) => ['ply', 'format ascii 1.0', ...header, 'end_header', ...rows, ''].join('\n');
const triangle = (vertexProperties, values, faceProperties = [], faceValues = '', comments = []) =>
  text(
    [...comments, 'element vertex 3', ...XYZ, ...vertexProperties, 'element face 1', INDICES, ...faceProperties],
    ...['0 0 0', '1 0 0', '0 1 0'].map((point) => `${point} ${values}`),
    `3 0 1 2 ${faceValues}`,
  );

describe.each(['little', 'big'])('binary, %s-endian', (order) => {
  const pack = (Type, ...values) =>
    values
      .map((value) => Buffer.from(Type.of(value).buffer))
      .map((bytes) => (order === 'big' ? bytes.reverse() : bytes));
  const file = (end, first) => {
    const header = [
      ...['ply', `format binary_${order}_endian 1.0`, 'comment C:\\scans\\', 'element flag 1', 'property uchar value'],
      ...[
        'element vertex 3',
        'property double z',
        'property list short float samples',
        'property short x',
        'property float y',
      ],
      ...['element face 1', 'property uchar flags', 'property list uint ushort vertex_index', 'end_header', ''],
    ];
    const vertex = (x, y, z) => [
      ...pack(Float64Array, z),
      ...pack(Int16Array, 1),
      ...pack(Float32Array, 9),
      ...pack(Int16Array, x),
      ...pack(Float32Array, y),
    ];
    const face = [[7], ...pack(Uint32Array, 3), ...pack(Uint16Array, 2, 1, 0)];
    return bytesOf(
      header.join(end),
      [first],
      ...vertex(-2, 0.5, 0.1),
      ...vertex(300, 0, 0),
      ...vertex(0, 1, 0),
      ...face,
    );
  };

  test.each(['\n', '\r\n', '\r'].flatMap((end) => [10, 13, 32, 35].map((first) => [end, first])))(
    'header lines end in %j and the first data byte is %i',
    async (end, first) => {
      const mesh = await read(file(end, first));
      expect(triangles(mesh)).toEqual([
        [
          [0, 1, 0],
          [300, 0, 0],
          [-2, 0.5, 0.1],
        ],
      ]);
      expect(mesh.warnings).toEqual([
        'line 4: left out 1 "flag" element',
        'left out the vertex property "samples"',
        'left out the face property "flags"',
      ]);
    },
  );

  test('cut short', async () => {
    const bytes = file('\n', 0);
    expect(await refusal(bytes.subarray(0, -1))).toContain(
      `byte ${bytes.length - 2}: expected a number for "vertex_index"`,
    );
  });
});

test('normals, texture coordinates, colours and other properties', async () => {
  const names = [
    'float nx',
    'float ny',
    'float nz',
    'float u',
    'float v',
    'uchar red',
    'uchar green',
    'uchar blue',
    'float Quality',
  ];
  const mesh = await read(
    triangle(
      names.map((name) => `property ${name}`),
      '0 0 1 0.5 0.25 255 51 1 7',
    ),
  );
  expect([...mesh.normals.slice(0, 3)]).toEqual([0, 0, 1]);
  const first = Object.keys(mesh.attributes).map((name) => [name, cornerValues(mesh, name)[0][0]]);
  expect(Object.fromEntries(first)).toEqual({ uv: [0.5, 0.25], color: [1, 0.2, 1 / 255], Quality: [7] });
});

test('colours and texture coordinates on faces, with a texture', async () => {
  const properties = [
    'property list uchar float texcoord',
    ...['red', 'green', 'blue'].map((name) => `property uchar ${name}`),
  ];
  const files = { 'skin.png': png(1, 2, 3) };
  const mesh = await read(triangle([], '', properties, '6 0 0 1 0 0 1 0 255 0', ['comment TextureFile skin.png']), {
    files,
  });
  expect(cornerValues(mesh, 'uv')).toEqual([
    [
      [0, 0],
      [1, 0],
      [0, 1],
    ],
  ]);
  expect(cornerValues(mesh, 'color')[0][2]).toEqual([0, 1, 0]);
  expect(mesh.materials).toEqual([
    { name: mesh.groups[0].material, textures: { map_Kd: { path: 'skin.png', bytes: files['skin.png'] } } },
  ]);
});

test('triangle strips, declared before the vertices', async () => {
  const header = ['element tristrips 1', 'property list int int vertex_indices', 'element vertex 4', ...XYZ];
  const { indices } = await read(text(header, '8 0 1 2 3 -1 3 2 0', '0 0 0', '1 0 0', '0 1 0', '1 1 0'));
  expect([...indices]).toEqual([0, 1, 2, 2, 1, 3, 3, 2, 0]);
});

test('a cube stored as 24 vertices is one closed cube', async () => {
  const sides = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => [axis, sign]));
  const rows = sides.flatMap(([axis, sign]) =>
    [
      [1, 1],
      [-1, 1],
      [-1, -1],
      [1, -1],
    ].map(([u, v]) =>
      [
        [sign, u, sign * v],
        [sign, 0, 0],
      ]
        .flatMap((p) => p.map((_, k) => p[(k + 3 - axis) % 3]))
        .join(' '),
    ),
  );
  const faces = sides.map((_, i) => `4 ${[0, 1, 2, 3].map((k) => 4 * i + k).join(' ')}`);
  const header = [
    'element vertex 24',
    ...XYZ,
    ...XYZ.map((line) => line.replace(/.$/, 'n$&')),
    'element face 6',
    INDICES,
  ];
  const { report } = buildSurface(await read(text(header, ...rows, ...faces)));
  expect(report).toMatchObject({ vertices: 8, faces: 12, boundaryEdges: 0, flippedFaces: 0, creaseEdges: 12 });
});

test('an element with no properties takes no time, whatever its count', async () => {
  expect(triangles(await read(TEXTS.ply.replace('element face', 'element void 1e15\nelement face')))).toEqual(
    TRIANGLES,
  );
});

test.each([
  ['vertex 5', 'vertex 1000000000', 'limit-exceeded: line 4: 1,000,000,000 vertices are more than the limit'],
  ['vertex 5', 'vertex 40000000', 'line 4: the header counts 40,000,000 "vertex" elements, but only'],
  ['face 5', 'face 6', 'the file ends after 5 of 6 "face" elements'],
  ['face 5', 'face 4', 'line 20: more data follows'],
  ['3 3 0 4', '3 3 0 5', 'line 20: a face uses vertex 5, but the file has 5'],
  ['3 3 0 4', '3 3 0 -1', 'a face uses vertex -1'],
  ['12.50', '12.50 1', 'line 15: the line holds more numbers than the header declares'],
  ['12.50', 'nan', 'line 15: a vertex coordinate must be a finite number'],
  ['float y', 'real y', 'line 6: expected a type such as float, int or uchar, found "real"'],
  ['float y', 'float w', 'no vertices with the properties x, y and z'],
  ['vertex_indices', 'corners', 'line 8: the faces have no list property named "vertex_indices"'],
  ['end_header\n', '', 'line 10: expected "element"'],
])('%j changed to %j is refused', async (from, to, message) => {
  expect(await refusal(TEXTS.ply.replace(from, to))).toContain(message);
});

test.each([1, 2, 4, 5, 99])('text may have %i numbers to a line', async (width) => {
  expect(await read(wrap(TEXTS.ply, 'end_header\n', width))).toEqual(await read(TEXTS.ply));
});

test('a number that is missing is still found on its line', async () => {
  expect(await refusal(TEXTS.ply.replace(' 12.50', ''))).toContain('line 15: expected a number for "z"');
});
