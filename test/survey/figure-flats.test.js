import { buildSurface, tessellate } from 'apatch';
import { readMesh } from 'apatch/io';
import { buildSurface as buildLean } from 'apatch/lean';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ellipsoid, gridOf, icosahedron, lathe, mapPoints, pointsOf, refineSphere } from '../support/fixtures.js';
import { cross, degrees, dot, maxOf, measure, norm, sub } from '../support/measure.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { slowCases } from '../support/suite.js';
import { bevelledPrism, chamfered, cutAt, facesOf, flatShaded, joined, pebble, sixDigits } from './figures.js';
import { smoothShaded, turned, unit, VAN } from './figures.js';

const BY_ANGLE = { creaseAngle: 60 };
const UP = [0, 0, 1];

const depthOf = (fine, up = UP) => maxOf(pointsOf(fine), (p) => -dot(p, up));
const lowestOf = (shape) => -depthOf(shape);
const extentsOf = (mesh) =>
  [0, 1, 2].map((k) => maxOf(pointsOf(mesh), (p) => p[k]) + maxOf(pointsOf(mesh), (p) => -p[k]));

/** The area of the triangles that lie in the plane through the origin. */
function areaOn(mesh, up, tolerance) {
  const points = pointsOf(mesh);
  return facesOf(mesh)
    .map((face) => face.map((v) => points[v]))
    .filter((corners) => corners.every((p) => Math.abs(dot(p, up)) <= tolerance))
    .reduce((sum, [a, b, c]) => sum - dot(cross(sub(b, a), sub(c, a)), up) / 2, 0);
}

function expectFlatBase(mesh, up, tolerance) {
  const surface = buildSurface(mesh);
  for (const level of [7, 20]) expect(depthOf(tessellate(surface, { level }), up)).toBeLessThanOrEqual(tolerance);
  const area = areaOn(tessellate(surface, { level: 3 }), up, tolerance);
  expect(area / areaOn(mesh, up, tolerance)).toBeGreaterThan(0.98);
  expect(measure(tessellate(surface))).toMatchObject({ openEdges: 0, foldedEdges: 0 });
}

describe('a flat base', () => {
  const cut = (seed, depth, shape) => cutAt(pebble(seed, shape), lowestOf(pebble(seed, shape)) + depth);
  const bases = [
    ['steeply', cut(1, 0.6)],
    ['at a slant', cut(2, 0.15)],
    ['round a single vertex', cut(10, 0.03)],
    ['gently', cut(3, 0.012, { radii: [1.3, 1, 0.08], lumps: 0.05 })],
    ...slowCases([4, 5, 6, 7, 8, 9].map((seed) => [`as in seed ${seed}`, cut(seed, 0.07 * seed - 0.2)])),
  ];

  it.each(bases)('stays flat, with nothing below it, where the body meets it %s', (_, mesh) => {
    expectFlatBase(mesh, UP, 1e-9);
  });

  it.each(bases)('does so too when turned and rounded, where the body meets it %s', (_, mesh) => {
    expectFlatBase(sixDigits(mapPoints(mesh, turned)), turned(UP), 3e-5);
  });

  it.each(bases.slice(0, 4))('overrides averaged normals where the body meets it %s', (_, mesh) => {
    expect(depthOf(tessellate(buildSurface(smoothShaded(mesh), BY_ANGLE)))).toBeGreaterThan(1e-3);
    expectFlatBase(smoothShaded(mesh), UP, 1e-9);
    expect(buildSurface(smoothShaded(mesh)).report.overriddenNormals).toBeGreaterThan(5);
  });

  it('follows an update that turns it', () => {
    const surface = buildSurface(bases[1][1]);
    surface.update({ positions: mapPoints(bases[1][1], turned).positions });
    expect(depthOf(tessellate(surface), turned(UP))).toBeLessThan(1e-9);
  });
});

