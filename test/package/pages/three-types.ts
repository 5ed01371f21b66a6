// Compiles against every release of @types/three. The expected errors show that the types are not `any`.
import { createSmoothMesh, smoothScene } from 'apatch/three';
import { BufferGeometry, MeshStandardMaterial, Scene, type Camera, type WebGLRenderer } from 'three';

export async function show(renderer: WebGLRenderer, camera: Camera): Promise<Scene> {
  const mesh = await createSmoothMesh(renderer, new BufferGeometry(), new MeshStandardMaterial(), { level: 4 });
  mesh.material.roughness = 0.5;
  mesh.tessellate({ camera, pixelError: 1 });
  // @ts-expect-error A camera is no renderer.
  await createSmoothMesh(camera, new BufferGeometry());
  const scene = new Scene().add(mesh);
  await smoothScene(renderer, scene, { filter: ({ geometry }) => !!geometry.index });
  return scene;
}
