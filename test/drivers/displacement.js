// Comparisons of displacement. Each takes several options at once, since every pipeline costs a compilation.
import { buildSurface, tessellate } from 'apatch';
import { mapOf, noiseMap, ripples, sheet, textureOf, waveMap } from '../displace/support.js';
import { differences } from '../support/differences.js';
import { fixtures, NO_CREASES, torus } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { painted } from '../tessellate/support.js';
import { readDrawn } from './buffers.js';
import { cameraAt, diagonalOf, dressed } from './specimens.js';
import { onDevice } from './verdict.js';

/** Tangents come from differences of float32 samples. */
const TANGENT_TOLERANCE = 2e-3;

const RING = torus(8, 6, { jitter: 0.2 });
const WAVES = { map: waveMap(37, 24), scale: 0.1 };
const RIPPLES = { map: ripples, scale: 0.03, midlevel: 0, height: 0.06, spacing: 0.3 };
const NOISE = {
  map: noiseMap(32),
  scale: 0.05,
  wrap: ['mirror', 'clamp'],
  transform: [0.8, 0.1, 0, -0.2, 0.7, 0, 0.3, 0, 1],
};

const layout = ['position', 'normal', 'tangent'];

const build = (scheme, mesh = painted(RING)) => buildSurface(mesh, { ...NO_CREASES, scheme });

function compared(fine, truth, surface) {
  const tangents = truth.attributes.tangent.values;
  const attributes = maxOf(tangents, (x, i) => Math.abs(x - fine.attributes.tangent.values[i])) / TANGENT_TOLERANCE;
  const openEdges = measure(fine).openEdges - measure(truth).openEdges;
  return { ...differences(fine, truth, diagonalOf(surface)), attributes, openEdges };
}

/** `onGpu` makes the device's displacement, where that is not the CPU's. */
const withDetail = (surface, detail, onGpu) => async (tessellator, device) => {
  const displacement = onGpu?.(device) ?? detail.displacement;
  const fine = await onDevice(tessellator, surface, { layout }, { ...detail, displacement });
  return compared(fine, tessellate(surface, detail), surface);
};

/** So near a camera, every face asks for the highest level. */
const atCameraLimit = (surface, displacement) => async (tessellator) => {
  const camera = cameraAt([3, 1, 2], { cull: false, pixelError: 1e-4 });
  const fine = await onDevice(
    tessellator,
    surface,
    { layout },
    { camera, maxLevel: 5, spacing: 'fractional', displacement },
  );
  return compared(fine, tessellate(surface, { level: 5, displacement }), surface);
};

const overBudget = (surface, displacement) => async (tessellator) => {
  const camera = cameraAt([3, 1, 2], { cull: false, maxTriangles: 3000 });
  const fine = await onDevice(tessellator, surface, { layout }, { camera, spacing: 'fractional', displacement });
  if (fine.indices.length <= 3 * 1500) throw new Error('the budget was not used');
  return { openEdges: measure(fine).openEdges };
};

/** A member has the call's displacement, its own, or none. A quarter turn and a doubling keep the truth simple. */
async function inBatch(tessellator, device) {
  const surface = build('a-patch', painted(fixtures.ellipsoid.mesh));
  const batch = tessellator.createBatch({ layout: ['position', { name: 'normal', format: 'snorm16x4' }] });
  try {
    const matrix = [0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1];
    const own = [undefined, [null, RIPPLES, NOISE], null];
    for (const displacement of own) batch.add(surface, { matrix, displacement });
    batch.tessellate({ level: 4, displacement: WAVES });
    const buffers = { vertexBuffer: { buffer: batch.vertexBuffer }, indexBuffer: { buffer: batch.indexBuffer } };
    const { position, normal } = (await readDrawn(device, batch, buffers)).attributes;
    const truths = own.map((one) => tessellate(surface, { level: 4, displacement: one === undefined ? WAVES : one }));
    const turned = (name, scale) =>
      truths.flatMap((truth) => [...truth[name]]).map((x, i, all) => scale * [-all[i + 1], all[i - 1], x][i % 3]);
    const fine = { positions: position.values, normals: normal.values, indices: [] };
    const truth = { positions: turned('positions', 2), normals: turned('normals', 1), indices: [] };
    return differences(fine, truth, 2 * diagonalOf(surface));
  } finally {
    batch.destroy();
  }
}

export function displacementComparisons() {
  const cylinder = buildSurface(painted(fixtures['capped cylinder'].mesh), { scheme: 'pn' });
  const tile = buildSurface(
    sheet(3, 0, (x, y) => 0.2 * Math.sin(3 * x + y)),
    { scheme: 'pn', boundary: 'shared' },
  );
  const bump = { map: mapOf(64, 64, (u, v) => Math.exp(-30 * Math.hypot(u - 0.9, v - 0.4) ** 2)), scale: 0.1 };
  return Object.entries({
    'a map for each group, across seams': withDetail(build('pn'), { level: 5, displacement: [RIPPLES, null, NOISE] }),
    'a texture and a function, across creases': withDetail(
      cylinder,
      { level: 5, displacement: [RIPPLES, WAVES, RIPPLES] },
      (device) => [RIPPLES, { ...WAVES, map: textureOf(device, WAVES.map) }, RIPPLES],
    ),
    'subdivided UVs, from an origin': withDetail(build('catmull-clark', dressed(RING)), {
      level: 4,
      origin: [1, 2, 3],
      displacement: { ...WAVES, transform: [4, 0, 0, 0, 4, 0, 0, 0, 1] },
    }),
    "a tile's shared border, with a fractional tolerance": withDetail(tile, {
      tolerance: 0.01,
      spacing: 'fractional',
      normals: 'blended',
      displacement: bump,
    }),
    'a camera': atCameraLimit(build('pn'), [WAVES, WAVES, { ...RIPPLES, spacing: 0.01 }]),
    'a fractional camera over its budget': overBudget(build('pn'), [NOISE, RIPPLES]),
    'a batch of A-patches': inBatch,
  });
}
