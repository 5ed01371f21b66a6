// The reference and the cages are what the subdivision schemes are judged by, so they are checked first.
import { describe, expect, it } from 'vitest';
import { sidesOf, weldsOf } from '../../bench/subdivision/cage.ts';
import { pointsOf } from '../../bench/models/shapes.js';
import { slow } from '../support/suite.js';
import { cageNamed, cages, casesWhere, creased, cube, irregularQuads, polygonsOf, quadTorus } from './cages.js';
import { deviationOf, diagonalOf, hasOracle, nearestOn, oracleOf, verticesOf } from './oracle.js';
import { limitOf, trianglesOf } from './reference.js';

const minus = (a, b) => a.map((x, k) => x - b[k]);
const distance = (a, b) => Math.hypot(...minus(a, b));
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const unit = (a) => a.map((x) => x / Math.hypot(...a));
const cornersOf = (faces) => faces.flatMap((face) => face.corners);
const limitAt = (faces, vertex) => cornersOf(faces).find((corner) => corner.vertex === vertex);
const expectNear = (a, b, tolerance = 1e-13) => expect(distance(a, b)).toBeLessThan(tolerance);

const bSpline = (t) =>
  [(1 - t) ** 3, 3 * t ** 3 - 6 * t ** 2 + 4, -3 * t ** 3 + 3 * t ** 2 + 3 * t + 1, t ** 3].map((x) => x / 6);
const bSplineSlope = (t) => [-((1 - t) ** 2), 3 * t ** 2 - 4 * t, -3 * t ** 2 + 2 * t + 1, t ** 2].map((x) => x / 2);

describe('known values', () => {
  it("puts a cube's corners at 1/2, its edges at 395/648 and its faces at 68/81", () => {
    const [{ corners }] = limitOf(cube(), 'catmull-clark', 1);
    expectNear(corners[0].position, [-1 / 2, -1 / 2, -1 / 2]);
    expectNear(corners[1].position, [-395 / 648, 0, -395 / 648]);
    expectNear(corners[2].position, [0, 0, -68 / 81]);
    for (const { position, normal } of corners) expectNear(normal, unit(position));
  });

  it("puts a tetrahedron's corners at 1/5 with Loop", () => {
    const mesh = cageNamed('tetrahedron');
    pointsOf(mesh).forEach((point, v) => {
      const { position, normal } = limitAt(limitOf(mesh, 'loop', 2), v);
      expectNear(
        position,
        point.map((x) => x / 5),
      );
      expectNear(normal, unit(point));
    });
  });

  it('gives bicubic B-splines on a torus, at the parameters that it names', () => {
    const [columns, rows] = [6, 5];
    const mesh = quadTorus(columns, rows);
    const points = pointsOf(mesh);
    for (const { polygon, corners } of limitOf(mesh, 'catmull-clark', 2)) {
      const control = (i, j) =>
        points[((Math.floor(polygon / rows) + i + columns - 1) % columns) * rows + ((polygon + j + rows - 1) % rows)];
      const sum = (us, vs) =>
        [0, 1, 2].map((k) => us.flatMap((u, i) => vs.map((v, j) => u * v * control(i, j)[k])).reduce((a, b) => a + b));
      for (const {
        at: [u, v],
        position,
        normal,
      } of corners) {
        expectNear(position, sum(bSpline(u), bSpline(v)));
        expectNear(normal, unit(cross(sum(bSplineSlope(u), bSpline(v)), sum(bSpline(u), bSplineSlope(v)))));
      }
    }
  });

  it('keeps a cube whose edges are all infinitely sharp', () => {
    const mesh = creased(cube(), polygonsOf(cube()).flatMap(sidesOf), 10);
    for (const { position } of cornersOf(limitOf(mesh, 'catmull-clark', 2))) {
      expect(Math.max(...position.map(Math.abs))).toBeCloseTo(1, 13);
    }
  });
});

describe('limits', () => {
  const isHard = ({ name }) =>
    /^(pole of 8|prism of 5|irregular darts at|crease that outlasts|three creases of)/.test(name);

  it.each(casesWhere(isHard))('do not depend on the rounds: %s, %s', (_, scheme, mesh) => {
    const fine = limitOf(mesh, scheme, 2);
    const limits = new Map(cornersOf(fine).map((corner) => [corner.vertex, corner]));
    for (const { vertex, position, normal } of cornersOf(limitOf(mesh, scheme, 0))) {
      expectNear(position, limits.get(vertex).position);
      expectNear(normal ?? [], limits.get(vertex).normal ?? [], 1e-10);
    }
  });

  it.each([
    ['pole of 3 quads', 'catmull-clark'],
    ['pole of 3 triangles', 'loop'],
    ['icosahedron', 'loop'],
    ['prism of 5 sides', 'catmull-clark'],
  ])('have the normals that small faces tend to: %s, %s', (name, scheme) => {
    const tilt = ({ corners: [a, b, ...rest] }) =>
      distance(a.normal, unit(cross(minus(b.position, a.position), minus(rest.at(-1).position, a.position))));
    const [coarse, fine] = [3, 5].map((rounds) => Math.max(...limitOf(cageNamed(name), scheme, rounds).map(tilt)));
    expect(fine).toBeLessThan(Math.min(0.15, coarse / 2));
  });
});

