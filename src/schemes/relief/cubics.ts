// `sampleBridge` for a bridge whose sides are all cubics, as those in a search are. Each point of such a grid is a fixed mix
// of a few vectors, so a table does most of the work.
import { vec3 } from '../../math/vec3.js';
import { sideOffset, sideSchema } from '../../patch/bridge/schema.js';
import { chordOf, CORNER_1, CORNER_2 } from '../../patch/header.js';
import { acrosses, points, ROW, STRIDES } from '../bridge/grid.js';

const { V0, V1, V2, V3, ALPHA, BETA, DEPARTURE_START, DEPARTURE_END, G_START } = sideSchema.offsets;

/** Each side has V0 and V1, its two departures, and the Bernstein coefficients of β M − α S′, which is a cubic. */
const SIDE_TERMS = 8;
/** Then come the second and third corners. */
const TERMS = 3 * SIDE_TERMS + 2;

const [xs, ys, zs] = [new Float64Array(TERMS), new Float64Array(TERMS), new Float64Array(TERMS)];
const chord = vec3();
/** By level: the weights of the terms at each point inside, row by row. */
const tables: Float64Array[] = [];

function tableAt(level: number): Float64Array {
  const table: number[] = [];
  for (let j = 1; j < level; j++) {
    for (let i = 1; i + j < level; i++) {
      const weights = [level - i - j, i, j].map((steps) => steps / level);
      const corners = weights.slice();
      for (let k = 0; k < 3; k++) {
        // prettier-ignore
        const end = (k + 1) % 3, far = (k + 2) % 3, r = weights[far], t = 1 - r, x = weights[end] / t, y = 1 - x,
          swell = r * t - r * r, own = (t * x * y) ** 2, share = (t * own) / (own + r * r * (1 - 2 * x * y));
        const lifts = [x * y * y, x * x * y].map((lift) => (1 + swell) * lift);
        const arrivals = [y * y * y, x * y * y, x * x * y, x * x * x].map((arrival) => r * t * arrival);
        table.push(...[...lifts, r * r * y, r * r * x, ...arrivals].map((weight) => share * weight));
        corners[k] += share * swell * y;
        corners[end] += share * swell * x;
        corners[far] -= share * swell;
      }
      table.push(corners[1], corners[2]);
    }
  }
  return Float64Array.from(table);
}

/** Finds one coordinate of the terms of side k, and of the points and the directions M along it. */
function loadSide(record: Float64Array, k: number, c: number, level: number, terms: Float64Array): void {
  // The coefficients of S′ and M, and then of their products, are for plain powers of x and y.
  // prettier-ignore
  const at = sideOffset(k), to = SIDE_TERMS * k, along = chord[c], start = k ? record[(k === 1 ? CORNER_1 : CORNER_2) + c] : 0,
    v0 = record[at + V0 + c], v1 = record[at + V1 + c], m0 = record[at + V2 + c], m1 = record[at + V3 + c],
    a0 = record[at + ALPHA], a1 = record[at + ALPHA + 1], b0 = record[at + BETA], b1 = record[at + BETA + 1],
    s0 = along + v0, s1 = 2 * (along - v0 + v1), s2 = along - v1;
  terms[to] = v0;
  terms[to + 1] = v1;
  terms[to + 2] = record[at + DEPARTURE_START + c];
  terms[to + 3] = record[at + DEPARTURE_END + c];
  terms[to + 4] = b0 * m0 - a0 * s0;
  terms[to + 5] = b0 * (m0 + m1) + b1 * m0 - a0 * s1 - a1 * s0;
  terms[to + 6] = b1 * (m0 + m1) + b0 * m1 - a0 * s2 - a1 * s1;
  terms[to + 7] = b1 * m1 - a1 * s2;
  const step = STRIDES[k + 1] - STRIDES[k];
  const pace = 1 / level;
  for (let i = 0, p = level * STRIDES[k] + c, m = ROW * k + c; i <= level; i++, p += step, m += 3) {
    const x = i * pace;
    const y = 1 - x;
    points[p] = start + x * (along + y * (y * v0 + x * v1));
    acrosses[m] = y * m0 + x * m1;
  }
}

export const hasCubicSides = (record: Float64Array): boolean =>
  !record[sideOffset(0) + G_START] && !record[sideOffset(1) + G_START] && !record[sideOffset(2) + G_START];

export function sampleCubics(record: Float64Array, level: number): void {
  for (let k = 0; k < 3; k++) {
    chordOf(chord, record, k);
    loadSide(record, k, 0, level, xs);
    loadSide(record, k, 1, level, ys);
    loadSide(record, k, 2, level, zs);
  }
  for (let i = 0; i < 2; i++) {
    const corner = i ? CORNER_2 : CORNER_1;
    xs[TERMS - 2 + i] = record[corner];
    ys[TERMS - 2 + i] = record[corner + 1];
    zs[TERMS - 2 + i] = record[corner + 2];
  }
  const table = (tables[level] ??= tableAt(level));
  for (let j = 1, at = 0; j < level; j++) {
    for (let i = 1; i + j < level; i++) {
      // prettier-ignore
      let x = 0, y = 0, z = 0;
      // Two terms at a time halve the chain of sums.
      for (let term = 0; term < TERMS; term += 2, at += 2) {
        // prettier-ignore
        const a = table[at], b = table[at + 1];
        x += a * xs[term] + b * xs[term + 1];
        y += a * ys[term] + b * ys[term + 1];
        z += a * zs[term] + b * zs[term + 1];
      }
      const p = 3 * i + ROW * j;
      points[p] = x;
      points[p + 1] = y;
      points[p + 2] = z;
    }
  }
}
