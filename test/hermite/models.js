// Models of many patches, and an evaluator of Bézier patches that uses none of the library's code.
import { sPatchIndices } from 'apatch/approximate';
import { gridOf, pointsOf } from '../support/fixtures.js';
import { maxOf, norm, sub } from '../support/measure.js';

const { cos, PI, sin, SQRT1_2 } = Math;

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const multinomial = (powers) => powers.reduce((x, n) => x / factorial(n), factorial(powers.reduce((a, b) => a + b)));
const bernstein = (powers, weights) => powers.reduce((x, n, k) => x * weights[k] ** n, multinomial(powers));

/** All ways to share a degree among some corners, in falling lexicographic order. */
export const powersOf = (corners, degree) =>
  corners === 1
    ? [[degree]]
    : Array.from({ length: degree + 1 }, (_, rest) =>
        powersOf(corners - 1, rest).map((p) => [degree - rest, ...p]),
      ).flat();

const combine = (points, shares) => points[0].map((_, k) => points.reduce((sum, p, i) => sum + shares[i] * p[k], 0));

/** A point of a Bézier triangle or tetrahedron. */
export const onSimplex = (points, degree, weights) =>
  combine(
    points,
    powersOf(weights.length, degree).map((powers) => bernstein(powers, weights)),
  );

/** A point of a tensor-product Bézier patch. */
export function onSquare(points, degree, [u, v]) {
  const along = (x) => powersOf(2, degree).map((powers) => bernstein(powers, [1 - x, x]));
  return combine(
    points,
    along(u).flatMap((a) => along(v).map((b) => a * b)),
  );
}

/** A Bézier patch whose control points are a function of even steps in u and v. */
export const bezierOver = (map, degrees = [3, 3]) => ({
  points: gridOf(...degrees, (i, j) => map(i / degrees[0], j / degrees[1])).positions,
  counts: degrees.map((degree) => degree + 1),
  degrees,
});

/** The same surface with u reversed, and so with the other outer side. */
export function reversed({ points, counts, weights, ...rest }) {
  const flip = (list) =>
    list.map((_, n) => list[(counts[0] - 1 - Math.floor(n / counts[1])) * counts[1] + (n % counts[1])]);
  return { ...rest, counts, points: flip(pointsOf({ positions: points })).flat(), weights: weights && flip(weights) };
}

/** A bicubic as a four-sided S-patch of depth 6. */
export function asSPatch({ points }) {
  const net = pointsOf({ positions: points });
  // u is the sum of the weights of corners 1 and 2, and v that of corners 2 and 3.
  const blossom = (powers) => {
    const vs = powers[2] + powers[3];
    const corners = powers.flatMap((n, k) => Array(n).fill(k));
    const shares = Array(16).fill(0);
    for (let set = 0; set < 64; set++) {
      const chosen = corners.filter((_, i) => (set >> i) & 1);
      if (chosen.length !== 3) continue;
      const i = chosen.filter((k) => k === 1 || k === 2).length;
      shares[4 * i + vs - chosen.filter((k) => k >= 2).length] += 1 / 20;
    }
    return combine(net, shares);
  };
  return { sides: 4, depth: 6, points: sPatchIndices(4, 6).flatMap(blossom) };
}

/** The six bilinear faces of the cube ±1. */
export const cube = () =>
  [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((side) =>
      bezierOver((u, v) => [0, 1, 2].map((k) => [side, side * (2 * u - 1), 2 * v - 1][(k + 3 - axis) % 3]), [1, 1]),
    ),
  );

/** A NURBS surface of revolution, from [radius, z] control points. `phase` turns its seam. */
export function revolved(profile, degree = 1, phase = 0) {
  const weightOf = (i) => (i % 2 ? SQRT1_2 : 1);
  const count = profile.length;
  const net = gridOf(8, count - 1, (i, j) => {
    const [radius, turn] = [profile[j][0] / weightOf(i), phase + (i * PI) / 4];
    return [radius * cos(turn), radius * sin(turn), profile[j][1]];
  });
  const along = Array.from({ length: count + degree + 1 }, (_, i) => Math.min(count, Math.max(degree, i)));
  return {
    points: net.positions,
    counts: [9, count],
    degrees: [2, degree],
    knots: [[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], along],
    weights: Array.from({ length: 9 * count }, (_, n) => weightOf(Math.floor(n / count))),
  };
}

/** The control points of each exported patch. */
export function netsOf({ points, starts, sides }) {
  const all = pointsOf({ positions: points });
  return [...sides.keys()].map((i) => all.slice(starts[i], starts[i + 1]));
}

/** A patch's points at the samples of a level that lie on it. `part` is its place among a face's three, if it is one. */
function samplesOn(net, sides, degree, level, part) {
  if (sides === 4) return pointsOf(gridOf(level, level, (i, j) => onSquare(net, degree, [i / level, j / level])));
  const places = powersOf(3, level).map((steps) => {
    const [a, b, c] = [0, 1, 2].map((k) => steps[(k + (part ?? 0)) % 3]);
    return part === undefined ? [a, b, c] : [a - c, b - c, 3 * c];
  });
  return places
    .filter((p) => Math.min(...p) >= 0)
    .map((p) =>
      onSimplex(
        net,
        degree,
        p.map((n) => n / level),
      ),
    );
}

/** The farthest that a vertex of a uniform tessellation is from a sample of its face's exported patches. */
export function distanceFromPatches(patches, mesh, level, faceSources) {
  const { sides, degrees, faces, omitted } = patches;
  const samples = new Map();
  netsOf(patches).forEach((net, i) => {
    const place = i - faces.indexOf(faces[i], Math.max(0, i - 2));
    const part = faces[i - place + 2] === faces[i] ? place : undefined;
    const found = [...(samples.get(faces[i]) ?? []), ...samplesOn(net, sides[i], degrees[i], level, part)];
    samples.set(faces[i], found);
    if (sides[i] === 4) samples.set(faces[i] + 1, found);
  });
  const points = pointsOf(mesh);
  const perFace = 3 * level * level;
  return maxOf([...mesh.indices], (v, at) => {
    const face = faceSources?.[Math.floor(at / perFace)] ?? Math.floor(at / perFace);
    return omitted.includes(face) ? 0 : Math.min(...samples.get(face).map((p) => norm(sub(p, points[v]))));
  });
}
