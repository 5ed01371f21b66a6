// One sector's step: how far its normal turns along two tangents u and v, and by what share s its gradient grows.
import { set, vec3 } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { ESTIMATED, GIVEN, TIP, visibility } from '../../mesh/normals.js';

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

/** The normal equations of a step: a symmetric matrix, and the energy's derivatives. */
export class Step extends Frame {
  uu = NaN;
  uv = NaN;
  vv = NaN;
  us = NaN;
  vs = NaN;
  ss = NaN;
  byU = NaN;
  byV = NaN;
  byS = NaN;
  /** Neighbours step at once, so each takes only a share of its own step. */
  share = NaN;

  /** Writes the gradient that the step leads to from the one in `from`, which is the frame's. */
  take(net: Net, sector: number, from: Float64Array, to: Float64Array): void {
    const { uu, uv, vv, us, vs, ss, byU, byV, byS, nx, ny, nz } = this;
    const origin = net.normalOrigins[sector];
    const isWholeFan = net.twins[net.sectorCorners.items[net.sectorCorners.starts[sector]]] >= 0;
    // Only a normal that was estimated from a whole fan may turn: the others shape creases, boundaries and planes.
    const mayTurn = origin === ESTIMATED && isWholeFan;
    const mayStretch = origin === GIVEN ? net.gradientScale === 0 && isWholeFan : origin !== TIP;
    // With s fixed, the best turn is (u0, v0) + s (u1, v1).
    // prettier-ignore
    const inverse = mayTurn ? 1 / (uv * uv - uu * vv) : 0,
      u0 = (vv * byU - uv * byV) * inverse, v0 = (uu * byV - uv * byU) * inverse,
      u1 = (vv * us - uv * vs) * inverse, v1 = (uu * vs - uv * us) * inverse,
      s = -(byS + us * u0 + vs * v0) / (ss + us * u1 + vs * v1), u = u0 + s * u1, v = v0 + s * v1,
      reach = Math.sqrt(u * u + v * v + s * s), share = Math.min(this.share, LONGEST_STEP / reach);
    if (!(mayStretch && share * reach > 0)) return keep(sector, from, to);
    const shrink = 1 / Math.sqrt(1 + share * share * (u * u + v * v));
    set(
      after,
      shrink * (nx + share * (u * this.ux + v * this.vx)),
      shrink * (ny + share * (u * this.uy + v * this.vy)),
      shrink * (nz + share * (u * this.uz + v * this.vz)),
    );
    const seen = visibility(net, sector, after);
    const n = seen >= WELL_SEEN || seen >= visibility(net, sector, set(before, nx, ny, nz)) ? after : before;
    // Padé's estimate of the exponential.
    const size = Math.min(LONGEST, Math.max(1 / LONGEST, (this.size * (2 + share * s)) / (2 - share * s)));
    to[3 * sector] = size * n[0];
    to[3 * sector + 1] = size * n[1];
    to[3 * sector + 2] = size * n[2];
  }
}

/** What a sector does in place of a step. */
export function keep(sector: number, from: Float64Array, to: Float64Array): void {
  for (let i = 3 * sector; i < 3 * sector + 3; i++) to[i] = from[i];
}
