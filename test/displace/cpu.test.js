import { readFileSync } from 'node:fs';
import { buildSurface, countTessellation, tessellate } from 'apatch';
import { readMesh } from 'apatch/io';
import { tessellate as tessellateLean } from 'apatch/lean';
import { describe, expect, it } from 'vitest';
import {
  blob,
  cases,
  fixtures,
  gridOf,
  icosahedron,
  NO_CREASES,
  pointsOf,
  refineSphere,
  torus,
} from '../support/fixtures.js';
import { cross, degrees, maxOf, measure, norm, sub, triangleDistance } from '../support/measure.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { areEqual, painted, rangesOf, unrolled } from '../tessellate/support.js';
import { constantMap, mapOf, noiseMap, ripples, sheet, waveMap } from './support.js';

const normalsOf = ({ normals }) => pointsOf({ positions: normals });
const heightsOf = (fine) => pointsOf(fine).map(([, , z]) => z);

/** The unit sphere, with UVs that are a plane's, so that they have no pole. */
function sphere() {
  const mesh = refineSphere(icosahedron(), 1);
  const uv = { size: 2, values: pointsOf(mesh).flatMap(([x, y]) => [0.5 + 0.4 * x, 0.5 + 0.4 * y]) };
  return buildSurface({ ...mesh, normals: mesh.positions, attributes: { uv } });
}

/** The map between its texels' centres, by none of the library's code. */
function valueOn({ width, height, values }, u, v) {
  const [x, y] = [u * width - 0.5, v * height - 0.5];
  const clamp = (i, n) => Math.max(0, Math.min(n - 1, i));
  let sum = 0;
  for (const i of [Math.floor(x), Math.floor(x) + 1]) {
    for (const j of [Math.floor(y), Math.floor(y) + 1]) {
      sum += (1 - Math.abs(x - i)) * (1 - Math.abs(y - j)) * values[width * clamp(j, height) + clamp(i, width)];
    }
  }
  return sum;
}

describe('a sphere', () => {
  it('with a constant map is the larger sphere', () => {
    const fine = tessellate(sphere(), { level: 8, displacement: { map: constantMap(1), scale: 0.6 } });
    expect(maxOf(pointsOf(fine), (p) => Math.abs(norm(p) - 1.3))).toBeLessThan(1e-5);
    const points = pointsOf(fine);
    expect(maxOf(normalsOf(fine), (n, i) => degrees(n, points[i]))).toBeLessThan(0.01);
  });

  const faces = { start: 0, count: 8 };

  it('with a sine of position has the true normals', () => {
    const map = (x) => Math.sin(9 * x);
    const fine = tessellate(sphere(), { level: 64, faces, displacement: { map, scale: 0.1, midlevel: 0 } });
    const normals = normalsOf(fine);
    const error = maxOf(pointsOf(fine), (p, i) => {
      const n = p.map((x) => x / norm(p));
      const slope = (0.9 * Math.cos(9 * n[0])) / norm(p);
      return degrees(
        normals[i],
        n.map((x, k) => x - slope * (+(k === 0) - n[0] * x)),
      );
    });
    expect(error).toBeLessThan(2);
  });

  it('with a sine map has the normals of the exact displaced surface', () => {
    const surface = sphere();
    const valueAt = (u, v) => Math.sin(20 * u) * Math.cos(14 * v);
    const displacement = { map: mapOf(512, 512, valueAt), scale: 0.1, midlevel: 0 };
    const fine = tessellate(surface, { level: 64, faces, displacement });
    const plain = tessellate(surface, { level: 64, faces });
    const { values: uv } = plain.attributes.uv;
    const exact = pointsOf(plain).map((p, i) => p.map((x) => x * (1 + 0.1 * valueAt(uv[2 * i], uv[2 * i + 1]))));
    const [normals, sums] = [normalsOf(fine), exact.map(() => [0, 0, 0])];
    for (const triangle of pointsOf({ positions: fine.indices })) {
      const [a, b, c] = triangle.map((v) => exact[v]);
      const area = cross(sub(b, a), sub(c, a));
      for (const v of triangle) sums[v] = sums[v].map((x, k) => x + area[k]);
    }
    // Linear UVs crease the true surface along the faces' edges. The insides are the last vertices.
    const firstInside = exact.length - (faces.count * 63 * 62) / 2;
    expect(maxOf(sums, (sum, v) => (v < firstInside ? 0 : degrees(sum, normals[v])))).toBeLessThan(2);
  });
});

