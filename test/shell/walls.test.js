import { readFileSync } from 'node:fs';
import { buildSurface, closestPoint, tessellate } from 'apatch';
import { readMesh } from 'apatch/io';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { turned } from '../../bench/models/parts.js';
import { largestJumps } from '../support/continuity.js';
import { fixtures, gridOf, icosahedron, lathe, mapPoints, pointsOf, prism } from '../support/fixtures.js';
import { refineSphere, seededRandom, terrain, torus } from '../support/fixtures.js';
import { degrees, maxOf, measure, norm, sub } from '../support/measure.js';
import { hasShared, sharedMesh, sharedPath } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { can, UNLOFTED } from './support.js';

// prettier-ignore
const box = (x, y, z) => prism([[0, 0], [x, 0], [x, y], [0, y]], z);
const moved = (mesh, by) => mapPoints(mesh, (p) => p.map((x, k) => x + by[k]));
const reversed = (mesh) => ({ ...mesh, indices: mesh.indices.toReversed() });
const joined = (a, b) => ({
  positions: [...a.positions, ...b.positions],
  indices: [...a.indices, ...b.indices.map((v) => v + a.positions.length / 3)],
});
const spanOf = (mesh) =>
  [Math.min, Math.max].flatMap((end) =>
    [0, 1, 2].map((k) => pointsOf(mesh).reduce((x, p) => end(x, p[k]), mesh.positions[k])),
  );
const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const ball = refineSphere(icosahedron(), 1);
const inward = (mesh, thickness, more) => buildShell(mesh, { thickness, side: 'inward', ...more });

describe('the wall that the mesh gives', () => {
  // prettier-ignore
  const pin = turned([[0, 0], [0.8, 0], [1, 0.2], [1, 2, 0.4], [0, 2]], 12);
  it.each([
    ['a pin', pin, {}],
    ['an open sheet', terrain(1), {}],
    ['a sheet with creases', terrain(1), { creaseAngle: 25 }],
    ['an uneven torus', torus(10, 6, { jitter: 0.25 }), {}],
  ])('is the smooth surface of %s', (_, mesh, options) => {
    const smooth = tessellate(buildSurface(mesh, options), { level: 3 });
    for (const [side, layer] of Object.entries({ inward: 1, both: 0, outward: -1 })) {
      const wall = tessellate(buildShell(mesh, { ...options, thickness: '2%', side, layer, mergeAngle: 0 }), {
        level: 3,
      });
      const pairs = Array.from(smooth.indices, (v, i) => [3 * v, 3 * wall.indices[i]]);
      const gap = (name, measured) =>
        maxOf(pairs, ([a, b]) => measured(smooth[name].subarray(a, a + 3), wall[name].subarray(b, b + 3)));
      expect(gap('positions', (a, b) => norm(sub(a, b)))).toBeLessThan(1e-9);
      expect(gap('normals', degrees)).toBeLessThan(1e-4);
    }
  });
});

