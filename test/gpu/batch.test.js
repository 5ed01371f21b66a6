/* global gpu */
import { describe, expect, it } from 'vitest';
import { useGpuPage } from '../support/gpu.js';
import { slow, slowCases } from '../support/suite.js';

const page = useGpuPage('/test/support/gpu-batches.js');

const LIMITS = { position: 2e-5, normal: 0.02, uv: 1e-5, tangent: 1e-3, curvature: 0.02 };

function expectNoGaps(gaps, limits = LIMITS) {
  expect(gaps.counts).toBeUndefined();
  for (const [name, gap] of Object.entries(gaps)) expect(gap, name).toBeLessThan(limits[name]);
}

it.each([
  ['camera', 'parallel', ['pn', 'loop']],
  ...slowCases([
    ['level', 'serial', ['a-patch', 'pn', 'catmull-clark', 'loop', 'shell']],
    ['camera', 'serial', ['a-patch', 'pn', 'catmull-clark', 'shell']],
    ['tolerance', 'parallel', ['a-patch-cubic', 'gregory', 'catmull-clark']],
    ['fractional level', 'parallel', ['pn', 'bicubic']],
    ['fractional tolerance', 'serial', ['pn', 'nielson']],
    ['fractional camera', 'parallel', ['pn', 'shirman-sequin']],
  ]),
])('with a %s, each member has the triangles of its surface alone, in the %s layout: %j', async (...args) => {
  const found = await page.evaluate(
    async (mode, workLayout, schemes) => {
      const tessellator = gpu.tessellators[workLayout];
      const camera = gpu.cameraAt([1, 2, 9], [2, 0, 0], { pixelError: 0.2 });
      const spacing = mode.startsWith('fractional') ? 'fractional' : 'whole';
      const details = { level: spacing === 'whole' ? 4 : 3.3, tolerance: 0.02, camera };
      const key = mode.split(' ').at(-1);
      const options = { [key]: details[key], spacing, maxLevel: key === 'level' ? undefined : 8 };
      const layout = ['position', 'normal', 'uv', 'tangent'];
      const batch = tessellator.createBatch({ layout: [...layout, 'member'] });
      const members = schemes.flatMap((scheme, i) => {
        const mesh = gpu.painted(i % 2 ? gpu.torus(8, 5, { ring: 1, tube: 0.4, jitter: 0.2 }) : gpu.cylinder());
        const surface =
          scheme === 'shell' ? gpu.buildShell(mesh, { thickness: 0.05 }) : gpu.buildSurface(mesh, { scheme });
        // The last is partly out of view.
        return [
          [1, 1, 1],
          [-0.5, 1.5, 1],
          [2, 2, 2],
        ].map((scale, j) =>
          batch.add(surface, { matrix: gpu.placement([3 * j - 1, i - 1, -i], i + j, scale), material: (i + j) % 3 }),
        );
      });
      batch.tessellate(options);
      const draws = await Promise.all([0, 1, 2].map((material) => gpu.cornersOf(batch, { material })));
      const gaps = [];
      let count = 0;
      for (const { id, surface, matrix, material } of members) {
        const alone = tessellator.upload(surface, { layout });
        const viewProjection = gpu.mat4.multiply([], camera.viewProjection, matrix);
        alone.tessellate({ ...options, ...(key === 'camera' && { camera: { ...camera, viewProjection } }) });
        const truth = gpu.placed(await gpu.cornersOf(alone), matrix);
        gaps.push(
          gpu.gapsBetween(
            draws[material].filter(({ member }) => member[0] === id),
            truth,
          ),
        );
        count += truth.length;
        alone.destroy();
      }
      return { gaps, count, drawn: draws.flat().length, ...(await batch.readStatus()) };
    },
    ...args,
  );
  found.gaps.forEach((gaps) => expectNoGaps(gaps));
  expect(found).toMatchObject({ lowered: false, indexCount: found.count, drawn: found.count });
  expect(found.count).toBeGreaterThan(10_000);
});

