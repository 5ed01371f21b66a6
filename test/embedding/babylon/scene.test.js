// smoothScene on an engine that draws nothing. drawing.test.js has the pixels.
import { Ray } from '@babylonjs/core/Culling/ray.js';
import { PointLight } from '@babylonjs/core/Lights/pointLight.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { MorphTarget } from '@babylonjs/core/Morph/morphTarget.js';
import { MorphTargetManager } from '@babylonjs/core/Morph/morphTargetManager.js';
import { createSmoothMesh, smoothScene } from 'apatch/babylon';
import { expect, test } from 'vitest';
import { pointsOf } from '../../support/fixtures.js';
import { maxOf, measure, norm, sub } from '../../support/measure.js';
import { characterGlb, PARTS, posedVertices } from '../character.js';
import { load, seek } from './loading.js';
import { ball, createScene, failureOf, near, rayAt } from './support.js';

const glb = await characterGlb();
const partsOf = (meshes) => PARTS.map(({ name }) => meshes.find(({ material }) => material?.name === name));

async function character() {
  const scene = createScene();
  const container = await load(scene, glb);
  return { scene, container, parts: partsOf(container.meshes) };
}

function soupOf(standIns) {
  const positions = standIns.flatMap((mesh) => {
    const points = pointsOf({ positions: mesh.getVerticesData('position') });
    return [...mesh.getIndices()].flatMap((i) => points[i]);
  });
  const indices = Array.from({ length: positions.length / 3 }, (_, i) => i);
  return { positions, indices };
}

/** The greatest distance from a truly posed vertex to the nearest that is drawn. */
function missOf(standIns, time) {
  return maxOf(posedVertices(time), (vertices, part) => {
    const points = pointsOf({ positions: standIns[part].getVerticesData('position') });
    return maxOf(vertices, (vertex) => Math.min(...points.map((point) => norm(sub(point, vertex)))));
  });
}

test.each([
  ['a container', ({ container }) => container],
  ['a root node', ({ container }) => container.meshes[0]],
  ['an import result', ({ container }) => ({ meshes: container.meshes })],
  ['a scene', ({ scene }) => scene],
])('%s becomes one closed surface that follows its skin and morphs, and its line is left alone', async (_, rootOf) => {
  const { scene, container, parts } = await character();
  container.addAllToScene();
  const before = [...scene.meshes];
  const smooth = await smoothScene(rootOf({ scene, container }), { level: 3, onWarning: expect.unreachable });
  expect(new Set(parts.map(smooth.surfaceOf)).size).toBe(1);
  expect(smooth.surfaceOf(scene.getMeshByName('staff'))).toBeUndefined();
  const standIns = parts.map(smooth.standInOf);
  expect(standIns.map((mesh) => mesh.getVerticesDataKinds().slice(2))).toEqual([['uv'], ['color'], []]);
  // The pose is taken after the caller's own observers, however late they were added.
  scene.onBeforeRenderObservable.add(() => seek(scene, 0.7));
  scene.render();
  expect(missOf(standIns, 0.7)).toBeLessThan(1e-5);
  expect(measure(soupOf(standIns))).toMatchObject({ openEdges: 0, misorientedEdges: 0, euler: 2 });

  smooth.dispose();
  expect(scene.meshes.map(({ uniqueId }) => uniqueId)).toEqual(before.map(({ uniqueId }) => uniqueId));
  expect(parts.flatMap((mesh) => ['getLOD', 'intersects'].filter((name) => Object.hasOwn(mesh, name)))).toEqual([]);
  expect(() => smooth.tessellate()).toThrow('disposed of');
});

test('a ray meets the posed surface, and names the mesh and face that the engine would', async () => {
  const { scene, container, parts } = await character();
  const smooth = await smoothScene(container, { level: 12 });
  container.addAllToScene();
  seek(scene, 1).render();
  const picks = parts.map((mesh) => {
    mesh.refreshBoundingInfo(true, true);
    const [positions, corners] = [mesh.getPositionData(true, true), mesh.getIndices().slice(30, 33)];
    const [a, b, c] = [...corners].map((i) =>
      Vector3.TransformCoordinates(Vector3.FromArray(positions, 3 * i), mesh.getWorldMatrix()),
    );
    const [centre, normal] = [
      a
        .add(b)
        .add(c)
        .scale(1 / 3),
      c.subtract(a).cross(b.subtract(a)).normalize(),
    ];
    const ray = new Ray(centre.add(normal), normal.negate());
    const info = scene.pickWithRay(ray);
    // The engine's own search of the fine triangles.
    const drawn = Mesh.prototype.intersects.call(
      smooth.standInOf(mesh),
      Ray.Transform(ray, Matrix.Invert(mesh.getWorldMatrix())),
    );
    return [info.pickedMesh.name, info.faceId, info.distance - drawn.distance, Math.abs(info.distance - 1) > 0.02];
  });
  expect(picks).toEqual(parts.map(({ name }) => [name, 10, expect.closeTo(0, 2), true]));
  smooth.dispose();
});

