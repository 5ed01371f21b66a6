// Files from assimp's test models, where APATCH_SHARED names their folder.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { buildSurface, tessellate } from 'apatch';
import { readMesh, writeMesh } from 'apatch/io';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { hasShared, sharedPath } from '../support/shared.js';
import { area, faceNormal, openEdges, refusal, triangles, volume } from './support/meshes.js';
import { validate } from './support/scenes.js';

const CUBE = { faces: 12, area: 6, volume: 1 };
const EXPECTED = {
  'box.obj': CUBE,
  'box_UTF16BE.obj': CUBE,
  'box_longline.obj': CUBE,
  'box_without_lineending.obj': CUBE,
  'BoxTextured.glb': CUBE,
  'Cube.off': CUBE,
  'cube.ply': CUBE,
  'cube_binary.ply': CUBE,
  'cube_binary_header_with_RN_newline.ply': CUBE,
  'cube_binary_starts_with_nl.ply': { faces: 12, isClosed: true },
  'cube_usemtl.obj': CUBE,
  'cube_uv.ply': { faces: 12, area: 24, volume: 8 },
  'cube_with_vertexcolors.obj': CUBE,
  'testmixed.obj': CUBE,
  'concave_polygon.obj': { faces: 64, facesAlongX: true },
  'float-color.ply': { faces: 1, area: 10_000 },
  'multiple_spaces.obj': { faces: 1, area: 1.5 * Math.sqrt(3) },
  'quad_skin.glb': { faces: 2 },
  'triangle_with_empty_solid.stl': { faces: 1, area: 2 },
  'triangle_with_two_solids.stl': { faces: 2, area: 2.5 },
  '3DSMaxExport.STL': { peer: STLLoader },
  'Spider_binary.stl': { peer: STLLoader },
  'sphereWithHole.stl': { peer: STLLoader },
  'spider.obj': { peer: OBJLoader },
};
const NO_FACES = ['point_cloud.obj', 'points.ply'];

const load = (name) =>
  existsSync(sharedPath('formats', name)) ? readFileSync(sharedPath('formats', name)) : undefined;

function readWithThree(Loader, bytes) {
  const parsed = new Loader().parse(Loader === OBJLoader ? bytes.toString() : new Uint8Array(bytes).buffer);
  return (parsed.children?.map(({ geometry }) => geometry) ?? [parsed]).flatMap(({ attributes }) => [
    ...attributes.position.array,
  ]);
}

describe.runIf(hasShared)('sample files', () => {
  test('each is listed here', () => {
    const names = readdirSync(sharedPath('formats')).filter((name) => !name.endsWith('.mtl'));
    expect(names.sort()).toEqual([...Object.keys(EXPECTED), ...NO_FACES].sort());
  });

  test.each(NO_FACES)('%s has no faces', async (name) => {
    expect(await refusal(load(name), { name })).toContain('no faces');
  });

  test.each(Object.entries(EXPECTED))('%s at level 1', async (name, expected) => {
    const mesh = await readMesh(load(name), { readFile: load });
    const fine = tessellate(buildSurface(mesh), { level: 1 });
    if (expected.peer) {
      expect(triangles(mesh).flat(2).map(Math.fround)).toEqual(
        readWithThree(expected.peer, load(name)).map((x) => x + 0),
      );
    } else {
      expect(fine.indices).toHaveLength(3 * expected.faces);
    }
    expect(area(fine) / (expected.area ?? area(mesh))).toBeCloseTo(1, 4);
    if (expected.volume) expect(Math.abs(volume(fine))).toBeCloseTo(expected.volume, 4);
    if (expected.volume || expected.isClosed) expect(openEdges(fine)).toEqual([]);
    if (expected.facesAlongX) expect(triangles(mesh).filter((corners) => !(faceNormal(corners)[0] > 0))).toEqual([]);
    expect(await validate(await writeMesh({ ...fine, materials: mesh.materials }, { format: 'glb' }))).toEqual([]);
  });
});
