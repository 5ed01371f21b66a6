// The patch table is all that sampling, the backends and queries know of a surface. A scheme or a shell fills it.
import type { Attribute, Group } from '../mesh/mesh.js';
import type { Net } from '../mesh/net.js';
import type { Seams } from '../mesh/seams.js';
import type { Contour } from './contour.js';
import type { Fans } from './fans.js';
import type { Kernel } from './kernel.js';

/** The compact control data of a surface's patches. Each scheme adds its own arrays, which may index the net's. */
export interface Patches {
  /** Per face, an index into the surface's kinds. */
  faceKinds: Uint8Array;
}

/** Plain data, so that it can pass between threads. */
export interface PatchTable<P extends Patches = Patches> {
  /** The faces, with the points and normals that their patches share. */
  net: Net;
  patches: P;
  seams: Seams;
  /** Per input vertex. */
  attributes: Record<string, Attribute<Float32Array>>;
  /** Over the input's indices. */
  groups: Group[];
  /** Where some faces are not the input's triangles. */
  fans?: Fans;
}

/**
 * Records are made when they are needed and kept only on a GPU: a million of them would take 700 MB in float64, several
 * times the table.
 */
export interface PatchKind<P extends Patches = Patches> {
  name: string;
  kernel: Kernel;
  /** Completes a record whose header is written, from the table alone. */
  expand(this: void, net: Net, patches: P, face: number, record: Float64Array): void;
  /** `expand` in two steps: as much as the kernel's short cut reads, and then, before any other face, the rest. */
  expandInside?: PatchKind<P>['expand'];
  expandRest?(this: void, record: Float64Array): void;
  /** Finds the same points sooner where they are few. Its record serves its own kernel alone, and only until its next. */
  fleeting?: PatchKind<P>;
  /** For a kind whose sides are all contours: that of half-edge h, in the model's units. The next call overwrites it. */
  contourOf?(this: void, net: Net, patches: P, h: number): Contour;
}

/** The numbers in the longest record of some kinds. */
export const strideOf = (kinds: readonly { kernel: Kernel }[]): number =>
  Math.max(...kinds.map(({ kernel }) => kernel.schema.size));
