import { buildSurface, buildSurfaceAsync, tessellate } from 'apatch';
import { approximateSurface } from 'apatch/approximate';
import { readMesh } from 'apatch/io';
import { buildSurface as buildLean } from 'apatch/lean';
import { buildShell } from 'apatch/shell';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkMesh } from '../../src/mesh/validate.js';
import { area, openEdges, triangles, volume } from '../io/support/meshes.js';
import { circle, L_SHAPE, meshOf, objOf, prism } from '../io/support/polygons.js';

const cube = prism([
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
]);
const bracket = prism(L_SHAPE);
const flat = (surface) => tessellate(surface, { level: 1 });

describe('faceSizes', () => {
  test('a concave prism keeps its area and volume, in size − 2 faces for each polygon', () => {
    const surface = buildSurface(meshOf(bracket));
    expect(surface.report.faces).toBe(4 + 4 + 6 * 2);
    expect([area(flat(surface)), openEdges(flat(surface))]).toEqual([expect.closeTo(2 * 3 + 8 * 2, 12), []]);
    expect(volume(flat(surface))).toBeCloseTo(6, 12);
    expect([...checkMesh(meshOf(bracket)).polygonStarts]).toEqual([0, 4, 8, 10, 12, 14, 16, 18, 20]);
  });

  test('without indices, the vertices are the corners', () => {
    const positions = bracket.faces.flat().flatMap((vertex) => bracket.points[vertex]);
    const { faceSizes } = meshOf(bracket);
    expect(triangles(checkMesh({ positions, faceSizes }))).toEqual(triangles(checkMesh(meshOf(bracket))));
  });

  test.each([
    ['buildSurface', buildSurface],
    ['buildSurfaceAsync', buildSurfaceAsync],
    ['apatch/lean', buildLean],
    ['buildShell', (mesh) => buildShell(mesh, { thickness: 0.1 })],
    ['approximateSurface', (mesh) => approximateSurface({ equation: 'x^2+y^2+z^2-3', mesh }, { angle: 2 }).surface],
  ])('%s takes them as it takes the file', async (_, build) => {
    const model = prism(circle(5, Math.SQRT2));
    const [given, read] = [await build(meshOf(model)), await build(await readMesh(objOf(model)))];
    expect(tessellate(given, { level: 2 })).toEqual(tessellate(read, { level: 2 }));
  });

  test('any outline gives size − 2 triangles, those of the file and then ones at a point', async () => {
    const point = fc.tuple(fc.nat(5), fc.nat(5), fc.nat(1));
    const points = fc.array(point, { minLength: 8, maxLength: 8 });
    const outline = fc.array(fc.nat(7), { minLength: 4, maxLength: 9 });
    const property = fc.asyncProperty(points, outline, async (points, face) => {
      const model = { points, faces: [face] };
      const { indices } = await readMesh(objOf(model));
      const count = 3 * (face.length - 2);
      const cut = [...checkMesh(meshOf(model)).indices];
      expect(cut).toHaveLength(count);
      // A tangled outline can take more in a file.
      if (indices.length > count) return;
      expect(cut).toEqual([...indices, ...new Array(count - indices.length).fill(face[0])]);
    });
    await fc.assert(property, { numRuns: 500, seed: 1 });
  });

  test('apatch/lean covers a concave outline once, with every corner, and closes a tangled one', () => {
    const radii = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 4, maxLength: 30 });
    const check = (outline) => {
      const mesh = meshOf(prism(outline));
      const [small, full] = [buildLean, buildSurface].map((build) => flat(build(mesh, { creaseAngle: 1 })));
      expect([area(small), volume(small), openEdges(small)]).toEqual([
        expect.closeTo(area(full), 9),
        expect.closeTo(volume(full), 9),
        [],
      ]);
    };
    const star = (list) => circle(list.length, 1).map((point, i) => point.map((x) => x * list[i]));
    fc.assert(fc.property(radii.map(star), check), { numRuns: 60, seed: 1 });
    // A comb, with corners along its straight back, from each starting corner.
    const comb = '00 10 20 30 40 50 53 43 41 31 33 23 21 11 13 03'.split(' ').map((xy) => [...xy].map(Number));
    for (let i = 0; i < comb.length; i++) check([...comb.slice(i), ...comb.slice(0, i)]);
    const tangled = prism([0, 2, 4, 1, 5, 3, 6].map((i) => circle(7, 1)[i]));
    expect(openEdges(flat(buildLean(meshOf(tangled))))).toEqual([]);
    const large = prism(star(Array.from({ length: 1002 }, (_, i) => 1 + (i % 2))));
    expect(() => buildLean(meshOf(large))).toThrow(/has 1,002 corners, more than the limit of 1,000/);
  });

  test('a repeated corner does not shift the numbers of later faces', () => {
    const faces = cube.faces.with(0, [...cube.faces[0], cube.faces[0][3]]);
    const { faceSources, report } = buildSurface(meshOf({ ...cube, faces }));
    expect([[...faceSources], report.degenerateFaces]).toEqual([[0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], 1]);
  });

  test('groups are runs of the corners given, and come back as runs of triangles', () => {
    const groups = [
      { start: 0, count: 6, material: 'end' },
      { start: 12, count: Infinity, material: 'side' },
    ];
    expect(flat(buildSurface({ ...meshOf(bracket), groups })).groups).toEqual([
      { start: 0, count: 12, material: 'end' },
      { start: 24, count: 36, material: 'side' },
    ]);
  });

  test.each([
    [{ faceSizes: 4 }, 'faceSizes must be a flat array of numbers, not 4'],
    [{ faceSizes: [] }, 'faceSizes add up to 0, but the mesh has 24 corners'],
    [{ faceSizes: [4, 2, 18] }, 'faceSizes[1] is 2, not a whole number of 3 or more'],
    [{ faceSizes: [4, 4, 3.5] }, 'faceSizes[2] is 3.5, not a whole'],
    [{ faceSizes: [NaN] }, 'faceSizes[0] is NaN, not a whole'],
    [{ faceSizes: [4, 2 ** 32 + 20] }, 'faceSizes[1] is 4294967316, but only 20 of the 24 corners are left'],
    [{ faceSizes: [4, 4] }, 'faceSizes add up to 8, but the mesh has 24 corners'],
    [{ indices: cube.faces.flat().with(7, 8) }, 'indices[7] (polygon 1) is 8, out of range'],
    [{ groups: [{ start: 0, count: 6 }] }, 'groups[0] has start 0 and count 6, which is not a run of whole polygons'],
  ])('%j is refused with the place', (change, message) => {
    expect(() => buildSurface({ ...meshOf(cube), ...change })).toThrow(
      expect.objectContaining({ code: 'invalid-mesh', message: expect.stringContaining(message) }),
    );
  });

  test('only a polygon that is not convex has a limit', () => {
    const points = circle(20_001, 1).map((point) => [...point, 0]);
    const faces = [[0, 1, 2], points.map((_, i) => i)];
    expect(checkMesh(meshOf({ points, faces })).indices).toHaveLength(3 * 20_000);
    const message = 'polygon 1 is not convex and has 20,001 corners, more than the limit of 20,000';
    expect(() => checkMesh(meshOf({ points: points.with(5, [0, 0, 0]), faces }))).toThrow(
      expect.objectContaining({ code: 'limit-exceeded', message }),
    );
  });

  test.each([
    ['the same numbers', (wall) => wall],
    ['another order', ({ points, faces }) => ({ points, faces: faces.map(([a, ...rest]) => [...rest, a]).reverse() })],
    [
      'other numbers',
      ({ points, faces }) => ({ points: points.toReversed(), faces: faces.map((face) => face.map((i) => 4 - i)) }),
    ],
  ])("a shell's walls are cut alike, where only one is concave and the outer has %s", (_, respell) => {
    const wall = (y, z) => ({
      points: [
        [0, 0, z],
        [1, y, z],
        [2, 0, z],
        [1, 2, z],
        [3, 2, z],
      ],
      faces: [
        [0, 1, 2, 3],
        [2, 4, 3],
      ],
    });
    const shell = buildShell(meshOf(wall(0.1, 0)), { outer: meshOf(respell(wall(-0.1, 0.5))) });
    // The walls' areas are 3.9 and 4.1.
    expect(volume(tessellate(shell, { level: 4 }))).toBeCloseTo(2, 6);
  });
});

