import { meshImplicit } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { expectFaithful, expectRefusal, expectSound } from './expect.js';
import { areaOf, gradient, largest, normalsOf, topology, vertexError, verticesOf, volumeOf } from './measure.js';
import { cone, cubic, nested, SLAB, SMOOTH, sphere, steiner, torus } from './surfaces.js';

const sizeOf = (box) => (typeof box === 'number' ? 2 * box : box[3] - box[0]);

describe('smooth surfaces', () => {
  it.each(SMOOTH)('%s', (_, { text, f }, box, parts) => {
    const tolerance = sizeOf(box) / 400;
    const mesh = meshImplicit(text, { box, tolerance });
    expectSound(mesh, parts);
    expectFaithful(mesh, f, sizeOf(box), tolerance);
    expect(mesh.report).toMatchObject({ singularPoints: [], singularCurves: [], warnings: [] });
    const [vertices, normals] = [verticesOf(mesh), normalsOf(mesh)];
    const misfits = vertices.map((p, i) => {
      const slope = gradient(f, p);
      return Math.hypot(...slope.map((x, k) => x / Math.hypot(...slope) - normals[i][k]));
    });
    expect(largest(misfits)).toBeLessThan(1e-5);
    const walls = typeof box === 'number' ? [-box, -box, -box, box, box, box] : box;
    const toWall = ([v]) => Math.min(...walls.map((wall, i) => Math.abs(vertices[v][i % 3] - wall)));
    expect(largest(topology(mesh).openEdges.map(toWall))).toBeLessThan(1e-9);
  });

  it('covers a torus once, and follows the tolerance', () => {
    const [coarse, fine] = [0.02, 0.005].map((tolerance) => meshImplicit(torus.text, { box: 2, tolerance }));
    expectFaithful(coarse, torus.f, 4, 0.02);
    expect(fine.indices.length).toBeGreaterThan(2.5 * coarse.indices.length);
    expect(areaOf(fine) / (4 * Math.PI ** 2 * 0.4)).toBeCloseTo(1, 1.9);
    expect(volumeOf(fine) / (2 * Math.PI ** 2 * 0.16)).toBeCloseTo(1, 1.5);
  });

  it('gives the second fundamental form, for the side that the sign chooses', () => {
    for (const [text, sign] of Object.entries({ 'x²+y²+z² = 9': 1, '9 = x²+y²+z²': -1, '-2(x²+y²+z²-9)': -1 })) {
      const mesh = meshImplicit(text, { box: 5, tolerance: 1 });
      expect(Math.sign(volumeOf(mesh))).toBe(sign);
      const [x, y, z] = mesh.normals;
      const form = [1 - x * x, 1 - y * y, 1 - z * z, -x * y, -y * z, -z * x];
      form.forEach((entry, k) => expect(mesh.curvatures[k]).toBeCloseTo((sign * entry) / 3, 10));
    }
  });

  it.each([
    [1e-9, 0],
    [1e9, 0],
    [1, 1e5],
  ])('meshes a sphere of radius %d at x = %d', (r, x) => {
    const box = { min: [x - 2 * r, -2 * r, -2 * r], max: [x + 2 * r, 2 * r, 2 * r] };
    const mesh = meshImplicit(`(x - ${x})² + y² + z² = (${r})²`, { box, tolerance: r / 50 });
    expectSound(mesh, [[2, 0]]);
    expect(largest(verticesOf(mesh).map((p) => Math.abs(Math.hypot(p[0] - x, p[1], p[2]) / r - 1)))).toBeLessThan(4e-9);
  });

  it('keeps the topology at any tolerance and place', () => {
    for (let i = 1; i <= 4; i++) {
      const shift = [1, 2, 3].map((k) => 0.3 * Math.sin(7 * i * k));
      const box = [...shift.map((x) => x - 1.8), ...shift.map((x) => x + 1.8)];
      expectSound(meshImplicit(torus.text, { box, tolerance: 0.01 * i ** 3 }), [[0, 0]]);
    }
  });
});

