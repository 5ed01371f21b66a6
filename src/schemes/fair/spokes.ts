// The first stage looks at edges alone. On a quadric d·(n_a + n_b) = 0 along each edge d, and an edge that misses this
// has an inflection or a lopsided bend. The second term asks for low curvature. Both are taken in the 1-norm, as bending is.
import { next, previous } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { fitQuadric, MAX_MISFIT } from './quadric.js';
import { BY_S, BY_U, BY_V, SS, SUMS_STRIDE, UU, UV, VV, type Fairing } from './state.js';
import { Frame, stepSector } from './step.js';

/** Below these, in radians, the two terms are squares. */
const SOFT_SKEW = 0.46;
const SOFT_BEND = 0.2;
const BEND_WEIGHT = 0.3;
const SHARE = 0.65;
const SPRINGS = { turning: 0.12, stretching: 0.05 };

const frame = new Frame();
const sums = new Float64Array(SUMS_STRIDE);

/** Finds a sector's quadric, if it has one, and takes the sector from the first layer to the second. */
export function relaxSpokes(net: Net, fairing: Fairing, sector: number): void {
  const { positions, corners, sectorOf } = net;
  const { starts, items } = net.sectorCorners;
  const from = fairing.layers[0].gradients;
  frame.load(from, sector);
  const { size, nx, ny, nz, ux, uy, uz, vx, vy, vz } = frame;
  // prettier-ignore
  const start = starts[sector], end = starts[sector + 1], at = 3 * corners[items[start]],
    x = positions[at], y = positions[at + 1], z = positions[at + 2];
  // prettier-ignore
  let uu = 0, uv = 0, vv = 0, ss = 0, byU = 0, byV = 0, byS = 0, misfit = 0, change = 0;
  // An open fan has one more spoke than corners.
  for (let i = net.twins[items[start]] < 0 ? start - 1 : start; i < end; i++) {
    const tip = i < start ? previous(items[end - 1]) : next(items[i]);
    // prettier-ignore
    const p = 3 * corners[tip], dx = positions[p] - x, dy = positions[p + 1] - y, dz = positions[p + 2] - z,
      g = 3 * sectorOf[tip], gx = from[g], gy = from[g + 1], gz = from[g + 2],
      span = Math.sqrt(dx * dx + dy * dy + dz * dz), inverse = span > 0 ? 1 / span : 0,
      farSize = Math.sqrt(gx * gx + gy * gy + gz * gz), part = 1 / (size + farSize), own = size * part,
      nearSlope = (dx * nx + dy * ny + dz * nz) * inverse, farSlope = (dx * gx + dy * gy + dz * gz) * inverse,
      imbalance = size * nearSlope + farSlope, skew = imbalance * part, bend = (nearSlope - farSlope / farSize) / 2,
      skewWeight = span / (Math.abs(skew) + SOFT_SKEW), bendWeight = (BEND_WEIGHT * span) / (Math.abs(bend) + SOFT_BEND),
      // The skew's derivatives are (own u, own v, s), and the bend's (u / 2, v / 2, 0).
      u = (dx * ux + dy * uy + dz * uz) * inverse, v = (dx * vx + dy * vy + dz * vz) * inverse,
      s = 2 * bend * own * (1 - own), stiffness = skewWeight * own * own + bendWeight / 4,
      pull = skewWeight * own * skew + (bendWeight * bend) / 2;
    uu += stiffness * u * u;
    uv += stiffness * u * v;
    vv += stiffness * v * v;
    ss += skewWeight * s * s;
    byU += pull * u;
    byV += pull * v;
    byS += skewWeight * s * skew;
    misfit += (imbalance * inverse) ** 2;
    change += ((gx - size * nx) ** 2 + (gy - size * ny) ** 2 + (gz - size * nz) ** 2) * inverse * inverse;
  }
  fairing.sectorTrusts[sector] = 0;
  if (misfit < MAX_MISFIT ** 2 * change) fitQuadric(net, fairing, sector, misfit, change);
  if (fairing.mode === 'none') return;
  sums[UU] = uu;
  sums[UV] = uv;
  sums[VV] = vv;
  sums[SS] = ss;
  sums[BY_U] = byU;
  sums[BY_V] = byV;
  sums[BY_S] = byS;
  const share = SHARE * (1 - fairing.sectorTrusts[sector]);
  stepSector(net, sector, sums, 0, SPRINGS, share, from, from, fairing.layers[1].gradients);
}
