// The control points round a face. Beyond a sharp edge they are mirror images, with which the regular rules give the
// crease's and the corner's.
import { afterInSector, beforeInSector, pointAt, type Level } from './level.js';
import type { StencilWriter } from './stencils.js';

/** a + b − c */
function mirrored(rows: StencilWriter, a: number, b: number, c: number): number {
  const point = rows.start(a);
  if (b !== a) rows.towards(b, 1);
  rows.towards(c, -1);
  return point;
}

/** For each corner, the places in the 4 × 4 ring of its own point, those beyond it along its two sides, and the diagonal. */
// prettier-ignore
const SQUARE_PLACES = [
  5, 4, 1, 0,
  6, 2, 7, 3,
  10, 11, 14, 15,
  9, 13, 8, 12,
];

/** A cap has no diagonal at its first corner, and leaves that corner's own point there. */
export function writeSquareRing(
  level: Level,
  first: number,
  isCap: boolean,
  rows: StencilWriter,
  out: Int32Array,
  at: number,
): void {
  const { next, previous } = level;
  for (let k = 0; k < 4; k++) {
    const h = first + k;
    const own = pointAt(level, h);
    const after = afterInSector(level, h);
    const before = beforeInSector(level, h);
    const behind = after < 0 ? mirrored(rows, own, own, pointAt(level, next[h])) : pointAt(level, previous[after]);
    const below = before < 0 ? mirrored(rows, own, own, pointAt(level, previous[h])) : pointAt(level, next[before]);
    let diagonal = own;
    if (k > 0 || !isCap) {
      if (after >= 0 && before >= 0) diagonal = pointAt(level, next[next[afterInSector(level, after)]]);
      else if (after >= 0) diagonal = mirrored(rows, behind, behind, pointAt(level, next[next[after]]));
      else if (before >= 0) diagonal = mirrored(rows, below, below, pointAt(level, next[next[before]]));
      else {
        diagonal = rows.start(own);
        rows.towards(pointAt(level, next[h]), -2);
        rows.towards(pointAt(level, previous[h]), -2);
        rows.towards(pointAt(level, next[next[h]]), 1);
      }
    }
    out[at + SQUARE_PLACES[4 * k]] = own;
    out[at + SQUARE_PLACES[4 * k + 1]] = behind;
    out[at + SQUARE_PLACES[4 * k + 2]] = below;
    out[at + SQUARE_PLACES[4 * k + 3]] = diagonal;
  }
}

/**
 * The point two steps round a corner from a side of its face, given the corners one and two steps that way and two steps
 * the other way. `far` takes a corner's point that is farther that way, and `near` the other.
 */
function secondRound(
  level: Level,
  h: number,
  one: number,
  two: number,
  otherTwo: number,
  far: Int32Array,
  near: Int32Array,
  rows: StencilWriter,
): number {
  const own = pointAt(level, h);
  if (two >= 0) return pointAt(level, far[two]);
  if (one >= 0) return mirrored(rows, own, pointAt(level, far[one]), pointAt(level, near[one]));
  if (otherTwo >= 0) return mirrored(rows, own, pointAt(level, near[otherTwo]), pointAt(level, far[otherTwo]));
  return mirrored(rows, own, own, pointAt(level, near[h]));
}

export function writeTriangleRing(
  level: Level,
  first: number,
  isCap: boolean,
  rows: StencilWriter,
  out: Int32Array,
  at: number,
): void {
  const { next, previous } = level;
  for (let k = 0, to = at; k < 3; k++, to += 4) {
    const h = first + k;
    const own = (out[to] = out[to + 2] = out[to + 3] = pointAt(level, h));
    const before = beforeInSector(level, h);
    out[to + 1] =
      before < 0
        ? mirrored(rows, own, pointAt(level, next[h]), pointAt(level, previous[h]))
        : pointAt(level, next[before]);
    if (k === 0 && isCap) continue;
    const after = afterInSector(level, h);
    const twoBefore = beforeInSector(level, before);
    const twoAfter = afterInSector(level, after);
    out[to + 2] = secondRound(level, h, before, twoBefore, twoAfter, next, previous, rows);
    out[to + 3] = secondRound(level, h, after, twoAfter, twoBefore, previous, next, rows);
  }
}
