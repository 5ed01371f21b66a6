// What both caps share. Each is a Bézier patch with three inner points that are rational blends of two, after Gregory.
import { defineSchema } from '../schema.js';

/** A record starts with these, and its Bézier points follow. */
export const capSchema = /* @__PURE__ */ defineSchema({
  /** The control point at the patch's first corner. Its points are measured from there. */
  BASE: 3,
  /** 1 on a cap, and 0 on a regular patch, which has no shifts. */
  IS_CAP: 1,
  /** From one of the two points to the other: at the irregular corner, at the end of s, and at the end of t. */
  SHIFT_0: 3,
  SHIFT_S: 3,
  SHIFT_T: 3,
});

/** Keeps a blend finite at its corner, where its term and the term's slopes are 0. */
export const TINY = 1e-20;
