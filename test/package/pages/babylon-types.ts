// Compiles against every release of Babylon.js. The expected errors show that the types are not `any`.
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { createSmoothMesh, smoothScene } from 'apatch/babylon';

export async function show(source: Mesh): Promise<Mesh> {
  // @ts-expect-error A scene is no mesh.
  await createSmoothMesh(source.getScene());
  await smoothScene(source.getScene(), { filter: (mesh) => mesh.isVisible });
  return createSmoothMesh(source, { tolerance: 0.01 });
}
