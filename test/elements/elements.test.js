import { buildSurface, tessellate } from 'apatch';
import { buildShell, elementsOf } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { jacobianOf } from '../../src/generate/elements/jacobian.js';
import { crumpledFan } from '../shell/support.js';
import { fixtures, gridOf, NO_CREASES, pointsOf, terrain, torus } from '../support/fixtures.js';
import { maxOf, measure, norm } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { integrate, skinOf, spheres, volumeOf } from './support.js';

const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

describe('between concentric spheres', () => {
  const shell = buildShell(...spheres(1));
  const volumeBetween = (inner, outer) => (4 / 3) * Math.PI * (outer ** 3 - inner ** 3);

  it('has positive Jacobians, and the volume of the solid', () => {
    const elements = elementsOf(buildShell(...spheres(2)), { level: 4, layers: 2 });
    const { volume, inverted } = integrate(elements);
    expect([inverted, elements.moved.nodes]).toEqual([0, 0]);
    expect(Math.abs(volume / volumeBetween(0.7, 0.8) - 1)).toBeLessThan(0.005);
  });

  it('lists nodes sheet by sheet, with the field and the attributes there', () => {
    const elements = elementsOf(shell.withLayer([-0.5, 1]), { level: 2, layers: 3 });
    const { field, attributes } = elements;
    const layerOf = (node) => -0.5 + 0.5 * Math.floor(node / 162);
    expect([...field]).toEqual(Array.from({ length: 4 * 162 }, (_, node) => layerOf(node)));
    expect(maxOf(pointsOf(elements), (p, node) => Math.abs(norm(p) - 0.75 - 0.05 * layerOf(node)))).toBeLessThan(0.003);
    expect(maxOf(attributes.heat.values, (x, node) => Math.abs(x - 60 - 40 * layerOf(node)))).toBeLessThan(1e-4);
  });
});

it.each([
  ['a torus', torus(12, 8, { jitter: 0.25 }), { ...NO_CREASES, thickness: 0.2 }],
  ['a can', fixtures['capped cylinder'].mesh, { thickness: 0.1, side: 'inward' }],
  ['an open terrain', terrain(1), { thickness: '3%' }],
  ['a decimated terrain', terrain(2), { thickness: 0.2, tolerance: 0.1, splineLevel: 2 }],
  ['a Möbius strip', fixtures['Möbius strip'].mesh, { thickness: '1%' }],
])('conforms in %s, whose skin is that of the tessellated solid', (_, mesh, options) => {
  const shell = buildShell(mesh, options);
  for (const level of [1, 3]) {
    const layers = 4 - level;
    const elements = elementsOf(shell, { level, layers });
    const [skin, solid] = [measure(skinOf(elements)), measure(tessellate(shell, { level }))];
    const { volume, inverted } = integrate(elements);
    expect([skin.openEdges, skin.euler, inverted]).toEqual([0, solid.euler, 0]);
    expect(volume / solid.volume).toBeCloseTo(1, level === 1 ? 1 : 2);
    const { triangles, quads } = shell.report.prisms;
    expect([elements.wedges.length / 6, elements.hexahedra.length / 8]).toEqual(
      [triangles, quads].map((count) => layers * count * level ** 2),
    );
  }
});

it('keeps groups apart, also within a quad, and interpolates attributes', () => {
  const square = gridOf(2, 1, (i, j) => [i, j, 0]);
  const attributes = { place: { size: 3, values: square.positions } };
  const groups = [
    { start: 0, count: 3 },
    { start: 3, count: 6 },
  ];
  const elements = elementsOf(buildShell({ ...square, attributes, groups }, { thickness: 0.1 }), {
    level: 3,
    layers: 1,
  });
  const { wedges, hexahedra, positions } = elements;
  const only = (nodes, size, first, group) =>
    nodes.filter((_, i) => elements.groups[first + Math.floor(i / size)] === group);
  const volumes = [0, 1, -1].map(
    (group) =>
      integrate({
        positions,
        wedges: only(wedges, 6, 0, group),
        hexahedra: only(hexahedra, 8, wedges.length / 6, group),
      }).volume,
  );
  expect(volumes).toEqual([0.05, 0.1, 0.05].map((volume) => expect.closeTo(volume, 12)));
  expect([...elements.groups]).toEqual([...elements.faces].map((face) => [0, 1, 1, -1][face]));
  expect(maxOf(elements.attributes.place.values, (x, i) => (i % 3 < 2 ? Math.abs(x - positions[i]) : x))).toBeLessThan(
    1e-6,
  );
  expect(measure(skinOf(elements))).toMatchObject({ openEdges: 0, euler: 2 });
});

describe('inverted elements', () => {
  it.each([3, 4])('are noticed with %i sides where only their middle is inverted', (sides) => {
    const base = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
    const cell = Int32Array.of(0, 1, 2, sides === 3 ? -1 : 3);
    const withTop = (scales) =>
      Float64Array.from([...base, ...base.map((x, i) => (i % 3 < 2 ? scales[i % 3] * x : 1))]);
    expect(jacobianOf(withTop([1, 1]), cell, 0, 0, 4)).toBeCloseTo(sides === 3 ? Math.SQRT1_2 : 1, 12);
    // The two axes turn over at different heights, so both ends are right side up.
    expect(jacobianOf(withTop([-0.5, -2]), cell, 0, 0, 4)).toBe(0);
  });

  slow(it)('are refused, or with leave marked', () => {
    const shell = buildShell(crumpledFan(), { ...NO_CREASES, thickness: 0.05 });
    expect(() => elementsOf(shell)).toThrow(
      refusal('invalid-mesh', /not positive in \d+ of \d+ elements.*face \d at \(/),
    );
    const elements = elementsOf(shell, { allowInverted: true });
    expect(elements.moved.distance).toBeLessThan(0.05);
    expect(elements.jacobians.filter((jacobian) => jacobian <= 0).length).toBe(integrate(elements).inverted);
  });
});

it('refuses bad arguments', () => {
  const { mesh } = fixtures.cube;
  const shell = buildShell(mesh, { thickness: 0.1 });
  expect(() => elementsOf(buildSurface(mesh))).toThrow(refusal('invalid-option', /buildShell/));
  expect(() => elementsOf(shell.withLayer(0))).toThrow(refusal('invalid-option', /not the contour at 0/));
  for (const options of [{ level: 0 }, { layers: 1.5 }, { layer: 2 }, { allowInverted: 1 }])
    expect(() => elementsOf(shell, options)).toThrow(refusal('invalid-option', Object.keys(options)[0]));
  expect(() => elementsOf(shell, { level: 1024, layers: 2 })).toThrow(refusal('limit-exceeded', /20000000/));
});

/** Each with a level that follows its curves. The teapot is open, and at level 1 it and the knight need nodes moved. */
const real = Object.entries({ 'spot.obj': 2, 'fandisk.obj': 1, 'teapot.obj': 2, 'decimated-knight.off': 5 });
slow(it.runIf(hasShared).each(real))('has positive Jacobians in %s, and the volume of a finer solid', (name, level) => {
  const shell = buildShell(sharedMesh(name).mesh, { thickness: '2%' });
  if (level > 1) expect(integrate(elementsOf(shell, { level: 1, layers: 1 })).inverted).toBe(0);
  const { volume, inverted } = integrate(elementsOf(shell, { level, layers: 1 }));
  expect(inverted).toBe(0);
  expect(Math.abs(volume / volumeOf(tessellate(shell, { level: 2 * level })) - 1)).toBeLessThan(0.005);
});
