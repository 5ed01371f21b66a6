// Runs in the browser. Most of these share their pipelines, since each costs a compilation.
import { buildSurface, tessellate } from 'apatch';
import { createRig } from 'apatch/pose';
import { mat4 } from 'gl-matrix';
import { cameraAt, diagonalOf } from '../drivers/specimens.js';
import { onDevice } from '../drivers/verdict.js';
import { bent, riggingOf } from '../pose/support.js';
import { differences } from '../support/differences.js';
import { fixtures, NO_CREASES, pointsOf, torus } from '../support/fixtures.js';
import { device, tessellators } from '../support/gpu-page.js';
import { withLimits } from '../support/gpu-scenes.js';
import { maxOf, measure } from '../support/measure.js';
import { areEqual, painted } from '../tessellate/support.js';
import { constantMap, mapOf, noiseMap, sheet, textureOf, waveMap } from './support.js';

const tessellator = tessellators.serial;
const build = (mesh, options) => buildSurface(mesh, { scheme: 'pn', ...options });
const spacing = 'fractional';
const NOISE = { map: noiseMap(64), scale: 0.05 };

/** Looks down on the unit square. */
function above(height) {
  const view = mat4.lookAt([], [0.5, 0.5, height], [0.5, 0.5, 0], [0, 1, 0]);
  const viewProjection = mat4.multiply([], mat4.perspectiveZO([], 0.8, 1, 0.01, 1000), view);
  return { viewProjection, width: 256, height: 256, maxTriangles: 100_000 };
}

/** For a level, a tolerance and a camera: the open edges, and how far the CPU's result is where it has one. */
export async function closure(mesh) {
  const surface = build(mesh);
  const displacement = { ...NOISE, scale: 0.02 };
  const found = [];
  for (const detail of [
    { level: 2 },
    { tolerance: 0.05, spacing },
    { camera: cameraAt([3, 1, 2], { cull: false, maxTriangles: 15_000 }), spacing },
  ]) {
    const fine = await onDevice(tessellator, surface, {}, { ...detail, displacement });
    const cpu =
      !detail.camera && differences(fine, tessellate(surface, { ...detail, displacement }), diagonalOf(surface));
    found.push({ openEdges: measure(fine).openEdges, cpu });
  }
  return found;
}

export async function chunks() {
  const surface = build(painted(fixtures['capped cylinder'].mesh));
  const displacement = [{ map: noiseMap(16), scale: 0.05 }, null, { map: waveMap(9, 9), scale: 0.1 }];
  const found = [];
  for (const detail of [{ level: 16 }, { camera: cameraAt([3, 1, 2], { cull: false }), maxLevel: 16, spacing }]) {
    const whole = await onDevice(tessellator, surface, {}, { ...detail, displacement });
    const gpuMesh = withLimits({ maxBufferSize: 40_000 }, () => tessellator.upload(surface));
    // Its first chunks are made with no displacement in mind.
    gpuMesh.tessellate(detail);
    gpuMesh.tessellate({ ...detail, displacement });
    const joined = await gpuMesh.read();
    found.push({
      chunks: gpuMesh.chunks.length,
      isEqual: areEqual(joined.positions, whole.positions),
      degrees: differences(joined, whole, 1).degrees,
    });
    gpuMesh.destroy();
  }
  return found;
}

export async function tiles() {
  const borders = [];
  for (const x of [0, 1]) {
    const surface = build(
      sheet(3, x, (u, v) => 0.15 * Math.sin(3 * u + 2 * v)),
      { boundary: 'shared' },
    );
    const map = mapOf(33, 33, (u, v) => Math.sin(7 * (x + (33 * u - 0.5) / 32) + 9 * v));
    const fine = await onDevice(tessellator, surface, {}, { level: 7, displacement: { map, scale: 0.05 } });
    const isShared = (_, v) => Math.abs(fine.attributes.uv.values[2 * v] - (1 - x)) < 1e-6;
    borders.push(pointsOf(fine).filter(isShared).map(String).sort());
  }
  return borders;
}

