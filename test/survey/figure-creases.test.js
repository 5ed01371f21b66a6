import { buildSurface, packSurface, tessellate, unpackSurface } from 'apatch';
import { readMesh } from 'apatch/io';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { largestJumps } from '../support/continuity.js';
import { blob, gridOf, icosahedron, lathe, mapPoints, pointsOf, prism, seededRandom } from '../support/fixtures.js';
import { countFolds, maxOf, measure, norm, sub, weldExactly } from '../support/measure.js';
import { checker, hasShared, sharedMesh, sharedPath } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { pebble, turned } from './figures.js';

const BY_ANGLE = { creaseAngle: 60 };
const creasesOf = (mesh, options) => buildSurface(mesh, { scheme: 'pn', ...options }).report.creaseEdges;
const foldsOf = (surface) => [4, 8, 16].map((level) => measure(tessellate(surface, { level })).foldedEdges);

/** Moves the copies of a vertex together, by up to `size` each way. */
function jittered(shape, size, seed = 1) {
  const [random, moves] = [seededRandom(seed), new Map()];
  return mapPoints(shape, (p) => {
    const key = p.map((x) => x + 0).join();
    if (!moves.has(key))
      moves.set(
        key,
        p.map((x) => x + size * (2 * random() - 1)),
      );
    return moves.get(key);
  });
}

