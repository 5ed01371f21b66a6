import { describe, expect, it } from 'vitest';
import { countInterior, GRADED, Pattern } from '../../src/sample/pattern.ts';
import { ancestorOf } from '../../src/sample/ruler.ts';
import { pointsOf, seededRandom } from '../support/fixtures.js';
import { maxOf, norm, sub } from '../support/measure.js';

function patternOf(...levels) {
  const pattern = new Pattern();
  pattern.set(...levels);
  const triangles = pointsOf({ positions: pattern.triangles.subarray(0, 3 * pattern.triangleCount) });
  return { triangles, points: pointsOf({ positions: pattern.weights.subarray(0, 3 * pattern.firsts[3] + 9) }) };
}

//     3
//    0 2
//   4 1 5
it('makes the regular grid from equal levels', () => {
  // prettier-ignore
  expect(patternOf(2, 2, 2).triangles).toEqual([[3, 0, 2], [0, 4, 1], [0, 1, 2], [2, 1, 5]]);
});

//     4
//    0 3
//   1   2
//  5     6
it('makes one strip over a face that bends one way', () => {
  // prettier-ignore
  expect(patternOf(3, 1, 3).triangles).toEqual([[4, 0, 3], [0, 1, 2], [0, 2, 3], [1, 5, 6], [1, 6, 2]]);
});

it('tiles the face exactly, for every three levels up to 9, some graded and some far apart', () => {
  const small = Array.from({ length: 729 }, (_, i) =>
    [i % 9, Math.floor(i / 9) % 9, Math.floor(i / 81)].map((n) => n + 1),
  );
  const random = seededRandom(5);
  const graded = Array.from({ length: 12 }, () => [...[0, 1, 2].map(() => Math.ceil(40 * random())), GRADED]);
  // prettier-ignore
  for (const levels of [...small, ...graded, [1024, 1, 1], [2, 1024, 3], [97, 5, 64], [1, 500, 501]]) {
    const { triangles, points } = patternOf(...levels);
    const areas = triangles.map((triangle) => {
      const [a, b, c] = triangle.map((point) => points[point]);
      return (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]);
    });
    const edges = new Set(triangles.flatMap((t) => t.map((a, k) => `${a} ${t[(k + 1) % 3]}`)));
    const border = [...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')));
    expect({
      levels,
      isUpright: areas.every((area) => area > 1e-9),
      area: +areas.reduce((sum, area) => sum + area).toFixed(9),
      edges: edges.size,
      border: border.length,
      interior: points.filter((point) => point.every((weight) => weight > 0)).length,
      used: new Set(triangles.flat()).size,
    }).toEqual({
      levels,
      isUpright: true,
      area: 1,
      edges: 3 * triangles.length,
      border: levels[0] + levels[1] + levels[2],
      interior: countInterior(...levels.slice(0, 3)),
      used: points.length,
    });
  }
});

