import { buildSurface, closestPoint, evaluate, packSurface, unpackSurface } from 'apatch';
import { readMesh } from 'apatch/io';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import {
  ballField,
  blobField,
  boxField,
  griddedCube,
  gyroidField,
  marchingCubes,
} from '../../bench/models/isosurfaces.js';
import { marchingTetrahedra, maskOf, torusField, turned, voxelBlocks } from '../../bench/models/isosurfaces.js';
import { icosahedron, lathe, refineSphere } from '../../bench/models/shapes.js';
import { cleanMesh } from '../../src/mesh/intake.js';
import { checkMesh } from '../../src/mesh/validate.js';
import { finish } from '../../src/steps.js';
import { isIsosurface } from '../../src/survey/noise/index.js';
import { gridOf, mapPoints, pointsOf, torus } from '../support/fixtures.js';
import { cross, maxOf, measure, norm, sub, weldExactly } from '../support/measure.js';
import { checker, hasShared, itOnSharedMeshes, sharedMesh } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import {
  atLevel,
  gradientOf,
  largestDifference,
  reported,
  resaved,
  sharedBytes,
  shuffledSoup,
  worstNormal,
} from './noise.js';

const BALL = ballField(0.8);
const CELL = 2 / 13;
const ball = marchingCubes(BALL, 14);
const isTakenForOne = (mesh) => isIsosurface(finish(cleanMesh(checkMesh(mesh))));
const saves = (mesh) => [mesh, resaved(mesh), shuffledSoup(resaved(mesh, [1, 0.7, 3]))];

describe('an isosurface is recognised, however it was saved', () => {
  it.each([
    ['marching cubes', ball],
    ['marching tetrahedra', marchingTetrahedra(blobField(2), 14)],
    ['a mask', marchingCubes(maskOf(torusField(0.6, 0.25)), 20)],
    ['an open one', marchingCubes(gyroidField(3), 12)],
    ['a gentle slope', marchingCubes((x, y, z) => z - 0.25 * Math.sin(3 * x) * Math.cos(2 * y), 24)],
    ['uneven slices', marchingCubes(BALL, [24, 24, 8])],
  ])('%s', (_, mesh) => expect(saves(mesh).map(isTakenForOne)).toEqual([true, true, true]));

  const rounded = (cells, radius) =>
    mapPoints(griddedCube(cells), (point) => {
      const core = point.map((x) => Math.max(radius - 1, Math.min(1 - radius, x)));
      return sub(point, core).map((x, k, offset) => core[k] + (radius * x) / norm(offset));
    });
  it.each([
    ['a gridded cube', griddedCube(8)],
    ...[0.1, 0.2, 0.3, 0.5].map((radius) => [`a gridded box with edges of radius ${radius}`, rounded(10, radius)]),
    ['blocks', voxelBlocks(BALL, 12)],
    ['a height field', gridOf(16, 16, (i, j) => [i, j, Math.sin(i / 2) * Math.cos(j / 3)])],
    ['a small ball', refineSphere(icosahedron(), 1)],
    ['a torus', torus(24, 12)],
    [
      'a tube of even rings',
      lathe(
        6,
        Array.from({ length: 12 }, (_, i) => [2, i]),
      ),
    ],
  ])('and %s is none', (_, mesh) => expect(saves(mesh).map(isTakenForOne)).toEqual([false, false, false]));

  itOnSharedMeshes('nor is %s', (name) => expect(isTakenForOne(sharedMesh(name).mesh)).toBe(false));

  it.runIf(hasShared)('nor is a CAD export', async () => {
    for (const name of ['chamfered-block', 'filleted-box', 'knob', 'nut', 'pin', 'plate', 'tee', 'tee-csg', 'vase']) {
      const { positions, indices } = await readMesh(sharedBytes('cad', `${name}.stl`), { name: `${name}.stl` });
      expect(saves({ positions, indices }).map(isTakenForOne), name).toEqual([false, false, false]);
    }
  });
});

