import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { pointsOf, type Shape } from './shapes.js';

/** Collapses edges until about so many faces are left. The vertices that stay do not move. */
export async function decimate(shape: Shape, faces: number): Promise<Shape> {
  await MeshoptSimplifier.ready;
  const [indices, positions] = [Uint32Array.from(shape.indices), Float32Array.from(shape.positions)];
  const [corners] = MeshoptSimplifier.simplify(indices, positions, 3, 3 * faces, 1, ['Regularize']);
  const kept = [...new Set(corners)];
  const points = pointsOf(shape);
  return {
    positions: kept.flatMap((vertex) => points[vertex]),
    indices: [...corners].map((vertex) => kept.indexOf(vertex)),
  };
}
