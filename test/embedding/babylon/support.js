// Scenes on an engine that draws nothing.
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { Ray } from '@babylonjs/core/Culling/ray.js';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import '@babylonjs/core/Meshes/instancedMesh.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import '@babylonjs/core/Meshes/thinInstanceMesh.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { Scene } from '@babylonjs/core/scene.js';
import { expect, onTestFinished } from 'vitest';
import { octahedron } from '../../support/fixtures.js';

Logger.LogLevels = Logger.ErrorLogLevel;
export const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

/** Its camera looks along z at (0, 0, 0). */
export function createScene() {
  const engine = new NullEngine();
  engine.getCaps().instancedArrays = true;
  onTestFinished(() => engine.dispose());
  const scene = new Scene(engine);
  new FreeCamera('camera', new Vector3(0, 0, -6), scene);
  return scene;
}

/** A ray along z. */
export const rayAt = (x, y) => new Ray(new Vector3(x, y, -9), new Vector3(0, 0, 1));

/** An octahedron that smooths to the unit sphere, wound as Babylon.js's own shapes are, in two submeshes. */
export function ball(scene = createScene()) {
  const { positions, indices } = octahedron();
  const mesh = new Mesh('ball', scene);
  mesh.setVerticesData('position', positions).setVerticesData('normal', [...positions]);
  mesh.setVerticesData(
    'uv',
    positions.filter((_, i) => i % 3 < 2),
  );
  mesh.setIndices(indices.map((_, i) => indices[i + [0, 1, -1][i % 3]]));
  mesh.releaseSubMeshes();
  for (const part of [0, 1]) new SubMesh(1 - part, 0, 6, 12 * part, 12, mesh);
  mesh.material = new StandardMaterial('skin', scene);
  return mesh;
}

export const failureOf = (promise) => promise.then(String, ({ code, message }) => `${code}: ${message}`);
