// Values from Mann's thesis, and the orders of convergence that it proves.
import { describe, expect, it } from 'vitest';
import { buildSurface, largestNormalJump, tessellate } from 'apatch';
import { curveEnd, exactLegs, hermiteLegs, planarTangents } from '../../src/math/hermite-curve.js';
import { gridOf, NO_CREASES, octahedron, pointsOf, refineSphere, seededRandom, torus } from '../support/fixtures.js';
import { cross, dot, maxOf, norm, sub } from '../support/measure.js';
import {
  curvatureRange,
  ELLIPSOID,
  ellipsoidMesh,
  quadEllipsoid,
  SADDLE,
  saddleMesh,
  SPHERE,
  torusOf,
} from './support.js';

const { cos, sin, PI } = Math;
const unit = (v) => v.map((x) => x / norm(v));
const orderOf = (coarse, fine) => Math.log2(coarse / fine);

function build(exact, shape, options) {
  const { mesh, curvatures } = exact.dataOn(shape);
  const isPlain = options.scheme === 'pn' || options.boundaries === 'plain';
  return buildSurface(mesh, { ...NO_CREASES, ...(isPlain || { curvatures }), ...options });
}

const errorOf = (exact, shape, options, level = 6) =>
  maxOf(pointsOf(tessellate(build(exact, shape, options), { level })), exact.distance);

describe('de Boor-Höllig-Sabin curves', () => {
  const toEnd = ({ tangent, normal, curvature }) => ({
    tangent: Float64Array.from(tangent),
    normal: Float64Array.from(normal),
    curvature,
  });

  function fit(p, q, solver) {
    const chord = sub(q.position, p.position);
    const legs = new Float64Array(2);
    const isExact = hermiteLegs(legs, Float64Array.from(chord), toEnd(p), toEnd(q), solver);
    const [a, b] = [...legs].map((leg) => leg * norm(chord));
    const at = (t) =>
      p.position.map(
        (x, k) =>
          x + t * t * (3 - 2 * t) * chord[k] + 3 * t * (1 - t) * ((1 - t) * a * p.tangent[k] - t * b * q.tangent[k]),
      );
    return { isExact, legs: [a, b], points: Array.from({ length: 201 }, (_, i) => at(i / 200)) };
  }

  function onEllipse(width, t) {
    const speed = Math.hypot(width * sin(t), cos(t));
    return {
      position: [width * cos(t), sin(t), 0],
      tangent: unit([-width * sin(t), cos(t), 0]),
      normal: unit([cos(t), width * sin(t), 0]),
      curvature: width / speed ** 3,
    };
  }

  const ellipseError = (steps, solver) =>
    maxOf(Array.from({ length: steps }), (_, i) => {
      const { points } = fit(onEllipse(2, (2 * PI * i) / steps), onEllipse(2, (2 * PI * (i + 1)) / steps), solver);
      return maxOf(points, ([x, y]) => Math.abs((x * x) / 4 + y * y - 1) / Math.hypot(x / 2, 2 * y));
    });

  it.each([
    [90, 0.548584, 1.96e-3],
    [60, 0.356822, 1.66e-4],
    [45, 0.265115, 2.92e-5],
  ])('fit %i° of a circle', (degrees, leg, error) => {
    const { legs, points } = fit(onEllipse(1, 0), onEllipse(1, (degrees * PI) / 180), 'guarded');
    for (const found of legs) expect(found).toBeCloseTo(leg, 4);
    expect(maxOf(points, (p) => Math.abs(norm(p) - 1)) / error).toBeCloseTo(1, 2);
  });

  it('have order 6 on an ellipse', () => {
    const errors = [8, 16, 32, 64].map((steps) => ellipseError(steps, 'unguarded'));
    [4.9e-5, 8.52e-7, 1.38e-8, 2.18e-10].forEach((error, i) => expect(errors[i] / error).toBeCloseTo(1, 2));
    expect(orderOf(errors[2], errors[3])).toBeCloseTo(6, 1);
    expect(orderOf(ellipseError(32, 'guarded'), ellipseError(64, 'guarded'))).toBeCloseTo(6, 1);
  });

  it('keep order 5 when damped', () =>
    expect(orderOf(ellipseError(32, 'damped'), ellipseError(64, 'damped'))).toBeGreaterThan(4.9));

  it.each([
    ['parallel tangents', [1.5, -1.5, 0.2, -0.2, 0, 0], [0.365148, 0.365148]],
    ['curvatures of the wrong sign', [-1.5, 1.5, 0.2, -0.2, 0, 0], undefined],
    ['one zero curvature', [0, 1.5, 0.1, 0.25, 0.3, 0.3], [0.277778, 0.333333]],
    ['two zero curvatures', [0, 0, 0.1, 0.12, 0.3, 0.3], [0.4, 0.333333]],
    ['a free leg', [0, 1.5, 0, 0.2, 0, 0], [0.333333, 0.365148]],
    ['a straight chord with curved ends', [1, 1, 0, 0, 0, 0], undefined],
  ])('choose their solution for %s', (_, terms, expected) => {
    const legs = new Float64Array(2);
    const isSolved = exactLegs(legs, Float64Array.from(terms), 0.001, 1.5);
    expect(isSolved ? [...legs].map((x) => +x.toFixed(6)) : undefined).toEqual(expected);
  });

  it('fall back to even legs where there is no solution', () => {
    const end = (x) => ({ position: [x, 0, 0], tangent: [1, 0, 0], normal: [0, 1, 0], curvature: 1 });
    expect(fit(end(0), end(3), 'unguarded')).toMatchObject({ isExact: false, legs: [1, 1] });
    expect(fit(end(0), end(3), 'guarded')).toMatchObject({ isExact: false, legs: [1, 1] });
  });

  it('match the normal curvatures of cubics in space', () => {
    const random = seededRandom(3);
    const jitter = (point) => point.map((x) => x + 0.2 * (random() - 0.5));
    for (let trial = 0; trial < 50; trial++) {
      const points = [0, 1, 2, 3].map((i) => jitter([i / 3, 0, 0]));
      const bend = (leg, far, normal) => (-2 * dot(far, normal)) / (3 * leg * leg);
      const [p, q] = [
        [0, 1, 2],
        [3, 2, 1],
      ].map(([a, b, c], end) => {
        const leg = sub(points[b], points[a]);
        const normal = unit(cross(leg, jitter([0, 1 - 2 * end, 0])));
        const tangent = unit(leg).map((x) => (end ? -x : x));
        return { position: points[a], tangent, normal, curvature: bend(norm(leg), sub(points[c], points[a]), normal) };
      });
      const { isExact, legs } = fit(p, q, 'unguarded');
      const second = p.position.map((x, k) => x + legs[0] * p.tangent[k]);
      const third = q.position.map((x, k) => x - legs[1] * q.tangent[k]);
      expect(isExact).toBe(true);
      expect(bend(legs[0], sub(third, p.position), p.normal)).toBeCloseTo(p.curvature, 9);
      expect(bend(legs[1], sub(second, q.position), q.normal)).toBeCloseTo(q.curvature, 9);
    }
  });

  it('take planar tangents from the normals', () => {
    const [p, q] = [curveEnd(), curveEnd()];
    p.normal.set(unit([-0.3, 0.2, 1]));
    q.normal.set(unit([0.4, -0.1, 1]));
    expect(planarTangents(Float64Array.of(1, 0, 0), p, q, 0.7)).toBe(true);
    for (const zero of [dot(p.tangent, p.normal), dot(q.tangent, q.normal), cross(p.tangent, q.tangent)[0]]) {
      expect(zero).toBeCloseTo(0, 14);
    }
  });
});

