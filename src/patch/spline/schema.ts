import { headerSchema } from '../header.js';
import { defineSchema } from '../schema.js';

/** The record of a subdivision surface's face. It says only how the face lies in its polygon. */
export const faceSchema = /* @__PURE__ */ defineSchema(
  {
    /** As in `Cover`. */
    FACE_MAP: 1,
    ROOT: 1,
    NEXT_ROOT: 1,
    /** On a GPU: how far each field's roots lie past the last's. */
    FIELD_STRIDE: 1,
    /** The face's first corner, in the coordinates of the control points. */
    FIRST_CORNER: 3,
  },
  headerSchema,
);
