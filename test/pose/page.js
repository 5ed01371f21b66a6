// Runs in the browser. Each scene takes a tessellator and its device, and returns plain figures.
import { buildSurface, tessellate } from 'apatch';
import { createRig } from 'apatch/pose';
import { createTessellator } from 'apatch/webgpu';
import { mat4, vec3 } from 'gl-matrix';
import { waveMap } from '../displace/support.js';
import { compared, fromBuffer, PENCIL, rigged, withMotion, withSkin } from '../drivers/poses.js';
import { cameraAt, diagonalOf, dressed } from '../drivers/specimens.js';
import { faultsOf, onDevice } from '../drivers/verdict.js';
import { readDrawn } from '../drivers/buffers.js';
import { differences } from '../support/differences.js';
import { mapPoints, NO_CREASES, terrain, torus } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { HARD } from './hard.js';
import { bent, riggingOf, skinned, streamsOf, updated } from './support.js';

const RING = dressed(torus(10, 6, { jitter: 0.2 }));
const [FIRST, SECOND] = [0.25, -0.15].map((angle) => ({ matrices: bent(angle), weights: [0.6, angle] }));
const smooth = (scheme) => ({ ...NO_CREASES, scheme });
const gapOf = (a, b) => maxOf(a, (x, i) => Math.abs(x - b[i]));
const shifted = (offset) => Array.from({ length: 3 }, () => mat4.fromTranslation([], offset)).flat();

async function using(output, job) {
  try {
    return await job(output);
  } finally {
    output.destroy();
  }
}