it('a globe with a sine map has the true normals, on its edges and its seam too', () => {
  const [around, up] = [48, 24];
  const mesh = gridOf(around, up, (i, j) => {
    const [turn, rise] = [(2 * Math.PI * (i % around)) / around, Math.PI * (j / up - 0.5)];
    const radius = j % up ? Math.cos(rise) : 0;
    return [radius * Math.cos(turn), radius * Math.sin(turn), Math.sin(rise)];
  });
  const angles = ([x, y, z]) => [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))];
  const grid = pointsOf(gridOf(around, up, (i, j) => [i / around, j / up, 0]));
  const uv = { size: 2, values: grid.flatMap(([u, v]) => [u, v]) };
  const surface = buildSurface({ ...mesh, normals: mesh.positions, attributes: { uv } });
  const map = mapOf(512, 256, (u, v) => Math.sin(12 * Math.PI * u) * Math.sin(4 * Math.PI * v));
  // From 30° south to 30° north. Nearer the poles linear UVs are too far from the angles.
  const fine = tessellate(surface, {
    level: 64,
    faces: { start: 15, count: 16 },
    displacement: { map, scale: 0.04, midlevel: 0 },
  });
  const normals = normalsOf(fine);
  const error = maxOf(pointsOf(fine), (p, i) => {
    const [turn, rise] = angles(p);
    const east = [-Math.sin(turn), Math.cos(turn), 0];
    const n = p.map((x) => x / norm(p));
    const north = cross(n, east);
    const byTurn = (0.24 * Math.cos(6 * turn) * Math.sin(4 * rise)) / Math.cos(rise);
    const byRise = 0.16 * Math.sin(6 * turn) * Math.cos(4 * rise);
    return degrees(
      normals[i],
      p.map((x, k) => x - byTurn * east[k] - byRise * north[k]),
    );
  });
  expect(error).toBeLessThan(2);
});

describe('a map', () => {
  const flat = buildSurface(sheet(2));
  const ramp = mapOf(8, 8, (u, v) => u + 2 * v);
  const atCentre = (more, map = ramp) => {
    const fine = tessellate(flat, { level: 16, displacement: { map, midlevel: 0, ...more } });
    return pointsOf(fine).find(([x, y]) => Math.hypot(x - 0.25, y - 0.375) < 1e-9)[2];
  };
  const shift = (u) => [1, 0, 0, 0, 1, 0, u, 0, 1];

  it('has row 0 at v = 0, and follows each option', () => {
    expect(atCentre({})).toBeCloseTo(1, 6);
    expect(atCentre({ midlevel: undefined, scale: -2, bias: 3 })).toBeCloseTo(2, 6);
    expect(atCentre({ flipY: true })).toBeCloseTo(1.5, 6);
    expect(atCentre({ transform: shift(1) })).toBeCloseTo(1, 6);
    expect(atCentre({ transform: shift(1), wrap: 'mirror' })).toBeCloseTo(1.5, 6);
    expect(atCentre({ transform: shift(1), wrap: ['clamp', 'repeat'] })).toBeCloseTo(15 / 16 + 0.75, 6);
    expect(atCentre({ transform: [0, 1, 0, 1, 0, 0, 0, 0, 1] })).toBeCloseTo(0.875, 6);
    expect(atCentre({ uv: 'tangent' })).toBeCloseTo(15 / 16 + 2 / 16, 6);
  });

  it('is read again when it changes in place, unless its version stays', () => {
    const map = constantMap(1);
    atCentre({ version: 1 }, map);
    map.values[0] = 2;
    expect([{ version: 1 }, { version: 2 }].map((more) => atCentre(more, map))).toEqual([1, 2]);
    map.values[0] = 3;
    expect(atCentre({}, map)).toBe(3);
  });

  it('carries tangents along the displaced surface', () => {
    const map = (x, y) => 0.8 * x + 0.9 * y;
    const { values } = tessellate(flat, { level: 3, displacement: { map } }).attributes.tangent;
    const expected = [1, 0, 0.8].map((x) => x / Math.hypot(1, 0.8));
    expect(maxOf(values, (x, i) => Math.abs(x - (expected[i % 4] ?? 1)))).toBeLessThan(1e-6);
  });

  it.each([256, 243])('of %i texels is filtered to the samples, and smoothly so', (size) => {
    const displacement = { map: noiseMap(size), midlevel: 0.5 };
    const at = (level) => heightsOf(tessellate(flat, { level, spacing: 'fractional', displacement }));
    // Its texels are up to 0.5 from their mean.
    for (const level of [1, 3, 4.5]) expect(maxOf(at(level), Math.abs)).toBeLessThan(0.06);
    expect(maxOf(at(128), Math.abs)).toBeGreaterThan(0.45);
    for (const level of [2, 7, 16]) {
      const [before, after] = [at(level), at(level + 1e-4)];
      const nearest = (z) => Math.min(...before.map((other) => Math.abs(other - z)));
      expect(maxOf(after, nearest)).toBeLessThan(1e-4);
    }
  });

  it('may differ from group to group', () => {
    const groups = [0, 12].map((start) => ({ start, count: 12 }));
    const surface = buildSurface({ ...sheet(2), groups });
    const fine = tessellate(surface, { level: 4, displacement: [{ map: constantMap(1), scale: 2 }, null] });
    expect([...new Set(heightsOf(fine))].sort()).toEqual([0, 0.5, 1]);
    expect(measure(fine).openEdges).toBe(32);
  });
});

