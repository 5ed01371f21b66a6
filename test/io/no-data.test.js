// NaN in a mesh's own attribute marks a vertex with no data.
import { buildSurface, evaluate, tessellate } from 'apatch';
import { smooth } from 'apatch/gltf';
import { writeMesh } from 'apatch/io';
import { buildShell } from 'apatch/shell';
import { createTessellator } from 'apatch/webgpu';
import { describe, expect, test } from 'vitest';
import { openAnyGpu } from '../../src/cli/dawn.ts';
import { blob, icosahedron, refineSphere } from '../support/fixtures.js';
import { distinctSchemes } from '../support/schemes.js';
import { slow, slowCases } from '../support/suite.js';
import { read, rowOf } from './support/meshes.js';
import { accessor, ball, validate } from './support/scenes.js';

const MARKED = 3;
const coarse = refineSphere(icosahedron(), 1);
const withHeat = (mesh, mark) => {
  const values = Float32Array.from({ length: mesh.positions.length }, (_, i) => (i === 3 * MARKED ? mark : i / 8));
  return { ...mesh, attributes: { heat: { size: 3, values } } };
};

/** Where NaN is, a finite mark must show, and nowhere else. */
function expectOnlyWhereMarked(make) {
  const [marked, low, high] = [NaN, 0, 1e6].map(make);
  expect(marked.indices).toEqual(low.indices);
  expect(marked.positions).toEqual(low.positions);
  const [values, lows, highs] = [marked, low, high].map(({ attributes }) => attributes.heat.values);
  expect([...values]).toEqual([...lows].map((x, i) => (x === highs[i] ? x : NaN)));
  expect(values.includes(NaN)).toBe(true);
}

const asSoup = ({ positions, indices, attributes: { heat } }) => ({
  positions: Array.from(indices).flatMap((v) => rowOf(positions, 3, v)),
  attributes: { heat: { size: 3, values: Array.from(indices).flatMap((v) => rowOf(heat.values, 3, v)) } },
});

test.each([...new Set(['pn', 'loop', ...slowCases(distinctSchemes)])])(
  "with %s it reaches that vertex's faces alone, and makes no seam in a soup",
  (scheme) => {
    const isCage = ['catmull-clark', 'loop'].includes(scheme);
    expectOnlyWhereMarked((mark) => {
      const uvs = isCage && !Number.isNaN(mark) ? 'linear' : undefined;
      return tessellate(buildSurface(asSoup(withHeat(coarse, mark)), { scheme, uvs }), { level: 3 });
    });
  },
);

slow(test)('so it does under a tolerance, in a shell, and for evaluate', () => {
  expectOnlyWhereMarked((mark) => tessellate(buildSurface(withHeat(blob(1), mark)), { tolerance: 0.01 }));
  expectOnlyWhereMarked((mark) => tessellate(buildShell(withHeat(coarse, mark), { thickness: 0.1 }), { level: 2 }));
  const h = coarse.indices.indexOf(MARKED);
  const places = [[0.5, 0.5, 0.5].with(h % 3, 0), [0.25, 0.25, 0.5]].flat();
  const { values } = evaluate(buildSurface(withHeat(coarse, NaN)), Array(2).fill(Math.floor(h / 3)), places).attributes
    .heat;
  expect([...values].map(Number.isNaN)).toEqual([false, false, false, true, false, false]);
});

slow(test)('the GPU marks the same vertices', async () => {
  const { device } = await openAnyGpu();
  const tessellator = await createTessellator(device);
  for (const scheme of ['pn', 'loop']) {
    const surface = buildSurface(withHeat(coarse, NaN), { scheme });
    const gpuMesh = tessellator.upload(surface, { layout: ['position', 'normal', 'heat'] });
    gpuMesh.tessellate({ level: 4 });
    const expected = [...tessellate(surface, { level: 4 }).attributes.heat.values];
    expect([...(await gpuMesh.read()).attributes.heat.values]).toEqual(
      expected.map((x) => (Number.isNaN(x) ? x : expect.closeTo(x, 4))),
    );
  }
  device.destroy();
});

test('infinity, and NaN in an attribute that engines know, are still refused', async () => {
  expect(() => buildSurface(withHeat(coarse, Infinity))).toThrow('is Infinity');
  const mesh = { ...coarse, attributes: { color: withHeat(coarse, NaN).attributes.heat } };
  expect(() => buildSurface(mesh)).toThrow('is NaN');
  await expect(writeMesh(mesh, { format: 'ply' })).rejects.toThrow('is NaN');
});

describe('in files', () => {
  const mesh = withHeat(coarse, NaN);

  test.each(['text', 'binary'])('%s PLY keeps it', async (storage) => {
    const { attributes, warnings } = await read(await writeMesh(mesh, { format: 'ply', storage }));
    expect([[...attributes.heat.values], warnings]).toEqual([[...mesh.attributes.heat.values], []]);
  });

  test('glTF cannot, and says so', async () => {
    const warnings = [];
    const bytes = await writeMesh(mesh, { format: 'glb', onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual(['glTF cannot hold NaN, so it is written as 0 in "_HEAT"; PLY keeps it']);
    expect(await validate(bytes)).toEqual([]);
  });

  test('the glTF step passes it on', async () => {
    const { document, mesh: halves } = ball();
    for (const half of halves.listPrimitives())
      half.setAttribute('_HEAT', accessor(document, 'SCALAR', [1, 1, 1, 1, NaN]));
    await document.transform(smooth({ level: 2, creaseAngle: 180 }));
    const values = halves.listPrimitives()[0].getAttribute('_HEAT').getArray();
    // The pole and the middles of its four edges.
    expect([values.filter(Number.isNaN).length, values.length]).toEqual([5, 13]);
  });
});
