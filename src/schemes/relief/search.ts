// Mends unsound bridges by small changes, and gives those that are stuck some fresh starts.
import type { Steps } from '../../steps.js';
import type { Bridges } from './bridges.js';
import { improve, shake } from './moves.js';
import { untangle } from './tangles.js';

/** Rounds of small changes, after each start. */
const ROUNDS = 7;
/** A fresh start is given up when it is no better than the last, and a round changes its price by less than this share. */
const LEAST_PROGRESS = 0.08;
/** For each face, and for one with so high a price that it is tangled past hope. */
const FRESH_STARTS = 16;
const FEW_STARTS = 3;
const HOPELESS = 12;
/** A mesh with more stuck faces is crumpled, and fresh starts would not save it. */
const MOST_STUCK = 14;
/** The points that may be evaluated: for any mesh, for each of its faces, and then for fresh starts. */
const WORK = 1.5e6;
const WORK_PER_FACE = 10;
const WORK_AFRESH = 3e6;

export const allowanceOf = ({ net }: Bridges): number => WORK + WORK_PER_FACE * net.faceCount;

/** Park and Miller's generator, between −1 and 1. */
function randomFrom(seed: number): () => number {
  const MODULUS = 2 ** 31 - 1;
  return () => (2 * (seed = (48271 * seed) % MODULUS)) / MODULUS - 1;
}

function* descend(bridges: Bridges, facesOf: () => Iterable<number>, allowance: number): Steps {
  const { unsound, trial } = bridges;
  for (let round = 0, last = Infinity; round < ROUNDS; round++) {
    for (const face of [...facesOf()]) {
      if (!unsound.has(face) || trial.work > allowance) continue;
      improve(bridges, face, round);
      yield 0;
    }
    bridges.confirm();
    if (!bridges.journal) continue;
    const ratio = bridges.priceRatio();
    if (ratio > 1 && Math.abs(last - ratio) < LEAST_PROGRESS * ratio) return;
    last = ratio;
  }
}

export function* search(bridges: Bridges): Steps {
  const { net, unsound, trial, starts } = bridges;
  const allowance = allowanceOf(bridges) + WORK_AFRESH;
  bridges.confirm();
  for (const face of [...unsound]) {
    for (let k = 0; k < 3 && trial.work < allowance; k++) untangle(bridges, net.sectorOf[3 * face + k]);
  }
  yield* descend(bridges, () => unsound, trial.work + Math.min(allowanceOf(bridges), allowance - trial.work));
  const random = randomFrom(1);
  for (let start = 0; start < FRESH_STARTS && unsound.size <= MOST_STUCK; start++) {
    for (const face of [...unsound]) {
      const count = starts.get(face) ?? 0;
      const isTangled = bridges.prices.get(face)! >= HOPELESS;
      const most = isTangled ? FEW_STARTS : FRESH_STARTS;
      if (!unsound.has(face) || trial.work > allowance || count >= most) continue;
      starts.set(face, count + 1);
      const { faces } = (bridges.journal = { values: new Map(), faces: new Map<number, number>() });
      // A small shake would leave a tangle as it is.
      shake(bridges, face, isTangled && count === 0 ? undefined : random);
      yield* descend(bridges, () => faces.keys(), allowance);
      bridges.keepIfBetter();
    }
  }
}
