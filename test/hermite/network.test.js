import { describe, expect, it } from 'vitest';
import { buildSurface, buildSurfaceAsync, closestPoint, packSurface, tessellate, unpackSurface } from 'apatch';
import { decimate } from '../../bench/models/decimate.ts';
import { turned, turnedParts } from '../../bench/models/parts.ts';
import { bundledBunny } from '../../bench/support/models.ts';
import { largestJumps } from '../support/continuity.js';
import { blob, cases, gridOf, icosahedron, lathe, mapPoints, NO_CREASES, pointsOf } from '../support/fixtures.js';
import { randomCases, terrain, torus } from '../support/fixtures.js';
import { degrees, diagonalOf, largestBulge, maxOf } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { countCracks, quarters, SHARED } from '../survey/tiles.js';
import { countEdges, ON_ANY_BOUNDARIES, SMOOTH, torusOf } from './support.js';
import { alongEdges, overFaces } from './variation.js';

const TORUS = torusOf(2, 0.8);
const MAIN = ['cubic', 'gregory', 'hagen-pottmann'];
const OTHERS = ['bicubic', ...ON_ANY_BOUNDARIES.filter((scheme) => !MAIN.includes(scheme))];

const optionsOf = (scheme, curvatureFit = 'network') => ({
  scheme,
  curvatureFit,
  ...(ON_ANY_BOUNDARIES.includes(scheme) && { boundaries: 'hermite' }),
});

const largestGap = (a, b) => maxOf(a, (x, i) => Math.abs(x - b[i]));

/** The normal at each input vertex of a mesh without creases. */
function normalsOf(mesh, options) {
  const { sectorNormals, vertexSectors, vertexOfSource } = buildSurface(mesh, options).table.net;
  const normals = pointsOf({ positions: sectorNormals });
  return Array.from(vertexOfSource, (v) => normals[vertexSectors[v]]);
}

const offTorus = (_, fine) => maxOf(pointsOf(fine), TORUS.distance);

/** The root mean square distance from some of a dense model's vertices. */
function missing(dense) {
  const points = pointsOf(dense).filter((_, i, all) => i % Math.ceil(all.length / 2000) === 0);
  return (surface) => Math.hypot(...points.map((point) => closestPoint(surface, point).distance));
}

/** The network's figures as shares of the local fit's. */
function gains(mesh, scheme, errorOf) {
  const [network, local] = ['network', 'moreton'].map((fit) => {
    const surface = buildSurface(mesh, { ...NO_CREASES, ...optionsOf(scheme, fit) });
    const fine = tessellate(surface, { level: 6 });
    return [alongEdges(surface, mesh), overFaces(fine), errorOf(surface, fine)];
  });
  const [edges, faces, error] = network.map((x, i) => x / local[i]);
  return { edges, faces, error };
}

describe('the network lowers the variation of curvature', () => {
  const uneven = torus(24, 12, { jitter: 0.2 });

  it.each(['cubic', ...slowCases([...MAIN.slice(1), ...OTHERS])])('and the error on a torus, with %s', (scheme) => {
    const { edges, faces, error } = gains(uneven, scheme, offTorus);
    // A quad's diagonal is no curve of the network.
    expect(edges).toBeLessThan(scheme === 'bicubic' ? 0.6 : scheme === 'hagen-pottmann' ? 0.35 : 0.2);
    expect(faces).toBeLessThan(0.6);
    expect(error).toBeLessThan(0.5);
  });

  slow(it.each(['cubic', 'gregory']))('by the forms alone, with %s and exact normals', (scheme) => {
    const { edges, faces, error } = gains(TORUS.dataOn(uneven).mesh, scheme, offTorus);
    expect(Math.max(edges, faces, error)).toBeLessThan(0.95);
  });

  const expectFairer = (coarse, dense, scheme) => {
    const { edges, faces, error } = gains(coarse, scheme, missing(dense));
    expect(Math.max(edges, faces)).toBeLessThan(0.9);
    expect(error).toBeLessThan(1.05);
  };

  slow(it.each(MAIN))('on the bunny with %s, and keeps its error', async (scheme) => {
    const dense = bundledBunny();
    expectFairer(await decimate({ positions: [...dense.positions], indices: [...dense.indices] }, 800), dense, scheme);
  });

  slow(
    it.runIf(hasShared).each([
      ['bunny-800.obj', 'bunny.off'],
      ['spot-600.obj', 'spot.obj'],
    ]),
  )('on %s, and keeps its error', (coarse, dense) => {
    for (const scheme of MAIN) expectFairer(sharedMesh(coarse).mesh, sharedMesh(dense).mesh, scheme);
  });
});

