// Runs in the browser: a ball in two materials and its shadow, under WebGPURenderer, beside three.js's own sphere.
import { createSmoothMesh } from 'apatch/three';
import * as THREE from 'three/webgpu';
import { octahedron } from '../../../bench/models/shapes.ts';
import {
  comparePictures,
  countPoses,
  createCanvas,
  createChecks,
  failNextVertexBuffer,
  failureOf,
  readPixels,
  sheared,
  spy,
  withSmallBuffers,
} from './pixels.js';

const canvas = createCanvas();
const renderer = await new THREE.WebGPURenderer({ canvas }).init();
renderer.shadowMap.enabled = true;
const camera = new THREE.PerspectiveCamera(45, 1, 0.1, 100).translateZ(6);
const light = Object.assign(new THREE.DirectionalLight(0xffffff, 2), { castShadow: true });
light.position.set(3, 2, 5);
const wall = new THREE.Mesh(new THREE.PlaneGeometry(20, 20), new THREE.MeshLambertMaterial()).translateZ(-2.5);
wall.receiveShadow = true;
const scene = new THREE.Scene().add(light, wall, new THREE.AmbientLight(0xffffff, 0.5));
const materials = ['red', 'blue'].map((color) => new THREE.MeshStandardMaterial({ color }));

/** Shadow maps are drawn once a frame. */
async function draw(...meshes) {
  await new Promise(requestAnimationFrame);
  for (const mesh of meshes) scene.add(Object.assign(mesh, { castShadow: true }));
  renderer.render(scene, camera);
  for (const mesh of meshes) scene.remove(mesh);
  return readPixels(canvas);
}

function drawSphere(radius = 1, x = 0) {
  const half = (material, i) => {
    const geometry = new THREE.SphereGeometry(radius, 96, 48, 0, 2 * Math.PI, (i * Math.PI) / 2, Math.PI / 2);
    return new THREE.Mesh(geometry.translate(x, 0, 0), material);
  };
  return draw(...materials.map(half));
}

const redSphere = new THREE.Mesh(new THREE.SphereGeometry(1, 96, 96), materials[0]);

function createBall(options) {
  const { positions, indices } = octahedron();
  const geometry = new THREE.BufferGeometry().setIndex(indices);
  geometry.setAttribute('position', new THREE.Float32BufferAttribute(positions, 3));
  for (let i = 0; i < 24; i += 3) geometry.addGroup(i, 3, +indices.slice(i, i + 3).includes(3));
  return createSmoothMesh(renderer, geometry, materials, { creaseAngle: 180, level: 32, ...options });
}

/** Each step's count of pixels that differ from the sphere's, and what is left on the device afterwards. */
async function withBall(mesh, steps) {
  const { reads } = spy;
  const found = await steps(
    async (radius, x, shown = mesh) => comparePictures(await draw(shown), await drawSphere(radius, x)).different,
  );
  mesh.geometry.dispose();
  const afterDisposal = comparePictures(await draw(mesh), await draw()).different;
  return { ...found, backend: mesh.backend, afterDisposal, reads: spy.reads - reads, leaked: spy.alive.size };
}

export async function levels() {
  const mesh = await createBall({ level: 1 });
  return withBall(mesh, async (differences) => {
    const flat = await differences();
    mesh.tessellate({ level: 32 });
    const fine = await differences();
    const { created } = spy;
    mesh.update({ positions: octahedron().positions.map((x, i) => 1.5 * x + (i % 3 === 0 ? 0.5 : 0)) });
    const moved = await differences(1.5, 0.5);
    const newBuffers = spy.created - created;
    mesh.tessellate({ tolerance: 0.001 });
    const { max } = new THREE.Box3().setFromObject(mesh);
    const reading = new THREE.Box3().setFromObject(mesh, true).max.x;
    const writing = await failureOf(() => mesh.geometry.translate(1, 0, 0));
    return {
      flat,
      fine,
      moved,
      newBuffers,
      reach: max.x,
      reading,
      writing,
      tolerance: await differences(1.5, 0.5),
      clone: await differences(1.5, 0.5, mesh.clone()),
    };
  });
}