describe('a game model with averaged normals', () => {
  /** The farthest that the samples of the faces in a plane z = height stray from it. */
  function bulgeAt(mesh, fine, height) {
    const [corners, points] = [pointsOf(mesh), pointsOf(fine)];
    const perFace = fine.indices.length / facesOf(mesh).length;
    return maxOf(facesOf(mesh), (face, f) =>
      face.every((v) => corners[v][2] === height)
        ? maxOf([...fine.indices.subarray(f * perFace, (f + 1) * perFace)], (v) => Math.abs(points[v][2] - height))
        : 0,
    );
  }

  it.each(['angle', 'area'])('keeps the panels of a bevelled van flat and rounds its bevels, by %s', (weighting) => {
    const van = smoothShaded(bevelledPrism(chamfered(VAN, 0.08), 0.04), weighting);
    const surface = buildSurface(van);
    const fine = tessellate(surface);
    expect(bulgeAt(van, tessellate(buildSurface(van, BY_ANGLE)), 2)).toBeGreaterThan(0.01);
    expect(bulgeAt(van, fine, 2)).toBeLessThan(1e-9);
    expect(measure(fine).volume / measure(van).volume).toBeCloseTo(1, 2);
    expect(measure(fine).sharpestEdge).toBeLessThan(measure(van).sharpestEdge - 5);
    expect(surface.report).toMatchObject({ creaseEdges: 0 });
    // Of 48. Weighting by area leaves a few right already.
    expect(surface.report.overriddenNormals).toBeGreaterThan(weighting === 'area' ? 36 : 47);
    expect(buildSurface(van, BY_ANGLE).report.overriddenNormals).toBe(0);
  });

  it('creases panels that meet with no bevel, and rounds the bevels beside them', () => {
    const van = smoothShaded(bevelledPrism(VAN, 0.05));
    const surface = buildSurface(van);
    const fine = tessellate(surface);
    expect(bulgeAt(van, tessellate(buildSurface(van, BY_ANGLE)), 2)).toBeGreaterThan(0.2);
    expect(bulgeAt(van, fine, 2)).toBeLessThan(1e-9);
    extentsOf(fine).forEach((extent, k) => expect(extent / [5, 2, 2][k]).toBeCloseTo(1, 3));
    expect(measure(fine).volume / measure(van).volume).toBeCloseTo(1, 2);
    expect(measure(fine).foldedEdges).toBe(0);
    // Across the van at each corner of its outline, and through both bevels.
    expect(surface.report).toMatchObject({ creaseEdges: 3 * VAN.length, overriddenNormals: 4 * VAN.length });
  });

  it('keeps the shape of a van with no bevel at all, while a cube with a sphere’s normals is a sphere', () => {
    const van = smoothShaded(bevelledPrism(VAN, 0));
    expect(measure(tessellate(buildSurface(van))).volume).toBeCloseTo(measure(van).volume, 9);
    // prettier-ignore
    const cube = smoothShaded(bevelledPrism([[-1, -1], [1, -1], [1, 1], [-1, 1]], 0));
    expect(maxOf(pointsOf(tessellate(buildSurface(cube))), (p) => Math.abs(norm(p) - Math.sqrt(3)))).toBeLessThan(0.2);
  });

  it('keeps a bevelled wheel round and straight', () => {
    // prettier-ignore
    const wheel = smoothShaded(lathe(12, [[0, 0], [0.95, 0], [1, 0.05], [1, 1.95], [0.95, 2], [0, 2]]));
    const points = pointsOf(tessellate(buildSurface(wheel)));
    const tread = points.filter(([, , z]) => z > 0.05 && z < 1.95);
    expect(maxOf(tread, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(0.005);
    expect(maxOf(points, ([, , z]) => Math.abs(z - 1))).toBeLessThan(1 + 1e-9);
  });

  /** A surface of revolution with its true normals. Each row has a radius, a height, and their normal's angle. */
  const turnedOn = (sides, rows) => ({
    ...lathe(sides, rows),
    normals: lathe(
      sides,
      rows.map(([, , angle]) => [Math.cos(angle), Math.sin(angle)]),
    ).positions,
  });
  const arc = (angles, height = 0) =>
    angles.map((x) => (x * Math.PI) / 180).map((x) => [+Math.cos(x).toFixed(15), height + Math.sin(x), x]);
  // prettier-ignore
  it.each([
    ['a sphere', turnedOn(8, arc([-90, -60, -30, 0, 30, 60, 90]))],
    ['a sphere with uneven rings', turnedOn(12, arc([-90, -50, -25, -20, 20, 25, 50, 90]))],
    ['a capsule', turnedOn(8, [...arc([-90, -60, -30, 0]), ...arc([0, 30, 60, 90], 9)])],
    ['a tube', turnedOn(6, [[1, 0, 0], [1, 0.1, 0], [1, 5, 0]])],
    ['an ellipsoid', ellipsoid()],
  ])('is told from %s with true normals', (_, mesh) => {
    const surface = buildSurface(mesh, { scheme: 'pn' });
    expect(surface.report).toMatchObject({ normals: 'given', overriddenNormals: 0 });
    const { positions } = tessellate(buildSurface(mesh, { scheme: 'pn', ...BY_ANGLE }));
    expect(maxOf([...tessellate(surface).positions], (x, i) => Math.abs(x - positions[i]))).toBeLessThan(1e-3);
  });
});

describe('flat shading', () => {
  const ball = refineSphere(icosahedron(), 1);

  it.each([127, 1e3, 32767])('is known when its normals are rounded to steps of 1/%i', (steps) => {
    expect(buildSurface(flatShaded(ball, steps)).report).toMatchObject({ normals: 'estimated', creaseEdges: 0 });
  });

  it('is known by the lean entry point, to four digits', () => {
    expect(buildLean(flatShaded(ball, 1e4)).report).toMatchObject({ normals: 'estimated', creaseEdges: 0 });
  });

  it('is known part by part', () => {
    const smooth = ellipsoid();
    const surface = buildSurface(joined(smooth, flatShaded(ball, 127)));
    const { normals } = tessellate(surface, { level: 1 });
    expect(surface.report).toMatchObject({ normals: 'given', creaseEdges: 0 });
    const given = pointsOf({ positions: smooth.normals });
    expect(maxOf(given, (normal, v) => degrees(normal, [...normals.subarray(3 * v, 3 * v + 3)]))).toBeLessThan(1e-6);
  });

  it('is not taken for a fine mesh whose true normals vary little, even with a crease', () => {
    const at = (i, j, side) => [0.01 * i, 0.01 * j, Math.abs(0.003 * j) * side + Math.sqrt(1 - (0.01 * i) ** 2)];
    const half = (side) => ({
      ...gridOf(10, 3, (i, j) => at(i, side > 0 ? j : j - 3, 1)),
      normals: gridOf(10, 3, (i) => unit([(0.01 * i) / norm([Math.sqrt(1 - (0.01 * i) ** 2), 0, 0]), -0.3 * side, 1]))
        .positions,
    });
    const [a, b] = [half(1), half(-1)];
    const mesh = { ...joined(a, b), positions: [...a.positions, ...b.positions] };
    expect(buildSurface(mesh).report).toMatchObject({ normals: 'given', creaseEdges: 10 });
  });
});

describe.runIf(hasShared)('the reported files', () => {
  const fileOf = (name) => readMesh(readFileSync(sharedPath('reported', name)), { name });

  it('flat-base.obj stays on z = 0', async () => expectFlatBase(await fileOf('flat-base.obj'), UP, 1e-9));

  it('bevelled-box.obj keeps its size', async () => {
    const surface = buildSurface(await fileOf('bevelled-box.obj'));
    const fine = tessellate(surface);
    extentsOf(fine).forEach((extent, k) => expect(extent).toBeCloseTo([40, 16, 12][k], 6));
    expect(measure(fine).volume).toBeGreaterThan(7659);
    expect(measure(fine).volume).toBeLessThan(7680);
    expect(surface.report).toMatchObject({ creaseEdges: 0, overriddenNormals: 24 });
  });
});