describe('nothing tears', () => {
  const noise = (surface) => {
    const scale = 0.02 * norm(sub(surface.bounds.max, surface.bounds.min));
    const waves = {
      map: (x, y, z) => Math.sin((x + 2 * y + 3 * z) / (9 * scale)),
      scale,
      height: 2 * scale,
      spacing: 9 * scale,
    };
    return [
      { map: noiseMap(16), scale, transform: [1 / (50 * scale), 0, 0, 0, 1 / (50 * scale), 0, 0, 0, 1] },
      null,
      waves,
    ];
  };

  it.each([
    ...cases.filter(([name]) => /^(cube|capped|three|blob$)/.test(name)),
    ...slowCases(cases.filter(([name]) => /^(L-|two|Mö|sliver|blob )/.test(name))),
  ])('%s, across seams, creases and groups', (_, mesh, options) => {
    const surface = buildSurface(painted(mesh), options);
    for (const detail of [{ level: 1 }, { level: 3.4, spacing: 'fractional', precision: 'float64' }]) {
      const [plain, fine] = [undefined, noise(surface)].map((displacement) =>
        measure(tessellate(surface, { ...detail, displacement })),
      );
      expect(fine).toMatchObject({ finite: true, openEdges: plain.openEdges });
    }
  });

  it.each([0.2, -0.2])('a cube that is displaced by %f is a cube, with no fold', (bias) => {
    const fine = tessellate(buildSurface(fixtures.cube.mesh), { level: 16, displacement: { map: () => 0.5, bias } });
    expect(maxOf(pointsOf(fine), (p) => Math.abs(maxOf(p, (x) => Math.abs(x - 0.5)) - 0.5 - bias))).toBeLessThan(1e-6);
    expect(measure(fine)).toMatchObject({
      openEdges: 0,
      foldedEdges: 0,
      area: expect.closeTo(6 * (1 + 2 * bias) ** 2, 5),
    });
  });

  it.each([{ level: 4 }, { tolerance: 0.05 }])('pieces are the whole, bit for bit, with %o', (detail) => {
    const surface = buildSurface(painted(fixtures['capped cylinder'].mesh));
    const options = { ...detail, displacement: noise(surface) };
    const pieces = rangesOf(surface.faceKinds.length, [0.3, 0.35]).map((faces) =>
      tessellate(surface, { ...options, faces }),
    );
    expect(areEqual(pieces.flatMap(unrolled), unrolled(tessellate(surface, options)))).toBe(true);
    expect(countTessellation(surface, options).indexCount).toBe(tessellate(surface, options).indices.length);
  });

  const hills = (x, y) => 0.15 * Math.sin(3 * x + 2 * y);
  /** A tile's map has its first and last texels on its borders. */
  const tileMap = (x) => mapOf(33, 33, (u, v) => Math.sin(7 * (x + (33 * u - 0.5) / 32) + 9 * v));

  it.each([
    ['a map each', (x) => ({ map: tileMap(x), scale: 0.05 }), false],
    ['a function and given normals', () => ({ map: ripples, scale: 0.1, height: 0.2, spacing: 0.07 }), true],
  ])('tiles meet, with %s', (_, displacementAt, hasNormals) => {
    for (const detail of [{ level: 5 }, { level: 4.3, spacing: 'fractional' }, { tolerance: 0.004 }]) {
      const [west, east] = [0, 1].map((x) => {
        const mesh = sheet(3, x, hills);
        const normals = hasNormals
          ? pointsOf(mesh).flatMap(([u, v]) => [-0.45, -0.3].map((slope) => slope * Math.cos(3 * u + 2 * v)).concat(1))
          : undefined;
        const surface = buildSurface({ ...mesh, normals }, { boundary: 'shared' });
        const fine = tessellate(surface, { ...detail, displacement: displacementAt(x) });
        const { values } = fine.attributes.uv;
        return pointsOf(fine)
          .filter((_, v) => Math.abs(values[2 * v] - (1 - x)) < 1e-7)
          .map(String)
          .sort();
      });
      expect(west.length).toBeGreaterThan(12);
      expect(west).toEqual(east);
    }
  });

  slow(it.skipIf(!hasShared))('Spot with noise is closed', async () => {
    const surface = buildSurface(await readMesh(readFileSync(sharedPath('meshes', 'spot.obj'))));
    const displacement = { map: noiseMap(128), scale: 0.02 };
    for (const detail of [{ level: 2 }, { tolerance: 0.05, spacing: 'fractional' }]) {
      expect(measure(tessellate(surface, { ...detail, displacement }))).toMatchObject({ openEdges: 0, euler: 2 });
    }
  });
});

