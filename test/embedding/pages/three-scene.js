// Runs in the browser: whole scenes under either renderer, beside references that apatch has no part in.
import { buildSurface, tessellate } from 'apatch';
import { createSmoothMesh, smoothScene } from 'apatch/three';
import { WebGLRenderer } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import * as THREE from 'three/webgpu';
import { octahedron } from '../../../bench/models/shapes.ts';
import { characterGlb, posedVertices } from '../character.js';
import { colourAt, comparePictures, countPoses, createCanvas, readPixels, SIZE, spy } from './pixels.js';

const renderers = {};

async function createRenderer(name) {
  const canvas = createCanvas();
  const renderer = name === 'webgl' ? new WebGLRenderer({ canvas }) : new THREE.WebGPURenderer({ canvas });
  await renderer.init?.();
  renderer.shadowMap.enabled = true;
  return renderer;
}

/** A camera 6 from the origin, and with `isLit` a light and a wall for shadows. */
async function stage(name, isLit = true) {
  const renderer = await (renderers[name] ??= createRenderer(name));
  const camera = new THREE.PerspectiveCamera(45, 1, 0.1, 100).translateZ(6);
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(0);
  if (isLit) {
    const light = Object.assign(new THREE.DirectionalLight(0xffffff, 2), { castShadow: true });
    light.position.set(3, 2, 5);
    const wall = new THREE.Mesh(new THREE.PlaneGeometry(20, 20), new THREE.MeshLambertMaterial()).translateZ(-2.5);
    scene.add(light, Object.assign(wall, { receiveShadow: true }), new THREE.AmbientLight(0xffffff, 0.5));
  }
  /** Shadow maps are drawn once a frame. */
  async function draw(object) {
    await new Promise(requestAnimationFrame);
    renderer.render(scene.add(object), camera);
    scene.remove(object);
    return readPixels(renderer.domElement);
  }
  const differences = async (object, reference) => comparePictures(await draw(object), await draw(reference)).different;
  return { renderer, camera, scene, draw, differences };
}

