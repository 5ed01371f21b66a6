import { buildSurface, tessellate } from 'apatch';
import { describe, expect, it } from 'vitest';
import { cases, fixtures, pointsOf } from '../support/fixtures.js';
import { diagonalOf, largestBulge, maxOf, measure, norm, sub, weldExactly } from '../support/measure.js';

describe.each(['a-patch', 'a-patch-cubic'])('%s', (scheme) => {
  const smooth = (name, level = 8) => tessellate(buildSurface(fixtures[name].mesh, { scheme }), { level });

  it.each(cases)('is finite, closed and without spikes on %s', (_, mesh, options) => {
    const surface = buildSurface(mesh, { ...options, scheme });
    const [coarse, fine] = [1, 6].map((level) => tessellate(surface, { level }));
    const before = measure(mesh);
    expect(fine.indices.length).toBe(36 * 3 * weldExactly(mesh).faces.length);
    expect(measure(fine)).toMatchObject({ finite: true, openEdges: 6 * before.openEdges });
    expect(largestBulge(coarse, fine)).toBeLessThan(0.5);
  });

  it.each([
    ['cube', 6, 1],
    ['L-shaped prism', 14, 3],
    ['flat square', 1, 0],
  ])('leaves a %s as it is', (name, area, volume) => {
    const found = measure(smooth(name));
    expect(found.area).toBeCloseTo(area, 12);
    expect(found.volume).toBeCloseTo(volume, 12);
  });

  it('keeps the outline of a flat square', () => {
    expect(
      pointsOf(smooth('flat square'))
        .flat()
        .every((x) => x > -1e-15 && x < 1 + 1e-15),
    ).toBe(true);
  });

  it('gives a capped cylinder a round rim and flat caps', () => {
    const fine = smooth('capped cylinder');
    const normals = pointsOf({ positions: fine.normals });
    const axis = [0, 1, 2].find((k) => pointsOf(fine).every((p) => p[k] > -0.1));
    const onWall = pointsOf(fine).filter((_, i) => Math.abs(normals[i][axis]) < 0.5);
    const onCaps = pointsOf(fine).filter((_, i) => Math.abs(normals[i][axis]) >= 0.5);
    // The twelve chords of the input are 0.034 from the circle.
    expect(maxOf(onWall, (p) => Math.abs(norm(p.with(axis, 0)) - 1))).toBeLessThan(2e-3);
    const onRim = onWall.filter((p) => Math.abs(p[axis]) < 1e-12);
    expect(onRim.length).toBe(96);
    expect(maxOf(onRim, (p) => Math.abs(norm(p) - 1))).toBeLessThan(1e-6);
    expect(maxOf(onCaps, (p) => Math.abs(Math.abs(p[axis] - 1) - 1))).toBeLessThan(1e-12);
    expect(measure(fine).volume / (2 * Math.PI)).toBeCloseTo(1, 2);
  });

  it.each([
    ['blob scaled by 1e-6', (x) => x * 1e6],
    ['blob scaled by 1e6', (x) => x * 1e-6],
    ['blob 1e4 diagonals away', (x) => x - 2.6e4],
  ])('gives the same shape for the %s', (name, back) => {
    const expected = pointsOf(smooth('blob'));
    const worst = maxOf(pointsOf(smooth(name)), (p, i) => norm(sub(p.map(back), expected[i])));
    expect(worst).toBeLessThan(1e-10 * diagonalOf(fixtures.blob.mesh));
  });
});
