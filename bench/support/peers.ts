import type { ManifoldToplevel } from 'manifold-3d';
import type { Triangles as AnyTriangles } from './distance.js';

export type Triangles = AnyTriangles<Float32Array>;

export async function loadManifold(): Promise<ManifoldToplevel> {
  const manifold = await (await import('manifold-3d')).default();
  manifold.setup();
  return manifold;
}

/** Manifold's whole job, from arrays to arrays. It throws on a mesh that is not closed and manifold. */
export function smoothWithManifold({ Manifold, Mesh }: ManifoldToplevel, model: Triangles, level: number): Triangles {
  const coarse = new Manifold(new Mesh({ numProp: 3, vertProperties: model.positions, triVerts: model.indices }));
  const smooth = coarse.smoothOut(180);
  const fine = smooth.refine(level);
  const { vertProperties, triVerts } = fine.getMesh();
  for (const solid of [coarse, smooth, fine]) solid.delete();
  return { positions: vertProperties, indices: triVerts };
}

/** Loop subdivision by three-subdivide, from arrays to arrays. */
export async function loadLoopSubdivision(): Promise<(model: Triangles, rounds: number) => unknown> {
  const { BufferAttribute, BufferGeometry } = await import('three');
  const { LoopSubdivision } = await import('three-subdivide/build/index.module.js');
  return ({ positions, indices }, rounds) => {
    const geometry = new BufferGeometry().setIndex(new BufferAttribute(indices, 1));
    return LoopSubdivision.modify(geometry.setAttribute('position', new BufferAttribute(positions, 3)), rounds, {
      split: false,
    });
  };
}
