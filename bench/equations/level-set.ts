import type { ManifoldToplevel, Vec3 } from 'manifold-3d';
import type { Triangles } from '../support/distance.js';
import { chordError, type Implicit } from './distance.js';

/** A surface that is negative inside. */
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

/** The triangles that have at least so many corners off the box. */
function offTheBox({ positions, indices }: Triangles, { reach }: Solid, corners: number): Triangles {
  const isInside = (v: number): boolean => reach.every((half, k) => Math.abs(positions[3 * v + k]) < 0.999 * half);
  const kept: number[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const face = [indices[at], indices[at + 1], indices[at + 2]];
    if (face.filter(isInside).length >= corners) kept.push(...face);
  }
  return { positions, indices: Uint32Array.from(kept) };
}

/**
 * Refines Manifold's grid in small steps, and gives the first one that is within `error`. Its caps are not counted, and
 * nothing that touches them is measured.
 */
export function gridWithin(
  manifold: ManifoldToplevel,
  solid: Solid,
  error: number,
  snap: number,
): Grid & { triangles: number; error: number } {
  for (let edgeLength = Math.max(...solid.reach) / 4; ;) {
    const mesh = levelSet(manifold, solid, { edgeLength, snap });
    const found = chordError(offTheBox(mesh, solid, 3), solid.f);
    if (found <= error)
      return { edgeLength, snap, triangles: offTheBox(mesh, solid, 1).indices.length / 3, error: found };
    // The error goes with the square of the spacing. Half of that step leaves room for its scatter.
    edgeLength *= Math.min(0.98, (error / found) ** 0.25);
  }
}