test('characters from one container share a build, and each has its own pose', async () => {
  const { scene, container } = await character();
  const copies = [0, 1].map(() => container.instantiateModelsToScene());
  const smooth = await smoothScene({ rootNodes: copies.flatMap(({ rootNodes }) => rootNodes) }, { level: 2 });
  const times = [0.2, 0.9];
  copies.forEach(({ animationGroups }, i) => seek(scene, times[i], animationGroups));
  scene.render();
  for (const [i, { rootNodes }] of copies.entries()) {
    expect(missOf(partsOf(rootNodes[0].getChildMeshes()).map(smooth.standInOf), times[i])).toBeLessThan(1e-5);
  }
});

test('a frame at scale 0 leaves no trace', async () => {
  const { scene, container, parts } = await character();
  container.addAllToScene();
  const smooth = await smoothScene(scene, { onWarning: expect.unreachable });
  seek(scene, 0.5);
  const shape = () => (scene.render(), [...smooth.standInOf(parts[1]).getVerticesData('position')]);
  const before = shape();
  for (const node of [container.meshes[0], scene.getTransformNodeByName('joint0')]) {
    const scaling = node.scaling.clone();
    node.scaling = Vector3.Zero();
    scene.render();
    node.scaling = scaling;
    expect(shape()).toEqual(near(before));
  }
});

test('clones share a surface and a geometry, and their detail follows the nearest', async () => {
  const source = ball();
  const [scene, clone] = [source.getScene(), source.clone('clone')];
  const smooth = await smoothScene(scene);
  const [first, second] = [source, clone].map(smooth.standInOf);
  expect([smooth.surfaceOf(source) === smooth.surfaceOf(clone), first.geometry === second.geometry]).toEqual([
    true,
    true,
  ]);
  const triangles = () => (scene.render(), second.getTotalIndices() / 3);
  const close = triangles();
  source.position.z = 200;
  expect(triangles()).toBe(close);
  clone.position.z = 200;
  expect(triangles()).toBeLessThan(close / 8);
  source.dispose();
  smooth.tessellate({ level: 2 });
  expect([triangles(), scene.meshes.length]).toEqual([32, 2]);
});

test('a scene whose active meshes are frozen is drawn at each new detail', async () => {
  const source = ball();
  const scene = source.getScene();
  const smooth = await smoothScene(source, { level: 2 });
  await new Promise((resolve) => scene.freezeActiveMeshes(false, resolve));
  smooth.tessellate({ level: 4 });
  scene.render();
  expect(scene.getActiveIndices()).toBe(3 * 8 * 16);
});

test('a budget is for the whole scene', async () => {
  const scene = createScene();
  const meshes = [0, 3, 6].map((x) => Object.assign(ball(scene), { position: new Vector3(x, 0, 0) }));
  const smooth = await smoothScene(scene, { triangleBudget: 3000 });
  const triangles = meshes.reduce((sum, mesh) => sum + smooth.standInOf(mesh).getTotalIndices() / 3, 0);
  expect(triangles).toSatisfy((count) => count > 2000 && count <= 3000);
});

test('a map displaces the parts that have UVs, and the others stay joined to them', async () => {
  const { container, parts } = await character();
  const warnings = [];
  const displacement = { map: { width: 1, height: 1, values: [1] }, scale: 0.2 };
  const reachOf = async (options) => {
    const smooth = await smoothScene(container, { level: 2, ...options });
    const standIns = parts.map(smooth.standInOf);
    expect(measure(soupOf(standIns)).openEdges).toBe(0);
    const reach = standIns.map((mesh) => maxOf(mesh.getVerticesData('position'), Math.abs));
    smooth.dispose();
    return reach;
  };
  const [plain, displaced] = [
    await reachOf(),
    await reachOf({ displacement, onWarning: (text) => warnings.push(text) }),
  ];
  expect([displaced[0] - plain[0], displaced[2] - plain[2]]).toEqual(near([0.1, 0]));
  expect(warnings).toEqual([1, 2].map((i) => expect.stringMatching(`primitive${i}.*no "uv"`)));
  expect(await failureOf(smoothScene(container, { displacement: 'material' }))).toMatch(/materials have none/);
});

