// Comparisons of poses on the device with `surface.update` of the same positions.
import { buildSurface, closestPoint, tessellate } from 'apatch';
import { createRig } from 'apatch/pose';
import { bent, riggingOf, skinned, streamsOf, updated } from '../pose/support.js';
import { differences } from '../support/differences.js';
import { fixtures, lathe, NO_CREASES, terrain, torus } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { cameraAt, diagonalOf, dressed } from './specimens.js';
import { onDevice } from './verdict.js';

const RING = dressed(torus(12, 8, { jitter: 0.25 }));
/** By angle it has creases and a point, and so both Gregory patches and bridges. */
// prettier-ignore
export const PENCIL = lathe(9, [[0, 0], [1, 0], [1.1, 1], [1, 2], [0, 3.5]]);
const POSE = { matrices: bent(0.25), weights: [0.6, -0.4] };
const BY_ANGLE = { creaseAngle: 60 };
const TANGENT_TOLERANCE = 1e-3;

export function rigged(mesh, options, pose = POSE) {
  const rigging = riggingOf(mesh);
  const moved = skinned(mesh, rigging, pose);
  return { rig: createRig(buildSurface(mesh, options), rigging), moved, twin: updated(mesh, options, moved) };
}

export function compared(fine, twin, detail) {
  const truth = tessellate(twin, detail);
  const tangents = truth.attributes.tangent?.values ?? [];
  const gap = maxOf(tangents, (x, i) => Math.abs(x - fine.attributes.tangent.values[i]));
  return { ...differences(fine, truth, diagonalOf(twin)), attributes: Math.max(0, gap) / TANGENT_TOLERANCE };
}

export const withSkin =
  (mesh, options, detail = { level: 5 }) =>
  async (tessellator) => {
    const { rig, twin } = rigged(mesh, options);
    const layout = ['position', 'normal', ...(mesh.attributes ? ['uv', 'tangent'] : [])];
    rig.pose(POSE);
    return compared(await onDevice(tessellator, rig.surface, { layout }, detail), twin, detail);
  };

export const fromBuffer = (mesh, options) => async (tessellator, device) => {
  const { rig, moved, twin } = rigged(mesh, options);
  const streams = streamsOf(device, moved);
  rig.pose(streams);
  try {
    return compared(await onDevice(tessellator, rig.surface, {}, { level: 5 }), twin, { level: 5 });
  } finally {
    streams.positions.buffer.destroy();
  }
};

/** The levels change with the pose, and the previous positions must be the last pose's at the new ones. */
export const withMotion = (mesh, options) => async (tessellator) => {
  const { rig, twin } = rigged(mesh, options);
  const gpuMesh = tessellator.upload(rig.surface, { layout: ['position', 'previousPosition', 'normal'] });
  try {
    rig.pose(POSE);
    gpuMesh.tessellate({ level: 3 });
    rig.pose({ matrices: bent(-0.1) });
    gpuMesh.tessellate({ level: 5 });
    const { attributes, indices } = await gpuMesh.read();
    const truth = tessellate(twin, { level: 5 });
    return differences({ ...truth, positions: attributes.previousPosition.values, indices }, truth, diagonalOf(twin));
  } finally {
    gpuMesh.destroy();
  }
};

/** The CPU chooses no levels for a camera, so the result must be divided, closed, and on the updated surface. */
const withCamera = (mesh, options) => async (tessellator) => {
  const { rig, twin } = rigged(mesh, options);
  rig.pose(POSE);
  const fine = await onDevice(tessellator, rig.surface, {}, { camera: cameraAt([3, 1, 2], { cull: false }) });
  if (fine.indices.length <= 3 * twin.faceKinds.length) throw new Error('no face was divided');
  const some = Array.from({ length: 40 }, (_, i) => 3 * Math.floor((i * fine.positions.length) / 120));
  const stray = maxOf(some, (at) => closestPoint(twin, fine.positions.subarray(at, at + 3)).distance);
  return { position: stray / (1e-5 * diagonalOf(twin)), openEdges: measure(fine).openEdges };
};

export function poseComparisons() {
  const [gregory, pn, cage] = ['gregory', 'pn', 'catmull-clark'].map((scheme) => ({ ...NO_CREASES, scheme }));
  return Object.entries({
    'a skinned cage, with tangents': withSkin(RING, cage),
    'skinned pn, with tangents': withSkin(RING, pn),
    'skinned Gregory patches, with a boundary': withSkin(terrain(1), gregory),
    'skinned Gregory patches and bridges, with creases': withSkin(PENCIL, { ...gregory, ...BY_ANGLE }),
    'skinned normals': withSkin(fixtures.ellipsoid.mesh, gregory),
    'a cage from a buffer': fromBuffer(terrain(1), { scheme: 'loop' }),
    'positions and normals from a buffer': fromBuffer(fixtures.ellipsoid.mesh, pn),
    'previous positions': withMotion(terrain(1), pn),
    'a camera on a pose': withCamera(PENCIL, { ...gregory, ...BY_ANGLE }),
  });
}