describe('given polygons win over guessing', () => {
  const CAGE = { fit: 'approximate' };
  /** Where the surface passes for each input vertex. */
  function limitsOf(surface, mesh) {
    const limits = [];
    const corners = triangles(flat(surface)).flat();
    checkMesh(mesh).indices.forEach((vertex, h) => (limits[vertex] = corners[h]));
    return limits;
  }
  const mean = (points) => [0, 1, 2].map((k) => points.reduce((sum, point) => sum + point[k], 0) / points.length);

  /** One step of Catmull and Clark's subdivision about a vertex, then the limit of the quads that it leaves. */
  function trueLimit({ points, faces }, vertex) {
    const around = faces.filter((face) => face.includes(vertex));
    const n = around.length;
    const centres = mean(around.map((face) => mean(face.map((i) => points[i]))));
    const neighbours = mean(around.map((face) => points[face[(face.indexOf(vertex) + 1) % face.length]]));
    return points[vertex].map((x, k) => {
      const moved = ((n - 2) * x + neighbours[k] + centres[k]) / n;
      const edges = (x + neighbours[k] + 2 * centres[k]) / 4;
      return (n * moved + 4 * edges + centres[k]) / (n + 5);
    });
  }

  // Ear clipping leaves the corners of this gear's ends many edges apart.
  const gear = prism(circle(40, 1).map((point, i) => point.map((x) => x * (i % 2 ? 1 : 1.05))));

  test.each([
    ['a cube', cube],
    ['a heptagonal prism', prism(circle(7, 1))],
    ['a gear', gear],
  ])("the cage of %s has Catmull and Clark's limits", async (_, model) => {
    const expected = model.points.map((_, vertex) => trueLimit(model, vertex).map((x) => expect.closeTo(x, 12)));
    for (const mesh of [meshOf(model), await readMesh(objOf(model))]) {
      expect(limitsOf(buildSurface(mesh, CAGE), mesh)).toEqual(expected);
    }
  });

  test("moving one corner of a large polygon moves every corner's limit", () => {
    const surface = buildSurface(meshOf(gear), CAGE);
    const moved = { ...gear, points: gear.points.with(10, [0, 1.05, -1.5]) };
    surface.update({ vertices: [10], positions: moved.points[10] });
    const expected = moved.points.map((_, vertex) => trueLimit(moved, vertex).map((x) => expect.closeTo(x, 12)));
    expect(limitsOf(surface, meshOf(gear))).toEqual(expected);
  });

  test('bicubic takes quads, cuts larger polygons into them, and pairs no triangles', () => {
    const { points, faces } = prism(circle(6, 1));
    const [a, b, c, d] = faces.pop();
    const mesh = meshOf({ points, faces: [...faces, [a, b, c], [a, c, d]] });
    const countOf = (mesh) => buildSurface(mesh, { scheme: 'bicubic', creaseAngle: 30 }).report.patches.bicubic;
    expect([countOf(mesh), countOf({ positions: mesh.positions, indices: checkMesh(mesh).indices })]).toEqual([18, 20]);
  });
});