describe('with fractional spacing', () => {
  const ORDERS = [1, 2, 3, 4, 5, 6];
  const areaOf = ([a, b, c]) => (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]);
  const shapesOf = ({ triangles, points }) => triangles.map((triangle) => triangle.map((point) => points[point]));

  /** Levels that are often whole, nearly whole or equal, where the pattern changes. */
  function randomLevels(random, highest) {
    const one = () => {
      const whole = 1 + Math.floor((highest - 1) * random() ** 2);
      return whole + [0, 1 / 256, 255 / 256, random(), random()][Math.floor(5 * random())];
    };
    const shared = one();
    return [0, 1, 2].map(() => (random() < 0.3 ? shared : one()));
  }

  function expectTiling(levels, order) {
    const pattern = patternOf(...levels, order);
    const { triangles, points } = pattern;
    const areas = shapesOf(pattern).map(areaOf);
    const edges = new Set(triangles.flatMap((t) => t.map((a, k) => a * 2 ** 20 + t[(k + 1) % 3])));
    const border = [...edges].filter((edge) => !edges.has((edge % 2 ** 20) * 2 ** 20 + Math.floor(edge / 2 ** 20)));
    const found = [
      areas.every((area) => area > 1e-13),
      +areas.reduce((sum, area) => sum + area).toFixed(9),
      edges.size,
      border.length,
      new Set(triangles.flat()).size,
    ];
    const segments = levels.reduce((sum, level) => sum + Math.ceil(level), 0);
    expect(found.join(), `levels ${levels}, order ${order}`).toBe(
      [true, 1, 3 * triangles.length, segments, points.length].join(),
    );
  }

  it('has the regular grid at equal whole levels, and its triangles just below them', () => {
    for (let n = 2; n <= 18; n++) {
      const regular = patternOf(n, n, n);
      for (const order of ORDERS) {
        const offsets = patternOf(n, n, n, order).points.flatMap((point, i) => sub(point, regular.points[i]));
        expect(maxOf(offsets, Math.abs)).toBeLessThan(1e-15);
        expect(patternOf(n - 0.7, n - 0.7, n - 0.7, order).triangles).toEqual(regular.triangles);
      }
    }
  });

  it('tiles the face with upright triangles, for all whole and half levels up to 7', () => {
    for (let i = 0; i < 13 ** 3; i++) {
      const levels = [i % 13, Math.floor(i / 13) % 13, Math.floor(i / 169)].map((n) => 1 + n / 2);
      for (const order of [4, 3]) expectTiling(levels, order);
    }
  });

  it.each([1, 2, 3])('tiles the face with upright triangles at random levels, seed %i', (seed) => {
    const random = seededRandom(seed);
    for (let i = 0; i < 900; i++) expectTiling(randomLevels(random, [4, 11, 36][i % 3]), 1 + Math.floor(6 * random()));
  });

  it('keeps the corners upright where a coarse side has the same end segment as a grid almost twice as fine', () => {
    for (const m of [4, 5, 8, 9, 16, 17])
      for (const inner of [2 * m - 2, 2 * m - 1.9, 2 * m - 1, 2 * m - 0.9, 2 * m])
        for (const order of ORDERS) expectTiling([m, m, inner], order);
  });

  it('gives both faces on an edge the same points', () => {
    for (const level of [1.25, 2.5, 5.75, 12.125]) {
      const [along, against] = [4, 3].map((order) =>
        patternOf(level, 3.5, 1, order).points.filter(([a, b, c]) => a > 0 && b > 0 && c === 0),
      );
      const mirrored = against.reverse().map(([a, b]) => [b, a, 0]);
      expect(along).toHaveLength(Math.floor(level));
      expect(maxOf(along, (point, i) => norm(sub(point, mirrored[i])))).toBeLessThan(1e-15);
    }
  });

  // No edge flips and no vertex jumps if all triangles but the thinnest are the same on both sides of a change.
  it.each([1, 2, 3])('has the same triangles after a tiny rise in any of its levels, seed %i', (seed) => {
    const random = seededRandom(seed);
    const visible = (levels, order) => shapesOf(patternOf(...levels, order)).filter((shape) => areaOf(shape) > 1e-10);
    const isSame = (a, b) => [0, 1, 2].some((turn) => a.every((p, k) => norm(sub(p, b[(k + turn) % 3])) < 1e-9));
    for (let i = 0; i < 700; i++) {
      const order = 1 + Math.floor(6 * random());
      const levels = randomLevels(random, [4, 7, 19][i % 3]).map((level) => (i % 2 ? Math.round(level) : level));
      const raised = levels.map((level, k) => level + 1e-12 * (((1 + (i % 7)) >> k) & 1));
      const [before, after] = [visible(levels, order), visible(raised, order)];
      // The search starts at the same place in the list, which is nearly always right.
      const isKept = before.every((a, t) => after.some((_, j) => isSame(a, after[(t + j) % after.length])));
      expect([isKept, after.length].join(), `${levels} to ${raised}, order ${order}`).toBe(`true,${before.length}`);
    }
  });

  it('spreads the vertices of a level evenly among those of any higher one', () => {
    for (const n of [6, 23, 48, 100, 1000]) {
      for (let m = 1; m < n; m += Math.ceil(n / 50)) {
        // In segments of the lower level.
        const drift = Array.from({ length: n + 1 }, (_, i) => Math.abs(ancestorOf(i, n, m) - (i * m) / n));
        expect(maxOf(drift)).toBeLessThan(1 + Math.log2(m) / 4);
      }
    }
  });
});
