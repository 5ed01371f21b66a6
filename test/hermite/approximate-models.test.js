import { TeapotGeometry } from 'three/addons/geometries/TeapotGeometry.js';
import { describe, expect, it } from 'vitest';
import { largestNormalJump, tessellate } from 'apatch';
import { approximateSurface, sPatchIndices } from 'apatch/approximate';
import { bezierPatches } from 'apatch/shape';
import { teapot } from '../../bench/models/teapot.js';
import { gridOf, icosahedron, octahedron, pointsOf, seededRandom, torus } from '../support/fixtures.js';
import { degrees, maxOf, measure, norm, sub, weldExactly } from '../support/measure.js';
import { slow } from '../support/suite.js';
import { asSPatch, bezierOver, cube, distanceFromPatches, onSquare, reversed, revolved } from './models.js';

const { abs, cos, hypot, max, min, PI, round, sin } = Math;

function fit(source, options = {}) {
  const result = approximateSurface(source, { featureSize: source.curvatures ? undefined : Infinity, ...options });
  expect(result.converged, result.message).toBe(true);
  expect(result.message).toMatch(new RegExp(`^${result.surface.report.faces} patches`));
  const mesh = tessellate(result.surface, { level: 3, precision: 'float64' });
  return { ...result, mesh, points: pointsOf(mesh), ...measure(mesh) };
}

/** The ends of each edge that has so many triangles, and no other beside it bit for bit. */
function edgesWith(mesh, count) {
  const { vertices, faces } = weldExactly(mesh);
  const counts = new Map();
  for (const face of faces) {
    face.forEach((a, k) => {
      const key = [a, face[(k + 1) % 3]].sort().join();
      counts.set(key, (counts.get(key) ?? 0) + 1);
    });
  }
  return [...counts].flatMap(([key, n]) => (n === count ? [key.split(',').map((v) => vertices[v])] : []));
}

const lengthOf = (edges) => edges.reduce((sum, [a, b]) => sum + norm(sub(a, b)), 0);
const uvsOf = ({ attributes: { uv } }) =>
  Array.from({ length: uv.values.length / 2 }, (_, v) => [...uv.values.subarray(2 * v, 2 * v + 2)]);
const verticesOf = ({ indices }, { start, count }) => [...new Set(indices.subarray(start, start + count))];

