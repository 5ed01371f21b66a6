import type { Rig } from '../../pose/rig.js';
import type { SurfacePoint } from '../../query/point.js';
import type { Surface } from '../../surface/surface.js';
import { noteRig } from '../measures.js';
import type { Joined, Part } from './primitive.js';

/** One surface of a scene: some primitives that touch, in one pose, and the engine's meshes that show them. */
export class Figure<Owner> {
  readonly surface: Surface;
  readonly parts: readonly Part[];
  /** For each place in which it is drawn, the owner of each part. */
  readonly copies: Owner[][] = [];
  /** Only if it deforms. */
  readonly rig?: Rig;
  private readonly targets: { part: number; target: number }[];
  private readonly weights: Float64Array;

  constructor(surface: Surface, { parts, morphs }: Joined, rig?: Rig) {
    this.surface = surface;
    this.parts = parts;
    this.rig = rig;
    this.targets = morphs.map(({ part, target }) => ({ part, target }));
    this.weights = new Float64Array(morphs.length);
    if (rig) noteRig(rig);
  }

  /**
   * Takes each joint's matrix, from rest to the posed mesh's own space, and each part's morph weights. Returns whether
   * they have changed, for otherwise it does nothing.
   */
  pose(matrices: ArrayLike<number> | undefined, weightOf: (part: number, target: number) => number): boolean {
    const { rig, surface, targets, weights } = this;
    const { version } = surface;
    for (let i = 0; i < targets.length; i++) weights[i] = weightOf(targets[i].part, targets[i].target);
    rig?.pose({ matrices, weights: targets.length > 0 ? weights : undefined });
    return surface.version !== version;
  }
}

/** A point with a part's own numbers for its face and vertices, or undefined if it is on another part. */
export function pointOnPart(
  { firstFace, faceCount, firstVertex }: Part,
  point: SurfacePoint,
): SurfacePoint | undefined {
  const face = point.face - firstFace;
  if (face < 0 || face >= faceCount) return undefined;
  return { ...point, face, vertices: point.vertices.map((vertex) => vertex - firstVertex) as SurfacePoint['vertices'] };
}
