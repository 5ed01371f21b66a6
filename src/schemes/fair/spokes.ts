// The first stage looks at edges alone. On a quadric d·(n_a + n_b) = 0 along each edge d, and an edge that misses this
// has an inflection or a lopsided bend. The second term asks for low curvature. Both are taken in the 1-norm, as bending is.
import { between, dot, load, normalize, vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { trustIn } from './quadric.js';
import { SUMS_STRIDE, type Fairing } from './state.js';
import { addRow, mayStretch, stepSector } from './step.js';

/** Below these, in radians, the two terms are squares. */
const SOFT_SKEW = 0.4;
const SOFT_BEND = 0.2;
const BEND_WEIGHT = 0.3;
/** Neighbours step at once, so each takes only a share of its own step. */
const SHARE = 0.8;
const SPRINGS = { turning: 0.05, stretching: 0.08 };

const [n, far, d] = [vec3(), vec3(), vec3()];
const sums = new Float64Array(SUMS_STRIDE);

/** Takes a sector from the first layer to the second. */
export function relaxSpokes(net: Net, fairing: Fairing, sector: number): void {
  const from = fairing.layers[0].gradients;
  const { starts, items } = net.sectorCorners;
  const end = starts[sector + 1];
  const size = normalize(load(n, from, 3 * sector));
  for (let k = 0; k < SUMS_STRIDE; k++) sums[k] = 0;
  let mass = 0;
  // An open fan has one more spoke than corners.
  for (let i = starts[sector] - +(net.twins[items[starts[sector]]] < 0); i < end; i++) {
    const isLast = i < starts[sector];
    const h = items[isLast ? end - 1 : i];
    const tip = isLast ? previous(h) : next(h);
    const span = normalize(between(d, net.positions, net.corners[h], net.corners[tip]));
    const own = size / (size + normalize(load(far, from, 3 * net.sectorOf[tip])));
    const alpha = dot(d, n);
    const beta = -dot(d, far);
    const skew = alpha * own - beta * (1 - own);
    const bend = (alpha + beta) / 2;
    const weight = span / (Math.abs(skew) + SOFT_SKEW);
    const alongNormal = 2 * bend * own * (1 - own);
    const x = d[0] - alpha * n[0];
    const y = d[1] - alpha * n[1];
    const z = d[2] - alpha * n[2];
    addRow(
      sums,
      0,
      own * x + alongNormal * n[0],
      own * y + alongNormal * n[1],
      own * z + alongNormal * n[2],
      skew,
      weight,
    );
    addRow(sums, 0, x / 2, y / 2, z / 2, bend, (BEND_WEIGHT * span) / (Math.abs(bend) + SOFT_BEND));
    mass += weight;
  }
  const share = mayStretch(net, sector) ? SHARE * (1 - trustIn(fairing, sector)) : 0;
  stepSector(net, sector, sums, 0, SPRINGS, from, mass, share, from, fairing.layers[1].gradients);
}
