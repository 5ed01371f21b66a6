// Steps 3 to 5 of Algorithm 1. An edge tetrahedron holds a plain cubic only if β is 0, which asks one thing of the edge
// function's κ and ν at each end. Two A-patches on an edge thus fix both. Beside a bridge κ stays ideal, and ν gives way.
import { directionOf, faceOf, ownerOf, sideCount } from '../../mesh/edges.js';
import { isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { EdgeFunction } from '../a-patch/edge.js';
import { edgeReaches } from '../a-patch/hull.js';
import { PLANAR } from '../a-patch/patches.js';
import type { Bend, Wedge } from './wedge.js';
import { signOf, type CubicAPatches } from './patches.js';

/** A sway of 1 tilts the normal by about this many radians where the curve is farthest from its chord. */
const SWAY_UNIT = 0.1;
/** In chords. It keeps the sway of a straight edge finite. */
const LEAST_HEIGHT = 1e-3;

const f = new EdgeFunction();

/** Keeps κ, and sets ν to what this wedge demands. */
export function yieldNu(bend: Bend, { up, across, demand0, demand1 }: Wedge): Bend {
  bend.nu0 = (demand0 - 2 * bend.kappa0 * up) / across;
  bend.nu1 = (demand1 - 2 * bend.kappa1 * up) / across;
  return bend;
}

/** Keeps ν, and sets κ to what this wedge demands. */
export function yieldKappa(bend: Bend, { up, across, demand0, demand1 }: Wedge): Bend {
  bend.kappa0 = (demand0 - bend.nu0 * across) / (2 * up);
  bend.kappa1 = (demand1 - bend.nu1 * across) / (2 * up);
  return bend;
}

export function storeDemands(
  { sideDemands }: CubicAPatches,
  h: number,
  side: number,
  wedge: Wedge,
  size: number,
): void {
  sideDemands.set([wedge.up * size, wedge.across * size, wedge.demand0, wedge.demand1], 8 * h + 4 * side);
}

/** Writes an edge's eight numbers of `edgeBends` to `out`, given the kinds of its faces. */
export function solveBends(
  net: Net,
  patches: CubicAPatches,
  kinds: Uint8Array,
  edge: number,
  out: Float64Array,
  at: number,
): void {
  const { edgeWeights, sideDemands: demands } = patches;
  const left = ownerOf(net, edge);
  const right = net.twins[left];
  const isFree = !!patches.graphEdges[edge] && (sideCount(net, edge) === 1 || isSmoothEdge(net, edge));
  f.load(net, edgeWeights, left, 1);
  for (let side = 0; side < 2; side++) {
    const isReached = isFree && edgeReaches(f, signOf(side));
    const [l, r] = [8 * left + 4 * side, 8 * right + 4 * side];
    const hasLeft = isReached && kinds[faceOf(left)] < PLANAR;
    const hasRight = isReached && right >= 0 && kinds[faceOf(right)] < PLANAR;
    for (let end = 0; end < 2; end++) {
      let { kappa, nu } = f;
      if (hasLeft && hasRight) {
        const determinant = 2 * (demands[l] * demands[r + 1] + demands[r] * demands[l + 1]);
        kappa = (demands[l + 2 + end] * demands[r + 1] + demands[r + 3 - end] * demands[l + 1]) / determinant;
      }
      if (hasLeft) nu = (demands[l + 2 + end] - 2 * kappa * demands[l]) / demands[l + 1];
      else if (hasRight) nu = (2 * kappa * demands[r] - demands[r + 3 - end]) / demands[r + 1];
      out[at + 4 * side + end] = kappa;
      out[at + 4 * side + 2 + end] = nu;
    }
  }
}

/** The weight b₂₀₀₁ of the edge patches, which is 0 but for shape control. It is seen from a half-edge, in units of `size`. */
export function swayOf(net: Net, { edits }: CubicAPatches, h: number, edge: EdgeFunction): number {
  const sway = edits?.edges[net.edgeOf[h]];
  if (!sway) return 0;
  // The cubic's height at its middle, if both ends bend one way.
  const height = ((3 / 8) * (Math.abs(edge.c0) + Math.abs(edge.c1))) / edge.gMid + LEAST_HEIGHT * edge.length;
  return (directionOf(net, h) * sway * SWAY_UNIT * edge.gMid) / height ** 2;
}

/** Reads what `solveBends` wrote, as a half-edge sees it and in units of `size`. */
export function loadBend(bend: Bend, net: Net, h: number, bends: Float64Array, at: number, size: number): Bend {
  const direction = directionOf(net, h);
  const first = +(direction < 0);
  bend.kappa0 = bends[at + first] * size;
  bend.kappa1 = bends[at + 1 - first] * size;
  bend.nu0 = direction * bends[at + 2 + first] * size;
  bend.nu1 = direction * bends[at + 3 - first] * size;
  return bend;
}
