// Exact surfaces, and measures that are fast enough for real models.
import { PointEvaluator } from '../../src/surface/point.js';
import { gridOf, mapPoints, octahedron, pointsOf, refineSphere } from '../support/fixtures.js';
import { cross, degrees, dot, norm, sub } from '../support/measure.js';

export const SMOOTH = ['nielson', 'gregory', 'herron', 'shirman-sequin', 'peters'];
export const SCHEMES = ['pn', 'quadratic', 'cubic', 'bicubic', ...SMOOTH];

/** A surface F = 0, from a function that gives F, its gradient and its Hessian as xx, yy, zz, xy, yz, zx. */
function implicit(jetAt) {
  const sample = (position) => {
    const [, normal, hessian] = jetAt(position);
    return { position, normal, curvature: hessian.map((x) => x / norm(normal)) };
  };
  return {
    distance(point) {
      const [value, gradient] = jetAt(point);
      return Math.abs(value) / norm(gradient);
    },
    nearest(point) {
      for (let step = 0; step < 12; step++) {
        const [value, gradient] = jetAt(point);
        point = point.map((x, k) => x - (value * gradient[k]) / dot(gradient, gradient));
      }
      return sample(point);
    },
    /** A mesh on the surface with its exact normals, and its exact curvatures. */
    dataOn(shape) {
      const samples = pointsOf(shape).map(sample);
      const normals = samples.flatMap(({ normal }) => normal.map((x) => x / norm(normal)));
      return { mesh: { ...shape, normals }, curvatures: samples.flatMap(({ curvature }) => curvature) };
    },
  };
}

const quadric = (a, b, c, d) =>
  implicit(([x, y, z]) => [
    a * x * x + b * y * y + c * z * z - d,
    [2 * a * x, 2 * b * y, 2 * c * z],
    [2 * a, 2 * b, 2 * c, 0, 0, 0],
  ]);

export const SPHERE = quadric(1, 1, 1, 1);
export const ELLIPSOID = quadric(4, 2, 1, 4);

/** A cube's faces as grids of quads, pushed out to the ellipsoid. */
export function quadEllipsoid(cells) {
  const sides = [0, 1, 2, 3, 4, 5].map((side) =>
    gridOf(cells, cells, (i, j) => {
      const sign = side < 3 ? 1 : -1;
      const point = [sign, sign * ((2 * i) / cells - 1), (2 * j) / cells - 1];
      return [1, Math.SQRT2, 2].map((radius, k) => (radius * point[(k + side) % 3]) / norm(point));
    }),
  );
  return {
    positions: sides.flatMap(({ positions }) => positions),
    indices: sides.flatMap(({ indices }, side) => indices.map((v) => v + side * (cells + 1) ** 2)),
  };
}

/** The octahedron on the ellipsoid's axes, with its edges' middles pushed out radially, `rounds` times. */
export function ellipsoidMesh(rounds) {
  return mapPoints(refineSphere(octahedron(), rounds), ([x, y, z]) => [x, Math.SQRT2 * y, 2 * z]);
}

const saddleHeight = (x, y) => 0.5 * x * x - 0.3 * y * y + 0.1 * x ** 3;
export const SADDLE = implicit(([x, y, z]) => [
  z - saddleHeight(x, y),
  [-x - 0.3 * x * x, 0.6 * y, 1],
  [-1 - 0.6 * x, 0.6, 0, 0, 0, 0],
]);
export const saddleMesh = (cells) =>
  gridOf(cells, cells, (i, j) => [i / cells - 0.5, j / cells - 0.5, saddleHeight(i / cells - 0.5, j / cells - 0.5)]);

/** As a distance function. */
export const torusOf = (ring, tube) =>
  implicit(([x, y, z]) => {
    const radius = Math.hypot(x, y);
    const depth = Math.hypot(radius - ring, z);
    const [cos, sin] = [(radius - ring) / depth, z / depth];
    const around = [-y / radius, x / radius, 0];
    const across = [(-sin * x) / radius, (-sin * y) / radius, cos];
    const hessian = [0, 1, 2, 0, 1, 2].map((i, k) => {
      const j = k < 3 ? i : (i + 1) % 3;
      return (around[i] * around[j] * cos) / radius + (across[i] * across[j]) / depth;
    });
    return [depth - tube, [(cos * x) / radius, (cos * y) / radius, sin], hessian];
  });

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
  const side = (a, b) => [gap(a, b, 0), gap(a, b, 1), gap(a, b, 2)];
  const normalAt = (h) => cross(side(corner(h, 1), corner(h, 0)), side(corner(h, 2), corner(h, 0)));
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
    const turn = degrees(normalAt(h), normalAt(twin));
    counts.inner++;
    counts.folded += turn > 120;
    counts.sharpest = Math.max(counts.sharpest, turn);
  }
  return counts;
}
