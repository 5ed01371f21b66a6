// A bridge's points on an even grid, and the turns between its facets. Trials need no normals inside, and without
// those a point costs a quarter of the kernel's. The formulas are those of patch/bridge/kernel.ts, with no bulge.
import { vec3 } from '../../math/vec3.js';
import {
  bendsOffset,
  bridgeSchema,
  extraOffset,
  extraSchema,
  sideOffset,
  sideSchema,
} from '../../patch/bridge/schema.js';
import { chordOf, CORNER_1, CORNER_2 } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';

const { V0, V1, V2, V3, ALPHA, BETA, DEPARTURE_START, DEPARTURE_END, SIDE_STRIDE } = sideSchema.offsets;
const { C_START, C_END, G_START, G_END, TWIST, TWIST_MID, KAPPA, NU, LIFT } = sideSchema.offsets;
const { SWAY } = extraSchema.offsets;

export const FINEST = 16;
/** The numbers in a row of the grid, and more than in all of it. */
export const ROW = 3 * (FINEST + 1);
const AREA = ROW * ROW;
/** The index that a step towards each corner adds. */
export const STRIDES = [0, 3, ROW, 0, 3];

/** The point with weights i and j at corners 1 and 2 starts at 3 i + ROW j. */
export const points = new Float64Array(AREA);
/** Per side, at each of its points: the direction M across it. */
export const acrosses = new Float64Array(AREA);
/** Those of the facets that point down, each at its corner opposite the first, and of the surface for the facets beyond. */
const normals = new Float64Array(AREA);
const side = new Float64Array(SIDE_STRIDE);
/** Along a side, and from its far corner to its start. */
const [chord, span] = [vec3(), vec3()];
/** Per facet that points up, row by row, for each of its sides: the cosine of the turn there, and the square of its length. */
export const cosines = new Float64Array(AREA);
export const squares = new Float64Array(AREA);

/** Adds a multiple of what side k gives the points, from its row `first` on. Row 0 is the side itself. */
export function addSide(
  kernel: Kernel,
  record: Float64Array,
  k: number,
  level: number,
  first: number,
  sign: number,
  from: Float64Array,
  to: Float64Array,
): void {
  for (let i = 0, at = sideOffset(k); i < SIDE_STRIDE; i++) side[i] = record[at + i];
  const isWide = kernel.schema !== bridgeSchema;
  chordOf(chord, record, k);
  chordOf(span, record, (k + 2) % 3);
  for (let row = first; row < level - 1; row++) {
    // prettier-ignore
    const count = level - row, r = row / level, t = 1 - r, rt = r * t, swell = rt - r * r, inset = row && 1;
    for (let i = inset; i <= count - inset; i++) {
      // prettier-ignore
      const x = i / count, y = 1 - x, xy = x * y, s1 = x * xy, ds1 = x * (2 - 3 * x);
      // prettier-ignore
      let s0 = xy * y, ds0 = y * (1 - 3 * x), m0 = 0, m2 = y;
      if (side[G_START] !== 0) {
        // prettier-ignore
        const e = 3 * (side[C_START] * s0 + side[C_END] * s1), g = side[G_START] * y + side[G_END] * x + 2 * xy * side[LIFT],
          bends = bendsOffset(k, e > 0 ? 1 : 0), dKappa = isWide ? record[bends + 1] - record[bends] : 0;
        m2 = Math.sqrt(g * g - 4 * (isWide ? record[bends] + x * dKappa : side[KAPPA]) * e);
        s0 = (-2 * e) / (g + m2);
        // prettier-ignore
        ds0 = -(3 * (side[C_START] * ds0 + side[C_END] * ds1) + s0 * (side[G_END] - side[G_START] + 2 * (y - x) * side[LIFT] + s0 * dKappa)) / m2;
        // prettier-ignore
        m0 = -(side[TWIST] * (y - x) + 2 * xy * side[TWIST_MID]
          + s0 * (isWide ? y * record[bends + 2] + x * record[bends + 3] + s0 * record[extraOffset(k) + SWAY] : side[NU]));
      }
      // prettier-ignore
      const p = (count - i) * STRIDES[k] + i * STRIDES[k + 1] + row * STRIDES[k + 2],
        own = row ? t * t * xy * xy : 1, share = (sign * t * own) / (own + r * r * (1 - 2 * xy)),
        alpha = rt * (y * side[ALPHA] + x * side[ALPHA + 1]), beta = rt * (y * side[BETA] + x * side[BETA + 1]),
        v0 = (1 + swell) * s0 - alpha * ds0, v1 = (1 + swell) * s1 - alpha * ds1;
      for (let c = 0; c < 3; c++) {
        const across = m0 * side[V0 + c] + m2 * side[V2 + c] + x * side[V3 + c];
        if (!row) acrosses[ROW * k + 3 * i + c] = across;
        // prettier-ignore
        to[p + c] = from[p + c] + share * (swell * span[c] + (swell * x - alpha) * chord[c] + v0 * side[V0 + c] + v1 * side[V1 + c]
          + beta * across + r * r * (y * side[DEPARTURE_START + c] + x * side[DEPARTURE_END + c]));
      }
    }
  }
}

