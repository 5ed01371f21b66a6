import { buildSurface, tessellate } from 'apatch';
import { fitPoints } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { scatter } from '../../bench/models/scans.js';
import { seededRandom } from '../../bench/models/shapes.js';
import { fitError } from '../../bench/support/fit-error.js';
import { fitField } from '../../src/generate/points/reconstruct.js';
import { expectRefusal, expectSound } from '../algebraic/expect.js';
import { areaOf, largest, normalsOf, verticesOf, volumeOf, wellShaped } from '../algebraic/measure.js';
import { norm, sub } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { ball, cloud, onSphere, onTorus, torusDistance } from './clouds.js';

const { abs, cos, hypot, PI, sin } = Math;
const [SPHERE, TORUS, DISC] = [
  [2, 0],
  [0, 0],
  [1, 1],
];
const BALL_VOLUME = (4 / 3) * PI;
const COARSE = { tolerance: 0.01 };

const errorOf = (mesh, distance) => largest(verticesOf(mesh).map((p) => abs(distance(...p))));
const fromSphere = (...p) => hypot(...p) - 1;

slow(it)('finds a torus, and its noise, among outliers and duplicates', () => {
  const points = cloud(4000, onTorus(0.35), 0.003);
  const outliers = cloud(300, (random) => [0, 1, 2].map(() => 3 * random() - 1.5));
  const mesh = fitPoints([...points, ...outliers, ...points.slice(0, 6000), 40, 3, 2, 1e12, 0, 0]);
  expectSound(mesh, [TORUS]);
  expect(errorOf(mesh, torusDistance(0.35))).toBeLessThan(0.012);
  expect(volumeOf(mesh) / (2 * PI * PI * 0.35 ** 2)).toBeCloseTo(1, 1);
  expect(wellShaped(mesh)).toBeGreaterThan(0.98);
  expect(abs(mesh.report.noise / 0.003 - 1)).toBeLessThan(0.2);
  expect(mesh.report.outliers).toSatisfy((count) => count > 270 && count < 330);
});

slow(it)('comes closer than the noise, and keeps its digits far from the origin', () => {
  const centre = [5e5, 4e6, 100];
  const mesh = fitPoints(ball(6000, 1, centre, 0.02));
  expectSound(mesh, [SPHERE]);
  expect(largest(verticesOf(mesh).map((p) => abs(norm(sub(p, centre)) - 1)))).toBeLessThan(0.02);
});

slow(it)("finds a ring whose noise is a fifth of its tube's radius, and says that it may be wrong", () => {
  const mesh = fitPoints(cloud(6000, onTorus(0.2), 0.04));
  expectSound(mesh, [TORUS]);
  expect(errorOf(mesh, torusDistance(0.2))).toBeLessThan(0.08);
  expect(mesh.report.warnings).toEqual([expect.stringContaining('noise is large')]);
});

slow(it)('makes a field whose gradient is continuous where pieces of different sizes meet', () => {
  const { field } = fitField([...ball(500), ...ball(500, 0.1, [1.4, 0, 0])]);
  const [here, there] = [new Float64Array(4), new Float64Array(4)];
  const random = seededRandom(1);
  let [jump, slope] = [0, 0];
  for (let i = 0; i < 4000; i++) {
    // On a wall of the pieces of some level, near the small ball.
    const p = Float64Array.of(1.4, 0, 0).map((x) => x + 0.8 * (random() - 0.5));
    const [k, side] = [i % 3, field.frame.scale / 2 ** (3 + (i % 5))];
    p[k] = field.frame.origin[k] + side * Math.round((p[k] - field.frame.origin[k]) / side) - 1e-9;
    field.gradientAt(p, here);
    field.gradientAt(p.with(k, p[k] + 2e-9), there);
    jump = Math.max(jump, ...here.map((x, n) => abs(x - there[n])));
    slope = Math.max(slope, hypot(...here.subarray(1)));
  }
  expect(slope).toBeGreaterThan(0.5);
  expect(jump).toBeLessThan(1e-5);
});

describe('normals come out facing outward', () => {
  slow(it)('on objects of different sizes and densities, and inward in a cavity', () => {
    const points = [...ball(1000), ...ball(700, 0.6), ...ball(800, 0.1, [3, 0, 0]), ...ball(150, 0.5, [0, 1.8, 0])];
    const mesh = fitPoints(points, COARSE);
    expectSound(mesh, [SPHERE, SPHERE, SPHERE, SPHERE]);
    expect(volumeOf(mesh) / BALL_VOLUME).toBeCloseTo(1 - 0.6 ** 3 + 0.5 ** 3, 1);
  });

  slow(it)('on a wall two spacings thick', () => {
    const onWasher = (random) => {
      const [x, y, side] = [2 * random() - 1, 2 * random() - 1, random() < 0.5 ? -0.04 : 0.04];
      if (random() > 0.07) return hypot(x, y) < 1 && [x, y, side];
      return [x / hypot(x, y), y / hypot(x, y), side * random()];
    };
    const mesh = fitPoints(cloud(4500, onWasher, 0.002), COARSE);
    expectSound(mesh, [SPHERE]);
    expect(volumeOf(mesh) / (0.08 * PI)).toBeCloseTo(1, 1);
  });

  slow(it)('on a thin ring', () => {
    const mesh = fitPoints(cloud(4000, onTorus(0.04), 0.001), COARSE);
    expectSound(mesh, [TORUS]);
    expect(errorOf(mesh, torusDistance(0.04))).toBeLessThan(0.01);
  });

  it.each([
    ['that are right', (x) => 3 * x, 1, []],
    ['that all face inward, as in a room', (x) => -x, -1, []],
    ['of which some are missing', (x, at) => (at < 600 ? NaN : x), 1, []],
    ['that face both ways', (x, at) => (at % 6 < 3 ? x : -x), 1, ['face both ways']],
    ['that are colours', () => 0.5, 1, ['were ignored']],
  ])('or as given, with normals %s', (_, change, sign, warnings) => {
    const positions = ball(400);
    const mesh = fitPoints({ positions, normals: positions.map(change) }, COARSE);
    expect(volumeOf(mesh) / BALL_VOLUME).toBeCloseTo(sign, 1);
    expect(mesh.report.warnings).toEqual(warnings.map((words) => expect.stringContaining(words)));
  });
});

