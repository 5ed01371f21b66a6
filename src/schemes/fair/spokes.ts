// The first stage looks at edges alone. On a quadric d·(n_a + n_b) = 0 along each edge d, and an edge that misses this
// has an inflection or a lopsided bend. The second term asks for low curvature. Both are taken in the 1-norm, as bending is.
import { between, dot, load, normalize, vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { SUMS_STRIDE } from './state.js';
import { addRow, stepSector, type Restraint } from './step.js';
import { T } from './tune.js';

const [n, far, d] = [vec3(), vec3(), vec3()];
const sums = new Float64Array(SUMS_STRIDE);

export function relaxSpokes(
  net: Net,
  sector: number,
  restraint: Restraint,
  share: number,
  from: Float64Array,
  to: Float64Array,
): void {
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
    const weight = span / (Math.abs(skew) + T.eps);
    const alongNormal = 2 * bend * own * (1 - own);
    const x = d[0] - alpha * n[0];
    const y = d[1] - alpha * n[1];
    const z = d[2] - alpha * n[2];
    addRow(sums, 0, own * x + alongNormal * n[0], own * y + alongNormal * n[1], own * z + alongNormal * n[2], skew, weight);
    addRow(sums, 0, x / 2, y / 2, z / 2, bend, (T.sec * span) / (Math.abs(bend) + 0.2));
    mass += weight;
  }
  stepSector(net, sector, sums, 0, restraint, mass, T.om * share, from, to);
}
