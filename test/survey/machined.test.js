import { buildSurface, evaluate, packSurface, tessellate, unpackSurface } from 'apatch';
import * as lean from 'apatch/lean';
import { controlShape } from 'apatch/shape';
import { describe, expect, it } from 'vitest';
import { largestJumps } from '../support/continuity.js';
import {
  blob,
  gridOf,
  icosahedron,
  lathe,
  mapPoints,
  octahedron,
  pointsOf,
  prism,
  refineSphere,
  torus,
} from '../support/fixtures.js';
import { degrees, maxOf, measure, norm } from '../support/measure.js';
import { distinctSchemes } from '../support/schemes.js';
import { slowCases } from '../support/suite.js';
import { countsOf, distanceToTurned, foldsOf, Manifold, meshOf, placementOf, resaved, strayOf } from './parts.js';
import { turned, turnedParts } from './parts.js';

const smooth = (mesh, options, level = 4) => tessellate(buildSurface(mesh, options), { level });
const middleOf = (surface, face) => evaluate(surface, [face], [1 / 3, 1 / 3, 1 / 3]).positions;
const polygon = (sides, radius) =>
  Array.from({ length: sides }, (_, i) => [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * i) / sides)));

const COUNTS = {
  pin: { plane: 2, cylinder: 1, cone: 2 },
  'shouldered shaft': { plane: 3, cylinder: 2, cone: 1, torus: 3 },
  bushing: { plane: 3, cylinder: 3, cone: 2, torus: 1 },
  'dome on a cone': { plane: 1, cylinder: 1, cone: 1, sphere: 1 },
  spike: { plane: 1, cylinder: 1, cone: 1 },
};

describe.each(Object.entries(turnedParts))('a %s', (name, corners) => {
  const distance = distanceToTurned(corners);

  it.each([16, ...slowCases([12, 23, 40])])('of %i sides lies on its true surface', (sides) => {
    const surface = buildSurface(turned(corners, sides));
    const fine = tessellate(surface, { level: 4 });
    expect(countsOf(surface)).toEqual(COUNTS[name]);
    expect(strayOf(fine, distance)).toBeLessThan(1e-4);
    expect(measure(fine)).toMatchObject({ finite: true, openEdges: 0, foldedEdges: 0 });
    const jumps = largestJumps(surface);
    expect(jumps.gap).toBeLessThan(1e-11);
    expect(jumps.degrees).toBeLessThan(1e-2);
  });

  it.each([1, ...slowCases([2, 3, 4, 5])])('does so when it is turned, shuffled and rounded, seed %i', async (seed) => {
    const { mesh, back } = await resaved(turned(corners, 14 + 2 * seed), seed);
    const surface = buildSurface(mesh);
    const fine = tessellate(surface, { level: 4 });
    expect(countsOf(surface)).toEqual(COUNTS[name]);
    expect(strayOf(fine, (point) => distance(back(point)))).toBeLessThan(2e-3);
    expect(measure(fine)).toMatchObject({ openEdges: 0, foldedEdges: 0 });
  });
});

it('reports radii, axes and angles', () => {
  const { regions } = buildSurface(turned(turnedParts['dome on a cone'], 16)).report;
  const near = (x) => expect.closeTo(x, 6);
  const of = (kind) => regions.find((region) => region.kind === kind);
  expect(of('cone')).toMatchObject({ faces: 32, centre: [0, 0, 27].map(near), axis: [0, 0, -1].map(near) });
  expect(of('cone').halfAngle).toBeCloseTo((Math.atan(1 / 3) * 180) / Math.PI, 6);
  expect(of('sphere')).toMatchObject({ centre: [0, 0, 15].map(near), radius: near(6) });
  expect([of('cylinder').radius, Math.abs(of('cylinder').axis[2])]).toEqual([6, 1].map(near));
  expect(of('plane').axis).toEqual([0, 0, -1].map(near));
  const ring = buildSurface(torus(20, 12, { jitter: 0.3 })).report.regions;
  expect(ring).toMatchObject([{ kind: 'torus', faces: 480, radius: near(2), tubeRadius: near(0.8) }]);
  expect(buildSurface(blob(1)).report.regions).toEqual([]);
  expect(buildSurface(turned(turnedParts.pin, 16), { creaseAngle: 60 }).report.regions).toBeUndefined();
});

