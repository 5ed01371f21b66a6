// Runs in the browser: a ball in two materials and its shadow, under either of Babylon.js's engines.
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js';
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js';
import { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js';
import '@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js';
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import { Scene } from '@babylonjs/core/scene.js';
import { comparePictures, createCanvas, readPixels, spy } from '../../pages/pixels.js';

/** Without these paths the engine would fetch its GLSL compilers from elsewhere, if it came to need them. */
const local = (name) => {
  const path = `${location.origin}/node_modules/@babylonjs/core/assets/${name}/${name}`;
  return { jsPath: `${path}.js`, wasmPath: `${path}.wasm` };
};
const GPU_OPTIONS = { antialias: false, glslangOptions: local('glslang'), twgslOptions: local('twgsl') };

const engines = {};
export const engineOf = (kind) =>
  (engines[kind] ??=
    kind === 'webgl' ? new Engine(createCanvas(), false) : WebGPUEngine.CreateAsync(createCanvas(), GPU_OPTIONS));

/** The first frame starts to compile the shaders of the shadow pass, and of instances. */
export async function render(scene) {
  const engine = scene.getEngine();
  for (let frame = 0; frame < 3; frame++) {
    await scene.whenReadyAsync(true);
    engine.beginFrame();
    scene.render();
    engine.endFrame();
  }
  return readPixels(engine.getRenderingCanvas());
}

function createStage(engine, useRightHandedSystem) {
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
    const all = [mesh, ...(mesh.instances ?? [])];
    for (const one of all) {
      one.setEnabled(true);
      shadows.addShadowCaster(one);
    }
    const picture = await render(scene);
    for (const one of all) one.setEnabled(false);
    return picture;
  }

  async function differences(mesh, radius) {
    return comparePictures(await draw(mesh), await draw(createSphere(48, radius))).different;
  }
  return { engine, scene, createSphere, draw, differences };
}

export async function withStage({ kind = 'webgpu', isRightHanded = false }, steps) {
  const { reads } = spy;
  const stage = createStage(await engineOf(kind), isRightHanded);
  const found = await steps(stage, stage.createSphere(2));
  stage.scene.dispose();
  await Promise.resolve();
  return { ...found, reads: spy.reads - reads, leaked: spy.alive.size };
}
