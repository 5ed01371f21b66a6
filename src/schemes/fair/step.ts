// One sector's step: how far its normal turns along two tangents u and v, and by what share s its gradient grows.
import { firstOf } from '../../math/lists.js';
import { load, normalize, set, store, vec3 } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { ESTIMATED, GIVEN, TIP, visibility } from '../../mesh/normals.js';
import { BY_S, BY_U, BY_V, SS, UU, UV, VV } from './state.js';

/** Lengths stay within this factor of 1. */
const LONGEST = 2.2;
/** No step takes a normal to where a face sees it at a lower cosine, unless it was there already. */
const WELL_SEEN = 0.25;
/** In radians, or in the logarithm of the length. */
const LONGEST_STEP = 0.35;

const [before, after] = [vec3(), vec3()];

/** A gradient's length, its direction n, and the two tangents. */
export class Frame {
  size = NaN;
  nx = NaN;
  ny = NaN;
  nz = NaN;
  ux = NaN;
  uy = NaN;
  uz = NaN;
  vx = NaN;
  vy = NaN;
  vz = NaN;

  /** The tangents are those of Duff and others, "Building an Orthonormal Basis, Revisited". */
  load(gradients: Float64Array, sector: number): void {
    // prettier-ignore
    const gx = gradients[3 * sector], gy = gradients[3 * sector + 1], gz = gradients[3 * sector + 2],
      size = Math.sqrt(gx * gx + gy * gy + gz * gz), inverse = 1 / size,
      x = gx * inverse, y = gy * inverse, z = gz * inverse, sign = 1 - 2 * +(gz < 0), a = -size / (sign * size + gz);
    this.size = size;
    this.nx = x;
    this.ny = y;
    this.nz = z;
    this.ux = 1 + sign * x * x * a;
    this.uy = sign * x * y * a;
    this.uz = -sign * x;
    this.vx = x * y * a;
    this.vy = sign + y * y * a;
    this.vz = -y;
  }
}

/** Springs on direction and length, as shares of a sector's own stiffness. They pull towards some home gradients. */
export interface Springs {
  turning: number;
  stretching: number;
}

const frame = new Frame();

/** Takes a share of the step that the sums at `at` ask for, since neighbours step at once. */
export function stepSector(
  net: Net,
  sector: number,
  sums: Float64Array,
  at: number,
  springs: Springs,
  share: number,
  homes: Float64Array,
  from: Float64Array,
  to: Float64Array,
): void {
  store(to, 3 * sector, load(after, from, 3 * sector));
  const origin = net.normalOrigins[sector];
  const isWholeFan = net.twins[firstOf(net.sectorCorners, sector)] >= 0;
  if (!(share > 0) || origin === TIP || (origin === GIVEN && (net.gradientScale > 0 || !isWholeFan))) return;
  frame.load(from, sector);
  const { size, nx, ny, nz, ux, uy, uz, vx, vy, vz } = frame;
  // prettier-ignore
  const mass = sums[at + UU] + sums[at + VV] + sums[at + SS], turning = mass * springs.turning, stretching = mass * springs.stretching,
    uu = sums[at + UU] + turning, uv = sums[at + UV], vv = sums[at + VV] + turning;
  // prettier-ignore
  let byU = sums[at + BY_U], byV = sums[at + BY_V], byS = sums[at + BY_S];
  if (homes !== from) {
    byS += stretching * Math.log(size / normalize(load(after, homes, 3 * sector)));
    byU -= turning * (after[0] * ux + after[1] * uy + after[2] * uz);
    byV -= turning * (after[0] * vx + after[1] * vy + after[2] * vz);
  }
  // Only a normal that was estimated from a whole fan may turn: the others shape creases, boundaries and planes.
  // prettier-ignore
  const inverse = origin === ESTIMATED && isWholeFan ? 1 / (uv * uv - uu * vv) : 0,
    u = (vv * byU - uv * byV) * inverse, v = (uu * byV - uv * byU) * inverse, s = -byS / (sums[at + SS] + stretching),
    reach = Math.sqrt(u * u + v * v + s * s), part = Math.min(share, LONGEST_STEP / reach);
  if (!(part * reach > 0)) return;
  normalize(set(after, nx + part * (u * ux + v * vx), ny + part * (u * uy + v * vy), nz + part * (u * uz + v * vz)));
  const seen = visibility(net, sector, after);
  const n = seen >= WELL_SEEN || seen >= visibility(net, sector, set(before, nx, ny, nz)) ? after : before;
  // Padé's estimate of the exponential.
  const length = Math.min(LONGEST, Math.max(1 / LONGEST, (size * (2 + part * s)) / (2 - part * s)));
  for (let k = 0; k < 3; k++) to[3 * sector + k] = length * n[k];
}
