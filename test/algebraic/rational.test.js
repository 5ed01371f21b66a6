import { meshRational } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { expectFaithful, expectRefusal, expectSound } from './expect.js';
import { areaOf, distanceToMesh, largest, topology, trianglesOf, verticesOf, volumeOf } from './measure.js';
import { cubic, elbow, hyperboloid, sphere, steiner } from './surfaces.js';

const near = (p, digits = 8) => p.map((x) => expect.closeTo(x, digits));
const steps = (count) => Array.from({ length: count }, (_, i) => (i + 0.5) / count);

/** The mesh has no edge but at the box, and passes by those of these points that are inside it. */
function expectNoGap(mesh, box, points) {
  const vertices = verticesOf(mesh);
  const depth = (p) => box - largest(p.map(Math.abs));
  expect(largest(topology(mesh).openEdges.map(([v]) => depth(vertices[v])))).toBeLessThan(1e-9);
  const inside = points.filter((p) => depth(p) > 0.02 * box);
  expect(inside.length).toBeGreaterThan(20);
  expect(largest(inside.map(distanceToMesh(mesh)))).toBeLessThan(mesh.report.tolerance);
}

describe("Bajaj's five surfaces", () => {
  it('closes the sphere at its missing pole', () => {
    const mesh = meshRational(sphere.map, { box: 2 });
    expectSound(mesh, [[2, 0]]);
    expectFaithful(mesh, sphere.f, 4, 0.004);
    expect(mesh.report).toMatchObject({ singularPoints: [], basePoints: [], warnings: [] });
    expect(volumeOf(mesh) / ((4 * Math.PI) / 3)).toBeCloseTo(1, 1.7);
    expect(largest(mesh.normals.map((x, i) => Math.abs(x - mesh.positions[i])))).toBeLessThan(1e-9);
    const traces = verticesOf(mesh).map((_, i) => mesh.curvatures.subarray(6 * i, 6 * i + 3).reduce((a, b) => a + b));
    expect(largest(traces.map((trace) => Math.abs(trace - 2)))).toBeLessThan(1e-6);
  });

  it('keeps the two sheets of the hyperboloid apart', () => {
    const mesh = meshRational(hyperboloid.map, { box: 3, tolerance: 0.02 });
    expectSound(mesh, new Array(2).fill([1, 1]));
    expectFaithful(mesh, hyperboloid.f, 6, 0.02);
    // The plane z = 0 misses the surface, and parts its sheets.
    expect(trianglesOf(mesh).filter((t) => t.some((p) => p[2] * t[0][2] <= 0))).toEqual([]);
  });

  it('stitches the seams of the cubic', () => {
    const mesh = meshRational(cubic.map, { box: 5, tolerance: 0.03 });
    expectFaithful(mesh, cubic.f, 10, 0.03);
    expect(mesh.report).toMatchObject({ singularPoints: [near([1, 2, 0])], warnings: [] });
    expect(mesh.report.basePoints.toSorted(([a], [b]) => a - b)).toEqual([
      near([-0.851799642079, -0.725562630246, 1]),
      near([1.17398499671, -1.37824077249, 1]),
    ]);
    // A simple base point's seam is the line through the two derivatives of (X, Y, Z, W).
    const seams = mesh.report.basePoints.flatMap(([s, t]) => {
      const byS = [3 * s * s - 2 * s, 6 * s * s - 2 * s * t, -t - 3 * s * s, 3 * s * s];
      const byT = [3 * t * t - 1, 6 * t * t - 2 * t - s * s, -s, 3 * t * t];
      const lines = steps(60).map((u) => byS.map((x, k) => x * Math.cos(Math.PI * u) + byT[k] * Math.sin(Math.PI * u)));
      return lines.map(([x, y, z, w]) => [x / w, y / w, z / w]);
    });
    expectNoGap(mesh, 5, seams);
  });

  it('stitches the seams of the elbow, whose base points are at infinity', () => {
    const mesh = meshRational(elbow.map, { box: 6, tolerance: 0.03 });
    expectSound(mesh, [[-1, 1]]);
    expectFaithful(mesh, elbow.f, 12, 0.03);
    expect(mesh.report.basePoints.toSorted(([a], [b]) => a - b)).toEqual([near([0, 1, 0]), near([1, 0, 0])]);
    const seams = steps(40).map((u) => 12 * u - 6);
    expectNoGap(mesh, 6, [...seams.map((m) => [m, 2 - m, -1]), ...seams.map((m) => [2, 2, m])]);
  });

  it("makes Steiner's surface a projective plane with six pinch points", () => {
    const mesh = meshRational(steiner.map, { box: 1.5, tolerance: 0.01 });
    expect(topology(mesh)).toMatchObject({ parts: [[1, 0]], crowdedEdges: 0, pinchedVertices: 0 });
    expect(mesh.report.components[0].isOneSided).toBe(true);
    expect(largest(verticesOf(mesh).map((p) => Math.abs(steiner.f(...p))))).toBeLessThan(1e-14);
    expect(mesh.report.singularPoints).toHaveLength(6);
    for (let i = 0; i < 6; i++) {
      expect(mesh.report.singularPoints).toContainEqual(near([0, 0, 0].with(i % 3, i < 3 ? 1 : -1), 6));
    }
    const images = steps(60).map((u) => {
      const [s, t] = [Math.tan(37 * u), Math.tan(101 * u)];
      return [s * t, s, t].map((x) => (2 * x) / (1 + s * s + t * t));
    });
    expectNoGap(mesh, 1.5, images);
  });
});

