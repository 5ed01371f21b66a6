// The adapter's geometry, picking and poses, on an engine that draws nothing. drawing.test.js has the pixels.
import { Bone } from '@babylonjs/core/Bones/bone.js';
import { Skeleton } from '@babylonjs/core/Bones/skeleton.js';
import { Ray } from '@babylonjs/core/Culling/ray.js';
import { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { MorphTarget } from '@babylonjs/core/Morph/morphTarget.js';
import { MorphTargetManager } from '@babylonjs/core/Morph/morphTargetManager.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createSmoothMesh } from 'apatch/babylon';
import { expect, onTestFinished, test, vi } from 'vitest';
import { NO_CREASES, octahedron, pointsOf } from '../support/fixtures.js';

Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

/** An octahedron that smooths to the unit sphere, wound as Babylon.js's own shapes are, in two submeshes. */
function ball() {
  const engine = new NullEngine();
  onTestFinished(() => engine.dispose());
  const { positions, indices } = octahedron();
  const mesh = new Mesh('ball', new Scene(engine));
  mesh.setVerticesData('position', positions).setVerticesData('normal', [...positions]);
  mesh.setVerticesData(
    'uv',
    positions.filter((_, i) => i % 3 < 2),
  );
  mesh.setIndices(indices.map((_, i) => indices[i + [0, 1, -1][i % 3]]));
  mesh.releaseSubMeshes();
  for (const part of [0, 1]) new SubMesh(1 - part, 0, 6, 12 * part, 12, mesh);
  mesh.material = new StandardMaterial('skin');
  return mesh;
}

function expectSphere(mesh, centre, radius) {
  const [points, normals] = ['position', 'normal'].map((kind) => pointsOf({ positions: mesh.getVerticesData(kind) }));
  for (const [i, point] of points.entries()) {
    expect(point).toEqual(
      near(
        centre.map((x, k) => x + radius * normals[i][k]),
        3,
      ),
    );
  }
}

test('stands in for its source until it is disposed of', async () => {
  const source = ball();
  const mesh = await createSmoothMesh(source, { level: 2 });
  mesh.tessellate({ level: 4 });
  expectSphere(mesh, [0, 0, 0], 1);
  expect([mesh.parent === source, mesh.material === source.material, mesh.isVisible, source.isVisible]).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(mesh.subMeshes.map((part) => [part.materialIndex, part.indexStart, part.indexCount])).toEqual([
    [1, 0, 192],
    [0, 192, 192],
  ]);
  mesh.dispose();
  expect([source.isVisible, source.isDisposed()]).toEqual([true, false]);
});

test('picking meets the surface itself, and names the coarse face', async () => {
  const source = ball();
  const mesh = await createSmoothMesh(source, { level: 1 });
  source.position.x = 10;
  source.scaling.set(2, 1, 5);
  mesh.computeWorldMatrix(true);
  const cast = (length) =>
    source.getScene().pickWithRay(new Ray(new Vector3(10.72, 0.48, -9), new Vector3(0, 0, 1), length));
  const info = cast();
  expect([info.distance, ...info.pickedPoint.asArray()]).toEqual(near([5, 10.72, 0.48, -4]));
  expect(info.getNormal().asArray()).toEqual(near([0.36, 0.48, -0.8]));
  expect(info.getNormal(true).asArray()).toEqual(near(new Vector3(0.18, 0.48, -0.16).normalize().asArray()));
  expect([info.faceId, info.subMeshId, info.subMeshFaceId]).toEqual([4, 1, 0]);
  // Babylon.js's own formula, on the source, must agree with the face and the weights.
  const { getTextureCoordinates } = Object.getPrototypeOf(Object.getPrototypeOf(info));
  expect(info.getTextureCoordinates().asArray()).toEqual(
    near(getTextureCoordinates.call({ ...info, pickedMesh: source }).asArray()),
  );
  expect(cast(4.9).hit).toBe(false);
});

test('bounds hold the surface after an update, and closely on request', async () => {
  const mesh = await createSmoothMesh(ball(), { ...NO_CREASES, ignoreNormals: true });
  const reach = () => mesh.getBoundingInfo().maximum.x;
  expect(reach()).toBeGreaterThanOrEqual(1);
  mesh.update({ positions: octahedron().positions.map((x) => 3 * x) });
  expectSphere(mesh, [0, 0, 0], 3);
  expect(reach()).toBeGreaterThan(3);
  mesh.refreshBoundingInfo();
  expect(reach()).toBeGreaterThanOrEqual(3);
  expect(reach()).toBeLessThan(4);
});

test('a pose applies morph targets, then the skeleton, to positions and normals', async () => {
  const source = ball();
  source.setVerticesData('matricesIndices', Array(24).fill(0)).setVerticesData('matricesWeights', Array(24).fill(0.25));
  source.skeleton = new Skeleton('skeleton', 'skeleton', source.getScene());
  const bone = new Bone('bone', source.skeleton, null, Matrix.Identity());
  const target = new MorphTarget('swollen', 0);
  target.setPositions(octahedron().positions.map((x) => 3 * x));
  source.morphTargetManager = new MorphTargetManager();
  source.morphTargetManager.addTarget(target);
  const mesh = await createSmoothMesh(source);
  expect(mesh.getVerticesDataKinds()).toEqual(['position', 'normal', 'uv']);

  target.influence = 0.5;
  bone.position = new Vector3(0, 4, 0);
  bone.rotation = new Vector3(1, 0, 0);
  mesh.pose();
  expectSphere(mesh, [0, 4, 0], 2);
});

test('a refusal leaves the scene as it was', async () => {
  const source = ball();
  const refusal = (...args) => createSmoothMesh(...args).catch(({ code, message }) => `${code}: ${message}`);
  expect(await refusal({})).toContain('invalid-option: source must be a Babylon.js Mesh');
  expect(await refusal(source, { level: 0 })).toContain('invalid-option: level must be');
  source.material.sideOrientation = 1;
  expect(await refusal(source)).toContain('sideOrientation of the material "skin"');
  source.material.sideOrientation = null;

  vi.spyOn(source.getEngine(), 'isWebGPU', 'get').mockReturnValue(true);
  expect(await refusal(source)).toMatch(/^gpu-unavailable: .*shows no device/);
  const version = vi.spyOn(AbstractEngine, 'Version', 'get').mockReturnValue('10.0.0');
  onTestFinished(() => version.mockRestore());
  expect(await refusal(source)).toMatch(/^gpu-unavailable: Babylon.js 10.0.0 is not supported.*backend: 'cpu'/);
  expect([source.isVisible, source.getScene().meshes.length]).toEqual([true, 1]);
});
