import { buildSurface, closestPoint, evaluate, packSurface, tessellate, unpackSurface } from 'apatch';
import { buildShell } from 'apatch/shell';
import { describe, expect, test } from 'vitest';
import { ballField, marchingCubes } from '../../bench/models/isosurfaces.ts';
import { gridOf, icosahedron, lathe, mapPoints, pointsOf, refineSphere, seededRandom } from '../support/fixtures.js';
import { degrees, maxOf, measure, norm, sub } from '../support/measure.js';
import { distinctSchemes } from '../support/schemes.js';

const mix = (a, b, t) => a.map((x, k) => x + t * (b[k] - x));

/** Cuts faces into fans at some shares of their first sides, and leaves the faces across those sides whole. */
function slit(mesh, sharesOf) {
  const points = pointsOf(mesh);
  const indices = pointsOf({ positions: mesh.indices }).flatMap(([a, b, c], face) => {
    const chain = [a, ...sharesOf(face).map((t) => points.push(mix(points[a], points[b], t)) - 1), b];
    return chain.slice(1).flatMap((v, i) => [chain[i], v, c]);
  });
  return { positions: points.flat(), indices };
}

/** With an attribute that has a seam at every junction. */
const labelled = (mesh) => ({ ...mesh, attributes: { id: { size: 1, values: pointsOf(mesh).map((_, v) => v) } } });

const ball = () => refineSphere(icosahedron(), 1);
const slitBall = () => slit(ball(), (face) => (face === 0 ? [0.2, 0.5, 0.9] : []));

/** Both sides of an edge may be cut, at different places, and a face may have junctions on all its sides. */
function ragged(seed) {
  const random = seededRandom(seed);
  return slit(ball(), () => [0, 1, 2].map((i) => (i + 0.1 + 0.8 * random()) / 3).filter(() => random() < 0.6));
}

/** Rectangles [x0, y0, x1, y1], each with vertices of its own. */
function sheets(rectangles, place = (x, y) => [x, y, 0]) {
  return {
    positions: rectangles.flatMap(([a, b, c, d]) => [place(a, b), place(c, b), place(c, d), place(a, d)].flat()),
    indices: rectangles.flatMap((_, i) => [0, 1, 2, 0, 2, 3].map((k) => 4 * i + k)),
  };
}

const CLOSED = { openEdges: 0, misorientedEdges: 0, euler: 2, finite: true };