describe('other maps', () => {
  it('fills the seam of a double base point with the true limit', () => {
    const mesh = meshRational(['s²-t²', '2st', 's(s²+t²)', 's²+t²'], { box: 2, tolerance: 0.02 });
    const cylinder = (x, y) => x * x + y * y - 1;
    expect(mesh.report).toMatchObject({ basePoints: [near([0, 0, 1]), near([0, 1, 0])], singularPoints: [] });
    // The whole line s = 0 maps to one smooth point.
    expectSound(mesh, [[0, 2]]);
    expectFaithful(mesh, cylinder, 4, 0.02);
    expectNoGap(
      mesh,
      2,
      steps(40).map((u) => [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u), 0]),
    );
  });

  it('warns of a base point that one blowing-up does not resolve', () => {
    const { report } = meshRational(['s(t+s²)', 't(t+s²)', 't', 't+s²'], { box: 2, tolerance: 0.05 });
    expect(report.warnings).toEqual([expect.stringContaining('unresolved base point')]);
  });

  it('does not take a sharp fold for a singular point', () => {
    const { report } = meshRational(['s', 't²', '0.0001t'], { box: [-0.02, -1, -1, 0.02, 1, 1], tolerance: 0.02 });
    expect(report).toMatchObject({ singularPoints: [], singularCurves: [], components: [{ eulerCharacteristic: 1 }] });
  });

  it('parts the sheets at a pole where W keeps its sign', () => {
    const mesh = meshRational(['s³', 'ts²', '1', 's²'], { box: 2, tolerance: 0.02 });
    expectSound(mesh, new Array(2).fill([1, 1]));
    expectFaithful(mesh, (x, y, z) => z * x * x - 1, 4, 0.02);
  });

  it('takes three polynomials, and divides out a common factor', () => {
    for (const map of [
      ['s', 't', '0'],
      ['s(s-t)', 't(s-t)', '0', 's-t'],
    ]) {
      const mesh = meshRational(map, { box: 1 });
      expectSound(mesh, [[1, 1]]);
      expect(areaOf(mesh)).toBeCloseTo(4, 8);
    }
  });

  it('finds a surface that only grazes the box, and none outside it', () => {
    expectSound(meshRational(['s', 't', '0.999 + (s-0.3)² + t²'], { box: 1 }), [[1, 1]]);
    expect(meshRational(['s', 't', '1.001 + s² + t²'], { box: 1 }).report.components).toEqual([]);
  });

  it.each([
    [['s', 't', '1', '0'], {}, 'invalid-option', 'W is zero'],
    [['s', 's²', 's³', '1'], {}, 'invalid-option', 'a curve or a point'],
    [['0', '0', '0', '1'], {}, 'invalid-option', 'a curve or a point'],
    [['s', 't'], {}, 'invalid-option', 'not 2 polynomials'],
    [['s', 't', 's + x', '1'], {}, 'invalid-option', 'Z, column 5'],
    [['s', 't', 's^13', '1'], {}, 'limit-exceeded', 'degree 13 is above the limit of 12'],
    [sphere.map, { maxTriangles: 200 }, 'limit-exceeded', 'more than 200 triangles'],
  ])('refuses %j with %j', (map, options, code, words) => {
    expectRefusal(() => meshRational(map, { box: 2, ...options }), code, words);
  });
});
