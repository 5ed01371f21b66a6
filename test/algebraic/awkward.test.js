import { meshImplicit, meshRational } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../bench/models/shapes.js';
import { slow } from '../support/suite.js';
import { expectSound } from './expect.js';
import { areaOf, backwardFaces, chordError, gradient, largest, normalsOf } from './measure.js';
import { topology, vertexError, verticesOf, volumeOf } from './measure.js';
import { steiner } from './surfaces.js';

const HEART = '(x^2+9/4y^2+z^2-1)^3 = x^2z^3+9/80y^2z^3';
const KUMMER = '(x^2+y^2+z^2-1.69)^2-(3*1.69-1)/(3-1.69)((1-z)^2-2x^2)((1+z)^2-2y^2)';

describe('a sheet in a face of the box', () => {
  it.each([
    ['z = 1', 4],
    ['x = -1', 4],
    ['y² = 1', 8],
    ['(x - 1)(y + 1)', 8],
  ])('%s keeps its corners', (text, area) => {
    expect(areaOf(meshImplicit(text, { box: 1 }))).toBeCloseTo(area, 8);
  });

  it('does so on a rational surface', () => {
    expect(areaOf(meshRational(['s', 't', '1'], { box: 1 }))).toBeCloseTo(4, 8);
  });
});

describe('factors that rounding hides', () => {
  const options = { box: 2, tolerance: 0.1 };
  const plane = (x) => x + Math.SQRT2;

  it.each([
    ['x^2+2sqrt(2)x+2=0', plane, [[1, 1]]],
    ['x^2+2.8284271247461903x+2', plane, [[1, 1]]],
    [{ form: 'power', degrees: [2, 0, 0], coefficients: [2, 2 * Math.SQRT2, 1] }, plane, [[1, 1]]],
    ['(x + √2)(√2x + 2)', plane, [[1, 1]]],
    ['x³ + 3∛2x² + 3∛4x + 2', (x) => x + Math.cbrt(2), [[1, 1]]],
    ['(x²+y²+z²)² - 2√3(x²+y²+z²) + 3', (x, y, z) => x * x + y * y + z * z - Math.sqrt(3), [[2, 0]]],
  ])('meshes %j once, and says so', (equation, f, parts) => {
    const mesh = meshImplicit(equation, options);
    expectSound(mesh, parts);
    expect(vertexError(mesh, f)).toBeLessThan(4e-9);
    expect(mesh.report.warnings).toEqual([expect.stringContaining('repeated factor')]);
  });
});

describe('flat shapes', () => {
  const BALL = (4 * Math.PI) / 3;

  it.each([
    ['x^2+y^2+2500z^2=1', { box: 2, tolerance: 0.02 }, BALL / 50],
    ['x^2+y^2+2500z^2=1', { box: 2, tolerance: 1 }, BALL / 50],
    ['x^2+y^2+2500z^2=1', { box: 2, tolerance: 0.02, solid: true }, BALL / 50],
    ['(x-5)² + (y-3)² + 1e6(z+4)² = 1', { box: 20, tolerance: 0.02 }, BALL / 1000],
    ['x² + y² + z² + 833(x+y+z)² = 1', { box: 2, tolerance: 0.02 }, BALL / 50],
  ])('meshes %s coarsely with %j', (text, options, volume) => {
    const mesh = meshImplicit(text, { ...options, maxTriangles: 2000 });
    expectSound(mesh, [[2, 0]]);
    expect(volumeOf(mesh) / volume).toSatisfy((share) => share > 0.9 && share < 1);
  });

  it('keeps the tolerance, the normals and the box', () => {
    const f = (x, y, z) => x * x + y * y + 400 * (z - x) ** 2 - 1;
    const mesh = meshImplicit('x² + y² + 400(z - x)² = 1', { box: [-2, -2, -2, 2, 2, 0.5], tolerance: 0.02 });
    expect(topology(mesh).parts).toEqual([[1, 1]]);
    expect(vertexError(mesh, f)).toBeLessThan(4e-9);
    expect(chordError(mesh, f)).toBeLessThan(0.02);
    const [vertices, normals] = [verticesOf(mesh), normalsOf(mesh)];
    for (const [v] of topology(mesh).openEdges) expect(vertices[v][2]).toBeCloseTo(0.5, 9);
    const misfits = vertices.map((p, i) => {
      const slope = gradient(f, p);
      return Math.hypot(...slope.map((x, k) => x / Math.hypot(...slope) - normals[i][k]));
    });
    expect(largest(misfits)).toBeLessThan(1e-5);
  });
});

describe('singular surfaces', () => {
  slow(it.each([{ box: 1.5 }, { box: 10 }]))('closes the heart with %j', (options) => {
    const mesh = meshImplicit(HEART, options);
    expectSound(mesh, [[2, 0]]);
    // Over (x, y), z runs between the roots of z² − cz + r = 0, with c = ∛(x² + 9y²/80) and r = x² + 9y²/4 − 1.
    let volume = 0;
    for (let x = 0.001; x < 1.2; x += 0.002) {
      for (let y = 0.001; y < 0.7; y += 0.002) {
        const square = Math.cbrt(x * x + (9 * y * y) / 80) ** 2 - 4 * (x * x + 2.25 * y * y - 1);
        volume += 4 * 0.002 ** 2 * Math.sqrt(Math.max(0, square));
      }
    }
    expect(Math.abs(volumeOf(mesh) - volume)).toBeLessThan(areaOf(mesh) * mesh.report.tolerance);
  });

  slow(it)("covers Kummer's surface once", () => {
    const mesh = meshImplicit(KUMMER, { box: 2, tolerance: 0.02, maxTriangles: 30_000 });
    expect(mesh.indices.length / 3).toSatisfy((count) => count > 6300 && count < 7300);
    expect(topology(mesh)).toMatchObject({ parts: [[0, 6]], pinchedVertices: 16, crowdedEdges: 0 });
    expect([backwardFaces(mesh), mesh.report.singularPoints.length, mesh.report.warnings]).toEqual([0, 16, []]);
  });

  it.each([0.05, 1, 20])('joins the halves of the cone x² + y² = %dz² at its apex', (slope) => {
    const mesh = meshImplicit(`x² + y² = ${slope}z²`, { box: [-5, -5, -1, 5, 5, 1], tolerance: 0.05 });
    expect(topology(mesh)).toMatchObject({ parts: [[1, 2]], pinchedVertices: 1 });
  });

  const SWEPT = [
    ["Cayley's cubic", 'x²+y²+z²+2xyz = 1', 2, 4],
    ['a ding-dong', 'x²+y² = (1-z)z²', 1.2, 4],
    ['a lemon', 'x²+z² = 4y³(1-y)³', 1.2, 4],
    ['a horn torus', '(x²+y²+z²)² = 4(x²+y²)', 2.2, 3],
    ["Whitney's umbrella", 'x² = y²z', 1, 3],
    ['a calyx', 'x²+y²z³ = z⁴', 1.5, 1],
    ["Steiner's surface", steiner.text, 1.5, 1],
  ];

  slow(it.each(SWEPT))('ends with a mesh of %s at random tolerances', (name, text, box, count) => {
    const random = seededRandom(name.length);
    for (let i = 0; i < count; i++) {
      const mesh = meshImplicit(text, { box, tolerance: 0.004 * box * 100 ** random(), maxTriangles: 40_000 });
      expect(topology(mesh)).toMatchObject({ crowdedEdges: 0, miswoundEdges: 0 });
      expect([mesh.indices.length > 0, mesh.report.warnings]).toEqual([true, []]);
    }
  });
});
