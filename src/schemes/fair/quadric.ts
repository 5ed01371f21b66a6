// Positions and gradients fix a patch only up to F's second derivative off the surface. Where the data around a vertex
// lie on a quadric, that quadric's Hessian supplies it, and the patches then are the quadric.
import { addScaled, between, cross, dot, load, normalize, scale, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { QUADRIC_STRIDE, type Fairing } from './state.js';

/** Trust falls from 1 to 0 as the misfit, relative to the change of the gradients, grows to this. */
export const MAX_MISFIT = 0.01;

const [n, d, change, bent] = [vec3(), vec3(), vec3(), vec3()];
const rows = [vec3(), vec3(), vec3()];
const moments = [vec3(), vec3(), vec3()];
const duals = [vec3(), vec3(), vec3()];

/** H w for a sector's Hessian, in scratch space. */
function bend({ sectorQuadrics: H }: Fairing, sector: number, w: Vec3): Vec3 {
  const at = QUADRIC_STRIDE * sector;
  for (let k = 0; k < 3; k++) {
    // prettier-ignore
    const after = (k + 1) % 3, before = (k + 2) % 3;
    bent[k] = H[at + k] * w[k] + H[at + 3 + k] * w[after] + H[at + 3 + before] * w[before];
  }
  return bent;
}

/** uᵀ H w for a sector's Hessian. */
export const secondDerivative = (fairing: Fairing, sector: number, u: Vec3, w: Vec3): number =>
  dot(u, bend(fairing, sector, w));

/** Loads the direction of a sector's i-th spoke, and the rate at which the gradient changes along it. */
function loadSpoke(net: Net, gradients: Float64Array, sector: number, i: number): void {
  const { starts, items } = net.sectorCorners;
  const isLast = starts[sector] + i === starts[sector + 1];
  const h = items[starts[sector] + (isLast ? i - 1 : i)];
  const far = isLast ? previous(h) : next(h);
  const size = normalize(between(d, net.positions, net.corners[h], net.corners[far])) || 1;
  scale(change, sub(change, load(change, gradients, 3 * net.sectorOf[far]), n), 1 / size);
}

/** Both are sums of squares over the spokes: of what is 0 on any quadric, and of the gradient's rate of change. */
export function fitQuadric(net: Net, fairing: Fairing, sector: number, imbalance: number, total: number): void {
  const { starts, items } = net.sectorCorners;
  const count = starts[sector + 1] - starts[sector] + (net.twins[items[starts[sector]]] < 0 ? 1 : 0);
  const { gradients } = fairing.layers[0];
  load(n, gradients, 3 * sector);

  // Least squares for H d = change. Where the edges lie in one plane, a sphere's H n decides.
  const damping = 1e-14 + imbalance / total;
  let curvature = 0;
  for (let k = 0; k < 3; k++) {
    scale(moments[k], n, damping * n[k]);
    scale(rows[k], n, 0);
  }
  for (let i = 0; i < count; i++) {
    loadSpoke(net, gradients, sector, i);
    curvature += dot(change, d) / count;
    for (let k = 0; k < 3; k++) {
      addScaled(moments[k], moments[k], d, d[k]);
      addScaled(rows[k], rows[k], d, change[k]);
    }
  }
  for (let k = 0; k < 3; k++) {
    addScaled(rows[k], rows[k], n, damping * curvature * n[k]);
    cross(duals[k], moments[(k + 1) % 3], moments[(k + 2) % 3]);
  }
  const determinant = dot(duals[0], moments[0]);
  if (!(determinant > 1e-12)) return;
  const H = fairing.sectorQuadrics;
  const at = QUADRIC_STRIDE * sector;
  for (let k = 0; k < 3; k++) {
    const j = (k + 1) % 3;
    H[at + k] = dot(rows[k], duals[k]) / determinant;
    H[at + 3 + k] = (dot(rows[k], duals[j]) + dot(rows[j], duals[k])) / (2 * determinant);
  }
  let misfit = imbalance;
  for (let i = 0; i < count; i++) {
    loadSpoke(net, gradients, sector, i);
    misfit += dot(sub(change, change, bend(fairing, sector, d)), change);
  }
  fairing.sectorTrusts[sector] = Math.max(0, 1 - misfit / (MAX_MISFIT ** 2 * total));
}
