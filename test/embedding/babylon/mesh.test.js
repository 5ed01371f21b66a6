// The adapter's geometry, picking and poses, on an engine that draws nothing. drawing.test.js has the pixels.
import { Bone } from '@babylonjs/core/Bones/bone.js';
import { Skeleton } from '@babylonjs/core/Bones/skeleton.js';
import { Ray } from '@babylonjs/core/Culling/ray.js';
import { Material } from '@babylonjs/core/Materials/material.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateLines } from '@babylonjs/core/Meshes/Builders/linesBuilder.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { MorphTarget } from '@babylonjs/core/Morph/morphTarget.js';
import { MorphTargetManager } from '@babylonjs/core/Morph/morphTargetManager.js';
import { createSmoothMesh, smoothScene } from 'apatch/babylon';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { NO_CREASES, octahedron, pointsOf } from '../../support/fixtures.js';
import { measure } from '../../support/measure.js';
import { ball, failureOf, near, rayAt } from './support.js';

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

test('two smooth meshes of one source can be disposed of in the order of making, as under StrictMode', async () => {
  const source = ball();
  const [first, second] = await Promise.all([createSmoothMesh(source), createSmoothMesh(source)]);
  first.dispose();
  expect([source.isVisible, second.isVisible]).toEqual([false, true]);
  second.dispose();
  expect(source.isVisible).toBe(true);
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
  const refusal = (...args) => failureOf(createSmoothMesh(...args));
  expect(await refusal({})).toContain('invalid-option: source must be a Babylon.js Mesh');
  expect(await refusal(source, { level: 0 })).toContain('invalid-option: level must be');
  source.material.sideOrientation = 1;
  expect(await refusal(source)).toContain('sideOrientation of the material "skin"');
  source.material.sideOrientation = null;
  source.manualUpdateOfWorldMatrixInstancedBuffer = true;
  expect(await refusal(source)).toMatch(/^invalid-mesh: .*use thin instances/);
  source.manualUpdateOfWorldMatrixInstancedBuffer = false;
  source.bakedVertexAnimationManager = {};
  expect(await refusal(source)).toMatch(/^invalid-mesh: .*baked vertex animation/);
  source.bakedVertexAnimationManager = null;
  for (const mode of ['PointList', 'LineList', 'LineLoop', 'LineStrip']) {
    source.material.fillMode = Material[`${mode}DrawMode`];
    expect(await refusal(source)).toMatch(/^invalid-mesh: .*lines or points/);
  }
  expect([source.isVisible, source.getScene().meshes.length]).toEqual([true, 1]);
  const points = [Vector3.Zero(), Vector3.Up(), Vector3.One(), Vector3.Left()];
  expect(await refusal(CreateLines('lines', { points }, source.getScene()))).toMatch(/lines or points/);
});

test('where the device cannot be reached it runs on the CPU, with one warning that says why', async () => {
  const source = ball();
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const isWebGpu = vi.spyOn(source.getEngine(), 'isWebGPU', 'get').mockReturnValue(true);
  await createSmoothMesh(source, { backend: 'cpu' });
  expect(warn).not.toHaveBeenCalled();
  const results = [await createSmoothMesh(source), await smoothScene(ball(source.getScene()))];
  isWebGpu.mockRestore();
  expect(results.map(({ backend }) => backend)).toEqual(['cpu', 'cpu']);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/on the CPU under Babylon.js \d.*shows no device/)]]);
});

test('detail follows a camera and the nearest instance, and a camera at rest costs nothing', async () => {
  const source = ball();
  const scene = source.getScene();
  const mesh = await createSmoothMesh(source);
  const triangles = () => (scene.render(), mesh.getTotalIndices() / 3);
  mesh.tessellate({ camera: scene.activeCamera });
  const [close, positions] = [triangles(), mesh.getVerticesData('position')];
  expect([triangles(), mesh.getVerticesData('position') === positions]).toEqual([close, true]);
  source.position.z = 200;
  expect(triangles()).toBeLessThan(close / 8);
  source.createInstance('near').position.z = 0;
  expect(triangles()).toBe(close);
  mesh.tessellate({ level: 2 });
  expect(triangles()).toBe(32);
  expect(() => mesh.tessellate({ camera: {} })).toThrow('camera must be a Babylon.js camera');
});

