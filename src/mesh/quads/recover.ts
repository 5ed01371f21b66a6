// Finds the quads that a mesh of triangles was cut from, as the likeliest pairing by shapes, valences and order.
import { range } from '../../math/lists.js';
import { inSlices, stage, type Steps } from '../../steps.js';
import { faceOf } from '../edges.js';
import { sideToNext } from '../polygons.js';
import { findBeliefs } from './beliefs.js';
import type { Evidence } from './evidence.js';
import { Pairing } from './pairing.js';
import { keepLikelyQuads } from './verdict.js';

/** With fewer triangles, neighbours follow each other by chance, or as in the usual list of an icosahedron's. */
const LEAST_FOR_ORDER = 24;
/** The share of triangles that touch the next. In an exporter's order it is a half or more, and shuffled almost none. */
const IN_ORDER = 0.45;
/** What it saves for a quad's halves to follow each other in such an order, and where every two are a quad. */
const FOLLOWING = 2;
const IN_TWOS = 8;
/** Beliefs are taken in these bands, the surest first. */
const BANDS = [0.9, 0.7, 0.5, 0.3];
const MAX_ROUNDS = 4;

/** Lowers the costs of pairs that the order suggests. Returns their diagonals if every two triangles are such a pair. */
function weighOrder({ twins, costs }: Evidence): Int32Array | undefined {
  const count = twins.length / 3;
  const sides = range(count).map((face) => sideToNext(twins, face));
  const isLikely = (h: number): boolean => h >= 0 && costs[h] < 0;
  const following = sides.filter(isLikely);
  if (count < LEAST_FOR_ORDER || following.length < IN_ORDER * count) return undefined;
  const firsts = following.filter((h) => faceOf(h) % 2 === 0);
  const isInTwos = 2 * firsts.length === count;
  for (const h of isInTwos ? firsts : following) costs[twins[h]] = costs[h] -= isInTwos ? IN_TWOS : FOLLOWING;
  return isInTwos ? firsts : undefined;
}

/** For each triangle, the first triangle of its quad, or itself. */
export function* recoverQuads(evidence: Evidence): Steps<Int32Array> {
  const { twins } = evidence;
  const inTwos = weighOrder(evidence);
  const pairing = new Pairing(evidence);
  const { diagonals } = pairing;
  if (inTwos) for (const h of inTwos) pairing.join(h);
  else {
    const chances = yield* stage(0, 0.6, findBeliefs(evidence));
    for (const least of BANDS) {
      for (let h = 0; h < twins.length; h++) if (chances[h] > least && pairing.canJoin(h)) pairing.join(h);
    }
  }
  const isDoubtful = (face: number): boolean =>
    diagonals[face] < 0 || !pairing.isRegular(evidence.corners[diagonals[face]]);
  for (let round = 0, changed = true; round < MAX_ROUNDS && changed; round++) {
    changed = false;
    const work = inSlices(
      round / MAX_ROUNDS,
      (round + 1) / MAX_ROUNDS,
      range(diagonals.length).filter(isDoubtful),
      (faces) => {
        for (const face of faces) if (pairing.improve(face)) changed = true;
      },
    );
    yield* stage(0.6, 1, work);
  }
  if (!inTwos) keepLikelyQuads(evidence, pairing);
  return diagonals.map((h, face) => (h < 0 ? face : Math.min(face, faceOf(twins[h]))));
}
