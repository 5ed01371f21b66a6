import { readFileSync } from 'node:fs';
import { readMesh, writeMesh } from 'apatch/io';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { intakeCage } from '../../src/mesh/cage-intake.js';
import { checkMesh } from '../../src/mesh/validate.js';
import { finish } from '../../src/steps.js';
import { L_SHAPE, prism } from '../io/support/polygons.js';
import { blob, icosahedron, pointsOf, refineSphere } from '../support/fixtures.js';
import { cross, norm, sub } from '../support/measure.js';
import { cube, extruded, globe, grid, jittered, loose, mapped, polygonsOf, quartered } from '../support/quad-cages.js';
import { randomOf, together, torus, trianglesOf, triangulated } from '../support/quad-cages.js';
import { hasShared, sharedPath } from '../support/shared.js';

const intake = (mesh, settings) => finish(intakeCage(checkMesh(mesh), { faces: 'polygons', ...settings }));
const ringsOf = ({ polygonStarts }, values) =>
  Array.from(polygonStarts.subarray(1), (end, i) => [...values.subarray(polygonStarts[i], end)]);
const fromLowest = (ring, at = ring.indexOf(Math.min(...ring))) => [...ring.slice(at), ...ring.slice(0, at)];
const facesOf = (cage) => ringsOf(cage, cage.cornerSources).map((ring) => fromLowest(ring));
const cageOf = (mesh) => ({ points: pointsOf(mesh), faces: pointsOf({ positions: mesh.indices }) });
const shifted = (cage, by) => mapped(cage, (p) => p.map((x, k) => x + by[k]));
const sharpCount = (cage) => cage.edgeSharpness.filter(Boolean).length;

function census(cage) {
  const uses = new Int32Array(cage.edgeCount);
  for (const edge of cage.edgeOf) uses[edge]++;
  return {
    vertices: cage.vertexCount,
    polygons: cage.polygonStarts.length - 1,
    open: uses.filter((n) => n === 1).length,
    crowded: uses.filter((n) => n > 2).length,
  };
}

/** All that polygon-mesh.ts promises. */
function expectSound(cage, mesh) {
  const rings = ringsOf(cage, cage.corners);
  const sides = rings.flatMap((ring) => ring.map((a, i) => [a, ring[(i + 1) % ring.length]]));
  const keys = sides.map((side) => String([...side].sort()));
  expect(rings.every((ring) => ring.length >= 3 && new Set(ring).size === ring.length)).toBe(true);
  expect(new Set(cage.corners).size).toBe(cage.vertexCount);
  expect(cage.cornerSources.map((source) => cage.vertexOfSource[source])).toEqual(cage.corners);
  expect([new Set(keys).size, new Set(keys.map((key, h) => `${key} ${cage.edgeOf[h]}`)).size]).toEqual([
    cage.edgeCount,
    cage.edgeCount,
  ]);
  const twins = keys.map((key, h) => {
    const others = [...keys.keys()].filter((g) => g !== h && keys[g] === key);
    if (cage.onSheets?.[h] && others.length % 2) {
      const verticesAt = (corner) =>
        String(rings[cage.polygonStarts.findLastIndex((start) => start <= corner)].toSorted());
      const onward = others.filter((g) => sides[g][0] !== sides[h][0] && verticesAt(g) !== verticesAt(h));
      // Elsewhere the sheet ends, or meets other faces.
      if (others.length === 1 || cage.twins[h] >= 0) return onward[0] ?? -1;
    }
    return others.length === 1 && sides[others[0]][0] !== sides[h][0] ? others[0] : -1;
  });
  expect([...cage.twins]).toEqual(twins);
  const { indices } = checkMesh(mesh);
  const left = rings.map((ring) => ring.length - 2);
  cage.faceSources.forEach((source, face) => {
    const [own, polygon] = [cage.faceCorners.slice(3 * face, 3 * face + 3), cage.facePolygons[face]];
    expect(own.every((h) => h >= cage.polygonStarts[polygon] && h < cage.polygonStarts[polygon + 1])).toBe(true);
    const given = indices.slice(3 * source, 3 * source + 3).map((v) => cage.vertexOfSource[v]);
    expect(own.map((h) => cage.corners[h]).sort()).toEqual(given.sort());
    left[polygon]--;
  });
  expect(left.some(Boolean)).toBe(false);
  expect(cage.faceSources.slice().sort()).toEqual(cage.faceSources);
}

