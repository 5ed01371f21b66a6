import { buildSurface, tessellate } from 'apatch';
import { describe, expect, it } from 'vitest';
import { ellipsoid, fixtures, icosahedron, mapPoints, NO_CREASES, pointsOf, torus } from '../support/fixtures.js';
import { dot, maxOf, measure, norm } from '../support/measure.js';
import { distinctSchemes } from '../support/schemes.js';
import { painted } from './support.js';

const rowsOf = ({ size, values }) =>
  Array.from({ length: values.length / size }, (_, v) => [...values.slice(size * v, size * v + size)]);

describe.each([{ level: 5 }, { tolerance: 0.005 }])('with %o', (sampling) => {
  const mesh = painted();
  const fine = tessellate(buildSurface(mesh, NO_CREASES), { ...sampling, sources: true });

  it('splits vertices along seams and leaves no crack', () => {
    const plain = tessellate(buildSurface({ positions: mesh.positions }, NO_CREASES), sampling);
    expect(fine.positions.length).toBeGreaterThan(plain.positions.length);
    expect(measure(fine)).toMatchObject({ openEdges: 0, euler: 2 });
  });

  it('mixes attributes as the sources say', () => {
    const { vertices, weights } = fine.sources;
    for (const name of ['uv', 'color', 'heat', 'six "numbers"']) {
      const given = rowsOf(mesh.attributes[name]);
      const mixed = (v, k) => [0, 1, 2].reduce((sum, i) => sum + weights[3 * v + i] * given[vertices[3 * v + i]][k], 0);
      const error = maxOf(rowsOf(fine.attributes[name]), (row, v) => maxOf(row, (x, k) => Math.abs(x - mixed(v, k))));
      expect(error).toBeLessThan(1e-6);
    }
  });

  it('draws each group with its own values', () => {
    const rows = rowsOf(fine.attributes['six "numbers"']);
    const partsOf = ({ start, count }) => [
      ...new Set([...fine.indices.subarray(start, start + count)].map((v) => rows[v][3])),
    ];
    expect(fine.groups.map(partsOf)).toEqual([[0], [1], [2]]);
    expect(fine.groups.reduce((sum, { count }) => sum + count, 0)).toBe(fine.indices.length);
  });

  it('keeps tangents of unit length, in the surface, with their handedness', () => {
    const normals = pointsOf({ positions: fine.normals });
    const fault = (t, v) => Math.abs(norm(t) - 1) + Math.abs(dot(t, normals[v])) + Math.abs(Math.abs(t[3]) - 1);
    expect(maxOf(rowsOf(fine.attributes.tangent), fault)).toBeLessThan(1e-6);
  });
});

it('makes up a tangent that is zero or along the normal', () => {
  const tangent = { size: 3, values: [0, 0, 0, 0, 0, 2, 0, 0, 0] };
  const surface = buildSurface({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], attributes: { tangent } });
  const rows = rowsOf(tessellate(surface, { level: 3 }).attributes.tangent);
  expect(maxOf(rows, (t) => Math.abs(norm(t) - 1) + Math.abs(t[2]))).toBeLessThan(1e-6);
});

describe('curvature', () => {
  /** The largest error of Gaussian and of mean curvature. */
  function errorsOf(mesh, options, exact, level = 4) {
    const fine = tessellate(buildSurface(mesh, { ...NO_CREASES, ...options }), { level, curvature: true });
    const points = pointsOf(fine);
    const rows = rowsOf(fine.attributes.curvature);
    return [0, 1].map((k) => maxOf(rows, (row, v) => Math.abs(row[k] - exact(points[v])[k])));
  }

  it.each([1, 1e-6, 1e6])('is that of a sphere of radius %f', (radius) => {
    const sphere = mapPoints(icosahedron(), (p) => p.map((x) => x * radius));
    const [gaussian, mean] = errorsOf(sphere, {}, () => [radius ** -2, 1 / radius]);
    expect(Math.max(gaussian * radius ** 2, mean * radius)).toBeLessThan(1e-6);
  });

  it('is that of an ellipsoid', () => {
    const squares = [1, 2.25, 4.84];
    const product = squares[0] * squares[1] * squares[2];
    const exact = (p) => {
      const h = norm(p.map((x, k) => x / squares[k]));
      return [1 / (product * h ** 4), (squares[0] + squares[1] + squares[2] - dot(p, p)) / (2 * product * h ** 3)];
    };
    expect(Math.max(...errorsOf(ellipsoid(), {}, exact))).toBeLessThan(0.02);
  });

  it('is zero on flat faces', () => {
    expect(errorsOf(fixtures.cube.mesh, { creaseAngle: 60 }, () => [0, 0])).toEqual([0, 0]);
  });

  // Gauss and Bonnet: a closed surface's curvature adds up to 2π times its Euler number, less what lies in kinks.
  it.each(distinctSchemes)('adds up to 4π on a sphere and is negative inside a torus, with the %s scheme', (scheme) => {
    const total = (mesh, level, isCounted) => {
      const fine = tessellate(buildSurface(mesh, { scheme, ...NO_CREASES }), { level, curvature: true });
      const points = pointsOf(fine);
      return pointsOf({ positions: fine.indices }).reduce((sum, face) => {
        const corners = face.map((v) => points[v]);
        const [a, b, c] = corners.map((p, k) => norm(p.map((x, i) => x - corners[(k + 1) % 3][i])));
        const area = Math.sqrt((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)) / 4;
        const gaussian = face.reduce((mean, v) => mean + fine.attributes.curvature.values[2 * v] / 3, 0);
        return sum + (isCounted(corners[0]) ? area * gaussian : 0);
      }, 0);
    };
    // Fine enough that schemes without a continuous tangent plane hide little in kinks.
    const sphere = tessellate(buildSurface(icosahedron(), NO_CREASES), { level: 6 });
    // Catmull-Clark's curvature has peaks at the irregular vertices, which a coarse sum overrates.
    expect(total(sphere, scheme === 'catmull-clark' ? 12 : 4, () => true) / (4 * Math.PI)).toBeCloseTo(1, 1);
    const ring = torus(16, 8);
    const radii = pointsOf(ring).map(([x, y]) => Math.hypot(x, y));
    const middle = (Math.min(...radii) + Math.max(...radii)) / 2;
    expect(total(ring, 6, ([x, y]) => Math.hypot(x, y) < middle) / (4 * Math.PI)).toBeLessThan(-0.5);
  });

  it('does not overwrite an attribute of that name', () => {
    const { positions, attributes } = painted();
    const surface = buildSurface({ positions, attributes: { curvature: attributes.heat } });
    expect(() => tessellate(surface, { curvature: true })).toThrow(/attribute named "curvature"/);
  });
});