describe('Gaussian curvature on a sphere', () => {
  it.each([
    ['2.20, left', { boundaries: 'plain' }, 0.2776, 2.5147],
    ['2.20, centre', {}, 0.4426, 1.4461],
    ['2.20, right', { jensen: 1.055, alpha: 0.25 }, 0.9784, 1.0278],
  ])('is as in figure %s', (_, options, least, greatest) => {
    const range = curvatureRange(build(SPHERE, octahedron(), { scheme: 'shirman-sequin', ...options }), [0], 96);
    expect(range[0]).toBeCloseTo(least, 2);
    expect(range[1]).toBeCloseTo(greatest, 2);
  });

  // The thesis prints 1.44 for the first maximum, which a grid that misses the face's centre gives.
  it.each(
    ['unguarded', 'guarded'].flatMap((solver) => [
      ['centre', solver, 0, 0.7448, 1.6875, 9.25],
      ['right', solver, 1, 0.9821, 1.0807, 0.941],
    ]),
  )('is as in figure 3.6, %s, when %s', (_, solver, rounds, least, greatest, jump) => {
    const surface = build(SPHERE, refineSphere(octahedron(), rounds), { scheme: 'cubic', solver });
    const range = curvatureRange(surface, [0, 3], 60);
    expect(range[0]).toBeCloseTo(least, 3);
    expect(range[1]).toBeCloseTo(greatest, 3);
    expect(largestNormalJump(surface).degrees / jump).toBeCloseTo(1, 2);
  });
});