slow(describe)('the teapot', () => {
  const patches = teapot();
  const nets = patches.map(({ points }) => pointsOf({ positions: points }));

  it('is the one that three.js has', () => {
    const { position } = new TeapotGeometry(3.15 / 2, 3, true, true, true, false, true).attributes;
    const theirs = pointsOf({ positions: position.array }).map(([x, y, z]) => [x, -z, y + 3.15 / 2]);
    const ours = nets.flatMap((net) => pointsOf(gridOf(3, 3, (i, j) => onSquare(net, 3, [i / 3, j / 3]))));
    expect(ours).toHaveLength(theirs.length);
    expect(maxOf(theirs, (p) => min(...ours.map((q) => norm(sub(p, q)))))).toBeLessThan(1e-6);
  });

  it('converges in one call, and gives back its patches', () => {
    const { surface, converged, angle, error, singularPoints } = approximateSurface({ bsplines: patches });
    expect({ converged, singularPoints }).toEqual({ converged: true, singularPoints: [] });
    expect(largestNormalJump(surface).degrees).toBeCloseTo(angle, 9);
    expect(angle).toBeLessThan(1);
    const mesh = tessellate(surface, { level: 3, precision: 'float64' });
    expect(measure(mesh)).toMatchObject({ finite: true, collapsed: 0, misorientedEdges: 0, foldedEdges: 0 });
    expect(measure(mesh).volume).toBeGreaterThan(0);

    // The model's own open sides are those whose control points no other side has.
    const sides = nets.flatMap((net) =>
      [0, 1, 2, 3].map((k) => [0, 1, 2, 3].map((i) => net[[i, 12 + i, 4 * i, 4 * i + 3][k]])),
    );
    const nameOf = (side) => side.map(String).sort().join();
    const own = sides.filter(
      (side) => new Set(side.map(String)).size > 1 && sides.filter((s) => nameOf(s) === nameOf(side)).length === 1,
    );
    expect(own).toHaveLength(16);
    const rims = own.flatMap((side) => {
      const curve = pointsOf(gridOf(200, 1, (i) => onSquare([...side, ...side, ...side, ...side], 3, [0, i / 200])));
      return curve.slice(2).flatMap((p, i) => (i % 2 ? [] : [[curve[i], p]]));
    });
    const open = edgesWith(mesh, 1);
    expect(lengthOf(open) / lengthOf(rims)).toBeCloseTo(1, 2);
    expect(maxOf(open, ([a]) => min(...rims.map(([p]) => norm(sub(a, p)))))).toBeLessThan(0.01);

    // At the patches' corners the UVs are exact.
    const missOf = (fine) => {
      const [points, uvs] = [pointsOf(fine), uvsOf(fine)];
      expect(fine.groups.map(({ material }) => material)).toEqual([...nets.keys()]);
      expect(fine.groups.reduce((sum, { count }) => sum + count, 0)).toBe(fine.indices.length);
      return maxOf(fine.groups, (group, n) =>
        maxOf(verticesOf(fine, group), (v) => norm(sub(points[v], onSquare(nets[n], 3, uvs[v])))),
      );
    };
    expect(missOf(tessellate(surface, { level: 1 }))).toBeLessThan(1e-6);
    expect(error).toBeLessThan(1e-3);
    expect(distanceFromPatches(bezierPatches(surface), mesh, 3)).toBeLessThan(1e-12);
  });

  it('has a lid that converges as S-patches too', () => {
    const lid = fit({ sPatches: patches.slice(12, 20).map(asSPatch) });
    expect(lid).toMatchObject({ euler: 1, foldedEdges: 0, singularPoints: [] });
    expect(lid.surface.report.faces).toBeLessThan(1200);
    expect(maxOf(edgesWith(lid.mesh, 1).flat(), ([, , z]) => abs(z - 2.4))).toBeLessThan(1e-12);
    const coarse = tessellate(lid.surface, { level: 1 });
    const [points, uvs] = [pointsOf(coarse), uvsOf(coarse)];
    const missIn = (group, n) =>
      maxOf(verticesOf(coarse, group), (v) => norm(sub(points[v], onSquare(nets[12 + n], 3, uvs[v]))));
    expect(maxOf(coarse.groups, missIn)).toBeLessThan(1e-6);
  });

  it('has no crack when each patch is rounded on its own and some are turned over', () => {
    const random = seededRandom(3);
    const body = [...patches.slice(4, 12), ...patches.slice(20, 24)].map((patch, n) => ({
      ...(n % 3 ? patch : reversed(patch)),
      points: (n % 3 ? patch : reversed(patch)).points.map((x) => x + 1e-4 * (random() - 0.5)),
    }));
    const found = fit({ bsplines: body });
    expect(found).toMatchObject({ euler: 1, misorientedEdges: 0, foldedEdges: 0, singularPoints: [] });
    expect(found.message).toMatch(/Gaps of up to 0\.0001\d* between sides were closed/);
    expect(found.surface.report.creaseEdges).toBe(0);
    expect(maxOf(edgesWith(found.mesh, 1).flat(), ([, , z]) => abs(z - 2.4))).toBeLessThan(1e-3);
  });

  it('has an offset, although its handle touches its body at a point', () => {
    const parts = [5, 6, 26, 27].map((n) => patches[n]);
    expect(fit({ bsplines: parts }, { offset: 0.01, angle: 3 })).toMatchObject({ euler: 1, foldedEdges: 0 });
  });
});

