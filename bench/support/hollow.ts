// Measures a hollowed solid, with none of the library's code.
import type { ManifoldToplevel } from 'manifold-3d';
import { distanceTo, type Triangles } from './distance.js';

/** A face is sampled on a grid of at least so many steps a side, and of no more than this share of the thickness. */
const [LEAST_STEPS, STEP] = [3, 0.5];

/** The least and the mean distance from the cavities' faces, which follow `outerTriangles`, to the outer wall. */
export function depthsOf(
  { positions, indices }: Triangles,
  outerTriangles: number,
  thickness: number,
): { least: number; mean: number } {
  const distance = distanceTo({ positions, indices: indices.subarray(0, 3 * outerTriangles) });
  let [least, sum, count] = [Infinity, 0, 0];
  for (let h = 3 * outerTriangles; h < indices.length; h += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => [...positions.subarray(3 * indices[h + k], 3 * indices[h + k] + 3)]);
    const span = (p: number[], q: number[]): number => Math.hypot(...p.map((x, k) => x - q[k]));
    const steps = Math.max(LEAST_STEPS, Math.ceil(Math.max(span(a, b), span(b, c), span(c, a)) / (STEP * thickness)));
    for (let i = 0; i <= steps; i++) {
      for (let j = 0; i + j <= steps; j++) {
        const [x, y, z] = a.map((start, k) => start + (i * (b[k] - start) + j * (c[k] - start)) / steps);
        const depth = distance(x, y, z) / thickness;
        [least, sum, count] = [Math.min(least, depth), sum + depth, count + 1];
      }
    }
  }
  return { least, mean: sum / count };
}

/** The volume that Manifold finds, once vertices at the same float32 position are one. It throws if that is no solid. */
export function manifoldVolume({ Manifold, Mesh }: ManifoldToplevel, { positions, indices }: Triangles): number {
  const vertProperties = Float32Array.from(positions);
  const firsts = new Map<string, number>();
  const welded = new Uint32Array(positions.length / 3).map((_, v) => {
    const key = `${vertProperties[3 * v]} ${vertProperties[3 * v + 1]} ${vertProperties[3 * v + 2]}`;
    return firsts.get(key) ?? (firsts.set(key, v), v);
  });
  const solid = new Manifold(new Mesh({ numProp: 3, vertProperties, triVerts: indices.map((v) => welded[v]) }));
  const volume = solid.volume();
  solid.delete();
  return volume;
}
