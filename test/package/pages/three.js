// Runs in the browser, under any release of three.js: the roundness of a ball at each step.
import { createSmoothMesh, smoothScene } from 'apatch/three';
import { createCanvas, indices, positions, ROUND } from './ball.js';
import { roundnessOf } from './roundness.js';

async function start(kind, canvas) {
  const THREE = await import(kind === 'bundled' ? 'three/webgpu' : 'three');
  if (kind === 'webgl') return [THREE, new THREE.WebGLRenderer({ canvas })];
  if (kind === 'bundled') return [THREE, new THREE.WebGPURenderer({ canvas })];
  const { default: WebGPURenderer } = await import('three/addons/renderers/webgpu/WebGPURenderer.js');
  return [THREE, new WebGPURenderer({ canvas })];
}

export async function run(kind) {
  const canvas = createCanvas();
  const [THREE, renderer] = await start(kind, canvas);
  const camera = new THREE.PerspectiveCamera(25, 1, 0.1, 100).translateZ(5);
  const geometry = new THREE.BufferGeometry().setIndex(indices);
  for (const name of ['position', 'normal'])
    geometry.setAttribute(name, new THREE.Float32BufferAttribute(positions, 3));
  // With a group for each half of the front, a draw of the wrong range leaves a gap.
  for (const [i, count] of [6, 18].entries()) geometry.addGroup(6 * i, count, i);
  const materials = ['red', 'lime'].map((color) => new THREE.MeshBasicMaterial({ color }));
  const scene = new THREE.Scene();

  async function draw(object) {
    await new Promise(requestAnimationFrame);
    await renderer.render(scene.clear().add(object), camera);
    return roundnessOf(canvas);
  }

  const mesh = await createSmoothMesh(renderer, geometry, materials, { ...ROUND, level: 1 });
  const found = { backends: [mesh.backend], coarse: [await draw(mesh)] };
  mesh.tessellate({ level: 16 });
  found.level = await draw(mesh);
  mesh.tessellate({ camera, pixelError: 0.2, maxTriangles: 4000 });
  found.camera = await draw(mesh);
  mesh.dispose();

  const plain = await createSmoothMesh(null, geometry, materials, { ...ROUND, level: 1 });
  found.coarse.push(await draw(plain));
  plain.tessellate({ level: 16 });
  found.cpu = await draw(plain);
  plain.dispose();

  const root = new THREE.Group().add(new THREE.Mesh(geometry, materials));
  const smooth = await smoothScene(renderer, root, { ...ROUND, maxTriangles: 4000 });
  found.backends.push(smooth.backend);
  found.scene = await draw(root);
  smooth.dispose();
  found.coarse.push(await draw(root));
  return found;
}
