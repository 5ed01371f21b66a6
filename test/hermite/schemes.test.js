import { describe, expect, it } from 'vitest';
import { buildSurface, largestNormalJump, packSurface, tessellate, unpackSurface } from 'apatch';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { largestJumps, normalError } from '../support/continuity.js';
import { blob, cases, fixtures, mapPoints, NO_CREASES, pointsOf, randomCases, torus } from '../support/fixtures.js';
import { degrees, diagonalOf, largestBulge, maxOf, measure, norm } from '../support/measure.js';
import { checker, hasShared, itOnSharedMeshes, sharedMesh } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { countEdges, ELLIPSOID, ellipsoidMesh, ON_ANY_BOUNDARIES, SCHEMES, SMOOTH } from './support.js';

const variants = [
  ...SCHEMES.map((scheme) => [scheme, { scheme }]),
  ...ON_ANY_BOUNDARIES.map((scheme) => [`${scheme} on Hermite boundaries`, { scheme, boundaries: 'hermite' }]),
  ['shirman-sequin reshaped', { scheme: 'shirman-sequin', jensen: 1.2, alpha: 0.25 }],
];
const hardCases = [...cases, ...slowCases(randomCases(9))];

// These bend so tightly inside the torus's thinnest face, which has a corner of 144°, that level 8 does not show it.
const TIGHT = ['herron on Hermite boundaries', 'shirman-sequin reshaped'];
const THINNEST = { start: 38, count: 1 };