describe('sides that are shared', () => {
  const height = (x, y) => 0.3 * x * x - 0.2 * y * y + 0.1 * x * y;
  /** The part of that saddle over a rectangle. A quadratic's Bézier points are its blossom's values. */
  function saddle([x0, x1], [y0, y1]) {
    const pairs = (a, b) => [0, 1, 2].map((i) => [i < 2 ? a : b, i < 1 ? a : b]);
    const points = pairs(x0, x1).flatMap(([a, b]) =>
      pairs(y0, y1).flatMap(([c, d]) => [
        (a + b) / 2,
        (c + d) / 2,
        0.3 * a * b - 0.2 * c * d + 0.025 * (a + b) * (c + d),
      ]),
    );
    return { points, counts: [3, 3], degrees: [2, 2] };
  }
  /** Weights in geometric progression change a Bézier patch's pace and not its shape. */
  const repaced = (patch, ratio) => ({ ...patch, weights: Array.from({ length: 9 }, (_, n) => ratio ** (n % 3)) });
  /** With a knot inserted in v. */
  function withKnot({ points }, t) {
    const net = pointsOf({ positions: points });
    const mix = (a, b) => a.map((x, k) => (1 - t) * x + t * b[k]);
    const rows = [0, 3, 6].flatMap((i) => [net[i], mix(net[i], net[i + 1]), mix(net[i + 1], net[i + 2]), net[i + 2]]);
    const knots = [
      [0, 0, 0, 1, 1, 1],
      [5, 5, 5, 5 + t, 6, 6, 6],
    ];
    return { points: rows.flat(), counts: [3, 4], degrees: [2, 2], knots };
  }
  const [left, right] = [saddle([-1, 0], [-1, 1]), saddle([0, 1], [-1, 1])];
  const rounded = (patch, step) => ({ ...patch, points: patch.points.map((x) => step * round(x / step)) });
  const tee = [left, saddle([0, 1], [-1, -0.37]), saddle([0, 1], [-0.37, 0.011]), saddle([0, 1], [0.011, 1])];

  it.each([
    ['with opposite outer sides', [left, reversed(right)]],
    ['in reverse', [left, saddle([1, 0], [1, -1])]],
    ['at another pace', [repaced(left, 0.6), repaced(right, 2.5)]],
    ['with other knots', [withKnot(left, 0.3), withKnot(right, 0.55)]],
    ['with knots that nearly agree', [withKnot(left, 0.3), withKnot(right, 0.301)]],
    ['with three shorter ones', tee],
    ['in a brick bond', [saddle([-1, 0], [-1, 0.4]), saddle([-1, 0], [0.4, 1]), ...tee.slice(1)]],
    ['as files round them', tee.map((patch, n) => rounded(n % 2 ? reversed(patch) : patch, [1e-4, 7e-5][n % 2]))],
  ])('leave no crack %s', (_, bsplines) => {
    const found = fit({ bsplines }, { angle: 0.5 });
    expect(found).toMatchObject({ euler: 1, misorientedEdges: 0, foldedEdges: 0 });
    expect(found.surface.report.creaseEdges).toBe(0);
    expect(largestNormalJump(found.surface).degrees).toBeLessThan(0.5);
    expect(maxOf(edgesWith(found.mesh, 1).flat(), ([x, y]) => 1 - max(abs(x), abs(y)))).toBeLessThan(1e-4);
    expect(maxOf(found.points, ([x, y, z]) => abs(z - height(x, y)))).toBeLessThan(1e-3);
  });

  it('are joined at a tolerance finer than their gap', () =>
    expect(fit({ bsplines: [rounded(left, 7e-5), rounded(right, 1e-4)] }, { tolerance: 1e-5 }).euler).toBe(1));

  it('leave a real slit open', () => expect(fit({ bsplines: [left, saddle([0.002, 1], [-1, 1])] }).euler).toBe(2));

  slow(it)('leave the walls of a thin plate apart', () => {
    const plate = cube().map((face) => ({ ...face, points: face.points.map((x, i) => (i % 3 === 2 ? 1e-4 * x : x)) }));
    const found = fit({ bsplines: plate });
    expect(found).toMatchObject({ openEdges: 0, euler: 2 });
    expect(found.volume).toBeCloseTo(8e-4, 9);
  });

  it('may be all the sides of two patches', () => {
    const cushion = [1, -1].map((up) => bezierOver((u, v) => [u, v, u % 1 && v % 1 ? 0.4 * up : 0]));
    const lens = [1, -1].map((up) => ({
      sides: 3,
      depth: 3,
      points: sPatchIndices(3, 3).flatMap(([a, b, c]) => [b / 3, c / 3, a * b * c * up]),
    }));
    // Each Bernstein polynomial holds an equal share of the volume.
    for (const [source, volume] of [
      [{ bsplines: cushion }, 0.2],
      [{ sPatches: lens }, 0.1],
    ]) {
      const { surface, openEdges, euler } = fit(source);
      expect([openEdges, euler]).toEqual([0, 2]);
      expect(measure(tessellate(surface, { level: 8 })).volume / volume).toBeCloseTo(1, 1);
    }
  });

  it('may be those of a patch that is listed twice', () =>
    expect(fit({ bsplines: [left, right, left] }).euler).toBe(1));

  it('may have three patches', () => {
    const fin = { ...saddle([0, 0], [-0.5, 1]) };
    fin.points = fin.points.map((x, i) => (i % 3 === 2 ? x + Math.floor(i / 9) / 2 : x));
    const found = fit({ bsplines: [left, fin, right] }, { tolerance: 1e-6 });
    const seam = edgesWith(found.mesh, 3);
    expect(seam.reduce((sum, [a, b]) => sum + abs(a[1] - b[1]), 0)).toBeCloseTo(1.5, 9);
    expect(maxOf(seam.flat(), ([x, y, z]) => hypot(x, z - height(0, y)))).toBeLessThan(1e-6);
  });

  it.each([
    [30, 1],
    [0.6, 0.2],
  ])('are creased where they meet at %f°, when %f° is asked for', (turn, angle) => {
    const bent = {
      ...right,
      points: right.points.map((x, i, all) => (i % 3 === 2 ? x + all[i - 2] * Math.tan((turn * PI) / 180) : x)),
    };
    const found = fit({ bsplines: [left, bent] }, { angle });
    expect(found.euler).toBe(1);
    expect(found.surface.report.creaseEdges).toBeGreaterThan(2);
    expect(largestNormalJump(found.surface).degrees).toBeLessThan(angle);
  });

  it.each([3, 4, 5, 6])('may shrink to a point on an S-patch of %i sides', (sides) => {
    const corners = Array.from({ length: sides }, (_, k) => [cos((2 * PI * k) / sides), sin((2 * PI * k) / sides)]);
    const pole = corners[0].map((x, k) => (x + corners[1][k]) / 2);
    const points = sPatchIndices(sides, 3).flatMap((pulls) => {
      const [x, y] = [0, 1].map((k) => pulls.reduce((sum, n, i) => sum + (n * corners[i][k]) / 3, 0));
      const far = 3 - pulls[0] - pulls[1];
      return far === 0 ? [...pole, 0] : [x, y, far > 1 ? 0.3 : 0];
    });
    const found = fit({ sPatches: [{ sides, depth: 3, points }] });
    expect(found).toMatchObject({ euler: 1, foldedEdges: 0, singularPoints: [] });
    expect(found.surface.report.faces).toBeLessThan(1000);
  });
});

