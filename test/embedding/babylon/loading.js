// Loads GLB files with Babylon.js's own loader, in Node and in browsers. Without its extensions it needs no decoder.
import '@babylonjs/core/Animations/animatable.js';
import { SceneLoader } from '@babylonjs/core/Loading/sceneLoader.js';
import '@babylonjs/core/Meshes/instancedMesh.js';
import '@babylonjs/loaders/glTF/2.0/glTFLoader.js';

/** Returns an `AssetContainer`. */
export function load(scene, bytes) {
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return SceneLoader.LoadAssetContainerAsync('', `data:model/gltf-binary;base64,${text}`, scene, null, '.glb');
}

/** Holds the scene's animations at a time, in seconds. */
export function seek(scene, time, groups = scene.animationGroups) {
  for (const group of groups)
    group
      .start()
      .goToFrame(60 * time)
      .pause();
  return scene;
}