test("the caller's mesh still decides how it is drawn", async () => {
  const source = ball();
  const scene = source.getScene();
  const standIn = (await smoothScene(source)).standInOf(source);
  let draws = 0;
  standIn.onBeforeRenderObservable.add(() => draws++);
  const isDrawn = () => ((draws = 0), scene.render(), draws > 0);
  expect(isDrawn()).toBe(true);
  source.isVisible = false;
  expect(isDrawn()).toBe(false);
  source.isVisible = true;
  source.addLODLevel(50, null).position.z = 100;
  expect(isDrawn()).toBe(false);

  const light = new PointLight('its own', Vector3.Zero(), scene);
  light.includedOnlyMeshes.push(source);
  Object.assign(source, { material: source.material.clone('other'), visibility: 0.5 }).position.z = 1;
  expect(isDrawn()).toBe(true);
  expect([standIn.material.name, standIn.visibility, standIn.lightSources.length]).toEqual(['other', 0.5, 1]);
  expect([standIn.getWorldMatrix().m[14], source.getChildren()]).toEqual([1, []]);
});

test('what cannot be smoothed is left as it is, with the reason', async () => {
  const scene = createScene();
  const names = ['baked', 'turned', 'sliding', 'broken', 'filtered', 'smooth', 'good'];
  const meshes = names.map((name, i) => Object.assign(ball(scene), { name, position: new Vector3(3 * i, 0, 0) }));
  const [baked, turned, sliding, broken, , already] = meshes;
  baked.bakedVertexAnimationManager = {};
  turned.material.sideOrientation = 1;
  const target = new MorphTarget('slide', 0, scene);
  target.setPositions(sliding.getVerticesData('position'));
  target.setUVs(sliding.getVerticesData('uv'));
  (sliding.morphTargetManager = new MorphTargetManager(scene)).addTarget(target);
  broken.setVerticesData('position', Array(18).fill(NaN));
  await createSmoothMesh(already);
  const warnings = [];
  const smooth = await smoothScene(scene, {
    filter: ({ name }) => name !== 'filtered',
    onWarning: (text) => warnings.push(text),
  });
  expect(meshes.filter(smooth.surfaceOf).map(({ name }) => name)).toEqual(['good']);
  expect(warnings).toEqual(
    [/"baked".*baked vertex/, /"turned".*sideOrientation/, /"sliding".*UVs/, /"broken".*NaN/].map((text) =>
      expect.stringMatching(text),
    ),
  );

  expect(await failureOf(smoothScene({}))).toMatch(/^invalid-option: root must be/);
  expect(await failureOf(smoothScene(scene, { level: 2, pixelError: 1 }))).toMatch(/^invalid-option: pixelError/);
  scene.customLODSelector = (mesh) => mesh;
  expect(await failureOf(smoothScene(scene))).toMatch(/^invalid-state: .*customLODSelector/);
});

test('two calls on one mesh can be undone in the order of making, as under StrictMode', async () => {
  const source = ball();
  const scene = source.getScene();
  const [first, second] = await Promise.all([smoothScene(source), smoothScene(source)]);
  first.dispose();
  expect(source.getLOD(scene.activeCamera).uniqueId).toBe(second.standInOf(source).uniqueId);
  second.dispose();
  expect([scene.pickWithRay(rayAt(0.64, 0.6)).hit, scene.meshes.length]).toEqual([false, 1]);
});

test('meshes, handles and picks work behind deep proxies', async () => {
  const proxies = new WeakMap();
  const reactive = (value) => {
    const isPlain =
      typeof value === 'object' && value && String(Object.prototype.toString.call(value)) === '[object Object]';
    if (!isPlain || value.__v_skip || proxies.get(value) === value) return value;
    if (!proxies.has(value)) {
      const proxy = new Proxy(value, { get: (...args) => reactive(Reflect.get(...args)) });
      proxies.set(value, proxy).set(proxy, proxy);
    }
    return proxies.get(value);
  };
  const source = ball();
  const [scene, other] = [source.getScene(), ball(source.getScene())];
  const instance = Object.assign(other.createInstance('instance'), { position: new Vector3(3, 0, 0) });
  const mesh = new Proxy(await createSmoothMesh(reactive(source)), {});
  mesh.update({ positions: source.getVerticesData('position').map((x) => 2 * x) });
  const smooth = reactive(await smoothScene(reactive(other)));
  smooth.tessellate(reactive({ level: 2 }));
  scene.render();
  expect(instance.getLOD(scene.activeCamera).getTotalIndices()).toBe(96);
  expect(new Proxy(scene.pickWithRay(rayAt(0, 1.2)), {}).getNormal().asArray()).toEqual(near([0, 0.6, -0.8]));
  for (const one of [mesh, smooth]) one.dispose();
  expect(scene.meshes).toHaveLength(3);
});
