// Runs in the browser, under any release of Babylon.js: the roundness of a ball at each step.
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createSmoothMesh, smoothScene } from 'apatch/babylon';
import { createCanvas, indices, positions, ROUND } from './ball.js';
import { roundnessOf } from './roundness.js';

async function start(kind, canvas) {
  if (kind === 'webgl') return new (await import('@babylonjs/core/Engines/engine.js')).Engine(canvas);
  const { WebGPUEngine } = await import('@babylonjs/core/Engines/webgpuEngine.js');
  await import('@babylonjs/core/Engines/WebGPU/Extensions/index.js');
  // The first releases of 7 call this, which browsers have since dropped.
  GPUAdapter.prototype.requestAdapterInfo ??= async function () {
    return this.info;
  };
  const engine = new WebGPUEngine(canvas, { antialias: false });
  const served = (tool) => ({ jsPath: `/${tool}/${tool}.js`, wasmPath: `/${tool}/${tool}.wasm` });
  await engine.initAsync(served('glslang'), served('twgsl'));
  return engine;
}

export async function run(kind) {
  const canvas = createCanvas();
  const engine = await start(kind, canvas);
  const scene = new Scene(engine);
  const camera = Object.assign(new FreeCamera('camera', new Vector3(0, 0, -5), scene), { fov: 0.44 });
  const source = new Mesh('ball', scene).setVerticesData('position', positions).setIndices(indices.toReversed());
  source.material = new StandardMaterial('red', scene);
  source.material.emissiveColor.set(1, 0, 0);

  async function draw() {
    await scene.whenReadyAsync();
    await new Promise(requestAnimationFrame);
    engine.beginFrame();
    scene.render();
    engine.endFrame();
    return roundnessOf(canvas);
  }

  const mesh = await createSmoothMesh(source, { ...ROUND, level: 1 });
  const found = { backends: [mesh.backend], coarse: [await draw()] };
  mesh.tessellate({ level: 16 });
  found.level = await draw();
  mesh.tessellate({ level: 1 });
  mesh.tessellate({ camera, pixelError: 0.2, maxTriangles: 4000 });
  found.camera = await draw();
  mesh.dispose();

  const smooth = await smoothScene(source, { ...ROUND, maxTriangles: 4000 });
  found.backends.push(smooth.backend);
  found.scene = await draw();
  smooth.dispose();
  found.coarse.push(await draw());
  return found;
}
