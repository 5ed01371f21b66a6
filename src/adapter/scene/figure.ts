import { createRig, type Rig } from './rig.js';
import type { SurfacePoint } from '../../query/point.js';
import type { Surface } from '../../surface/surface.js';
import type { Joined, Part } from './primitive.js';

/** Writes a number as float32, and says whether that changed it. */
function change(values: Float32Array, at: number, value: number): boolean {
  const old = values[at];
  values[at] = value;
  return values[at] !== old;
}

/** One surface of a scene: some primitives that touch, in one pose, and the engine's meshes that show them. */
export class Figure<Owner> {
  readonly surface: Surface;
  readonly parts: readonly Part[];
  /** For each place in which it is drawn, the owner of each part. */
  readonly copies: Owner[][] = [];
  /** Only if it deforms. */
  readonly rig?: Rig;
  private readonly targets: { part: number; target: number }[];
  private readonly weights: Float32Array;
  private matrices?: Float32Array;

  constructor(surface: Surface, { mesh, parts, skin, morphs }: Joined) {
    this.surface = surface;
    this.parts = parts;
    this.targets = morphs.map(({ part, target }) => ({ part, target }));
    this.weights = new Float32Array(morphs.length);
    if (!skin && morphs.length === 0) return;
    this.rig = createRig(
      surface,
      { ...skin, morphs: morphs.map(({ positions, normals }) => ({ positions, normals })) },
      mesh,
    );
  }

  /**
   * Takes each joint's matrix, from rest to the posed mesh's own space, and each part's morph weights. Returns whether
   * they have changed, for otherwise it does nothing.
   */
  pose(matrices: ArrayLike<number> | undefined, weightOf: (part: number, target: number) => number): boolean {
    const { rig, targets, weights } = this;
    if (!rig) return false;
    let isChanged = false;
    if (matrices) {
      const own = (this.matrices ??= new Float32Array(matrices.length).fill(NaN));
      for (let i = 0; i < own.length; i++) isChanged = change(own, i, matrices[i]) || isChanged;
    }
    for (let i = 0; i < targets.length; i++) {
      isChanged = change(weights, i, weightOf(targets[i].part, targets[i].target)) || isChanged;
    }
    if (isChanged) rig.pose({ matrices: this.matrices, weights: targets.length > 0 ? weights : undefined });
    return isChanged;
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
