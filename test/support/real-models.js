// What both backends must do on real models, as the independent checker measures it.
import { buildSurface } from 'apatch';
import { expect, it } from 'vitest';
import { NO_CREASES, pointsOf } from './fixtures.js';
import { checker, itOnSharedMeshes, sharedMesh } from './shared.js';
import { weldExactly } from './measure.js';
import { slow } from './suite.js';

export const reportOn = (fine, against) => checker.report(weldExactly(fine), against);

export const bridgedPercent = ({ report }) => (100 * report.patches.bridged) / report.faces;

/** `smooth(mesh, options, sampling)` gives a tessellation. */
export function testRealModels(smooth) {
  itOnSharedMeshes('%s is finite, opens no edge and keeps its vertices', async (name) => {
    const { mesh, nested } = sharedMesh(name);
    const fine = await smooth(mesh, {}, { level: 2 });
    const report = reportOn(fine, { input: nested });
    expect([...fine.positions, ...fine.normals].every(Number.isFinite)).toBe(true);
    expect(report.openEdges).toBeLessThanOrEqual(2 * checker.report(nested, {}).openEdges);
    expect(report.missesInputBy).toBeLessThan(3e-7);
  });

  slow(
    it.each([
      ['spot-600.obj', 10, 0, 0.014],
      ['bunny-800.obj', 14.5, 0, 0.011],
      ['decimated-knight.off', 25, 0.008, 0.017],
      ['spot-cage.obj', 56, 0.34, 0.03],
      ['suzanne.obj', 39, 0.026, 0.026],
    ]),
  )(
    '%s has at most %f per cent of bridges and %f of folds, and strays by under %f',
    async (name, bridged, folded, strays) => {
      const { mesh, nested } = sharedMesh(name);
      const report = reportOn(await smooth(mesh, NO_CREASES, { level: 8 }), { input: nested });
      expect(bridgedPercent(buildSurface(mesh, NO_CREASES))).toBeLessThanOrEqual(bridged);
      expect(report.foldedPercent).toBeLessThanOrEqual(folded);
      expect(report.straysFromInputBy).toBeLessThan(strays);
    },
  );

  slow(it)('keeps the flat faces of fandisk, and both normals on its creases', async () => {
    const { mesh } = sharedMesh('fandisk.obj');
    const fine = await smooth(mesh, {}, { level: 3 });
    const top = Math.max(...pointsOf(mesh).map((p) => p[2]));
    // The file itself is flat only to its sixth decimal.
    const isOnTop = (points, face) => face.every((v) => Math.abs(points[v][2] - top) < 1e-5);
    const onTop = (shape) => {
      const points = pointsOf(shape);
      return pointsOf({ positions: shape.indices }).filter((face) => isOnTop(points, face));
    };
    expect(onTop(mesh).length).toBeGreaterThan(3000);
    expect(onTop(fine).length).toBe(9 * onTop(mesh).length);
    expect(onTop(fine).every((face) => face.every((v) => fine.normals[3 * v + 2] > 1 - 1e-6))).toBe(true);
    expect(buildSurface(mesh).report.creaseEdges).toBeGreaterThan(600);
  });
}