describe('a tolerance', () => {
  /** The most that the triangles are above or below the map, at points all over each. */
  function strayFrom(map, fine) {
    const points = pointsOf(fine);
    const steps = Math.max(3, Math.ceil((3 * map.width) / Math.sqrt(fine.indices.length / 6)));
    return maxOf(pointsOf({ positions: fine.indices }), (triangle) => {
      const [a, b, c] = triangle.map((v) => points[v]);
      let most = 0;
      for (let i = 0; i <= steps; i++) {
        for (let j = 0; i + j <= steps; j++) {
          const [x, y, z] = a.map((from, k) => from + (i * (b[k] - from) + j * (c[k] - from)) / steps);
          most = Math.max(most, Math.abs(z - valueOn(map, x, y)));
        }
      }
      return most;
    });
  }

  const spike = mapOf(40, 40, (u, v) => +(Math.hypot(u - 0.3625, v - 0.6125) < 0.01));
  it.each([
    ['one raised texel', spike, 0.5],
    ['waves', waveMap(100, 60), 0.02],
    ...slowCases([
      ['noise', noiseMap(7), 0.2],
      ['a cliff', mapOf(14, 14, (u, v) => +(u + 0.3 * v > 0.6)), 0.3],
    ]),
  ])('holds on %s', (_, map, tolerance) => {
    for (const spacing of ['whole', 'fractional']) {
      const fine = tessellate(buildSurface(sheet(4)), { tolerance, spacing, displacement: { map, midlevel: 0 } });
      expect(strayFrom(map, fine)).toBeLessThan(tolerance);
    }
  });

  it('holds inside a tile whose border is level', () => {
    const map = mapOf(64, 64, (u, v) => 0.2 * Math.exp(-60 * Math.hypot(u - 0.5, v - 0.4) ** 2));
    const fine = tessellate(buildSurface(sheet(1), { boundary: 'shared' }), {
      tolerance: 0.02,
      displacement: { map, midlevel: 0 },
    });
    expect(strayFrom(map, fine)).toBeLessThan(0.02);
  });

  it('spends nothing where the map is flat', () => {
    const count = (map) =>
      countTessellation(buildSurface(sheet(8)), { tolerance: 0.1, displacement: { map } }).indexCount / 3;
    expect(count(constantMap(1))).toBe(128);
    const everywhere = mapOf(40, 40, (u, v) => +(Math.floor(40 * u) % 4 === 0 && Math.floor(40 * v) % 4 === 0));
    expect(count(spike)).toBeLessThan(count(everywhere) / 8);
  });

  it('counts that an offset magnifies the bends', () => {
    const fine = tessellate(sphere(), { tolerance: 0.02, displacement: { map: constantMap(5), midlevel: 0 } });
    const points = pointsOf(fine);
    const sag = (triangle) => 6 - norm([0, 1, 2].map((k) => triangle.reduce((sum, v) => sum + points[v][k] / 3, 0)));
    expect(maxOf(pointsOf({ positions: fine.indices }), sag)).toBeLessThan(0.02);
  });

  slow(it)('holds on tight bends that are moved far', () => {
    const surface = buildSurface(blob(4, 0.2), NO_CREASES);
    const displacement = { map: () => 0.5, bias: 0.2, height: 0.2, spacing: 10 };
    for (let start = 0; start < 80; start += 4) {
      const options = { faces: { start, count: 1 }, displacement };
      const fine = tessellate(surface, { ...options, tolerance: 0.01 });
      const points = pointsOf(fine);
      const triangles = pointsOf({ positions: fine.indices }).map((triangle) => triangle.map((v) => points[v]));
      const isNear = (p) =>
        triangles.some((corners) => norm(sub(p, corners[0])) < 0.4 && triangleDistance(p, corners) < 0.01);
      expect(pointsOf(tessellate(surface, { ...options, level: 11 })).filter((p) => !isNear(p))).toEqual([]);
    }
  });

  it('reaches the spacing that a function states', () => {
    const displacement = { map: () => 0.5, height: 1, spacing: 0.04 };
    const fine = tessellate(buildSurface(sheet(2)), { tolerance: 0.1, displacement });
    const points = pointsOf(fine);
    const longest = maxOf(pointsOf({ positions: fine.indices }), (t) =>
      maxOf(t, (v, k) => norm(sub(points[v], points[t[(k + 1) % 3]]))),
    );
    expect(longest).toBeLessThan(0.04);
    expect(longest).toBeGreaterThan(0.035);
  });
});