describe('steep edges', () => {
  it.each([1, 2, 3, 4])('are no creases when they are scattered over a rough ball, seed %i', (seed) => {
    const mesh = blob(seed, 0.2);
    expect(creasesOf(mesh, BY_ANGLE)).toBeGreaterThan(5);
    expect(creasesOf(mesh)).toBe(0);
  });

  it('are the creases of a box that is not quite square', () => {
    // prettier-ignore
    expect(creasesOf(jittered(prism([[0, 0], [2, 0], [2, 1], [0, 1]], 1), 0.05))).toBe(12);
  });

  it('are the rims of an uneven cup', () => {
    // prettier-ignore
    const cup = lathe(10, [[0, 0], [1, 0], [1.1, 1], [1.2, 2], [1, 2], [0.9, 1], [0.8, 0.3], [0, 0.3]]);
    expect(creasesOf(jittered(cup, 0.02))).toBe(40);
  });

  it('are a crease where they run in a line through a rough surface, and nowhere else', () => {
    const roof = jittered(
      gridOf(12, 24, (i, j) => [i, j, -Math.abs(j - 4)]),
      0.02,
    );
    const random = seededRandom(2);
    const mesh = mapPoints(roof, ([x, y, z]) => [x, y, y > 9.5 ? z + 1.8 * (random() - 0.5) : z]);
    const { corners, twins, positions } = buildSurface(mesh, { scheme: 'pn' }).table.net;
    const onRidge = (h) => Math.abs(positions[3 * corners[h] + 1] - 4) < 0.1;
    expect(creasesOf(mesh, BY_ANGLE)).toBeGreaterThan(30);
    expect(creasesOf(mesh)).toBe(12);
    // Both sides of the ridge, and the border where it ends.
    expect([...twins.keys()].filter((h) => twins[h] < 0 && onRidge(h)).length).toBe(2 * 12 + 2);
  });

  it('carry a crease on where it wavers about 60°', () => {
    const slope = (i) => Math.tan(((30 + 6 * Math.sin(i + 0.3)) * Math.PI) / 180);
    const ridge = gridOf(16, 4, (i, j) => [i, j, -slope(i) * Math.abs(j - 2)]);
    expect(creasesOf(ridge, BY_ANGLE)).toBeLessThan(12);
    expect(creasesOf(ridge)).toBe(16);
  });

  it('leave an icosahedron a sphere, and a limb of eight sides round', () => {
    const radii = pointsOf(tessellate(buildSurface(icosahedron()), { level: 4 })).map(norm);
    expect(maxOf(radii, (radius) => Math.abs(radius - radii[0]))).toBeLessThan(1e-9);
    // prettier-ignore
    const limb = jittered(lathe(8, [[0, -0.6], [0.7, -0.4], [1, 0.2], [1, 2], [1, 4], [1, 6], [0.7, 6.6], [0, 6.8]]), 0.002);
    const surface = buildSurface(limb);
    const middle = pointsOf(tessellate(surface)).filter(([, , z]) => z > 2 && z < 4);
    expect(surface.report.creaseEdges).toBe(0);
    // Its flat sides are 0.076 off.
    expect(maxOf(middle, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(0.02);
  });
});

describe('a crumpled figure', () => {
  const meshOf = (seed) => jittered(pebble(seed, { rounds: 1 }), 0.25, seed);

  it.each([9, ...slowCases([6, 11])])('has no fold, and is closed and smooth, seed %i', (seed) => {
    const surface = buildSurface(meshOf(seed));
    expect(countFolds(tessellate(buildSurface(meshOf(seed), { creaseAngle: 180 })))).toBeGreaterThan(0);
    expect(foldsOf(surface)).toEqual([0, 0, 0]);
    expect(measure(tessellate(surface, { level: 3 })).openEdges).toBe(0);
    expect(largestJumps(surface).degrees).toBeLessThan(1e-6);
  });

  it('keeps that shape when it is turned by an update, and in another thread', () => {
    const surface = unpackSurface(structuredClone(packSurface(buildSurface(meshOf(9))).packed));
    const atRest = pointsOf(tessellate(surface, { level: 4 }));
    expect(foldsOf(surface)).toEqual([0, 0, 0]);
    surface.update({ positions: mapPoints(meshOf(9), turned).positions });
    const moved = pointsOf(tessellate(surface, { level: 4 }));
    expect(maxOf(moved, (p, i) => norm(sub(p, turned(atRest[i]))))).toBeLessThan(1e-6);
  });
});

it('opens the fin between two quads that share two sides and were cut alike', () => {
  // prettier-ignore
  const wart = {
    positions: [0, -1, 0, 0, 0, 1, 0, 1, 0, 0.6, 0, -0.7, -0.6, 0, -0.7, 0, 0, -2],
    indices: [0, 3, 2, 0, 2, 1, 0, 1, 2, 0, 2, 4, 0, 5, 3, 3, 5, 2, 2, 5, 4, 4, 5, 0],
  };
  expect(buildSurface(wart, BY_ANGLE).report.nonManifoldEdges).toBe(1);
  expect(buildSurface(wart).report).toMatchObject({ nonManifoldEdges: 0, faces: 8, vertices: 6 });
});

describe.runIf(hasShared)('on real figures', () => {
  const fileOf = (name) => readMesh(readFileSync(sharedPath('meshes', name)), { name });
  const names = ['spot-600.obj', ...slowCases(['bunny-800.obj', 'spot-cage.obj', 'suzanne.obj'])];

  it.each(names)('%s has no fold, from its file or as plain triangles', async (name) => {
    for (const mesh of [await fileOf(name), sharedMesh(name).mesh]) {
      const surface = buildSurface(mesh);
      expect(surface.report).toMatchObject({ creaseEdges: 0, overriddenNormals: 0 });
      expect(foldsOf(surface)).toEqual([0, 0, 0]);
    }
  });

  slow(
    it.each([
      ['spot-600.obj', 'spot.obj'],
      ['bunny-800.obj', 'bunny.off'],
    ]),
  )('%s lies nearer to %s than with creases by angle', (name, original) => {
    const reference = sharedMesh(original).nested;
    const errorWith = (options) =>
      checker.report(weldExactly(tessellate(buildSurface(sharedMesh(name).mesh, options), { level: 4 })), { reference })
        .rmsError;
    expect(errorWith({})).toBeLessThan(0.96 * errorWith(BY_ANGLE));
  });
});
