import { readMesh } from 'apatch/io';
import { expect, it } from 'vitest';
import { seededRandom } from '../support/fixtures.js';
import { measure } from '../support/measure.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { readFile } from 'node:fs/promises';

it('leaves no hole in a polygon, however it is warped', async () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 300; trial++) {
    const sides = 4 + (trial % 9);
    const ring = Array.from({ length: sides }, (_, i) => i + 1);
    const vertices = [...ring, 0].map(() => `v ${random()} ${random()} ${random()}`);
    const walls = ring.map((v) => `f ${(v % sides) + 1} ${v} ${sides + 1}`);
    const pyramid = await readMesh(new TextEncoder().encode([...vertices, `f ${ring.join(' ')}`, ...walls].join('\n')));
    expect(measure(pyramid), `trial ${trial}`).toMatchObject({ openEdges: 0, misorientedEdges: 0 });
  }
});

it('makes a fan of an outline that runs round one loop thousands of times', async () => {
  const points = ['0 0', '2 0', '4 0', '4 4', '2 1', '0 4'].map((point) => `v ${point} 0\n`);
  const { indices } = await readMesh(`${points.join('')}f 1 2 3${' 4 5 6'.repeat(6000)}\n`);
  expect(indices).toHaveLength(3 * 18_001);
});

it('makes a fan of an outline that crosses itself all over', async () => {
  const coil = Array.from({ length: 3000 }, (_, i) =>
    [Math.cos(2 * i), -Math.sin(2 * i)].map((x) => x * (1 + i / 5000)),
  );
  const points = [[400, 400], [200, 100], [0, 400], ...coil];
  const lines = points.map((point) => `v ${point.join(' ')} 0\n`);
  const { indices } = await readMesh(`${lines.join('')}f ${points.map((_, i) => i + 1).join(' ')}\n`);
  expect(indices.filter((vertex) => vertex === 0)).toHaveLength(3001);
});

it.runIf(hasShared)('reads the cage of Spot closed', async () => {
  const cage = await readMesh(await readFile(sharedPath('meshes', 'spot-cage.obj')));
  expect(measure(cage)).toMatchObject({ openEdges: 0, euler: 2 });
});
