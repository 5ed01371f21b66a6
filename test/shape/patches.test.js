import { buildSurface, tessellate } from 'apatch';
import { bernsteinPatches, bezierPatches, controlShape, fieldAt, hullOf } from 'apatch/shape';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { distanceFromPatches, netsOf, onSimplex } from '../hermite/models.js';
import { blob, gridOf, icosahedron, lathe, NO_CREASES, pointsOf, seededRandom, torus } from '../support/fixtures.js';
import { cross, dot, maxOf, sub } from '../support/measure.js';

const LEVEL = 6;
const ring = torus(8, 5, { jitter: 0.15 });
const cone = lathe(8, [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 4],
]);

function expectReproduced(surface, options) {
  const patches = bezierPatches(surface, options);
  const mesh = tessellate(surface, { level: LEVEL, precision: 'float64' });
  expect(distanceFromPatches(patches, mesh, LEVEL, surface.faceSources)).toBeLessThan(1e-12);
  return patches;
}

describe('bezierPatches', () => {
  it.each([
    ['pn', 3, 3],
    ['quadratic', 3, 3],
    ['cubic', 3, 3],
    ['bicubic', 4, 3],
    ['shirman-sequin', 3, 4],
    ['peters', 3, 4],
    ['piper', 3, 4],
    ['loop', 3, 4],
    ['catmull-clark', 3, 6],
  ])('gives the patches of %s, facing outward', (scheme, sides, degree) => {
    const patches = expectReproduced(buildSurface(ring, { ...NO_CREASES, scheme }));
    expect([Math.max(...patches.sides), Math.max(...patches.degrees), patches.omitted.length]).toEqual([
      sides,
      degree,
      0,
    ]);
    netsOf(patches).forEach((net, i) => {
      const n = patches.degrees[i];
      const [a, b, c] = [net[0], net.at(-1 - n), net[patches.sides[i] === 4 ? n : net.length - 1]];
      const outward = sub(
        a,
        [a[0], a[1], 0].map((x) => (2 * x) / Math.hypot(a[0], a[1])),
      );
      expect(dot(cross(sub(b, a), sub(c, a)), outward)).toBeGreaterThan(0);
    });
  });

  it('follows an update', () => {
    const surface = buildSurface(ring, { scheme: 'pn' });
    surface.update({ vertices: [1], positions: [2.2, 0.1, 0.9] });
    expectReproduced(surface);
  });

  it('gives the faces that a selection keeps as they are', () => {
    const selection = Array.from({ length: 80 }, (_, face) => face < 20);
    const patches = bezierPatches(buildSurface(ring, { scheme: 'pn', selection }));
    expect([...patches.degrees]).toEqual(selection.map((isSmoothed) => (isSmoothed ? 3 : 1)));
    expect(netsOf(patches)[79]).toEqual([...ring.indices].slice(-3).map((v) => pointsOf(ring)[v]));
  });

  it.each(['pn', 'bicubic', 'peters'])('gives attributes that a patch of %s evaluates like its points', (scheme) => {
    const sheet = gridOf(2, 2, (i, j) => [i, j, 0]);
    const values = pointsOf(sheet).flatMap(([x, y]) => [3 * x - y, y]);
    const patches = bezierPatches(buildSurface({ ...sheet, attributes: { uv: { size: 2, values } } }, { scheme }));
    const { uv } = patches.attributes;
    const missAt = ([x, y], i) => Math.hypot(3 * x - y - uv.values[2 * i], y - uv.values[2 * i + 1]);
    expect(maxOf(pointsOf({ positions: patches.points }), missAt)).toBeLessThan(1e-6);
  });

  it('names bridged faces, and leaves them out if asked', () => {
    const surface = buildSurface(cone, { scheme: 'shirman-sequin', creaseAngle: 60 });
    const bridged = [...surface.faceSources].filter((_, f) => surface.kindNames[surface.faceKinds[f]] === 'bridged');
    expect(() => bezierPatches(surface)).toThrow(`but ${bridged.length} of this shirman-sequin surface's 32 faces`);
    expect(() => bezierPatches(surface)).toThrow(/"bridged" and are rational.*partial: true gives the \d+/);
    expect([...expectReproduced(surface, { partial: true }).omitted]).toEqual(bridged);
  });

  it.each(['loop', 'catmull-clark'])('gives the regular faces of an open cage of %s', (scheme) => {
    const cage = gridOf(5, 5, (i, j) => [i, j, Math.sin(i * j)]);
    const marks = { creases: { edges: [14, 15], sharpness: [2.5] } };
    expect(
      expectReproduced(buildSurface({ ...cage, ...marks }, { scheme }), { partial: true }).sides.length,
    ).toBeGreaterThan(0);
  });

  it.each([
    ['gregory', /rational/],
    ['nielson', /rational/],
    ['hansford', /rational/],
    ['a-patch', /zeros of a function, whose coefficients bernsteinPatches gives/],
    ['loop', /many patches each/],
  ])('refuses %s with the reason', (scheme, reason) => {
    for (const partial of [false, true]) {
      expect(() => bezierPatches(buildSurface(icosahedron(), { scheme }), { partial })).toThrow(reason);
    }
  });

  it('refuses a shell, and bad arguments', () => {
    const surface = buildSurface(icosahedron(), { scheme: 'pn' });
    expect(() => bezierPatches(buildShell(icosahedron(), { thickness: 0.1 }))).toThrow(/needs polynomial patches/);
    expect(() => bezierPatches(icosahedron())).toThrow(/surface must be the result of buildSurface/);
    expect(() => bezierPatches(surface, { partial: 1 })).toThrow(/partial must be true or false/);
    expect(() => bernsteinPatches(surface)).toThrow(/bernsteinPatches needs the scheme a-patch or a-patch-cubic/);
  });
});

