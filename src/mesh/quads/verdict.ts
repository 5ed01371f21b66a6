// Almost any triangles can be paired. This decides, for each connected part, whether they ever were quads.
import { faceOf, next, previous } from '../edges.js';
import type { Evidence } from './evidence.js';
import type { Pairing } from './pairing.js';

const DEGREE = Math.PI / 180;
/** The mean way of corners from a right angle. It is about 20° at most in modelled cages, and 27° or more by chance. */
const SQUARE = 24 * DEGREE;
const NEARLY_SQUARE = 28 * DEGREE;
/** Triangles whose corners are on average this near 60° were made as triangles. */
const EQUILATERAL = 12 * DEGREE;
/** By chance 2% of triangles or more are left alone, so this share is no chance in a part of this size. */
const FEW_LONE = 0.003;
const LARGE = 200;
/** The share of quads that seams and creases leave no choice about, from which they are the author's. */
const FORCED = 0.8;
/** In a part this small, or with lone triangles, a quad must be likelier than two triangles at this share of their cost. */
const SMALL = 24;
const MIXED_SHARE = 0.6;

function wereQuads(
  { corners, twins, costs, angles, isBorder }: Evidence,
  pairing: Pairing,
  faces: Int32Array,
): boolean {
  let [paired, forced, offSquare, offEquilateral, irregular] = [0, 0, 0, 0, 0];
  for (const face of faces) {
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      offEquilateral += Math.abs(angles[h] - Math.PI / 3) / 3;
      irregular += +(!isBorder[corners[h]] && !pairing.isRegular(corners[h]));
    }
    const h = pairing.diagonals[face];
    if (h < 0) continue;
    paired++;
    forced += +(costs[next(h)] === Infinity && costs[previous(h)] === Infinity);
    offSquare += Math.abs(angles[previous(h)] - Math.PI / 2) / 2;
    offSquare += Math.abs(angles[h] + angles[next(twins[h])] - Math.PI / 2) / 2;
  }
  const count = faces.length;
  if (offSquare < SQUARE * paired || forced > FORCED * count) return true;
  if (paired < (1 - FEW_LONE) * count) return false;
  if (irregular === 0) return true;
  return offEquilateral > EQUILATERAL * count && (count >= LARGE || offSquare < NEARLY_SQUARE * paired);
}

/** Parts the pairs that are unlikely to have been quads. */
export function keepLikelyQuads(evidence: Evidence, pairing: Pairing): void {
  const { twins, loneCosts } = evidence;
  const { diagonals } = pairing;
  const queue = new Int32Array(diagonals.length);
  const isReached = new Uint8Array(diagonals.length);
  for (let seed = 0, end = 0; seed < diagonals.length; seed++) {
    if (isReached[seed]) continue;
    const start = end;
    isReached[(queue[end++] = seed)] = 1;
    for (let i = start; i < end; i++) {
      for (let h = 3 * queue[i]; h < 3 * queue[i] + 3; h++) {
        if (twins[h] >= 0 && !isReached[faceOf(twins[h])]) isReached[(queue[end++] = faceOf(twins[h]))] = 1;
      }
    }
    const faces = queue.subarray(start, end);
    const isKept = wereQuads(evidence, pairing, faces);
    if (isKept && faces.length >= SMALL && faces.every((face) => diagonals[face] >= 0)) continue;
    for (const face of faces) {
      const h = diagonals[face];
      if (h < 0 || h > twins[h]) continue;
      const loss = pairing.part(h);
      if (isKept && loss > (1 - MIXED_SHARE) * (loneCosts[face] + loneCosts[faceOf(twins[h])])) pairing.join(h);
    }
  }
}
