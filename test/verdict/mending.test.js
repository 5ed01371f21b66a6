import { buildSurface, tessellate } from 'apatch';
import { buildSurface as buildLean } from 'apatch/lean';
import { describe, expect, it } from 'vitest';
import { judge } from '../../src/query/verdict.js';
import { blob, mapPoints, pointsOf, terrain } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { aslant, backsOf, cube, facesOf, INWARD, join, triangulated, withFaces } from './shapes.js';

const smooth = (mesh, options) => tessellate(buildSurface(mesh, options), { level: 2 });
const volumeOf = (mesh, options) => measure(smooth(mesh, options)).volume;

/** The triangles of the faces from `from` up to `to`, at level 2. */
const slice = (fine, from, to) => ({ positions: fine.positions, indices: fine.indices.slice(12 * from, 12 * to) });

const BUILDS = [{}, { scheme: 'pn' }, { fit: 'approximate' }, { scheme: 'catmull-clark' }, { scheme: 'loop' }];

describe.each(BUILDS)('with %o', (options) => {
  it('solids that share a face both stay whole', () => {
    const fine = smooth(join(cube([0, 0, 5]), cube([0, 0, 6])), options);
    const solids = [slice(fine, 0, 12), slice(fine, 12, 24)].map(measure);
    for (const solid of solids) expect(solid).toMatchObject({ openEdges: 0, misorientedEdges: 0 });
    expect(solids[0].volume).toBeCloseTo(solids[1].volume, 2);
    if (!options.fit) expect(solids[0].volume + solids[1].volume).toBeCloseTo(2 * volumeOf(cube(), options), 9);
  });

  it.each([
    ['ball', blob(2)],
    // In the other schemes a sheet's rim is a crease between its sides, and no border.
    ...(['catmull-clark', 'loop'].includes(options.scheme) ? [['sheet', terrain(2, 4)]] : []),
  ])('each side of a two-sided %s is what it would be alone, in either order', (_, shape) => {
    const sides = [facesOf(shape), backsOf(shape)];
    const count = sides[0].length;
    for (const order of [sides, sides.toReversed()]) {
      const fine = smooth(withFaces(shape, order.flat()), options);
      expect(fine.indices).toHaveLength(24 * count);
      order.forEach((faces, i) => {
        const [alone, side] = [smooth(withFaces(shape, faces), options), slice(fine, i * count, (i + 1) * count)];
        const gapAt = (v, h) =>
          maxOf([0, 1, 2], (k) => Math.abs(side.positions[3 * v + k] - alone.positions[3 * alone.indices[h] + k]));
        expect(maxOf(side.indices, gapAt)).toBeLessThan(1e-9);
      });
    }
  });

  it('a closed part of mixed winding faces outward', () => {
    const right = volumeOf(cube(), options);
    for (const reversed of [[0, 1, 2], [3, 4, 5], [0, 2, 4], [1], [0, 1, 2, 3, 4]]) {
      const surface = buildSurface(cube([3, 0, 0], 1, reversed), options);
      expect(measure(tessellate(surface, { level: 2 })).volume).toBeCloseTo(right, 2);
      expect(surface.report.flippedFaces).toBe(2 * reversed.length);
    }
    expect(volumeOf(cube([0, 0, 0], 1, INWARD), options)).toBeLessThan(0);
  });

  it('a cavity of mixed winding faces inward, and a part in that outward', () => {
    for (const reversed of [[0, 1, 2], [3, 4, 5], [1], [0, 1, 2, 3, 4]]) {
      const nested = [cube([4, 4, 4], 1, reversed), cube([0, 0, 0], 9, reversed), cube([3, 3, 3], 3, reversed)];
      const fine = smooth(join(...nested, cube([8.5, 4, 4], 1, reversed)), options);
      const signs = [0, 1, 2, 3].map((i) => Math.sign(measure(slice(fine, 12 * i, 12 * i + 12)).volume));
      expect(signs).toEqual([1, 1, -1, 1]);
    }
  });
});

it.each([{}, { scheme: 'loop' }])('drops the copies that go against a surface, first or last, with %o', (options) => {
  const ball = blob(2);
  const [fronts, strays] = [facesOf(ball), backsOf(ball).slice(0, 12)];
  for (const [faces, first] of [
    [[...fronts, ...strays], 0],
    [[...strays, ...fronts], 12],
  ]) {
    const { report, faceSources } = buildSurface(withFaces(ball, faces), options);
    expect(report).toMatchObject({ repeatedFaces: 12, flippedFaces: 0, nonManifoldEdges: 0 });
    expect([...faceSources]).toEqual(fronts.map((_, face) => first + face));
  }
});

it('apatch/lean keeps touching solids, and turns a part outward unless most of it faces inward', () => {
  const volume = (mesh) => measure(tessellate(buildLean(mesh), { level: 1 })).volume;
  expect(volume(join(cube(), cube([0, 0, 1])))).toBeCloseTo(2, 12);
  for (const reversed of [
    [0, 1, 2],
    [3, 4, 5],
  ])
    expect(volume(cube([3, 0, 0], 1, reversed))).toBeCloseTo(1, 12);
  expect(volume(join(cube([0, 0, 0], 3), cube([1, 1, 1], 1, [0, 1, 2, 3, 4])))).toBeCloseTo(26, 12);
});

describe('the parts of', () => {
  const square = { positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], indices: [0, 1, 2, 0, 2, 3] };
  const twoSided = (mesh) => withFaces(mesh, [...facesOf(mesh), ...backsOf(mesh)]);
  const tent = { positions: [0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9], indices: [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3] };
  // prettier-ignore
  it.each([
    ['a hollow cube', join(cube([0, 0, 0], 3), cube([1, 1, 1], 1, INWARD)), 'solid cavity', 26],
    ['a hollow cube turned inside out', join(cube([0, 0, 0], 3, INWARD), cube([1, 1, 1])), 'inward solid', -26],
    ['a cavity in a cavity', join(cube([0, 0, 0], 5), cube([1, 1, 1], 3, INWARD), cube([2, 2, 2], 1, INWARD)), 'solid cavity inward', 97],
    ["an inward cube in a solid's box alone", join(tent, cube([6, 6, 6], 1, INWARD)), 'solid inward', 120.5],
    ['stacked cubes', join(cube(), cube([0, 0, 1]), cube([1, 1, 0])), 'solid solid solid', 3],
    ['a two-sided cube', twoSided(triangulated(cube())), 'solid inward', 0],
    ['a two-sided square', twoSided(square), 'flat', 0],
    ['a square', square, 'open', null],
    ['a cube and a square', join(cube([2, 0, 0], 2), square), 'solid open', 8],
  ])('%s', (_, mesh, kinds, volume) => {
    for (const placed of [mesh, aslant(mesh), mapPoints(mesh, (point) => point.map((x) => x + 4e6))]) {
      const verdict = judge(placed);
      expect(verdict.parts.map(({ kind }) => kind).join(' ')).toBe(kinds);
      expect(verdict.volume).toEqual(volume && expect.closeTo(volume, 9));
    }
  });

  it('a foam', () => {
    const places = pointsOf({
      positions: Array.from({ length: 3000 }, (_, i) => 1 + 2 * (Math.floor(i / 3 / 10 ** (i % 3)) % 10)),
    });
    const { parts, volume } = judge(join(cube([0, 0, 0], 21), ...places.map((least) => cube(least, 1, INWARD))));
    expect(parts.filter(({ kind }) => kind === 'cavity')).toHaveLength(1000);
    expect(volume).toBeCloseTo(21 ** 3 - 1000, 6);
  });
});