describe('the other walls', () => {
  it.each([
    ['inward', -0.2, 0],
    ['both', -0.1, 0.1],
    ['outward', 0, 0.2],
  ])('of a can are cylinders with circles for rims, to side %s', (side, ...offsets) => {
    const shell = buildShell(can(), { thickness: 0.2, side });
    offsets.forEach((offset, wall) => {
      const points = pointsOf(tessellate(shell.withLayer(2 * wall - 1), { level: 5 }));
      const heights = points.map(([x, y, z]) => [Math.hypot(x, y) - 1 - offset, Math.abs(z - 1) - 1 - offset]);
      expect(maxOf(heights, (pair) => Math.abs(Math.max(...pair)))).toBeLessThan(1e-6);
      const onRims = heights.filter((pair) => pair.every((height) => Math.abs(height) < 1e-6));
      // Each point of the two rims is there for the wall and for the cap.
      expect(onRims).toHaveLength(2 * 2 * 12 * 5);
    });
  });

  it('of an open cup are joined by a flat ring', () => {
    const solid = tessellate(inward(can({ hasLid: false }), 0.2), { level: 16 });
    const polygon = 96 * Math.sin(Math.PI / 96);
    expect(measure(solid)).toMatchObject({ openEdges: 0, volume: expect.closeTo(polygon * (2 - 0.64 * 1.8), 3) });
    expect(spanOf(solid)).toEqual(closeTo([-1, -1, 0, 1, 1, 2], 6));
  });

  it('keep their thickness between the vertices', () => {
    const mesh = torus(16, 8);
    const surface = buildSurface(mesh);
    const points = pointsOf(tessellate(inward(mesh, 0.2, { layer: -1 }), { level: 2 })).filter((_, i) => i % 7 === 0);
    expect(maxOf(points, (p) => Math.abs(closestPoint(surface, p).distance / 0.2 - 1))).toBeLessThan(0.03);
  });

  it('have no break in their normals', () => {
    const shell = inward(torus(10, 6, { jitter: 0.25 }), 0.3, { creaseAngle: 180 });
    for (const layer of [-1, 0.2]) expect(largestJumps(shell.withLayer(layer)).degrees).toBeLessThan(1e-6);
  });

  it('stay whole beside a crease, on faces much narrower than the thickness', () => {
    const steps = Array.from({ length: 11 }, (_, i) => i / 10);
    const profile = [...steps.map((t) => [2 * t, 0]), ...steps.slice(1).map((t) => [2, 2 * t])];
    const shell = inward(lathe(16, profile), 0.5);
    expect(shell.report).toMatchObject({ thinned: [], folded: [] });
    const inner = pointsOf(tessellate(shell.withLayer(-1), { level: 2 }));
    expect(maxOf(inner, ([x, y, z]) => Math.abs(Math.min(z, 2 - Math.hypot(x, y)) - 0.5))).toBeLessThan(0.005);
  });

  it.each([{}, UNLOFTED])('stay near the mesh whatever its normals, with %j', (options) => {
    for (let seed = 1; seed <= 4; seed++) {
      const random = seededRandom(seed);
      const mesh = { ...icosahedron(), normals: icosahedron().positions.map(() => 2 * random() - 1) };
      const solid = tessellate(buildShell(mesh, { ...options, thickness: 0.05, creaseAngle: 180 }), { level: 9 });
      const smooth = tessellate(buildSurface(mesh, { creaseAngle: 180 }), { level: 9 });
      // The longest mitre is 1 / 0.3 of the thickness, and half of it is outside. The paper's walls bulge by half a side.
      const bound = options.tolerance ? 1 + 1.06 / 2 : maxOf(pointsOf(smooth), norm);
      expect(maxOf(pointsOf(solid), norm)).toBeLessThan(bound + 0.05 / 0.6);
    }
  });
});

describe('a part that is inside out', () => {
  const cube = box(10, 10, 10);
  it.each([{}, UNLOFTED])('is thickened into itself, with %j', (options) => {
    const solid = tessellate(inward(joined(reversed(cube), moved(cube, [20, 0, 0])), 1, options), { level: 1 });
    expect(spanOf(solid)).toEqual(closeTo([0, 0, 0, 30, 10, 10], 9));
    expect(measure(solid).volume).toBeCloseTo(2 * 488, 9);
  });

  it('is told from a cavity, and turns its own', () => {
    const walled = joined(cube, reversed(moved(box(2, 2, 2), [4, 4, 4])));
    for (const mesh of [walled, reversed(walled)])
      expect(measure(tessellate(inward(mesh, 1), { level: 1 })).volume).toBeCloseTo(488 + 4 ** 3 - 2 ** 3, 9);
  });
});