describe("a file's topology", () => {
  const SEAMED = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nvt 0 0\nvt 1 1\nf 1/1 2/1 3/1 4/1\nf 2/2 5/2 3/2\n';
  const [POLYGONS, SHARED] = [
    [0, 2, 3],
    [0, 1, 2, 3, 4, 1, 2],
  ];

  test.each([
    ['nothing', (mesh) => mesh, POLYGONS, SHARED],
    ['a clone', structuredClone, POLYGONS, SHARED],
    ['a copy of the indices', (mesh) => ({ ...mesh, indices: [...mesh.indices] }), POLYGONS, SHARED],
    ['scaling', (mesh) => ({ ...mesh, positions: mesh.positions.map((x) => 2 * x) }), POLYGONS, SHARED],
    ['opening the seam', (mesh) => ({ ...mesh, positions: mesh.positions.with(15, 1.5) }), POLYGONS, undefined],
    [
      'another vertex',
      (mesh) => ({ ...mesh, positions: [...mesh.positions, 0, 0, 0], attributes: {} }),
      POLYGONS,
      undefined,
    ],
    ['a group between polygons', (mesh) => ({ ...mesh, groups: [{ start: 6, count: 3 }] }), POLYGONS, SHARED],
    ['a group within one', (mesh) => ({ ...mesh, groups: [{ start: 3, count: 6 }] }), undefined, SHARED],
    ['fewer faces', (mesh) => ({ ...mesh, indices: mesh.indices.slice(3) }), undefined, undefined],
    ['reordering in place', (mesh) => (mesh.indices.reverse(), mesh), undefined, undefined],
    [
      'damage',
      (mesh) => ({ ...mesh, topology: { ...mesh.topology, polygonStarts: [0, 3, 3], sharedVertices: [9] } }),
      undefined,
      undefined,
    ],
  ])('after %s, what still fits is kept', async (_, change, polygons, shared) => {
    const { polygonStarts, sharedVertices } = checkMesh(change(await readMesh(SEAMED)));
    expect([polygonStarts, sharedVertices].map((array) => array && [...array])).toEqual([polygons, shared]);
  });

  test('plain triangles carry none', async () => {
    expect(Object.keys(await readMesh('v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n'))).not.toContain('topology');
    expect(checkMesh({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], faceSizes: [3] }).polygonStarts).toBeUndefined();
  });
});
