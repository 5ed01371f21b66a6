import { ApatchError, buildSurface, tessellate } from 'apatch';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { NO_CREASES, pointsOf } from '../support/fixtures.js';
import { degrees, maxOf, measure, norm, sub } from '../support/measure.js';
import { cube, globe, loose, polygonsOf } from '../support/quad-cages.js';

const box = polygonsOf(cube());
const creased = (edges, sharpness, mesh = box) => ({ ...mesh, creases: { edges, sharpness } });
const cornered = (vertices, sharpness, mesh = box) => ({ ...mesh, corners: { vertices, sharpness } });

it.each([
  [creased([0, 1, 0, 7], [1, 1]), '(crease 1) are vertices 0 and 7, which no edge of the mesh joins'],
  [creased([0, 3], [1]), 'vertices 0 and 3, which no edge'],
  [creased([2, 2], [1]), 'vertices 2 and 2, which no edge'],
  [creased([0, 8], [1]), 'creases.edges[1] is 8, out of range'],
  [creased([0, 0.5], [1]), 'creases.edges[1] is 0.5'],
  [creased([0, 1], [-1]), 'creases.sharpness[0] (the edge from 0 to 1) is -1'],
  [creased([0, 1], [NaN]), 'creases.sharpness[0] (the edge from 0 to 1) is NaN'],
  [creased([0, 1, 2], [1]), 'creases.edges has 3 numbers'],
  [creased([0, 1], [1, 2]), 'creases.sharpness has 2 numbers'],
  [creased([0, 1], 2), 'creases.sharpness must be a flat array'],
  [{ ...box, creases: [0, 1] }, 'creases.edges must be a flat array'],
  [cornered([-1], [1]), 'corners.vertices[0] is -1, out of range'],
  [cornered([1, 5], [1, NaN]), 'corners.sharpness[1] (vertex 5) is NaN'],
  [cornered([1], []), 'corners.sharpness has 0 numbers'],
])('refuses bad marks, case %#', (mesh, message) => {
  expect(() => buildSurface(mesh)).toThrow(ApatchError);
  expect(() => buildSurface(mesh)).toThrow(message);
});

it('takes any copy of a vertex as the end of a crease', () => {
  // Corner 0 of the bottom and corner 1 of the front.
  expect(buildSurface(creased([0, 9], [1], polygonsOf(loose(cube()))), NO_CREASES).report.creaseEdges).toBe(1);
});

it('takes a crease on a face that mending drops', () => {
  const { points, faces } = cube();
  const mesh = polygonsOf({ points, faces: [...faces, [0, 7, 7]] });
  expect(buildSurface(creased([0, 7], [2], mesh), NO_CREASES).report.creaseEdges).toBe(0);
});

describe('schemes without degrees of sharpness', () => {
  const ball = polygonsOf(globe(8, 4));
  const round = { ...ball, normals: ball.positions };
  const equator = Array.from({ length: 8 }, (_, i) => [3 * i + 1, 3 * ((i + 1) % 8) + 1]).flat();
  const ringed = (mesh, sharpness) => creased(equator, Array(8).fill(sharpness), mesh);

  /** The widest angle between the normals that the output has at a point. */
  function spreadAt({ positions, normals }, point) {
    const places = pointsOf({ positions: [...positions] });
    const found = pointsOf({ positions: [...normals] }).filter((_, v) => norm(sub(places[v], point)) < 1e-9);
    return maxOf(found, (a) => maxOf(found, (b) => degrees(a, b)));
  }

  describe.each(['a-patch', 'a-patch-cubic', 'pn', 'bicubic', 'nielson', 'gregory', 'peters'])('%s', (scheme) => {
    const smooth = (mesh) => tessellate(buildSurface(mesh, { scheme, ...NO_CREASES }), { level: 4 });

    it.each([
      ['estimated', ball],
      ['given', round],
    ])('creases at 1 and not below, across %s normals', (_, mesh) => {
      expect(smooth(ringed(mesh, 0.99)).positions).toEqual(smooth(mesh).positions);
      const fine = smooth(ringed(mesh, 1));
      expect(spreadAt(fine, [1, 0, 0])).toBeGreaterThan(30);
      expect(measure(fine)).toMatchObject({ openEdges: 0, euler: 2 });
    });

    it('makes a point of a corner', () => {
      const fine = smooth(cornered([25, 24], [1, 0.99], round));
      expect(spreadAt(fine, [0, 0, 1])).toBeGreaterThan(30);
      expect(spreadAt(fine, [0, 0, -1])).toBe(0);
      expect(measure(fine)).toMatchObject({ openEdges: 0, euler: 2 });
    });
  });

  it('creases both walls of a shell', () => {
    const creasesOf = (mesh) => buildShell(mesh, { thickness: 0.05, ...NO_CREASES }).report.creaseEdges;
    expect([creasesOf(ball), creasesOf(ringed(ball, 1))]).toEqual([0, 16]);
  });
});
