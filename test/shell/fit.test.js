import { closestPoint, tessellate } from 'apatch';
import { buildShell } from 'apatch/shell';
import { beforeAll, describe, expect, it } from 'vitest';
import { removedErrors, strainEnergy } from '../../bench/shell/quality.js';
import { largestJumps } from '../support/continuity.js';
import { gridOf, icosahedron, pointsOf, torus } from '../support/fixtures.js';
import { diagonalOf, maxOf, measure, norm } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { bunny, fromCircle, tori } from './support.js';

const prismCount = ({ report: { prisms } }) => prisms.triangles + prisms.quads;

describe('merging', () => {
  it('recovers the quads of a 48 × 24 torus, whichever way they were split', () => {
    const mesh = torus(48, 24);
    for (let at = 0; at < mesh.indices.length; at += 18) {
      const [a, b, c, , , d] = mesh.indices.slice(at, at + 6);
      mesh.indices.splice(at, 6, a, b, d, b, c, d);
    }
    for (const input of [torus(48, 24), mesh]) {
      const contour = buildShell(input, { thickness: 0.1, layer: 0 });
      expect(contour.report.prisms).toEqual({ triangles: 0, quads: 48 * 24 });
    }
  });

  it('leaves quads that are too far from square', () => {
    const sheared = gridOf(1, 1, (i, j) => [i - j * Math.tan(Math.PI / 6), j, 0]);
    const quads = (mesh, mergeAngle) => buildShell(mesh, { thickness: 0.1, mergeAngle }).report.prisms.quads;
    expect([0, 29, 31].map((angle) => quads(sheared, angle))).toEqual([0, 0, 1]);
  });

  it('does not cross a crease', () => {
    expect(buildShell(icosahedron(), { thickness: 0.1, creaseAngle: 30 }).report.prisms.quads).toBe(0);
  });
});

describe('decimation', () => {
  it.each([
    [1e-3, 1000, 2e-3],
    [1e-2, 300, 1.5e-2],
  ])('to %f keeps the topology and the walls of a torus', (tolerance, most, trueError) => {
    const [mesh, options] = tori(48, 24);
    const shell = buildShell(mesh, { ...options, tolerance, mergeAngle: 0 });
    expect(prismCount(shell)).toBeLessThan(most);
    expect(shell.report.error).toBeLessThanOrEqual(tolerance);
    expect(removedErrors(shell, mesh).max).toBeLessThanOrEqual(shell.report.error);
    const outer = tessellate(shell.withLayer(1), { level: 4 });
    expect(measure(outer)).toMatchObject({ openEdges: 0, euler: 0 });
    expect(maxOf(pointsOf(outer), (p) => Math.abs(norm(fromCircle(p)) - 0.4))).toBeLessThan(trueError);
  });

  it('keeps the outline of a sheet, its crease and its seam', () => {
    const roof = gridOf(12, 12, (i, j) => [i, j, -Math.abs(i - 6)]);
    const groups = [
      { start: 0, count: 216 },
      { start: 216, count: 648 },
    ];
    const exact = measure(tessellate(buildShell(roof, { thickness: 0.2 }), { level: 1 })).volume;
    const shell = buildShell({ ...roof, groups }, { thickness: 0.2, tolerance: 0.01 });
    expect(prismCount(shell)).toBeLessThan(6);
    expect(measure(tessellate(shell)).volume).toBeCloseTo(exact, 9);
    const middle = tessellate(shell.withLayer(0), { level: 1 });
    const { start, count } = middle.groups[0];
    expect(measure({ ...middle, indices: middle.indices.slice(start, start + count) }).area).toBeCloseTo(
      36 * Math.SQRT2,
      9,
    );
  });

  it('keeps a round boundary within the tolerance', () => {
    const ring = gridOf(96, 3, (i, j) => [
      Math.cos(((i % 96) * Math.PI) / 48) * (2 - j / 6),
      Math.sin(((i % 96) * Math.PI) / 48) * (2 - j / 6),
      0,
    ]);
    const contour = buildShell(ring, { thickness: 0.1, tolerance: 0.02, layer: 0 });
    expect(prismCount(contour)).toBeLessThan(100);
    expect(maxOf(pointsOf(ring), (p) => closestPoint(contour, p).distance)).toBeLessThanOrEqual(0.02);
  });
});

const scan = { thickness: '0.5%', side: 'outward', tolerance: '0.5%', creaseAngle: 180 };

function testSplines(name, load, options) {
  let mesh, plain, unfaired, faired;
  beforeAll(() => {
    mesh = load();
    [plain, unfaired, faired] = [{}, { splineLevel: 3, stiffness: 0 }, { splineLevel: 3 }].map((extra) =>
      buildShell(mesh, { ...options, ...extra }),
    );
  });

  it('at least halve the error at the removed points', () => {
    const [before, after] = [plain, faired].map((shell) => removedErrors(shell, mesh));
    expect(faired.report.prisms).toEqual(plain.report.prisms);
    expect(after.rms).toBeLessThan(before.rms / 2);
    expect(after.max).toBeLessThan(before.max / 2);
  });

  it('lower the strain energy when faired', () => {
    const energy = strainEnergy(faired, 8);
    expect(energy).toBeLessThan(strainEnergy(unfaired, 8));
    expect(energy).toBeLessThan(strainEnergy(plain, 8));
    // On a torus it is Willmore's 4π² R² / (r √(R² − r²)).
    if (name === 'torus') expect(energy / ((4 * Math.PI ** 2) / (0.35 * Math.sqrt(1 - 0.35 ** 2)))).toBeCloseTo(1, 1);
  });

  it('keep the surface smooth', () => {
    const { gap, degrees } = largestJumps(faired);
    expect(gap).toBeLessThan(1e-12 * diagonalOf(mesh));
    expect(degrees).toBeLessThan(1e-9);
  });
}

describe('splines on a decimated', () => {
  const [inner, walls] = tori(48, 24);
  describe('torus', () => testSplines('torus', () => inner, { ...walls, tolerance: 0.01 }));
  slow(describe)('bunny', () => testSplines('bunny', bunny, scan));
  slow(describe.runIf(hasShared))('bunny.off', () => testSplines('bunny', () => sharedMesh('bunny.off').mesh, scan));
});
