import type { Attribute } from '../../mesh/mesh.js';

/** Three coarse vertices and their weights for each fine vertex. */
export interface Sources {
  vertices: ArrayLike<number>;
  weights: ArrayLike<number>;
}

/** The sources of the fine vertices `rows`, for a part whose coarse vertices start at `first`. */
export function pickSources({ vertices, weights }: Sources, rows: ArrayLike<number>, first: number): Sources {
  const picked = { vertices: new Int32Array(3 * rows.length), weights: new Float64Array(3 * rows.length) };
  for (let i = 0; i < picked.weights.length; i++) {
    const from = 3 * rows[Math.floor(i / 3)] + (i % 3);
    picked.weights[i] = weights[from];
    // A source with no weight may lie in another part.
    picked.vertices[i] = weights[from] === 0 ? 0 : vertices[from] - first;
  }
  return picked;
}

export function interpolate({ size, values }: Attribute, { vertices, weights }: Sources): Float32Array<ArrayBuffer> {
  const blended = new Float32Array((size * weights.length) / 3);
  for (let i = 0, at = 0; i < weights.length; i += 3) {
    for (let k = 0; k < size; k++) {
      let sum = 0;
      for (let s = i; s < i + 3; s++) if (weights[s] !== 0) sum += weights[s] * values[size * vertices[s] + k];
      blended[at++] = sum;
    }
  }
  return blended;
}

/** The coarse vertex with the most weight, for values that are labels and cannot be blended. */
export function nearest({ vertices, weights }: Sources): Int32Array {
  return new Int32Array(weights.length / 3).map((_, i) => {
    let best = 3 * i;
    for (let s = 3 * i + 1; s < 3 * i + 3; s++) if (weights[s] > weights[best]) best = s;
    return vertices[best];
  });
}

export interface Influences<Joints, Weights> {
  joints: Joints;
  weights: Weights;
}

/**
 * Blends skin weights joint by joint and keeps the heaviest, four to a set. Ties go to the lower joint, so that both
 * sides of a seam choose alike and it stays closed in motion.
 */
export function blendInfluences(
  sets: readonly Influences<Float64Array, Float64Array>[],
  sources: Sources,
): Influences<Uint16Array<ArrayBuffer>, Float32Array<ArrayBuffer>>[] {
  const count = sets.length > 0 ? sources.weights.length / 3 : 0;
  const blended = sets.map(() => ({ joints: new Uint16Array(4 * count), weights: new Float32Array(4 * count) }));
  const sums = new Float64Array(65536);
  const joints: number[] = [];
  const heaviestFirst = (a: number, b: number): number => Math.fround(sums[b]) - Math.fround(sums[a]) || a - b;
  for (let vertex = 0; vertex < count; vertex++) {
    for (let s = 3 * vertex; s < 3 * vertex + 3; s++) {
      for (const set of sets) {
        for (let i = 4 * sources.vertices[s], end = i + 4; i < end; i++) {
          const share = sources.weights[s] * set.weights[i];
          if (!(share > 1e-30)) continue;
          if (sums[set.joints[i]] === 0) joints.push(set.joints[i]);
          sums[set.joints[i]] += share;
        }
      }
    }
    joints.sort(heaviestFirst);
    const kept = Math.min(joints.length, 4 * sets.length);
    let total = 0;
    for (let k = 0; k < kept; k++) total += sums[joints[k]];
    for (let k = 0; k < kept; k++) {
      blended[k >> 2].joints[4 * vertex + (k & 3)] = joints[k];
      blended[k >> 2].weights[4 * vertex + (k & 3)] = sums[joints[k]] / total;
    }
    if (kept === 0) blended[0].weights[4 * vertex] = 1;
    while (joints.length > 0) sums[joints.pop() as number] = 0;
  }
  return blended;
}
