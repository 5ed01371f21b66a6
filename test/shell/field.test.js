import { tessellate } from 'apatch';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { layoutOf } from '../../src/generate/shell/field/layout.js';
import { Basis, triangleBasis } from '../../src/generate/shell/field/splines.js';
import { prismsOf } from '../../src/generate/shell/scaffold/scaffold.js';
import { gridOf, icosahedron, pointsOf, refineSphere } from '../support/fixtures.js';
import { degrees, dot, maxOf, norm, sub } from '../support/measure.js';
import { slow } from '../support/suite.js';
import { fromCircle, prismOf, roughTori, scaffoldOf, scaled, tori } from './support.js';

describe('one prism', () => {
  // The inner and outer position, then the inner and outer normal.
  // prettier-ignore
  const [A, B, C, D] = [
    [[0, 0, 0], [-0.1, 0, 0.3], [-0.2, -0.1, 1], [-0.3, -0.2, 1]],
    [[1, 0, 0], [1.1, -0.1, 0.2], [0.3, -0.1, 1], [0.2, 0, 1]],
    [[1, 1, 0.1], [1.1, 1.1, 0.4], [0.2, 0.3, 1], [0.1, 0.2, 1]],
    [[0, 1, 0], [0, 1.1, 0.25], [-0.1, 0.2, 1], [-0.2, 0.3, 1]],
  ];

  it.each([
    {
      name: 'triangle',
      corners: [A, B, D],
      indices: [0, 1, 2],
      position: [0.288, 0.194, 0.156],
      value: -0.404325869812,
      gradient: [-0.272780939, -0.517285076, 6.7967502942],
      roots: [0.265003146011, 0.82744298468, 1.389853843277],
    },
    {
      name: 'quad',
      corners: [A, B, C, D],
      indices: [0, 1, 2, 0, 2, 3],
      position: [0.2844, 0.1976, 0.1674],
      value: -0.346459610552,
      gradient: [-0.3555609802, -0.6724467025, 6.6558777261],
      roots: [0.237726681512, 0.792305296236, 1.348115830133],
    },
  ])('has the reference values of a $name', ({ corners, indices, position, value, gradient, roots }) => {
    const wall = (k) => ({
      positions: corners.flatMap((c) => c[k]),
      normals: corners.flatMap((c) => c[2 + k]),
      indices,
    });
    const prism = prismOf(buildShell(wall(0), { outer: wall(1) }), 0);
    const found = prism.at(0.3, 0.2, 2 * 0.6 - 1);
    expect(norm(sub(found.position, position))).toBeLessThan(1e-14);
    expect(found.value).toBeCloseTo(value, 11);
    expect(norm(sub(found.gradient, gradient))).toBeLessThan(2e-10);
    roots.forEach((λ, i) => expect((prism.root(0.3, 0.2, i - 1) + 1) / 2).toBeCloseTo(λ, 11));
  });
});

describe("Sabin's splines", () => {
  const valuesAt = (a, b) => {
    const { count, values } = triangleBasis(new Basis(), layoutOf(4), a / 16, b / 16);
    return [...values.subarray(0, count)];
  };

  it.each([
    [0, 0, 1 / 6],
    [1 / 3, 1 / 3, 19 / 54],
    [0.5, 0, 7 / 24],
    [0.3, 0.2, 0.3366666667],
  ])('have the reference value at (%f, %f) of their cell, and sum to 1', (a, b, value) => {
    const values = valuesAt(5 + a, 5 + b);
    expect(values[0]).toBeCloseTo(value, 9);
    expect(values.reduce((sum, x) => sum + x)).toBeCloseTo(1, 13);
  });
});

