// Closed cages of quads alone, of any size, with vertices of valence 3 and 5 strewn over them.
import { seededRandom } from '../models/shapes.js';
import { cageOf, sidesOf, type Cage } from './cage.js';

/** Enough for the quads round a turned edge to become convex. */
const RELAXATIONS = 4;
/** How far a vertex strays along each axis, as a share of an edge. */
const JITTER = 0.08;

const unit = (point: number[]): number[] => point.map((x) => x / Math.hypot(...point));

/** The skin of a box with so many cells along each axis, blown up to the unit sphere. */
function ball(cells: number[]): { points: number[][]; quads: number[][] } {
  const points: number[][] = [];
  const quads: number[][] = [];
  const numbers = new Map<string, number>();
  for (let axis = 0; axis < 3; axis++) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    for (const side of [0, cells[axis]]) {
      const vertex = (i: number, j: number): number => {
        const place = [0, 1, 2].map((k) => (k === u ? i : k === v ? j : side));
        const key = place.join();
        if (!numbers.has(key)) {
          numbers.set(key, points.length);
          points.push(unit(place.map((x, k) => Math.tan((Math.PI / 2) * (x / cells[k] - 0.5)))));
        }
        return numbers.get(key)!;
      };
      for (let i = 0; i < cells[u]; i++) {
        for (let j = 0; j < cells[v]; j++) {
          const quad = [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
          quads.push(side ? quad : quad.reverse());
        }
      }
    }
  }
  return { points, quads };
}

function neighboursOf(quads: number[][]): number[][] {
  const neighbours: number[][] = [];
  for (const [a, b] of quads.flatMap(sidesOf)) (neighbours[a] ??= []).push(b);
  return neighbours;
}

/** Turns edges within the hexagons of their two quads, which share no vertex. Each turn makes four irregular vertices. */
function turnEdges(quads: number[][], turns: number, random: () => number): void {
  const isTaken = neighboursOf(quads).map((ring) => ring.length < 4);
  const keyOf = (a: number, b: number): number => a * isTaken.length + b;
  const faceOf = new Map(quads.flatMap((quad, face) => sidesOf(quad).map(([a, b]) => [keyOf(a, b), face] as const)));
  const from = (face: number, k: number): number[] => [0, 1, 2, 3].map((i) => quads[face][(k + i) % 4]);
  for (let tries = 20 * turns; turns > 0 && tries > 0; tries--) {
    const face = Math.floor(random() * quads.length);
    const [a, b, c, d] = from(face, Math.floor(4 * random()));
    if ([a, b, c, d].some((v) => isTaken[v])) continue;
    const other = faceOf.get(keyOf(b, a))!;
    const [, , e, f] = from(other, quads[other].indexOf(b));
    if (isTaken[e] || isTaken[f]) continue;
    quads[face] = [e, f, b, c];
    quads[other] = [c, d, a, e];
    for (const v of [a, b, c, d, e, f]) isTaken[v] = true;
    turns--;
  }
}

/** A lumpy ball of at least `faces` quads, and less than a ring more. About `irregular` of its vertices are so. */
export function irregularQuads(faces: number, { seed = 1, irregular = 0.1 } = {}): Cage {
  const random = seededRandom(seed);
  const n = Math.max(1, Math.round(Math.sqrt(faces / 6)));
  const { points, quads } = ball([n, n, Math.max(1, Math.ceil((faces - 2 * n * n) / (4 * n)))]);
  turnEdges(quads, Math.ceil((irregular * quads.length) / 4), random);

  const neighbours = neighboursOf(quads);
  let relaxed = points;
  for (let round = 0; round < RELAXATIONS; round++) {
    relaxed = relaxed.map((point, v, all) =>
      unit(point.map((x, k) => neighbours[v].reduce((s, w) => s + all[w][k], x))),
    );
  }
  const edge = Math.PI / (2 * n);
  const phases = [0, 1, 2].map(() => 2 * Math.PI * random());
  const lumpy = relaxed.map((point) => {
    const radius = 1 + 0.25 * point.reduce((product, x, k) => product * Math.sin(3 * x + phases[k]), 1);
    return point.map((x) => radius * x + JITTER * edge * (2 * random() - 1));
  });
  return cageOf(lumpy, quads);
}
