import { dot, type Vec3 } from '../math/vec3.js';

/** The weight of a face in a vertex normal, from its two edges at that vertex and its area. */
export const normalWeights = {
  angle: (d: Vec3, e: Vec3): number =>
    Math.acos(Math.max(-1, Math.min(1, dot(d, e) / Math.sqrt(dot(d, d) * dot(e, e))))) || 0,
  uniform: (): number => 1,
  area: (_d: Vec3, _e: Vec3, area: number): number => area,
  'inverse-area': (_d: Vec3, _e: Vec3, area: number): number => (area > 0 ? 1 / area : 0),
  /** Exact on spheres: Max, "Weights for Computing Vertex Normals from Facet Normals". */
  sphere: (d: Vec3, e: Vec3, area: number): number => (area > 0 ? area / dot(d, d) / dot(e, e) : 0),
};

export type NormalWeighting = keyof typeof normalWeights;
