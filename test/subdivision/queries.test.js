// The queries and curvature on subdivision surfaces, against the reference.
import { buildSurface, closestPoint, contains, evaluate, largestNormalJump, raycast, tessellate } from 'apatch';
import { describe, expect, test } from 'vitest';
import { hierarchyOf } from '../../src/query/hierarchy.js';
import { raycastAll } from '../../src/query/raycast.js';
import { along, randomDirection, vectorAt, windingNumber } from '../embedding/truth.js';
import { seededRandom } from '../support/fixtures.js';
import { cross, degrees, diagonalOf, dot, maxOf, norm, sub } from '../support/measure.js';
import { cages, cageNamed, casesWhere } from './cages.js';
import { nearestOn } from './oracle.js';
import { placesOf } from './places.js';
import { limitOf, trianglesOf } from './reference.js';

/** Of the diagonal: how far a cap may be from the limit surface. */
const NEAR = 5e-4;
const HARD =
  /^(cube|tetra|prism of (3|5|12) |open grid|pole of (2|8|32) |collapsed|two parts|crease loop round.* (2|10)|irregular darts at 10|corners at 10)/;

const isClosed = (name) => cages.some((cage) => cage.name === name && cage.closed);

describe.each(casesWhere(({ name }) => HARD.test(name)))('%s by %s', (name, scheme, rest) => {
  const moved = { ...rest, positions: rest.positions.map((x, i) => (i >= 3 && i < 6 ? x + 0.2 : x)) };

  test.each([
    ['at rest', rest],
    ['after an update', moved],
  ])('%s', (_, cage) => {
    const surface = buildSurface(rest, { scheme });
    closestPoint(surface, [0, 0, 0]);
    surface.update({ vertices: [1], positions: vectorAt(cage.positions, 1) });
    const [random, size] = [seededRandom(1), diagonalOf(cage)];
    const faces = limitOf(cage, scheme, 3);
    const [corners, fine] = [faces.flatMap((face) => face.corners), trianglesOf(faces)];
    const nearest = nearestOn(fine);
    const own = corners.filter(({ vertex }) => vertex < cage.positions.length / 3);
    for (let i = 0; i < 12; i++) {
      const from = i < 4 ? own : corners;
      const { position } = from[Math.floor(random() * from.length)];
      const foot = closestPoint(surface, position);
      expect(foot.distance).toBeLessThan(NEAR * size);
      expect(norm(foot.normal)).toBeCloseTo(1, 9);
      expect(
        norm(sub(foot.point, vectorAt(evaluate(surface, [foot.face], foot.barycentric).positions, 0))),
      ).toBeLessThan(1e-9);

      const direction = randomDirection(random);
      const origin = along(foot.point, direction, -size);
      const hits = raycastAll(surface, origin, direction, {});
      expect(Math.min(...hits.map((hit) => norm(sub(hit.point, foot.point))))).toBeLessThan(2e-6 * size);
      expect(raycast(surface, origin, direction).distance).toBeCloseTo(hits[0].distance, 5);

      const point = along(position, direction, 0.1 * size);
      const { distance } = nearest(point);
      // The reference's flat triangles are this near its limit.
      expect(Math.abs(closestPoint(surface, point).distance - distance)).toBeLessThan(0.01 * size);
      if (isClosed(name) && distance > 0.01 * size)
        expect(contains(surface, point)).toBe(windingNumber(fine, point) !== 0);
    }

    const level = 12;
    const { positions, indices, attributes } = tessellate(surface, { level, curvature: true });
    const { boxes } = hierarchyOf(surface);
    const isOutside = (vertex, i) => {
      const at = 6 * Math.floor(i / (3 * level * level));
      return vectorAt(positions, vertex).some((x, k) => !(x >= boxes[at + k] && x <= boxes[at + 3 + k]));
    };
    expect(indices.findIndex(isOutside)).toBe(-1);
    expect(attributes.curvature.values.every(Number.isFinite)).toBe(true);
    const { min, max } = surface.bounds;
    expect(fine.positions.every((x, i) => x >= min[i % 3] - 1e-12 && x <= max[i % 3] + 1e-12)).toBe(true);
    const jump = largestNormalJump(surface).degrees;
    expect(jump).toBeLessThan(name.startsWith('collapsed') ? 180.1 : 0.01);
  });
});

test.each([
  ['torus', 'catmull-clark'],
  ['torus, in triangles', 'loop'],
  ['prism of 5 sides', 'catmull-clark'],
  ['icosahedron', 'loop'],
])("the curvature of %s by %s is that of the reference's normals", (name, scheme) => {
  const rest = cageNamed(name);
  const cage = { ...rest, positions: rest.positions.map((x, i) => (i % 3 === 2 ? 1.3 * x : x)) };
  const surface = buildSurface(rest, { scheme });
  surface.update({ positions: cage.positions });
  const { positions, attributes } = tessellate(surface, { level: 4, curvature: true });
  const faces = limitOf(cage, scheme, 5).map(({ corners }) => corners);
  const size = diagonalOf(cage);
  let compared = 0;
  for (let v = cage.positions.length / 3 + 2; v < positions.length / 3; v += 7) {
    const isHere = ({ position: p }) =>
      Math.hypot(p[0] - positions[3 * v], p[1] - positions[3 * v + 1], p[2] - positions[3 * v + 2]) < 1e-9;
    const around = faces.filter((corners) => corners.some(isHere));
    if (around.length === 0) continue;
    // The areas that the ring of normals and the ring of points span, and their mixed area.
    let [area, gauss, mean] = [0, 0, 0];
    for (const corners of around) {
      const { normal } = corners.find(isHere);
      corners.forEach((a, k) => {
        const b = corners[(k + 1) % corners.length];
        area += dot(cross(a.position, b.position), normal);
        gauss += dot(cross(a.normal, b.normal), normal);
        mean += (dot(cross(a.position, b.normal), normal) + dot(cross(a.normal, b.position), normal)) / 2;
      });
    }
    const bend = Math.max(Math.abs(mean / area), Math.sqrt(Math.abs(gauss / area)), 2 / size);
    expect(Math.abs(attributes.curvature.values[2 * v] - gauss / area) / bend ** 2).toBeLessThan(0.08);
    expect(Math.abs(attributes.curvature.values[2 * v + 1] - mean / area) / bend).toBeLessThan(0.04);
    compared++;
  }
  expect(compared).toBeGreaterThan(10);
});

test.each(casesWhere(({ regular }) => regular))(
  "a query on %s by %s finds the reference's place and normal",
  (_, scheme, cage) => {
    const surface = buildSurface(cage, { scheme });
    const places = placesOf(cage, scheme, 2).filter(({ weights }, i) => Math.min(...weights) > 0 && i % 7 === 0);
    expect(places.length).toBeGreaterThan(10);
    for (const { position, normal, face, weights } of places) {
      const hit = raycast(
        surface,
        along(position, normal, 0.01),
        normal.map((x) => -x),
      );
      expect(hit.face).toBe(face);
      expect(maxOf(sub(hit.barycentric, weights), Math.abs)).toBeLessThan(1e-7);
      expect(degrees(hit.normal, normal)).toBeLessThan(1e-5);
    }
  },
);
