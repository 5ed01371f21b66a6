import type { CornerCutter } from '../mesh/cage.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Net } from '../mesh/net.js';
import type { Kernel } from '../patch/kernel.js';
import type { Steps } from '../steps.js';

/** What a scheme knows about one surface. It is plain data, so that it can pass between threads. */
export interface Patches {
  /** Per face, an index into the scheme's `kinds`. */
  faceKinds: Uint8Array;
}

/**
 * A way to put a patch over each face of a net. A patch passes through its face's corners with the net's normals, and
 * the patches on an edge trace the same curve at the same pace.
 */
export interface Scheme<P extends Patches = Patches> {
  name: string;
  /** The options of `buildSurface` that belong to this scheme. */
  options: readonly string[];
  kinds: readonly { name: string; kernel: Kernel }[];
  /** Numbers in a record, with its header. */
  stride: number;
  /** For `fit: 'approximate'`. The main entry point gives it to every scheme, and apatch/lean does without. */
  cutter?: CornerCutter;
  /** Checks the scheme's options and allocates; `refresh` on all vertices follows. */
  create(net: Net, options: Record<string, unknown>, mesh: Mesh): P;
  /** Follows a change of position or normal at some vertices, and returns the faces whose records may differ. */
  refresh(net: Net, patches: P, vertices: Int32Array): Int32Array;
  /** `refresh` with pauses, for a scheme whose `refresh` is slow. Without it an asynchronous build waits for the whole. */
  refreshInSteps?(net: Net, patches: P, vertices: Int32Array): Steps<Int32Array>;
  /** Completes a face's record, whose header is already written. */
  writeRecord(net: Net, patches: P, face: number, record: Float64Array): void;
}
