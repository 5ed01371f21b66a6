import { Document, Logger } from '@gltf-transform/core';
import { buildSurface, buildSurfaceAsync, packSurface, schemeNames, tessellate, unpackSurface } from 'apatch';
import { smooth } from 'apatch/gltf';
import * as lean from 'apatch/lean';
import { createSmoothMesh } from 'apatch/three';
import { BufferAttribute, BufferGeometry } from 'three';
import { describe, expect, test } from 'vitest';
import { ballField, marchingCubes, voxelBlocks } from '../../bench/models/isosurfaces.ts';
import { accessor } from '../io/support/scenes.js';
import { blob, icosahedron, lathe, octahedron, pointsOf, prism } from '../support/fixtures.js';
import { cube, extruded, jittered, polygonsOf, quartered, randomOf } from '../support/quad-cages.js';
import { trianglesOf, triangulated } from '../support/quad-cages.js';

const AUTO = { scheme: 'auto' };
const random = randomOf(1);
const cage = jittered(quartered(extruded(cube(), 4, random)), 0.15, random);
const cut = trianglesOf(triangulated(cage, 'random', random));
const coarsely = (surface) => tessellate(surface, { level: 2 }).positions;

describe("scheme 'auto'", () => {
  // prettier-ignore
  test.each([
    ['a cage of quads', 'catmull-clark', polygonsOf(cage)],
    ['the same as shuffled triangles', 'catmull-clark', cut],
    ['those, said to be triangles', 'a-patch', { ...cut, faceSizes: Array(cut.indices.length / 3).fill(3) }],
    ['a cube', 'a-patch', polygonsOf(cube())],
    ['a cube with a soft crease', 'catmull-clark', { ...polygonsOf(cube()), creases: { edges: [4, 5], sharpness: [2] } }],
    ['an octahedron', 'a-patch', octahedron()],
    ['an icosahedron', 'a-patch', icosahedron()],
    ['a blob', 'a-patch', blob(2)],
    ['a chamfered pin', 'a-patch', lathe(24, [[0, 0], [4, 0], [5, 1], [5, 19], [4, 20], [0, 20]])],
    ['a bracket', 'a-patch', prism([[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]], 2)],
    ['a ball from marching cubes', 'a-patch', marchingCubes(ballField(0.8), 14)],
    ['a ball of blocks', 'a-patch', voxelBlocks(ballField(0.8), 14)],
  ])('gives %s to %s', (_, scheme, mesh) => {
    const surface = buildSurface(mesh, AUTO);
    expect(surface.report.scheme).toBe(scheme);
    expect(coarsely(surface)).toEqual(coarsely(buildSurface(mesh, { scheme })));
  });

  test('is neither the default nor the name of a scheme', () => {
    expect(buildSurface(polygonsOf(cage)).report.scheme).toBe('a-patch');
    expect(schemeNames).not.toContain('auto');
  });

  test('builds in turns, and passes between threads', async () => {
    const shares = [];
    const surface = await buildSurfaceAsync(cut, { ...AUTO, onProgress: (share) => shares.push(share) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(unpackSurface(packSurface(surface).packed).report.scheme).toBe('catmull-clark');
  });

  test('takes the options of both schemes, and checks them whichever it chooses', () => {
    expect(buildSurface(cut, { ...AUTO, fairing: 'none', uvs: 'linear' }).report.scheme).toBe('catmull-clark');
    expect(() => buildSurface(cut, { ...AUTO, fairing: 'some' })).toThrow(/fairing must be one of/);
    expect(() => buildSurface(blob(1), { ...AUTO, uvs: 1 })).toThrow(/uvs must be one of/);
    expect(() => buildSurface(cut, { ...AUTO, jensen: 1 })).toThrow(/unknown option "jensen"/);
    for (const options of [{ denoise: true }, { boundary: 'shared' }]) {
      expect(buildSurface(cut, { ...AUTO, ...options }).report.scheme).toBe('a-patch');
    }
  });

  test('chooses for each mesh of a glTF scene', async () => {
    const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
    const meshes = [cut, icosahedron()].map(({ positions, indices }) => ({
      positions: new Float32Array(positions),
      indices,
    }));
    for (const mesh of meshes) {
      const corners = mesh.indices.map((v) => pointsOf(mesh)[v]);
      const primitive = document.createPrimitive().setAttribute('POSITION', accessor(document, 'VEC3', corners));
      document.createMesh().addPrimitive(primitive);
    }
    await document.transform(smooth({ ...AUTO, level: 2 }));
    const kept = document
      .getRoot()
      .listMeshes()
      .map((mesh, i) => {
        const fine = pointsOf({ positions: mesh.listPrimitives()[0].getAttribute('POSITION').getArray() }).map(String);
        return pointsOf(meshes[i]).every((point) => fine.includes(String(point)));
      });
    expect(kept).toEqual([false, true]);
  });

  test('serves an engine', async () => {
    const geometry = new BufferGeometry().setIndex(cut.indices);
    geometry.setAttribute('position', new BufferAttribute(new Float32Array(cut.positions), 3));
    const { surface } = await createSmoothMesh({ render() {} }, geometry, undefined, {
      ...AUTO,
      level: 2,
      backend: 'cpu',
    });
    expect(surface.report.scheme).toBe('catmull-clark');
  });
});

test.each([
  [{ creaseAngle: 'Auto' }, `creaseAngle must be 'auto' or a number from 0 to 180, not "Auto"`],
  [{ creaseAngle: NaN }, `creaseAngle must be 'auto' or a number from 0 to 180, not NaN`],
  [{ denoise: 1 }, 'denoise must be true or false, not 1'],
  [{ denoise: true, scheme: 'loop' }, 'denoise must be false for loop'],
  [{ boundary: true }, 'boundary must be one of free, shared, not true'],
])('%o is refused', (options, message) => {
  expect(() => buildSurface(octahedron(), options)).toThrow(message);
});

test('apatch/lean has the angle rule, and refuses what needs a survey', () => {
  const pin = lathe(
    24,
    [0, 4, 5, 5, 4, 0].map((r, i) => [r, [0, 0, 1, 19, 20, 20][i]]),
  );
  expect(coarsely(lean.buildSurface(pin))).toEqual(coarsely(buildSurface(pin, { creaseAngle: 60 })));
  for (const options of [{ creaseAngle: 'auto' }, { denoise: true }, { boundary: 'shared' }, AUTO]) {
    expect(() => lean.buildSurface(pin, options)).toThrow(/apatch\/lean/);
  }
});
