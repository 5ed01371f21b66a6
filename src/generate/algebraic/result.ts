import { connectedGroups } from '../../math/lists.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { SurfaceSample } from '../../schemes/hermite/options.js';
import { isInside } from './mesh/chords.js';
import { Octree, type Ball } from './mesh/octree.js';
import { topologyOf, verticesOf, type Component } from './mesh/topology.js';
import { after, cornersOf, facesOn } from './mesh/triangulation.js';
import type { Face, Vertex } from './mesh/vertex.js';
import { Nearest, sampleOf, type TrueSurface } from './nearest.js';
import type { Space } from './space.js';

type Position = [number, number, number];

/** What a mesher found. */
export interface EquationReport {
  /** The connected parts of the mesh, largest first. An empty surface has none. */
  components: Component[];
  /** Isolated points with no single tangent plane: apexes, nodes, pinches, and lone real points. */
  singularPoints: Position[];
  /**
   * Curves of such points, each as unordered samples. Curves that meet count as one. Sheets end on such a curve without
   * being welded, so there `components` describes the mesh and not the surface.
   */
  singularCurves: Position[][];
  /** The real base points of a rational surface, as (s, t, w) with w = 1, or w = 0 at infinity. */
  basePoints: Position[];
  /** Whether the box cut the surface. The domain of an implicit patch counts as its box. */
  isCut: boolean;
  /** Anything else that the caller should know, in words. */
  warnings: string[];
  /** The tolerance that was used. */
  tolerance: number;
}

/** A triangle mesh whose vertices lie on the surface of an equation. */
export interface EquationMesh {
  positions: Float64Array;
  /** The surface's own unit normals. An isolated singular point has a zero vector. */
  normals: Float64Array;
  /**
   * The second fundamental form at each vertex, as the entries xx, yy, zz, xy, yz, zx of a symmetric matrix. It is
   * positive where the surface bends away from its normal, and zero at singular vertices.
   */
  curvatures: Float64Array;
  indices: Uint32Array;
  report: EquationReport;
  /**
   * This mesh with the exact surface behind it, for `approximateSurface`. It holds a function, so it is left out when
   * the mesh is copied or posted to another thread.
   */
  readonly source: { mesh: Mesh; nearest: (point: Position, normal: Position) => SurfaceSample };
}

/** The faces of one polynomial or parameterisation. */
export interface Part {
  faces: Face[];
  surface: TrueSurface;
}

export interface Findings extends Partial<Pick<EquationReport, 'basePoints' | 'warnings'>> {
  /** Singular points, each with the distance within which another belongs to the same curve. */
  singular: Ball[];
}

/** Groups balls that hold each other's centres. */
function chainsOf(balls: Ball[], { goal }: Space): Vec3[][] {
  const tree = new Octree(goal.size);
  for (const ball of balls) tree.add(ball);
  return connectedGroups(balls, ({ centre }) => tree.near(centre, 0)).map((chain) => chain.map(({ centre }) => centre));
}

const isOnBoundary = (v: Vertex): boolean => v.faces.some((face) => facesOn(v, after(face, v)).length === 1);

export function assemble(parts: readonly Part[], findings: Findings, space: Space): EquationMesh {
  const faces = parts.flatMap((part) => part.faces);
  const numbers = new Map<Vertex, number>();
  const indices = new Uint32Array(3 * faces.length);
  faces.forEach((face, i) => {
    cornersOf(face).forEach((v, k) => {
      if (!numbers.has(v)) numbers.set(v, numbers.size);
      indices[3 * i + k] = numbers.get(v) ?? 0;
    });
  });
  const [positions, normals, curvatures] = [3, 3, 6].map((size) => new Float64Array(size * numbers.size));
  const components = topologyOf(faces);
  const nearest = new Nearest(space, numbers.size);
  for (const part of parts) {
    for (const v of verticesOf(part.faces)) {
      const i = numbers.get(v) ?? 0;
      const { position, normal, curvature } = sampleOf(v, part.surface, space);
      positions.set(position, 3 * i);
      normals.set(normal, 3 * i);
      curvatures.set(curvature, 6 * i);
      nearest.add(v, part.surface);
    }
  }
  const chains = chainsOf(findings.singular, space)
    .map((chain) => chain.filter((p) => isInside(p, space.goal)).map((p) => space.toWorld(p)))
    .filter((chain) => chain.length > 0);
  const report = {
    components,
    singularPoints: chains.filter((chain) => chain.length === 1).flat(),
    singularCurves: chains.filter((chain) => chain.length > 1),
    basePoints: findings.basePoints ?? [],
    isCut: faces.some((face) => cornersOf(face).some((v) => v.planes !== 0 && isOnBoundary(v))),
    warnings: findings.warnings ?? [],
    tolerance: space.goal.tolerance * space.scale,
  };
  const source = { mesh: { positions, normals, indices }, nearest: nearest.find.bind(nearest) };
  const mesh = { positions, normals, curvatures, indices, report, source };
  return Object.defineProperty(mesh, 'source', { enumerable: false });
}
