// A pose that crushes a mesh bridges most of its A-patches. None of that may outlast the pose.
import { buildSurface, tessellate } from 'apatch';
import { buildSurface as buildLean } from 'apatch/lean';
import { createRig } from 'apatch/pose';
import { mat4 } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { blob, mapPoints, NO_CREASES, torus } from '../support/fixtures.js';
import { slowCases } from '../support/suite.js';

const ring = torus(10, 6, { jitter: 0.2 });
const shapeOf = (surface) => [surface.faceKinds.slice(), tessellate(surface, { level: 3 }).positions];
const move = (surface, mesh, map) => surface.update({ positions: mapPoints(mesh, map).positions });
/** Somewhere else, turned, twice as large, and rounded as an engine would. */
const elsewhere = ([x, y, z]) => [2 * y + 1, 2 * z, 2 * x].map(Math.fround);

const CRUSHES = {
  'scale 0': () => [0, 0, 0],
  'a flattened axis': ([x, y]) => [x, y, 0],
  'two flattened axes': ([x]) => [x, 0, 0],
  'a collapsed limb': (p) => (p[0] > 0.5 ? [0.5, 0, 0] : p),
  'a scale that float32 cannot hold': (p) => p.map((x) => Math.fround(5 + 1e-6 * x)),
  'a scale that float64 cannot square': (p) => p.map((x) => 1e-200 * x),
};

describe.each([
  ['a-patch', ring, (mesh) => buildSurface(mesh, NO_CREASES)],
  ...slowCases([
    ['a-patch-cubic', ring, (mesh) => buildSurface(mesh, { scheme: 'a-patch-cubic' })],
    ['apatch/lean', blob(2), buildLean],
  ]),
])('%s', (_, mesh, build) => {
  test.each(Object.entries(CRUSHES))('is as it was after %s', (_, crush) => {
    const surface = build(mesh);
    const atRest = shapeOf(surface);
    move(surface, mesh, crush);
    expect(surface.faceKinds).not.toEqual(atRest[0]);
    move(surface, mesh, elsewhere);
    expect(surface.faceKinds).toEqual(atRest[0]);
    move(surface, mesh, crush);
    move(surface, mesh, (p) => p);
    expect(shapeOf(surface)).toEqual(atRest);
  });

  test('is as it was after it has grown from flat, step by step', () => {
    const surface = build(mesh);
    const kinds = surface.faceKinds.slice();
    for (const height of [0, 0.05, 0.2, 0.5, 0.9, 1]) move(surface, mesh, ([x, y, z]) => elsewhere([x, y, height * z]));
    expect(surface.faceKinds).toEqual(kinds);
  });
});

test('a pose that crushes nothing is forgotten at rest, and the faces that it held are marked as changed', () => {
  const mesh = torus(24, 10, { jitter: 0.2 });
  const surface = buildSurface(mesh, NO_CREASES);
  const atRest = shapeOf(surface);
  const nudge = (vertex, by) =>
    surface.update({
      vertices: [vertex],
      positions: mesh.positions.slice(3 * vertex, 3 * vertex + 3).map((x) => x + by),
    });
  nudge(125, 1e-6);
  nudge(5, 0.15);
  nudge(5, 0);
  const held = [...surface.faceKinds.keys()].filter((face) => surface.faceKinds[face] !== atRest[0][face]);
  expect(held.length).toBeGreaterThan(0);
  nudge(125, 0);
  expect(shapeOf(surface)).toEqual(atRest);
  expect(held.filter((face) => surface.faceVersions[face] !== surface.version)).toEqual([]);
});

test('a limb that stays collapsed does not make the rest flicker', () => {
  const surface = buildSurface(ring, NO_CREASES);
  const bridged = surface.kindNames.indexOf('bridged');
  let [released, last] = [0, surface.faceKinds.slice()];
  for (let frame = 0; frame < 12; frame++) {
    move(surface, ring, ([x, y, z]) => (x > 1 ? [1, 0, 0] : [x, y, z + 0.2 * Math.sin(frame) * Math.sin(3 * y)]));
    released += last.filter((kind, face) => kind === bridged && surface.faceKinds[face] !== bridged).length;
    last = surface.faceKinds.slice();
  }
  expect(released).toBe(0);
});

test('a rig that grows from nothing has the patches of its rest pose', () => {
  const count = ring.positions.length / 3;
  const rig = createRig(buildSurface(ring), { joints: Array(count).fill(0), weights: Array(count).fill(1) });
  const atRest = shapeOf(rig.surface);
  for (const size of [0, 0.5, 1]) rig.pose({ matrices: mat4.fromScaling([], [size, size, size]) });
  expect(shapeOf(rig.surface)).toEqual(atRest);
});
