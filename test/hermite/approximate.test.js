import { describe, expect, it } from 'vitest';
import { largestNormalJump, packSurface, tessellate, unpackSurface } from 'apatch';
import { approximateSurface, approximateSurfaceAsync, sPatchIndices } from 'apatch/approximate';
import { bsplineCharts } from '../../src/generate/approximate/sources/bspline.js';
import { parametricChart } from '../../src/generate/approximate/sources/parametric.js';
import { sPatchChart } from '../../src/generate/approximate/sources/s-patch.js';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { pointOnSide } from '../support/continuity.js';
import {
  gridOf,
  icosahedron,
  lathe,
  mapPoints,
  octahedron,
  pointsOf,
  seededRandom,
  torus,
} from '../support/fixtures.js';
import { degrees, maxOf, measure, norm, sub } from '../support/measure.js';
import { ELLIPSOID, ellipsoidMesh, torusOf } from './support.js';

const { abs, cos, exp, hypot, PI, sin, SQRT1_2, SQRT2 } = Math;
const TURN = [0, 2 * PI];

const ellipsoid = { equation: '4x^2 + 2y^2 + z^2 = 4', mesh: ellipsoidMesh(0) };
const sphere = { parametric: (u, v) => [cos(u) * cos(v), sin(u) * cos(v), sin(v)], u: TURN, v: [-PI / 2, PI / 2] };
const ring = {
  parametric: (u, v) => [(2 + 0.8 * cos(v)) * cos(u), (2 + 0.8 * cos(v)) * sin(u), 0.8 * sin(v)],
  u: TURN,
  v: TURN,
};
const implicitRing = { equation: '(x^2 + y^2 + z^2 + 4 - 0.64)^2 = 16(x^2 + y^2)', mesh: torus(8, 5) };

