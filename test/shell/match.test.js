// Shells between two walls whose faces differ.
import { tessellate } from 'apatch';
import { buildShell, buildShellAsync } from 'apatch/shell';
import { expect, it } from 'vitest';
import {
  ballField,
  boxField,
  griddedCube,
  marchingCubes,
  torusField,
  withNoise,
} from '../../bench/models/isosurfaces.js';
import { fixtures, gridOf, icosahedron, lathe, mapPoints, pointsOf, refineSphere } from '../support/fixtures.js';
import { maxOf, measure, norm } from '../support/measure.js';
import { slow } from '../support/suite.js';

const scaled = (mesh, factor) => mapPoints(mesh, (p) => p.map((x) => x * factor));
const shifted = (mesh, by) => mapPoints(mesh, ([x, y, z]) => [x + by, y, z]);
const reversed = (mesh) => ({ ...mesh, indices: mesh.indices.toReversed() });
const together = (a, b) => ({
  positions: [...a.positions, ...b.positions],
  indices: [...a.indices, ...b.indices.map((v) => v + a.positions.length / 3)],
});
const contour = (radius, samples = 14) => marchingCubes(ballField(radius), samples);
const dome = (radius) => marchingCubes((x, y, z) => Math.hypot(x, y, z - 1) - radius, 16);
const can = (sides, radius, low, high) => lathe(sides, [[0, low], [radius, low], [radius, high], [0, high]]); // prettier-ignore
const ballVolume = (radius) => (4 / 3) * Math.PI * radius ** 3;
const cube = mapPoints(fixtures.cube.mesh, (p) => p.map((x) => 2 * x - 1));
const [coarse, ball] = [icosahedron(), refineSphere(icosahedron(), 1)];

function expectSolid(shell, euler, volume, share) {
  const solid = measure(tessellate(shell, { level: 2 }));
  expect(solid).toMatchObject({ openEdges: 0, misorientedEdges: 0, foldedEdges: 0, finite: true, euler });
  expect(shell.report.folded).toEqual([]);
  expect(Math.abs(solid.volume / volume - 1)).toBeLessThan(share);
}

slow(it)('two marching-cubes spheres give a closed shell', () => {
  const shell = buildShell(contour(0.7, 24), { outer: contour(0.8, 24) });
  expectSolid(shell, 4, ballVolume(0.8) - ballVolume(0.7), 0.01);
  expect(maxOf(pointsOf(tessellate(shell.withLayer(0), { level: 2 })), (p) => Math.abs(norm(p) - 0.75))).toBeLessThan(
    0.005,
  );
  expect(shell.report.error).toBeGreaterThan(0);
  expect(shell.report.error).toBeLessThan(0.005);
});

it.each([
  ['cubes, corner to corner', scaled(griddedCube(3), 0.4), cube, 4, 8 - 0.8 ** 3],
  [
    'sheets, border to border',
    gridOf(3, 3, (i, j) => [i / 3, j / 3, 0]),
    gridOf(5, 4, (i, j) => [i / 5, j / 4, -0.1]),
    2,
    0.1,
  ],
  [
    'sheets with as many faces',
    gridOf(2, 3, (i, j) => [i / 2, j / 3, 0]),
    gridOf(3, 2, (i, j) => [i / 3, j / 2, 0.1]),
    2,
    0.1,
  ],
])('joins %s', (_, inner, outer, euler, volume) => {
  expectSolid(buildShell(inner, { outer }), euler, volume, 1e-9);
});

slow(
  it.each([
    ['contours that face each other', contour(0.7), reversed(contour(0.8)), 4, ballVolume(0.8) - ballVolume(0.7)],
    ['contours that the grid cuts open', dome(0.7), dome(0.8), 2, (ballVolume(0.8) - ballVolume(0.7)) / 2],
    ['tori', marchingCubes(torusField(0.6, 0.2), 20), marchingCubes(torusField(0.6, 0.3), 20), 0, 0.06 * Math.PI ** 2],
    ['a cube and the ball round it', scaled(cube, 0.4), contour(0.9), 4, ballVolume(0.9) - 0.8 ** 3],
  ]),
)('joins %s', (_, inner, outer, euler, volume) => {
  expectSolid(buildShell(inner, { outer }), euler, volume, 0.03);
});

