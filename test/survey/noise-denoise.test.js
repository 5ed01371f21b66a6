import { buildSurface, buildSurfaceAsync, packSurface, unpackSurface } from 'apatch';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import {
  ballField,
  boxField,
  griddedCube,
  gyroidField,
  marchingCubes,
  maskOf,
} from '../../bench/models/isosurfaces.js';
import { torusField, turned, voxelBlocks, withNoise } from '../../bench/models/isosurfaces.js';
import { icosahedron, refineSphere } from '../../bench/models/shapes.js';
import { cases, gridOf, mapPoints, pointsOf, torus } from '../support/fixtures.js';
import { diagonalOf, maxOf, measure, weldExactly } from '../support/measure.js';
import { checker, hasShared, itOnSharedMeshes, sharedMesh } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import {
  atLevel,
  distancesTo,
  largestDifference,
  reported,
  resaved,
  rootMeanSquare,
  shuffledSoup,
  worstNormal,
} from './noise.js';

const DENOISE = { denoise: true };
const BALL = ballField(0.8);
const voxelBall = marchingCubes(maskOf(BALL), 16);
const sphere = refineSphere(icosahedron(), 3);
const noisySphere = withNoise(sphere, 0.02);
const denoised = (mesh, level, options) => atLevel(buildSurface(mesh, { ...DENOISE, ...options }), level);
const errorOf = (mesh, field) => rootMeanSquare(distancesTo(mesh, field));

describe('the steps of a mask go', () => {
  it.each([
    ['a ball', BALL, voxelBall],
    ...slowCases([
      ['a ball of blocks', BALL, voxelBlocks(BALL, 16)],
      ['a ball in thick slices', BALL, marchingCubes(maskOf(BALL), [40, 40, 14])],
      ['a torus', torusField(0.6, 0.25), marchingCubes(maskOf(torusField(0.6, 0.25)), 32)],
      ['a ball with wide terraces', ballField(0.9), marchingCubes(maskOf(ballField(0.9)), 48)],
    ]),
  ])('on %s, which keeps its volume', (_, field, mesh) => {
    const fine = denoised(mesh, 3);
    const found = measure(fine);
    expect(found).toMatchObject({ openEdges: 0, euler: measure(mesh).euler });
    expect(found.sharpestEdge).toBeLessThan(20);
    expect(Math.abs(found.volume / measure(mesh).volume - 1)).toBeLessThan(0.015);
    expect(worstNormal(fine, field)).toBeLessThan(20);
    expect(errorOf(denoised(mesh, 1), field)).toBeLessThan(0.6 * errorOf(mesh, field));
  });

  it.runIf(hasShared)('on voxel-ball.obj', () => {
    const found = checker.report(weldExactly(denoised(reported('voxel-ball.obj'), 4)));
    expect(found.sharpestEdge).toBeLessThan(20);
    expect(found.bending).toBeLessThan(12);
    expect(Math.abs(found.volume / 2.145 - 1)).toBeLessThan(0.015);
  });

  slow(it)('however it was saved', () => {
    const [plain, saved] = [voxelBall, shuffledSoup(resaved(voxelBall))].map((mesh) => measure(denoised(mesh, 2)));
    expect(saved.volume / plain.volume).toBeCloseTo(1, 3);
    expect(saved.area / plain.area).toBeCloseTo(1, 3);
  });

  it('and a box gets its edges back', () => {
    // These half sides end halfway between samples, where a mask puts its vertices.
    const halves = [0.75, 0.625, 0.5].map((x) => x + 0.0625);
    const found = measure(denoised(marchingCubes(maskOf(boxField(halves)), 17), 2));
    expect(found.sharpestEdge).toBeCloseTo(90, 0);
    expect(found.volume / (8 * halves[0] * halves[1] * halves[2])).toBeCloseTo(1, 2);
  });

  slow(it)('and a thin ring stays', () => {
    const ring = marchingCubes(maskOf(torusField(0.6, 0.08)), 28);
    expect(measure(denoised(ring, 1)).volume / measure(ring).volume).toBeCloseTo(1, 1);
  });

  slow(it)('and a border stays in the side of its grid', () => {
    const fine = denoised(marchingCubes(maskOf(gyroidField(3)), 16), 1);
    const isInSide = (point) => maxOf(point, Math.abs) > 1 - 1e-6;
    expect(maxOf([...fine.positions], Math.abs)).toBeLessThan(1 + 1e-6);
    expect(pointsOf(fine).filter(isInSide).length).toBe(measure(fine).openEdges);
  });
});

