import { buildSurface, countTessellation, largestNormalJump, packSurface, tessellate, unpackSurface } from 'apatch';
import { describe, expect, it } from 'vitest';
import { pointsOf, seededRandom } from '../support/fixtures.js';
import { degrees, dot, maxOf, measure, norm, sub } from '../support/measure.js';
import { slowCases } from '../support/suite.js';
import { cageNamed, casesWhere, creased, cube, irregularQuads, quadTorus, triangulated } from './cages.js';

const CC = { scheme: 'catmull-clark' };
const normalsOf = ({ normals }) => pointsOf({ positions: normals });

describe('a closed cage gives closed output', () => {
  const samplings = [
    ...[1, 3, ...slowCases([2, 8])].map((level) => ({ level })),
    ...[0.03, ...slowCases([0.003])].map((tolerance) => ({ tolerance })),
    ...slowCases([{ tolerance: 0.01, spacing: 'fractional' }]),
  ];

  it.each(casesWhere(({ closed, large }) => closed && !large))('%s, %s', (_, scheme, mesh) => {
    const surface = buildSurface(mesh, { scheme });
    for (const sampling of samplings) {
      const fine = tessellate(surface, sampling);
      expect(measure(fine), JSON.stringify(sampling)).toMatchObject({ finite: true, openEdges: 0 });
      expect(maxOf(normalsOf(fine), (normal) => Math.abs(norm(normal) - 1))).toBeLessThan(1e-12);
    }
  });

  it.each(casesWhere(({ large }) => large))('%s, %s', (_, scheme, mesh) => {
    const found = measure(tessellate(buildSurface(mesh, { scheme }), { level: 3 }));
    expect(found).toMatchObject({ finite: true, openEdges: 0, misorientedEdges: 0, euler: 2 });
  });

  it('in ranges of faces that cut through its polygons', () => {
    const surface = buildSurface(cageNamed('prism of 5 sides'), CC);
    const ranges = [0, 3, 12].map((start, i, all) => ({ start, count: (all[i + 1] ?? surface.report.faces) - start }));
    const positions = ranges.flatMap((faces) => {
      const part = tessellate(surface, { tolerance: 0.004, faces });
      const points = pointsOf(part);
      return [...part.indices].flatMap((v) => points[v]);
    });
    const indices = Array.from({ length: positions.length / 3 }, (_, i) => i);
    expect(measure({ positions, indices })).toMatchObject({ openEdges: 0, euler: 2 });
  });
});

it.each([1, 2, 5])('level %i gives a quad 2 · level² triangles, and a pentagon 5 · level²', (level) => {
  const trianglesOf = (mesh) => countTessellation(buildSurface(mesh, CC), { level }).indexCount / 3;
  expect(trianglesOf(cube())).toBe(6 * 2 * level ** 2);
  expect(trianglesOf(cageNamed('prism of 5 sides'))).toBe((5 * 2 + 2 * 5) * level ** 2);
});

it.each(casesWhere(({ sharp, manifold, name }) => !sharp && manifold && !/collapsed|360|2 quads/.test(name)))(
  'neighbouring patches share their normals on the %s, %s',
  (_, scheme, mesh) => expect(largestNormalJump(buildSurface(mesh, { scheme })).degrees).toBeLessThan(1e-6),
);

it.each(['catmull-clark', 'loop'])('%s has a sound normal where a ring of vertices is one point', (scheme) => {
  // A cone of revolution about z, whose rows nearest the tip are collapsed, with a crease there.
  const [columns, rows] = [8, 4];
  const vertex = (i, j) => (i % columns) * rows + j;
  const cage = { positions: [], indices: [], faceSizes: [] };
  for (let i = 0; i < columns; i++) {
    const angle = (2 * Math.PI * i) / columns;
    for (let j = 0; j < rows; j++) cage.positions.push(j * Math.cos(angle), j * Math.sin(angle), -j);
    for (let j = 0; j + 1 < rows; j++) {
      cage.indices.push(vertex(i, j), vertex(i, j + 1), vertex(i + 1, j + 1), vertex(i + 1, j));
      cage.faceSizes.push(4);
    }
  }
  const fine = tessellate(buildSurface(scheme === 'loop' ? triangulated(cage) : cage, { scheme }), { level: 6 });
  expect(pointsOf(fine).filter((point) => norm(point) < 1e-12).length).toBeGreaterThan(0);
  // A cone of slope 1 has its normals at 45° to its axis, and the surface is a little narrower than its cage.
  expect(maxOf(normalsOf(fine), (normal) => Math.abs(degrees(normal, [0, 0, 1]) - 48))).toBeLessThan(6);
});

