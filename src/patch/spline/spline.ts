// A subdivision surface as patches over shared control points. None of it depends on the pose: the points are linear in
// the cage's, which are the first of them.
import type { Nodes, Places } from '../cover.js';
import type { Schema } from '../schema.js';

/** Control points as mixes of those in earlier batches. */
export interface Stencils {
  /** The point that each row makes. */
  targets: Int32Array;
  /** Where each row starts in `sources` and `weights`, with the total last. */
  starts: Int32Array;
  sources: Int32Array;
  /** A row is its first source plus these shares of the way to each other, so equal points stay equal in float32. */
  weights: Float64Array;
}

// A patch's controls are the points of its ring, and on a cap three more. A cap has an irregular vertex at its first corner.
/** The cap's limit point, or −1 on a regular patch. */
export const LIMIT = 0;
/** The cubic Bézier points beside that: along s, and along t. */
export const SPOKES = 1;
export const RING = 3;

export interface Spline {
  nodes: Nodes;
  /** `RING` and a ring for each patch. */
  controls: Int32Array;
  /** Two for each patch. On a cap: the cosine of the angle from each spoke to the next, in the tangent plane's coordinates. */
  cosines: Float64Array;
  batches: Stencils[];
  pointCount: number;
}

/** The square or the triangular patch. */
export interface SplineShape {
  sides: number;
  ringSize: number;
  /** A patch's record. It is in the control points' own coordinates, and has no header. */
  schema: Schema;
  /** Fills a record from `at` on. */
  expand(spline: Spline, points: Float64Array, patch: number, records: Float64Array, at: number): void;
  /** Writes a position and its derivatives by s and t for each place, whose `patches` are where their records start. */
  evaluate(records: Float64Array, places: Places, count: number, out: Float64Array): void;
  /** The twins of the last two in WGSL. */
  expandShader: string;
  shader: string;
}

export function applyStencils({ targets, starts, sources, weights }: Stencils, points: Float64Array): void {
  for (let row = 0; row < targets.length; row++) {
    const first = 3 * sources[starts[row]];
    // prettier-ignore
    const x = points[first], y = points[first + 1], z = points[first + 2];
    // prettier-ignore
    let dx = 0, dy = 0, dz = 0;
    for (let i = starts[row] + 1, end = starts[row + 1]; i < end; i++) {
      const at = 3 * sources[i];
      const weight = weights[i];
      dx += weight * (points[at] - x);
      dy += weight * (points[at + 1] - y);
      dz += weight * (points[at + 2] - z);
    }
    const to = 3 * targets[row];
    points[to] = x + dx;
    points[to + 1] = y + dy;
    points[to + 2] = z + dz;
  }
}
