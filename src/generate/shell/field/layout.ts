// The record of one prism, in the frame of its header.
//
// Height is measured by h = 2λ − 1, so the walls are near h = ∓1 and F = h on every vertex line. A fat vertex is the
// line centre + h · arm, on which ∇F = gradient + h · drift.
import { headerSchema } from '../../../patch/header.js';
import { defineSchema, repeated, type Schema } from '../../../patch/schema.js';

export const cornerSchema = /* @__PURE__ */ defineSchema({ CENTRE: 3, ARM: 3, GRADIENT: 3, DRIFT: 3, CORNER_SIZE: 0 });

export const sideSchema = /* @__PURE__ */ defineSchema({
  /** The slopes of F along the side at its two ends, each a quadratic in h. */
  START_SLOPE: 3,
  END_SLOPE: 3,
  /** −1 or 1 if the edge is smooth on that wall alone, else 0. */
  SMOOTH_WALL: 1,
  /** On such an edge, half of what the drift at each end exceeds the neighbour's by. */
  START_JUMP: 3,
  END_JUMP: 3,
  /** The direction in which the splines tilt ∇F, the same for both prisms. */
  ACROSS: 3,
  SIDE_SIZE: 0,
});

/** A side's knot: φ and ψ, which add φ + ψh to F, and two more that do the same to its slope across the side. */
const knotSchema = /* @__PURE__ */ defineSchema({ KNOT_TERMS: 4, KNOT_SIZE: 0 });
/** An interior spline has only the first two. */
const INTERIOR_TERMS = 2;

const prismSchema = /* @__PURE__ */ defineSchema(
  {
    /** 3 or 4. */
    SIDE_COUNT: 1,
    /** The heights between which the prism does not fold. */
    LOWEST: 1,
    HIGHEST: 1,
    /** The value of F on the face. A rim's face has two corners there, and its third at FAR_LAYER. */
    LAYER: 1,
    FAR_LAYER: 1,
    /** 1 if LAYER is the inner wall of a solid, else 0. */
    INWARD: 1,
    /** The side on which a rim's face lies. */
    RIM_SIDE: 1,
    CORNERS: /* @__PURE__ */ repeated(4, cornerSchema),
    /** Side k runs from corner k to the next. */
    SIDES: /* @__PURE__ */ repeated(4, sideSchema),
  },
  headerSchema,
);

export const { CENTRE, ARM, GRADIENT, DRIFT, CORNER_SIZE } = cornerSchema.offsets;
export const { START_SLOPE, END_SLOPE, SMOOTH_WALL, START_JUMP, END_JUMP, ACROSS, SIDE_SIZE } = sideSchema.offsets;
export const { KNOT_SIZE } = knotSchema.offsets;
export const { SIDE_COUNT, LOWEST, HIGHEST, LAYER, FAR_LAYER, INWARD, RIM_SIDE, CORNERS, SIDES } = prismSchema.offsets;
/** Each side's knots follow the prism, however many they are. */
export const SPLINES = prismSchema.size;

/** Sizes at one spline level σ. */
export interface Layout {
  /** 2^σ */
  cells: number;
  /** Splines along a side. The interior has the square of this, in triangles and quads alike. */
  knots: number;
  /** Where the interior's coefficients start. */
  interior: number;
  stride: number;
  schema: Schema;
}

export function layoutOf(splineLevel: number): Layout {
  const cells = 2 ** splineLevel;
  const knots = Math.max(0, cells - 3);
  const splines = { SPLINES: repeated(4 * knots, knotSchema), INTERIOR: INTERIOR_TERMS * knots * knots };
  const schema = defineSchema(splines, prismSchema);
  return { cells, knots, interior: schema.offsets.INTERIOR, stride: schema.size, schema };
}