/** A box as a cage, from the GPU beside the CPU. `poses` counts how often the frames made the CPU's patches follow. */
export async function cage(scheme) {
  const box = new THREE.BoxGeometry(2.5, 2.5, 2.5, 2, 2, 2);
  const material = new THREE.MeshStandardMaterial({ map: new THREE.CanvasTexture(createChecks()) });
  const options = { scheme, level: 8, creases: { edges: [0, 1], sharpness: [2.5] } };
  const [mesh, twin] = await Promise.all(
    ['auto', 'cpu'].map((backend) => createSmoothMesh(renderer, box, material, { ...options, backend })),
  );
  return withBall(mesh, async () => {
    const differences = async () => comparePictures(await draw(mesh), await draw(twin)).different;
    const rest = await differences();
    const [poses, { created }] = [countPoses(mesh.surface), spy];
    const change = { positions: sheared(box.attributes.position.array), normals: box.attributes.normal.array };
    mesh.update(change);
    const stale = await differences();
    twin.update(change);
    const moved = await differences();
    const newBuffers = spy.created - created;
    mesh.tessellate({ camera, pixelError: 0.1, maxTriangles: 20_000, cull: false });
    mesh.pose(new THREE.Mesh(box));
    twin.pose(new THREE.Mesh(box));
    twin.tessellate({ level: 24 });
    return { rest, stale, moved, newBuffers, camera: await differences(), poses: poses() };
  });
}

export async function chunks() {
  const mesh = await withSmallBuffers(renderer.backend.device, () => createBall());
  return withBall(mesh, async (differences) => {
    const [fine, count] = [await differences(), mesh.children.length + 1];
    mesh.tessellate({ camera, pixelError: 0.02, maxTriangles: 16_000 });
    return { fine, count, camera: await differences() };
  });
}

export async function view(backend) {
  const mesh = await createBall({ level: 1, backend });
  mesh.castShadow = true;
  return withBall(mesh, async (differences) => {
    mesh.tessellate({ camera, pixelError: 20, maxTriangles: 20_000 });
    const rough = await differences();
    mesh.tessellate({ camera, pixelError: 0.02, maxTriangles: 20_000 });
    const fine = await differences();
    // Out of sight, but its shadow is not.
    mesh.position.x = 3.8;
    mesh.tessellate();
    return { rough, fine, shadow: await differences(1, 3.8) };
  });
}

/** The ball at survey coordinates, which the mesh's position takes back. */
export async function far() {
  const site = [500_000.3, 4_000_000.1, 100];
  const mesh = await createBall();
  mesh.update({ positions: octahedron().positions.map((x, i) => x + site[i % 3]) });
  mesh.position.fromArray(site).negate();
  return withBall(mesh, async (differences) => {
    const grouped = await differences();
    mesh.tessellate({ camera, pixelError: 0.02, maxTriangles: 20_000 });
    const fromCamera = await differences();
    const plain = comparePictures(await draw(Object.assign(mesh, { material: materials[0] })), await draw(redSphere));
    return { grouped, camera: fromCamera, plain: plain.different };
  });
}

/** How often frames of a cage at survey coordinates make the CPU's patches follow. */
export async function farCage() {
  const mesh = await createBall({ scheme: 'loop', level: 2 });
  const moveTo = (x) => mesh.update({ positions: octahedron().positions.map((value) => value + x) });
  moveTo(4e6);
  const poses = countPoses(mesh.surface);
  for (const x of [4e6 + 1, 4e6 + 2, 5e6]) moveTo(x);
  const found = { poses: poses(), origin: mesh.children[0].position.toArray() };
  mesh.dispose();
  return found;
}

export async function faults() {
  const { device } = renderer.backend;
  const [logged, { error }] = [[], console];
  console.error = ({ reason }) => logged.push(reason);
  failNextVertexBuffer(device);
  const atFirst = await failureOf(createBall);
  const mesh = await createBall({ level: 1 });
  return withBall(mesh, async (differences) => {
    failNextVertexBuffer(device);
    mesh.tessellate({ level: 32 });
    while (mesh.geometry.index.count > 0) await new Promise(requestAnimationFrame);
    const blank = comparePictures(await draw(mesh), await draw()).different;
    mesh.tessellate({ level: 32 });
    console.error = error;
    return { logged, atFirst, blank, fine: await differences() };
  });
}