describe('topology', () => {
  it('keeps polygons, concave ones too, or takes their triangles', () => {
    const solid = prism(L_SHAPE);
    const cage = intake(polygonsOf(solid));
    expect(facesOf(cage)).toEqual(solid.faces.map((face) => fromLowest(face)));
    expectSound(cage, polygonsOf(solid));
    expect(census(intake(polygonsOf(solid), { faces: 'triangles' }))).toMatchObject({ polygons: 20, open: 0 });
  });

  it.each([
    ['a point', [1, 1, 1]],
    ['an edge', [1, 1, 0]],
    ['a face', [1, 0, 0]],
  ])('keeps apart two cubes that touch at %s, however they are split', (_, by) => {
    const pair = together(cube(), shifted(cube(), by));
    const soups = [1, 2, 3, 4].map((seed) => trianglesOf(loose(triangulated(pair, 'random', randomOf(seed)))));
    for (const mesh of [polygonsOf(pair), polygonsOf(loose(pair)), ...soups]) {
      expect(census(intake(mesh))).toEqual({ vertices: 16, polygons: 12, open: 0, crowded: 0 });
    }
  });

  it('closes a seam whose sides differ by rounding', () => {
    const { points, faces } = loose(torus(5, 4));
    const cage = intake(polygonsOf({ points: points.map((p, v) => p.map((x) => x + 1e-9 * v)), faces }));
    expect(census(cage)).toEqual({ vertices: 20, polygons: 20, open: 0, crowded: 0 });
    expect(cage.repairs.weldedVertices).toBe(60);
  });

  it('joins three loose faces on one edge', () => {
    const fins = [0, 2, 4].map((a) => grid(1, 1, (u, v) => [u * Math.cos(a), u * Math.sin(a), v])).reduce(together);
    expect(census(intake(polygonsOf(fins)))).toEqual({ vertices: 8, polygons: 3, open: 9, crowded: 1 });
  });

  it('keeps collapsed sides and faces with no area', () => {
    const cone = grid(6, 2, (u, v) => [v * Math.cos(2 * Math.PI * u), v * Math.sin(2 * Math.PI * u), v], 1);
    expect(census(intake(polygonsOf(cone)))).toEqual({ vertices: 18, polygons: 12, open: 12, crowded: 0 });
    const wedge = mapped(cube(), ([x, y, z]) => [x * (1 - z), y, z]);
    expect(census(intake(polygonsOf(wedge)))).toEqual({ vertices: 8, polygons: 6, open: 0, crowded: 0 });
  });

  it('takes a repeated vertex out of its polygon', () => {
    const { points, faces } = cube();
    const cage = intake(polygonsOf({ points, faces: [[0, 2, 2, 3, 1], ...faces.slice(1)] }));
    expect(facesOf(cage)).toEqual(faces);
    expect(cage.repairs.degenerateFaces).toBe(1);
  });

  it.each([
    ['indexed', (cage) => cage],
    ['loose', loose],
  ])('drops repeats and mends windings, %s', (_, split) => {
    const { points, faces } = cube();
    const mixed = [[...faces[0]].reverse(), ...faces.slice(1), faces[3], [...faces[2]].reverse()];
    const mesh = polygonsOf(split({ points, faces: mixed }));
    const cage = intake(mesh);
    expect(census(cage)).toEqual({ vertices: 8, polygons: 6, open: 0, crowded: 0 });
    expect(cage.repairs).toMatchObject({ repeatedFaces: 4, flippedFaces: 2 });
    expect(cage.twins).not.toContain(-1);
    expectSound(cage, mesh);
  });

  it('keeps the two quads at a vertex of valence 2, and recovers them', () => {
    const { points, faces } = cube();
    const doublet = {
      points: [...points, [0.5, 0.5, 1.4]],
      faces: [faces[0], ...faces.slice(2), [4, 5, 7, 8], [4, 8, 7, 6]],
    };
    const soup = loose(triangulated(doublet, 'first', randomOf(1)));
    for (const mesh of [polygonsOf(doublet), trianglesOf(soup)]) {
      expect(census(intake(mesh))).toMatchObject({ vertices: 9, open: 0, crowded: 0 });
    }
    expect(census(intake(polygonsOf(doublet))).polygons).toBe(7);
  });

  it('makes a sound cage of any faces, or says that none has area', () => {
    const face = fc.array(fc.nat(7), { minLength: 3, maxLength: 7 });
    const points = fc.array(fc.tuple(fc.nat(2), fc.nat(2), fc.nat(1)), { minLength: 8, maxLength: 8 });
    const cages = fc.record({ points, faces: fc.array(face, { minLength: 1, maxLength: 8 }) });
    const check = (given, isLoose, isCut) => {
      const cut = isCut ? triangulated(given, 'first', randomOf(1)) : given;
      const mesh = (isCut ? trianglesOf : polygonsOf)(isLoose ? loose(cut) : cut);
      let cage;
      try {
        cage = intake(mesh);
      } catch (error) {
        if (error.message.includes('no faces with area')) return;
        throw error;
      }
      expectSound(cage, mesh);
    };
    fc.assert(fc.property(cages, fc.boolean(), fc.boolean(), check), { seed: 1, numRuns: 400 });
  });
});