describe.each([
  ['a-patch', 5, 56],
  ['a-patch-cubic', 3, 20],
])('bernsteinPatches of %s', (scheme, degree, count) => {
  const listAt = (list, size, i) => [...list.subarray(size * i, size * (i + 1))].map((x) => [x]);
  const valueAt = ({ coefficients, denominators }, i, weights) =>
    onSimplex(listAt(coefficients, count, i), degree, weights)[0] /
    (denominators ? onSimplex(listAt(denominators, 10, i), 2, weights)[0] : 1);
  const cornersOf = ({ positions }, i) => pointsOf({ positions: positions.subarray(12 * i, 12 * i + 12) });
  const random = seededRandom(4);
  const somewhere = () => {
    const weights = [0, 1, 2, 3].map(() => 0.01 + random());
    return weights.map((x) => x / weights.reduce((a, b) => a + b));
  };

  it("are the sphere's equation on an icosahedron", () => {
    const found = bernsteinPatches(buildSurface(icosahedron(), { scheme }));
    expect(found).toMatchObject({ degree, omitted: new Int32Array() });
    expect(found.coefficients).toHaveLength(80 * count);
    found.faces.forEach((_, i) => {
      const weights = somewhere();
      const p = onSimplex(cornersOf(found, i), 1, weights);
      expect(valueAt(found, i, weights)).toBeCloseTo((dot(p, p) - 1) / 2, 12);
    });
  });

  it('vanish at the vertices of a tessellation, after an edit too, and are the field elsewhere', () => {
    const surface = buildSurface(blob(4, 0.2), { ...NO_CREASES, scheme });
    controlShape(surface).tilt(3, 0).set(10);
    const found = bernsteinPatches(surface);
    expect(found).toMatchObject(hullOf(surface));
    expect(new Set([...found.faces, ...found.omitted]).size).toBe(surface.report.faces);
    const mesh = tessellate(surface, { level: 5, precision: 'float64' });
    const points = pointsOf(mesh);
    const seen = new Set();
    let compared = 0;
    found.faces.forEach((face, i) => {
      const corners = cornersOf(found, i);
      const volumeOf = ([a, b, c, d]) => dot(cross(sub(b, a), sub(c, a)), sub(d, a));
      for (const v of new Set(mesh.indices.subarray(75 * face, 75 * face + 75))) {
        const weights = corners.map((_, k) => volumeOf(corners.with(k, points[v])) / volumeOf(corners));
        if (Math.min(...weights) < 1e-9) continue;
        seen.add(v);
        expect(Math.abs(valueAt(found, i, weights))).toBeLessThan(1e-10);
      }
      const weights = somewhere();
      const field = fieldAt(surface, onSimplex(corners, 1, weights));
      compared += +(field.face === face && Math.abs(field.value - valueAt(found, i, weights)) < 1e-12);
    });
    expect(seen.size).toBeGreaterThan(5 * (surface.report.faces - found.omitted.length));
    // Where tetrahedra overlap, another may answer.
    expect(compared / found.faces.length).toBeGreaterThan(0.95);
  });
});
