import { describe, expect, it } from 'vitest';
import { findSolidTwins } from '../../src/mesh/solids.js';
import { findCrossings, MAX_CROSSINGS } from '../../src/query/crossings.js';
import { judge, skinOf } from '../../src/query/verdict.js';
import { blob, gridOf, mapPoints, octahedron, pointsOf, seededRandom } from '../support/fixtures.js';
import { cross, dot, sub, triangleDistance } from '../support/measure.js';
import { itOnSharedMeshes, sharedMesh } from '../support/shared.js';
import { slowCases } from '../support/suite.js';
import { aslant, backsOf, crowds, cube, facesOf, join, triangulated, withFaces } from './shapes.js';

/**
 * Whether the insides of two triangles in different planes meet, in integers and so with no tolerance. They do unless some
 * plane has them on its two sides, and then one along two of their edges does.
 */
function meet(...triangles) {
  const edges = triangles.flatMap((corners) => corners.map((p, k) => sub(corners[(k + 1) % 3], p)));
  return edges.every((d, i) =>
    edges.slice(0, i).every((e) => {
      const axis = cross(d, e);
      const [ps, qs] = triangles.map((corners) => corners.map((p) => dot(axis, p)));
      const isBelow = (lows, highs) => lows.every((low) => highs.every((high) => low <= high));
      return axis.every((x) => x === 0n) || !(isBelow(ps, qs) || isBelow(qs, ps));
    }),
  );
}

/** Tries every pair. It knows nothing of which are neighbours. */
function bruteForce(mesh) {
  const points = pointsOf(mesh);
  const exact = points.map((point) => point.map((x) => BigInt(Math.round(x * 2 ** 50))));
  const faces = facesOf(mesh);
  const [lows, highs] = [Math.min, Math.max].map((end) =>
    Float64Array.from(faces.flatMap((face) => [0, 1, 2].map((k) => end(...face.map((v) => points[v][k]))))),
  );
  const straddles = (corners, [a, b, c]) => {
    const normal = cross(sub(b, a), sub(c, a));
    const heights = corners.map((p) => dot(normal, sub(p, a)));
    return heights.some((h) => h > 0n) && heights.some((h) => h < 0n);
  };
  const pairs = [];
  for (let f = 0; f < faces.length; f++) {
    for (let g = f + 1; g < faces.length; g++) {
      let k = 0;
      while (k < 3 && lows[3 * f + k] <= highs[3 * g + k] && lows[3 * g + k] <= highs[3 * f + k]) k++;
      if (k < 3) continue;
      const [a, b] = [f, g].map((face) => faces[face].map((v) => exact[v]));
      if (straddles(a, b) && straddles(b, a) && meet(a, b)) pairs.push([f, g]);
    }
  }
  return pairs;
}

const pairsOf = (mesh) =>
  judge(mesh)
    .crossings.places.flatMap(({ pairs }) => pairs)
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);

describe('the crossings are those that brute force finds', () => {
  itOnSharedMeshes('in %s', (name) => {
    const { mesh } = sharedMesh(name);
    expect(pairsOf(mesh)).toEqual(bruteForce(mesh));
  });

  it.each([1, ...slowCases([2, 3, 4, 5])])('in a crumpled ball, a heap and fans that meet, seed %i', (seed) => {
    const random = seededRandom(seed);
    const shake = (mesh, by) => triangulated(mapPoints(mesh, (point) => point.map((x) => x + by * (random() - 0.5))));
    const heap = { positions: Array(9 * 60).fill(0), indices: [...Array(3 * 60).keys()] };
    const fan = crowds(70)['solid cone']();
    for (const mesh of [shake(blob(seed), 0.9), shake(heap, 1), shake(join(fan, aslant(fan)), 0.02)]) {
      const pairs = bruteForce(mesh);
      expect(pairs.length).toBeGreaterThan(0);
      expect(pairsOf(mesh)).toEqual(pairs);
    }
  });
});

it('gives each place a point on both its triangles', () => {
  const mesh = triangulated(join(cube(), aslant(cube([0.5, 0.4, -0.2])), cube([5, 0, 0]), cube([5.5, 0.3, 0.2])));
  const { places } = judge(mesh).crossings;
  expect(places).toHaveLength(2);
  for (const { point, pairs } of places) {
    for (const face of pairs[0]) {
      const corners = facesOf(mesh)[face].map((v) => pointsOf(mesh)[v]);
      expect(triangleDistance(point, corners)).toBeLessThan(1e-12);
    }
  }
});

