// Measures of linear elements, from their shape functions and with none of the library's code.
import { icosahedron, mapPoints, refineSphere } from '../support/fixtures.js';

export const constant = (mesh, value) => ({ size: 1, values: Array(mesh.positions.length / 3).fill(value) });

/** Spheres of radii 0.7 and 0.8, with an attribute `heat` of 20 and of 100. */
export function spheres(rounds, options) {
  const unit = refineSphere(icosahedron(), rounds);
  const [inner, outer] = [0.7, 0.8].map((radius, wall) => ({
    ...mapPoints(unit, (p) => p.map((x) => radius * x)),
    normals: unit.positions,
    attributes: { heat: constant(unit, [20, 100][wall]) },
  }));
  return [inner, { outer, ...options }];
}

/** Each node's weight in the base, and the derivatives of that by a and b. */
// prettier-ignore
const BASES = {
  3: (a, b) => [[1 - a - b, -1, -1], [a, 1, 0], [b, 0, 1]],
  4: (a, b) => [[(1 - a) * (1 - b), b - 1, a - 1], [a * (1 - b), 1 - b, -a], [a * b, b, a], [(1 - a) * b, -b, 1 - a]],
};
const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];
const pairsOf = (values) => values.flatMap((a) => values.map((b) => [a, b]));

/** Gauss points, whose weights make the volume exact, and then the corners. */
function ruleOf(sides) {
  const inside = sides === 3 ? [[1 / 3, 1 / 3]] : pairsOf(GAUSS);
  const corners = pairsOf([0, 1]).filter(([a, b]) => sides === 4 || a + b < 2);
  const pointsAt = (places, heights, weight) =>
    places.flatMap(([a, b]) => heights.map((h) => ({ weight, slopes: slopesAt(sides, a, b, h) })));
  return [...pointsAt(inside, GAUSS, sides === 3 ? 1 / 4 : 1 / 8), ...pointsAt(corners, [0, 0.5, 1], 0)];
}

const slopesAt = (sides, a, b, h) =>
  [0, 1].flatMap((top) =>
    BASES[sides](a, b).flatMap(([w, byA, byB]) => (top ? [h * byA, h * byB, w] : [(1 - h) * byA, (1 - h) * byB, -w])),
  );

/** The total volume, and how many elements have a point whose Jacobian is not positive. */
export function integrate({ positions, wedges, hexahedra }) {
  let [volume, inverted] = [0, 0];
  const m = new Float64Array(9);
  for (const [nodes, size] of [
    [wedges, 6],
    [hexahedra, 8],
  ]) {
    const rule = ruleOf(size / 2);
    for (let at = 0; at < nodes.length; at += size) {
      let least = Infinity;
      for (const { weight, slopes } of rule) {
        m.fill(0);
        for (let n = 1; n < size; n++) {
          for (let k = 0; k < 3; k++) {
            const x = positions[3 * nodes[at + n] + k] - positions[3 * nodes[at] + k];
            for (let j = 0; j < 3; j++) m[3 * j + k] += slopes[3 * n + j] * x;
          }
        }
        const jacobian =
          m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
        volume += weight * jacobian;
        least = Math.min(least, jacobian);
      }
      inverted += !(least > 0);
    }
  }
  return { volume, inverted };
}

/** The faces that no element has the other way round, as triangles. It throws if two have one the same way round. */
export function skinOf({ positions, wedges, hexahedra }) {
  const faces = new Map();
  const keyOf = (face) => {
    const first = face.indexOf(Math.min(...face));
    return [...face.slice(first), ...face.slice(0, first)].join();
  };
  for (const [nodes, sides] of [
    [wedges, 3],
    [hexahedra, 4],
  ]) {
    for (let at = 0; at < nodes.length; at += 2 * sides) {
      const [low, high] = [at, at + sides].map((from) => [...nodes.slice(from, from + sides)]);
      const walls = low.map((_, k) => [low[k], low[(k + 1) % sides], high[(k + 1) % sides], high[k]]);
      for (const face of [low.toReversed(), high, ...walls]) {
        if (faces.has(keyOf(face))) throw new Error(`two elements are behind the face ${face}`);
        faces.set(keyOf(face), face);
      }
    }
  }
  const open = [...faces.values()].filter((face) => !faces.has(keyOf(face.toReversed())));
  const indices = open.flatMap(([a, b, c, d]) => (d === undefined ? [a, b, c] : [a, b, c, a, c, d]));
  const numbers = new Map([...new Set(indices)].map((node, i) => [node, i]));
  return {
    positions: [...numbers.keys()].flatMap((node) => [...positions.slice(3 * node, 3 * node + 3)]),
    indices: indices.map((node) => numbers.get(node)),
  };
}

/** Of a closed mesh of triangles. */
export function volumeOf({ positions: p, indices }) {
  let sum = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [3 * indices[at], 3 * indices[at + 1], 3 * indices[at + 2]];
    for (let k = 0; k < 3; k++) {
      const [i, j] = [(k + 1) % 3, (k + 2) % 3];
      sum += p[a + k] * (p[b + i] * p[c + j] - p[b + j] * p[c + i]);
    }
  }
  return sum / 6;
}