describe('a slit closes', () => {
  test.each(distinctSchemes.filter((name) => name !== 'catmull-clark' && name !== 'loop'))('with %s', (scheme) => {
    const surface = buildSurface(slitBall(), { scheme });
    expect(surface.report).toMatchObject({ tJunctions: 3, boundaryEdges: 0, creaseEdges: 0, faces: 86 });
    expect(measure(tessellate(surface, { level: 3 }))).toMatchObject({ ...CLOSED, foldedEdges: 0 });
  });

  test.each([{ creaseAngle: 60 }, { fit: 'approximate' }, { denoise: true }])('with %o', (options) => {
    expect(measure(tessellate(buildSurface(slitBall(), options), { level: 3 }))).toMatchObject(CLOSED);
  });

  test('under a shell', () => {
    const shell = buildShell(labelled(slitBall()), { thickness: 0.1 });
    expect(measure(tessellate(shell, { level: 2 }))).toMatchObject({ ...CLOSED, euler: 4 });
  });

  test.each([{}, { denoise: true }])('in an isosurface that is mended further, with %o', (options) => {
    const mesh = labelled(slit(marchingCubes(ballField(0.8), 12), (face) => (face % 97 === 0 ? [0.5] : [])));
    const surface = buildSurface({ ...mesh, normals: mesh.positions }, options);
    surface.update({ positions: mesh.positions.map((x) => 2 * x) });
    const fine = tessellate(surface, { level: 2, sources: true });
    expect(measure(fine)).toMatchObject(CLOSED);
    expect(maxOf(fine.sources.vertices)).toBeLessThan(mesh.positions.length / 3);
  });

  test('in a machined part, which keeps its shape', () => {
    const pin = lathe(
      24,
      [0, 4, 5, 5, 4, 0].map((r, i) => [r, [0, 0, 1, 19, 20, 20][i]]),
    );
    const fine = tessellate(buildSurface(slit(pin, (face) => ([4, 25, 46].includes(face) ? [0.4] : []))));
    expect(measure(fine)).toMatchObject({ ...CLOSED, foldedEdges: 0 });
    expect(measure(fine).volume / (Math.PI * (450 + 122 / 3))).toBeCloseTo(1, 2);
  });

  test.each([1, 2, 3])('wherever junctions are, in a soup that is moved and has six digits: seed %i', (seed) => {
    const mesh = ragged(seed);
    const count = mesh.positions.length / 3 - 42;
    const points = pointsOf(mesh);
    for (const save of [(x) => +(37 * x + 200).toPrecision(6), (x) => +(x / 50).toFixed(6), Math.fround]) {
      const surface = buildSurface({ positions: mesh.indices.flatMap((v) => points[v].map(save)) });
      expect(surface.report).toMatchObject({ tJunctions: count, boundaryEdges: 0, nonManifoldEdges: 0 });
      expect(measure(tessellate(surface, { level: 2 }))).toMatchObject(CLOSED);
    }
  });

  test('between bricks that share no corner, and turns those that were wound the other way', () => {
    const wall = sheets([
      [0, 0, 4, 1],
      [1, 1, 2, 2],
      [5, 1, 3, 2],
    ]);
    const { report } = buildSurface(wall);
    expect(report).toMatchObject({ tJunctions: 4, boundaryEdges: 12, creaseEdges: 0 });
    expect(report.flippedFaces).toBeGreaterThan(0);
  });

  test('along one edge with thousands of junctions', () => {
    const fine = gridOf(3000, 1, (i, j) => [i / 3000, -j / 1000, 0]);
    const apex = fine.positions.push(0.5, 1, 0) / 3 - 1;
    fine.indices.push(6000, 0, apex);
    expect(buildSurface(fine, { scheme: 'pn' }).report).toMatchObject({ tJunctions: 2999, boundaryEdges: 3004 });
  });
});

test.each([
  ['a long thin ribbon', gridOf(1, 1, (i, j) => [1000 * i + 300 * j, j / 100, 0])],
  [
    'a gap of a thousandth',
    sheets([
      [0, 0, 1, 1],
      [0.5, 1.001, 1.5, 2],
    ]),
  ],
  [
    'a sheet that lies on another',
    sheets([
      [0, 0, 4, 2],
      [1, 0, 2, 1],
    ]),
  ],
  ['a corner that only touches', { positions: [0, 0, 0, 2, 0, 0, 1, 1, 0, 1, 0, 0, 0, -1, 0, 2, -1, 0] }],
])('%s is no junction', (_, mesh) => {
  expect(buildSurface(mesh).report.tJunctions ?? 0).toBe(0);
});

