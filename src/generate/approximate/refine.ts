// Rivara's longest-edge bisection, which leaves no hanging vertex and in the plane at worst halves the smallest angle.
import type { Steps } from '../../steps.js';
import type { Edge, Face } from './elements.js';
import { distanceOver, jumpOn, slipOver, touchesSingularity, type Distance } from './measure.js';
import type { Network } from './network.js';

export interface Goal {
  angle: number;
  tolerance: number;
  uvTolerance: number;
  featureSize: number;
  maxPatches: number;
}

export interface Outcome {
  angle: number;
  error: number;
  /** How far a texture slips, if there is a limit on that. */
  slip: number;
  /** The face that falls shortest, unless the goal was met. */
  worst?: Face;
  isOverBudget: boolean;
  /** Without a surface to sample, refinement can make things worse. This is the patch count at which they were best. */
  bestCount: number;
}

/** Edges under this share of the diagonal are not split: float32 could not tell their points apart. */
const SHORTEST = 1e-5;
/** Sound triangles reach that length well before this. */
const MAX_BISECTIONS = 60;
/** Refining from estimates ends after this many rounds without a smaller jump. */
const PATIENCE = 10;
/** Each round takes the faults within this factor of the worst, so that a budget is spent where it counts. */
const ROUND_SPAN = 8;
/** Faces between two yields. */
const SLICE = 16;
/** Progress is the share of sound faces less this, since the last faults take several rounds. */
const PROGRESS_RESERVE = 0.1;

const longestOf = (edges: Edge[]): Edge => edges.reduce((a, b) => (b.span > a.span ? b : a));

/** Follows ever longer edges to one that is the longest of all its faces. */
function terminalEdge(face: Face): Edge {
  for (let edge = longestOf(face.edges); ;) {
    const longer = longestOf([edge, ...edge.faces.flatMap(({ edges }) => edges)]);
    if (longer === edge) return edge;
    edge = longer;
  }
}

export function* refine(network: Network, goal: Goal): Steps<Outcome> {
  const { pointOver, size, maxBisections = MAX_BISECTIONS } = network.sheet;
  const distances = new WeakMap<Face, Distance>();
  const distanceOf = (face: Face, enough: number): Distance | undefined => {
    if (!pointOver) return undefined;
    let known = distances.get(face);
    if (!known || known.value > enough || [...known.witnesses].some(({ isGone }) => isGone)) {
      distances.set(face, (known = distanceOver(face, pointOver, goal.featureSize, enough)));
    }
    return known;
  };
  const slips = new WeakMap<Face, number>();
  const slipOf = (face: Face): number => {
    if (goal.uvTolerance === Infinity) return 0;
    if (!slips.has(face)) slips.set(face, slipOver(face, pointOver!));
    return slips.get(face)!;
  };
  const canSplit = (face: Face): boolean =>
    face.bisections < maxBisections && longestOf(face.edges).span > SHORTEST * size;
  let progress = 0;

  /** Faces that fall short, with the factor by which they do, worst first. */
  function* findFaults(isFinal: boolean): Steps<[Face, number][]> {
    const faults: [Face, number][] = [];
    let count = 0;
    for (const face of network.faces) {
      if (++count % SLICE === 0) yield progress;
      let excess = face.isFolded && !touchesSingularity(face) ? ROUND_SPAN : 0;
      for (const edge of face.edges) {
        // Of the patches on an edge, the larger is the likelier cause.
        const own = longestOf(face.edges).span;
        const isLargest = edge.faces.every((other) => longestOf(other.edges).span <= own);
        if (isLargest) excess = Math.max(excess, jumpOn(edge) / goal.angle);
      }
      if (excess <= 1) excess = slipOf(face) / goal.uvTolerance;
      if (excess > 1) faults.push([face, excess]);
      if (excess > 1 && !isFinal) continue;
      if (isFinal && (distances.get(face)?.value ?? 0) > goal.tolerance) distances.delete(face);
      const distance = distanceOf(face, isFinal ? Infinity : goal.tolerance);
      if (distance && distance.value > goal.tolerance) faults.push([distance.culprit, distance.value / goal.tolerance]);
    }
    return faults.sort((a, b) => b[1] - a[1]);
  }

  let isOverBudget = false;
  const best = { angle: Infinity, count: 0, age: 0 };
  const largestJump = (): number => [...network.edges.values()].reduce((max, edge) => Math.max(max, jumpOn(edge)), 0);
  let faults: [Face, number][];
  do {
    faults = (yield* findFaults(false)).filter(([face]) => canSplit(face));
    const angle = largestJump();
    if (pointOver || angle < best.angle) Object.assign(best, { angle, count: network.faces.size, age: 0 });
    else if (++best.age > PATIENCE) break;
    progress = Math.max(progress, 1 - faults.length / network.faces.size - PROGRESS_RESERVE);
    for (const [face, excess] of faults) {
      if (isOverBudget || excess < Math.min(faults[0][1], ROUND_SPAN ** 2) / ROUND_SPAN) break;
      while (!face.isGone && canSplit(face) && !isOverBudget) {
        const edge = terminalEdge(face);
        isOverBudget = network.faces.size + edge.faces.length > goal.maxPatches;
        if (!isOverBudget) network.bisect(edge);
      }
      yield progress;
    }
  } while (faults.length > 0 && !isOverBudget);

  const worst = (yield* findFaults(true))[0]?.[0];
  const error = [...network.faces].reduce((max, face) => Math.max(max, distances.get(face)?.value ?? 0), 0);
  const angle = largestJump();
  return {
    angle,
    error,
    slip: [...network.faces].reduce((max, face) => Math.max(max, slipOf(face)), 0),
    worst,
    isOverBudget,
    bestCount: pointOver || angle < best.angle ? network.faces.size : best.count,
  };
}
