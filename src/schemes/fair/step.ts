// One sector's step, from normal equations in the change of its gradient over that gradient's length.
import { addScaled, dot, length, load, normalize, scale, set, store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { ESTIMATED, GIVEN, TIP, visibility } from '../../mesh/normals.js';

/** Lengths stay within this factor of 1. */
const LONGEST = 3;
/** No step takes a normal to where a face sees it at a lower cosine, unless it was there already. */
const WELL_SEEN = 0.25;
/** In radians, or in the logarithm of the length. */
const LONGEST_STEP = 0.35;

const [n, home, x, turned] = [vec3(), vec3(), vec3(), vec3()];

const isWholeFan = ({ twins, sectorCorners }: Net, sector: number): boolean =>
  twins[sectorCorners.items[sectorCorners.starts[sector]]] >= 0;

/** Only a normal that was estimated from a whole fan may turn: the others shape creases, boundaries and planes. */
const mayTurn = (net: Net, sector: number): boolean =>
  net.normalOrigins[sector] === ESTIMATED && isWholeFan(net, sector);

export function mayStretch(net: Net, sector: number): boolean {
  const origin = net.normalOrigins[sector];
  return origin === GIVEN ? net.gradientScale === 0 && isWholeFan(net, sector) : origin !== TIP;
}

/** Adds weight · (r + J·x)² to the sums that start at `at`. */
export function addRow(
  sums: Float64Array,
  at: number,
  x: number,
  y: number,
  z: number,
  r: number,
  weight: number,
): void {
  const wx = weight * x;
  const wy = weight * y;
  const wz = weight * z;
  sums[at] += wx * x;
  sums[at + 1] += wy * y;
  sums[at + 2] += wz * z;
  sums[at + 3] += wx * y;
  sums[at + 4] += wy * z;
  sums[at + 5] += wz * x;
  sums[at + 6] -= wx * r;
  sums[at + 7] -= wy * r;
  sums[at + 8] -= wz * r;
}

function solve(out: Vec3, s: Float64Array, at: number): void {
  // prettier-ignore
  const xx = s[at], yy = s[at + 1], zz = s[at + 2], xy = s[at + 3], yz = s[at + 4], zx = s[at + 5];
  // prettier-ignore
  const a = yy * zz - yz * yz, b = zz * xx - zx * zx, c = xx * yy - xy * xy,
    d = yz * zx - xy * zz, e = zx * xy - yz * xx, f = xy * yz - zx * yy;
  set(
    out,
    a * s[at + 6] + d * s[at + 7] + f * s[at + 8],
    d * s[at + 6] + b * s[at + 7] + e * s[at + 8],
    f * s[at + 6] + e * s[at + 7] + c * s[at + 8],
  );
  scale(out, out, 1 / (xx * a + xy * d + zx * f));
}

/** How a step is held back: springs on direction and length, towards some home gradients. */
export interface Restraint {
  turning: number;
  stretching: number;
}

/** Takes a share of the step that the sums ask for. `mass` scales the springs. */
export function stepSector(
  net: Net,
  sector: number,
  sums: Float64Array,
  at: number,
  restraint: Restraint,
  homes: Float64Array,
  mass: number,
  share: number,
  from: Float64Array,
  to: Float64Array,
): void {
  const size = normalize(load(n, from, 3 * sector));
  const stretch = Math.log(size / normalize(load(home, homes, 3 * sector)));
  const turning = mass * restraint.turning;
  addScaled(home, home, n, -dot(home, n));
  for (let k = 0; k < 3; k++) {
    sums[at + k] += turning;
    sums[at + 6 + k] += turning * home[k];
  }
  addRow(sums, at, n[0], n[1], n[2], 0, -turning);
  addRow(sums, at, n[0], n[1], n[2], stretch, mass * restraint.stretching);

  if (mayTurn(net, sector)) solve(x, sums, at);
  else {
    const stiffness =
      n[0] * (sums[at] * n[0] + 2 * sums[at + 3] * n[1]) +
      n[1] * (sums[at + 1] * n[1] + 2 * sums[at + 4] * n[2]) +
      n[2] * (sums[at + 2] * n[2] + 2 * sums[at + 5] * n[0]);
    scale(x, n, dot(n, load(x, sums, at + 6)) / stiffness);
  }
  const reach = share * length(x);
  if (!(reach > 0 && reach < Infinity)) return store(to, 3 * sector, load(n, from, 3 * sector));
  scale(x, x, share * Math.min(1, LONGEST_STEP / reach));
  const growth = dot(x, n);
  if (mayTurn(net, sector)) {
    normalize(addScaled(turned, sub(turned, x, scale(turned, n, growth)), n, 1));
    const seen = visibility(net, sector, turned);
    if (seen >= WELL_SEEN || seen >= visibility(net, sector, n)) n.set(turned);
  }
  store(to, 3 * sector, scale(n, n, Math.min(LONGEST, Math.max(1 / LONGEST, size * Math.exp(growth)))));
}
