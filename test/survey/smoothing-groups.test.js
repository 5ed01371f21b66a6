import { buildSurface, tessellate } from 'apatch';
import { writeMesh } from 'apatch/io';
import { describe, expect, test } from 'vitest';
import { read, textOf } from '../io/support/meshes.js';
import { icosahedron, pointsOf } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';

/** An OBJ file of a turned profile with flat ends. `lines` come before each band of quads, and then before the ends. */
function turned(sides, profile, lines, normalAt) {
  const angles = Array.from({ length: sides }, (_, i) => (2 * Math.PI * i) / sides);
  const points = profile.flatMap(([r, z]) => angles.map((turn) => [r * Math.cos(turn), r * Math.sin(turn), z]));
  const at = (ring, i) => ring * sides + (i % sides) + 1;
  const corner = (ring, i) => (normalAt ? `${at(ring, i)}//${at(ring, i)}` : at(ring, i));
  const band = (j) =>
    angles.map((_, i) => `f ${corner(j, i)} ${corner(j, i + 1)} ${corner(j + 1, i + 1)} ${corner(j + 1, i)}`);
  const end = (ring, order) => `f ${order.map((i) => at(ring, i)).join(' ')}`;
  return [
    ...points.map((point) => `v ${point.join(' ')}`),
    ...(normalAt ? points.map((point) => `vn ${normalAt(point).join(' ')}`) : []),
    ...profile.slice(1).flatMap((_, j) => [lines[j], ...band(j)]),
    lines.at(-1),
    end(0, [...angles.keys()].reverse()),
    end(profile.length - 1, [...angles.keys()]),
    '',
  ].join('\n');
}

/** Its rings turn by 6°. */
// prettier-ignore
const GENTLE = [[5, 0], [5, 5], [4.5, 10], [4.5, 15]];
const shaft = (lines, normalAt) => read(turned(16, GENTLE, lines, normalAt));
const radial = ([x, y]) => [x, y, 0];

/** How many edges are sharp at each height. Such an edge has a copy of its middle for each side. */
function sharpRings(mesh, options) {
  const fine = tessellate(buildSurface(mesh, options), { level: 2 });
  const counts = new Map();
  for (const point of pointsOf(fine)) counts.set(point.join(), (counts.get(point.join()) ?? 0) + 1);
  const heights = [...counts].filter(([, count]) => count > 1).map(([point]) => Math.round(+point.split(',')[2]));
  return [...new Set(heights)].sort((a, b) => a - b);
}

describe('between groups', () => {
  test.each([
    [['s 1', 's 2', 's 3', 's off']],
    [['s 1', 's 2', 's 1', 's 0']],
    [['s on', 'S OFF', 's 4294967296', 's 2 # the ends']],
    [['', 's 7', 's off', 's 7']],
  ])('%j are creases, however gentle', async (lines) => {
    const mesh = await shaft(lines);
    expect(sharpRings(mesh)).toEqual([0, 5, 10, 15]);
    const exact = 5 * Math.PI * (25 + (25 + 22.5 + 20.25) / 3 + 20.25);
    expect(measure(tessellate(buildSurface(mesh))).volume / exact).toBeCloseTo(1, 2);
  });

  test('a number for the angle has the only say', async () => {
    const mesh = await shaft(['s 1', 's 2', 's 3', 's off']);
    expect(sharpRings(mesh, { creaseAngle: 60 })).toEqual([0, 15]);
    expect(sharpRings(mesh, { creaseAngle: 180 })).toEqual([]);
  });

  test('normals come first, unless they are ignored', async () => {
    const mesh = await shaft(['s 1', 's 2', 's 3', 's off'], radial);
    expect(sharpRings(mesh)).toEqual([0, 15]);
    expect(sharpRings(mesh, { ignoreNormals: true })).toEqual([0, 5, 10, 15]);
  });

  test.each([{ scheme: 'catmull-clark' }, { scheme: 'loop' }, { fit: 'approximate' }])(
    'a cage is creased too, with %o',
    async (options) => {
      const mesh = await shaft(['s 1', 's 1', 's 2', 's off']);
      expect(buildSurface(mesh, options).report.creaseEdges).toBe(3 * 16);
      expect(buildSurface(mesh, { ...options, creaseAngle: 180 }).report.creaseEdges).toBe(0);
      expect(buildSurface({ ...mesh, creases: { edges: [], sharpness: [] } }, options).report.creaseEdges).toBe(0);
    },
  );
});

describe('inside a group', () => {
  test('a ring is smooth, as 01 and 1 are one group', async () => {
    expect(sharpRings(await shaft(['s 1', 's 01', 's 2', 's off']))).toEqual([0, 10, 15]);
  });

  test.each([5, 6, 8])('the %i sides of a prism are a cylinder', async (sides) => {
    // prettier-ignore
    const mesh = await read(turned(sides, [[1, 0], [1, 2]], ['s 1', 's off']));
    const surface = buildSurface(mesh);
    expect(surface.report.creaseEdges).toBe(2 * sides);
    const wall = pointsOf(tessellate(surface)).filter(([, , z]) => z > 0.01 && z < 1.99);
    expect(maxOf(wall, ([x, y]) => Math.abs(Math.hypot(x, y) - 1))).toBeLessThan(0.01);
  });
});

describe('a part that is all in one group is left to the evidence', () => {
  const ball = icosahedron();
  const ballText =
    pointsOf(ball)
      .map((point) => `v ${point.join(' ')}\n`)
      .join('') +
    pointsOf({ positions: ball.indices })
      .map((face) => `f ${face.map((v) => v - 12).join(' ')}\n`)
      .join('');
  // prettier-ignore
  const box = (line) => turned(4, [[1, 3], [1, 4]], [line, line]);

  test.each([
    ['s off', 's off'],
    ['s 1', 's 1'],
    ['s 1', 's off'],
    ['s off', 's 2'],
  ])('a box with %s keeps its edges, and an icosahedron with %s is round', async (first, second) => {
    expect(buildSurface(await read(`${box(first)}${second}\n${ballText}`)).report.creaseEdges).toBe(12);
  });
});

describe('in files', () => {
  test('they come back from OBJ, and other formats say that they lose them', async () => {
    const mesh = await shaft(['s 1', 's 1', 's 2', 's off']);
    expect(mesh.creases).toBeUndefined();
    const text = textOf(await writeMesh(mesh, { format: 'obj' }));
    expect(text.match(/^s .*/gm)).toEqual(['s 1', 's 2', 's off']);
    expect(sharpRings(await read(text))).toEqual([0, 10, 15]);
    const warnings = [];
    await writeMesh(mesh, { format: 'stl', onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual(['binary STL cannot hold smoothing groups']);
  });

  test('they are forgotten with the indices that they belong to', async () => {
    const mesh = await shaft(['s 1', 's 2', 's 3', 's off']);
    const reversed = { ...mesh, indices: mesh.indices.toReversed() };
    expect(textOf(await writeMesh(reversed, { format: 'obj' }))).not.toMatch(/^s /m);
    expect(sharpRings(reversed)).toEqual(sharpRings({ ...reversed, topology: undefined }));
  });
});
