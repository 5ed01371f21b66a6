// The options of writing: units, the up axis and compression.
import { buildSurface, tessellate } from 'apatch';
import { smooth } from 'apatch/gltf';
import { writeMesh } from 'apatch/io';
import draco from 'draco3dgltf';
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { describe, expect, test } from 'vitest';
import { concatenate } from '../../src/io/bytes/encoding.ts';
import { streamDocument } from '../../src/io/gltf/files.ts';
import { blob } from '../support/fixtures.js';
import { degrees, norm, sub } from '../support/measure.js';
import { slow } from '../support/suite.js';
import { openEdges, read, rowOf, triangles, volume } from './support/meshes.js';
import { accessor, ball, character, createIo, validate } from './support/scenes.js';
import { FACES, POINTS } from './support/texts.js';

const AXES = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1], '-x': [-1, 0, 0], '-y': [0, -1, 0], '-z': [0, 0, -1] };
const pyramid = { positions: POINTS.flat(), indices: FACES.flat() };
const near = (values, digits = 5) => Array.from(values, (x) => expect.closeTo(x, digits));

async function save(document, options) {
  const chunks = [];
  for await (const chunk of streamDocument(document, { format: 'glb', ...options })) chunks.push(chunk);
  return concatenate(chunks);
}

describe('scale and up', () => {
  test('z up in millimetres becomes y up in metres', async () => {
    const directions = Array(5).fill([0, 0.6, 0.8]).flat();
    const mesh = {
      ...pyramid,
      normals: directions,
      attributes: { tangent: { size: 4, values: Array(5).fill([0, 1, 0, -1]).flat() } },
    };
    const written = await read(await writeMesh(mesh, { format: 'ply', scale: 0.001, up: { from: 'z', to: 'y' } }));
    expect(rowOf(written.positions, 3, 4)).toEqual([0, 0.0125, -0.00125]);
    expect(rowOf(written.normals, 3, 4)).toEqual([0, 0.8, -0.6]);
    expect(rowOf(written.attributes.tangent.values, 4, 4)).toEqual([0, 0, -1, -1]);
  });

  test.each(Object.keys(AXES))('%s turns to every axis with no mirror, in a mesh as in a scene', async (from) => {
    for (const to of Object.keys(AXES)) {
      const mesh = { positions: [...pyramid.positions, ...AXES[from]], indices: pyramid.indices };
      const frame = { scale: 2, up: { from, to } };
      const turned = await read(await writeMesh(mesh, { format: 'off', ...frame }));
      expect(rowOf(turned.positions, 3, 5)).toEqual(AXES[to].map((x) => 2 * x));
      expect(volume(turned)).toBeCloseTo(8 * volume(pyramid));
      const scene = await createIo().readBinary(await writeMesh(pyramid, { format: 'glb' }));
      expect(triangles(await read(await save(scene, frame))).flat(2)).toEqual(near(triangles(turned).flat(2), 4));
    }
  });

  test('a skinned scene turns once, and so does a root that two scenes share', async () => {
    const { document, scene } = character();
    const before = await read(await createIo().writeBinary(document));
    const other = document.createScene();
    for (const node of scene.listChildren()) other.addChild(node);
    const bytes = await save(document, { scale: 10, up: { from: 'y', to: 'z' } });
    expect(await validate(bytes)).toEqual([]);
    expect(triangles(await read(bytes)).flat(2)).toEqual(
      near(
        triangles(before)
          .flat()
          .flatMap(([x, y, z]) => [10 * x, -10 * z, 10 * y]),
      ),
    );
  });

  test.each([
    [{ scale: 0 }, 'scale must be a number above 0'],
    [{ scale: 1e30 }, 'the scaled positions'],
    [{ up: 'z' }, 'up must be an object'],
    [{ up: { from: 'z' } }, 'up.to must be one of'],
    [{ compress: 'zip' }, 'compress must be one of draco, meshopt'],
    [{ compress: 'draco' }, 'compress is for gltf and glb, not obj'],
  ])('%j is refused', async (options, message) => {
    await expect(writeMesh(pyramid, { format: 'obj', ...options })).rejects.toThrow(message);
  });
});