describe.each(variants)('%s', (label, variant) => {
  const isSmooth = SMOOTH.includes(variant.scheme);

  it('is finite, closed and free of spikes on hard meshes', () => {
    for (const [name, mesh, options] of hardCases) {
      const surface = buildSurface(mesh, { ...options, ...variant });
      const [coarse, fine] = [1, 3].map((level) => tessellate(surface, { level }));
      expect(fine.positions.every(Number.isFinite) && fine.normals.every(Number.isFinite), name).toBe(true);
      expect(countEdges(fine).open, name).toBe(3 * countEdges(coarse).open);
      expect(largestBulge(coarse, fine), name).toBeLessThan(0.5);
      const jumps = largestJumps(surface);
      expect(jumps.gap, name).toBeLessThan(1e-12 * diagonalOf(mesh));
      if (isSmooth) expect(jumps.degrees, name).toBeLessThan(1e-8);
    }
  });

  it('has the normals of its own points, and passes through the given ones', () => {
    const { mesh } = fixtures.ellipsoid;
    const evaluator = new PointEvaluator(buildSurface(mesh, variant));
    for (let face = 0; face < 80; face++) {
      expect(Math.max(normalError(evaluator, face, 0.21, 0.43), normalError(evaluator, face, 0.7, 0.1))).toBeLessThan(
        1e-6,
      );
      const at = 3 * mesh.indices[3 * face];
      // A rational blend has only a limit at the corner itself.
      expect(degrees(evaluator.evaluate(face, 1e-9, 1e-9).slice(3), mesh.normals.slice(at, at + 3))).toBeLessThan(1e-5);
    }
  });

  it('keeps a cube, a flat square and a cylinder', () => {
    const on = (name) => tessellate(buildSurface(fixtures[name].mesh, variant), { level: 4 });
    expect(measure(on('cube')).area).toBeCloseTo(6, 12);
    expect(measure(on('cube')).volume).toBeCloseTo(1, 12);
    expect(measure(on('flat square')).area).toBeCloseTo(1, 12);
    const points = pointsOf(on('capped cylinder'));
    expect(maxOf(points, ([, , z]) => Math.abs(z - 1))).toBeCloseTo(1, 12);
    // The flat sides are 0.034 off.
    const side = points.filter(([, , z]) => Math.abs(z - 1) < 0.999);
    expect(maxOf(side, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(0.003);
  });

  it('follows an update as a new build would, and survives packing', () => {
    const mesh = torus(12, 8, { jitter: 0.3 });
    const options = { ...NO_CREASES, ...variant };
    const surface = buildSurface(mesh, options);
    const moved = mapPoints(mesh, (p, vertex) => (vertex === 13 ? p.map((x) => 1.15 * x) : p));
    surface.update({ vertices: [13], positions: pointsOf(moved)[13] });
    const expected = tessellate(buildSurface(moved, options), { level: 3 }).positions;
    const { positions } = tessellate(unpackSurface(packSurface(surface).packed), { level: 3 });
    expect(maxOf(positions, (x, i) => Math.abs(x - expected[i]))).toBeLessThan(1e-12);
  });

  if (!isSmooth) return;
  slow(it)('turns less at each edge as the level rises', () => {
    const surface = buildSurface(fixtures['jittered torus'].mesh, { ...NO_CREASES, ...variant });
    const [coarse, faces] = TIGHT.includes(label) ? [32, THINNEST] : [8];
    const sharpest = (level) => countEdges(tessellate(surface, { level, faces })).sharpest;
    expect(sharpest(4 * coarse) / sharpest(coarse)).toBeLessThan(0.45);
    expect(largestNormalJump(surface).degrees).toBeLessThan(1e-8);
  });
});

it.each(['shirman-sequin', 'peters', 'piper', 'hansford'])(
  '%s is smooth between the three parts of a face',
  (scheme) => {
    const evaluator = new PointEvaluator(buildSurface(blob(1), { ...NO_CREASES, scheme }));
    for (let face = 0; face < 80; face++) {
      for (const x of [0.05, 0.2, 0.32]) {
        for (const [u, v] of [
          [x, x],
          [1 - 2 * x, x],
          [x, 1 - 2 * x],
        ]) {
          const [a, b] = [1e-9, -1e-9].map((step) => evaluator.evaluate(face, u + step, v).slice(3));
          expect(degrees(a, b)).toBeLessThan(1e-5);
        }
      }
    }
  },
);

it.each(ON_ANY_BOUNDARIES)('%s is nearer an ellipsoid on Hermite boundaries than on plain ones', (scheme) => {
  const { mesh, curvatures } = ELLIPSOID.dataOn(ellipsoidMesh(2));
  const error = (options) =>
    maxOf(pointsOf(tessellate(buildSurface(mesh, { scheme, ...options }))), ELLIPSOID.distance);
  expect(error({ curvatures })).toBeLessThan(error({}));
});

it('folds no more with cubic than with pn', () => {
  for (const [name, mesh, options] of hardCases) {
    const folded = (scheme) => countEdges(tessellate(buildSurface(mesh, { ...options, scheme }), { level: 4 })).folded;
    expect(folded('cubic'), name).toBeLessThanOrEqual(folded('pn'));
  }
});

describe('largestNormalJump', () => {
  it('finds the jump and its place', () => {
    const surface = buildSurface(blob(1), { ...NO_CREASES, scheme: 'pn' });
    const jump = largestNormalJump(surface);
    expect(jump.degrees).toBeGreaterThanOrEqual(largestJumps(surface).degrees);
    expect(jump.degrees).toBeLessThan(1.05 * largestJumps(surface).degrees);
    const [a, b] = jump.faces.map((face) => blob(1).indices.slice(3 * face, 3 * face + 3));
    const ends = a.filter((vertex) => b.includes(vertex)).map((vertex) => pointsOf(blob(1))[vertex]);
    expect(ends).toHaveLength(2);
    const apart = (p, q) => norm(p.map((x, k) => x - q[k]));
    expect(maxOf(ends, (end) => apart(end, jump.position))).toBeLessThan(apart(...ends));
  });

  it('leaves out creases', () => {
    expect(largestNormalJump(buildSurface(fixtures.cube.mesh)).degrees).toBeLessThan(1e-9);
    expect(largestNormalJump(buildSurface({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0] }))).toEqual({ degrees: 0 });
  });
});

describe('estimated curvature', () => {
  const formError = (rounds, curvatureFit) => {
    const { mesh, curvatures } = ELLIPSOID.dataOn(ellipsoidMesh(rounds));
    const { net, patches } = buildSurface(mesh, { scheme: 'cubic', curvatureFit }).table;
    // The trace over the tangent plane, which is twice the mean curvature.
    const trace = (f, [x, y, z]) =>
      f[0] +
      f[1] +
      f[2] -
      (f[0] * x * x + f[1] * y * y + f[2] * z * z + 2 * (f[3] * x * y + f[4] * y * z + f[5] * z * x));
    return maxOf(pointsOf({ positions: net.sectorNormals }), (normal, v) => {
      const [found, exact] = [patches.curvature.sectorForms, curvatures].map((f) =>
        trace(f.slice(6 * v, 6 * v + 6), normal),
      );
      return Math.abs(found / exact - 1);
    });
  };

  it.each([
    ['moreton', 0.02],
    ['quadric', 0.05],
  ])('converges at first order with the %s fit', (fit, bound) => {
    expect(formError(4, fit)).toBeLessThan(bound);
    expect(formError(4, fit)).toBeLessThan(formError(2, fit) / 4);
  });
});

it.each([
  [{ scheme: 'pn', solver: 'damped' }, /unknown option "solver"/],
  [{ scheme: 'cubic', solver: 'best' }, /solver must be one of/],
  [{ scheme: 'cubic', curvatures: [1, 2, 3] }, /curvatures has 3 numbers/],
  [{ scheme: 'cubic', curvatures: new Array(36).fill(NaN) }, /curvatures\[0\] \(vertex 0\) is NaN/],
  [{ scheme: 'gregory', curvatureFit: 'quadric' }, /no effect unless boundaries is "hermite"/],
  [{ scheme: 'hansford', boundaries: 'hermite' }, /unknown option "boundaries"/],
  [{ scheme: 'shirman-sequin', jensen: 3 }, /jensen must be a number from 0.5 to 2/],
  [{ scheme: 'bicubic', centreSample: 1 }, /centreSample must be a function/],
])('refuses %o', (options, message) => expect(() => buildSurface(fixtures.octahedron.mesh, options)).toThrow(message));

describe.runIf(hasShared)('on real models', () => {
  itOnSharedMeshes('%s stays finite and closed, and cubic folds no more than pn', (name) => {
    const { mesh } = sharedMesh(name);
    const level = mesh.indices.length > 6000 ? 2 : 4;
    for (const options of [{}, NO_CREASES]) {
      const open = countEdges(tessellate(buildSurface(mesh, { ...options, scheme: 'pn' }), { level: 1 })).open;
      const folded = {};
      for (const scheme of options === NO_CREASES ? ['pn', 'cubic'] : SCHEMES) {
        const fine = tessellate(buildSurface(mesh, { ...options, scheme }), { level });
        const counts = countEdges(fine);
        expect(fine.positions.every(Number.isFinite) && fine.normals.every(Number.isFinite), scheme).toBe(true);
        expect(counts.open, scheme).toBe(level * open);
        folded[scheme] = counts.folded;
      }
      expect(folded.cubic).toBeLessThanOrEqual(folded.pn);
    }
  });

  slow(it.each(SCHEMES))('%s stays near the coarse bunny without folding', (scheme) => {
    const { mesh, nested } = sharedMesh('bunny-800.obj');
    const fine = tessellate(buildSurface(mesh, { ...NO_CREASES, scheme }), { level: 8 });
    expect(countEdges(fine).folded).toBe(0);
    expect(maxOf(pointsOf(fine), checker.distanceTo(nested)) / diagonalOf(mesh)).toBeLessThan(0.016);
  });
});