describe.each([
  ['as given', (mesh) => mesh],
  ['aslant in float32', (mesh) => aslant(mesh, Math.fround)],
  ['far from the origin', (mesh) => aslant(mesh, (x) => x + 4e6)],
])('%s', (_, place) => {
  const count = (...meshes) => judge(place(triangulated(join(...meshes)))).crossings.pairs;
  const triangle = (...positions) => ({ positions, indices: [0, 1, 2] });
  const floor = triangle(-9, -9, 0, 9, -9, 0, 0, 9, 0);
  // Enough faces that planes have to part them.
  const ground = gridOf(12, 12, (i, j) => [3 * i - 16.3, 3 * j - 16.7, 0]);

  it('what only touches does not cross', () => {
    expect(count(cube(), cube([0, 0, 1]), cube([1, 0.3, 0.2], 0.5), cube([-1, -1, -1]))).toBe(0);
    expect(
      count(
        ground,
        cube(),
        mapPoints(octahedron(), ([x, y, z]) => [x - 3, y, z + 1]),
      ),
    ).toBe(0);
    expect(count(withFaces(blob(1), [...facesOf(blob(1)), ...backsOf(blob(1))]))).toBe(0);
    expect(
      count({ positions: blob(1).indices.flatMap((v) => pointsOf(blob(1))[v]), indices: [...blob(1).indices.keys()] }),
    ).toBe(0);
  });

  it('triangles in one plane cross if they overlap and face the same way', () => {
    expect(count(floor, triangle(0, 0, 0, 1, 0, 0, 0, 1, 0))).toBe(1);
    expect(count(floor, triangle(-9, -9, 0, 20, 0, 0, 0, 20, 0))).toBe(1);
    expect(count(floor, triangle(0, 0, 0, 0, 1, 0, 1, 0, 0))).toBe(0);
    expect(count(floor, triangle(-3, -9, 0, 0, -12, 0, 3, -9, 0))).toBe(0);
    expect(count(ground, triangle(0.9, -1.5, 0, 1.1, -1.5, 0, 1.1, -1.4, 0))).toBe(1);
  });

  it('triangles with a vertex in common can cross', () => {
    expect(count(floor, triangle(0, 9, 0, 0, 0, 1, 0, 0, -1))).toBe(1);
    expect(count(floor, triangle(0, 9, 0, 0, 12, 1, 0, 12, -1))).toBe(0);
  });

  it('a solid crosses a floor in which its equator lies', () => {
    expect(count(floor, octahedron())).toBe(8);
    expect(
      count(
        ground,
        mapPoints(octahedron(), ([x, y, z]) => [1 + x / 20, y / 20 - 1.4, z]),
      ),
    ).toBe(8);
  });
});

it('stops at its limit in a heap', () => {
  const random = seededRandom(1);
  const { crossings } = judge({ positions: Array.from({ length: 9 * 3000 }, random) });
  expect(crossings).toMatchObject({ pairs: MAX_CROSSINGS, complete: false });
});

describe('the work is near linear', () => {
  const meshes = {
    ...Object.fromEntries(Object.keys(crowds(3)).map((name) => [name, (count) => crowds(count)[name]()])),
    'twisted strips': (count) =>
      gridOf(count, 1, (i, j) => [Math.cos((6 * i) / count + j), Math.sin((6 * i) / count + j), 3 * j]),
    terrain: (count) => gridOf(count / 100, 100, (i, j) => [i, j, 3 * Math.sin(i / 3) * Math.cos(j / 4)]),
  };
  it.each(Object.keys(meshes).flatMap((name) => [[name, 4000], ...slowCases([[name, 40_000]])]))(
    'for a %s of %i',
    (name, count) => {
      const skin = skinOf(aslant(triangulated(meshes[name](count))));
      const { crossings, work } = findCrossings(skin, findSolidTwins(skin));
      expect(crossings).toEqual([]);
      expect(work / skin.faceCount).toBeLessThan(15 * Math.log2(skin.faceCount));
    },
  );
});