slow(describe)('convergence', () => {
  const spheres = (mesh) => [
    { ...scaled(mesh, 0.9), normals: mesh.positions },
    { outer: { ...mesh, normals: mesh.positions }, creaseAngle: 180 },
  ];

  function cubeSphere(m) {
    const mesh = { positions: [], indices: [] };
    for (let side = 0; side < 6; side++) {
      const sheet = gridOf(m, m, (i, j) => {
        const p = side < 3 ? [2 * i - m, 2 * j - m, m] : [2 * j - m, 2 * i - m, -m];
        return p.map((_, k) => p[(k + side) % 3] / Math.sqrt(dot(p, p)));
      });
      mesh.indices.push(...sheet.indices.map((v) => v + mesh.positions.length / 3));
      mesh.positions.push(...sheet.positions);
    }
    return mesh;
  }

  const families = {
    icospheres: { make: (level) => spheres(refineSphere(icosahedron(), level)), mergeAngle: 0, radius: 1 },
    'cubed spheres': { make: (level) => spheres(cubeSphere(2 ** level)), mergeAngle: 45, radius: 1 },
    'torus triangles': { make: (level) => tori(12 << level, 6 << level), mergeAngle: 0, radius: 0.4 },
    'torus quads': { make: (level) => tori(12 << level, 6 << level), mergeAngle: 45, radius: 0.4 },
  };

  // The outer wall's largest distance from the true one, and the largest error of a normal in radians.
  // prettier-ignore
  it.each([
    ['icospheres', [1.64e-2, 1.52e-3, 1.06e-4, 6.86e-6], [3.9e-2, 6.3e-3, 8.5e-4, 1.1e-4]],
    ['cubed spheres', [7.62e-2, 4.56e-3, 6.41e-4, 5.42e-5], [1.2e-1, 1.6e-2, 3.2e-3, 4.8e-4]],
    ['torus triangles', [1.05e-2, 6.87e-4, 4.9e-5, 6.1e-6], [1.3e-1, 2.9e-2, 7.1e-3, 1.8e-3]],
    ['torus quads', [6.29e-3, 4.23e-4, 4.04e-5, 5.02e-6], [9.9e-2, 2.9e-2, 7.1e-3, 1.8e-3]],
  ])('matches the reference table on %s', (name, distances, angles) => {
    const { make, mergeAngle, radius } = families[name];
    const outward = radius === 1 ? (p) => p : fromCircle;
    for (let level = 0; level < 4; level++) {
      const [mesh, options] = make(level);
      const shell = buildShell(mesh, { ...options, mergeAngle });
      expect(shell.report.prisms[mergeAngle ? 'triangles' : 'quads']).toBe(0);
      const layers = [-1, 0, 1].map((layer) => tessellate(shell.withLayer(layer), { level: 6 }));
      const distance = maxOf(pointsOf(layers[2]), (p) => Math.abs(norm(outward(p)) - radius));
      const angle = maxOf(layers, (layer) =>
        maxOf(pointsOf(layer), (p, v) => degrees(outward(p), [0, 1, 2].map((k) => layer.normals[3 * v + k]))),
      );
      expect(Number(distance.toPrecision(3))).toBe(distances[level]);
      expect(Number(((angle * Math.PI) / 180).toPrecision(2))).toBe(angles[level]);
    }
  });
});

describe.each([0, 2, 3, 4])('at spline level %i', (splineLevel) => {
  const [mesh, options] = roughTori(12, 8);
  const shell = buildShell(mesh, { ...options, mergeAngle: 17, splineLevel, ...(splineLevel && { stiffness: 100 }) });
  const scaffold = scaffoldOf(shell);
  const prisms = Array.from(scaffold.states, (_, face) => prismOf(shell, face, splineLevel));

  it('F is C1 across all three kinds of face pair', () => {
    const pairs = new Set();
    scaffold.twins.forEach((twin, h) => {
      const [left, right] = [h, twin].map((g) => prisms[Math.floor(g / 3)]);
      if (twin < h || !left.sides.includes(h)) return;
      pairs.add(left.sides.length + right.sides.length);
      for (const t of [0.01, 0.3, 0.5, 0.77]) {
        for (const height of [-1.6, 0.2, 1.6]) {
          const [a, b] = [left.at(...left.along(h, t), height), right.at(...right.along(twin, 1 - t), height)];
          expect(Math.abs(a.value - b.value)).toBeLessThan(1e-13);
          expect(norm(sub(a.gradient, b.gradient)) / norm(a.gradient)).toBeLessThan(1e-12);
        }
      }
    });
    expect([...pairs].sort()).toEqual([6, 7, 8]);
    if (splineLevel > 0) expect(maxOf(scaffold.splines.sides, Math.abs)).toBeGreaterThan(0.01);
  });

  it('the gradient is that of the values, across the cells of the splines too', () => {
    let worst = 0;
    for (const prism of prismsOf(scaffold).map((face) => prisms[face])) {
      for (const point of [
        [0.25, 0.5, -1],
        [0.13, 0.31, 0.4],
        [0.001, 0.6, 1],
        [0.375, 0.375, 0],
      ]) {
        const { gradient } = prism.at(...point);
        for (let k = 0; k < 3; k++) {
          const [before, after] = [-1e-7, 1e-7].map((step) => prism.at(...point.with(k, point[k] + step)));
          const move = sub(after.position, before.position);
          worst = Math.max(
            worst,
            Math.abs(after.value - before.value - dot(gradient, move)) / norm(move) / norm(gradient),
          );
        }
      }
    }
    expect(worst).toBeLessThan(1e-6);
  });
});
