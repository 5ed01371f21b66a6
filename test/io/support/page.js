// Runs in the browser.
import { WebIO } from '@gltf-transform/core';
import { smooth } from 'apatch/gltf';
import { readMesh, writeMesh } from 'apatch/io';
import { AmbientLight, AnimationMixer, LoopOnce, OrthographicCamera, WebGLRenderer } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

const SIZE = 300;
const HALF_WIDTH = 3;
// The shoulder and the hip lie outside the octahedron and inside the sphere.
const PROBES = { shoulder: [-0.62, 0.62], hip: [-0.62, -0.62], movedHead: [1.8, 0.85], droppedTail: [0, -1.8] };

/** The corners of a file's triangles, after a trip through another format. */
export async function convert(bytes, format, compress) {
  const { positions, indices } = await readMesh(
    await writeMesh(await readMesh(new Uint8Array(bytes)), { format, compress }),
  );
  return [...indices].flatMap((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);
}

/** Smooths a GLB file, plays its animation in three.js, and names the colour at each probe at each time. */
export async function animate(bytes, times) {
  const io = new WebIO();
  const model = await (await io.readBinary(new Uint8Array(bytes))).transform(smooth({ creaseAngle: 180 }));
  const { scene, animations } = await new GLTFLoader().parseAsync((await io.writeBinary(model)).buffer, '');
  scene.add(new AmbientLight(0xffffff, 3));
  scene.traverse(({ material }) => material && (material.metalness = 0));
  const camera = new OrthographicCamera(-HALF_WIDTH, HALF_WIDTH, HALF_WIDTH, -HALF_WIDTH, -10, 10);
  const renderer = new WebGLRenderer({ preserveDrawingBuffer: true });
  renderer.setSize(SIZE, SIZE);
  document.body.append(renderer.domElement);
  const mixer = new AnimationMixer(scene);
  Object.assign(mixer.clipAction(animations[0]), { loop: LoopOnce, clampWhenFinished: true }).play();

  const gl = renderer.getContext();
  const colorAt = (point) => {
    const pixel = new Uint8Array(4);
    const [x, y] = point.map((value) => Math.round((SIZE * (value + HALF_WIDTH)) / (2 * HALF_WIDTH)));
    gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    return ['red', 'green', 'blue'].filter((_, k) => pixel[k] > 128).join('+') || 'black';
  };
  return times.map((time) => {
    mixer.setTime(time);
    renderer.render(scene, camera);
    return Object.fromEntries(Object.entries(PROBES).map(([name, point]) => [name, colorAt(point)]));
  });
}
