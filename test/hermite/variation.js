// How much a surface's curvature varies, from its points and normals alone.
import { evaluate } from 'apatch';
import { cross, dot, norm } from '../support/measure.js';

const minus = (a, i, j) => [a[3 * i] - a[3 * j], a[3 * i + 1] - a[3 * j + 1], a[3 * i + 2] - a[3 * j + 2]];

function sample(surface, faceCount, places) {
  const faces = Int32Array.from({ length: faceCount * places.length }, (_, i) => Math.floor(i / places.length));
  const one = places.flat();
  return evaluate(
    surface,
    faces,
    Float64Array.from({ length: faceCount * one.length }, (_, i) => one[i % one.length]),
  );
}

/**
 * Moreton's ∫ |dκ/ds|² ds, summed over the sides of all faces. The vector κ is the binormal times the curvature, of the
 * circle through three samples, so a curve's twisting counts too.
 */
export function alongEdges(surface, { indices }, steps = 12) {
  const side = (k) =>
    Array.from({ length: steps + 1 }, (_, i) => [0, 1, 2].map((j) => [1 - i / steps, i / steps, 0][(j + 3 - k) % 3]));
  const { positions } = sample(surface, indices.length / 3, [0, 1, 2].flatMap(side));
  const bendAt = (i) => {
    const [a, b] = [minus(positions, i, i - 1), minus(positions, i + 1, i)];
    return cross(a, b).map((x) => (2 * x) / (norm(a) * norm(b) * norm(minus(positions, i + 1, i - 1))));
  };
  let sum = 0;
  for (let first = 0; first < positions.length / 3; first += steps + 1) {
    for (let i = first + 1; i < first + steps - 1; i++) {
      const change = minus([...bendAt(i), ...bendAt(i + 1)], 1, 0);
      sum += dot(change, change) / norm(minus(positions, i + 1, i));
    }
  }
  return sum;
}

/** The total variation of mean curvature over a tessellation: each inner edge's length times the step across it. */
export function overFaces({ positions, normals, indices }) {
  const met = new Map();
  let sum = 0;
  for (let t = 0; t < indices.length; t += 3) {
    const [a, b, c] = indices.subarray(t, t + 3);
    const [u, v] = [minus(positions, b, a), minus(positions, c, a)];
    const [du, dv, area] = [minus(normals, b, a), minus(normals, c, a), cross(u, v)];
    const mean = (dot(cross(du, v), area) + dot(cross(u, dv), area)) / (2 * dot(area, area));
    for (const [from, to] of [
      [a, b],
      [b, c],
      [c, a],
    ]) {
      const key = Math.min(from, to) * positions.length + Math.max(from, to);
      if (met.has(key)) sum += norm(minus(positions, from, to)) * Math.abs(mean - met.get(key));
      else met.set(key, mean);
    }
  }
  return sum;
}