export function sampleBridge(kernel: Kernel, record: Float64Array, level: number): void {
  for (let c = 0; c < 3; c++) {
    const u = record[CORNER_1 + c] / level;
    const v = record[CORNER_2 + c] / level;
    for (let j = 0; j <= level; j++) for (let i = 0; i + j <= level; i++) points[3 * i + ROW * j + c] = i * u + j * v;
  }
  for (let k = 0; k < 3; k++) addSide(kernel, record, k, level, 0, 1, points, points);
}

/** Stores the unit vector along (b − a) × e. */
function storeNormal(at: number, a: number, b: number, ex: number, ey: number, ez: number): void {
  // prettier-ignore
  const dx = points[b] - points[a], dy = points[b + 1] - points[a + 1], dz = points[b + 2] - points[a + 2],
    x = dy * ez - dz * ey, y = dz * ex - dx * ez, z = dx * ey - dy * ex, inverse = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
  normals[at] = x * inverse;
  normals[at + 1] = y * inverse;
  normals[at + 2] = z * inverse;
}

/** Takes the surface's normals along the sides of a grid of so many segments, which uses every `skip`th point. */
export function findBorder(level: number, skip: number): void {
  for (let k = 0; k < 3; k++) {
    const stride = STRIDES[k + 1] - STRIDES[k];
    for (let i = 0; i < level; i++) {
      // prettier-ignore
      const at = level * STRIDES[k] + i * stride, m = ROW * k + 3 * skip * i, n = m + 3 * skip;
      // prettier-ignore
      storeNormal(at + STRIDES[k + 1], skip * at, skip * (at + stride),
        acrosses[m] + acrosses[n], acrosses[m + 1] + acrosses[n + 1], acrosses[m + 2] + acrosses[n + 2]);
    }
  }
}

/** Fills `cosines` and `squares` once the border is found, and returns their count. */
export function findTurns(level: number, skip: number): number {
  let count = 0;
  for (let j = 0; j < level; j++) {
    for (let i = 0; i + j < level; i++, count += 3) {
      // prettier-ignore
      const at = 3 * i + ROW * j, a = skip * at, b = a + 3 * skip, c = a + ROW * skip, d = c + 3 * skip,
        below = at + 3, right = below + ROW, left = at + ROW,
        dx = points[b] - points[a], dy = points[b + 1] - points[a + 1], dz = points[b + 2] - points[a + 2],
        ex = points[c] - points[a], ey = points[c + 1] - points[a + 1], ez = points[c + 2] - points[a + 2],
        fx = ex - dx, fy = ey - dy, fz = ez - dz,
        x = dy * ez - dz * ey, y = dz * ex - dx * ez, z = dx * ey - dy * ex, inverse = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
      if (i + j + 1 < level) storeNormal(right, b, d, fx, fy, fz);
      cosines[count] = inverse * (x * normals[below] + y * normals[below + 1] + z * normals[below + 2]);
      cosines[count + 1] = inverse * (x * normals[right] + y * normals[right + 1] + z * normals[right + 2]);
      cosines[count + 2] = inverse * (x * normals[left] + y * normals[left + 1] + z * normals[left + 2]);
      squares[count] = dx * dx + dy * dy + dz * dz;
      squares[count + 1] = fx * fx + fy * fy + fz * fz;
      squares[count + 2] = ex * ex + ey * ey + ez * ez;
    }
  }
  return count;
}

/** That of the sharpest turn on a grid. */
export function leastCosine(kernel: Kernel, record: Float64Array, level: number): number {
  sampleBridge(kernel, record, level);
  findBorder(level, 1);
  let least = 1;
  for (let i = findTurns(level, 1); i--;) if (!(cosines[i] >= least)) least = cosines[i];
  return least;
}
