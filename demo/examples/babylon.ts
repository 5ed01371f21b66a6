import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js';
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Mesh as BabylonMesh } from '@babylonjs/core/Meshes/mesh.js';
import { Scene } from '@babylonjs/core/scene.js';
import type { Mesh } from 'apatch';
import { createSmoothMesh } from 'apatch/babylon';

type View = { draw(angle: number): void; dispose(): void };

export async function show(canvas: HTMLCanvasElement, mesh: Mesh, textureUrl: string): Promise<View> {
  const engine = await WebGPUEngine.CreateAsync(canvas);
  const scene = new Scene(engine);
  scene.useRightHandedSystem = true;
  scene.clearColor.set(0, 0, 0, 0);
  const camera = new FreeCamera('camera', new Vector3(0, 0, 4.5), scene);
  camera.setTarget(Vector3.Zero());
  camera.fov = Math.PI / 6;
  new HemisphericLight('sky', Vector3.Up(), scene).groundColor.set(0.4, 0.4, 0.4);

  const coarse = new BabylonMesh('model', scene);
  coarse.setVerticesData('position', Array.from(mesh.positions));
  coarse.setVerticesData('uv', Array.from(mesh.attributes!.uv.values));
  coarse.setIndices(Array.from(mesh.indices!));
  coarse.sideOrientation = StandardMaterial.CounterClockWiseSideOrientation;
  const material = (coarse.material = new StandardMaterial('skin', scene));
  material.diffuseTexture = new Texture(textureUrl, scene);
  material.specularColor.set(0, 0, 0);

  await createSmoothMesh(coarse, { level: 8, creaseAngle: 180 });
  await scene.whenReadyAsync();

  return {
    draw(angle: number) {
      coarse.rotation.y = angle;
      engine.beginFrame();
      scene.render();
      engine.endFrame();
    },
    dispose: () => engine.dispose(),
  };
}
