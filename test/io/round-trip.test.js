import { streamMesh, writeMesh } from 'apatch/io';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cornerValues, png, read, textOf, triangles } from './support/meshes.js';
import { validate } from './support/scenes.js';
import { FACES, POINTS } from './support/texts.js';

const SEED = 5;
const ALL = ['normals', 'uv', 'color', 'tangent', 'heat'];
const KINDS = [
  { format: 'obj', holds: ['normals', 'uv', 'color', 'names'] },
  { format: 'stl', storage: 'text', holds: [] },
  { format: 'stl', storage: 'binary', holds: [], isSingle: true },
  ...['text', 'binary', 'big-endian'].map((storage) => ({ format: 'ply', storage, holds: ALL })),
  { format: 'off', holds: ['color'] },
  ...['gltf', 'glb'].map((format) => ({ format, holds: [...ALL, 'names'], isSingle: true })),
];
const pyramid = { positions: POINTS.flat(), indices: FACES.flat() };

const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const coordinate = fc.oneof(
  fc.double({ min: -1e29, max: 1e29, noNaN: true }),
  fc.integer().map((n) => n / 7e6),
);
const fraction = fc.nat(255).map((n) => n / 255);
const angle = fc.nat(628).map((n) => n / 100);

const meshes = fc
  .tuple(fc.integer({ min: 3, max: 12 }), fc.integer({ min: 1, max: 10 }))
  .chain(([vertexCount, faceCount]) =>
    fc
      .record({
        Floats: fc.constantFrom(Float64Array, Float32Array),
        features: fc.subarray([...ALL, 'names']),
        points: list(coordinate, 3 * vertexCount),
        indices: list(fc.nat(vertexCount - 1), 3 * faceCount),
        angles: list(angle, vertexCount),
        fractions: list(fraction, 3 * vertexCount),
      })
      .map(({ Floats, features, points, indices, angles, fractions }) => {
        const attributes = {
          uv: { size: 2, values: Floats.from(fractions.slice(vertexCount)) },
          color: { size: 3, values: Floats.from(fractions) },
          tangent: { size: 4, values: Floats.from(angles.flatMap((a) => [-Math.sin(a), Math.cos(a), 0, -1])) },
          heat: { size: 1, values: Floats.from(angles) },
        };
        const hasNormals = features.includes('normals') || features.includes('tangent');
        const named = (face) => ({
          start: 3 * face,
          count: 3,
          material: `stuff ${face % 2}`,
          object: `piece ${face >> 1}`,
        });
        return {
          positions: Floats.from(points),
          indices,
          normals: hasNormals ? Floats.from(angles.flatMap((a) => [Math.cos(a), Math.sin(a), 0])) : undefined,
          attributes: Object.fromEntries(Object.entries(attributes).filter(([name]) => features.includes(name))),
          groups: features.includes('names') ? Array.from({ length: faceCount }, (_, face) => named(face)) : undefined,
        };
      }),
  );

async function write(mesh, { format, storage }, files) {
  const warnings = [];
  const writeFile = files && ((name, bytes) => void (files[name] = bytes));
  return {
    bytes: await writeMesh(mesh, { format, storage, writeFile, onWarning: (text) => warnings.push(text) }),
    warnings,
  };
}