test('a displacement holds until another is given, and the bounds hold it', async () => {
  const map = { width: 1, height: 1, values: [1] };
  const mesh = await createSmoothMesh(ball(), { level: 4, displacement: { map, scale: 4 } });
  expectSphere(mesh, [0, 0, 0], 3);
  expect(mesh.getBoundingInfo().maximum.x).toBeGreaterThanOrEqual(3);
  map.values[0] = 2;
  mesh.tessellate();
  expectSphere(mesh, [0, 0, 0], 7);
  expect(mesh.getBoundingInfo().maximum.x).toBeGreaterThanOrEqual(7);
  expect(() => mesh.tessellate({ displacement: 'material' })).toThrow('materials have none');
  expect(() => mesh.tessellate({ displacement: { map: {} } })).toThrow('map');
  mesh.tessellate({ level: 2 });
  expectSphere(mesh, [0, 0, 0], 7);
  mesh.tessellate({ displacement: null });
  expectSphere(mesh, [0, 0, 0], 1);
  expect(mesh.getTotalIndices()).toBe(96);
});

describe.each([
  ['createSmoothMesh', createSmoothMesh, (mesh) => mesh],
  ['smoothScene', smoothScene, (smooth, source) => smooth.standInOf(source)],
])('%s', (_, smoothen, drawnBy) => {
  // The octahedron has +x, −x, +y, −y, +z and −z. These faces are wound outwards, and each call is two runs.
  const END = 0xffffffff;
  test.each([
    ['TriangleStripDrawMode', [1, 4, 2, 0, 5, 3, 1, 4, END, 4, 3, 0, END, 1, 2, 5]],
    ['TriangleFanDrawMode', [4, 0, 2, 1, 3, 0, END, 5, 0, 3, 1, 2, 0]],
  ])('reads %s as its triangles, with or without indices', async (mode, indices) => {
    const source = ball();
    source.sideOrientation = Material.ClockWiseSideOrientation;
    source.material.fillMode = Material[mode];
    source.setIndices(Uint32Array.from(indices));
    const mesh = drawnBy(await smoothen(source, { level: 8 }), source);
    expectSphere(mesh, [0, 0, 0], 1);
    const whole = measure({ positions: mesh.getVerticesData('position'), indices: mesh.getIndices() });
    expect(whole).toMatchObject({ openEdges: 0, euler: 2, volume: expect.closeTo(4.1, 1) });
    expect(mesh.overrideRenderingFillMode).toBe(Material.TriangleFillMode);

    const run = indices.slice(0, indices.indexOf(END));
    const plain = Object.assign(new Mesh('plain', source.getScene()), { material: source.material, isUnIndexed: true });
    plain.setVerticesData(
      'position',
      run.flatMap((i) => octahedron().positions.slice(3 * i, 3 * i + 3)),
    );
    const part = drawnBy(await smoothen(plain, { level: 1 }), plain);
    expect(part.getTotalIndices() / 3).toBe(run.length - 2);
  });

  test('picking asks its predicate about the coarse face under each point, nearest first', async () => {
    const source = ball();
    const scene = source.getScene();
    const asked = [];
    const fromBehind = (a, b, c, ray, ...indices) => {
      asked.push([...[a, b, c].map((corner) => corner.asArray()), indices]);
      return a.z + b.z + c.z > 0;
    };
    await smoothen(source, { level: 1 });
    const info = scene.pickWithRay(rayAt(0.36, 0.48), undefined, false, fromBehind);
    expect(info.pickedPoint.asArray()).toEqual(near([0.36, 0.48, 0.8]));
    const faceOf = (id) => source.getIndices().slice(3 * id, 3 * id + 3);
    const corners = pointsOf({ positions: source.getVerticesData('position') });
    expect(asked).toEqual([4, info.faceId].map((id) => [...faceOf(id).map((i) => near(corners[i])), faceOf(id)]));
    expect(scene.pickWithRay(rayAt(0.36, 0.48), undefined, false, () => false).hit).toBe(false);
    // A predicate on meshes sees hidden ones too, and must not find the coarse faces. These end at x + y = 1.
    const all = scene.multiPickWithRay(rayAt(0.64, 0.6), (mesh) => mesh === source);
    expect(all.map(({ pickedPoint }) => pickedPoint.z)).toEqual(near([-0.48]));
  });

  test('instances, made before or after, are drawn by the smooth mesh and picked on the surface', async () => {
    const source = ball();
    const scene = source.getScene();
    const early = source.createInstance('early');
    const smooth = await smoothen(source, { level: 1 });
    const late = source.createInstance('late');
    [early.position.x, late.position.x, late.scaling.y] = [-2, 2, -1];
    scene.render();
    const picks = () => [-2, 2].map((x) => scene.pickWithRay(rayAt(x + 0.64, 0.6)));
    expect(picks().map(({ pickedMesh, pickedPoint }) => [pickedMesh.name, pickedPoint.z])).toEqual([
      ['early', ...near([-0.48])],
      ['late', ...near([-0.48])],
    ]);
    const drawer = (instance) => instance.getLOD(scene.activeCamera).uniqueId;
    expect([early, late].map(drawer)).toEqual(Array(2).fill(drawnBy(smooth, source).uniqueId));
    smooth.dispose();
    expect(picks().map(({ hit }) => hit)).toEqual([false, false]);
    expect([drawer(early), late.subMeshes[0].getRenderingMesh().uniqueId]).toEqual(Array(2).fill(source.uniqueId));
  });

  test('thin instances are picked and kept in view, and are still there afterwards', async () => {
    const source = ball();
    const scene = source.getScene();
    source.thinInstanceEnablePicking = true;
    source.thinInstanceAdd(Matrix.Translation(100, 0, 0));
    const smooth = await smoothen(source, { level: 1 });
    source.thinInstanceAdd(Matrix.RotationZ(Math.PI / 4).multiply(Matrix.Translation(2, 0, 0)));
    const info = scene.pickWithRay(rayAt(2.6, 0));
    expect([info.thinInstanceIndex, info.pickedPoint.z]).toEqual([1, ...near([-0.8])]);
    scene.render();
    expect(scene.getActiveMeshes().length).toBe(1);
    expect(drawnBy(smooth, source).thinInstanceCount).toBe(2);
    smooth.dispose();
    expect(source.getVertexBuffer('world0').getBuffer().references).toBe(1);
    expect(scene.pickWithRay(rayAt(2.6, 0)).pickedPoint.z).toBeGreaterThan(-0.4);
  });

  test('instances of a surface that is far from the origin are in their places', async () => {
    const source = ball();
    const site = [500_000, 4_000_000, 100];
    source.setVerticesData(
      'position',
      source.getVerticesData('position').map((x, i) => x + site[i % 3]),
    );
    const mesh = drawnBy(await smoothen(source, { level: 1 }), source);
    const first = () => mesh.getVerticesData('position')[1];
    expect(Math.abs(first())).toBeLessThan(1000);
    source.createInstance('instance');
    source.getScene().render();
    expect(first()).toBeCloseTo(site[1], -1);
    expect(mesh.getWorldMatrix().isIdentity()).toBe(true);
  });
});

test('its own instances and clones are picked on the surface, and its own thin instances stay in view', async () => {
  const source = ball();
  const scene = source.getScene();
  const mesh = await createSmoothMesh(source, { level: 1 });
  for (const [i, copy] of [mesh.createInstance('instance'), mesh.clone('clone')].entries()) {
    copy.position.x = 3 + 3 * i;
    copy.computeWorldMatrix(true);
    const info = scene.pickWithRay(rayAt(copy.position.x + 0.64, 0.6));
    expect([info.pickedMesh.name, info.pickedPoint.z]).toEqual([copy.name, ...near([-0.48])]);
  }
  mesh.thinInstanceAdd(Matrix.Translation(0, 50, 0));
  mesh.tessellate({ level: 2 });
  expect(mesh.getBoundingInfo().boundingBox.center.y).toBeCloseTo(50);
});
