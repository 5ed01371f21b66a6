// The record of one prism. It follows the shared header, in the same frame, and shaders/kernels/shell.wgsl reads it too.
//
// Height is measured by h = 2λ − 1, so the walls are near h = ∓1 and F = h on every vertex line. A fat vertex is the
// line centre + h · arm, on which ∇F = gradient + h · drift.
import { HEADER } from '../../../patch/header.js';

/** 3 or 4. */
export const SIDE_COUNT = HEADER;
/** The heights between which the prism does not fold. */
export const LOWEST = HEADER + 1;
export const HIGHEST = HEADER + 2;
/** The value of F on the face. A rim's face has two corners there, and its third at FAR_LAYER. */
export const LAYER = HEADER + 3;
export const FAR_LAYER = HEADER + 4;
/** 1 if LAYER is the inner wall of a solid, else 0. */
export const INWARD = HEADER + 5;
/** The side on which a rim's face lies. */
export const RIM_SIDE = HEADER + 6;

export const CORNERS = HEADER + 8;
export const CENTRE = 0;
export const ARM = 3;
export const GRADIENT = 6;
export const DRIFT = 9;
export const CORNER_SIZE = 12;

/** Side k runs from corner k to the next. */
export const SIDES = CORNERS + 4 * CORNER_SIZE;
/** The slopes of F along the side at its two ends, each a quadratic in h. */
export const START_SLOPE = 0;
export const END_SLOPE = 3;
/** −1 or 1 if the edge is smooth on that wall alone, else 0. */
export const SMOOTH_WALL = 6;
/** On such an edge, half of what the drift at each end exceeds the neighbour's by. */
export const START_JUMP = 7;
export const END_JUMP = 10;
/** The direction in which the splines tilt ∇F, the same for both prisms. */
export const ACROSS = 13;
export const SIDE_SIZE = 16;

/** Each side's spline coefficients, then the interior's. */
export const SPLINES = SIDES + 4 * SIDE_SIZE;
/** A side's knot has φ and ψ, which add φ + ψh to F, then two more that do the same to its slope across the side. */
export const KNOT_SIZE = 4;

/** Sizes at one spline level σ. */
export interface Layout {
  /** 2^σ */
  cells: number;
  /** Splines along a side. The interior has the square of this, in triangles and quads alike. */
  knots: number;
  /** Where the interior's coefficients start, two to a spline. */
  interior: number;
  stride: number;
}

export function layoutOf(splineLevel: number): Layout {
  const cells = 2 ** splineLevel;
  const knots = Math.max(0, cells - 3);
  const interior = SPLINES + 4 * KNOT_SIZE * knots;
  return { cells, knots, interior, stride: interior + 2 * knots * knots };
}