describe.each(KINDS)('$format $storage', (kind) => {
  const { format, holds, isSingle } = kind;
  const isGltf = format.startsWith('gl');

  test(`random meshes come back, and what does not is named (seed ${SEED})`, async () => {
    const property = fc.asyncProperty(meshes, async (mesh) => {
      const { bytes, warnings } = await write(mesh, kind);
      const back = await read(bytes);
      const round = isSingle || mesh.positions instanceof Float32Array ? (x) => Math.fround(x) + 0 : (x) => x;
      expect(triangles(back).flat(2).map(round)).toEqual(triangles(mesh).flat(2).map(round));

      const valuesOf = (of, name) =>
        (name === 'normals'
          ? triangles(of, of.normals)
          : cornerValues(of, name).map((corners) => corners.map((row) => row.slice(0, mesh.attributes[name].size)))
        ).flat(2);
      const words = {
        normals: 'normals',
        uv: 'texture coordinates',
        color: 'colours',
        tangent: 'tangents',
        heat: '"heat"',
      };
      for (const name of ALL.filter((name) => (name === 'normals' ? mesh.normals : mesh.attributes[name]))) {
        expect(warnings.join().includes(words[name])).toBe(!holds.includes(name));
        if (!holds.includes(name)) continue;
        const [got, wanted] = [valuesOf(back, name), valuesOf(mesh, name)];
        expect(Math.max(...got.map((value, i) => Math.abs(value - wanted[i])))).toBeLessThan(1e-6);
      }
      if (holds.includes('names')) expect(back.groups).toEqual(mesh.groups);
      else expect(warnings.join().includes('materials')).toBe(!!mesh.groups);
      if (isGltf) expect(await validate(bytes)).toEqual([]);
    });
    await fc.assert(property, { seed: SEED, numRuns: isGltf ? 40 : 100 });
  });

  test('names stay text', async () => {
    const names = [
      'a\nv 9 9 9\nf 1 1 1',
      'a\rend_header\r',
      'ends in \\',
      'a # b',
      '"}]<script>',
      'facet normal 0 0 0',
      '__proto__',
      '../../x',
      '\u2028',
    ];
    for (const name of names) {
      const files = {};
      const mesh = {
        ...pyramid,
        attributes: { uv: { size: 2, values: Array(10).fill(0) }, [name]: { size: 1, values: Array(5).fill(0) } },
        groups: [{ start: 0, count: 18, material: name, object: name, name }],
        materials: [
          {
            name,
            properties: { Kd: `1 1 1\nnewmtl b`, [name]: '1' },
            textures: { map_Kd: { path: name, bytes: png(0, 0, 0) } },
          },
        ],
      };
      const { bytes } = await write(mesh, kind, files);
      const back = await read(bytes, { files });
      expect(triangles(back)).toEqual(triangles(pyramid));
      expect(back.warnings).toEqual([]);
      expect(back.materials?.length).toBe(['stl', 'off'].includes(format) ? undefined : 1);
      for (const file of Object.keys(files)) expect(file).toMatch(/^[^./\\\n\r][^/\\\n\r]*\.(mtl|png|bin)$/);
      if (isGltf) expect(back.groups[0]).toMatchObject({ material: name, object: name });
      if (isGltf) expect(await validate(bytes, files)).toEqual([]);
    }
  });
});

test(`any float32 survives as text (seed ${SEED})`, async () => {
  const bits = fc.sample(fc.noBias(fc.integer({ min: 0x30000000, max: 0x4c000000 })), { seed: SEED, numRuns: 90_000 });
  const positions = new Float32Array(Uint32Array.from(bits).buffer);
  positions.set([0.1, -0.001, 1e-7, 999999.94, 1e6, 0.99999994, 1e-45, 100, 9.999999e-5]);
  const bytes = await writeMesh({ positions }, { format: 'obj' });
  expect(textOf(bytes.subarray(0, 13))).toBe('v 0.1 -0.001 ');
  const back = Float32Array.from(textOf(bytes).match(/(?<=^v .*)\S+/gm), Number);
  expect(back.findIndex((value, i) => value !== positions[i])).toBe(-1);
  expect(back).toHaveLength(positions.length);
});

test('a large file comes in chunks, with progress', async () => {
  const positions = Float64Array.from({ length: 180_000 }, (_, i) => Math.sin(i));
  const [chunks, fractions] = [[], []];
  for await (const chunk of streamMesh({ positions }, { name: 'a.OFF', onProgress: (x) => fractions.push(x) }))
    chunks.push(chunk);
  expect(chunks.length).toBeGreaterThan(3);
  expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThan(1.1e6);
  expect(fractions).toEqual(fractions.toSorted());
  expect(fractions.at(-1)).toBe(1);
  expect((await read(Buffer.concat(chunks))).positions.every((value, i) => value === positions[i])).toBe(true);
});

test('a model far from the origin keeps its digits, or the format says that it cannot', async () => {
  const far = { ...pyramid, positions: pyramid.positions.map((x) => x + 1e7 + 0.1) };
  expect((await write(far, { format: 'stl' })).warnings[0]).toContain('holds float32');
  for (const format of ['ply', 'glb']) {
    expect((await write(far, { format })).warnings).toEqual([]);
    const { positions } = await read(await writeMesh(far, { format }));
    expect([...positions].sort()).toEqual(far.positions.toSorted().map((x) => expect.closeTo(x, 6)));
  }
});

test.each([
  [{ ...pyramid, indices: [0, 1, 5] }, { format: 'obj' }, 'invalid-mesh', 'indices[2] is 5'],
  [{ positions: [0, 0, 0, 1, 0, 0, 0, NaN, 0] }, { format: 'stl' }, 'invalid-mesh', 'positions[7]'],
  [{ positions: [] }, { format: 'ply' }, 'invalid-mesh', 'no faces'],
  [undefined, { format: 'ply' }, 'invalid-mesh', 'positions'],
  [{ ...pyramid, groups: [{ start: 0, count: 21 }] }, { format: 'obj' }, 'invalid-mesh', 'group'],
  [pyramid, { format: 'fbx' }, 'invalid-option', 'format must be one of'],
  [pyramid, { format: 'obj', storage: 'binary' }, 'invalid-option', 'storage of obj'],
  [pyramid, { fromat: 'obj' }, 'invalid-option', 'unknown option "fromat"'],
])('bad input to the writer %#', async (mesh, options, code, message) => {
  await expect(writeMesh(mesh, options)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
});