describe('bad input', () => {
  const map = constantMap(1);
  const flat = buildSurface(sheet(1));
  it.each([
    [{ map: 'height.png' }, /displacement.map must be/],
    [{ map: { width: 2, height: 2, values: [1] } }, /values must be 2 × 2 numbers, not 1/],
    [{ map: { width: 0, height: 2, values: [] } }, /map.width must be a whole number/],
    [{ map: constantMap(NaN) }, /values\[0\] must be a number/],
    [{ map: () => NaN }, /map gave NaN at \(/],
    [{ map: { wgsl: '' } }, /the CPU cannot run/],
    [{ map, scale: Infinity }, /displacement.scale must be/],
    [{ map, midLevel: 0 }, /unknown option "midLevel"/],
    [{ map, wrap: 'tile' }, /wrap must be one of/],
    [{ map, uv: 'uv1' }, /needs UVs, and the mesh has no attribute "uv1"/],
    [{ map, transform: [1, 0, 5, 0, 1, 0, 0, 0, 1] }, /must be affine/],
    [[{ map }, { map }], /has 2 entries, and the mesh has 0 groups/],
  ])('%j is refused', (displacement, message) => {
    expect(() => tessellate(flat, { displacement })).toThrow(message);
  });

  it('names what cannot go with a displacement', () => {
    expect(() => tessellate(flat, { tolerance: 1, displacement: { map: () => 0 } })).toThrow(
      /state its "height" and "spacing"/,
    );
    expect(() => tessellate(flat, { curvature: true, displacement: { map } })).toThrow(/curvature cannot go/);
    expect(() => tessellateLean(flat, { displacement: { map } })).toThrow(/needs apatch, not apatch\/lean/);
    const tube = buildSurface({ ...torus(8, 6), indices: torus(8, 6).indices.slice(36) }, { boundary: 'shared' });
    expect(() => tessellate(tube, { displacement: { map: () => 0 } })).toThrow(/give them the same normals/);
  });
});
