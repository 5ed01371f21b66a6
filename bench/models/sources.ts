// Known surfaces for `approximateSurface`. All stand along z and reach about 1 from the origin.
import { sPatchIndices, type BSpline, type SPatch, type SurfaceSource } from 'apatch/approximate';
import { icosahedron, mapPoints, refineSphere } from './shapes.js';

const TURN = 2 * Math.PI;

/** A sheet with a hill and a hollow. */
function dunes(): BSpline {
  const heights = [
    [0, 0.1, 0.2, 0.1, -0.1],
    [0.1, 0.9, 0.3, -0.1, 0],
    [0, 0.3, 0, -0.2, 0.1],
    [-0.1, 0, -0.2, -0.6, 0.1],
    [-0.2, 0, 0.1, 0.1, 0.2],
  ];
  const places = [-1, -2 / 3, 0, 2 / 3, 1];
  return { counts: [5, 5], points: heights.flatMap((row, i) => row.flatMap((z, j) => [places[i], places[j], z])) };
}

/** A roof that stands on its corners, with an arch over each side. */
function canopy(sides: number): SPatch {
  const depth = 4;
  const points = sPatchIndices(sides, depth).flatMap((pulls) => {
    const mean = (f: (turn: number) => number): number =>
      pulls.reduce((sum, pull, k) => sum + pull * f((TURN * k) / sides), 0) / depth;
    const spread = 1 - pulls.reduce((sum, pull) => sum + (pull / depth) ** 2, 0);
    const isOnSide = pulls.some((pull, k) => pull + pulls[(k + 1) % sides] === depth);
    const reach = isOnSide ? 1.2 : 0.9;
    return [reach * mean(Math.cos), reach * mean(Math.sin), (isOnSide ? 0.9 : 1.3) * spread - 0.4];
  });
  return { sides, depth, points };
}

function ring(u: number, v: number): number[] {
  const tube = 0.26 + 0.07 * Math.cos(3 * u);
  const radius = 0.8 + tube * Math.cos(v);
  return [radius * Math.cos(u), radius * Math.sin(u), tube * Math.sin(v) + 0.12 * Math.sin(3 * u)];
}

const die = (): SurfaceSource => ({
  equation: 'x^4 + y^4 + z^4 = 0.3',
  mesh: mapPoints(refineSphere(icosahedron(), 1), (point) => point.map((x) => 0.85 * x)),
});

/** Only the S-patch uses `sides`. */
export const sources = {
  bspline: () => ({ bspline: dunes() }),
  's-patch': (sides) => ({ sPatches: [canopy(sides)] }),
  parametric: () => ({ parametric: ring, u: [0, TURN], v: [0, TURN] }),
  implicit: die,
} satisfies Record<string, (sides: number) => SurfaceSource>;

export type SourceName = keyof typeof sources;