/** The vertices and triangles that a mesh was last drawn with, from the renderer's own buffers. */
async function readBack(renderer, { geometry }) {
  const { position } = geometry.attributes;
  if (!position.data) {
    const { start, count } = geometry.drawRange;
    return { values: position.array, stride: 3, indices: geometry.index.array.subarray(start, start + count) };
  }
  const { backend } = renderer;
  const { device } = backend;
  const read = async (attribute, Numbers) => {
    const { buffer } = backend.get(attribute);
    const copy = device.createBuffer({ size: buffer.size, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer, 0, copy, 0, buffer.size);
    device.queue.submit([encoder.finish()]);
    await copy.mapAsync(GPUMapMode.READ);
    return new Numbers(copy.getMappedRange());
  };
  const [count, , start] = (await read(geometry.indirect, Uint32Array)).subarray(geometry.indirectOffset / 4);
  const indices = (await read(geometry.index, Uint32Array)).subarray(start, start + count);
  return { values: await read(position.data, Float32Array), stride: position.data.stride, indices };
}

/** The meshes that a frame draws, by their materials' names. */
function drawnUnder(root, found = {}) {
  if (root.isMesh && !root.isLOD) found[root.material.name] = root;
  for (const child of root.children) drawnUnder(child, found);
  return found;
}

/** Edges that lack a twin at exactly the same points, and how far the true vertices are from the nearest that is drawn. */
async function measure(renderer, root, truth) {
  const { legs, trunk, head } = drawnUnder(root);
  const edges = new Map();
  let [miss, triangles] = [0, 0];
  for (const [part, mesh] of [legs, trunk, head].entries()) {
    const { values, stride, indices } = await readBack(renderer, mesh);
    const pointOf = (i) => new THREE.Vector3().fromArray(values, stride * i);
    const keys = Array.from(indices, (i) => pointOf(i).toArray().join());
    for (const [h, from] of keys.entries()) {
      const to = keys[h % 3 === 2 ? h - 2 : h + 1];
      const key = [from, to].sort().join(' ');
      if (from !== to) edges.set(key, (edges.get(key) ?? 0) + (from < to ? 1 : -1));
    }
    const points = [...new Set(indices)].map((i) => pointOf(i).applyMatrix4(mesh.matrixWorld));
    for (const point of truth[part].map((xyz) => new THREE.Vector3(...xyz).applyMatrix4(root.matrixWorld))) {
      miss = Math.max(
        miss,
        points.reduce((least, other) => Math.min(least, other.distanceTo(point)), Infinity),
      );
    }
    triangles += indices.length / 3;
  }
  return { open: [...edges.values()].filter(Boolean).length, miss, triangles };
}

/** Dark pixels with lit ones to both sides of them and above and below. */
function countHoles(picture) {
  const isLit = (x, y) => colourAt(picture, x, y).some((value) => value > 0);
  let holes = 0;
  for (let y = 2; y < SIZE - 2; y++) {
    for (let x = 2; x < SIZE - 2; x++)
      holes += !isLit(x, y) && isLit(x, y - 2) && isLit(x, y + 2) && isLit(x - 2, y) && isLit(x + 2, y);
  }
  return holes;
}

/** For each primitive, the points that its vertices stand for. Those of a cage are the limits of its true posed vertices. */
function truthOf(root, time, quads) {
  if (!quads) return posedVertices(time);
  const [indices, groups, uvs] = [[], [], []];
  let first = 0;
  for (const { geometry } of root.getObjectsByProperty('isSkinnedMesh', true)) {
    groups.push({ start: indices.length, count: geometry.index.count });
    for (const i of geometry.index.array) indices.push(first + i);
    const { position, uv } = geometry.attributes;
    // Their seams say which triangles make quads.
    for (let i = 0; i < position.count; i++) uvs.push(uv?.getX(i) ?? 0, uv?.getY(i) ?? 0);
    first += position.count;
  }
  const positionsAt = (moment) => posedVertices(moment, { quads }).flat(2);
  const cage = buildSurface(
    { positions: positionsAt(0), indices, groups, attributes: { uv: { size: 2, values: uvs } } },
    { scheme: 'catmull-clark' },
  );
  cage.update({ positions: positionsAt(time) });
  const limit = tessellate(cage, { level: 1 });
  const pointOf = (i) => [...limit.positions.subarray(3 * i, 3 * i + 3)];
  return limit.groups.map(({ start, count }) =>
    [...new Set(limit.indices.subarray(start, start + count))].map(pointOf),
  );
}

/** Plays the character with nothing but a mixer, and reports on some frames. */
export async function character(name, quads) {
  const { renderer, camera, scene, draw } = await stage(name, false);
  scene.add(new THREE.AmbientLight(0xffffff, 3));
  const load = async () => {
    const gltf = await new GLTFLoader().parseAsync((await characterGlb({ quads })).slice().buffer, '');
    const mixer = new THREE.AnimationMixer(gltf.scene);
    mixer.clipAction(gltf.animations[0]).play();
    gltf.scene.translateX(0.3).rotateY(0.3).scale.setScalar(1.1);
    return [gltf.scene, mixer];
  };
  const [[root, mixer], [coarse, coarseMixer]] = [await load(), await load()];
  const smooth = await smoothScene(renderer, root);
  const surface = smooth.surfaceOf(root.getObjectByProperty('isSkinnedMesh', true));
  await draw(root);
  const poses = countPoses(surface);
  const frames = [];
  let [reads, created] = [0, 0];
  for (const time of [0, 0.5, 0.99]) {
    for (const one of [mixer, coarseMixer]) one.setTime(time);
    const before = { ...spy };
    const picture = await draw(root);
    [reads, created] = [reads + spy.reads - before.reads, created + spy.created - before.created];
    const truth = truthOf(coarse, time, quads);
    // The middle of each primitive, and of the line.
    const middles = truth.map((points) =>
      points.reduce((sum, xyz) => sum.add(new THREE.Vector3(...xyz)), new THREE.Vector3()).divideScalar(points.length),
    );
    const colours = middles.map((middle) => {
      const { x, y } = middle.applyMatrix4(root.matrixWorld).project(camera);
      return colourAt(picture, Math.floor((SIZE * (1 + x)) / 2), Math.floor((SIZE * (1 - y)) / 2))
        .map((value) => +(value > 128))
        .join('');
    });
    const { lit, different } = comparePictures(picture, await draw(coarse));
    frames.push({
      ...(await measure(renderer, root, truth)),
      colours,
      holes: countHoles(picture),
      unlike: different / lit,
    });
  }
  camera.position.z = 2.5;
  root.traverse((object) => (object.castShadow = true));
  await draw(root);
  const near = await measure(renderer, root, truthOf(coarse, 0.99, quads));
  const found = {
    frames,
    near,
    poses: poses(),
    reads,
    created,
    backend: smooth.backend,
    scheme: surface.report.scheme,
  };
  smooth.dispose();
  return { ...found, undone: comparePictures(await draw(root), await draw(coarse)).different, leaked: spy.alive.size };
}

/** An octahedron that smooths to the unit sphere, with its lower faces in a second group. */
function ball() {
  const { positions, indices } = octahedron();
  const geometry = new THREE.BufferGeometry().setIndex(indices);
  for (const name of ['position', 'normal'])
    geometry.setAttribute(name, new THREE.Float32BufferAttribute(positions, 3));
  for (let i = 0; i < 24; i += 3) geometry.addGroup(i, 3, +indices.slice(i, i + 3).includes(3));
  return geometry;
}

function sphere() {
  const geometry = new THREE.SphereGeometry(1, 64, 32);
  const half = geometry.index.count / 2;
  for (const i of [0, 1]) geometry.addGroup(i * half, half, i);
  return geometry;
}

const lambert = (color) => new THREE.MeshLambertMaterial({ color });
const [red, green, blue] = ['red', 'lime', 'blue'].map(lambert);
const placed = (x, y, scale = 0.5) =>
  new THREE.Matrix4().makeScale(scale, Math.abs(scale), Math.abs(scale)).setPosition(x, y, 0);

function instanced(geometry, material, y, xs = [-1.5, 0, 1.5]) {
  const mesh = new THREE.InstancedMesh(geometry, material, xs.length);
  xs.forEach((x, i) => mesh.setMatrixAt(i, placed(x, y)));
  return mesh;
}

/** Meshes that a batch can draw, one of them mirrored, and some that it cannot. */
function crowd(geometry) {
  const mesh = (material, ...place) => {
    const one = new THREE.Mesh(geometry, material);
    one.applyMatrix4(placed(...place));
    return one;
  };
  const tinted = instanced(geometry, lambert('white'), -0.6);
  ['red', 'lime', 'blue'].forEach((color, i) => tinted.setColorAt(i, new THREE.Color(color)));
  const meshes = [
    mesh(red, -1.5, 1.8),
    mesh(green, 0, 1.8, -0.5),
    mesh([red, blue], 1.5, 1.8),
    instanced(geometry, blue, 0.6),
    tinted,
    mesh(red, 0, -1.8),
  ];
  for (const one of meshes) one.castShadow = true;
  return new THREE.Group().add(...meshes).rotateZ(0.1);
}

/** How many pixels differ from the same scene of fine spheres, after each change that is made to both. */
export async function still(name) {
  const { renderer, camera, differences } = await stage(name);
  const roots = [crowd(ball()), crowd(sphere())];
  const coarse = await differences(...roots);
  const smooth = await smoothScene(renderer, roots[0], { pixelError: 0.02, maxTriangles: 30_000 });
  const after = (change) => (roots.forEach((root) => change(root.children, root)), differences(...roots));
  const glass = new THREE.MeshLambertMaterial({ color: 'red', transparent: true, opacity: 0.5 });
  const found = {
    coarse,
    first: await differences(...roots),
    // A mesh that a batch draws has nothing under its own holder.
    batched: roots[0].children
      .slice(0, 6)
      .map((mesh) => +(mesh.children[0].children.length === 0))
      .join(''),
    moved: await after(([first, , , row], root) => [
      first.translateX(-2),
      root.rotateY(0.3),
      row.setMatrixAt(1, placed(0.4, 0.6, 0.3)),
      (row.instanceMatrix.needsUpdate = true),
    ]),
    hidden: await after((meshes) => [
      (meshes[1].visible = false),
      (meshes[3].count = meshes[4].count = 2),
      meshes[5].layers.set(1),
    ]),
    materials: await after((meshes) => [
      (meshes[0].material = glass),
      (meshes[1].visible = true),
      (meshes[1].material = blue),
      meshes[0].translateX(2),
    ]),
    adopted: await after((meshes) => meshes[2].attach(meshes[1])),
    turned: await after(() => camera.rotateY(0.08)),
  };
  smooth.tessellate({ level: 16 });
  found.level = await differences(...roots);
  smooth.dispose();
  return { ...found, undone: await differences(...roots), leaked: spy.alive.size };
}

/** A mirror shows a ball that is behind the camera, and renders while the camera's own frame is being recorded. */
export async function mirror() {
  const { renderer, scene, differences } = await stage('webgpu', false);
  const reflection = THREE.TSL.reflector();
  const glass = new THREE.Mesh(
    new THREE.PlaneGeometry(9, 9),
    new THREE.MeshBasicNodeMaterial({ colorNode: reflection }),
  );
  scene.add(glass.add(reflection.target).translateZ(-2));
  const material = new THREE.MeshBasicMaterial({ color: 'red' });
  const roots = [ball(), sphere()].map((geometry) =>
    new THREE.Group().add(
      new THREE.Mesh(geometry, material).translateX(-1.2),
      new THREE.Mesh(geometry, material).translateZ(8).translateX(3),
    ),
  );
  const smooth = await smoothScene(renderer, roots[0], { pixelError: 0.02, maxTriangles: 10_000 });
  const found = [await differences(...roots), await differences(...roots)];
  smooth.dispose();
  return found;
}

/** Other meshes that are given a smooth mesh's geometry on the GPU, under a camera that cannot see that mesh. */
export async function guests() {
  const { renderer, camera, differences } = await stage('webgpu');
  const smooth = (await createSmoothMesh(renderer, ball(), red, { level: 1 })).translateX(100);
  smooth.tessellate({ camera, pixelError: 0.02, maxTriangles: 10_000 });
  const [geometries, materials] = [
    [smooth.geometry, sphere()],
    [red, blue],
  ];
  const rows = geometries.map((geometry) => {
    const meshes = [instanced(geometry, materials, 1), instanced(geometry, green, -1, [-1, 1])];
    return new THREE.Group().add(...meshes.map((mesh) => Object.assign(mesh, { castShadow: true })));
  });
  const batches = geometries.map((geometry) => {
    const batched = new THREE.BatchedMesh(2, 3000, 15_000, red);
    const id = batched.addGeometry(geometry);
    for (const x of [-1, 1]) batched.setMatrixAt(batched.addInstance(id), placed(x, 0));
    return batched;
  });
  const copies = geometries.map((geometry) => new THREE.Mesh(new THREE.BufferGeometry().copy(geometry), materials));
  const found = {
    copied: await differences(...copies),
    instanced: await differences(...rows),
    batched: await differences(...batches),
  };
  const hits = new THREE.Raycaster(new THREE.Vector3(1.6, 1.1, 6), new THREE.Vector3(0, 0, -1)).intersectObject(
    rows[0],
  );
  smooth.dispose();
  return { ...found, hits: hits.map(({ instanceId, point }) => [instanceId, point.z]), leaked: spy.alive.size };
}

/** Instances that a shader places by an attribute. */
export async function perInstance(backend, isScene) {
  const { renderer, camera, differences } = await stage('webgpu');
  const { attribute, positionLocal } = THREE.TSL;
  const material = new THREE.MeshLambertNodeMaterial({
    color: 'red',
    positionNode: positionLocal.mul(0.5).add(attribute('offset')),
  });
  const [coarse, fine] = [ball(), sphere()].map((geometry) => {
    const many = Object.assign(new THREE.InstancedBufferGeometry().copy(geometry), { instanceCount: 3 });
    const offsets = new THREE.InstancedBufferAttribute(Float32Array.of(-1.5, 0, 0, 0, 1, 0, 1.5, 0, 0), 3);
    return new THREE.Mesh(many.setAttribute('offset', offsets), material);
  });
  const limits = { pixelError: 0.02, maxTriangles: 10_000 };
  const smooth = isScene
    ? await smoothScene(renderer, coarse, { backend, ...limits })
    : await createSmoothMesh(renderer, coarse.geometry, material, { backend });
  if (!isScene) smooth.tessellate({ camera, ...limits });
  const three = await differences(isScene ? coarse : smooth, fine);
  coarse.geometry.instanceCount = fine.geometry.instanceCount = 2;
  const two = await differences(isScene ? coarse : smooth, fine);
  smooth.dispose();
  return { three, two, leaked: spy.alive.size };
}

/** A map that is like none of its mirror images. */
function createSlope() {
  const canvas = new OffscreenCanvas(64, 64);
  const context = canvas.getContext('2d');
  const gradient = context.createRadialGradient(20, 16, 0, 20, 16, 50);
  for (const [i, color] of ['white', 'black'].entries()) gradient.addColorStop(i, color);
  context.fillStyle = gradient;
  context.fillRect(0, 0, 64, 64);
  return canvas;
}

/** A coarse plane whose map is taken over, beside a fine one that three.js displaces. Only their shapes and shadows show. */
export async function displaced(name, how) {
  const { renderer, camera, differences } = await stage(name);
  const map = new THREE.Texture();
  map.repeat.set(0.8, 0.9);
  map.offset.set(0.1, 0);
  const displacing = { displacementMap: map, displacementScale: 1.5, displacementBias: -0.5 };
  const material = new THREE.MeshLambertMaterial({
    color: 'black',
    emissive: 'red',
    side: THREE.DoubleSide,
    ...displacing,
  });
  const planeOf = (segments) => new THREE.Mesh(new THREE.PlaneGeometry(2.5, 2.5, segments, segments), material);
  const [coarse, fine] = [planeOf(2), planeOf(64)];
  const limits = { pixelError: 0.1, maxTriangles: 20_000 };
  const smooth =
    how === 'mesh'
      ? await createSmoothMesh(renderer, coarse.geometry, material, { level: 32, displacement: 'material' })
      : await smoothScene(renderer, coarse, limits);
  const shown = how === 'mesh' ? smooth : coarse;
  if (how === 'alone') shown.customDepthMaterial = new THREE.MeshDepthMaterial(displacing);
  const flat = planeOf(2);
  for (const mesh of [shown, fine, flat]) Object.assign(mesh, { castShadow: true }).rotateX(-1.2);
  Object.assign(map, { image: createSlope(), needsUpdate: true });
  const found = { coarse: await differences(flat, fine), loaded: await differences(shown, fine) };
  Object.assign(map, { flipY: false, needsUpdate: true });
  material.displacementScale = -1;
  if (how === 'mesh') smooth.tessellate({ camera, ...limits });
  found.changed = await differences(shown, fine);
  smooth.dispose();
  return { ...found, isKept: material.displacementMap === map, leaked: spy.alive.size };
}