slow(describe)('the offset of a model with creases', () => {
  it.each([0.3, -0.2, -0.8])('by %f is a cube again', (offset) => {
    const found = fit({ bsplines: cube().map((face, n) => (n % 2 ? face : reversed(face))) }, { offset });
    expect(found).toMatchObject({ openEdges: 0, euler: 2, misorientedEdges: 0, foldedEdges: 0 });
    expect(found.volume).toBeCloseTo((2 + 2 * offset) ** 3, 9);
  });

  // A drum under a cone's frustum, with each seam somewhere else.
  // prettier-ignore
  const profile = [[0, 0], [1, 0], [1, 1], [0.6, 1.8], [0, 1.8]];
  const depthIn = ([x, y, z]) => max(-z, hypot(x, y) - 1, (2 * hypot(x, y) + z - 3) / Math.sqrt(5), z - 1.8);
  const wall = [0, 0.04, 0.1, 0.3, 0.6, 0.9, 0.96, 1].map((z) => [1, z]);
  const parts = profile
    .slice(1)
    .map((end, i) => (i === 1 ? revolved(wall, 3) : revolved([profile[i], end], 1, 0.4 * i)));

  it.each([
    ['four surfaces', { bsplines: parts }, 0.2],
    ['four surfaces, across knots', { bsplines: parts }, -0.3],
    ['one B-spline', { bspline: revolved(profile) }, -0.1],
  ])('is mitred on %s', (_, source, offset) => {
    const found = fit(source, { offset, tolerance: 1e-4 });
    expect(found).toMatchObject({ openEdges: 0, euler: 2, misorientedEdges: 0, foldedEdges: 0 });
    expect(maxOf(found.points, (p) => abs(depthIn(p) - offset))).toBeLessThan(1e-4);
  });

  it.each([0.15, -0.15])('by %f follows a crease whose angle varies', (offset) => {
    // A cylinder, cut by the plane z = 2 + x / 2.
    const cut = (patch) => ({
      ...patch,
      points: patch.points.map((x, i, all) => (i % 3 === 2 && x === 2 ? 2 + all[i - 2] / 2 : x)),
    });
    // prettier-ignore
    const found = fit({ bspline: cut(revolved([[0, 0], [1, 0], [1, 2], [0, 2]])) }, { offset, tolerance: 1e-4 });
    const depth = ([x, y, z]) => max(-z, hypot(x, y) - 1, (z - 2 - x / 2) / hypot(1, 0.5));
    expect(found).toMatchObject({ openEdges: 0, euler: 2, foldedEdges: 0 });
    expect(maxOf(found.points, (p) => abs(depth(p) - offset))).toBeLessThan(1e-4);
    expect(found.surface.report.faces).toBeLessThan(1000);
  });

  it('is refused where it would turn the model inside out', () =>
    expect(() => approximateSurface({ bsplines: cube() }, { offset: -1.2 })).toThrow(
      /crease near \(.*cut away a whole/,
    ));
});

describe('nothing is dropped', () => {
  it("from a function's or a B-spline's own parameters", () => {
    const sheet = {
      ...bezierOver((u, v) => [2 + 3 * u, v - 1, u * v], [1, 1]),
      knots: [
        [2, 2, 5, 5],
        [-1, -1, 0, 0],
      ],
    };
    for (const source of [{ bspline: sheet }, { parametric: (u, v) => [u, v, 0], u: [2, 5], v: [-1, 0] }]) {
      const mesh = tessellate(fit(source).surface, { level: 1 });
      const uvs = uvsOf(mesh);
      expect(maxOf(pointsOf(mesh), ([x, y], v) => hypot(x - uvs[v][0], y - uvs[v][1]))).toBeLessThan(1e-6);
      expect(mesh.groups).toEqual([{ start: 0, count: mesh.indices.length, material: 0 }]);
    }
  });

  it('and a texture slips no farther than uvTolerance', () => {
    const patch = teapot()[8];
    const slipOf = ({ mesh, points }) =>
      maxOf(uvsOf(mesh), (uv, v) => norm(sub(points[v], onSquare(pointsOf({ positions: patch.points }), 3, uv))));
    expect(slipOf(fit({ bspline: patch }))).toBeGreaterThan(0.008);
    expect(slipOf(fit({ bspline: patch }, { uvTolerance: 0.003 }))).toBeLessThan(0.00315);
    expect(() => approximateSurface({ mesh: octahedron() }, { uvTolerance: 1 })).toThrow(/parameters of its own/);
  });

  // An octahedron with a vertex for each corner, so that each face has a colour of its own.
  const corners = pointsOf({ positions: octahedron().indices })
    .flat()
    .map((v) => pointsOf(octahedron())[v]);
  const signsOf = (face) => [0, 1, 2].map((k) => Math.sign(face.reduce((sum, p) => sum + p[k], 0)));
  const octants = corners.map((_, v) => signsOf(corners.slice(v - (v % 3), v - (v % 3) + 3)));
  const groups = [
    { start: 9, count: 15, material: 'rest' },
    { start: 0, count: 3, material: 'first' },
    { start: 0, count: 12, material: 'half' },
  ];
  const mesh = {
    positions: corners.flat(),
    normals: corners.flat(),
    attributes: { octant: { size: 3, values: octants.flat() }, place: { size: 3, values: corners.flat() } },
    groups,
  };

  it.each([
    ['an equation', { equation: 'x^2 + y^2 + z^2 = 1' }],
    [
      'a function',
      { nearest: (p) => ({ position: p.map((x) => x / norm(p)), normal: p, curvature: [1, 1, 1, 0, 0, 0] }) },
    ],
    ['curvatures', { curvatures: corners.flatMap(() => [1, 1, 1, 0, 0, 0]) }],
    ['nothing else', {}],
  ])('from a mesh with %s', (_, source) => {
    const { mesh: fine, points, surface, openEdges } = fit({ ...source, mesh });
    expect(surface.report.faces).toBeGreaterThan(24);
    expect(openEdges).toBe(0);
    const [signs, places] = ['octant', 'place'].map((name) => pointsOf({ positions: fine.attributes[name].values }));
    expect(maxOf(points, (p, v) => maxOf(p, (x, k) => -x * signs[v][k] + abs(abs(signs[v][k]) - 1)))).toBeLessThan(
      1e-6,
    );
    expect(maxOf(points, (p, v) => degrees(p, places[v]))).toBeLessThan(12);
    expect(fine.groups.map(({ material }) => material)).toEqual(['rest', 'first', 'half']);
    groups.forEach(({ start, count }, i) => {
      const found = new Set(verticesOf(fine, fine.groups[i]).map((v) => signs[v].map(round).join()));
      expect(found).toEqual(new Set(octants.slice(start, start + count).map(String)));
    });
  });
});

describe('a mesh with positions alone', () => {
  const bare = ({ positions, indices }) => ({ mesh: { positions, indices } });

  it.each([
    ['icosahedron', icosahedron(), (p) => norm(p) - 1, 0.04],
    ['torus', torus(12, 8), ([x, y, z]) => hypot(hypot(x, y) - 2, z) - 0.8, 0.04],
  ])('converges through the vertices of the %s', (_, mesh, distance, most) => {
    const found = fit(bare(mesh), { angle: 2 });
    expect(found).toMatchObject({ openEdges: 0, foldedEdges: 0 });
    expect(largestNormalJump(found.surface).degrees).toBeLessThan(2);
    expect(maxOf(found.points, (p) => abs(distance(p)))).toBeLessThan(most);
    const kept = new Set(found.points.map(String));
    expect(pointsOf(mesh).filter((p) => !kept.has(String(p)))).toEqual([]);
  });

  it('keeps sharp edges that bound its faces, unless told otherwise', () => {
    expect(fit(bare(octahedron())).volume).toBeCloseTo(4 / 3, 9);
    expect(fit({ ...bare(octahedron()), creaseAngle: 90 }).volume).toBeGreaterThan(3.5);
  });
});

it.each([
  [{ bsplines: [] }, /bsplines must be a list of one surface or more/],
  [{ bsplines: [cube()[0], null] }, /bsplines\[1\] must be an object/],
  [{ bsplines: [cube()[0], { ...cube()[1], points: [1] }] }, /bsplines\[1\].points must be 12 finite numbers/],
  [{ bspline: cube() }, /a list of them goes in bsplines/],
  [{ mesh: octahedron(), creaseAngle: -1 }, /creaseAngle must be/],
  [{ mesh: octahedron(), equaton: 'x' }, /unknown option "equaton"/],
])('refuses a bad model, case %#', (source, message) => expect(() => approximateSurface(source)).toThrow(message));
