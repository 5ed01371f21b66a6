// Parts from a CAD system, against points of their true surfaces.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { buildSurface, tessellate } from 'apatch';
import { readMesh } from 'apatch/io';
import { describe, expect, it } from 'vitest';
import { mapPoints } from '../support/fixtures.js';
import { weldExactly } from '../support/measure.js';
import { hasShared, sharedMesh, sharedPath } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { foldsOf, resaved } from './parts.js';

const CURVED = ['filleted-box', 'knob', 'nut', 'pin', 'plate', 'tee', 'vase'];

/** The input's and the output's errors. With a seed, the part is first turned, moved, shuffled and rounded. */
async function errorsOf(name, seed) {
  const { cadReport } = await import(pathToFileURL(sharedPath('tools', 'cad-report.mjs')).href);
  const truth = sharedPath('cad', `${name.replace('-csg', '')}.json`);
  const input = await readMesh(readFileSync(sharedPath('cad', `${name}.stl`)), { name: 'part.stl' });
  const { mesh, back } = seed ? await resaved(input, seed) : { mesh: input, back: (point) => point };
  const fine = tessellate(buildSurface(mesh), { level: 8 });
  const [before, after] = [input, mapPoints(fine, back)].map((each) => cadReport(weldExactly(each), truth));
  expect([after.openEdges, foldsOf(fine)], name).toEqual([0, 0]);
  // The vase's foot is truly sharper than 120°, along four edges.
  expect(after.foldedPercent * after.triangles, name).toBeCloseTo(
    8 * before.foldedPercent * before.triangles * (name === 'vase'),
    3,
  );
  expect(Math.abs(after.volumeError), name).toBeLessThan(name === 'vase' ? 0.005 : 0.002);
  return { before, after };
}

describe.runIf(hasShared).each([0, 1])('with seed %i', (seed) => {
  slow(it)('each part has under 0.3 of its error, and the curved ones 0.05 in the mean', async () => {
    let product = 1;
    for (const name of ['chamfered-block', ...CURVED]) {
      const { before, after } = await errorsOf(name, seed);
      expect(after.maxError, name).toBeLessThan(Math.max(0.3 * before.maxError, 1e-4));
      if (CURVED.includes(name)) product *= after.maxError / before.maxError;
    }
    expect(product ** (1 / CURVED.length)).toBeLessThan(0.05);
  });

  slow(it)('a tee that was joined as facets comes nearer to its true surface', async () => {
    const { before, after } = await errorsOf('tee-csg', seed);
    expect(after.maxError).toBeLessThan(0.05 * before.maxError);
    expect(after.rmsError).toBeLessThan(0.05 * before.rmsError);
  });
});

slow(it.runIf(hasShared))('fandisk keeps every crease that 60° gives it, and its vertices', () => {
  const { mesh } = sharedMesh('fandisk.obj');
  const [own, byAngle] = [{}, { creaseAngle: 60 }].map((options) => buildSurface(mesh, options).table.net);
  const creasesOf = ({ twins, corners }) =>
    [...twins].flatMap((twin, h) => (twin < 0 ? `${corners[h]} ${corners[h % 3 === 2 ? h - 2 : h + 1]}` : []));
  const kept = new Set(creasesOf(own));
  expect(creasesOf(byAngle).filter((crease) => !kept.has(crease))).toEqual([]);
  expect(kept.size).toBeLessThan(1.1 * creasesOf(byAngle).length);
  expect(own.positions).toEqual(byAngle.positions);
});
