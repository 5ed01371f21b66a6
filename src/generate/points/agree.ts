// Turns normals to agree with each other. Clusters are joined by the sum of all votes between them,
// the surest first, as in Jakob, Buchenau and Guthe, "Parallel Globally Consistent Normal Orientation of Raw Unorganized
// Point Clouds". So one bad link cannot turn a whole region over, as it can in a spanning tree.
import { groupByKey, range, withRoom } from '../../math/lists.js';
import { between, dot, dotAt, load, vec3 } from '../../math/vec3.js';
import { CellTable } from './cells.js';
import { NEIGHBOURS, type Samples } from './samples.js';

/** Clusters are joined while their mean vote is above each of these in turn. */
const CERTAINTIES = [0.8, 0.5, 0.25, 0.1, 0];
/** Two points lie on one arc up to this share of their distance, or this many deviations of the noise. */
const ARC_SLOPE = 0.2;
const ARC_DEVIATIONS = 3;

const [normal, offset] = [vec3(), vec3()];

/**
 * From 1 if two normals agree to −1 if one should be turned. Mirrored in the plane halfway between the points, one becomes
 * the other, round an edge and through a wall too (Xie and others, "Piecewise C¹ Continuous Surface Reconstruction of
 * Noisy Point Clouds via Local Implicit Quadric Regression").
 */
export function voteOf({ points, normals, noise }: Samples, i: number, j: number): number {
  const blur = (ARC_DEVIATIONS * noise) ** 2;
  const square = dot(between(offset, points, i, j), offset);
  const mine = dot(load(normal, normals, 3 * i), offset);
  const theirs = dotAt(offset, normals, 3 * j);
  const vote = dotAt(normal, normals, 3 * j) - (2 * mine * theirs) / (square + blur);
  const miss = (mine + Math.sign(vote) * theirs) / 2;
  const ratio = (miss * miss) / (ARC_SLOPE * ARC_SLOPE * square + blur);
  return vote / (1 + ratio * ratio);
}

export function turn(normals: Float64Array, i: number): void {
  for (let at = 3 * i; at < 3 * i + 3; at++) normals[at] = -normals[at];
}

/** Sets of points, in which each knows whether it is turned against its parent. */
class Clusters {
  private readonly parents: Int32Array;
  readonly signs: Int8Array;

  constructor(count: number) {
    this.parents = range(count);
    this.signs = new Int8Array(count).fill(1);
  }

  /** Afterwards the point's sign is that against its root. */
  rootOf(i: number): number {
    const { parents, signs } = this;
    // prettier-ignore
    let root = i, sign = 1;
    for (; parents[root] !== root; root = parents[root]) sign *= signs[root];
    while (i !== root) {
      // prettier-ignore
      const next = parents[i], own = signs[i];
      parents[i] = root;
      signs[i] = sign;
      sign *= own;
      i = next;
    }
    return root;
  }

  join(a: number, b: number, vote: number): void {
    const [rootA, rootB] = [this.rootOf(a), this.rootOf(b)];
    if (rootA === rootB) return;
    this.signs[rootA] = (vote < 0 ? -1 : 1) * this.signs[a] * this.signs[b];
    this.parents[rootA] = rootB;
  }
}

/** The votes between clusters. */
class Links {
  readonly pairs = new CellTable();
  /** For each pair, the sum of the votes and their number. */
  tallies = new Float64Array(512);

  add(clusters: Clusters, a: number, b: number, votes: number, count: number): void {
    const rootA = clusters.rootOf(a);
    const rootB = clusters.rootOf(b);
    if (rootA === rootB) return;
    const pair = this.pairs.add(Math.min(rootA, rootB), Math.max(rootA, rootB), 0);
    this.tallies = withRoom(this.tallies, 2 * pair + 2);
    this.tallies[2 * pair] += votes * clusters.signs[a] * clusters.signs[b];
    this.tallies[2 * pair + 1] += count;
  }

  /** Joins each cluster by its strongest link, if that is certain enough. Returns the new links, if anything changed. */
  contract(clusters: Clusters, certainty: number): Links | undefined {
    const { tallies } = this;
    const { keys, count } = this.pairs;
    const strongest = new Map<number, number>();
    for (let pair = 0; pair < count; pair++) {
      const strength = Math.abs(tallies[2 * pair]);
      if (strength < certainty * tallies[2 * pair + 1]) continue;
      for (let at = 3 * pair; at < 3 * pair + 2; at++) {
        const rival = strongest.get(keys[at]);
        if (rival === undefined || strength > Math.abs(tallies[2 * rival])) strongest.set(keys[at], pair);
      }
    }
    if (strongest.size === 0) return undefined;
    for (const pair of strongest.values()) clusters.join(keys[3 * pair], keys[3 * pair + 1], tallies[2 * pair]);
    const links = new Links();
    for (let pair = 0; pair < count; pair++) {
      links.add(clusters, keys[3 * pair], keys[3 * pair + 1], tallies[2 * pair], tallies[2 * pair + 1]);
    }
    return links;
  }
}

/** Makes neighbours agree, and returns the connected parts, largest first, each in the order of the tree. */
export function makeConsistent(samples: Samples): Int32Array[] {
  const { neighbours, normals, radii } = samples;
  const [count, { order }] = [radii.length, samples.tree];
  const clusters = new Clusters(count);
  const votes = new Float32Array(neighbours.length);
  for (let i = 0; i < count; i++) {
    let best = NEIGHBOURS * i;
    for (let at = best + 1; at < NEIGHBOURS * (i + 1); at++) {
      votes[at] = voteOf(samples, i, neighbours[at]);
      if (Math.abs(votes[at]) > Math.abs(votes[best])) best = at;
    }
    if (Math.abs(votes[best]) > CERTAINTIES[0]) clusters.join(i, neighbours[best], votes[best]);
  }
  let links = new Links();
  for (let at = 0; at < votes.length; at++)
    links.add(clusters, Math.floor(at / NEIGHBOURS), neighbours[at], votes[at], 1);
  for (const certainty of CERTAINTIES) {
    for (let next; (next = links.contract(clusters, certainty));) links = next;
  }
  const roots = order.map((i) => clusters.rootOf(i));
  for (let i = 0; i < count; i++) if (clusters.signs[i] < 0) turn(normals, i);
  const { starts, items } = groupByKey(roots, count);
  return [...new Set(roots)]
    .map((root) => items.subarray(starts[root], starts[root + 1]).map((at) => order[at]))
    .sort((a, b) => b.length - a.length);
}
