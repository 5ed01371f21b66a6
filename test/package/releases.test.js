// What happens under a release of an engine whose GPU cannot be reached. check:package draws with the real ones.
import { readFileSync } from 'node:fs';
import { createSmoothMesh } from 'apatch/three';
import { BoxGeometry } from 'three';
import { expect, onTestFinished, test, vi } from 'vitest';

test('every peer is optional, at any version', () => {
  const { peerDependencies, peerDependenciesMeta } = JSON.parse(readFileSync('package.json', 'utf8'));
  // No other range lets npm take every prerelease.
  for (const [name, range] of Object.entries(peerDependencies)) {
    expect([name, range, peerDependenciesMeta[name]]).toEqual([name, '*', { optional: true }]);
  }
});

test('an unknown WebGPU backend of three.js gets meshes from the CPU, and one warning', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const renderer = { render() {}, backend: { isWebGPUBackend: true } };
  const smooth = (options) => createSmoothMesh(renderer, new BoxGeometry(), undefined, options);
  await smooth({ backend: 'cpu' });
  expect(warn).not.toHaveBeenCalled();
  const meshes = await Promise.all([smooth(), smooth()]);
  expect(meshes.map(({ backend }) => backend)).toEqual(['cpu', 'cpu']);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/three.js r\d+ .* CPU, since .*backend: 'cpu'/)]]);
});
