import { contains, raycast, tessellate } from 'apatch';
import { buildShell, buildShellAsync } from 'apatch/shell';
import { describe, expect, it } from 'vitest';
import { FOLDED } from '../../src/generate/shell/scaffold/scaffold.js';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { largestJumps, pointOnSide } from '../support/continuity.js';
import { cases, fixtures, gridOf, icosahedron, pointsOf, randomCases, refineSphere } from '../support/fixtures.js';
import { terrain, torus } from '../support/fixtures.js';
import { cross, degrees, diagonalOf, dot, maxOf, measure, norm, sub } from '../support/measure.js';
import { hasShared, sharedMesh } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { askew, bunny, crossings, crumpledFan, ridgedTube, scaffoldOf, UNLOFTED } from './support.js';

const CLOSED = { finite: true, openEdges: 0, misorientedEdges: 0 };
const sphere = refineSphere(icosahedron(), 2);
const square = fixtures['flat square'].mesh;

/** Whether the smooth surface itself turns nearly on edge over one of its faces, so that no thickness can mend it. */
function overhangs(surface, face) {
  const evaluator = new PointEvaluator(surface);
  const normal = surface.table.net.faceNormals.subarray(3 * face, 3 * face + 3);
  const places = pointsOf(gridOf(50, 50, (i, j) => [(i / 50) * (j / 50), (i / 50) * (1 - j / 50), 0]));
  return maxOf(places, ([u, v]) => degrees(evaluator.evaluate(face, u, v).subarray(3), normal)) > 80;
}