describe('noise goes', () => {
  it('from a sphere, which keeps its volume and has no crease', () => {
    const surface = buildSurface(noisySphere, DENOISE);
    const coarse = atLevel(surface, 1);
    expect(errorOf(coarse, ballField(1))).toBeLessThan(0.4 * errorOf(noisySphere, ballField(1)));
    expect(measure(coarse).volume / measure(noisySphere).volume).toBeCloseTo(1, 3);
    expect(worstNormal(atLevel(surface, 3), ballField(1))).toBeLessThan(10);
    expect(surface.report.creaseEdges).toBe(0);
  });

  it.each([0.1, ...slowCases([0.02, 0.2])])('from a cube, which keeps its edges, at %f of a cell', (share) => {
    const mesh = withNoise(griddedCube(12), share / 6, 3);
    const surface = buildSurface(mesh, DENOISE);
    const fine = atLevel(surface, 2);
    expect(surface.report.creaseEdges).toBe(12 * 12);
    expect(errorOf(fine, boxField([1, 1, 1]))).toBeLessThan((0.3 * share) / 6);
    expect(measure(fine).volume / measure(mesh).volume).toBeCloseTo(1, 2);
    expect(measure(fine).foldedEdges).toBe(0);
  });

  slow(it.runIf(hasShared))('from fandisk.obj, which keeps its creases', () => {
    const { mesh, nested } = sharedMesh('fandisk.obj');
    const noisy = withNoise(mesh, 0.0014 * diagonalOf(mesh), 5);
    const surface = buildSurface(noisy, DENOISE);
    const toTruth = checker.distanceTo(nested);
    const [before, after] = [noisy, atLevel(surface, 1)].map((m) => rootMeanSquare(pointsOf(m).map(toTruth)));
    expect(after).toBeLessThan(0.35 * before);
    // The clean model has 700 edges that turn by over 60°, and 760 by over 15°.
    expect(surface.report.creaseEdges).toBeGreaterThan(680);
    expect(surface.report.creaseEdges).toBeLessThan(800);
    expect(measure(atLevel(surface, 2)).volume / measure(mesh).volume).toBeCloseTo(1, 2);
  });

  slow(it)('from one part, while a clean one beside it stays', () => {
    const [clean, count] = [mapPoints(torus(24, 12), ([x, y, z]) => [x, y, z + 5]), noisySphere.positions.length / 3];
    const both = {
      positions: [...noisySphere.positions, ...clean.positions],
      indices: [...noisySphere.indices, ...clean.indices.map((v) => v + count)],
    };
    const [withIt, without] = [DENOISE, {}].map((options) => atLevel(buildSurface(both, options), 1).positions);
    expect(withIt.subarray(3 * count)).toEqual(without.subarray(3 * count, 3 * (count + 24 * 12)));
    expect(errorOf({ positions: withIt.subarray(0, 3 * count) }, ballField(1))).toBeLessThan(0.008);
  });

  slow(it)('with the normals that were computed from it, and with a number for the angle', () => {
    const { positions, indices, normals } = atLevel(buildSurface(noisySphere, { creaseAngle: 180 }), 1);
    for (const options of [{}, { creaseAngle: 60 }]) {
      expect(worstNormal(denoised({ positions, indices, normals }, 2, options), ballField(1))).toBeLessThan(10);
    }
  });

  it('but a marked crease stays, however gentle', () => {
    const roof = withNoise(
      gridOf(20, 20, (i, j) => [i, j, 0.05 * Math.abs(i - 10)]),
      0.1,
    );
    const edges = Array.from({ length: 20 }, (_, j) => [210 + j, 211 + j]).flat();
    expect(
      buildSurface({ ...roof, creases: { edges, sharpness: Array(20).fill(Infinity) } }, DENOISE).report.creaseEdges,
    ).toBe(20);
  });

  slow(it)('in turns, with rising progress', async () => {
    const shares = [];
    const surface = await buildSurfaceAsync(voxelBall, { ...DENOISE, onProgress: (share) => shares.push(share) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(atLevel(surface, 1).positions).toEqual(denoised(voxelBall, 1).positions);
  });

  slow(it)('from under a shell, which refuses it for a pair', () => {
    const shell = buildShell(voxelBall, { thickness: '2%', layer: 0, ...DENOISE });
    expect(worstNormal(atLevel(shell, 2), BALL)).toBeLessThan(20);
    expect(() => buildShell(sphere, { outer: sphere, ...DENOISE })).toThrow('denoise goes with thickness');
    expect(() => buildShell(sphere, { thickness: 1, denoise: 1 })).toThrow('denoise');
  });
});

describe('an open border', () => {
  const sheet = withNoise(
    gridOf(24, 24, (i, j) => [i, j, 2 * Math.sin(i / 5)]),
    0.12,
  );
  const border = [...Array(625).keys()].filter((v) => v < 25 || v >= 600 || v % 25 === 0 || v % 25 === 24);
  const outward = (points) => border.map((v) => Math.max(...[0, 1].map((k) => Math.abs(points[v][k] - 12))) - 12);

  it('is smoothed, and does not draw in, at its corners either', () => {
    const fine = denoised(sheet, 1);
    const [before, after] = [sheet, fine].map((mesh) => outward(pointsOf(mesh)));
    expect(Math.abs(after.reduce((sum, x, i) => sum + x - before[i], 0) / after.length)).toBeLessThan(0.02);
    expect(rootMeanSquare(after)).toBeLessThan(0.7 * rootMeanSquare(before));
    for (const v of [0, 24, 600, 624])
      expect(largestDifference(pointsOf(fine)[v], pointsOf(sheet)[v])).toBeLessThan(0.3);
  });

  it('stays put if it is shared', () => {
    const [after, before] = [pointsOf(denoised(sheet, 1, { boundary: 'shared' })), pointsOf(sheet)];
    expect(border.map((v) => after[v])).toEqual(border.map((v) => before[v]));
    expect(errorOf({ positions: after.flat() }, (x, _, z) => z - 2 * Math.sin(x / 5))).toBeLessThan(0.07);
  });
});

describe('a clean mesh', () => {
  const shiftOf = (mesh, options) =>
    largestDifference(denoised(mesh, 1, options).positions, atLevel(buildSurface(mesh, options), 1).positions) /
    diagonalOf(mesh);

  it.each([
    ...slowCases(cases),
    ['a sphere', sphere],
    ['a gridded cube', griddedCube(10)],
    ['a fine torus', torus(64, 32)],
  ])('stays: %s', (_, mesh, options) => expect(shiftOf(mesh, options)).toBeLessThan(1e-3));

  slow(itOnSharedMeshes)('nearly stays: %s', (name) => {
    const { mesh, nested } = sharedMesh(name);
    const distances = pointsOf(denoised(mesh, 1)).map(checker.distanceTo(nested));
    expect(rootMeanSquare(distances) / diagonalOf(mesh)).toBeLessThan(1e-3);
  });
});

describe('an update of a denoised surface takes positions of the input', () => {
  const move = (mesh) => mapPoints(mesh, (point) => turned(point).map((x) => 3 * x - 1)).positions;

  it.each([['a mask', voxelBall], ...slowCases([['a soup', shuffledSoup(noisySphere)]])])(
    'so the same ones change nothing, and %s turns and grows without its noise',
    (_, mesh) => {
      const surface = unpackSurface(structuredClone(packSurface(buildSurface(mesh, DENOISE)).packed));
      const rest = atLevel(surface, 2);
      surface.update({ positions: mesh.positions });
      expect(atLevel(surface, 2).positions).toEqual(rest.positions);
      surface.update({ positions: move(mesh) });
      expect(largestDifference(atLevel(surface, 2).positions, move(rest))).toBeLessThan(1e-6);
      surface.update({ positions: mesh.positions.map(() => 0) });
      expect(measure(atLevel(surface, 2)).finite).toBe(true);
      surface.update({ positions: mesh.positions });
      expect(
        largestDifference(atLevel(surface, 1).positions, rest.positions.subarray(0, 3 * surface.report.vertices)),
      ).toBeLessThan(1e-12);
    },
  );

  it('and a vertex that moves alone makes a bump, as in an update of all', () => {
    const positions = noisySphere.positions.map((x, i) => (i < 3 ? 1.2 * x : x));
    const [one, all] = [{ vertices: [0], positions: positions.slice(0, 3) }, { positions }].map((update) => {
      const surface = buildSurface(noisySphere, DENOISE);
      surface.update(update);
      return atLevel(surface, 2);
    });
    expect(largestDifference(one.positions, all.positions)).toBeLessThan(1e-12);
    expect(Math.hypot(...pointsOf(one)[0])).toBeCloseTo(1.2, 1);
    expect(distancesTo(one, ballField(1)).filter((distance) => distance > 0.04).length).toBeLessThan(20);
  });
});