const scenes = {
  skin: (tessellator, _, scheme) => withSkin(RING, smooth(scheme))(tessellator).then(faultsOf),
  buffer: (tessellator, device, scheme) => fromBuffer(terrain(2), smooth(scheme))(tessellator, device).then(faultsOf),
  motion: (tessellator, _, scheme) => withMotion(terrain(2), smooth(scheme))(tessellator).then(faultsOf),

  /** The rig's own surface is the truth here, since a machined one gives up its regions. */
  async hard(tessellator, _, scheme) {
    const faults = [];
    for (const [name, [mesh, options]] of Object.entries(HARD)) {
      const rig = createRig(buildSurface(mesh, { ...options, scheme }), riggingOf(mesh));
      rig.pose(FIRST);
      const fine = await onDevice(tessellator, rig.surface, {}, { level: 4 });
      const truth = tessellate(rig.surface, { level: 4 });
      const found = differences(fine, truth, diagonalOf(buildSurface(truth, { scheme: 'pn', creaseAngle: 180 })));
      const openEdges = measure(fine).openEdges - measure(truth).openEdges;
      faults.push(...faultsOf({ ...found, openEdges }).map((fault) => `${name}: ${fault}`));
    }
    return faults;
  },

  /** Far from the origin at rest and in the pose, with the digits that `origin` keeps. */
  async far(tessellator, _, scheme) {
    const site = [500_000.3, 6_400_000.7, -1234.5];
    const mesh = mapPoints(RING, (p) => vec3.add([], p, site));
    const pose = { ...FIRST, matrices: bent(0.25, 3, site) };
    const { rig, twin } = rigged(mesh, smooth(scheme), pose);
    const detail = { level: 4, origin: site };
    rig.pose(pose);
    return faultsOf(compared(await onDevice(tessellator, rig.surface, {}, detail), twin, detail));
  },

  /** One mesh through a crushed pose, a skin, a buffer, an update and a skin again. */
  async turns(tessellator, device, scheme) {
    const { rig, twin, moved } = rigged(RING, smooth(scheme), FIRST);
    const other = rigged(RING, smooth(scheme), SECOND);
    const detail = { level: 4, onlyChanged: true };
    return using(
      tessellator.upload(rig.surface, { layout: ['position', 'normal', 'uv', 'tangent'] }),
      async (gpuMesh) => {
        const faults = [];
        const step = async (name, truth) => {
          gpuMesh.tessellate(detail);
          const fine = await gpuMesh.read();
          const isFinite = [fine.positions, fine.normals, fine.attributes.tangent.values].every((x) =>
            x.every(Number.isFinite),
          );
          const found = truth ? faultsOf(compared(fine, truth, { level: 4 })) : isFinite ? [] : ['not finite'];
          faults.push(...found.map((fault) => `${name}: ${fault}`));
        };
        for (const scale of [
          [0, 0, 0],
          [1, 0, 1],
          [1e-25, 1e-25, 1e-25],
        ]) {
          // prettier-ignore
          rig.pose({ matrices: Array(3).fill(mat4.fromScaling([], scale)).flat() });
          await step(`scale ${scale}`);
        }
        rig.pose(FIRST);
        await step('a skin', twin);
        rig.surface.update({ vertices: [0], positions: moved.positions.slice(0, 3) });
        await step('an update', twin);
        if (rig.posesOnGpu) {
          rig.pose(streamsOf(device, other.moved));
          await step('a buffer', updated(RING, smooth(scheme), { positions: other.moved.positions }));
        }
        rig.pose(SECOND);
        await step('a skin again', other.twin);
        return faults;
      },
    );
  },

  /** Curvature takes corner vertices to a kernel of their own kind, and a range of faces has its own numbering. */
  async piece(tessellator) {
    const { rig, twin } = rigged(PENCIL, { scheme: 'gregory', creaseAngle: 60 }, FIRST);
    const faces = { start: 5, count: 30 };
    rig.pose(FIRST);
    const fine = await onDevice(
      tessellator,
      rig.surface,
      { faces, layout: ['position', 'normal', 'curvature'] },
      { level: 4 },
    );
    const found = compared(fine, twin, { faces, level: 4 });
    return { faults: faultsOf(found), kinds: new Set(twin.faceKinds.subarray(5, 35)).size };
  },

  /** The triangles that a camera gets, beside those that it gets of a surface that the CPU has updated. */
  async camera(tessellator, _, scheme) {
    const camera = cameraAt([9, 2, 4]);
    const rigging = riggingOf(RING);
    const rig = createRig(buildSurface(RING, smooth(scheme)), rigging);
    const poses = [shifted([0, 0, 0]), bent(0.4), shifted([4, 1, 2]), shifted([0, 50, 0])];
    return using(tessellator.upload(rig.surface), async (gpuMesh) => {
      const counts = [];
      for (const matrices of poses) {
        const pose = { matrices, weights: [0, 0] };
        rig.pose(pose);
        gpuMesh.tessellate({ camera, onlyChanged: true });
        const twin = updated(RING, smooth(scheme), skinned(RING, rigging, pose));
        const truth = await onDevice(tessellator, twin, {}, { camera });
        counts.push([(await gpuMesh.readStatus()).indexCount, truth.indices.length]);
      }
      return counts;
    });
  },

  /** Two poses in one encoder, each into a buffer of its own. */
  async oneEncoder(tessellator, device) {
    const rig = createRig(buildSurface(RING, smooth('pn')), riggingOf(RING));
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_SRC;
    const batch = tessellator.createBatch();
    batch.add(rig.surface);
    return using(batch, async () => {
      const encoder = device.createCommandEncoder();
      const outputs = [FIRST, SECOND].map((pose) => {
        const buffer = device.createBuffer({ size: 2 ** 16, usage });
        rig.pose(pose);
        batch.tessellate({ level: 3, encoder, vertexBuffer: buffer });
        return [buffer, tessellate(rig.surface, { level: 3 }).positions];
      });
      device.queue.submit([encoder.finish()]);
      const gaps = [];
      for (const [buffer, truth] of outputs) {
        const buffers = { vertexBuffer: { buffer }, indexBuffer: { buffer: batch.indexBuffer } };
        gaps.push(gapOf(truth, (await readDrawn(device, batch, buffers)).attributes.position.values));
      }
      return gaps;
    });
  },

  /**
   * Clones, a rigid mover, a surface that the CPU updates and one that stands still, while members come and levels change.
   * For each frame: how far the positions are from the CPU's, and the previous ones from the CPU's of the frame before.
   */
  async batch(tessellator, device, displacement = false) {
    // Each kernel's displacement is slow to compile.
    const scheme = displacement ? 'pn' : 'gregory';
    const rig = createRig(buildSurface(RING, smooth(scheme)), riggingOf(RING));
    const clone = rig.clone();
    const [cpu, still] = ['quadratic', 'pn'].map((scheme) =>
      createRig(buildSurface(RING, smooth(scheme)), riggingOf(RING)),
    );
    const batch = tessellator.createBatch({ layout: ['position', 'previousPosition'] });
    const members = [rig, clone, cpu, still, still].map(({ surface }) => batch.add(surface));
    const common = displacement ? { displacement: { map: waveMap(16, 16), scale: 0.1 } } : {};
    const snapshot = (level) =>
      members.map(({ surface, matrix }) => {
        const { positions } = tessellate(surface, { level, ...common });
        return mapPoints({ positions }, (p) => vec3.transformMat4([], p, matrix)).positions;
      });
    const frames = [
      [3, () => {}],
      [
        4,
        () => [
          rig.pose(FIRST),
          clone.pose(SECOND),
          cpu.pose(FIRST),
          (members[4].matrix = shifted([1, 2, 3]).slice(32)),
        ],
      ],
      // So large a newcomer outgrows the heap.
      [2, () => [rig.pose(SECOND), members.push(batch.add(buildSurface(dressed(torus(30, 14)), smooth(scheme))))]],
      [2, () => clone.pose(FIRST)],
      [2, () => {}],
    ];
    return using(batch, async () => {
      const gaps = [];
      for (const [level, change] of frames) {
        const before = snapshot(level);
        change();
        batch.tessellate({ level, ...common });
        const now = snapshot(level);
        const buffers = { vertexBuffer: { buffer: batch.vertexBuffer }, indexBuffer: { buffer: batch.indexBuffer } };
        const { position, previousPosition } = (await readDrawn(device, batch, buffers)).attributes;
        const past = now.flatMap((own, i) => before[i] ?? own);
        const motion = gapOf(position.values, previousPosition.values);
        gaps.push({ now: gapOf(now.flat(), position.values), past: gapOf(past, previousPosition.values), motion });
      }
      return gaps;
    });
  },
};

let opening;

async function open() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('No WebGPU adapter');
  const device = await adapter.requestDevice();
  device.addEventListener('uncapturederror', (event) => console.error(event.error.message));
  return [await createTessellator(device), device];
}

export const play = async (name, ...args) => scenes[name](...(await (opening ??= open())), ...args);