describe.each(['draco', 'meshopt'])('compress: %s', (compress) => {
  /** As another program reads it, with no mending, and with its data in the open for the validator. */
  async function unpack(bytes) {
    expect(await validate(bytes)).toEqual([]);
    await MeshoptDecoder.ready;
    const decoders = { 'draco3d.decoder': await draco.createDecoderModule(), 'meshopt.decoder': MeshoptDecoder };
    const document = await createIo().registerDependencies(decoders).readBinary(bytes);
    const [extension] = document.getRoot().listExtensionsRequired();
    expect(extension.extensionName).toContain(compress);
    extension.dispose();
    for (const buffer of document.getRoot().listBuffers().slice(1)) buffer.dispose();
    expect(await validate(await createIo().writeBinary(document))).toEqual([]);
    return document;
  }
  const flat = async (document) => read(await createIo().writeBinary(document));

  const fine = tessellate(buildSurface(blob(1)), { level: 3 });
  const { length } = fine.indices;
  const groups = [
    { start: 0, count: 27, material: 'spot', object: 'a' },
    { start: 27, count: 300, material: 'cap', object: 'a' },
    { start: 327, count: length - 327, material: 'rest', object: 'b' },
  ];

  test('is smaller, near the original, and closed between primitives and between meshes', async () => {
    const labels = { size: 1, values: Array.from({ length: fine.positions.length / 3 }, (_, v) => 1e6 + v) };
    const mesh = { ...fine, groups, attributes: { label: labels } };
    const bytes = await writeMesh(mesh, { format: 'glb', compress });
    expect(bytes.length).toBeLessThan(0.7 * (await writeMesh(mesh, { format: 'glb' })).length);
    const result = await flat(await unpack(bytes));
    expect([result.indices.length, openEdges(result)]).toEqual([length, []]);
    // The file's own attribute is kept exactly, and says which vertex this was.
    result.attributes.label.values.forEach((label, v) => {
      const [now, then] = [
        [result, v],
        [fine, label - 1e6],
      ].map(([{ positions, normals }, i]) => [positions, normals].map((values) => rowOf(values, 3, i)));
      expect(norm(sub(now[0], then[0]))).toBeLessThan(3 / 2 ** 14);
      expect(degrees(now[1], then[1])).toBeLessThan(0.2);
    });
    expect(openEdges(await read(await writeMesh(mesh, { format: 'gltf', compress })))).toEqual([]);
  });

  slow(test.each([1e-4, 1e5]))('is closed at the scale %d too', async (scale) => {
    const result = await flat(await unpack(await writeMesh({ ...fine, groups }, { format: 'glb', compress, scale })));
    expect([openEdges(result), volume(result) / scale ** 3]).toEqual([[], expect.closeTo(volume(fine), 3)]);
  });

  test('keeps apart vertices that are nearer than its usual step', async () => {
    const needle = { positions: pyramid.positions.with(3, -1.4999), indices: pyramid.indices };
    const result = await flat(await unpack(await writeMesh(needle, { format: 'glb', compress })));
    expect([new Set(triangles(result).flat().map(String)).size, openEdges(result)]).toEqual([5, []]);
  });

  test('passes lines through', async () => {
    const { document, mesh } = ball();
    const line = mesh.listPrimitives()[0].clone().setMode(1);
    mesh.addPrimitive(line.setIndices(accessor(document, 'SCALAR', Uint8Array.of(0, 4))));
    const copy = (await unpack(await save(document, { compress }))).getRoot().listMeshes()[0].listPrimitives()[2];
    expect([...copy.getIndices().getArray()]).toEqual([0, 4]);
    expect(copy.getAttribute('POSITION').getElement(4, [])).toEqual([0, 1, 0]);
  });

  test('keeps a character closed as it moves', async () => {
    const poses = [];
    for (const options of [{}, { compress }]) {
      const { document } = character();
      await document.transform(smooth({ level: 5, creaseAngle: 180 }));
      const bytes = await save(document, options);
      const copy = options.compress ? await unpack(bytes) : await createIo().readBinary(bytes);
      copy.getRoot().listMeshes()[0].setWeights([1]);
      copy
        .getRoot()
        .listNodes()
        .find((node) => node.getName() === 'head')
        .setTranslation([2, 0, 0]);
      poses.push(await flat(copy));
    }
    expect(openEdges(poses[1])).toEqual([]);
    expect(volume(poses[1])).toBeCloseTo(volume(poses[0]), 2);
  });
});