/** The triangles for a bump from near and far, and the most pixels by which those of the near view miss it. */
export async function detail() {
  const bumpAt = (u, v) => 0.1 * Math.exp(-400 * Math.hypot(u - 0.3, v - 0.6) ** 2);
  const displacement = { map: mapOf(256, 256, bumpAt), midlevel: 0 };
  const seen = (height, more) =>
    onDevice(tessellator, build(sheet(6)), {}, { camera: above(height), spacing, displacement, ...more });
  const [near, far] = [await seen(2), await seen(500)];
  const stated = await seen(2, {
    displacement: { map: textureOf(device, displacement.map), midlevel: 0, height: 0.1, spacing: 0.05 },
  });
  const points = pointsOf(near);
  const stray = maxOf(pointsOf({ positions: near.indices }), (triangle) => {
    const [x, y, z] = [0, 1, 2].map((k) => triangle.reduce((sum, v) => sum + points[v][k] / 3, 0));
    return Math.abs(z - bumpAt(x, y));
  });
  const [triangles, pixel] = [
    [near, far, stated].map(({ indices }) => indices.length / 3),
    (2 * 1.9 * Math.tan(0.4)) / 256,
  ];
  return { triangles, pixels: stray / pixel };
}

/** The sheet is behind the camera, and only its displacement brings it into view. */
export async function culling() {
  const counts = [];
  for (const bias of [0, -3]) {
    const options = { camera: above(1), spacing, displacement: { map: constantMap(0.5), bias } };
    options.camera.viewProjection = mat4.translate([], options.camera.viewProjection, [0, 0, 2.5]);
    counts.push((await onDevice(tessellator, build(sheet(2)), {}, options)).indices.length / 3);
  }
  return counts;
}

/** As a camera draws back: the most that a corner vertex moves in one small step, and in all. */
export async function drift() {
  const gpuMesh = tessellator.upload(build(sheet(3)));
  const frames = [];
  for (let height = 33; height < 64; height *= 1.015) {
    gpuMesh.tessellate({
      camera: { ...above(height), maxTriangles: 10_000 },
      maxLevel: 16,
      spacing,
      displacement: NOISE,
    });
    frames.push((await gpuMesh.read()).positions.slice(0, 3 * 16));
  }
  gpuMesh.destroy();
  const gap = (a, b) => maxOf(a, (x, i) => Math.abs(x - b[i]));
  return { step: maxOf(frames.slice(1), (frame, i) => gap(frame, frames[i])), whole: gap(frames[0], frames.at(-1)) };
}

/** The height of a corner after each change, all with `onlyChanged`. */
export async function changes() {
  const gpuMesh = tessellator.upload(build(sheet(1)));
  const texture = textureOf(device, { width: 1, height: 1, values: Float32Array.of(1) });
  const paint = (value) => device.queue.writeTexture({ texture }, Float32Array.of(value), {}, [1, 1]);
  const heights = [];
  const show = async (more) => {
    gpuMesh.tessellate({ level: 2, onlyChanged: true, displacement: more && { map: texture, midlevel: 0, ...more } });
    heights.push((await gpuMesh.read()).positions[2]);
  };
  await show({});
  paint(2);
  await show({});
  await show({ version: 1 });
  paint(3);
  await show({ version: 1 });
  await show({ version: 2 });
  await show(undefined);
  paint(NaN);
  await show({ bias: 7 });

  // Two calls wait in one encoder, each with its own map and its own output.
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_SRC;
  const encoder = device.createCommandEncoder();
  const staging = device.createBuffer({ size: 8, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  for (const i of [0, 1]) {
    const vertexBuffer = device.createBuffer({ size: 1024, usage });
    gpuMesh.tessellate({ level: 2, encoder, vertexBuffer, displacement: { map: constantMap(8 + i), midlevel: 0 } });
    encoder.copyBufferToBuffer(vertexBuffer, 8, staging, 4 * i, 4);
  }
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  gpuMesh.destroy();
  return [...heights, ...new Float32Array(staging.getMappedRange())];
}

export async function posed() {
  const mesh = painted(torus(8, 6));
  const surface = build(mesh, NO_CREASES);
  const rig = createRig(surface, riggingOf(mesh));
  const gpuMesh = tessellator.upload(surface, { layout: ['position', 'normal', 'previousPosition'] });
  const options = { level: 4, displacement: { map: waveMap(20, 20), scale: 0.1 } };
  const frames = [];
  for (const angle of [0.1, 0.2]) {
    rig.pose({ matrices: bent(angle), weights: [angle, 0] });
    gpuMesh.tessellate(options);
    frames.push(await gpuMesh.read());
  }
  gpuMesh.destroy();
  const lag = maxOf(frames[1].attributes.previousPosition.values, (x, i) => Math.abs(x - frames[0].positions[i]));
  return { onGpu: rig.posesOnGpu, lag, cpu: differences(frames[1], tessellate(surface, options), diagonalOf(surface)) };
}