it('draws each material’s balls where they are, mirrored ones too, and not the hidden', async () => {
  const size = 128;
  // Centre, radii, material and visibility.
  const balls = [
    [[-0.5, 0.5], [0.4, 0.4, 0.4], 0, true],
    [[0.5, 0.5], [-0.4, 0.25, 0.3], 2, true],
    [[-0.5, -0.5], [0.3, -0.45, -0.2], 2, true],
    [[0.5, -0.5], [0.4, 0.4, 0.4], 0, false],
    [[0, 0], [0.15, 0.15, -0.15], 1, true],
    [[5, 0], [1, 1, 1], 1, true],
  ];
  const pixels = await page.evaluate(
    (balls, size) => {
      const surfaces = [gpu.octahedron(), gpu.icosahedron()].map((mesh) => gpu.buildSurface(mesh, gpu.NO_CREASES));
      const layout = ['position', { name: 'normal', format: 'snorm16x4' }];
      const batch = gpu.tessellators.parallel.createBatch({ layout, indexFormat: 'uint16' });
      balls.forEach(([centre, radii, material, visible], i) =>
        batch.add(surfaces[i % 2], { matrix: gpu.placement([...centre, 0], 0, radii), material, visible }),
      );
      const viewProjection = gpu.mat4.orthoZO([], -1, 1, -1, 1, -1, 1);
      const buffer = gpu.device.createBuffer({
        size: 2e6,
        usage: GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX | GPUBufferUsage.INDEX,
      });
      const encoder = gpu.device.createCommandEncoder();
      const camera = { viewProjection, width: size, height: size, pixelError: 0.02, maxTriangles: 6e4 };
      batch.tessellate({
        camera,
        encoder,
        vertexBuffer: { buffer, offset: 1004 },
        indexBuffer: { buffer, offset: 1_500_004 },
      });
      return gpu.paintMaterials(encoder, batch, viewProjection, [0, 1, 2, 7], size);
    },
    balls,
    size,
  );
  const wrong = [];
  for (let i = 0; i < size * size; i++) {
    const point = [(2 * (i % size) + 1) / size - 1, 1 - (2 * Math.floor(i / size) + 1) / size];
    let expected = [0, 0, 0, 0];
    for (const [centre, radii, material] of balls.filter((ball) => ball[3])) {
      const [x, y] = point.map((value, k) => (value - centre[k]) / Math.abs(radii[k]));
      if (Math.hypot(x, y) > 1.02) continue;
      const normal = [x, y, Math.sqrt(1 - x * x - y * y)].map((value, k) => value / Math.abs(radii[k]));
      // The outline is left out.
      expected =
        Math.hypot(x, y) > 0.96 ? [] : [...normal.map((n) => 127.5 * (1 + n / Math.hypot(...normal))), 1 + material];
    }
    if (!expected.every((value, k) => Math.abs(pixels[4 * i + k] - value) < (k < 3 ? 2 : 0.5))) wrong.push(point);
  }
  expect(wrong).toEqual([]);
});

