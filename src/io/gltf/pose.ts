import { ApatchError } from '../../errors.js';
import { normalise } from './conform.js';
import type { Part, Values } from './primitives.js';

/** 4 × 4, column after column, as in glTF. */
export type Matrix = ArrayLike<number>;

export const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export function multiply(a: Matrix, b: Matrix): Matrix {
  const product = new Float64Array(16);
  for (let i = 0; i < 16; i++) for (let k = 0; k < 4; k++) product[i] += a[4 * k + (i % 4)] * b[i - (i % 4) + k];
  return product;
}

/** Fills in the cofactors of the linear part, which carry normals, and returns its determinant. */
function findCofactors(m: Matrix, cofactors: Float64Array): number {
  for (let column = 0; column < 3; column++) {
    const a = 4 * ((column + 1) % 3);
    const b = 4 * ((column + 2) % 3);
    for (let row = 0; row < 3; row++) {
      const i = (row + 1) % 3;
      const j = (row + 2) % 3;
      cofactors[4 * column + row] = m[a + i] * m[b + j] - m[a + j] * m[b + i];
    }
  }
  return m[0] * cofactors[0] + m[1] * cofactors[1] + m[2] * cofactors[2];
}

function apply(m: Matrix, values: Float64Array, at: number, scale: number, shift: number): void {
  const x = values[at];
  const y = values[at + 1];
  const z = values[at + 2];
  for (let k = 0; k < 3; k++) values[at + k] = scale * (m[k] * x + m[4 + k] * y + m[8 + k] * z) + shift * m[12 + k];
}

/** Adds the morph targets in their weights, in place. */
export function morph({ attributes, targets }: Part, weights: readonly number[]): void {
  for (const [i, target] of targets.entries()) {
    for (const [semantic, { size, values }] of weights[i] ? target : []) {
      const base = attributes.get(semantic);
      for (let k = 0; base && size <= base.size && k < values.length; k++) {
        base.values[base.size * Math.floor(k / size) + (k % size)] += weights[i] * values[k];
      }
    }
  }
}

/** The pairs of JOINTS_n and WEIGHTS_n. */
export function listInfluences(
  attributes: ReadonlyMap<string, Values>,
): { joints: Float64Array; weights: Float64Array }[] {
  const sets = [];
  for (;;) {
    const [joints, weights]: (Values | undefined)[] = ['JOINTS', 'WEIGHTS'].map((name) =>
      attributes.get(`${name}_${sets.length}`),
    );
    if (!joints || !weights) return sets;
    sets.push({ joints: joints.values, weights: weights.values });
  }
}

/** The matrix of each vertex under a skin. One with no weight stays where it is. */
export function skinMatrices(
  part: Part,
  jointMatrices: readonly Matrix[],
  where: () => string,
): (vertex: number) => Matrix {
  const sets = listInfluences(part.attributes);
  const blend = new Float64Array(16);
  return (vertex) => {
    let total = 0;
    blend.fill(0);
    for (const { joints, weights } of sets) {
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (!(weights[i] > 0)) continue;
        const matrix = jointMatrices[joints[i]];
        if (!matrix)
          throw new ApatchError(
            'invalid-mesh',
            `${where()} uses joint ${joints[i]}, but its skin has ${jointMatrices.length}`,
          );
        for (let k = 0; k < 16; k++) blend[k] += weights[i] * matrix[k];
        total += weights[i];
      }
    }
    for (let k = 0; k < 16; k++) blend[k] /= total;
    return total > 0 ? blend : IDENTITY;
  };
}

/** Moves a part into the world, in place. A mirror turns its triangles over, so that they still face outwards. */
export function place(part: Part, matrixOf: (vertex: number) => Matrix): void {
  const [positions, normals, tangents] = ['POSITION', 'NORMAL', 'TANGENT'].map((name) => part.attributes.get(name));
  const cofactors = new Float64Array(16);
  let mirrored = 0;
  for (let vertex = 0; positions && vertex < part.vertexCount; vertex++) {
    const matrix = matrixOf(vertex);
    const sign = findCofactors(matrix, cofactors) < 0 ? -1 : 1;
    if (sign < 0) mirrored++;
    apply(matrix, positions.values, 3 * vertex, 1, 1);
    if (normals) {
      apply(cofactors, normals.values, 3 * vertex, sign, 0);
      if (!normalise(normals.values, 3 * vertex)) normals.values.fill(0, 3 * vertex, 3 * vertex + 3);
    }
    if (tangents?.size === 4) {
      apply(matrix, tangents.values, 4 * vertex, 1, 0);
      normalise(tangents.values, 4 * vertex);
      tangents.values[4 * vertex + 3] *= sign;
    }
  }
  const { indices } = part;
  if (2 * mirrored > part.vertexCount) part.indices = indices.map((_, i) => indices[i + [0, 1, -1][i % 3]]);
}
