// What both engines' smoothScene share: which primitives become one surface, and the detail that cameras ask for.
import { buildSurface, closestPoint, tessellate } from 'apatch';
import { mat4 } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { buildFigures } from '../../src/adapter/scene/build.ts';
import { splitSceneOptions } from '../../src/adapter/scene/options.ts';
import { evenDetailOf, gpuDetailOf } from '../../src/adapter/view.ts';
import { NO_CREASES, octahedron } from '../support/fixtures.js';

const { positions, indices } = octahedron();
const SHAPES = {
  top: { positions, indices: indices.slice(0, 12), attributes: { color: { size: 3, values: positions } } },
  bottom: { positions, indices: indices.slice(12) },
  lid: { positions, indices: indices.slice(0, 12) },
  solid: { positions, indices },
  mirror: {
    positions: positions.map((x, i) => (i % 3 === 0 ? 1 - positions[i + 1] : i % 3 === 1 ? 1 - positions[i - 1] : x)),
    indices,
  },
  swelling: { positions, indices, morphs: [{ positions: positions.map(() => 0) }, { positions }] },
  flat: { positions: positions.map(() => 0), indices },
};

/** Each source is "shape space motion". */
async function figuresOf(...names) {
  const warnings = [];
  const sources = names.map((name) => {
    const [shape, space, motion] = name.split(' ');
    return { owner: name, name, shape, space, motion, read: () => SHAPES[shape] };
  });
  const settings = splitSceneOptions({ ...NO_CREASES, onWarning: (message) => warnings.push(message) });
  const figures = await buildFigures(sources, settings);
  return { figures, warnings, copies: figures.map(({ copies }) => copies) };
}

describe('figures', () => {
  test('halves in one space are one sphere, which other spaces share', async () => {
    const { figures, copies } = await figuresOf('top a', 'bottom a', 'top b', 'bottom b', 'top c');
    expect(copies).toEqual([
      [
        ['top a', 'bottom a'],
        ['top b', 'bottom b'],
      ],
      [['top c']],
    ]);
    expect(figures[0].parts).toMatchObject([{ sizes: { color: 3 } }, { firstVertex: 6, firstFace: 4, sizes: {} }]);
    const fine = tessellate(figures[0].surface).positions;
    for (let i = 0; i < fine.length; i += 3) expect(Math.hypot(...fine.subarray(i, i + 3))).toBeCloseTo(1, 6);
  });

  test('solids that share an edge, and layers that share faces, stay apart', async () => {
    expect((await figuresOf('solid a', 'mirror a')).copies).toEqual([[['solid a']], [['mirror a']]]);
    expect((await figuresOf('top a', 'lid a', 'bottom a')).copies).toEqual([[['top a', 'bottom a']], [['lid a']]]);
  });

  test('each motion has its own surface, of a scheme that a GPU can pose', async () => {
    const { figures, copies } = await figuresOf('swelling a x', 'swelling b y', 'swelling c x');
    expect(copies).toEqual([[['swelling a x'], ['swelling c x']], [['swelling b y']]]);
    expect(figures[0].surface.report.scheme).toBe('gregory');
    const pose = () => figures[1].pose(undefined, (_, target) => [5, 2][target]);
    expect([pose(), pose()]).toEqual([true, false]);
    const reaches = figures.map(({ surface }) => closestPoint(surface, [9, 0, 0]).point[0]);
    expect(reaches).toEqual([expect.closeTo(1, 5), expect.closeTo(3, 5)]);
  });

  test('a mesh with no area is left, with a warning', async () => {
    const { copies, warnings } = await figuresOf('flat a', 'solid b');
    expect([copies, warnings]).toEqual([
      [[['solid b']]],
      [expect.stringMatching(/"flat a" as it is: .*no faces with area/)],
    ]);
  });
});

describe('detail', () => {
  const surface = buildSurface(octahedron(), NO_CREASES);
  const eye = { viewProjection: mat4.perspective([], Math.PI / 2, 1, 0.1, 1000), width: 1000, height: 1000 };
  const sightOf = (...distances) => ({
    eyes: [eye],
    places: distances.map((distance) => mat4.fromTranslation([], [0, 0, -distance])),
    bounds: surface.bounds,
  });

  test.each([4, 20, 100])(
    'an even level keeps a sphere %d away within half a pixel, and not far within',
    (distance) => {
      const fine = tessellate(surface, evenDetailOf(surface, sightOf(500, distance), { spacing: 'fractional' }));
      let deepest = 0;
      for (let i = 0; i < fine.indices.length; i += 3) {
        const sum = (k) => [0, 1, 2].reduce((sum, j) => sum + fine.positions[3 * fine.indices[i + j] + k], 0);
        deepest = Math.max(deepest, 1 - Math.hypot(sum(0), sum(1), sum(2)) / 3);
      }
      expect((500 * deepest) / (distance - 1)).toSatisfy((pixels) => pixels > 0.1 && pixels < 0.5);
    },
  );

  test('of many copies the nearest set the levels, and nothing is culled', () => {
    const distances = Array.from({ length: 40 }, (_, i) => 44 - i);
    const { camera } = gpuDetailOf(sightOf(...distances), { cull: true });
    expect(camera.map(({ viewProjection, cull }) => [viewProjection[15], cull])).toEqual(
      distances
        .reverse()
        .slice(0, 16)
        .map((distance) => [distance, false]),
    );
  });
});