describe.each(['level', ...slowCases(['camera', 'tolerance'])])('with a %s', (mode) => {
  it('a batch that members enter, leave and change is as one made afresh', async () => {
    const frames = await page.evaluate(async (mode) => {
      const random = gpu.seededRandom(7);
      const any = (list) => list[Math.floor(random() * list.length)];
      const matrix = () =>
        gpu.placement(
          [0, 1, 2].map(() => 6 * random() - 3),
          6 * random(),
          [any([1, -1]), 1, 0.5 + random()],
        );
      const surface = () =>
        gpu.buildSurface(gpu.torus(any([4, 5, 9]), 4, { jitter: 0.1 }), { scheme: any(['pn', 'pn', 'loop']) });
      const options = {
        [mode]: { level: 3, tolerance: 0.05, camera: gpu.cameraAt([0, 0, 12], undefined, { maxTriangles: 2e4 }) }[mode],
      };
      const batch = gpu.tessellators.parallel.createBatch();
      const members = [];
      const changes = [
        () => members.push(batch.add(surface(), { matrix: matrix() })),
        () => members.push(batch.add(any(members).surface, { matrix: matrix(), material: any([0, 1]) })),
        () => batch.remove(members.splice(Math.floor(random() * members.length), 1)[0]),
        () => (any(members).matrix = matrix()),
        () => (any(members).matrix[12] += 0.5),
        () => (any(members).visible = random() < 0.5),
        () => (any(members).material = any([0, 1, 4])),
        () => any(members).surface.update({ vertices: [0], positions: [2.6 + random(), 0, 0] }),
      ];
      const frames = [];
      for (let frame = 0; frame < 40; frame++) {
        // The first frame is empty. Some make two calls in one encoder.
        const encoder = frame % 3 ? gpu.device.createCommandEncoder() : undefined;
        for (let call = 0; call < (frame % 4 === 1 && mode !== 'tolerance' ? 2 : 1); call++) {
          for (let i = 0; i < frame % 3; i++) changes[members.length < 3 ? 0 : Math.floor(random() * changes.length)]();
          batch.tessellate({ ...options, encoder });
        }
        if (encoder) gpu.device.queue.submit([encoder.finish()]);
        const afresh = gpu.tessellators.parallel.createBatch();
        for (const { surface, matrix, material, visible } of members)
          afresh.add(surface, { matrix, material, visible });
        afresh.tessellate(options);
        const [kept, fresh] = [await gpu.cornersOf(batch), await gpu.cornersOf(afresh)];
        frames.push({ isSame: JSON.stringify(kept) === JSON.stringify(fresh), count: kept.length });
        afresh.destroy();
      }
      return frames;
    }, mode);
    expect(frames.map(({ isSame }) => isSame)).toEqual(Array(40).fill(true));
    expect(frames[0].count).toBe(0);
    expect(new Set(frames.map(({ count }) => count)).size).toBeGreaterThan(5);
  });
});

it('members share one budget, and stay closed when it lowers them', async () => {
  const found = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.torus(8, 5), { scheme: 'pn', ...gpu.NO_CREASES });
    const batch = gpu.tessellators.parallel.createBatch();
    for (let i = 0; i < 6; i++)
      batch.add(surface, { matrix: gpu.placement([0, 0, -7 * i], i, [i % 2 ? -1 : 1, 1, 1]) });
    batch.tessellate({
      camera: gpu.cameraAt([0, 0, 6], undefined, { pixelError: 0.01, maxTriangles: 5000, cull: false }),
    });
    const corners = await gpu.cornersOf(batch);
    const fine = { positions: corners.flatMap(({ position }) => position), indices: corners.map((_, i) => i) };
    return { ...gpu.measure(fine), ...(await batch.readStatus()) };
  });
  expect(found).toMatchObject({ lowered: true, openEdges: 0, misorientedEdges: 0 });
  expect(found.indexCount / 3).toBeLessThanOrEqual(5000);
  expect(found.indexCount / 3).toBeGreaterThan(3000);
  // Each torus has about 2π² · 2 · 0.8², and none may count against the others.
  expect(found.volume / 6 / 25.3).toBeCloseTo(1, 0);
});