describe('a thickened mesh', () => {
  it.each([...cases, ...slowCases(randomCases(12))])('is closed and faces outward on %s', (_, mesh, options) => {
    for (const extra of [{}, { tolerance: '1%', splineLevel: 2, side: 'inward' }]) {
      const shell = buildShell(mesh, { ...options, ...extra, thickness: '3%' });
      const found = measure(tessellate(shell, { level: 3 }));
      expect(found).toMatchObject(CLOSED);
      expect(found.volume).toBeGreaterThan(0);
      if (shell.report.folded.length === 0) expect(crossings(shell, extra.splineLevel)).toBe(0);
    }
  });

  slow(describe.each(['0.5%', '2%']))('at %s is closed, and its layers keep apart', (thickness) => {
    function expectSound(mesh, name) {
      const [lofted, straight] = [{}, UNLOFTED].map((extra) => buildShell(mesh, { thickness, ...extra }));
      expect(straight.report.folded).toEqual([]);
      // A lofted shell must keep the smooth surface, so it cannot flatten a prism where that overhangs.
      const { states, loft } = scaffoldOf(lofted);
      const folded = [...states.keys()].filter((face) => states[face] === FOLDED);
      expect(folded.length).toBeLessThanOrEqual(name === 'decimated-knight.off' ? 5 : 0);
      expect(folded.filter((face) => !overhangs(loft.surface, face))).toEqual([]);
      for (const shell of [lofted, straight]) {
        expect(crossings(shell, 0, shell.report.inputFaces > 1000 ? 5 : 47)).toBe(0);
        expect(measure(tessellate(shell, { level: 2 }))).toMatchObject(CLOSED);
      }
    }
    const real = ['spot.obj', 'bunny.off', 'decimated-knight.off', 'teapot.obj', 'fandisk.obj'];
    it('on the bundled bunny', () => expectSound(bunny()));
    it.runIf(hasShared).each(real)('on %s', (name) => expectSound(sharedMesh(name).mesh, name));
  });

  it.each([
    ['both', 0.75, 0.85],
    ['inward', 0.7, 0.8],
    ['outward', 0.8, 0.9],
  ])('has the volume of a torus thickened to side %s', (side, inner, outer) => {
    const { volume } = measure(tessellate(buildShell(torus(20, 10), { thickness: 0.1, side }), { level: 6 }));
    expect(Math.abs(volume / (2 * Math.PI ** 2 * 2 * (outer ** 2 - inner ** 2)) - 1)).toBeLessThan(0.01);
  });

  it('makes a slab of a square, and a box with square walls of a cube', () => {
    const slab = measure(tessellate(buildShell(square, { thickness: '10%' })));
    expect(slab.volume).toBeCloseTo(0.1 * Math.SQRT2, 12);
    expect(slab.area).toBeCloseTo(2 + 0.4 * Math.SQRT2, 12);
    const box = measure(tessellate(buildShell(fixtures.cube.mesh, { thickness: 0.1, side: 'inward' })));
    expect(box.volume).toBeCloseTo(1 - 0.8 ** 3, 12);
  });

  it('takes a thickness for each vertex', () => {
    const thickness = pointsOf(square).map(([x]) => 0.1 + 0.2 * x);
    const wedge = buildShell(square, { thickness, side: 'outward' });
    const outer = pointsOf(tessellate(wedge.withLayer(1), { level: 1 }));
    expect(maxOf(outer, ([x, , z]) => Math.abs(z - 0.1 - 0.2 * x))).toBeLessThan(1e-14);
  });

  it('makes a plane wall of a thickness that grows evenly', () => {
    const thickness = pointsOf(square).map(([x]) => 0.1 + 0.2 * x);
    const outer = pointsOf(tessellate(buildShell(square, { thickness, side: 'outward', layer: 1 })));
    expect(maxOf(outer, ([x, , z]) => Math.abs(z - 0.1 - 0.2 * x))).toBeLessThan(1e-12);
  });

  it('makes two spheres of one whose thickness moves the outer off centre', () => {
    // The ray along the unit vector p meets the sphere of radius 1.06 about (0.05, 0, 0) at this distance.
    const thickness = pointsOf(sphere).map(([x]) => 0.05 * x + Math.sqrt(1.06 ** 2 - 0.05 ** 2 * (1 - x * x)) - 1);
    const shell = buildShell({ ...sphere, normals: sphere.positions }, { thickness, side: 'outward' });
    const miss = (layer, centre, radius) =>
      maxOf(pointsOf(tessellate(shell.withLayer(layer))), (p) => Math.abs(norm(sub(p, centre)) - radius));
    // With the mesh's own normals, the outer wall would miss by 2.5e-3.
    expect(miss(-1, [0, 0, 0], 1)).toBeLessThan(1.2e-3);
    expect(miss(1, [0.05, 0, 0], 1.06)).toBeLessThan(1.2e-3);
  });

  // A lofted shell's surface turns faster beside its border, so its triangles near its normals later.
  it.each([
    ['straight', UNLOFTED, 24],
    ['lofted', {}, 32],
  ])('has the normals of its own triangles, on both walls and the rim, with %s prisms', (_, extra, level) => {
    const sheet = gridOf(3, 3, (i, j) => [i, j, 0.3 * Math.sin(i + 0.7 * j)]);
    const { positions, normals, indices } = tessellate(buildShell(sheet, { thickness: 0.3, ...extra }), { level });
    const points = pointsOf({ positions });
    const worst = maxOf(pointsOf({ positions: indices }), (face) => {
      const normal = cross(sub(points[face[1]], points[face[0]]), sub(points[face[2]], points[face[0]]));
      return maxOf(face, (v) => degrees(normal, normals.subarray(3 * v, 3 * v + 3)));
    });
    expect(worst).toBeLessThan(2);
  });

  it('keeps attributes and groups', () => {
    const uv = { size: 2, values: pointsOf(square).flatMap(([x, y]) => [x, y]) };
    const groups = [0, 27].map((start, material) => ({ start, count: 27, material }));
    const solid = tessellate(buildShell({ ...square, attributes: { uv }, groups }, { thickness: 0.1 }), { level: 3 });
    const found = solid.attributes.uv.values;
    expect(maxOf(pointsOf(solid), ([x, y], v) => Math.hypot(found[2 * v] - x, found[2 * v + 1] - y))).toBeLessThan(
      1e-6,
    );
    expect(solid.groups.map(({ start, count }) => [start, count])).toEqual(
      [0, 1].map((k) => [(k * solid.indices.length) / 2, solid.indices.length / 2]),
    );
  });

  it('answers queries', () => {
    const shell = buildShell(sphere, { thickness: 0.2 });
    expect([0, 0.85, 0.95, 1.05, 1.15].map((r) => contains(shell, [0.6 * r, 0, 0.8 * r]))).toEqual([
      false,
      false,
      true,
      true,
      false,
    ]);
    expect(raycast(shell, [0, 0, 0], [1, 2, 3]).distance).toBeCloseTo(0.9, 3);
  });

  it('can be tessellated to a tolerance', () => {
    const solid = tessellate(buildShell(terrain(1), { thickness: 0.2 }), { tolerance: 0.01 });
    expect(measure(solid)).toMatchObject(CLOSED);
  });
});

