import { meshImplicit } from 'apatch/algebraic';
import { expect, it } from 'vitest';
import { chordError } from '../../bench/equations/distance.js';
import { gridWithin } from '../../bench/equations/level-set.js';
import { GYROID, SOLIDS } from '../../bench/equations/solids.js';
import { loadManifold } from '../../bench/support/peers.js';
import { slow } from '../support/suite.js';

it.each(SOLIDS)("needs under half the triangles of Manifold's levelSet at equal error: $name", async (solid) => {
  const mesh = meshImplicit(solid.text, { box: solid.box, tolerance: solid.box / 250 });
  const grid = gridWithin(await loadManifold(), solid, chordError(mesh, solid.f), 1e-4);
  expect(mesh.indices.length / 3).toBeLessThan(grid.triangles / 2);
});

slow(it)('needs at most 0.6 of them for a gyroid', async () => {
  const mesh = meshImplicit(GYROID.text, { box: GYROID.box });
  const grid = gridWithin(await loadManifold(), GYROID, chordError(mesh, GYROID.f), 1e-4);
  expect(mesh.indices.length / 3).toBeLessThan(0.6 * grid.triangles);
});