describe('singular surfaces', () => {
  const near = (p) => p.map((x) => expect.closeTo(x, 8));

  it('joins the halves of a cone at its apex', () => {
    const mesh = meshImplicit(cone.text, { box: SLAB });
    expect(mesh.report).toMatchObject({ singularPoints: [near([0, 0, 0])], singularCurves: [], warnings: [] });
    expect(topology(mesh)).toMatchObject({ parts: [[1, 2]], pinchedVertices: 1, crowdedEdges: 0, miswoundEdges: 0 });
    expectFaithful(mesh, cone.f, 4, 0.004);
  });

  it('reports a lone point', () => {
    const { indices, report } = meshImplicit('x²+y²+z²', { box: 1 });
    expect([indices.length, report.singularPoints]).toEqual([0, [near([0, 0, 0])]]);
  });

  it('finds the node of the cubic', () => {
    const mesh = meshImplicit(cubic.text, { box: 5 });
    expect(mesh.report).toMatchObject({ singularPoints: [near([1, 2, 0])], singularCurves: [], warnings: [] });
    expectFaithful(mesh, cubic.f, 10, 0.01);
  });

  it("follows the axes of Steiner's surface, from wall to wall", () => {
    const mesh = meshImplicit(steiner.text, { box: 1.5, tolerance: 0.01 });
    expect(mesh.report.singularPoints).toEqual([]);
    const samples = mesh.report.singularCurves.flat();
    const offAxis = (p) => p.map(Math.abs).sort((a, b) => a - b)[1];
    expect(largest(samples.map(offAxis))).toBeLessThan(1e-5);
    for (let i = 0; i < 3 * 29; i++) {
      const onAxis = [0, 0, 0].with(i % 3, Math.floor(i / 3) / 10 - 1.4);
      expect(Math.min(...samples.map((p) => Math.hypot(...p.map((x, k) => x - onAxis[k]))))).toBeLessThan(0.06);
    }
    const regular = verticesOf(mesh).filter((p) => offAxis(p) > 1e-5);
    expect(vertexError({ positions: Float64Array.from(regular.flat()) }, steiner.f)).toBeLessThan(3e-9);
  });

  it('reports the circle in which two factors cross, and meshes both whole', () => {
    const mesh = meshImplicit(`${sphere.text}(z - 0.6)`, { box: 2, tolerance: 0.02 });
    expect(topology(mesh).parts).toEqual([
      [1, 1],
      [2, 0],
    ]);
    const [circle, ...others] = mesh.report.singularCurves;
    expect(others).toEqual([]);
    expect(circle.length).toBeGreaterThan(40);
    expect(largest(circle.map(([x, y, z]) => Math.hypot(Math.hypot(x, y) - 0.8, z - 0.6)))).toBeLessThan(1e-9);
  });
});

describe('degenerate input', () => {
  it.each(['0', 'x - x', '(x+y)² = x² + 2xy + y²'])('refuses the zero polynomial %j', (text) => {
    expectRefusal(() => meshImplicit(text, { box: 1 }), 'invalid-option', '0 = 0');
  });

  it.each(['(x²+y²+z²-1)²', '(x²+y²+z²)² - 2(x²+y²+z²) + 1'])('meshes the square %j once, and says so', (text) => {
    const mesh = meshImplicit(text, { box: 2, tolerance: 0.1 });
    expectSound(mesh, [[2, 0]]);
    expect(mesh.report.warnings).toEqual([expect.stringContaining('repeated factor')]);
  });

  it.each(['x²+y²+z²+1', 'x = 5', '7'])('gives an empty mesh for %j', (text) => {
    const { positions, indices, report } = meshImplicit(text, { box: 1 });
    expect([positions.length, indices.length, report.components, report.singularPoints]).toEqual([0, 0, [], []]);
  });

  it.each([
    [`${nested.text} + x - x`, { box: 2, maxCells: 5000 }, 'limit-exceeded', 'more than 5000 cells'],
    [sphere.text, { box: 2, maxTriangles: 100 }, 'limit-exceeded', 'more than 100 triangles'],
    [sphere.text, { box: 2, tolerance: 1e-12 }, 'limit-exceeded', 'tolerance 1e-12'],
    [sphere.text, { box: 2, tolerance: NaN }, 'invalid-option', 'tolerance'],
    [sphere.text, {}, 'invalid-option', 'box'],
    [sphere.text, { box: [-1, 1, -1, 1, -1, 1] }, 'invalid-option', 'give the lowest x, y and z, then the highest'],
    [sphere.text, { box: 2, tolerence: 1 }, 'invalid-option', 'tolerence'],
    ['', { box: 1 }, 'invalid-option', 'empty'],
    [null, { box: 1 }, 'invalid-option', 'the equation'],
  ])('refuses %j with %j', (text, options, code, words) => {
    expectRefusal(() => meshImplicit(text, options), code, words);
  });
});
