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

it.runIf(hasShared)('reads the cage of Spot closed', async () => {
  const cage = await readMesh(await readFile(sharedPath('meshes', 'spot-cage.obj')));
  expect(measure(cage)).toMatchObject({ openEdges: 0, euler: 2 });
});
