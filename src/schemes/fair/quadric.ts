// Positions and gradients fix a patch only up to F's second derivative off the surface. Where the data around a vertex
// lie on a quadric, that quadric's Hessian supplies it, and the patches then are the quadric.
import { add, addScaled, between, cross, dot, load, normalize, scale, store, sub, vec3 } from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { QUADRIC_STRIDE, type Fairing } from './state.js';

/** Trust falls from 1 to 0 as the misfit, relative to the change of the gradients, grows to this. */
const MAX_MISFIT = 0.01;

/** An edge that leaves a sector: its direction, and the rate at which the gradient changes along it. */
class Spoke {
  readonly d = vec3();
  readonly change = vec3();
}

const spoke = /* @__PURE__ */ new Spoke();
const gradient = vec3();
const v = vec3();
const rows = [vec3(), vec3(), vec3()];
const moments = [vec3(), vec3(), vec3()];
const duals = [vec3(), vec3(), vec3()];
const hessian = new Float64Array(9);

/** uᵀ H v for a sector's Hessian. */
export function secondDerivative({ sectorQuadrics: H }: Fairing, sector: number, u: Vec3, w: Vec3): number {
  const at = QUADRIC_STRIDE * sector;
  return (
    u[0] * (H[at] * w[0] + H[at + 3] * w[1] + H[at + 5] * w[2]) +
    u[1] * (H[at + 3] * w[0] + H[at + 1] * w[1] + H[at + 4] * w[2]) +
    u[2] * (H[at + 5] * w[0] + H[at + 4] * w[1] + H[at + 2] * w[2])
  );
}

export const trustIn = ({ sectorQuadrics }: Fairing, sector: number): number =>
  sectorQuadrics[QUADRIC_STRIDE * sector + 6];

/** Loads the i-th spoke of a sector whose gradient is n, and returns its misfit. */
function loadSpoke(
  { d, change }: Spoke,
  net: Net,
  gradients: Float64Array,
  sector: number,
  n: Vec3,
  i: number,
): number {
  const { starts, items } = net.sectorCorners;
  const isLast = starts[sector] + i === starts[sector + 1];
  const h = items[starts[sector] + (isLast ? i - 1 : i)];
  const far = isLast ? previous(h) : next(h);
  const size = normalize(between(d, net.positions, net.corners[h], net.corners[far])) || 1;
  load(v, gradients, 3 * net.sectorOf[far]);
  scale(change, sub(change, v, n), 1 / size);
  // On any quadric this is 0.
  return dot(d, add(v, v, n)) / size;
}

export function fitQuadric(net: Net, fairing: Fairing, sector: number): void {
  const { starts, items } = net.sectorCorners;
  const at = QUADRIC_STRIDE * sector;
  const count = starts[sector + 1] - starts[sector] + (net.twins[items[starts[sector]]] < 0 ? 1 : 0);
  for (let k = 0; k < QUADRIC_STRIDE; k++) fairing.sectorQuadrics[at + k] = 0;
  const { gradients } = fairing.layers[0];
  const { d, change } = spoke;
  const n = load(gradient, gradients, 3 * sector);
  let misfit = 0;
  let total = 0;
  let curvature = 0;
  for (let i = 0; i < count; i++) {
    misfit += loadSpoke(spoke, net, gradients, sector, n, i) ** 2;
    total += dot(change, change);
    curvature += dot(change, d) / count;
  }
  if (misfit >= MAX_MISFIT ** 2 * total) return;

  // Least squares for H d = change. Where the edges lie in one plane, a sphere's H n decides.
  const damping = 1e-14 + misfit / total;
  for (let k = 0; k < 3; k++) {
    scale(moments[k], n, damping * n[k]);
    scale(rows[k], n, damping * curvature * n[k]);
  }
  for (let i = 0; i < count; i++) {
    loadSpoke(spoke, net, gradients, sector, n, i);
    for (let k = 0; k < 3; k++) {
      addScaled(moments[k], moments[k], d, d[k]);
      addScaled(rows[k], rows[k], d, change[k]);
    }
  }
  for (let k = 0; k < 3; k++) cross(duals[k], moments[(k + 1) % 3], moments[(k + 2) % 3]);
  const determinant = dot(duals[0], moments[0]);
  if (!(determinant > 1e-12)) return;
  for (let k = 0; k < 3; k++) {
    for (let j = 0; j < 3; j++) v[j] = dot(rows[k], duals[j]) / determinant;
    store(hessian, 3 * k, v);
  }
  for (let k = 0; k < 3; k++) {
    const j = (k + 1) % 3;
    fairing.sectorQuadrics[at + k] = hessian[4 * k];
    fairing.sectorQuadrics[at + 3 + k] = (hessian[3 * k + j] + hessian[3 * j + k]) / 2;
  }
  for (let i = 0; i < count; i++) {
    loadSpoke(spoke, net, gradients, sector, n, i);
    for (let k = 0; k < 3; k++) {
      v.fill(0)[k] = 1;
      misfit += (secondDerivative(fairing, sector, v, d) - change[k]) ** 2;
    }
  }
  fairing.sectorQuadrics[at + 6] = Math.max(0, 1 - misfit / (MAX_MISFIT ** 2 * total));
}