describe('the network', () => {
  it('keeps given normals, and turns the others', () => {
    const { mesh } = TORUS.dataOn(torus(12, 6, { jitter: 0.2 }));
    const isGiven = (v) => v % 2 === 0;
    const normals = mesh.normals.map((x, i) => (isGiven(Math.floor(i / 3)) ? x : 0));
    const [network, local] = ['network', 'moreton'].map((fit) =>
      normalsOf({ ...mesh, normals }, { ...NO_CREASES, ...optionsOf('cubic', fit) }),
    );
    const given = pointsOf({ positions: normals });
    network.forEach((normal, v) => {
      if (isGiven(v)) expect(degrees(normal, given[v])).toBeLessThan(1e-12);
      else expect(degrees(normal, local[v])).toBeGreaterThan(0.01);
    });
  });

  it('leaves a sphere as it is', () => {
    const [network, local] = ['network', 'moreton'].map(
      (fit) => tessellate(buildSurface(icosahedron(), { ...NO_CREASES, ...optionsOf('cubic', fit) })).positions,
    );
    expect(largestGap(network, local)).toBeLessThan(1e-12);
  });

  it.each([false, true])('does not ripple the plain beside a slope, given normals: %s', (hasNormals) => {
    const run = (x) => Math.max(0, x - 4);
    const mesh = gridOf(10, 4, (i, j) => [i, j, 0.1 * run(i) ** 2]);
    if (hasNormals) mesh.normals = pointsOf(mesh).flatMap(([x]) => [-0.2 * run(x), 0, 1]);
    const surface = buildSurface(mesh, { ...NO_CREASES, ...optionsOf('cubic') });
    const isPlain = ([x]) => x <= 3;
    expect(maxOf(pointsOf(tessellate(surface, { level: 4 })).filter(isPlain), ([, , z]) => Math.abs(z))).toBe(0);
    const { sectorForms } = surface.table.patches.curvature;
    const formAt = (v) => Math.hypot(...sectorForms.subarray(6 * v, 6 * v + 6));
    expect(maxOf(pointsOf(surface.table.net), (point, v) => (isPlain(point) ? formAt(v) : 0))).toBe(0);
  });

  it('does not swell a long cylinder between two fillets', () => {
    const arc = [0, 1, 2, 3].map((i) => [Math.sin((i * Math.PI) / 6), Math.cos((i * Math.PI) / 6)]);
    const end = [[0, 2.2], ...arc.map(([r, z]) => [0.8 + 0.2 * r, 2 + 0.2 * z])];
    const mesh = lathe(12, [...end.map(([r, z]) => [r, -z]), ...end.toReversed()]);
    mesh.normals = pointsOf(mesh).flatMap(([x, y, z]) => {
      const out = Math.max(0, 1 - 0.8 / Math.hypot(x, y));
      return [out * x, out * y, z - 2 * Math.sign(z)];
    });
    const fine = tessellate(buildSurface(mesh, { ...NO_CREASES, ...optionsOf('hagen-pottmann') }), { level: 6 });
    const side = pointsOf(fine).filter(([, , z]) => Math.abs(z) < 2);
    // The flat sides are 0.034 off.
    expect(maxOf(side, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(0.005);
  });

  it('turns no normal to where a face hardly sees it, nor by over half its tilt', () => {
    for (const mesh of [blob(3, 0.45), torus(9, 6, { jitter: 0.45, seed: 4 }), terrain(2)]) {
      const [{ net }, { net: start }] = ['network', 'moreton'].map(
        (fit) => buildSurface(mesh, { ...NO_CREASES, ...optionsOf('cubic', fit) }).table,
      );
      const [after, before, faces] = [net.sectorNormals, start.sectorNormals, net.faceNormals].map((positions) =>
        pointsOf({ positions }),
      );
      const tilt = (normals, s) =>
        maxOf(net.sectorOf, (t, h) => (t === s ? degrees(normals[s], faces[(h / 3) | 0]) : 0));
      after.forEach((normal, s) => {
        expect(degrees(normal, before[s])).toBeLessThan(tilt(before, s) / 2 + 1e-6);
        expect(tilt(after, s)).toBeLessThan(Math.max(72, tilt(before, s)) + 1e-6);
      });
    }
  });

  it('does not depend on the axes or the unit', () => {
    const mesh = terrain(3);
    const move = ([x, y, z]) => [0.6 * y - 0.8 * z, 0.8 * y + 0.6 * z, x].map((c) => 1e-4 * c);
    const [here, there] = [mesh, mapPoints(mesh, move)].map((shape) =>
      tessellate(buildSurface(shape, { ...NO_CREASES, ...optionsOf('gregory') }), { level: 3 }),
    );
    expect(largestGap(there.positions, pointsOf(here).flatMap(move)) / diagonalOf(there)).toBeLessThan(1e-8);
  });

  slow(it.each([...MAIN, 'bicubic']))('leaves %s closed and without spikes on hard meshes', (scheme) => {
    for (const [name, mesh, options] of [...cases, ...randomCases(9)]) {
      const surface = buildSurface(mesh, { ...options, ...optionsOf(scheme) });
      const [coarse, fine] = [1, 3].map((level) => tessellate(surface, { level }));
      expect(fine.positions.every(Number.isFinite) && fine.normals.every(Number.isFinite), name).toBe(true);
      expect(countEdges(fine).open, name).toBe(3 * countEdges(coarse).open);
      expect(largestBulge(coarse, fine), name).toBeLessThan(0.5);
      const jumps = largestJumps(surface);
      expect(jumps.gap, name).toBeLessThan(1e-12 * diagonalOf(mesh));
      if (SMOOTH.includes(scheme)) expect(jumps.degrees, name).toBeLessThan(1e-8);
    }
  });

  it.each(MAIN)('leaves no crack between tiles of %s', (scheme) => {
    const smooth = (tile) => tessellate(buildSurface(tile, { ...SHARED, ...optionsOf(scheme) }), { level: 4 });
    expect(countCracks(quarters().map(smooth))).toBe(0);
  });

  it("keeps the normals of a machined part's surfaces", () => {
    const mesh = turned(Object.values(turnedParts)[0], 16);
    const [network, local] = ['network', 'moreton'].map((fit) => buildSurface(mesh, optionsOf('cubic', fit)));
    expect(network.report.regions.length).toBeGreaterThan(2);
    expect(network.table.net.sectorNormals).toEqual(local.table.net.sectorNormals);
  });

  it('is refused with given curvatures', () => {
    const options = { ...optionsOf('cubic'), curvatures: new Array(72).fill(0) };
    expect(() => buildSurface(icosahedron(), options)).toThrow(/"network" estimates curvature/);
  });
});

describe('an update of the network', () => {
  // So long that an edit's reach is a small part of it.
  const LENGTH = 240;
  const ribbon = gridOf(LENGTH, 3, (i, j) => [i + 0.2 * Math.sin(i * j), j, 0.3 * Math.sin(0.9 * i + j)]);
  const selection = Array.from(
    { length: 6 * LENGTH },
    (_, face) => ribbon.positions[3 * ribbon.indices[3 * face]] % 9 < 6,
  );
  const middle = pointsOf(ribbon).findIndex(([x, y]) => x > LENGTH / 2 && y === 1);
  const raise = (mesh, vertex) => mapPoints(mesh, ([x, y, z], v) => [x, y, v === vertex ? z + 0.2 : z]);

  it.each([
    ['cubic', {}],
    ...slowCases([
      ['bicubic', {}],
      ['gregory', {}],
      ['hagen-pottmann', {}],
      ['gregory', SHARED],
      ['gregory', { selection }],
      ['gregory', { fit: 'approximate' }],
    ]),
  ])('gives what a new build gives, before and after packing: %s, case %#', async (scheme, more) => {
    const options = { ...NO_CREASES, ...optionsOf(scheme), ...more };
    let [mesh, surface] = [ribbon, await buildSurfaceAsync(ribbon, options)];
    for (const vertex of [middle, middle + 5]) {
      mesh = raise(mesh, vertex);
      surface.update({ vertices: [vertex], positions: pointsOf(mesh)[vertex] });
      const [found, expected] = [surface, buildSurface(mesh, options)].map((s) => tessellate(s, { level: 3 }));
      expect(largestGap(found.positions, expected.positions)).toBeLessThan(1e-12);
      expect(largestGap(found.normals, expected.normals)).toBeLessThan(1e-12);
      surface = unpackSurface(packSurface(surface).packed);
    }
  });

  it('reaches a fixed number of rings, so that the work is linear in the mesh', () => {
    const [before, after] = [ribbon, raise(ribbon, middle)].map((mesh) =>
      normalsOf(mesh, { ...NO_CREASES, ...optionsOf('cubic') }),
    );
    const points = pointsOf(ribbon);
    const reach = maxOf(points, ([x], v) =>
      largestGap(before[v], after[v]) > 0 ? Math.abs(x - points[middle][0]) : 0,
    );
    expect(Math.round(reach)).toBe(7);
  });
});
