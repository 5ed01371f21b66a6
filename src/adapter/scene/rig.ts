// Morphs and skins a surface's vertices on the CPU.
import type { Surface } from '../../surface/surface.js';
import type { Joined, Morph, Skin } from './primitive.js';

export interface Rig {
  pose(pose: { matrices?: ArrayLike<number>; weights?: ArrayLike<number> }): void;
}

export function createRig(surface: Surface, rig: Partial<Skin> & { morphs: Morph[] }, mesh: Joined['mesh']): Rig {
  const { joints, weights: shares, morphs } = rig;
  return {
    pose({ matrices, weights }) {
      const move = (key: keyof Morph, w: number): Float64Array => {
        const rest = Float64Array.from(mesh[key]!);
        morphs.forEach((morph, j) => rest.forEach((_, i) => (rest[i] += weights![j] * (morph[key]?.[i] ?? 0))));
        if (!joints || !shares || !matrices) return rest;
        const count = (3 * joints.length) / rest.length;
        return rest.map((_, i) => {
          const k = i % 3;
          let sum = 0;
          for (let j = (count * (i - k)) / 3, end = j + count; j < end; j++) {
            for (let c = 0; c < 4; c++)
              sum += shares[j] * matrices[16 * joints[j] + 4 * c + k] * (c < 3 ? rest[i - k + c] : w);
          }
          return sum;
        });
      };
      const hasNormals = mesh.normals && surface.report.normals === 'given';
      surface.update({ positions: move('positions', 1), normals: hasNormals ? move('normals', 0) : undefined });
    },
  };
}