/** The unit sphere as a rational biquadratic. */
function splineSphere() {
  const weightOf = (i) => (i % 2 ? SQRT1_2 : 1);
  const arc = (turn, i) => [cos(turn) / weightOf(i), sin(turn) / weightOf(i)];
  const net = gridOf(8, 4, (i, j) => {
    const [[x, y], [radius, z]] = [arc((i * PI) / 4, i), arc(((j - 2) * PI) / 4, j)];
    return [radius * x, radius * y, z];
  });
  const weights = Array.from({ length: 45 }, (_, n) => weightOf(Math.floor(n / 5)) * weightOf(n % 5));
  const knots = [
    [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
    [0, 0, 0, 1, 1, 2, 2, 2],
  ];
  return { points: net.positions, counts: [9, 5], degrees: [2, 2], knots, weights };
}

/** An S-patch whose control points are a map of the regular polygon's. */
function sPatchOver(sides, depth, map) {
  const mean = (index, axis) => index.reduce((sum, n, k) => sum + (n * axis((2 * PI * k) / sides)) / depth, 0);
  return {
    sides,
    depth,
    points: sPatchIndices(sides, depth).flatMap((index) => map(mean(index, cos), mean(index, sin))),
  };
}

const pointsOn = ({ surface }, level = 8) => pointsOf(tessellate(surface, { level }));
const topologyOf = ({ surface }) => measure(tessellate(surface, { level: 2 }));

function smallestAngle({ surface }) {
  const coarse = tessellate(surface, { level: 1 });
  const points = pointsOf(coarse);
  const angleAt = (face, k) => degrees(...[1, 2].map((step) => sub(points[face[(k + step) % 3]], points[face[k]])));
  return (
    180 - maxOf(pointsOf({ positions: coarse.indices }), (face) => maxOf([0, 1, 2], (k) => 180 - angleAt(face, k)))
  );
}

/** Checks a result's figures against an exact distance and against the surface that it returns. */
function expectFit(source, options, distance) {
  const result = approximateSurface(source, options);
  expect(result.converged, result.message).toBe(true);
  expect(result.angle).toBeLessThanOrEqual(options.angle ?? 1);
  expect(largestNormalJump(result.surface).degrees).toBeCloseTo(result.angle, 9);
  const error = maxOf(pointsOn(result), (p) => abs(distance(p)));
  expect(Math.max(error, result.error)).toBeLessThanOrEqual(options.tolerance ?? Infinity);
  expect(error / result.error).toBeGreaterThan(0.8);
  expect(error / result.error).toBeLessThan(1.02);
  return result;
}

/** The angles at which an open boundary's curves meet, largest first. */
function boundaryTurns({ surface }) {
  const { twins, corners } = surface.table.net;
  const evaluator = new PointEvaluator(surface);
  const slope = (h, t) => sub(pointOnSide(evaluator, h, t + 1e-7).position, pointOnSide(evaluator, h, t).position);
  const sides = [...twins.keys()].filter((h) => twins[h] < 0);
  const after = (h) => sides.find((g) => corners[g] === corners[h - (h % 3) + ((h + 1) % 3)]);
  return sides.map((h) => degrees(slope(h, 1 - 2e-7), slope(after(h), 1e-7))).sort((a, b) => b - a);
}

describe('an implicit source', () => {
  it('reaches 0.4° on the ellipsoid of figure 5.7 in under 120 patches', () => {
    const result = expectFit(ellipsoid, { angle: 0.4 }, ELLIPSOID.distance);
    expect(result.surface.report.faces).toBeLessThan(120);
    expect(result.levels).toHaveLength(result.surface.report.faces);
    expect(new Set(result.levels)).toEqual(new Set([2]));
    expect(topologyOf(result)).toMatchObject({ openEdges: 0, euler: 2, misorientedEdges: 0 });
  });

  it('keeps triangles in shape down to a fine tolerance', () =>
    expect(smallestAngle(expectFit(ellipsoid, { tolerance: 1e-6 }, ELLIPSOID.distance))).toBeGreaterThan(25));

  it('works far from the origin, and takes its outer side from the mesh', () => {
    const mesh = mapPoints(icosahedron(), ([x, y, z]) => [1.1 * x + 1e4, y, z]);
    const source = { equation: '1 - (x - 10000)^2 - y^2 - z^2', mesh };
    expectFit(source, { tolerance: 1e-5, offset: 1 }, ([x, y, z]) => hypot(x - 1e4, y, z) - 2);
  });

  it('keeps an open boundary smooth and in its plane', () => {
    const mesh = lathe(6, [
      [0.8, 0.6],
      [0, 1],
    ]);
    const result = expectFit({ equation: 'x^2 + y^2 + z^2 = 1', mesh }, { tolerance: 1e-6 }, (p) => norm(p) - 1);
    expect(maxOf(pointsOn(result), ([, , z]) => 0.6 - z)).toBeLessThan(1e-9);
    expect(boundaryTurns(result)[0]).toBeLessThan(5e-5);
  });

  it('keeps the crease between two factors', () => {
    const halves = [
      lathe(6, [
        [0, 1 - SQRT2],
        [1, 0],
      ]),
      lathe(6, [
        [1, 0],
        [0, SQRT2 - 1],
      ]),
    ];
    const mesh = {
      positions: halves.flatMap(({ positions }) => positions),
      normals: halves.flatMap((half, i) => pointsOf(half).flatMap(([x, y, z]) => [x, y, z + 2 * i - 1])),
      indices: halves.flatMap(({ indices }, i) => indices.map((v) => v + 14 * i)),
    };
    const source = { equation: '(x^2 + y^2 + (z - 1)^2 - 2)(x^2 + y^2 + (z + 1)^2 - 2)', mesh };
    const result = expectFit(source, { tolerance: 1e-5 }, ([x, y, z]) => hypot(x, y, abs(z) + 1) - SQRT2);
    expect(result.surface.report.creaseEdges).toBeGreaterThan(6);
    expect(topologyOf(result)).toMatchObject({ openEdges: 0, euler: 2 });
    expect(() => approximateSurface(source, { offset: 0.1 })).toThrow(/crease or a singular point/);
  });

  it('reports the point of a cone', () => {
    const result = approximateSurface(
      {
        equation: 'x^2 + y^2 = z^2',
        mesh: lathe(10, [
          [0, 0],
          [1, 1],
        ]),
      },
      { tolerance: 1e-3 },
    );
    expect(result).toMatchObject({ converged: true, singularPoints: [[0, 0, 0]] });
    expect(maxOf(pointsOn(result), ([x, y, z]) => abs(hypot(x, y) - z) * SQRT1_2)).toBeLessThan(1e-3);
  });
});

it("samples the caller's own surface", () => {
  const exact = torusOf(2, 0.8);
  const result = expectFit(
    { nearest: exact.nearest, mesh: torus(7, 5, { jitter: 0.2 }) },
    { featureSize: 1 },
    exact.distance,
  );
  expect(topologyOf(result)).toMatchObject({ openEdges: 0, euler: 0 });
});

describe('a parametric source', () => {
  const twisted = (u, x, z) => [
    (3 + x * cos(u / 2) - z * sin(u / 2)) * cos(u),
    (3 + x * cos(u / 2) - z * sin(u / 2)) * sin(u),
    x * sin(u / 2) + z * cos(u / 2),
  ];

  it.each([
    ['sphere', sphere, { openEdges: 0, euler: 2 }],
    ['torus', ring, { openEdges: 0, euler: 0 }],
    ['disc', { parametric: (u, v) => [v * cos(u), v * sin(u), 0], u: TURN }, { euler: 1 }],
    ['Möbius strip', { parametric: (u, v) => twisted(u, v, 0), u: TURN, v: [-1, 1] }, { euler: 0 }],
    ['Klein bottle', { parametric: (u, v) => twisted(u, sin(v), sin(2 * v)), u: TURN, v: TURN }, { openEdges: 0 }],
    ['chart that stalls at one side', { parametric: (u, v) => [u ** 3, v, v * sin(3 * u ** 3)] }, { euler: 1 }],
  ])('joins the seams and poles of a %s', (_, source, topology) => {
    const result = approximateSurface(source, { angle: 3 });
    expect(result).toMatchObject({ converged: true, singularPoints: [] });
    expect(topologyOf(result)).toMatchObject({ finite: true, ...topology });
    expect(smallestAngle(result)).toBeGreaterThan(15);
  });

  it('has a boundary with four corners and no other', () => {
    const source = { parametric: (u, v) => [u + 0.1 * sin(5 * v), v + 0.1 * sin(4 * u), 0.3 * sin(3 * u + 2 * v)] };
    const turns = boundaryTurns(approximateSurface(source, { tolerance: 1e-4 }));
    expect(turns[3]).toBeGreaterThan(30);
    expect(turns[4]).toBeLessThan(1e-4);
  });

  it.each([1, 2, 3, 4])('finds a bump between its vertices, seed %i', (seed) => {
    const random = seededRandom(seed);
    const [x0, y0] = [0.06 + 0.13 * random(), 0.56 + 0.13 * random()];
    // It is exactly flat beyond a radius of 0.02, so no vertex has a hint of it.
    const height = (x, y) => 0.01 * Math.max(0, 1 - ((x - x0) ** 2 + (y - y0) ** 2) / 0.02 ** 2) ** 4;
    const result = approximateSurface({ parametric: (u, v) => [u, v, height(u, v)] }, { angle: 5, tolerance: 1e-4 });
    expect(result.converged).toBe(true);
    expect(maxOf(pointsOn(result), ([, , z]) => z)).toBeCloseTo(0.01, 3);
    expect(maxOf(pointsOn(result), ([x, y, z]) => abs(z - height(x, y)))).toBeLessThan(1.5e-4);
    expect(Math.min(...result.levels)).toBe(0);
    expect(Math.max(...result.levels)).toBeGreaterThan(4);
  });

  it('is called only inside its ranges, and has their derivatives at the very edge', () => {
    const parametric = (u, v) => (u >= 1 && u <= 2 && v >= 0 && v <= 1 ? [u * v, exp(u), sin(v)] : []);
    const jet = parametricChart({ parametric, u: [1, 2] }).jet([1, 0]);
    const exact = [
      [0, exp(2), 0],
      [0, exp(2), 0],
      [2, 0, 1],
      [0, exp(2), 0],
      [1, 0, 0],
      [0, 0, 0],
    ];
    expect(maxOf(exact, (part, i) => norm(sub(part, jet[i])))).toBeLessThan(1e-6);
    expect(approximateSurface({ parametric, u: [1, 2] }).converged).toBe(true);
  });
});

describe('offsets', () => {
  const spheres = {
    parametric: sphere,
    implicit: { equation: 'x^2 + y^2 + z^2 = 1', mesh: octahedron() },
    'B-spline': { bspline: splineSphere() },
  };

  describe.each([0.3, -0.5])('by %f', (offset) => {
    const options = { offset, tolerance: 1e-4, featureSize: 1 };

    it.each(Object.keys(spheres))('match the exact one on a %s sphere', (kind) =>
      expect(topologyOf(expectFit(spheres[kind], options, (p) => norm(p) - 1 - offset)).openEdges).toBe(0),
    );

    it.each([
      ['parametric', ring],
      ['implicit', implicitRing],
    ])('match the exact one on a %s torus', (_, source) =>
      expect(
        topologyOf(expectFit(source, options, ([x, y, z]) => hypot(hypot(x, y) - 2, z) - 0.8 - offset)).openEdges,
      ).toBe(0),
    );
  });

  it.each([
    [spheres.implicit, -1, 1],
    [spheres['B-spline'], -1.5, 1],
    [ring, -0.9, 0.8],
    [implicitRing, -0.9, 0.8],
  ])('are refused past the radius of curvature, case %#', (source, offset, radius) =>
    expect(() => approximateSurface(source, { offset })).toThrow(
      `past the radius of curvature, which is ${radius} at (`,
    ),
  );

  it('are refused where the radius is small only between the vertices', () => {
    const dent = { parametric: (u, v) => [u, v, -0.004 * exp(-((u - 0.37) ** 2 + (v - 0.62) ** 2) / 4e-4)] };
    expect(() => approximateSurface(dent, { offset: 0.1 })).toThrow(/radius of curvature, which is 0\.0\d+ at \(0\.3/);
  });
});

function differencesOf(chart, [u, v], h) {
  const combine = (divisor, ...terms) =>
    [0, 1, 2].map((k) =>
      terms.reduce((sum, [c, i, j]) => sum + (c * chart.point([u + i * h, v + j * h])[k]) / divisor, 0),
    );
  return [
    combine(1, [1, 0, 0]),
    combine(2 * h, [1, 1, 0], [-1, -1, 0]),
    combine(2 * h, [1, 0, 1], [-1, 0, -1]),
    combine(h * h, [1, 1, 0], [-2, 0, 0], [1, -1, 0]),
    combine(4 * h * h, [1, 1, 1], [-1, 1, -1], [-1, -1, 1], [1, -1, -1]),
    combine(h * h, [1, 0, 1], [-2, 0, 0], [1, 0, -1]),
  ];
}

/** Against central differences, with Richardson's extrapolation. */
function expectDerivatives(chart, place) {
  const [fine, coarse] = [5e-4, 1e-3].map((h) => differencesOf(chart, place, h));
  chart.jet(place).forEach((part, i) => {
    expect(
      norm(
        sub(
          fine[i].map((x, k) => (4 * x - coarse[i][k]) / 3),
          part,
        ),
      ),
    ).toBeLessThan(1e-6);
  });
}

describe('a B-spline', () => {
  it('has the derivatives of its points', () => {
    const random = seededRandom(2);
    const [points, weights] = [90, 30].map((length) => Array.from({ length }, () => 0.5 + random()));
    const knots = [
      [0, 0.5, 1, 2, 2.2, 3, 3, 4, 6, 7],
      [0, 0, 0, 1, 3, 4, 4, 4],
    ];
    const charts = bsplineCharts({ points, weights, knots, counts: [6, 5], degrees: [3, 2] });
    expect(charts).toHaveLength(6);
    for (const chart of charts) expectDerivatives(chart, [random(), random()]);
  });

  it('of degree 1 keeps its creases', () => {
    const points = gridOf(2, 1, (i, j) => [i, j, i % 2]).positions;
    const result = approximateSurface({ bspline: { points, counts: [3, 2], degrees: [1, 1] } });
    expect(result.error).toBeLessThan(1e-12);
    expect(topologyOf(result).area).toBeCloseTo(2 * SQRT2, 12);
    expect(result.surface.report.creaseEdges).toBeGreaterThan(0);
  });
});

describe('S-patches', () => {
  it.each([3, 4, 5, 6].flatMap((sides) => [1, 2, 6].map((depth) => [sides, depth])))(
    'with %i sides and depth %i have the derivatives of their points',
    (sides, depth) => {
      const random = seededRandom(sides);
      const chart = sPatchChart(sPatchOver(sides, depth, () => [random(), random(), random()]));
      for (const place of [
        [0, 0],
        [0.31, -0.2],
        [-0.4, 0.23],
        [1, 0],
      ])
        expectDerivatives(chart, place);
    },
  );

  it.each([3, 4, 5, 6, 7, 8])('with %i sides reproduce their polygon', (sides) => {
    const point = sPatchChart(sPatchOver(sides, 3, (x, y) => [x, y, 0])).point([0.3, -0.2]);
    expect(norm(sub([0.3, -0.2, 0], point))).toBeLessThan(1e-14);
  });

  it('join into one smooth network', () => {
    // A pentagon and a hexagon on either side of x = 0. Heights that are linear near there make them meet smoothly.
    const beside = (sides, sign) => {
      const [c, s] = [cos(PI / sides), sin(PI / sides)];
      return sPatchOver(sides, 3, (u, v) => {
        const [x, y] = [(sign * (u * c + v * s - c)) / s, (sign * (v * c - u * s)) / s];
        return [x, y, 0.2 * y + 0.3 * Math.max(0, abs(x) - 1.2) ** 2];
      });
    };
    const result = approximateSurface({ sPatches: [beside(5, 1), beside(6, -1)] }, { angle: 0.2, tolerance: 1e-4 });
    expect(result.converged).toBe(true);
    expect(result.surface.report.creaseEdges).toBe(0);
    expect(topologyOf(result)).toMatchObject({ euler: 1, misorientedEdges: 0 });
    expect(largestNormalJump(result.surface).degrees).toBeLessThan(0.2001);
    expect(boundaryTurns(result)[9]).toBeLessThan(5e-5);
  });
});

describe('partial estimation', () => {
  const data = ELLIPSOID.dataOn(ellipsoidMesh(1));

  it('smooths the network without a surface to sample', () => {
    const result = approximateSurface(data, { angle: 0.6 });
    expect(result.converged).toBe(true);
    expect(result).not.toHaveProperty('error');
    expect(largestNormalJump(result.surface).degrees).toBeLessThan(0.6);
    expect(maxOf(pointsOn(result, 4), ELLIPSOID.distance)).toBeLessThan(5e-3);
  });

  it('returns its best round when it cannot reach the angle', () => {
    const result = approximateSurface(data, { angle: 0.01, maxPatches: 3000 });
    expect(result.converged).toBe(false);
    expect(result.angle).toBeLessThan(1);
  });
});

it('stops at the budget with a closed surface and says so', () => {
  const result = approximateSurface(ellipsoid, { angle: 0.01, maxPatches: 101 });
  expect(result.converged).toBe(false);
  expect(result.message).toMatch(/^Stopped at the budget of 101 patches \(maxPatches\): 100 patches reach .* 0\.01°/);
  expect(largestNormalJump(result.surface).degrees).toBeCloseTo(result.angle, 9);
  expect(maxOf(pointsOn(result, 12), ELLIPSOID.distance) / result.error).toBeCloseTo(1, 1);
  expect(topologyOf(result).openEdges).toBe(0);
});

it.each([
  ['a kink', { parametric: (u, v) => [u, v, abs(u - 0.37)] }],
  [
    'a mesh of the wrong genus',
    { ...implicitRing, mesh: mapPoints(icosahedron(), (p) => p.map((x) => 2.5 * x + 0.01)) },
  ],
])('falls short in finite numbers on %s', (_, source) => {
  const result = approximateSurface(source, { maxPatches: 400, featureSize: Infinity });
  expect(result.converged).toBe(false);
  expect(Number.isFinite(result.angle + result.error) && topologyOf(result).finite).toBe(true);
});

it('gives the same surface asynchronously and through packing, and can be stopped', async () => {
  const expected = pointsOn(approximateSurface(ellipsoid), 3);
  const { surface } = await approximateSurfaceAsync(ellipsoid);
  expect(pointsOn({ surface: unpackSurface(packSurface(surface).packed) }, 3)).toEqual(expected);
  await expect(approximateSurfaceAsync(ellipsoid, { signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
});

it.each([
  [null, {}, /the source must be an object/],
  [{ points: [] }, {}, /must have one of equation, nearest/],
  [{ ...ellipsoid, u: [0, 1] }, {}, /unknown option "u"/],
  [{ equation: 'x' }, {}, /mesh must be an object/],
  [{ ...ellipsoid, equation: 'x +' }, {}, /equation/],
  [{ ...ellipsoid, equation: '3' }, {}, /no x, y or z/],
  [{ ...ellipsoid, equation: 'x^2 + y^2 + z^2 + 1' }, {}, /no point of the surface was found from \(/],
  [ellipsoid, { angle: 0 }, /angle must be/],
  [ellipsoid, { tolerance: NaN }, /tolerance must be at least/],
  [ellipsoid, { featureSize: 1e-9 }, /featureSize must be at least/],
  [ellipsoid, { maxPatches: 4 }, /starts with 8 patches/],
  [{ nearest: () => ({}), mesh: octahedron() }, {}, /position of nearest at \(1, 0, 0\) must be 3 finite/],
  [{ parametric: (u) => [u, 1 / u, 0] }, {}, /parametric\(0, .*must give 3 finite numbers, not \[0,Infinity,0\]/],
  [{ parametric: (u) => [u, u, 0] }, {}, /no area/],
  [{ parametric: () => [1, 2, 3] }, {}, /no area/],
  [{ ...sphere, v: [1, 1] }, {}, /v must be two finite numbers in rising order/],
  [{ bspline: { ...splineSphere(), weights: [1] } }, {}, /weights must be 45 positive numbers/],
  [{ bspline: { ...splineSphere(), counts: [2, 5] } }, {}, /counts\[0\]/],
  [{ sPatches: [{ sides: 5, depth: 2, points: [] }] }, {}, /sPatches\[0\].points must be 45 finite numbers/],
  [ELLIPSOID.dataOn(ellipsoidMesh(0)), { tolerance: 1 }, /tolerance needs a known surface/],
])('refuses bad input, case %#', (source, options, message) =>
  expect(() => approximateSurface(source, options)).toThrow(
    expect.objectContaining({ name: 'ApatchError', message: expect.stringMatching(message) }),
  ),
);
