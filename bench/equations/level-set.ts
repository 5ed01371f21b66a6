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

/** The triangles that do not touch the box, so that its caps count neither as errors nor as triangles. */
function withoutCaps({ positions, indices }: Triangles, { reach }: Solid): Triangles {
  const isInside = (v: number): boolean => reach.every((half, k) => Math.abs(positions[3 * v + k]) < 0.999 * half);
  const kept: number[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const face = [indices[at], indices[at + 1], indices[at + 2]];
    if (face.every(isInside)) kept.push(...face);
  }
  return { positions, indices: Uint32Array.from(kept) };
}

/** Refines Manifold's grid in small steps, and gives the first one that is within `error`. */
export function gridWithin(
  manifold: ManifoldToplevel,
  solid: Solid,
  error: number,
  snap: number,
): Grid & { triangles: number; error: number } {
  for (let edgeLength = Math.max(...solid.reach) / 8; ;) {
    const mesh = withoutCaps(levelSet(manifold, solid, { edgeLength, snap }), solid);
    const found = chordError(mesh, solid.f);
    if (found <= error) return { edgeLength, snap, triangles: mesh.indices.length / 3, error: found };
    // The error goes with the square of the spacing. Half of that step leaves room for its scatter.
    edgeLength *= Math.min(0.98, (error / found) ** 0.25);
  }
}
