import { expect, it } from 'vitest';
import { countInterior, Pattern } from '../../src/sample/pattern.ts';
import { pointsOf } from '../support/fixtures.js';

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

it('tiles the face exactly, for every three levels up to 9 and some far apart', () => {
  const small = Array.from({ length: 729 }, (_, i) =>
    [i % 9, Math.floor(i / 9) % 9, Math.floor(i / 81)].map((n) => n + 1),
  );
  // prettier-ignore
  for (const levels of [...small, [1024, 1, 1], [2, 1024, 3], [97, 5, 64], [1, 500, 501]]) {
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
      interior: countInterior(...levels),
      used: points.length,
    });
  }
});
