import { buildSurface, tessellate } from 'apatch';
import { writeMesh } from 'apatch/io';
import { describe, expect, test } from 'vitest';
import { bytesOf, cornerValues, read, refusal, triangles } from './support/meshes.js';
import { TEXTS, TRIANGLES } from './support/texts.js';

function binary({ header = '', count = TRIANGLES.length, words = [], order = 'LE' } = {}) {
  const bytes = Buffer.alloc(84 + 50 * TRIANGLES.length);
  bytes.write(header, 'latin1');
  bytes[`writeUInt32${order}`](count, 80);
  for (const [i, corners] of TRIANGLES.entries()) {
    for (const [k, value] of [NaN, NaN, NaN, ...corners.flat()].entries())
      bytes[`writeFloat${order}`](value, 84 + 50 * i + 4 * k);
    bytes.writeUInt16LE(words[i] ?? 0, 132 + 50 * i);
  }
  return bytes;
}

describe('binary', () => {
  test.each([
    ['plain', binary()],
    ['with a header that starts with "solid"', binary({ header: 'solid part\nfacet normal 0 0 1'.padEnd(80) })],
    ['with that header and a final newline', bytesOf(binary({ header: 'solid part'.padEnd(80) }), '\r\n')],
    ['with a header in UTF-16', binary({ header: '\xff\xfes\0o\0l\0i\0d\0' })],
    ['with a header that names another format', binary({ header: 'BLENDER export' })],
    ['padded to a block', bytesOf(binary(), new Uint8Array(128))],
    ['with a count left at zero', binary({ count: 0 })],
    ['big-endian', binary({ order: 'BE' })],
  ])('%s', async (_, bytes) => {
    const mesh = await read(bytes, { name: 'part.STL' });
    expect(triangles(mesh)).toEqual(TRIANGLES);
    expect(mesh.positions).toHaveLength(15);
    expect(mesh.attributes).toBeUndefined();
  });

  test.each([
    [
      binary({ header: 'solid' }).subarray(0, 300),
      'byte 300: the header counts 6 facets, but the file holds 4: it is cut short',
    ],
    [binary({ count: 4 }), 'byte 80: the header counts 4 facets, but the file holds 6'],
    [binary({ count: 4e9 }), 'limit-exceeded: a.stl, byte 80: 4,000,000,000 triangles'],
    [binary().fill(255, 150, 154), 'byte 150: facet 2 has the coordinate NaN'],
  ])('refusal %#', async (bytes, message) => {
    expect(await refusal(bytes, { name: 'a.stl' })).toContain(message);
  });

  test('facet colours, in both conventions', async () => {
    const firstTwo = async (bytes) =>
      cornerValues(await read(bytes), 'color')
        .slice(0, 2)
        .map(([color]) => color);
    expect(await firstTwo(binary({ words: [0x801f] }))).toEqual([
      [0, 0, 1],
      [1, 1, 1],
    ]);
    expect(await firstTwo(binary({ header: 'COLOR=\0\xff\0\xff', words: [0x001f, 0x8000] }))).toEqual([
      [1, 0, 0],
      [0, 1, 0],
    ]);
  });
});

describe('text', () => {
  test('several solids, one of them empty', async () => {
    const { groups } = await read(
      `${TEXTS.stl}solid empty\nendsolid\n${TEXTS.stl.replaceAll('pyramid', 'second one')}`,
    );
    expect(groups).toEqual([
      { start: 0, count: 18, object: 'pyramid' },
      { start: 18, count: 18, object: 'second one' },
    ]);
  });

  test.each([
    ['on one line', (text) => text.replaceAll('\n', ' ')],
    [
      'with normals that are no numbers',
      (text) => text.replaceAll('normal 0.00 0.00 0.00', 'normal -1.#IND00 nan inf'),
    ],
    ['with no normals', (text) => text.replaceAll(' normal 0.00 0.00 0.00', '')],
    ['with keywords in two words', (text) => text.replaceAll('end', 'end ')],
    ['with a name hard against the keyword', (text) => text.replaceAll('solid ', 'solid')],
    ['with no endsolid', (text) => text.replace('endsolid pyramid', '')],
  ])('%s', async (_, save) => {
    expect(triangles(await read(save(TEXTS.stl)))).toEqual(TRIANGLES);
  });

  test('cut short inside a facet', async () => {
    expect(await refusal(TEXTS.stl.split('\n').slice(0, 5).join('\n'))).toContain(
      'line 5: expected "vertex", found the end of the file',
    );
  });
});

test.each(['binary', 'text'])('facet normals in a %s file do not block smoothing', async (storage) => {
  const positions = [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1];
  const indices = [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5];
  const mesh = await read(await writeMesh({ positions, indices }, { format: 'stl', storage }));
  const fine = tessellate(buildSurface(mesh, { creaseAngle: 180 }), { level: 4 });
  for (const point of triangles(fine).flat()) expect(Math.hypot(...point)).toBeCloseTo(1, 8);
});