it.each([
  [{ scheme: 'cubic', solver: 'unguarded' }, 2.6, 6.18],
  [{ scheme: 'cubic', solver: 'unguarded' }, 2, 9.7],
  [{ scheme: 'cubic' }, 2, 5.77],
  [{ scheme: 'cubic' }, 3, 5.47],
  [{ scheme: 'pn' }, 2, 22.1],
])('has the jump of figure 3.5 with %o on a torus of radius %f', (options, ring, degrees) => {
  const surface = build(torusOf(ring, 1), torus(10, 5, { ring, tube: 1 }), options);
  expect(largestNormalJump(surface).degrees / degrees).toBeCloseTo(1, 2);
});

describe('the cubic interpolant', () => {
  it('has order 5 or more on an ellipsoid, where PN triangles have 4', () => {
    const order = (scheme) => orderOf(...[3, 4].map((rounds) => errorOf(ELLIPSOID, ellipsoidMesh(rounds), { scheme })));
    expect(order('cubic')).toBeGreaterThan(5);
    expect(order('pn')).toBeCloseTo(3.9, 0);
  });

  it('has order 5 on a saddle', () =>
    expect(
      orderOf(...[16, 32].map((cells) => errorOf(SADDLE, saddleMesh(cells), { scheme: 'cubic' }))),
    ).toBeGreaterThan(4.9));

  it('has order 4 on a torus with edges along its parabolic circles', () => {
    const error = (rows) => errorOf(torusOf(2, 0.8), torus(2 * rows, rows), { scheme: 'cubic' }, 3);
    expect(orderOf(error(16), error(32))).toBeGreaterThan(3.9);
  });

  it('is 20 times nearer a sphere than PN triangles', () => {
    const error = (scheme) => {
      const surface = build(SPHERE, refineSphere(octahedron(), 1), { scheme });
      return maxOf(pointsOf(tessellate(surface, { level: 60 })), SPHERE.distance);
    };
    expect(error('cubic')).toBeCloseTo(2.03e-3, 4);
    expect(error('pn')).toBeCloseTo(4.86e-2, 3);
  });
});

describe('the bicubic interpolant', () => {
  // Without the sample the order sets in later, and the error is greatest at the centre, which level 2 meets.
  it.each([
    ['with', [10, 20], 6],
    ['without', [16, 32], 2],
  ])('has order 6 on an ellipsoid %s the centre sample', (centre, sizes, level) => {
    const options = { scheme: 'bicubic', ...(centre === 'with' && { centreSample: ELLIPSOID.nearest }) };
    expect(build(ELLIPSOID, quadEllipsoid(4), options).report.patches.bicubic).toBe(192);
    expect(orderOf(...sizes.map((cells) => errorOf(ELLIPSOID, quadEllipsoid(cells), options, level)))).toBeGreaterThan(
      5.7,
    );
  });

  // Along an open boundary the curves are not planar, and their tangents are estimates.
  it('has order 6 inside a saddle', () => {
    const error = (cells) => {
      const surface = build(SADDLE, saddleMesh(cells), { scheme: 'bicubic', centreSample: SADDLE.nearest });
      const inside = pointsOf(tessellate(surface, { level: 6 })).filter(([x, y]) => Math.max(x * x, y * y) < 0.4 ** 2);
      return maxOf(inside, SADDLE.distance);
    };
    expect(orderOf(error(12), error(24))).toBeGreaterThan(5.7);
  });

  it('gains from the centre sample on a torus', () => {
    const exact = torusOf(2, 0.8);
    const error = (options) => errorOf(exact, torus(24, 12, { jitter: 0.2 }), { scheme: 'bicubic', ...options });
    expect(error({ centreSample: exact.nearest })).toBeLessThan(error({}));
  });
});

it('is quadratic all over an ellipsoid with the quadratic interpolant, and has order 3 or more', () => {
  const surfaces = [2, 3].map((rounds) =>
    buildSurface(ELLIPSOID.dataOn(ellipsoidMesh(rounds)).mesh, { scheme: 'quadratic' }),
  );
  expect(surfaces[0].report.patches).toEqual({ quadratic: 128, cubic: 0 });
  expect(
    orderOf(...surfaces.map((surface) => maxOf(pointsOf(tessellate(surface)), ELLIPSOID.distance))),
  ).toBeGreaterThan(3);
});

it('makes an inflected edge cubic in the quadratic interpolant', () => {
  const mesh = { ...gridOf(1, 1, (i, j) => [i, j, 0]), normals: [-0.3, 0, 1, -0.3, 0.1, 1, -0.3, 0, 1, -0.3, 0.1, 1] };
  const surface = buildSurface(mesh, { scheme: 'quadratic' });
  expect(surface.report.patches).toEqual({ quadratic: 0, cubic: 2 });
  expect(maxOf(pointsOf(tessellate(surface)), ([, , z]) => Math.abs(z))).toBeLessThan(0.05);
});