describe('repair', () => {
  it('thins a ball that is thicker than its radius, and says where and by how much', () => {
    const shell = buildShell(sphere, { thickness: 1.5, side: 'inward' });
    const { thinned, flattened, folded } = shell.report;
    expect([thinned.length, flattened.length, folded.length]).toEqual([162, 0, 0]);
    const inner = pointsOf(tessellate(shell.withLayer(-1), { level: 1 }));
    for (const { vertex, position, share } of thinned) {
      expect(position).toEqual(pointsOf(sphere)[vertex]);
      const expected = position.map((x) => x * (1 - 1.5 * share));
      expect(Math.min(...inner.map((p) => norm(sub(p, expected))))).toBeLessThan(0.03);
    }
    expect(crossings(shell)).toBe(0);
  });

  it('flattens the prisms whose smooth layers would cross', () => {
    const shell = buildShell(askew(), { ...UNLOFTED, thickness: '3%', creaseAngle: 180 });
    expect(shell.report.flattened.length).toBeGreaterThan(0);
    expect(shell.report.patches.flat).toBe(2 * shell.report.flattened.length);
    expect(crossings(shell)).toBe(0);
  });

  it('names the prisms round a vertex that no direction sees, and stays closed', () => {
    const mesh = crumpledFan();
    const ring = pointsOf(mesh).slice(1);
    const shell = buildShell(mesh, { thickness: 0.05, creaseAngle: 180 });
    expect(shell.report.folded.length).toBeGreaterThan(0);
    for (const { face, position } of shell.report.folded) {
      expect(
        norm(
          sub(
            position,
            ring[face].map((x, k) => (x + ring[(face + 1) % 5][k]) / 3),
          ),
        ),
      ).toBeLessThan(1e-12);
    }
    expect(measure(tessellate(shell))).toMatchObject(CLOSED);
  });
});

/** Evaluates both faces on each crease of a contour, without the tessellator's sharing of vertices. */
function creases(contour) {
  const { twins, edgeSides, edgeCount } = contour.table.net;
  const evaluators = [new PointEvaluator(contour), new PointEvaluator(contour)];
  const samples = [];
  for (let edge = 0; edge < edgeCount; edge++) {
    const [h, g] = edgeSides.items.subarray(edgeSides.starts[edge], edgeSides.starts[edge + 1]);
    if (g === undefined || twins[h] >= 0) continue;
    for (const t of [0.1, 0.5, 0.8]) {
      const [a, b] = [pointOnSide(evaluators[0], h, t), pointOnSide(evaluators[1], g, 1 - t)];
      samples.push({ gap: norm(sub(a.position, b.position)), turn: degrees(a.normal, b.normal) });
    }
  }
  return samples;
}