describe('sharpness', () => {
  const top = [[4, 5, 7, 6, 4]];
  const heightOf = (mesh, options) =>
    maxOf(pointsOf(tessellate(buildSurface(mesh, { ...CC, ...options }), { level: 4 })), (point) => point[2]);

  it('is not inferred from angles unless creaseAngle asks', () => {
    // The centre of a face of the cube's limit surface is at 68/81.
    expect(heightOf(cube())).toBeCloseTo(68 / 81, 12);
    expect(measure(tessellate(buildSurface(cube(), { ...CC, creaseAngle: 60 }), { level: 4 })).volume).toBeCloseTo(
      8,
      12,
    );
  });

  it('splits normals at 10 and not below', () => {
    const creasesOf = (sharpness) => buildSurface(creased(cube(), top, sharpness), CC).report.creaseEdges;
    expect([9.9, 10, 1e9].map(creasesOf)).toEqual([0, 4, 4]);
  });

  it('draws the surface to the cage as it grows', () => {
    const heights = [0, 0.25, 1, 1.5, 10].map((sharpness) => heightOf(creased(cube(), top, sharpness)));
    expect(heights.every((height, i) => i === 0 || height >= heights[i - 1] - 1e-12)).toBe(true);
    expect(heights[1]).toBeGreaterThan(heights[0]);
    expect(heights.at(-1)).toBeCloseTo(1, 12);
  });
});

describe('attributes', () => {
  const cage = cageNamed('UV seams at irregular vertices');
  const withPlaces = (mesh) => ({ ...mesh, attributes: { place: { size: 3, values: mesh.positions } } });

  it('with no seam are subdivided as the positions are', () => {
    const { positions, attributes } = tessellate(buildSurface(withPlaces(cage), CC), { level: 5 });
    expect(maxOf(positions, (x, i) => Math.abs(x - attributes.place.values[i]))).toBeLessThan(1e-3);
  });

  it('with uvs: linear lie on the cage, where sources put them', () => {
    const { attributes, sources } = tessellate(buildSurface(withPlaces(cube()), { ...CC, uvs: 'linear' }), {
      level: 5,
      sources: true,
    });
    const points = pointsOf(cube());
    pointsOf({ positions: attributes.place.values }).forEach((point, v) => {
      expect(maxOf(point, Math.abs)).toBeCloseTo(1, 6);
      const corners = [...sources.vertices.subarray(3 * v, 3 * v + 3)].map((source) => points[source]);
      const mixed = [0, 1, 2].map((k) =>
        dot(
          sources.weights.subarray(3 * v),
          corners.map((corner) => corner[k]),
        ),
      );
      expect(norm(sub(point, mixed))).toBeLessThan(1e-6);
    });
  });

  it('refuses another kind of uvs, and uvs with another scheme', () => {
    expect(() => buildSurface(cage, { ...CC, uvs: 'cubic' })).toThrow(/uvs must be one of smooth, linear/);
    expect(() => buildSurface(cage, { uvs: 'linear' })).toThrow(/unknown option "uvs"/);
  });
});

describe.each([
  ['catmull-clark', irregularQuads(600)],
  ['catmull-clark', cageNamed('prism of 12 sides')],
  ['loop', triangulated(creased(quadTorus(16, 12), [[0, 1, 2, 3]], 1.5))],
])('an update of %s', (scheme, cage) => {
  const build = () => buildSurface(cage, { scheme });
  const sample = (surface) => tessellate(surface, { level: 3 });

  it('is linear in the cage', () => {
    const surface = build();
    const before = pointsOf(sample(surface));
    const map = ([x, y, z]) => [2 * x + y + 5, y - z, 3 * z];
    surface.update({ positions: pointsOf(cage).flatMap(map) });
    expect(maxOf(pointsOf(sample(surface)), (point, v) => norm(sub(point, map(before[v]))))).toBeLessThan(1e-12);
  });

  it('of some vertices equals one of all, whatever came before, and marks every face that it moves', () => {
    const [some, all] = [build(), build()];
    const random = seededRandom(3);
    const positions = Float32Array.from(cage.positions);
    for (let round = 0; round < 4; round++) {
      if (round % 2 === 0) some.update({ positions });
      if (round > 0) tessellate(some, { tolerance: 0.01 });
      const vertex = Math.floor((random() * positions.length) / 3);
      positions[3 * vertex] += 0.3;
      some.update({ vertices: [vertex], positions: positions.slice(3 * vertex, 3 * vertex + 3) });
      all.update({ positions: [...positions] });
      expect(tessellate(some, { tolerance: 0.01 })).toEqual(tessellate(all, { tolerance: 0.01 }));
    }
  });

  it('in float32 is copied, and is in the bounds and in a packed surface', () => {
    const [surface, truth] = [build(), build()];
    const positions = Float32Array.from(cage.positions, (x) => x * x * x);
    truth.update({ positions: [...positions] });
    for (const read of [
      (own) => own.bounds,
      (own) => sample(unpackSurface(structuredClone(packSurface(own).packed))),
    ]) {
      surface.update({ positions: cage.positions });
      const given = positions.slice();
      surface.update({ positions: given });
      given.fill(NaN);
      expect(read(surface)).toEqual(read(truth));
    }
  });

  it.each([Float32Array, Float64Array])('that is refused changes nothing', (Floats) => {
    const surface = build();
    const before = sample(surface);
    const { length } = cage.positions;
    for (const at of [0, 1, 2, 3, 4, 5, 6, 7, length - 2, length - 1]) {
      for (const bad of [NaN, -Infinity, -1.001e30]) {
        const positions = new Floats(length + 1).subarray(1).fill(-0.99e30);
        positions[at] = bad;
        expect(() => surface.update({ positions })).toThrow(`positions[${at}]`);
      }
    }
    expect(sample(surface)).toEqual(before);
  });
});