describe('a part with flat faces only keeps its shape', () => {
  const hullOf = (points) => meshOf(Manifold.hull(points));
  const mirrored = (points) =>
    points.flatMap(([x, y, z]) =>
      [1, -1].flatMap((a) => [1, -1].flatMap((b) => [1, -1].map((c) => [a * x, b * y, c * z]))),
    );
  const rings = (...list) => hullOf(list.flatMap(([sides, radius, z]) => polygon(sides, radius).map((p) => [...p, z])));
  // prettier-ignore
  it.each([
    ['a hexagonal prism', prism(polygon(6, 5), 4)],
    ['a chamfered cube', hullOf(mirrored([[10, 7, 7], [7, 10, 7], [7, 7, 10]]))],
    ['a block with 30° chamfers', hullOf(mirrored([[10, 10, 4], [8, 8, 5.15]]))],
    ['a hexagon with its corners cut off', prism(polygon(6, 10).flatMap((p, i, all) => [5, 1].map((j) => p.map((x, k) => 0.85 * x + 0.15 * all[(i + j) % 6][k]))), 4)],
    ['a shallow hexagonal frustum', rings([6, 10, -5], [6, 10, 0], [6, 6, 1.5])],
    ['a low pyramid on a block', rings([6, 10, -5], [6, 10, 0], [1, 0, 3])],
    ['a roof', prism([[0, 0], [40, 0], [40, 10], [25, 13], [15, 13], [0, 10]], 20)],
  ])('%s', async (_, mesh) => {
    for (const each of [mesh, (await resaved(mesh, 3)).mesh]) {
      const [before, after] = [measure(each), measure(smooth(each))];
      expect(after.volume / before.volume).toBeCloseTo(1, 4);
      expect(after.area / before.area).toBeCloseTo(1, 4);
    }
  });
});