describe('sharp edges', () => {
  function expectClosedCreases(mesh, options) {
    const shell = buildShell(mesh, { thickness: '0.5%', ...options });
    for (const layer of [-1, 0.3]) {
      const samples = creases(shell.withLayer(layer));
      expect(maxOf(samples, ({ gap }) => gap)).toBeLessThan(1e-12 * diagonalOf(mesh));
      expect(maxOf(samples, ({ turn }) => turn)).toBeGreaterThan(45);
      expect(largestJumps(shell.withLayer(layer)).degrees).toBeLessThan(1e-9);
    }
  }

  it.each([
    ['capped cylinder', {}],
    ['L-shaped prism', {}],
    ['terrain', { creaseAngle: 25, splineLevel: 3 }],
  ])('stay closed on %s', (name, options) => expectClosedCreases(fixtures[name].mesh, options));

  slow(it.runIf(hasShared))('stay closed on fandisk.obj', () =>
    expectClosedCreases(sharedMesh('fandisk.obj').mesh, { creaseAngle: 40 }),
  );

  it('leave the caps of a cylinder flat', () => {
    const outer = tessellate(buildShell(fixtures['capped cylinder'].mesh, { thickness: 0.1, layer: 1 }));
    const cap = pointsOf(outer).filter((_, v) => dot(outer.normals.subarray(3 * v), [0, 0, 1]) > 0.9);
    expect(cap.length).toBeGreaterThan(400);
    expect(maxOf(cap, ([, , z]) => Math.abs(z - 2.05))).toBeLessThan(1e-12);
  });

  it.each([0, 3])('can be on the outer wall alone, at spline level %i', (splineLevel) => {
    const [mesh, options] = ridgedTube();
    const shell = buildShell(mesh, { ...options, splineLevel });
    const [inner, outer] = [-1, 1].map((layer) => creases(shell.withLayer(layer)));
    expect(maxOf([...inner, ...outer], ({ gap }) => gap)).toBeLessThan(1e-12);
    expect(maxOf(inner, ({ turn }) => turn)).toBeLessThan(1e-9);
    expect(Math.min(...outer.map(({ turn }) => turn))).toBeGreaterThan(45);
  });

  it('can be on the inner wall alone', () => {
    const [round, { outer: ridged }] = ridgedTube();
    const wide = { ...round, positions: round.positions.map((x, i) => (i % 3 < 2 ? 2 * x : x)) };
    const shell = buildShell(ridged, { outer: wide, creaseAngle: 55 });
    expect(maxOf(creases(shell.withLayer(1)), ({ turn }) => turn)).toBeLessThan(1e-9);
    expect(maxOf(creases(shell.withLayer(-1)), ({ turn }) => turn)).toBeGreaterThan(45);
  });
});

describe('layers', () => {
  const options = { thickness: 0.2 };

  it('lie in order between the walls', () => {
    const contour = buildShell({ ...sphere, normals: sphere.positions }, { ...options, layer: 0 });
    for (const layer of [-1, -0.4, 0.7]) {
      contour.setLayer(layer);
      expect(contour.layer).toBe(layer);
      expect(
        maxOf(pointsOf(tessellate(contour, { level: 3 })), (p) => Math.abs(norm(p) - 1 - 0.1 * layer)),
      ).toBeLessThan(2e-4);
    }
  });

  it('share their prisms, and equal those built afresh', () => {
    const solid = buildShell(terrain(1), options);
    const before = tessellate(solid);
    const slab = solid.withLayer([-1, 0]);
    slab.setLayer([-0.5, 0.25]);
    expect(scaffoldOf(slab)).toBe(scaffoldOf(solid));
    expect(slab.layer).toEqual([-0.5, 0.25]);
    expect(tessellate(slab).positions).toEqual(
      tessellate(buildShell(terrain(1), { ...options, layer: [-0.5, 0.25] })).positions,
    );
    expect(tessellate(solid).positions).toEqual(before.positions);
  });

  it('split a solid into slabs that add up to it', () => {
    const solid = buildShell(terrain(2), options);
    const volume = (layer) => measure(tessellate(solid.withLayer(layer), { level: 1 })).volume;
    expect((volume([-1, 0.2]) + volume([0.2, 1])) / volume([-1, 1])).toBeCloseTo(1, 3);
  });
});

describe('buildShellAsync', () => {
  const options = { thickness: 0.1, tolerance: 0.02, splineLevel: 2 };

  it('gives the same shell, with rising progress, while another is built', async () => {
    const shares = [];
    const [shell] = await Promise.all([
      buildShellAsync(torus(24, 12), { ...options, onProgress: (share) => shares.push(share) }),
      buildShellAsync(terrain(3, 12), options),
    ]);
    expect(tessellate(shell, { level: 2 })).toEqual(tessellate(buildShell(torus(24, 12), options), { level: 2 }));
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  });

  it('stops when it is told to', async () => {
    const controller = new AbortController();
    const build = buildShellAsync(bunny(), {
      ...options,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(build).rejects.toMatchObject({ name: 'AbortError' });
  });
});
