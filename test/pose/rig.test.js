import { buildSurface, schemeNames, tessellate } from 'apatch';
import { createRig } from 'apatch/pose';
import { expect, test } from 'vitest';
import { ellipsoid, NO_CREASES } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';
import { bent, GPU_SCHEMES, riggingOf, skinned } from './support.js';

const gapOf = (a, b) => maxOf(a, (x, i) => Math.abs(x - b[i]));
const body = ellipsoid();
const rigging = riggingOf(body);
const pose = { matrices: bent(0.3), weights: [0.7, -0.5] };
const build = (scheme, mesh = body) => buildSurface(mesh, { ...NO_CREASES, scheme });

test.each(schemeNames)('a pose of %s is an update to the skinned mesh, within its box', (scheme) => {
  const mesh = { positions: body.positions, indices: body.indices };
  const [rig, twin] = [createRig(build(scheme, mesh), rigging), build(scheme, mesh)];
  expect(rig.posesOnGpu).toBe(GPU_SCHEMES.includes(scheme));
  rig.pose(pose);
  const { min, max } = rig.bounds;
  twin.update({ positions: skinned(mesh, rigging, pose).positions });
  const [found, truth] = [rig.surface, twin].map((surface) => tessellate(surface, { level: 3 }));
  expect(gapOf(found.positions, truth.positions)).toBeLessThan(1e-9);
  expect(found.positions.every((x, i) => x >= min[i % 3] && x <= max[i % 3])).toBe(true);
});