describe('by default', () => {
  it.each([
    ['a ball', BALL, marchingCubes, 20, 8],
    ...slowCases([
      ['a gyroid in a box', gyroidField(3), marchingCubes, 16, 25],
      ['a torus', torusField(0.6, 0.25), marchingCubes, 24, 15],
      ['blobs', blobField(1), marchingCubes, 26, 30],
      ['a rounded box', boxField([0.8, 0.6, 0.5], 0.25), marchingCubes, 21, 15],
      ['a ball of tetrahedra', BALL, marchingTetrahedra, 16, 25],
    ]),
  ])('%s has no fold, keeps its topology, and has its normals', (_, field, march, samples, most) => {
    const mesh = march(field, samples);
    const surface = buildSurface(mesh);
    const fine = atLevel(surface, 4);
    expect(measure(fine)).toMatchObject({ foldedEdges: 0, misorientedEdges: 0, euler: measure(mesh).euler });
    expect(worstNormal(fine, field)).toBeLessThan(most);
    expect(surface.report.creaseEdges).toBe(0);
  });

  it.runIf(hasShared)('iso-ball.obj is round', () => {
    const found = checker.report(weldExactly(atLevel(buildSurface(reported('iso-ball.obj')), 4)));
    expect(found).toMatchObject({ foldedPercent: 0, openEdges: 0 });
    expect(found.bending).toBeLessThan(11);
    expect(Math.abs(found.volume / 2.145 - 1)).toBeLessThan(0.01);
  });

  it('only near vertices merge, the others stay, and the report counts them', () => {
    const surface = buildSurface(ball);
    const [given, kept] = [pointsOf(ball), pointsOf(atLevel(surface, 1))];
    const nearest = (point, points) => Math.min(...points.map((other) => norm(sub(point, other))));
    expect(surface.report.mergedVertices).toBe(given.length - kept.length);
    expect(kept.length).toBeLessThan(given.length);
    expect(maxOf(kept, (point) => nearest(point, given))).toBe(0);
    expect(maxOf(given, (point) => nearest(point, kept))).toBeLessThan(0.5 * CELL);
    expect(maxOf(given, (point) => closestPoint(surface, point).distance)).toBeLessThan(0.05 * CELL);
  });

  slow(it)('a turned and shuffled soup of six digits gives the same shape, with the normals of its faces too', () => {
    const soup = shuffledSoup(resaved(ball));
    const corners = pointsOf(soup);
    const flat = corners.flatMap((_, h) => {
      const [a, b, c] = corners.slice(h - (h % 3));
      return cross(sub(b, a), sub(c, a));
    });
    const { volume } = measure(atLevel(buildSurface(ball), 3));
    for (const mesh of [soup, { ...soup, normals: flat }]) {
      const found = measure(atLevel(buildSurface(mesh), 3));
      expect(found.volume / volume).toBeCloseTo(1, 3);
      expect(found.sharpestEdge).toBeLessThan(12);
    }
  });

  it('the rim of a cap stays sharp', () => {
    const capped = marchingCubes((x, y, z) => (Math.abs(z) > 0.6 ? 1e4 : Math.hypot(x, y) - 0.7), 14);
    const fine = atLevel(buildSurface(capped), 4);
    expect(maxOf(pointsOf(fine), ([, , z]) => Math.abs(z))).toBeCloseTo(3.5 * CELL, 3);
    expect(measure(fine).foldedEdges).toBe(0);
  });

  it('a speck round one sample keeps its size', () => {
    const speck = (x, y, z) => Math.hypot(x + 11 / 13, y + 11 / 13, z + 11 / 13) - 0.05 * CELL;
    const mesh = marchingCubes((...point) => Math.min(BALL(...point), speck(...point)), 14);
    const fine = atLevel(buildSurface(mesh), 1);
    expect(pointsOf(fine).filter((point) => BALL(...point) > 0.2)).toHaveLength(6);
  });

  it('the slivers of another part in the same mesh stay', () => {
    const rod = lathe(64, [
      [0, 2],
      [0.02, 2],
      [0.02, 4],
      [0, 4],
    ]);
    const count = ball.positions.length / 3;
    const both = {
      positions: [...ball.positions, ...rod.positions],
      indices: [...ball.indices, ...rod.indices.map((v) => v + count)],
    };
    const { report } = buildSurface(both);
    expect(report.mergedVertices).toBeGreaterThan(0);
    expect(report.faces).toBe(buildSurface(ball).report.faces + buildSurface(rod).report.faces);
  });

  it('and with a number for the angle nothing is merged', () => {
    expect(buildSurface(ball, { creaseAngle: 60 }).report.faces).toBe(ball.indices.length / 3);
  });
});

