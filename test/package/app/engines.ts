// The adapters return the engines' own types.
import type { Mesh as BabylonMesh } from '@babylonjs/core/Meshes/mesh.js';
import * as babylon from 'apatch/babylon';
import * as three from 'apatch/three';
import { BufferGeometry, MeshStandardMaterial, Scene, type Camera, type WebGLRenderer } from 'three';
import type { WebGPURenderer } from 'three/webgpu';

export async function inThree(renderer: WebGPURenderer | WebGLRenderer, camera: Camera): Promise<Scene> {
  const mesh = await three.createSmoothMesh(renderer, new BufferGeometry(), new MeshStandardMaterial(), { level: 4 });
  mesh.material.roughness = 0.5;
  mesh.tessellate({ camera, pixelError: 1 });
  // @ts-expect-error A pose comes from a mesh.
  mesh.pose(camera);
  return new Scene().add(mesh);
}

export async function inBabylon(source: BabylonMesh): Promise<BabylonMesh> {
  // @ts-expect-error There is no such backend.
  await babylon.createSmoothMesh(source, { backend: 'webgl' });
  return babylon.createSmoothMesh(source, { tolerance: 0.01 });
}