it.each(['pn', 'loop'])(
  'members far away keep their shape from an origin, by their matrix or their own %s surface',
  async (scheme) => {
    const found = await page.evaluate(async (scheme) => {
      const origin = [500_000.3, 6_400_000.7, -1234.5];
      const home = gpu.torus(8, 5, { jitter: 0.2 });
      const away = gpu.mapPoints(home, (p) => p.map((x, k) => x + origin[k]));
      const [near, far] = [home, away].map((mesh) => gpu.buildSurface(mesh, { scheme, ...gpu.NO_CREASES }));
      const camera = gpu.cameraAt([0, 0, 4], [2, 0, 0], { maxTriangles: 1e4 });
      const moved = {
        ...camera,
        viewProjection: gpu.mat4.translate(
          [],
          camera.viewProjection,
          origin.map((x) => -x),
        ),
      };
      const run = (surface, matrix, options) => {
        const batch = gpu.tessellators.parallel.createBatch();
        batch.add(surface, { matrix });
        // The origin may change.
        batch.tessellate({ camera: options.camera });
        batch.tessellate(options);
        return gpu.cornersOf(batch);
      };
      const truth = await run(near, undefined, { camera });
      const results = [
        await run(near, gpu.placement(origin), { camera: moved, origin }),
        await run(far, undefined, { camera: moved, origin }),
      ];
      return results.map((corners) => gpu.gapsBetween(corners, truth));
    }, scheme);
    found.forEach((gaps) => expectNoGaps(gaps));
  },
);

slow(it)('curvature is that of the member as it is placed', async () => {
  const error = await page.evaluate(async () => {
    const radii = [-2, 1, 0.7];
    const batch = gpu.tessellators.serial.createBatch({ layout: ['position', 'curvature'] });
    batch.add(gpu.buildSurface(gpu.icosahedron(), gpu.NO_CREASES), { matrix: gpu.placement([0, 0, 0], 0, radii) });
    batch.tessellate({ level: 5 });
    const squares = radii.map((r) => r * r);
    const product = squares[0] * squares[1] * squares[2];
    const errors = (await gpu.cornersOf(batch)).flatMap(({ position: p, curvature }) => {
      const h = Math.hypot(...p.map((x, k) => x / squares[k]));
      const mean = (squares[0] + squares[1] + squares[2] - gpu.dot(p, p)) / (2 * product * h ** 3);
      return [1 / (product * h ** 4), mean].map((truth, k) => Math.abs(curvature[k] / truth - 1));
    });
    return `${gpu.maxOf(errors)}`;
  });
  expect(Number(error)).toBeLessThan(0.03);
});

it('a member that is scaled to nothing, or flat, has finite vertices', async () => {
  const areFinite = await page.evaluate(async () => {
    const surface = gpu.buildSurface(gpu.torus(8, 5), { scheme: 'pn' });
    const batch = gpu.tessellators.parallel.createBatch();
    for (const scale of [
      [0, 0, 0],
      [1, 1, 0],
      [1e-20, 1e-20, 1e-20],
    ])
      batch.add(surface, { matrix: gpu.placement([0, 0, 0], 1, scale) });
    batch.tessellate({ camera: gpu.cameraAt([0, 0, 9], undefined, { maxTriangles: 1e4 }) });
    const corners = await gpu.cornersOf(batch);
    const isSound = ({ position, normal }) => position.every(Number.isFinite) && Math.abs(gpu.norm(normal) - 1) < 1e-5;
    return [corners.length >= 3 * 3 * 80, corners.every(isSound), !(await batch.readStatus()).lowered];
  });
  expect(areFinite).toEqual([true, true, true]);
});

slow(it)('tiles far away meet bit for bit in a batch', async () => {
  const cracks = await page.evaluate(async () => {
    const origin = [500_000, 6_400_000, 0];
    const batch = gpu.tessellators.parallel.createBatch({ layout: ['position', 'member'] });
    const members = gpu.quarters().map((tile) => {
      const away = gpu.mapPoints(tile, (p) => p.map((x, k) => x + origin[k]));
      return batch.add(gpu.buildSurface(away, { scheme: 'pn', boundary: 'shared' }));
    });
    batch.tessellate({ level: 5, origin });
    const corners = await gpu.cornersOf(batch);
    const tiles = members.map(({ id }) => corners.filter(({ member }) => member[0] === id));
    return gpu.countCracks(
      tiles.map((own) => ({ positions: own.flatMap(({ position }) => position), indices: own.map((_, i) => i) })),
    );
  });
  expect(cracks).toBe(0);
});
