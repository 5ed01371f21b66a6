import { closestPoint, tessellate } from 'apatch';
import { buildShell } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { gridOf, mapPoints, pointsOf } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { slow } from '../support/suite.js';
import { constant, spheres } from './support.js';

const distinct = (shell, name = 'heat') =>
  [...new Set(tessellate(shell, { level: 3 }).attributes[name].values.map((x) => x.toFixed(3)))].sort((a, b) => a - b);

const square = (cells) => gridOf(cells, cells, (i, j) => [i / cells, j / cells, 0]);
const raised = (mesh) => mapPoints(mesh, ([x, y]) => [x, y, 0.1]);

describe('the attributes of a pair', () => {
  it('run from the inner wall to the outer, also after setLayer', () => {
    const solid = buildShell(...spheres(1));
    const contour = solid.withLayer(0);
    expect([solid, contour].map((shell) => distinct(shell))).toEqual([[20, 100], [60]]);
    solid.setLayer([-0.5, 0]);
    contour.setLayer(0.5);
    expect([solid, contour].map((shell) => distinct(shell))).toEqual([[40, 60], [80]]);
  });

  it("run across a rim, and leave results naming the input's vertices", () => {
    const [inner, outer] = [square(2), raised(square(2))].map((mesh, wall) => ({
      ...mesh,
      attributes: { heat: constant(mesh, [20, 100][wall]) },
    }));
    const shell = buildShell(inner, { outer });
    const fine = tessellate(shell, { level: 4, sources: true });
    const { values } = fine.attributes.heat;
    expect(maxOf(pointsOf(fine), ([, , z], v) => Math.abs(values[v] - 20 - 800 * z))).toBeLessThan(1e-3);
    const { vertices, weights } = fine.sources;
    const xAt = (v) => [0, 1, 2].reduce((x, k) => x + weights[3 * v + k] * inner.positions[3 * vertices[3 * v + k]], 0);
    expect(maxOf(pointsOf(fine), ([x], v) => Math.abs(x - xAt(v)))).toBeLessThan(1e-6);
    expect(Math.max(...closestPoint(shell, [0.3, 0.2, -1]).vertices)).toBeLessThan(9);
  });

  it('keep what one wall alone has, its seams and its lack of data', () => {
    const mesh = square(1);
    const inner = {
      ...mesh,
      attributes: { heat: constant(mesh, 20), age: constant(mesh, 7), wear: constant(mesh, 1) },
    };
    const corners = mesh.indices.map((v) => pointsOf(raised(mesh))[v]);
    const heat = { size: 1, values: [40, 40, 40, 100, 100, 100] };
    const outer = { positions: corners.flat() };
    outer.attributes = { heat, paint: constant(outer, 3), wear: constant(outer, NaN) };
    const shell = buildShell(inner, { outer, layer: -1 });
    expect(['heat', 'wear'].map((name) => distinct(shell, name))).toEqual([[20], [1]]);
    shell.setLayer(0);
    expect(['heat', 'age', 'paint', 'wear'].map((name) => distinct(shell, name))).toEqual([[30, 60], [7], [3], [NaN]]);
    expect(measure(tessellate(shell.withLayer([-1, 1]), { level: 3 })).openEdges).toBe(0);
  });
});

slow(describe)('decimation', () => {
  const mesh = square(16);
  const bump = ([x, y]) => 0.875 * Math.max(0, 1 - 5 * Math.hypot(x - 0.5, y - 0.5));
  const withValues = (wall, f) => ({ ...wall, attributes: { heat: { size: 1, values: pointsOf(mesh).map(f) } } });
  const build = (f, options) =>
    buildShell(withValues(mesh, f), { thickness: 0.1, tolerance: 0.01, layer: 1, ...options });
  const peakOf = (shell) => maxOf(tessellate(shell, { level: 1 }).attributes.heat.values);

  it('keeps a peak, and the value at each removed vertex', () => {
    const shell = build(bump, { mergeAngle: 0 });
    const { heat } = shell.table.attributes;
    const errorAt = (p) => {
      const { vertices, barycentric } = closestPoint(shell, p);
      return Math.abs(vertices.reduce((sum, v, k) => sum + barycentric[k] * heat.values[v], 0) - bump(p));
    };
    expect(peakOf(shell)).toBe(0.875);
    expect(maxOf(pointsOf(mesh), errorAt)).toBeLessThan(0.0201 * 0.875);
    expect(shell.report.faces).toBeLessThan(512 / 3);
  });

  it('keeps one on the outer wall of a pair', () => {
    const outer = withValues(raised(mesh), bump);
    expect(peakOf(build(() => 0, { thickness: undefined, outer }))).toBe(0.875);
  });

  it('is not held back by a linear attribute, nor by any with no limit', () => {
    const { faces } = buildShell(mesh, { thickness: 0.1, tolerance: 0.01, layer: 1 }).report;
    expect(build(([x, y]) => x + 2 * y).report.faces).toBe(faces);
    expect(build(bump, { attributeTolerance: 1 }).report.faces).toBe(faces);
    expect(() => build(bump, { attributeTolerance: 2 })).toThrow(/attributeTolerance/);
  });
});
