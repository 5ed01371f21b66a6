// Belief propagation. Each edge is a diagonal or not; a triangle has at most one, and a vertex likes four faces. Each
// triangle and vertex tells its edges the odds that it sees, so what is plain in one place settles doubts far away.
import { groupByKey, type Lists } from '../../math/lists.js';
import type { Steps } from '../../steps.js';
import { next, previous } from '../edges.js';
import { MOST_FACES, VALENCE_COSTS, type Evidence } from './evidence.js';

/** Visits to a vertex, on average, after which doubts are left as they are. */
const MAX_VISITS = 40;
/** A smaller change in a probability is not passed on. */
const SETTLED = 0.01;
/** Costs count at this share, since the short loops of a mesh bring each back as if it were news. */
const TRUST = 0.7;
/** What a triangle tells each side before it has heard of the others. */
const FIRST_ODDS = 0.12;
/** Visits between two yields. */
const SLICE = 4096;

const STATES = MOST_FACES + 1;
const LIKELIHOODS = VALENCE_COSTS.map((cost) => Math.exp(-TRUST * cost));

class Beliefs {
  readonly around: Lists;
  readonly #evidence: Evidence;
  /** Per half-edge: the odds from its cost, from its triangle and from the vertex that it leaves. */
  readonly #prior: Float64Array;
  readonly #fromFace: Float64Array;
  readonly #fromVertex: Float64Array;
  /** For the vertex in hand: what each edge thinks, and the likelihood of the edges from it on by the count before. */
  readonly #shares: Float64Array;
  readonly #ahead: Float64Array;
  readonly #behind = new Float64Array(STATES);

  constructor(evidence: Evidence) {
    const { corners, costs, isBorder } = evidence;
    this.#evidence = evidence;
    this.around = groupByKey(corners, isBorder.length);
    this.#prior = costs.map((cost) => Math.exp(-TRUST * cost));
    this.#fromFace = new Float64Array(corners.length).fill(FIRST_ODDS);
    this.#fromVertex = new Float64Array(corners.length).fill(1);
    const { starts } = this.around;
    let most = 0;
    for (let vertex = 0; vertex < isBorder.length; vertex++) most = Math.max(most, starts[vertex + 1] - starts[vertex]);
    this.#shares = new Float64Array(most);
    this.#ahead = new Float64Array(STATES * (most + 1));
  }

  /** The odds of an edge without the word of this half-edge's triangle. */
  #towardsFace(h: number): number {
    const twin = this.#evidence.twins[h];
    return twin < 0 ? 0 : this.#prior[h] * this.#fromFace[twin] * this.#fromVertex[h] * this.#fromVertex[twin];
  }

  odds(h: number): number {
    return this.#towardsFace(h) * this.#fromFace[h];
  }

  /** Hears the triangles at a vertex, and then the vertex. */
  visit(vertex: number): void {
    const { starts, items } = this.around;
    const [fromFace, fromVertex, shares, ahead, behind] = [
      this.#fromFace,
      this.#fromVertex,
      this.#shares,
      this.#ahead,
      this.#behind,
    ];
    const first = starts[vertex];
    const count = starts[vertex + 1] - first;
    for (let i = 0; i < count; i++) {
      const h = items[first + i];
      const a = this.#towardsFace(h);
      const b = this.#towardsFace(next(h));
      const c = this.#towardsFace(previous(h));
      fromFace[h] = 1 / (1 + b + c);
      fromFace[next(h)] = 1 / (1 + c + a);
      fromFace[previous(h)] = 1 / (1 + a + b);
    }
    // Each half-edge that leaves the vertex and is no diagonal starts a face.
    const row = STATES * this.#evidence.isBorder[vertex];
    for (let k = 0; k < STATES; k++) ahead[STATES * count + k] = LIKELIHOODS[row + k];
    for (let i = count - 1; i >= 0; i--) {
      const odds = this.odds(items[first + i]) / fromVertex[items[first + i]];
      const share = (shares[i] = odds / (1 + odds));
      for (let k = 0, at = STATES * (i + 1); k <= i && k < STATES; k++, at++) {
        ahead[at - STATES] = share * ahead[at] + (1 - share) * ahead[k < MOST_FACES ? at + 1 : at];
      }
    }
    behind[0] = 1;
    for (let i = 0; i < count; i++) {
      let asDiagonal = 0;
      let asSide = 0;
      if (i < MOST_FACES) behind[i + 1] = 0;
      for (let k = Math.min(i, MOST_FACES); k >= 0; k--) {
        const more = Math.min(k + 1, MOST_FACES);
        const chance = behind[k];
        asDiagonal += chance * ahead[STATES * (i + 1) + k];
        asSide += chance * ahead[STATES * (i + 1) + more];
        behind[k] = chance * shares[i];
        behind[more] += chance * (1 - shares[i]);
      }
      fromVertex[items[first + i]] = asDiagonal / asSide;
    }
  }
}

/** For each half-edge, the probability that it is a diagonal. Only vertices near a change are visited again. */
export function* findBeliefs(evidence: Evidence): Steps<Float32Array> {
  const { corners, isBorder } = evidence;
  const beliefs = new Beliefs(evidence);
  const { starts, items } = beliefs.around;
  const chances = new Float32Array(corners.length).fill(-1);
  const queue = new Int32Array(isBorder.length);
  const isQueued = new Uint8Array(queue.length);
  let [head, tail] = [0, 0];
  const enqueue = (vertex: number): void => {
    if (isQueued[vertex]) return;
    isQueued[vertex] = 1;
    queue[tail++ % queue.length] = vertex;
  };
  const work = (end: number): void => {
    for (; head < tail && head < end; head++) {
      const vertex = queue[head % queue.length];
      isQueued[vertex] = 0;
      beliefs.visit(vertex);
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
        const h = items[i];
        const chance = 1 - 1 / (1 + beliefs.odds(h));
        if (Math.abs(chance - chances[h]) < SETTLED) continue;
        chances[h] = chance;
        enqueue(corners[next(h)]);
        enqueue(corners[previous(h)]);
      }
    }
  };
  for (let vertex = 0; vertex < queue.length; vertex++) if (starts[vertex + 1] > starts[vertex]) enqueue(vertex);
  const budget = MAX_VISITS * tail;
  while (head < tail && head < budget) {
    work(Math.min(head + SLICE, budget));
    yield head / budget;
  }
  return chances;
}