describe('after merging', () => {
  const points = pointsOf(ball);
  const faces = pointsOf({ positions: ball.indices });

  it('attributes and given normals follow their vertices, with no new seam', () => {
    const normals = points.flatMap(gradientOf(BALL));
    const surface = buildSurface({ ...ball, normals, attributes: { place: { size: 3, values: ball.positions } } });
    const fine = atLevel(surface, 1);
    expect(surface.report).toMatchObject({ normals: 'given', creaseEdges: 0, vertices: fine.positions.length / 3 });
    expect(largestDifference(fine.attributes.place.values, fine.positions)).toBeLessThan(1e-6);
  });

  it('groups and seams keep their sides', () => {
    const isUpper = (face) => face.reduce((sum, v) => sum + turned(points[v])[2], 0) > 0;
    const [upper, lower] = [true, false].map((side) => faces.filter((face) => isUpper(face) === side).flat());
    const mesh = {
      positions: [...ball.positions, ...ball.positions],
      indices: [...upper, ...lower.map((v) => v + points.length)],
      attributes: { side: { size: 1, values: [...points.map(() => 0), ...points.map(() => 1)] } },
      groups: [
        { start: 0, count: upper.length },
        { start: upper.length, count: lower.length },
      ],
    };
    const fine = atLevel(buildSurface(mesh), 2);
    expect(measure(fine).openEdges).toBe(0);
    fine.groups.forEach(({ start, count }, side) => {
      const vertices = [...fine.indices.subarray(start, start + count)];
      expect(new Set(vertices.map((v) => fine.attributes.side.values[v]))).toEqual(new Set([side]));
    });
  });

  it('marked creases stay', () => {
    const edges = faces.slice(0, 60).flatMap(([a, b]) => [a, b]);
    const count = new Set(faces.slice(0, 60).map(([a, b]) => [a, b].sort().join())).size;
    const creases = { edges, sharpness: Array(60).fill(Infinity) };
    expect(buildSurface({ ...ball, creases }).report.creaseEdges).toBe(count);
  });

  it('a query names an input face near its point, whose place evaluate gives back', () => {
    const surface = buildSurface(ball);
    for (const point of points.filter((_, v) => v % 7 === 0)) {
      const found = closestPoint(surface, turned(point));
      const mixed = [0, 1, 2].map((k) =>
        found.vertices.reduce((sum, v, i) => sum + found.barycentric[i] * points[v][k], 0),
      );
      expect(norm(sub(mixed, found.point))).toBeLessThan(0.1 * CELL);
      expect(Math.min(...faces[found.face].map((v) => norm(sub(points[v], found.point))))).toBeLessThan(1.5 * CELL);
      expect(largestDifference(evaluate(surface, [found.face], found.barycentric).positions, found.point)).toBeLessThan(
        1e-9,
      );
    }
  });

  it('evaluate takes every input face, those that were dropped too', () => {
    const surface = buildSurface(ball);
    const { positions } = evaluate(
      surface,
      [...faces.keys()],
      faces.flatMap(() => [0.2, 0.3, 0.5]),
    );
    const misses = pointsOf({ positions }).map((found, f) =>
      norm(found.map((x, k) => x - [0.2, 0.3, 0.5].reduce((sum, w, i) => sum + w * points[faces[f][i]][k], 0))),
    );
    const dropped = misses.filter((_, f) => !surface.faceSources.includes(f));
    expect(dropped.length).toBeGreaterThan(0);
    expect(maxOf(dropped)).toBeLessThan(0.3 * CELL);
    expect(maxOf(misses)).toBeLessThan(CELL);
  });

  it('an update still goes by input vertex, in another thread too', () => {
    const surface = unpackSurface(structuredClone(packSurface(buildSurface(ball)).packed));
    const rest = atLevel(surface, 2);
    surface.update({ positions: ball.positions });
    expect(atLevel(surface, 2).positions).toEqual(rest.positions);
    const move = (mesh) => mapPoints(mesh, (point) => turned(point).map((x) => 2 * x + 1)).positions;
    surface.update({ positions: move(ball) });
    expect(largestDifference(atLevel(surface, 2).positions, move(rest))).toBeLessThan(1e-6);
  });

  slow(it)('and any one vertex can be moved', () => {
    const surface = buildSurface(ball);
    for (let vertex = 0; vertex < points.length; vertex += 13) {
      const target = points[vertex].map((x) => 1.1 * x);
      surface.update({ vertices: [vertex], positions: target });
      expect(closestPoint(surface, target).distance).toBeLessThan(0.1 * CELL);
    }
  });
});

describe('a shell keeps its whole thickness', () => {
  const expectWhole = (mesh) => {
    const shell = buildShell(mesh, { thickness: '2%', side: 'inward' });
    expect(shell.report).toMatchObject({ thinned: [], flattened: [], folded: [] });
    expect(measure(atLevel(shell, 2))).toMatchObject({ openEdges: 0, foldedEdges: 0 });
  };
  it('on a ball', () => expectWhole(ball));
  slow(it)('on blobs', () => expectWhole(marchingCubes(blobField(1), 26)));
  slow(it.runIf(hasShared))('on iso-ball.obj', () => expectWhole(reported('iso-ball.obj')));

  slow(it)('and a pair of isosurfaces keeps its faces', () => {
    const shell = buildShell(ball, { outer: mapPoints(ball, (point) => point.map((x) => 1.1 * x)) });
    expect(shell.report.inputFaces).toBe(ball.indices.length / 3);
  });
});