describe('sharpness', () => {
  const box = polygonsOf(cube());

  it('follows marks, the greater of two, and infers nothing', () => {
    const creases = { edges: [0, 1, 1, 0, 2, 3, 4, 5], sharpness: [4.7, 2, 10, 0.5] };
    const cage = intake({ ...box, creases, corners: { vertices: [7, 7, 2], sharpness: [3, 1, Infinity] } });
    const sides = cube().faces.flatMap((face) => face.map((a, i) => [a, face[(i + 1) % 4]].sort().join('')));
    const expected = sides.map((side) => ({ '01': 4.7, 23: Infinity, 45: 0.5 })[side] ?? 0);
    expect(Array.from(cage.edgeOf, (edge) => cage.edgeSharpness[edge])).toEqual(expected);
    expect([...cage.vertexSharpness]).toEqual([0, 0, Infinity, 0, 0, 0, 0, 3]);
  });

  it('does not spread to an edge that only coincides', () => {
    const pair = polygonsOf(together(cube(), shifted(cube(), [1, 1, 0])));
    expect(sharpCount(intake({ ...pair, creases: { edges: [3, 7], sharpness: [2] } }))).toBe(1);
  });

  it('comes from an angle that is given, with ties left smooth', () => {
    expect([89, 90].map((creaseAngle) => sharpCount(intake(box, { creaseAngle })))).toEqual([12, 0]);
  });

  it('comes from split normals only where some faces are smooth', () => {
    const split = polygonsOf(loose(cube()));
    const normals = pointsOf(split).flatMap(([x, y, z], v) => (v < 8 ? [0, 0, z - 0.5] : [x - 0.5, y - 0.5, 0]));
    const can = { ...split, normals };
    expect(sharpCount(intake(can))).toBe(8);
    expect(sharpCount(intake({ ...can, normals: undefined }))).toBe(0);
    expect(sharpCount(intake({ ...can, creases: { edges: [], sharpness: [] } }))).toBe(0);
  });

  it('does not come from warped quads shaded flat, to four digits', () => {
    const { points, faces } = loose(jittered(quartered(cube(), 1), 0.3, randomOf(1)));
    const normals = faces.flatMap(([a, b, c, d]) => {
      const normal = cross(sub(points[c], points[a]), sub(points[d], points[b]));
      return [0, 1, 2, 3].flatMap((i) => normal.map((x) => +(x / norm(normal) + 3e-5 * i).toFixed(4)));
    });
    expect(sharpCount(intake({ ...polygonsOf({ points, faces }), normals }))).toBe(0);
    const cut = triangulated({ points, faces }, 'random', randomOf(1));
    const cage = intake({ ...trianglesOf(cut), normals });
    expect([sharpCount(cage), cage.recoveredQuads]).toEqual([0, 24]);
  });
});

