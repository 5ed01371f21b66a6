// Runs in the browser: a ball in two materials and its shadow, under WebGPUEngine, beside Babylon.js's own sphere.
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js';
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js';
import { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js';
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import '@babylonjs/core/Meshes/instancedMesh.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createSmoothMesh } from 'apatch/babylon';
import { comparePictures, countPoses, createCanvas, readPixels, sheared, spy, withSmallBuffers } from './pixels.js';

const canvas = createCanvas();
const engine = await WebGPUEngine.CreateAsync(canvas, { antialias: false });

function createStage(useRightHandedSystem) {
  const scene = Object.assign(new Scene(engine), { useRightHandedSystem });
  new FreeCamera('camera', new Vector3(0, 0, -6), scene).setTarget(Vector3.Zero());
  const light = new DirectionalLight('sun', new Vector3(-3, -2, 5), scene);
  Object.assign(light, { shadowFrustumSize: 8, shadowMinZ: 0.1, shadowMaxZ: 20 });
  const shadows = new ShadowGenerator(512, light);
  Object.assign(CreateBox('wall', { size: 20 }, scene), { receiveShadows: true }).position.z = 12.5;
  const material = new MultiMaterial('halves', scene);
  material.subMaterials = [0, 1].map((i) => {
    const half = new StandardMaterial(`half ${i}`, scene);
    half.diffuseColor.set(1 - i, 0, i);
    half.emissiveColor.set(0.2, 0.2, 0.2);
    half.specularColor.set(0, 0, 0);
    return half;
  });

  function createSphere(segments, radius = 1) {
    const mesh = Object.assign(CreateSphere('sphere', { segments, diameter: 2 * radius }, scene), { material });
    const half = mesh.getTotalIndices() / 2;
    mesh.releaseSubMeshes();
    for (const i of [0, 1]) new SubMesh(i, 0, mesh.getTotalVertices(), i * half, half, mesh);
    mesh.setEnabled(false);
    return mesh;
  }

  async function draw(mesh) {
    mesh.setEnabled(true);
    shadows.addShadowCaster(mesh);
    // The first frame starts to compile the shaders of the shadow pass.
    for (let frame = 0; frame < 2; frame++) {
      await scene.whenReadyAsync(true);
      engine.beginFrame();
      scene.render();
      engine.endFrame();
    }
    mesh.setEnabled(false);
    return readPixels(canvas);
  }

  async function differences(mesh, radius) {
    return comparePictures(await draw(mesh), await draw(createSphere(48, radius))).different;
  }
  return { scene, createSphere, draw, differences };
}

async function withStage(isRightHanded, steps) {
  const { reads } = spy;
  const stage = createStage(isRightHanded);
  const found = await steps(stage, stage.createSphere(2));
  stage.scene.dispose();
  await Promise.resolve();
  return { ...found, reads: spy.reads - reads, leaked: spy.alive.size };
}

export const levels = (isRightHanded) =>
  withStage(isRightHanded, async ({ differences }, source) => {
    const mesh = await createSmoothMesh(source, { level: 1 });
    const flat = await differences(source);
    mesh.tessellate({ level: 16 });
    const fine = await differences(source);
    const { created } = spy;
    mesh.update({ positions: source.getVerticesData('position').map((x) => 1.5 * x) });
    const moved = await differences(source, 1.5);
    const newBuffers = spy.created - created;
    mesh.tessellate({ tolerance: 0.001 });
    const tolerance = await differences(source, 1.5);
    source.setEnabled(true);
    mesh.isVisible = false;
    const instance = await differences(mesh.createInstance('instance'), 1.5);
    return { backend: mesh.backend, flat, fine, moved, newBuffers, tolerance, instance };
  });

export const cage = (scheme) =>
  withStage(false, async ({ createSphere, draw }) => {
    const sources = [createSphere(1, 1.5), createSphere(1, 1.5)];
    const mesh = await createSmoothMesh(sources[0], { scheme });
    const twin = await createSmoothMesh(sources[1], { scheme, backend: 'cpu' });
    const differences = async () => comparePictures(await draw(sources[0]), await draw(sources[1])).different;
    const rest = await differences();
    const [poses, { created }] = [countPoses(mesh.surface), spy];
    const change = { positions: sheared(sources[0].getVerticesData('position')) };
    mesh.update(change);
    const stale = await differences();
    twin.update(change);
    const moved = await differences();
    return { backend: mesh.backend, rest, stale, moved, newBuffers: spy.created - created, poses: poses() };
  });

/** The ball at survey coordinates, which the source's position takes back. */
export const far = () =>
  withStage(false, async ({ differences }, source) => {
    const site = [500_000, 4_000_000, 100];
    const mesh = await createSmoothMesh(source, { level: 16 });
    mesh.update({ positions: Array.from(source.getVerticesData('position'), (x, i) => x + site[i % 3]) });
    source.position.fromArray(site).negateInPlace();
    return { backend: mesh.backend, fine: await differences(source) };
  });

export const chunks = () =>
  withStage(false, async ({ differences }, source) => {
    const mesh = await withSmallBuffers(engine._device, () => createSmoothMesh(source, { level: 16 }));
    return { count: mesh.getChildren().length + 1, fine: await differences(source) };
  });

export const deviceLoss = () =>
  withStage(false, async ({ differences }, source) => {
    const mesh = await createSmoothMesh(source, { level: 16 });
    const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
    engine._device.destroy();
    await restored;
    while (mesh.subMeshes.length === 0) await new Promise(requestAnimationFrame);
    return { fine: await differences(source) };
  });
