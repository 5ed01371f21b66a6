// Exact surfaces, and measures that are fast enough for real models.
import { PointEvaluator } from '../../src/query/evaluator.js';
import { cross, dot, sub } from '../support/measure.js';

export * from '../../bench/schemes/exact.js';

/** The schemes that take the option `boundaries`. */
export const ON_ANY_BOUNDARIES = [
  'nielson',
  'gregory',
  'herron',
  'gregory-charrot',
  'shirman-sequin',
  'peters',
  'piper',
];
export const SMOOTH = [...ON_ANY_BOUNDARIES, 'hansford', 'hagen-pottmann'];
export const SCHEMES = ['pn', 'quadratic', 'cubic', 'bicubic', ...SMOOTH];

/** The least and greatest Gaussian curvature on a grid over some faces, by differences of a patch's own normals. */
export function curvatureRange(surface, faces, level) {
  const evaluator = new PointEvaluator(surface);
  const range = [Infinity, -Infinity];
  for (const face of faces) {
    const at = (u, v) => [...evaluator.evaluate(face, u, v)];
    for (let i = 0; i <= level; i++) {
      for (let j = 0; i + j <= level; j++) {
        // Off the edges, and off the lines that split a face.
        const [u, v] = [i / level, j / level].map((x, k) => x + 1e-5 * ([0.3, 0.38][k] - x));
        const [du, dv] = [at(u + 1e-8, v), at(u, v + 1e-8)].map((moved) => sub(moved, at(u, v)));
        const area = cross(du, dv);
        const gaussian = dot(cross(du.slice(3), dv.slice(3)), area) / dot(area, area);
        range.splice(0, 2, Math.min(range[0], gaussian), Math.max(range[1], gaussian));
      }
    }
  }
  return range;
}

/** After welding by exact position: open and inner edges, those that turn by over 120°, and the largest turn. */
export function countEdges({ positions, indices }) {
  const gap = (a, b, k) => positions[3 * a + k] - positions[3 * b + k];
  const welded = new Int32Array(positions.length / 3);
  const buckets = new Map();
  for (let v = 0; v < welded.length; v++) {
    const key = positions[3 * v] + Math.PI * positions[3 * v + 1] + Math.E * positions[3 * v + 2];
    const bucket = buckets.get(key) ?? buckets.set(key, []).get(key);
    welded[v] = bucket.find((u) => !(gap(u, v, 0) || gap(u, v, 1) || gap(u, v, 2))) ?? (bucket.push(v), v);
  }
  const corner = (h, step) => welded[indices[h - (h % 3) + ((h + step) % 3)]];
  const normals = new Float64Array(indices.length);
  for (let h = 0; h < indices.length; h++) {
    const first = h - (h % 3);
    const [i, j] = [(h + 1) % 3, (h + 2) % 3];
    const side = (end, k) => gap(indices[first + end], indices[first], k);
    normals[h] = side(1, i) * side(2, j) - side(1, j) * side(2, i);
  }
  const product = (h, g) => {
    const [a, b] = [h - (h % 3), g - (g % 3)];
    return normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2];
  };
  const high = (h) => Math.max(corner(h, 0), corner(h, 1));
  // Each half-edge is chained to the others at its lower vertex.
  const [latest, earlier] = [welded.length, indices.length].map((count) => new Int32Array(count).fill(-1));
  for (let h = 0; h < indices.length; h++) {
    const low = Math.min(corner(h, 0), corner(h, 1));
    earlier[h] = latest[low];
    latest[low] = h;
  }
  const counts = { open: 0, inner: 0, folded: 0, sharpest: 0 };
  const isCounted = new Uint8Array(indices.length);
  for (let h = indices.length - 1; h >= 0; h--) {
    if (isCounted[h]) continue;
    let others = 0;
    let twin = -1;
    for (let g = earlier[h]; g >= 0; g = earlier[g]) {
      if (high(g) === high(h)) others += isCounted[(twin = g)] = 1;
    }
    if (others === 0) counts.open++;
    if (others !== 1) continue;
    const cosine = product(h, twin) / Math.sqrt(product(h, h) * product(twin, twin));
    const turn = (Math.acos(Math.max(-1, Math.min(1, cosine))) * 180) / Math.PI;
    counts.inner++;
    counts.folded += turn > 120;
    counts.sharpest = Math.max(counts.sharpest, turn);
  }
  return counts;
}