describe('quads from triangles', () => {
  const throughGlb = async (cage) => readMesh(await writeMesh(trianglesOf(cage), { format: 'glb' }));

  /** How many of a cage's quads come back, known by their corners' positions. */
  function countFound({ points, faces }, mesh) {
    const keyOf = (corners) =>
      corners
        .map((p) => p.map(Math.fround).join())
        .sort()
        .join(' ');
    const quads = new Set(faces.map((face) => keyOf(face.map((v) => points[v]))));
    const places = pointsOf({ positions: [...mesh.positions] });
    const found = facesOf(intake(mesh)).filter((face) => face.length === 4);
    return found.filter((face) => quads.has(keyOf(face.map((v) => places[v])))).length;
  }

  const random = randomOf(5);
  const limbs = quartered(extruded(cube(), 12, random), 1);
  const cages = {
    'a cube': cube(),
    'extruded boxes': extruded(cube(), 30, random),
    'warped limbs': jittered(limbs, 0.3, random),
    'sheared limbs': mapped(limbs, ([x, y, z]) => [x + 0.7 * y, y, 2 * z]),
    'a torus of long quads': torus(8, 30),
    'a sheared sheet': grid(10, 10, (u, v) => [u + 0.7 * v, v, 0.1 * Math.sin(5 * u)]),
    'a subdivided triangle mesh': quartered(cageOf(blob(3)), 1),
  };
  describe.each(['first', 'random', 'short'])('cut along the %s diagonal, shuffled and saved as GLB', (cut) => {
    it.each(Object.keys(cages))('gives back every quad of %s', async (name) => {
      const mesh = await throughGlb(triangulated(cages[name], cut, randomOf(2)));
      expect(countFound(cages[name], mesh)).toBe(cages[name].faces.length);
    });
  });

  it('leaves the fans at the poles of a globe', () => {
    const mesh = trianglesOf(triangulated(globe(12, 7), 'random', random));
    expect([intake(mesh).recoveredQuads, countFound(globe(12, 7), mesh)]).toEqual([60, 60]);
    expectSound(intake(mesh), mesh);
  });

  it('leaves triangles that never were quads, or that are said to be triangles', () => {
    for (const mesh of [icosahedron(), refineSphere(icosahedron(), 1), refineSphere(icosahedron(), 3)])
      expect(intake(mesh).recoveredQuads).toBe(0);
    const cut = triangulated(cube(), 'first', random);
    expect(intake(polygonsOf(cut)).recoveredQuads).toBe(0);
    expect(intake(trianglesOf(cut), { faces: 'triangles' }).recoveredQuads).toBe(0);
  });

  it('follows an order of two by two where shapes mislead', () => {
    const twisted = torus(24, 12, 1);
    const indices = twisted.faces.flatMap(([a, b, c, d]) => [a, b, d, b, c, d]);
    expect(countFound(twisted, { positions: twisted.points.flat(), indices })).toBe(288);
  });

  it('makes no diagonal of a crease, a seam or the border of a group', () => {
    const square = { positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0] };
    const changes = [
      {},
      { creases: { edges: [0, 2], sharpness: [0.5] } },
      { groups: [{ start: 3, count: 3, material: 1 }] },
      { attributes: { heat: { size: 1, values: [0, 0, 0, 1, 0, 0] } } },
      { normals: [1, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1] },
    ];
    expect(changes.map((change) => intake({ ...square, ...change }).recoveredQuads)).toEqual([1, 0, 0, 0, 0]);
  });

  describe.skipIf(!hasShared)('on real cages', () => {
    async function sharedCage(name) {
      const mesh = await readMesh(readFileSync(sharedPath('meshes', name)));
      const cage = intake(mesh);
      const faces = facesOf(cage).map((face) => face.map((v) => mesh.topology.sharedVertices?.[v] ?? v));
      return { points: pointsOf({ positions: [...mesh.positions] }), faces };
    }

    it.each(['first', 'random', 'short'])("finds 90%% of Spot's quads, cut along the %s diagonal", async (cut) => {
      const spot = await sharedCage('spot-cage.obj');
      const mesh = await throughGlb(triangulated(spot, cut, randomOf(3)));
      expect(countFound(spot, mesh)).toBeGreaterThanOrEqual(144);
    });

    it('gives Suzanne no non-manifold edge, whole or in pieces', async () => {
      const suzanne = await sharedCage('suzanne.obj');
      const soup = trianglesOf(loose(triangulated(suzanne, 'first', randomOf(1))));
      for (const mesh of [polygonsOf(suzanne), polygonsOf(loose(suzanne)), soup]) {
        expect(census(intake(mesh))).toMatchObject({ vertices: 507, open: 42, crowded: 0 });
      }
    });

    it('leaves a decimated mesh as triangles', async () => {
      expect(intake(await readMesh(readFileSync(sharedPath('meshes', 'spot-600.obj')))).recoveredQuads).toBe(0);
    });
  });
});
