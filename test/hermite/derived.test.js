// The schemes that the thesis only sketches.
import { describe, expect, it } from 'vitest';
import { buildSurface, largestNormalJump, tessellate } from 'apatch';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { largestJumps, pointAt } from '../support/continuity.js';
import { blob, fixtures, icosahedron, lathe, mapPoints, NO_CREASES, octahedron } from '../support/fixtures.js';
import { pointsOf, refineSphere, seededRandom, torus } from '../support/fixtures.js';
import { maxOf, norm, sub } from '../support/measure.js';
import { checker, hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { countEdges, ELLIPSOID, quadEllipsoid } from './support.js';

const HELD_TO_GREGORY = ['gregory-charrot', 'piper', 'hansford', 'hagen-pottmann'];

const errorOf = (surface, distance, level = 6) => maxOf(pointsOf(tessellate(surface, { level })), distance);

it.each(HELD_TO_GREGORY)('%s has no jump on a jittered torus, and no bridge', (scheme) => {
  const { mesh } = fixtures['jittered torus'];
  const surface = buildSurface(mesh, { ...NO_CREASES, scheme });
  expect(surface.report.patches[scheme]).toBe(mesh.indices.length / 3);
  expect(largestNormalJump(surface).degrees).toBeLessThan(1e-4);
});

describe.runIf(hasShared).each([
  ['spot-600.obj', 'spot.obj'],
  ['bunny-800.obj', 'bunny.off'],
])('on %s', (coarse, dense) => {
  function reportOf(scheme) {
    const { mesh, nested } = sharedMesh(coarse);
    const { positions, indices } = tessellate(buildSurface(mesh, { scheme }), { level: 4 });
    const fine = { vertices: pointsOf({ positions }), faces: pointsOf({ positions: indices }) };
    return checker.report(fine, { input: nested, reference: sharedMesh(dense).nested });
  }
  let gregory;

  slow(it.each(HELD_TO_GREGORY))('%s is closed, has no spike, and is as near the original as gregory', (scheme) => {
    gregory ??= reportOf('gregory');
    const report = reportOf(scheme);
    expect(report.openEdges).toBe(0);
    expect(report.straysFromInputBy).toBeLessThan(0.016);
    expect(report.rmsError).toBeLessThan(1.15 * gregory.rmsError);
  });
});

it('gregory-charrot is the blend of three Boolean sums of its own boundary data', () => {
  const [own, gregory] = ['gregory-charrot', 'gregory'].map(
    (scheme) => new PointEvaluator(buildSurface(blob(1), { ...NO_CREASES, scheme })),
  );
  const sum = (...terms) => [0, 1, 2].map((k) => terms.reduce((total, [factor, p]) => total + factor * p[k], 0));
  /** The cubic through four inner samples of a function, which avoids the corners. */
  const cubicThrough = (f) => {
    const nodes = [0.2, 0.4, 0.6, 0.8];
    const values = nodes.map(f);
    const basis = (x, node) => nodes.reduce((p, other) => (other === node ? p : (p * (x - other)) / (node - other)), 1);
    return (x) => sum(...nodes.map((node, i) => [basis(x, node), values[i]]));
  };
  const STEP = 1e-5;
  const slope = (f) => sum([-1.5 / STEP, f(0)], [2 / STEP, f(STEP)], [-0.5 / STEP, f(2 * STEP)]);

  function booleanSum(face, corner, weights) {
    const [j, k] = [(corner + 1) % 3, (corner + 2) % 3];
    const at = (s, t) => pointAt(gregory, face, Object.assign([], { [corner]: 1 - s - t, [j]: s, [k]: t })).position;
    const byT = cubicThrough((s) => slope((t) => at(s, t)));
    const byS = cubicThrough((t) => slope((s) => at(s, t)));
    const [s, t] = [weights[j], weights[k]];
    const twist = sum([t / (s + t), slope(byT)], [s / (s + t), slope(byS)]);
    // prettier-ignore
    return sum(
      [1, at(s, 0)], [t, byT(s)], [1, at(0, t)], [s, byS(t)],
      [-1, at(0, 0)], [-t, byT(0)], [-s, byS(0)], [-s * t, twist],
    );
  }

  let apart = 0;
  for (let face = 0; face < 20; face++) {
    const w = face % 2 ? [0.2, 0.5, 0.3] : [0.7, 0.1, 0.2];
    const blend = (i) => w[i] ** 2 * (3 - 2 * w[i] + 6 * w[(i + 1) % 3] * w[(i + 2) % 3]);
    const expected = sum(...[0, 1, 2].map((i) => [blend(i), booleanSum(face, i, w)]));
    expect(norm(sub(pointAt(own, face, w).position, expected))).toBeLessThan(1e-8);
    apart = Math.max(apart, norm(sub(pointAt(gregory, face, w).position, expected)));
  }
  expect(apart).toBeGreaterThan(1e-5);
});

describe('piper', () => {
  it('keeps the accuracy of its candidates, which a linear field across the edges loses', () => {
    const error = (scheme, cells) => {
      const { mesh, curvatures } = ELLIPSOID.dataOn(quadEllipsoid(cells));
      return errorOf(buildSurface(mesh, { scheme, curvatures }), ELLIPSOID.distance, 3);
    };
    expect(Math.log2(error('piper', 6) / error('piper', 12))).toBeGreaterThan(4);
    expect(error('piper', 12)).toBeLessThan(error('gregory', 12) / 5);
  });

  it('leaves a plane flat beside a fillet', () => {
    const fillet = [0, 1, 2, 3, 4].map((i) => [Math.cos, Math.sin].map((f) => 1 + 0.4 * f((i * Math.PI) / 8)));
    const pin = lathe(16, [[0, 0], [1.4, 0], ...fillet, [0, 1.4]]);
    const top = pointsOf(tessellate(buildSurface(pin, { scheme: 'piper' }), { level: 6 })).filter(
      ([x, y, z]) => z > 1 && Math.hypot(x, y) < 0.97,
    );
    expect(top.length).toBeGreaterThan(100);
    expect(maxOf(top, ([, , z]) => Math.abs(z - 1.4))).toBeLessThan(1e-12);
  });
});

describe('hansford', () => {
  const random = seededRandom(3);
  const uneven = mapPoints(refineSphere(icosahedron(), 1), (point) => {
    const moved = point.map((x) => x + 0.3 * (random() - 0.5));
    return moved.map((x) => x / norm(moved));
  });
  const meridian = [0, 0.1, 0.9, 1.2, 2.3].map((angle) => [Math.sin(angle), -Math.cos(angle)]);

  it.each([
    ['an icosahedron', icosahedron()],
    ['an octahedron', octahedron()],
    ['uneven faces', uneven],
    ['thin faces', lathe(40, [...meridian, [0, 1]])],
  ])('gives the sphere from %s with exact normals', (_, shape) => {
    const centre = [3, -1, 2];
    const mesh = { ...mapPoints(shape, (p) => p.map((x, k) => 5 * x + centre[k])), normals: shape.positions };
    const surface = buildSurface(mesh, { ...NO_CREASES, scheme: 'hansford' });
    expect(errorOf(surface, (p) => Math.abs(norm(sub(p, centre)) / 5 - 1), 7)).toBeLessThan(1e-12);
  });

  it('makes a crease a circle', () => {
    const surface = buildSurface(fixtures['capped cylinder'].mesh, { scheme: 'hansford' });
    const rim = pointsOf(tessellate(surface, { level: 7 })).filter(([x, y, z]) => z < 1e-12 && Math.hypot(x, y) > 0.99);
    expect(rim.length).toBeGreaterThan(80);
    expect(maxOf(rim, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(1e-12);
  });

  it('is still the sphere away from a bridge, and meets that smoothly', () => {
    const shape = refineSphere(icosahedron(), 1);
    // One normal leans so far that it sees some of its faces from behind.
    const [x, y, z] = shape.positions;
    const normals = [y + 0.01 * x, -x + 0.01 * y, 0.01 * z, ...shape.positions.slice(3)];
    const surface = buildSurface({ ...shape, normals }, { ...NO_CREASES, scheme: 'hansford' });
    expect(surface.report.patches.bridged).toBeGreaterThan(0);
    const jumps = largestJumps(surface);
    expect(jumps.gap).toBeLessThan(1e-12);
    expect(jumps.degrees).toBeLessThan(1e-8);
    const fine = tessellate(surface, { level: 4 });
    expect(countEdges(fine).open).toBe(0);
    const far = pointsOf(fine).filter((p) => norm(sub(p, [x, y, z])) > 1.2);
    expect(maxOf(far, (p) => Math.abs(norm(p) - 1))).toBeLessThan(1e-12);
  });
});

it.each(['piper', 'hansford'])('%s meets its neighbour on thin faces with wild normals', (scheme) => {
  const random = seededRandom(5);
  const signed = () => 2 * random() - 1;
  for (let i = 0; i < 300; i++) {
    const width = () => 0.03 * (0.1 + random());
    const positions = [0, 0, 0, 1, 0, 0, 0.5 + signed(), width(), 0, 0.5 + signed(), -width(), 0.01 * signed()];
    const tilt = [0.003, 0.6, 1.5][i % 3];
    const normals = [-random(), random(), signed(), signed()].flatMap((x) => [tilt * x, tilt * signed(), 1]);
    const surface = buildSurface({ positions, normals, indices: [0, 1, 2, 1, 0, 3] }, { ...NO_CREASES, scheme });
    expect(largestJumps(surface).degrees).toBeLessThan(1e-6);
  }
});

slow(it)('an update of piper notes every face that it changes, though they read their neighbours', () => {
  const mesh = torus(48, 6, { jitter: 0.3 });
  const surface = buildSurface(mesh, {
    ...NO_CREASES,
    scheme: 'piper',
    boundaries: 'hermite',
    curvatureFit: 'network',
  });
  const records = () =>
    Array.from(surface.faceKinds, (_, face) => {
      const record = new Float64Array(surface.stride);
      surface.expand(face, record);
      return record.join();
    });
  for (let vertex = 0; vertex < 96; vertex += 50) {
    const [before, version] = [records(), surface.version];
    surface.update({
      vertices: [vertex],
      positions: pointsOf(mesh)[vertex].map((x, k) => x + 0.2 * Math.sin(vertex + k)),
    });
    const missed = records().filter((record, face) => record !== before[face] && surface.faceVersions[face] <= version);
    expect(missed).toHaveLength(0);
  }
});