describe('what the mesh carries', () => {
  const HALVES = [
    [0, 0, 2, 1],
    [0, 1, 0.5, 2],
    [0.5, 1, 2, 2],
  ];

  test('attributes keep their seam, and groups their faces', () => {
    const mesh = sheets(HALVES);
    const values = pointsOf(mesh).flatMap(([x, y], v) => (v < 4 ? [x, y] : [10 - x, y]));
    const groups = [
      { start: 0, count: 6, material: 'wide' },
      { start: 6, count: 12, material: 'narrow' },
    ];
    const fine = tessellate(buildSurface({ ...mesh, attributes: { uv: { size: 2, values } }, groups }), { level: 2 });
    expect(fine.groups.map(({ count }) => count)).toEqual([3 * 12, 4 * 12]);
    fine.indices.forEach((v, i) => {
      const x = fine.positions[3 * v];
      expect(fine.attributes.uv.values[2 * v]).toBeCloseTo(i < 36 ? x : 10 - x, 6);
    });
  });

  test('attributes and normals that run on across the slit get no seam', () => {
    const mesh = slitBall();
    const surface = buildSurface({
      ...mesh,
      normals: mesh.positions,
      attributes: { at: { size: 3, values: mesh.positions } },
    });
    expect(surface.report).toMatchObject({ creaseEdges: 0, normals: 'given' });
    expect(tessellate(surface, { level: 1 }).positions).toHaveLength(mesh.positions.length);
  });

  const roof = () => sheets(HALVES, (x, y) => [x, y, y > 1 ? 0.2 * (1 - y) : 0]);

  test('split normals keep their crease, and follow an update', () => {
    const mesh = roof();
    const normalsOf = (lean) => pointsOf(mesh).flatMap(([x], v) => [lean * (x - 1), v < 4 ? 0 : 0.2, 1]);
    const updated = buildSurface({ ...mesh, normals: normalsOf(0.1) }, { creaseAngle: 60 });
    expect(updated.report).toMatchObject({ tJunctions: 1, creaseEdges: 2 });
    updated.update({ normals: normalsOf(0.3) });
    const { normals } = evaluate(updated, [1], [0, 0.25, 0.75]);
    expect(degrees([...normals], [-0.15, 0, 1])).toBeLessThan(1e-4);
  });

  test('a mesh with a seam takes its first normals from an update, and curvatures for its own vertices', () => {
    const mesh = labelled(roof());
    const surface = buildSurface(mesh, { scheme: 'cubic', curvatures: new Float64Array(6 * 12) });
    surface.update({ normals: pointsOf(mesh).flatMap(() => [0, 0.1, 1]) });
    expect(measure(tessellate(surface, { level: 3 })).finite).toBe(true);
  });

  test('a crease that is marked on the long edge stays', () => {
    const marked = { ...roof(), creases: { edges: [2, 3], sharpness: [10] } };
    expect(buildSurface(marked, { creaseAngle: 180 }).report.creaseEdges).toBe(2);
  });
});

describe('results name the input', () => {
  const mesh = ragged(4);
  const points = pointsOf(mesh);
  const random = seededRandom(5);
  const values = points.map(() => random());
  const mixOf = (vertices, weights) =>
    [0, 1, 2].map((k) => weights.reduce((sum, w, i) => sum + w * points[vertices[i]][k], 0));
  const build = (options) => buildSurface({ ...mesh, attributes: { noise: { size: 1, values } } }, options);

  test('in the sources of a tessellation', () => {
    const fine = tessellate(build({ creaseAngle: 0, scheme: 'pn' }), { level: 3, sources: true });
    pointsOf(fine).forEach((point, v) => {
      const [vertices, weights] = Object.values(fine.sources).map((list) => [...list.subarray(3 * v, 3 * v + 3)]);
      expect(norm(sub(mixOf(vertices, weights), point))).toBeLessThan(1e-6);
      const noise = weights.reduce((sum, w, i) => sum + w * values[vertices[i]], 0);
      expect(fine.attributes.noise.values[v]).toBeCloseTo(noise, 2);
    });
  });

  test('in queries, whose places evaluate gives back', () => {
    const surface = unpackSurface(packSurface(build()).packed);
    for (let i = 0; i < 60; i++) {
      const hit = closestPoint(surface, [random() - 0.5, random() - 0.5, random() - 0.5]);
      expect(hit.vertices).toEqual(mesh.indices.slice(3 * hit.face, 3 * hit.face + 3));
      expect(norm(sub([...evaluate(surface, [hit.face], hit.barycentric).positions], hit.point))).toBeLessThan(1e-9);
    }
  });

  test("in derivatives, which on flat faces are the triangle's sides", () => {
    const faces = pointsOf({ positions: mesh.indices });
    const { du, dv } = evaluate(
      build({ creaseAngle: 0, scheme: 'pn' }),
      [...faces.keys()],
      faces.flatMap(() => [0.2, 0.3, 0.5]),
      { derivatives: true },
    );
    [du, dv].forEach((found, k) => {
      const gap = (side, face) => norm(sub(side, sub(points[faces[face][k + 1]], points[faces[face][0]])));
      expect(maxOf(pointsOf({ positions: found }), gap)).toBeLessThan(1e-4);
    });
  });

  test('in an update, after which the surface is still closed', () => {
    const surface = build();
    const moved = mapPoints(mesh, ([x, y, z]) => [x + 0.3 * z * z, y, z]);
    surface.update({ positions: moved.positions });
    const fine = tessellate(surface, { level: 2 });
    expect(measure(fine)).toMatchObject(CLOSED);
    expect(pointsOf(fine).slice(0, points.length)).toEqual(pointsOf(moved));
  });
});
