import type { Net, Topology } from '../mesh/net.js';
import type { Patches, PatchKind } from '../patch/table.js';
import type { Steps } from '../steps.js';

/** The values of the shape controls, 0 by default. schemes/a-patch/patches.ts says what they are. */
export interface ShapeEdits {
  faces: Float64Array;
  edges: Float64Array;
  sectors: Float64Array;
}

/** All that a pose remembers of earlier ones. Each part is made when it is first needed. */
export interface PoseState {
  edits?: ShapeEdits;
  /** Per face: whether it has been bridged. It stays so until a-patch/memory.ts says otherwise, by the two below. */
  onceBridged?: Uint8Array;
  restAreas?: Float64Array;
  worstStrain?: number;
}

/**
 * A way to put a patch over each face of a net. A patch passes through its face's corners with the net's normals, and
 * the patches on an edge trace the same curve at the same pace.
 */
export interface Scheme<Rules extends object = object, P extends Patches = Patches> {
  name: string;
  /** The options of `buildSurface` that belong to this scheme. */
  options: readonly string[];
  kinds: readonly PatchKind<P>[];
  /** One more kind, for a surface with faces on recognised surfaces. */
  exactKind?: PatchKind<P>;
  /** Checks the scheme's options, and makes its one-time decisions. They are plain data, but for the caller's functions. */
  classify(topology: Topology, options: Record<string, unknown>): Rules;
  /** Makes room for the patches, which `pose` on all vertices fills. */
  allocate(topology: Topology, rules: Rules): P;
  /**
   * Follows a change of the net's position or normal at some vertices, and returns the faces whose records may differ.
   * The patches are then those that a first pose would give from the same net, rules and state.
   */
  pose(net: Net, patches: P, changed: Int32Array, rules: Rules, state: PoseState): Steps<Int32Array>;
}
