// Measures of a shell that use only its tessellation and the public queries.
import { closestPoint, tessellate, type Mesh } from 'apatch';
import type { Shell } from 'apatch/shell';

const POISSON = 0.3;

/** Distances from the inner wall to the input vertices that decimation removed. The mesh must be that wall. */
export function removedErrors(shell: Shell, { positions }: Mesh): { rms: number; max: number } {
  const wall = shell.withLayer(-1);
  const kept = new Set(tessellate(wall, { level: 1, sources: true }).sources?.vertices);
  const errors = [];
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    if (kept.has(vertex)) continue;
    errors.push(
      closestPoint(
        wall,
        [0, 1, 2].map((k) => positions[3 * vertex + k]),
      )?.distance ?? NaN,
    );
  }
  return { rms: Math.hypot(...errors) / Math.sqrt(errors.length), max: Math.max(...errors) };
}

/** ∫ κ₁² + 2μ κ₁κ₂ + κ₂² dA over the mid-surface, from how the normals turn across each small triangle. */
export function strainEnergy(shell: Shell, level = 12): number {
  const { positions, normals, indices } = tessellate(shell.withLayer(0), { level });
  const step = (array: Float64Array, h: number, k: number): number[] =>
    [0, 1, 2].map((axis) => array[3 * indices[h + k] + axis] - array[3 * indices[h] + axis]);
  const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  let energy = 0;
  for (let h = 0; h < indices.length; h += 3) {
    const [pu, pv, nu, nv] = [step(positions, h, 1), step(positions, h, 2), step(normals, h, 1), step(normals, h, 2)];
    const [e, f, g] = [dot(pu, pu), dot(pu, pv), dot(pv, pv)];
    const [l, m, n] = [dot(nu, pu), (dot(nu, pv) + dot(nv, pu)) / 2, dot(nv, pv)];
    const square = e * g - f * f;
    const trace = (l * g - 2 * m * f + n * e) / square;
    energy += ((trace * trace - (2 * (1 - POISSON) * (l * n - m * m)) / square) * Math.sqrt(square)) / 2;
  }
  return energy;
}