describe('a part too thin for two walls', () => {
  it.each([1.6, 2, 10])('is refused at a thickness of %f, with the command to use', (thickness) => {
    expect(() => inward(box(40, 40, 3), thickness)).toThrow(/leaves no cavity.*apatch hollow/);
  });

  it('is hollowed by less than half its own thickness', () => {
    expect(measure(tessellate(inward(box(20, 20, 3), 1.4))).volume).toBeCloseTo(1200 - 17.2 ** 2 * 0.2, 9);
  });

  it('keeps its inner wall inside it, beside a part that is thick enough', () => {
    const shell = inward(joined(box(10, 10, 10), moved(box(40, 40, 1), [0, 0, 20])), 2);
    expect(spanOf(tessellate(shell))).toEqual(closeTo([0, 0, 0, 40, 40, 21], 9));
    expect(shell.report.warnings).toEqual([expect.stringMatching(/^thinned the shell at 8 .*apatch hollow/)]);
  });
});

describe('overlaps', () => {
  const twoBalls = joined(ball, moved(ball, [2.2, 0.1, 0]));

  it.each([{}, UNLOFTED])('are reported between two parts, with %j', (options) => {
    const { overlaps, warnings } = buildShell(twoBalls, { ...options, thickness: 0.2, side: 'outward' }).report;
    expect(overlaps).toHaveLength(1);
    const [{ faces, position }] = overlaps;
    expect(faces.map((face) => face < 80)).toEqual([true, false]);
    expect([norm(position), norm(sub(position, [2.2, 0.1, 0]))]).toEqual(closeTo([1.2, 1.2], 1));
    expect(warnings).toEqual([expect.stringMatching(/^the walls overlap in 1 place; .*faces \d+ and \d+ at \(/)]);
  });

  it('are reported between the turns of one sheet', () => {
    const scroll = gridOf(18, 1, (i, j) => [
      (1 + i / 60) * Math.cos(i / 2),
      (1 + i / 60) * Math.sin(i / 2),
      j * (1 + i / 9) - i / 18,
    ]);
    expect([0.1, 0.3].map((thickness) => buildShell(scroll, { thickness }).report.overlaps.length > 0)).toEqual([
      false,
      true,
    ]);
  });

  it('are not made up', () => {
    expect(buildShell(twoBalls, { thickness: 0.05, side: 'outward' }).report.warnings).toEqual([]);
    expect(buildShell(fixtures['L-shaped prism'].mesh, { thickness: '0.01%' }).report.warnings).toEqual([]);
  });
});

slow(it.runIf(hasShared))('the teapot keeps over a third of a thin wall, even round its lip', () => {
  const { thinned } = buildShell(sharedMesh('teapot.obj').mesh, { thickness: '0.5%' }).report;
  expect(thinned.filter(({ share }) => share < 1 / 3)).toEqual([]);
});

slow(describe.runIf(hasShared))('files that were reported', () => {
  const shellOf = async (name, thickness) =>
    inward(await readMesh(readFileSync(sharedPath('reported', name))), thickness);

  it('filleted-box.obj keeps its size', async () => {
    const solid = tessellate(await shellOf('filleted-box.obj', 1));
    expect(spanOf(solid)).toEqual(closeTo([-20, -15, -10, 20, 15, 10], 3));
    // Inside fillets of radius r, the box of 36 × 26 × 16 has grown by r all round.
    const volume = (r) => 36 * 26 * 16 + 2 * (36 * 26 + 26 * 16 + 16 * 36) * r + Math.PI * r * r * (78 + (4 * r) / 3);
    expect(Math.abs(measure(solid).volume / (volume(2) - volume(1)) - 1)).toBeLessThan(1e-3);
  });

  it('inside-out-cube.obj is hollowed', async () => {
    const solid = tessellate(await shellOf('inside-out-cube.obj', 1));
    expect([...spanOf(solid), measure(solid).volume]).toEqual(closeTo([0, 0, 0, 10, 10, 10, 488], 9));
  });

  it('thin-slab.obj is refused', () => expect(shellOf('thin-slab.obj', 2)).rejects.toThrow(/apatch hollow/));

  it('iso-ball.obj keeps its thickness', async () => {
    expect((await shellOf('iso-ball.obj', '2%')).report.warnings).toEqual([]);
  });
});
