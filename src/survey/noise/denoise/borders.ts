// An open border is smoothed as a curve, within the surface. A parabola follows it, so it does not draw in.
import { boundsOf } from '../../../math/bounds.js';
import { range } from '../../../math/lists.js';
import { addOuter, solvePositive } from '../../../math/cholesky.js';
import { addScaled, between, cross, dot, load, normalize, store, unit, vec3 } from '../../../math/vec3.js';
import { next, sideCount } from '../../../mesh/edges.js';
import type { Faces } from '../../../mesh/faces.js';
import type { Sheet } from './sheet.js';

/** Vertices on each side. */
const REACH = 4;
/** A border has a corner where its chords over so many edges meet at a lower cosine, that of 55°. */
const CORNER_REACH = 3;
const CORNER = 0.57;
/** In cells. */
const IN_WALL = 0.05;

const [d, along, outward, row, sums] = [vec3(), vec3(), vec3(), vec3(), vec3()];
const [matrix, moments] = [new Float64Array(9), vec3()];

/** Per vertex, its neighbours along an open border, or −1. */
export interface Borders {
  ahead: Int32Array;
  behind: Int32Array;
}

export function findBorders(mesh: Faces): Borders {
  const { corners, vertexCount, edgeOf } = mesh;
  const [ahead, behind] = [new Int32Array(vertexCount).fill(-1), new Int32Array(vertexCount).fill(-1)];
  corners.forEach((vertex, h) => {
    if (sideCount(mesh, edgeOf[h]) > 1) return;
    ahead[vertex] = corners[next(h)];
    behind[corners[next(h)]] = vertex;
  });
  return { ahead, behind };
}

/** How far outward the parabola through some vertices is from one of them, as far as noise accounts for the misfit. */
function fitParabola(points: Float64Array, chain: number[], vertex: number, noise: number): number {
  let squares = 0;
  matrix.fill(0);
  moments.fill(0);
  for (const other of chain) {
    const x = dot(between(d, points, vertex, other), along);
    const y = dot(d, outward);
    row.set([1, x, x * x]);
    addOuter(matrix, row, 3, 1);
    addScaled(moments, moments, row, y);
    squares += y * y;
  }
  sums.set(moments);
  if (!solvePositive(matrix, sums, 3)) return 0;
  const misfit = (squares - dot(sums, moments)) / (chain.length - 3);
  return misfit > noise ? (sums[0] * noise) / misfit : sums[0];
}

/** The vertices for some steps along a border, as far as its end or a corner. */
function walk(links: Int32Array, start: number, steps: number, isCorner?: Uint8Array): number[] {
  const path = [start];
  for (let at = start; path.length <= steps && links[at] >= 0 && links[at] !== start && !isCorner?.[at];)
    path.push((at = links[at]));
  return path;
}

/** The vertices at which a border turns sharply, and more so than at those beside them. */
function findCorners({ ahead, behind }: Borders, points: Float64Array): Uint8Array {
  const cosines = Float64Array.from(ahead, (first, vertex) => {
    if (first < 0) return 1;
    const [from, to] = [behind, ahead].map((links) => walk(links, vertex, CORNER_REACH).at(-1)!);
    return dot(unit(between(d, points, from, vertex)), unit(between(along, points, vertex, to)));
  });
  return Uint8Array.from(
    cosines,
    (cosine, vertex) => +(cosine < CORNER && cosine <= cosines[ahead[vertex]] && cosine <= cosines[behind[vertex]]),
  );
}

export function smoothBorders(borders: Borders, sheet: Sheet, points: Float64Array, deviations: Float64Array): void {
  const before = points.slice();
  const isCorner = findCorners(borders, before);
  borders.ahead.forEach((first, vertex) => {
    if (first < 0 || deviations[vertex] === 0) return;
    const [back, forth] = [borders.behind, borders.ahead].map((links) => walk(links, vertex, REACH, isCorner));
    const chain = [...back.slice(1).reverse(), ...forth];
    unit(between(along, before, chain[0], chain[chain.length - 1]));
    if (
      chain.length < 5 ||
      normalize(cross(outward, along, load(d, sheet.normals, 3 * sheet.vertexSectors[vertex]))) === 0
    )
      return;
    const distance = fitParabola(before, chain, vertex, deviations[vertex] ** 2);
    store(points, 3 * vertex, addScaled(d, load(d, before, 3 * vertex), outward, distance));
  });
}

/**
 * Where the sides of a grid cut its mesh: the places in `points`, which are in cells, of border coordinates that are the
 * least or the greatest of all.
 */
export function findWalls({ ahead }: Borders, points: Float64Array): Int32Array {
  const { min, max } = boundsOf(points);
  return range(points.length).filter(
    (i) => ahead[Math.floor(i / 3)] >= 0 && Math.min(points[i] - min[i % 3], max[i % 3] - points[i]) < IN_WALL,
  );
}
