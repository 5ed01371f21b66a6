import type { ManifoldToplevel, Vec3 } from 'manifold-3d';
import { chordError, type Implicit, type Triangles } from './distance.js';

/** A closed surface that is negative inside. */
export interface Solid {
  f: Implicit;
  /** The half sides of a box that holds it. */
  reach: Vec3;
}

export interface Grid {
  edgeLength: number;
  /** How near to the surface Manifold moves its vertices, or −1 to interpolate them. */
  snap: number;
}

export function levelSet(
  { Manifold }: ManifoldToplevel,
  { f, reach: [x, y, z] }: Solid,
  { edgeLength, snap }: Grid,
): Triangles {
  const solid = Manifold.levelSet(
    (p) => -f(p[0], p[1], p[2]),
    { min: [-x, -y, -z], max: [x, y, z] },
    edgeLength,
    0,
    snap,
  );
  const { vertProperties, triVerts } = solid.getMesh();
  solid.delete();
  return { positions: vertProperties, indices: triVerts };
}

/**
 * Refines Manifold's grid for as long as its error stays above `error`, and gives the last such grid: one that has
 * fewer triangles than an equal error would take.
 */
export function gridAbove(
  manifold: ManifoldToplevel,
  solid: Solid,
  error: number,
  snap: number,
): Grid & { triangles: number; error: number } {
  let last = { edgeLength: NaN, snap, triangles: 0, error: Infinity };
  for (let edgeLength = Math.max(...solid.reach) / 8; ;) {
    const mesh = levelSet(manifold, solid, { edgeLength, snap });
    const found = chordError(mesh, solid.f);
    if (found <= error) return last;
    last = { edgeLength, snap, triangles: mesh.indices.length / 3, error: found };
    // The error goes with the square of the spacing. Half of that step leaves room for its scatter.
    edgeLength *= Math.min(0.97, (error / found) ** 0.25);
  }
}