describe('what is meant to be round stays round', () => {
  it('an icosahedron', () => expect(strayOf(smooth(icosahedron()), (p) => norm(p) - 1)).toBeLessThan(1e-10));

  it.each([7, 8, 9])('a limb of %i sides', (sides) => {
    const fine = smooth(lathe(sides, [[0, 0], [1, 0], [1, 4], [0, 4]])); // prettier-ignore
    const wall = pointsOf(fine).filter(([, , z]) => z > 0.1 && z < 3.9);
    expect(maxOf(wall, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(1e-5);
  });

  it('a limb of eight sides that swells', () => {
    const limb = lathe(8, [[0, 0], [0.8, 0], [1, 2], [0.9, 4], [0, 4]]); // prettier-ignore
    expect(buildSurface(limb).report.creaseEdges).toBe(16);
  });

  it('a capsule of eight sides', () => {
    const capsule = lathe(8, [[0, -0.6], [0.7, -0.4], [1, 0.2], [1, 2], [1, 4], [1, 6], [0.7, 6.6], [0, 6.8]]); // prettier-ignore
    expect(buildSurface(capsule).report.creaseEdges).toBe(0);
  });

  it('a turned shape whose outline is no arc', () => {
    const outline = Array.from({ length: 10 }, (_, i) => [2 + Math.sin(0.6 * i), i]);
    expect(buildSurface(lathe(16, [[0, 0], ...outline, [0, 9]])).report.creaseEdges).toBe(32);
  });

  it('the wall of an ellipse, between flat ends', () => {
    const fine = smooth(mapPoints(prism(polygon(24, 1), 1), ([x, y, z]) => [3 * x, 2 * y, z]));
    expect(measure(fine).volume / (6 * Math.PI)).toBeCloseTo(1, 2);
    expect(maxOf(pointsOf(fine), ([, , z]) => Math.abs(z - 0.5))).toBeLessThan(0.5 + 1e-12);
  });
});

describe('solids that were joined or cut as facets', () => {
  const rod = (radius, sides) => Manifold.cylinder(30, radius, radius, sides, true);
  const across = (solid) => solid.rotate([90, 0, 0]);
  const toRod = (radius, a, b, along) => Math.max(Math.hypot(a, b) - radius, Math.abs(along) - 15);
  const toBox = (point, centre, half) => Math.max(...point.map((x, k) => Math.abs(x - centre[k]) - half[k]));
  const holes = [-9, 0, 9].flatMap((x) => [-4.5, 4.5].map((y) => [x, y]));
  // prettier-ignore
  it.each([
    ['a cross hole', rod(8, 24).subtract(across(rod(3.5, 16))), ([x, y, z]) => Math.max(toRod(8, x, y, z), 3.5 - Math.hypot(x, z))],
    ['a cross', rod(8, 20).add(across(rod(5, 14))), ([x, y, z]) => Math.min(toRod(8, x, y, z), toRod(5, x, z, y))],
    ['a flat on a shaft', rod(8, 24).subtract(Manifold.cube([4, 20, 40], true).translate([9, 0, 0])), ([x, y, z]) => Math.max(toRod(8, x, y, z), x - 7)],
    ['a drilled ball', Manifold.sphere(10, 24).subtract(rod(4, 18)), ([x, y, z]) => Math.max(Math.hypot(x, y, z) - 10, 4 - Math.hypot(x, y))],
    ['a plate of holes', holes.reduce((plate, [x, y]) => plate.subtract(rod(3.8, 12).translate([x, y, 0])), Manifold.cube([28, 19, 2], true)),
      (p) => Math.max(toBox(p, [0, 0, 0], [14, 9.5, 1]), ...holes.map(([x, y]) => 3.8 - Math.hypot(p[0] - x, p[1] - y)))],
    ['a thin tube', rod(12, 20).subtract(rod(11.6, 17).scale([1, 1, 2])), ([x, y, z]) => Math.max(toRod(12, x, y, z), 11.6 - Math.hypot(x, y))],
  ])('%s', (_, solid, distance) => {
    const fine = smooth(meshOf(solid), {}, 8);
    expect(strayOf(fine, distance)).toBeLessThan(2e-3);
    expect(measure(fine).openEdges).toBe(0);
    expect(foldsOf(fine)).toBe(0);
  });

  it('come back onto their crossing when the part is moved', () => {
    const mesh = meshOf(rod(8, 24).subtract(across(rod(3.5, 16))));
    const surface = buildSurface(mesh);
    const atRest = pointsOf(tessellate(surface, { level: 3 }));
    const { there, back } = placementOf(2, 10);
    surface.update({ positions: mapPoints(mesh, there).positions });
    const moved = pointsOf(tessellate(surface, { level: 3 })).map(back);
    expect(maxOf(moved, (p, i) => norm(p.map((x, k) => x - atRest[i][k])))).toBeLessThan(1e-4);
  });
});

it('knows the ball that rolls between a slanted pin and a plate', () => {
  // The ball's centre keeps 2 from the plane z = 0, and 7 from the pin's axis.
  const [sine, cosine] = [Math.sin(0.35), Math.cos(0.35)];
  const axis = [sine, 0, cosine];
  const centreAt = (turn) => [(7 * Math.cos(turn) + 2 * sine) / cosine, 7 * Math.sin(turn), 2];
  const mesh = gridOf(20, 4, (i, j) => {
    const turn = (2 * Math.PI * (i % 20)) / 20;
    const centre = centreAt(turn);
    const inward = [-cosine * Math.cos(turn), -Math.sin(turn), sine * Math.cos(turn)];
    const share = [0, 0, 0.3 + 0.2 * (i % 2), 1, 1][j];
    const direction = inward.map((x, k) => share * x - (1 - share) * (k === 2));
    const point = centre.map((x, k) => x + (2 * direction[k]) / norm(direction));
    return j === 0 ? [3 * point[0], 3 * point[1], 0] : point.map((x, k) => x + (j === 4 ? 15 * axis[k] : 0));
  });
  const surface = buildSurface(mesh);
  expect([countsOf(surface), surface.report.creaseEdges]).toEqual([{ plane: 1, cylinder: 1 }, 0]);
  const spine = Array.from({ length: 2000 }, (_, i) => centreAt((Math.PI * i) / 1000));
  const offTrack = (face) => {
    const position = middleOf(surface, face);
    return Math.abs(Math.min(...spine.map((centre) => Math.hypot(...centre.map((x, k) => x - position[k])))) - 2);
  };
  const blend = Array.from({ length: 160 }, (_, face) => face).filter((face) => face % 8 >= 2 && face % 8 < 6);
  expect(maxOf(blend, offTrack)).toBeLessThan(0.02);
});

describe('a part that moves', () => {
  const corners = turnedParts['shouldered shaft'];
  const mesh = turned(corners, 16);

  it('is fitted again after a turn and a change of size', () => {
    const surface = buildSurface(mesh);
    const { there, back } = placementOf(4);
    surface.update({ positions: Float32Array.from(mapPoints(mesh, (p) => there(p.map((x) => 3 * x))).positions) });
    expect(countsOf(surface)).toEqual(COUNTS['shouldered shaft']);
    const distance = distanceToTurned(corners);
    expect(strayOf(tessellate(surface, { level: 4 }), (p) => distance(back(p).map((x) => x / 3)))).toBeLessThan(1e-4);
  });

  it('becomes free-form where it is bent, and is itself again at rest', () => {
    const surface = buildSurface(mesh);
    const atRest = tessellate(surface, { level: 4 });
    surface.update({ positions: mapPoints(mesh, ([x, y, z]) => [x + 0.002 * z * z * y, 1.2 * y, z]).positions });
    expect(countsOf(surface)).toEqual({ plane: 3 });
    expect(measure(tessellate(surface, { level: 4 }))).toMatchObject({ finite: true, openEdges: 0 });
    surface.update({ positions: mesh.positions.map(() => 0) });
    expect(measure(tessellate(surface, { level: 2 })).finite).toBe(true);
    surface.update({ positions: mesh.positions });
    expect(tessellate(surface, { level: 4 }).positions).toEqual(atRest.positions);
  });

  it('passes between threads, and to apatch/lean as bridges', () => {
    const surface = buildSurface(mesh);
    const fine = tessellate(surface, { level: 4 });
    const [copy, leanCopy] = [unpackSurface, lean.unpackSurface].map((unpack) => unpack(packSurface(surface).packed));
    expect(tessellate(copy, { level: 4 }).positions).toEqual(fine.positions);
    expect(measure(tessellate(leanCopy, { level: 4 })).volume / measure(fine).volume).toBeCloseTo(1, 2);
    for (const each of [copy, leanCopy]) {
      each.update({ positions: mapPoints(mesh, placementOf(1).there).positions });
      expect(measure(tessellate(each, { level: 4 })).volume / measure(fine).volume).toBeCloseTo(1, 2);
    }
  });
});

it.each(distinctSchemes.slice(1, -2))('%s takes the creases and normals of a pin', (scheme) => {
  const fine = smooth(turned(turnedParts.pin, 24), { scheme });
  expect(strayOf(fine, distanceToTurned(turnedParts.pin))).toBeLessThan(0.02);
});

it('takes true normals, and leaves a part whose normals were averaged', () => {
  const tube = lathe(12, [[1, 0], [1, 2]]); // prettier-ignore
  const withNormals = (tilt) => ({
    ...tube,
    normals: pointsOf(tube).flatMap(([x, y, z]) => [x, y, tilt * (z - 1) * x]),
  });
  expect(countsOf(buildSurface(withNormals(0)))).toEqual({ cylinder: 1 });
  expect(countsOf(buildSurface(withNormals(0.5)))).toEqual({});
});

it('lets a fullness push a projected face, and a tilt shape a flat one', () => {
  const surface = buildSurface(turned(turnedParts.spike, 12));
  const reachOf = () => Math.hypot(...middleOf(surface, 2).slice(0, 2));
  controlShape(surface).fullness(2).set(2);
  expect(reachOf()).toBeGreaterThan(6.05);
  expect(largestJumps(surface).degrees).toBeLessThan(1e-8);
  const block = buildSurface(meshOf(Manifold.cube([4, 4, 4]).refine(4)));
  const inner = pointsOf(meshOf(Manifold.cube([4, 4, 4]).refine(4))).findIndex((p) => p.join() === '2,2,4');
  expect(controlShape(block).tilt(inner, 0).set(10)).toBe(10);
});

describe.each([{}, { creaseAngle: 180 }])('exact gradients give the quadric itself, with %j', (options) => {
  const sheet = (height, slopes) => {
    const mesh = gridOf(4, 3, (i, j) => [i / 2 - 1, j / 1.5 - 1.1, height(i / 2 - 1, j / 1.5 - 1.1)]);
    return [mesh, ([x, y, z]) => z - height(x, y), ([x, y]) => [...slopes(x, y).map((slope) => -slope), 1]];
  };
  const stretched = mapPoints(octahedron(), ([x, y, z]) => [x, Math.SQRT2 * y, 2 * z]);
  // prettier-ignore
  it.each([
    ['an octahedron', stretched, ([x, y, z]) => 4 * x * x + 2 * y * y + z * z - 4, ([x, y, z]) => [8 * x, 4 * y, 2 * z]],
    ['a paraboloid', ...sheet((x, y) => 0.6 * x * x + 0.3 * y * y, (x, y) => [1.2 * x, 0.6 * y])],
    ['a saddle', ...sheet((x, y) => 0.5 * x * x - 0.4 * y * y + 0.3 * x * y, (x, y) => [x + 0.3 * y, 0.3 * x - 0.8 * y])],
  ])('%s', (_, mesh, value, gradient) => {
    const fine = smooth({ ...mesh, normals: pointsOf(mesh).flatMap(gradient) }, options, 12);
    const normals = pointsOf({ positions: fine.normals });
    expect(strayOf(fine, value)).toBeLessThan(1e-12);
    expect(maxOf(pointsOf(fine), (point, i) => degrees(gradient(point), normals[i]))).toBeLessThan(1e-9);
    expect(measure(fine).foldedEdges).toBe(0);
  });
});

it('puts a corner that lies on the axis of a sphere on that sphere', () => {
  const { positions, indices } = mapPoints(refineSphere(icosahedron(), 1), (point) => point.map((x) => 1.5 * x));
  // Each missing face changes the rounding of the fit.
  for (let face = 0; face < 8; face++) {
    const surface = buildSurface({ positions, indices: indices.toSpliced(3 * face, 3) });
    expect(surface.report.regions).toMatchObject([{ kind: 'sphere' }]);
    const points = pointsOf(tessellate(surface, { level: 2 }));
    expect(maxOf(points, (point) => Math.abs(norm(point) - 1.5))).toBeLessThan(1e-9);
  }
});
