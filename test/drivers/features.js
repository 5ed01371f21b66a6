// Comparisons of the stages round the kernels. Each takes several options at once, since every pipeline costs a compilation.
import { buildSurface, closestPoint, tessellate } from 'apatch';
import { differences } from '../support/differences.js';
import { mapPoints, NO_CREASES, terrain, torus } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { painted } from '../tessellate/support.js';
import { cameraAt, diagonalOf, dressed } from './specimens.js';
import { onDevice } from './verdict.js';

const RING = torus(12, 8, { jitter: 0.25 });
const SITE = [500_000.3, 6_400_000.7, -1234.5];

/** Of an attribute's largest value. Curvature comes from differences of float32 samples. */
const toleranceOf = (name) => (name === 'curvature' ? 0.01 : 1e-3);

const build = (scheme, mesh = RING) => buildSurface(mesh, { ...NO_CREASES, scheme });

function attributeDifference(fine, truth) {
  return maxOf(Object.entries(truth.attributes), ([name, { values }]) => {
    const gap = maxOf(values, (x, i) => Math.abs(x - fine.attributes[name].values[i]));
    return gap / maxOf(values, Math.abs) / toleranceOf(name);
  });
}

const withDetail =
  (surface, detail, curvature = false) =>
  async (tessellator) => {
    const truth = tessellate(surface, { ...detail, curvature });
    const layout = ['position', 'normal', ...Object.keys(truth.attributes)];
    const fine = await onDevice(tessellator, surface, { layout }, detail);
    return { ...differences(fine, truth, diagonalOf(surface)), attributes: attributeDifference(fine, truth) };
  };

/** The CPU chooses no levels for a camera, so the result must be divided, closed, and on the CPU's surface. */
const withCamera = (surface, detail) => async (tessellator) => {
  const fine = await onDevice(tessellator, surface, {}, detail);
  if (fine.indices.length <= 3 * surface.faceKinds.length) throw new Error('no face was divided');
  const count = fine.positions.length / 3;
  const some = Array.from({ length: 60 }, (_, i) => 3 * Math.floor((i * count) / 60));
  const stray = maxOf(some, (at) => closestPoint(surface, fine.positions.subarray(at, at + 3)).distance);
  return { position: stray / (1e-5 * diagonalOf(surface)), openEdges: measure(fine).openEdges };
};

const afterUpdate = (scheme) => async (tessellator) => {
  const surface = build(scheme);
  const gpuMesh = tessellator.upload(surface);
  try {
    gpuMesh.tessellate({ level: 9 });
    surface.update({ vertices: [4], positions: RING.positions.slice(12, 15).map((x) => 1.05 * x) });
    gpuMesh.tessellate({ level: 9, onlyChanged: true });
    return differences(await gpuMesh.read(), tessellate(surface, { level: 9 }), diagonalOf(surface));
  } finally {
    gpuMesh.destroy();
  }
};

export function featureComparisons() {
  const far = dressed(RING);
  far.positions = mapPoints(RING, (p) => p.map((x, k) => x + SITE[k])).positions;
  const cull = false;
  return Object.entries({
    'a tolerance, with seams in the attributes': withDetail(build('a-patch', painted(RING)), { tolerance: 0.004 }),
    'subdivided attributes, from an origin': withDetail(build('catmull-clark', far), { level: 5, origin: SITE }),
    'a fractional level, from an origin': withDetail(build('pn', far), {
      level: 4.3,
      spacing: 'fractional',
      origin: SITE,
    }),
    'a fractional tolerance, with blended normals': withDetail(build('pn'), {
      tolerance: 0.004,
      spacing: 'fractional',
      normals: 'blended',
    }),
    "a tile's shared border": withDetail(buildSurface(terrain(1), { scheme: 'pn', boundary: 'shared' }), { level: 5 }),
    curvature: withDetail(build('pn'), { level: 5 }, true),
    'a camera': withCamera(build('a-patch'), { camera: cameraAt([3, 1, 2], { cull }) }),
    'a camera on a cage': withCamera(build('loop'), { camera: cameraAt([3, 1, 2], { cull }) }),
    'a fractional camera over its budget': withCamera(build('pn'), {
      camera: cameraAt([3, 1, 2], { cull, pixelError: 0.01, maxTriangles: 2000 }),
      spacing: 'fractional',
    }),
    'an update': afterUpdate('a-patch'),
    'an update of a cage': afterUpdate('catmull-clark'),
  });
}