describe('cages', () => {
  function expectTopology(mesh, { closed, manifold }) {
    const welds = weldsOf(mesh);
    const sides = polygonsOf(mesh).flatMap((polygon) => sidesOf(polygon.map((v) => welds[v])));
    const uses = new Map();
    for (const side of sides) uses.set(`${side}`, (uses.get(`${side}`) ?? 0) + 1);
    const usesOf = (a, b) => (uses.get(`${a},${b}`) ?? 0) + (uses.get(`${b},${a}`) ?? 0);
    expect(sides.every(([a, b]) => usesOf(a, b) > 1)).toBe(closed);
    if (manifold) expect(uses.size).toBe(sides.length);
    const edges = mesh.creases?.edges ?? [];
    for (let i = 0; i < edges.length; i += 2) expect(usesOf(welds[edges[i]], welds[edges[i + 1]])).toBeGreaterThan(0);
  }

  it('are what their tags say', () => {
    for (const cage of cages) expectTopology(cage.mesh, cage);
  });

  it.each([6, 100, 2000])('of %i irregular quads are closed, convex and outward', (faces) => {
    const mesh = irregularQuads(faces, { seed: faces });
    expectTopology(mesh, { closed: true, manifold: true });
    expect(mesh.faceSizes.length).toBeGreaterThanOrEqual(faces);
    const points = pointsOf(mesh);
    const valences = points.map(() => 0);
    for (const v of mesh.indices) valences[v]++;
    expect(valences.filter((n) => n !== 4).length).toBeGreaterThan(0.09 * faces);
    const turns = polygonsOf(mesh).flatMap((quad) =>
      quad.map((v, k) => {
        const normal = cross(minus(points[quad[(k + 1) % 4]], points[v]), minus(points[quad.at(k - 1)], points[v]));
        return normal.reduce((sum, x, i) => sum + x * points[v][i], 0);
      }),
    );
    expect(Math.min(...turns)).toBeGreaterThan(0);
  });
});

it('finds the nearest point of a mesh, with the UVs on both sides of a seam', () => {
  // The unit square, as two triangles with a seam on the diagonal.
  const square = {
    positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0],
    indices: [0, 1, 2, 3, 4, 5],
    uvs: [0, 0, 1, 0, 1, 1, 2, 0, 3, 1, 2, 1],
  };
  const nearest = nearestOn(square);
  expect(nearest([0.75, 0.25, 2])).toMatchObject({ distance: 2, uv: [0.75, 0.25] });
  expect(nearest([4, 0.5, 4])).toMatchObject({ distance: 5, uv: [1, 0.5] });
  expect(nearest([0.5, 0.5, 1]).uvs.sort()).toEqual([
    [0.5, 0.5],
    [2.5, 0.5],
  ]);
  expect(nearestOn(verticesOf(square))([0.25, 0, 0]).distance).toBe(0.25);
  expect(deviationOf({ positions: [0, NaN, 0] }, square).distance).toBe(Infinity);
});

describe.skipIf(!hasOracle)("beside OpenSubdiv's surface", () => {
  /** At level 2ⁿ each of the oracle's vertices is one of the reference's after n rounds. */
  function expectOracle(scheme, mesh, rounds, tolerance) {
    const faces = limitOf(mesh, scheme, rounds);
    const oracle = oracleOf(mesh, scheme, 2 ** rounds);
    const nearest = nearestOn(verticesOf(trianglesOf(faces)), 1e-5);
    const diagonal = diagonalOf(oracle);
    const darts = cornersOf(faces).filter(({ rule }) => rule === 'dart');
    const misses = pointsOf(oracle).filter((point, v) => {
      const hit = nearest(point);
      // OpenSubdiv only approximates the limit of a dart.
      const isDart = darts.some(({ position }) => distance(position, point) < 3e-4 * diagonal);
      const isSameUv = (uv) => distance(uv, oracle.uvs.subarray(2 * v, 2 * v + 2)) < 1e-6;
      return !isDart && !(hit.distance < tolerance * diagonal && (!mesh.attributes || hit.uvs.some(isSameUv)));
    });
    expect(oracle.indices.length).toBeGreaterThan(mesh.indices.length);
    expect(misses).toEqual([]);
  }

  it.each(casesWhere(({ large }) => !large))('%s, %s', (_, scheme, mesh) => expectOracle(scheme, mesh, 2, 1e-6));

  // The oracle sums hundreds of terms in float32.
  slow(it.each(casesWhere(({ large }) => large)))('%s, %s', (_, scheme, mesh) => expectOracle(scheme, mesh, 2, 3e-6));

  slow(it.each(casesWhere(({ name }) => /at 4.7|differing|^UV seams/.test(name))))(
    '%s, %s, at level 16',
    (_, scheme, mesh) => expectOracle(scheme, mesh, 4, 1e-6),
  );
});
