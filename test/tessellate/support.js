// Shared by the CPU and the GPU tests of the tessellators.
import { blob, lathe, pointsOf } from '../support/fixtures.js';

/** A mesh with a vertex per corner, three groups, and attributes that jump between the groups. */
export function painted({ positions, indices } = blob(1)) {
  const points = pointsOf({ positions });
  const corners = [...indices].map((v) => points[v]);
  const third = 3 * Math.floor(indices.length / 9);
  const perCorner = (size, valueAt) => ({
    size,
    values: corners.flatMap((p, h) => valueAt(p, Math.min(2, Math.floor(h / third)))),
  });
  return {
    positions: corners.flat(),
    attributes: {
      uv: perCorner(2, ([x, y], part) => [x + part, y]),
      color: perCorner(3, ([x, y, z]) => [x * x, y * y, z * z]),
      tangent: perCorner(4, ([x, y], part) => [-y, x, 0.3, part === 1 ? -1 : 1]),
      heat: perCorner(1, ([, , z]) => [z]),
      'six "numbers"': perCorner(6, (p, part) => [...p, part, 2, -p[0]]),
    },
    groups: [
      { start: 0, count: third, material: 'a' },
      { start: third, count: third, material: 'b' },
      { start: 2 * third, count: indices.length - 2 * third, material: 'c' },
    ],
  };
}

// prettier-ignore
export const cylinder = () => lathe(12, [[0, 0], [1, 0], [1, 2], [0, 2]]);

/** Every number of every corner of every triangle, whatever the vertices' order. */
export function unrolled({ positions, normals, indices, attributes }) {
  const lists = [{ size: 3, values: positions }, { size: 3, values: normals }, ...Object.values(attributes)];
  const numbers = [];
  for (const v of indices) {
    for (const { size, values } of lists) for (let k = 0; k < size; k++) numbers.push(values[size * v + k]);
  }
  return numbers;
}

export const areEqual = (a, b) => a.length === b.length && a.every((x, i) => x === b[i]);

/** Ranges that cover `count` faces, cut at the given shares. */
export function rangesOf(count, shares) {
  const cuts = [...new Set([0, ...shares.map((share) => Math.floor(share * count)), count])];
  return cuts.slice(1).map((end, i) => ({ start: cuts[i], count: end - cuts[i] }));
}
