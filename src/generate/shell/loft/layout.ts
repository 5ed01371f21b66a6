// The record of a face of a lofted shell. It ends with the whole record of the smooth patch under it, its base.
//
// A layer is x + depth · D(x), where x runs over the base and D is the field of arms. Depth is 0 on the smooth surface.
import { headerSchema } from '../../../patch/header.js';
import { defineSchema, repeated } from '../../../patch/schema.js';

export const armSchema = /* @__PURE__ */ defineSchema({
  /** In the base's frame: D at a corner, and its derivatives by x, y and z. */
  LOFT_ARM: 3,
  LOFT_BY_X: 3,
  LOFT_BY_Y: 3,
  LOFT_BY_Z: 3,
  /** What the side that starts there adds to D's slope along it, at its start and at its end. */
  LOFT_START_PULL: 3,
  LOFT_END_PULL: 3,
  LOFT_ARM_SIZE: 0,
});

export const loftSchema = /* @__PURE__ */ defineSchema(
  {
    /** The base's frame, as seen from the face's. */
    LOFT_SHIFT: 3,
    LOFT_SCALE: 1,
    /** For each corner of the face: its weights in the base, and its depth. */
    LOFT_PLACE_0: 3,
    LOFT_PLACE_1: 3,
    LOFT_PLACE_2: 3,
    LOFT_DEPTHS: 3,
    /** 1 on the outer wall or a contour, −1 on the inner wall, and 0 on a rim. */
    LOFT_FACING: 1,
    /** The way in which a rim runs, as a change of the base's weights. */
    LOFT_COURSE: 3,
    LOFT_ARMS: /* @__PURE__ */ repeated(3, armSchema),
    LOFT_BASE: 0,
  },
  headerSchema,
);
