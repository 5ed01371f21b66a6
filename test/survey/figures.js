// Figures and game models for the tests of creases by evidence.
import earcut from 'earcut';
import { icosahedron, mapPoints, pointsOf, refineSphere, seededRandom } from '../support/fixtures.js';
import { cross, degrees, dot, norm, sub } from '../support/measure.js';

export const facesOf = ({ indices }) => pointsOf({ positions: indices });
export const unit = (a) => a.map((x) => x / norm(a));

/** A rotation about the origin that leaves no axis in place. */
export function turned([x, y, z]) {
  const [u, v] = [unit([1, 2, 3]), unit(cross([1, 2, 3], [0.3, -1, 0.2]))];
  return [u, v, cross(u, v)].map((axis) => dot(axis, [x, y, z]));
}

export const sixDigits = (shape) => mapPoints(shape, (p) => p.map((x) => +x.toPrecision(6)));

export const joined = (a, b) => ({
  positions: [...a.positions, ...b.positions.map((x, i) => (i % 3 ? x : x + 100))],
  indices: [...a.indices, ...b.indices.map((v) => v + a.positions.length / 3)],
  normals: a.normals && [...a.normals, ...b.normals],
});

/** A lumpy ball with uneven triangles. */
export function pebble(seed, { rounds = 2, lumps = 0.15, radii = [1.3, 1, 0.8] } = {}) {
  const random = seededRandom(seed);
  const waves = [0, 1, 2].map(() => [0, 1, 2].map(() => 6 * random() - 3));
  return mapPoints(refineSphere(icosahedron(), rounds), (p) => {
    const direction = unit(p.map((x) => x + (0.5 * random() - 0.25) / 2 ** rounds));
    const radius = waves.reduce((sum, wave) => sum + lumps * Math.sin(dot(wave, direction) + seed), 1);
    return direction.map((x, k) => x * radius * radii[k]);
  });
}

/** What lies above z = height, moved down onto z = 0 and capped there by ear clipping. */
export function cutAt(shape, height) {
  const points = pointsOf(shape).map(([x, y, z]) => [x, y, z - height]);
  const crossings = new Map();
  const crossing = (a, b) => {
    const share = points[a][2] / (points[a][2] - points[b][2]);
    const point = points[a].map((x, k) => (k === 2 ? 0 : x + share * (points[b][k] - x)));
    if (!crossings.has(`${a} ${b}`)) crossings.set(`${a} ${b}`, points.push(point) - 1);
    return crossings.get(`${a} ${b}`);
  };
  const [indices, rim] = [[], new Map()];
  for (const face of facesOf(shape)) {
    const outline = [];
    let leaving, entering;
    face.forEach((a, k) => {
      const b = face[(k + 1) % 3];
      if (points[a][2] > 0) outline.push(a);
      if (points[a][2] > 0 && points[b][2] <= 0) outline.push((leaving = crossing(a, b)));
      if (points[a][2] <= 0 && points[b][2] > 0) outline.push((entering = crossing(b, a)));
    });
    for (let i = 2; i < outline.length; i++) indices.push(outline[0], outline[i - 1], outline[i]);
    if (leaving !== undefined) rim.set(entering, leaving);
  }
  for (const first of rim.keys()) {
    const loop = [first];
    while (rim.get(loop.at(-1)) !== first) loop.push(rim.get(loop.at(-1)));
    loop.forEach((v) => rim.delete(v));
    indices.push(...earcut(loop.flatMap((v) => [points[v][0], -points[v][1]])).map((i) => loop[i]));
  }
  return { positions: points.flat(), indices };
}

/** The shape with one normal for each place, averaged as a modelling program would. */
export function smoothShaded(shape, weighting = 'angle') {
  const points = pointsOf(shape);
  const sums = new Map();
  for (const face of facesOf(shape)) {
    face.forEach((v, k) => {
      const [d, e] = [1, 2].map((i) => sub(points[face[(k + i) % 3]], points[v]));
      const area = cross(d, e);
      const weight = norm(area) < 1e-12 ? 0 : weighting === 'area' ? 1 : degrees(d, e) / norm(area);
      const key = points[v].map((x) => x + 0).join();
      sums.set(
        key,
        (sums.get(key) ?? [0, 0, 0]).map((x, i) => x + weight * area[i]),
      );
    });
  }
  return { ...shape, normals: points.flatMap((p) => unit(sums.get(p.map((x) => x + 0).join()) ?? [0, 0, 1])) };
}

/** A soup with each face's normal at its corners, each copy disturbed by up to `noise` and rounded to so many steps. */
export function flatShaded(shape, steps, noise = 1 / steps) {
  const [points, random] = [pointsOf(shape), seededRandom(3)];
  const faces = facesOf(shape).map((face) => face.map((v) => points[v]));
  const copyOf = (normal) => normal.map((x) => Math.round(steps * (x + noise * (random() - 0.5))) / steps);
  return {
    positions: faces.flat(2),
    indices: faces.flat().map((_, i) => i),
    normals: faces.flatMap(([a, b, c]) => [0, 1, 2].flatMap(() => copyOf(unit(cross(sub(b, a), sub(c, a)))))),
  };
}

/** The side of a van, counter-clockwise in x and z: floor, nose, bonnet, windscreen, roof and back. */
// prettier-ignore
export const VAN = [[0, 0], [5, 0], [5, 0.9], [4.1, 1.1], [3.4, 2], [0, 2]];

/** The outline with each corner cut off. */
export const chamfered = (outline, size) =>
  outline.flatMap((p, i) =>
    [outline.at(i - 1), outline[(i + 1) % outline.length]].map((q) =>
      p.map((x, k) => x + (size * (q[k] - x)) / Math.hypot(q[0] - p[0], q[1] - p[1])),
    ),
  );

/** An outline in x and z, drawn out from y = −1 to 1 and bevelled round both sides. */
export function bevelledPrism(outline, bevel) {
  const count = outline.length;
  const inwardOf = (p, q) => unit([p[1] - q[1], q[0] - p[0], 0]);
  const inset = outline.map((p, i) => {
    const [m, n] = [inwardOf(outline.at(i - 1), p), inwardOf(p, outline[(i + 1) % count])];
    return p.map((x, k) => x + (bevel * (m[k] + n[k])) / (1 + dot(m, n)));
  });
  const rings = [inset, outline, outline, inset];
  const positions = [-1, bevel - 1, 1 - bevel, 1].flatMap((y, ring) => rings[ring].flatMap(([x, z]) => [x, y, z]));
  const side = earcut(inset.flat());
  const indices = [...side, ...side.map((v) => v + 3 * count).reverse()];
  for (let a = 0; a < 3 * count; a++) {
    const b = a % count === count - 1 ? a + 1 - count : a + 1;
    indices.push(a, b + count, b, a, a + count, b + count);
  }
  return { positions, indices };
}
