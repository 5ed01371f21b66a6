import { buildSurface, countTessellation, packSurface, schemeNames, tessellate, unpackSurface } from 'apatch';
import * as lean from 'apatch/lean';
import { controlShape } from 'apatch/shape';
import { describe, expect, it } from 'vitest';
import { distanceTo } from '../../bench/support/distance.ts';
import { fixtures, NO_CREASES, pointsOf, seededRandom, torus } from '../support/fixtures.js';
import { degrees, maxOf, measure, weldExactly } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';

const CAGES = ['catmull-clark', 'loop'];
/** Degrees. A build takes normals that are nearer for one. */
const SAME_NORMAL = 0.8;
const welded = weldExactly(torus(12, 8, { jitter: 0.25 }));
const ring = { positions: welded.vertices.flat(), indices: welded.faces.flat() };

const facesOf = ({ indices }) => pointsOf({ positions: indices });

function halfOf(mesh, axis = 0) {
  const points = pointsOf(mesh);
  return facesOf(mesh).map((face) => face.reduce((sum, v) => sum + points[v][axis], 0) > 0);
}

/** A group for each face says which triangles came from it. */
const grouped = (mesh) => ({ ...mesh, groups: facesOf(mesh).map((_, face) => ({ start: 3 * face, count: 3 })) });

/** The output's indices for the faces that are, or are not, selected. */
const indicesOf = ({ indices, groups }, selection, isSelected) =>
  groups.flatMap(({ start, count }, face) =>
    selection[face] === isSelected ? [...indices.subarray(start, start + count)] : [],
  );

function expectKept(mesh, selection, fine) {
  const [distance, points] = [distanceTo(mesh), pointsOf(fine)];
  const farthest = (isSelected) =>
    maxOf([...new Set(indicesOf(fine, selection, isSelected))], (v) => distance(...points[v]));
  expect(farthest(false)).toBeLessThan(1e-9);
  expect(farthest(true)).toBeGreaterThan(1e-3);
  expect(measure(fine)).toMatchObject({ finite: true, openEdges: 0, misorientedEdges: 0 });
}

it.each(schemeNames.filter((name) => !CAGES.includes(name)))(
  '%s leaves half of a mesh as it is, and joined',
  (scheme) => {
    const selection = halfOf(ring);
    expectKept(ring, selection, tessellate(buildSurface(grouped(ring), { scheme, selection }), { level: 3 }));
  },
);

it.each([{ level: 4 }, { level: 2.5, spacing: 'fractional' }, { tolerance: '0.3%' }, { triangleBudget: 1500 }])(
  'keeps scattered faces with %o',
  (options) => {
    const random = seededRandom(3);
    const selection = facesOf(ring).map(() => random() < 0.6);
    expectKept(ring, selection, tessellate(buildSurface(grouped(ring), { selection }), options));
  },
);

it('divides a face that is left out only where its neighbours are divided', () => {
  const selection = halfOf(ring);
  const faces = facesOf(ring);
  const fine = tessellate(buildSurface(grouped(ring), { selection }), { level: 5 });
  const touching = (face) =>
    faces.filter((other, i) => selection[i] && other.filter((v) => face.includes(v)).length === 2).length;
  expect(fine.groups.map(({ count }) => count / 3)).toEqual(
    faces.map((face, i) => (selection[i] ? 25 : 1 + 4 * touching(face))),
  );
});

it('keeps the normals of what is left out, whether it is shaded smooth or flat', () => {
  const selection = halfOf(ring);
  const smooth = { ...ring, normals: tessellate(buildSurface(ring, NO_CREASES), { level: 1 }).normals };
  const flat = tessellate(buildSurface(ring, { creaseAngle: 0 }), { level: 1 });
  for (const { positions, normals, indices } of [smooth, flat]) {
    const surface = buildSurface(grouped({ positions, normals, indices }), { selection });
    const fine = tessellate(surface, { level: 3, sources: true });
    const [given, found] = [normals, fine.normals].map((values) => pointsOf({ positions: values }));
    const { vertices, weights } = fine.sources;
    const mixAt = (v) =>
      [0, 1, 2].map((k) => [0, 1, 2].reduce((sum, i) => sum + weights[3 * v + i] * given[vertices[3 * v + i]][k], 0));
    expect(maxOf(indicesOf(fine, selection, false), (v) => degrees(found[v], mixAt(v)))).toBeLessThan(SAME_NORMAL);
  }
});

it('follows an update, and passes between threads', () => {
  const selection = halfOf(ring);
  const surface = unpackSurface(packSurface(buildSurface(grouped(ring), { selection })).packed);
  const positions = ring.positions.slice();
  for (let v = 0; v < positions.length / 3; v += 7) {
    positions[3 * v + 2] += 0.1;
    surface.update({ vertices: [v], positions: positions.slice(3 * v, 3 * v + 3) });
  }
  expectKept({ ...ring, positions }, selection, tessellate(surface, { level: 3 }));
  expect(() => lean.unpackSurface(packSurface(surface).packed)).toThrow(/has a selection/);
});

it('takes all faces, no face, or a mask of polygons', () => {
  const filled = (value) => ({ selection: new Uint8Array(192).fill(value) });
  expect(tessellate(buildSurface(ring, filled(1)), { level: 2 })).toEqual(tessellate(buildSurface(ring), { level: 2 }));
  expect(countTessellation(buildSurface(ring, filled(0))).indexCount).toBe(3 * 192);
  const strip = {
    positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2, 0, 0.3],
    indices: [0, 1, 2, 3, 1, 4, 2],
    faceSizes: [4, 3],
  };
  expect(buildSurface(strip, { selection: [false, true] }).report.patches.kept).toBe(2);
});

it('does not let the choice of a scheme fall on one that moves every vertex', () => {
  const { mesh } = fixtures.cube;
  expect(buildSurface(mesh, { scheme: 'auto', selection: halfOf(mesh) }).report.scheme).toBe('a-patch');
});

it.each([
  ...CAGES.map((scheme) => [{ scheme }, new RegExp(`left out with ${scheme}, which moves every vertex`)]),
  [{ fit: 'approximate' }, /left out with fit 'approximate'/],
  [{ denoise: true }, /left out with denoise/],
  [{ boundary: 'shared' }, /left out with boundary 'shared'/],
  [{ selection: [1, 0] }, /selection has 2 entries, but the mesh has 192 triangles/],
  [{ selection: Array(192).fill(7) }, /selection\[0\] must be true, false, 1 or 0, not 7/],
  [{ selection: 'left' }, /selection must be an array/],
])('refuses case %#', (options, message) => {
  expect(() => buildSurface(ring, { selection: halfOf(ring), ...options })).toThrow(message);
});

it('is refused by shape controls, which would bend what is left out', () => {
  expect(() => controlShape(buildSurface(ring, { selection: halfOf(ring) }))).toThrow(/has a selection/);
});

it('is refused by apatch/lean', () => {
  expect(() => lean.buildSurface(ring, { selection: halfOf(ring) })).toThrow(/selection need apatch, not apatch\/lean/);
});

slow(describe.runIf(hasShared))('on real models', () => {
  it.each([0, 1, 2])('half of Spot along axis %i lies on the input', (axis) => {
    const { positions, indices } = sharedMesh('spot-600.obj').mesh;
    const selection = halfOf({ positions, indices }, axis);
    expectKept(
      { positions, indices },
      selection,
      tessellate(buildSurface(grouped({ positions, indices }), { selection }), { level: 4 }),
    );
  });
});