describe('where there are no points', () => {
  const partOfSphere = (count, isKept) =>
    cloud(count, (random) => [onSphere(random)].find((p) => isKept(p, random)), 0.001);

  slow(it)('a small hole is filled, and a sparse side is no hole', () => {
    const mesh = fitPoints(
      partOfSphere(2500, ([x, , z], random) => z < 0.93 && (x > 0 || random() < 0.05)),
      COARSE,
    );
    expectSound(mesh, [SPHERE]);
    expect(errorOf(mesh, fromSphere)).toBeLessThan(0.05);
  });

  slow(it)('an open scan ends, unless it is to be solid', () => {
    const dome = partOfSphere(1500, ([, , z]) => z > 0);
    const mesh = fitPoints(dome, COARSE);
    expectSound(mesh, [DISC]);
    expect(areaOf(mesh) / (2 * PI)).toBeCloseTo(1, 1);
    expect(mesh.report.warnings).toEqual([]);
    expectSound(fitPoints(dome, { ...COARSE, solid: true }), [SPHERE]);
  });

  slow(it)('a scan that fades out leaves no crumbs', () => {
    const points = partOfSphere(2000, ([, , z], random) => random() < z ** 3);
    expect(fitPoints(points, COARSE).report.components).toHaveLength(1);
  });

  it('a plane of points is a sheet that faces up', () => {
    const mesh = fitPoints(Array.from({ length: 900 }, (_, i) => [i % 30, Math.floor(i / 30), 7]).flat());
    expectSound(mesh, [DISC]);
    expect(errorOf(mesh, (x, y, z) => z - 7)).toBeLessThan(0.01);
    expect(areaOf(mesh)).toSatisfy((area) => area > 28 ** 2 && area < 31 ** 2);
    expect(normalsOf(mesh).every(([, , z]) => z > 0.999)).toBe(true);
  });

  slow(it)('scan lines are bridged', () => {
    const onLine = (random) => {
      const [u, v] = [2 * PI * random(), (PI * (Math.floor(20 * random()) + 0.5)) / 20];
      return [cos(u) * sin(v), sin(u) * sin(v), cos(v)];
    };
    const mesh = fitPoints(cloud(10000, onLine, 0.001), COARSE);
    expectSound(mesh, [SPHERE]);
    expect(errorOf(mesh, fromSphere)).toBeLessThan(0.015);
  });
});

slow(it.skipIf(!hasShared))('recovers Spot from 50,000 noisy points', () => {
  const truth = tessellate(buildSurface(sharedMesh('spot.obj').mesh), { level: 2 });
  const mesh = fitPoints(scatter(truth, 50_000, 0.001));
  expect(mesh.report.components).toMatchObject([{ eulerCharacteristic: 2, boundaryLoops: 0 }]);
  expect(fitError(mesh, truth, 2000).rms).toBeLessThan(0.0007);
});

it.each([
  ['too few points', () => ball(19), 'at least 20 distinct points, but the cloud has 19'],
  ['no points', () => [], 'the cloud has 0'],
  ['one point many times', () => new Array(300).fill(2), 'the cloud has 1'],
  ['a line', () => cloud(100, (random) => [random()].flatMap((t) => [t, 2 * t + 1, -t])), 'lie on one line'],
  ['a noisy line', () => cloud(500, (random) => [random(), 0, 0], 1e-4), 'lie on one line'],
  ['a filled cube', () => cloud(6000, (random) => [random(), random(), random()]), 'fill a volume'],
  ['NaN', () => ball(30).with(16, NaN), 'the y of point 5 must be a finite number, not NaN'],
  ['nested lists', () => [[0, 0, 0]], 'one flat list'],
  ['a number too few', () => ball(30).slice(1), '89 numbers'],
  ['too few normals', () => ({ positions: ball(30), normals: [0, 0, 1] }), '1 normals for 30 points'],
  ['no list', () => ({ points: [] }), 'must be an array'],
])('refuses %s', (_, points, words) => expectRefusal(() => fitPoints(points()), 'invalid-mesh', words));

it('refuses bad options, and more points than the limit', () => {
  expectRefusal(() => fitPoints(ball(30), { tolerance: -1 }), 'invalid-option', 'tolerance');
  expectRefusal(() => fitPoints(ball(30), { depth: 8 }), 'invalid-option', 'depth');
  expectRefusal(() => fitPoints(new Int8Array(30_000_003)), 'limit-exceeded', '10000000');
});