slow(
  it.each([
    ['a can', can(12, 0.9, 0.1, 1.9), Math.PI * 0.81 * 1.8],
    ['a ball', mapPoints(ball, ([x, y, z]) => [0.7 * x, 0.7 * y, 1 + 0.7 * z]), ballVolume(0.7)],
  ]),
)('keeps the rims of a can round %s', (_, inner, volume) => {
  const shell = buildShell(inner, { outer: can(20, 1, 0, 2) });
  expectSolid(shell, 4, 2 * Math.PI - volume, 0.005);
  const offset = ([x, y, z]) => Math.abs(Math.max(Math.hypot(x, y), Math.abs(z - 1)) - 1);
  expect(maxOf(pointsOf(tessellate(shell.withLayer(1), { level: 2 })), offset)).toBeLessThan(0.02);
});

slow(it)('takes a fold in a noisy contour for no crossing', () => {
  const shell = buildShell(withNoise(contour(0.7, 20), 0.003), { outer: withNoise(contour(0.8, 20), 0.003, 2) });
  const { openEdges, volume } = measure(tessellate(shell, { level: 1 }));
  expect([openEdges, volume / (ballVolume(0.8) - ballVolume(0.7))]).toEqual([0, expect.closeTo(1, 1)]);
});

slow(it)("divides the inner wall to follow the outer's detail, and keeps its attributes", async () => {
  const radius = ([x, y, z]) => 1.5 + 0.1 * Math.sin(4 * x) * Math.cos(4 * y + z);
  const outer = mapPoints(refineSphere(coarse, 3), (p) => p.map((x) => x * radius(p)));
  const height = { size: 1, values: pointsOf(coarse).map(([, , z]) => z) };
  const shares = [];
  const options = { outer, onProgress: (share) => shares.push(share) };
  const shell = await buildShellAsync({ ...coarse, attributes: { height } }, options);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  const wall = pointsOf(tessellate(shell.withLayer(1), { level: 2 }));
  expect(maxOf(wall, (p) => Math.abs(norm(p) - radius(p.map((x) => x / norm(p)))))).toBeLessThan(0.03);
  const inner = tessellate(shell.withLayer(-1), { level: 1 });
  expect(maxOf(pointsOf(inner), ([, , z], v) => Math.abs(inner.attributes.height.values[v] - z))).toBeLessThan(0.25);
});

const hook = (x, y, z) =>
  Math.min(
    ballField(0.4)(x, y, z),
    boxField([0.15, 0.15, 0.4])(x, y, z - 0.45),
    boxField([0.5, 0.15, 0.15])(x - 0.35, y, z - 0.72),
  );

const refuses = (_, inner, outer, message) =>
  expect(() => buildShell(inner, { outer })).toThrow(
    expect.objectContaining({ code: 'invalid-mesh', message: expect.stringMatching(message) }),
  );

it.each([
  ['cross', coarse, shifted(scaled(ball, 1.2), 0.5), /walls cross near \(-0\.\d+, /],
  ['are swapped', scaled(ball, 1.5), coarse, /walls cross at .*swapped/],
  ['are one', cube, griddedCube(2), /walls touch at \(/],
  [
    'differ by a handle',
    scaled(fixtures['jittered torus'].mesh, 0.2),
    ball,
    /topology.* closed with 1 handle, .* 0 handles/,
  ],
  [
    'differ by a hole',
    scaled(coarse, 0.5),
    { ...cube, indices: cube.indices.slice(3) },
    /topology.*outer part has 1 border/,
  ],
  [
    'differ by a part',
    together(coarse, shifted(coarse, 3)),
    scaled(ball, 6),
    /the inner has 2 parts and the outer has 1; .* at \(/,
  ],
])('refuses walls that %s', refuses);

slow(it)('refuses walls that differ too much in shape', () => {
  refuses('', scaled(ball, 0.3), marchingCubes(hook, 14), /differ too much in shape near \(0\.[3-9]/);
});
