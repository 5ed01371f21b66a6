import { buildSurface, tessellate } from 'apatch';
import { describe, expect, it } from 'vitest';
import { largestJumps } from '../support/continuity.js';
import { NO_CREASES } from '../support/fixtures.js';
import { testRealModels } from '../support/real-models.js';
import { hasShared, itOnSharedMeshes, sharedMesh } from '../support/shared.js';

describe.runIf(hasShared)('on real models', () => {
  testRealModels((mesh, options, sampling) => tessellate(buildSurface(mesh, options), sampling));

  it.each([{}, NO_CREASES])('99 per cent of the faces of Spot are true A-patches, with %j', (options) => {
    const { faces, patches } = buildSurface(sharedMesh('spot.obj').mesh, options).report;
    expect((patches.rational + patches.split) / faces).toBeGreaterThanOrEqual(0.99);
  });

  itOnSharedMeshes('both A-patch schemes are smooth on %s', (name) => {
    for (const scheme of ['a-patch', 'a-patch-cubic']) {
      expect(largestJumps(buildSurface(sharedMesh(name).mesh, { scheme })).degrees).toBeLessThan(1e-8);
    }
  });
});
