// A bridge's record: three sides, each a boundary curve with a direction across it in the tangent plane.
import { headerSchema } from '../header.js';
import { defineSchema, repeated } from '../schema.js';

export const sideSchema = /* @__PURE__ */ defineSchema({
  /** A cubic side: its end derivatives less the chord. An implicit side: up, and 0. */
  V0: 3,
  V1: 3,
  /** A cubic side: its direction across at each end. An implicit side: across, and 0. */
  V2: 3,
  V3: 3,
  /** An implicit side's edge function (see schemes/a-patch/edge.ts). G_START is 0 on a cubic side. */
  C_START: 1,
  C_END: 1,
  G_START: 1,
  G_END: 1,
  TWIST: 1,
  TWIST_MID: 1,
  KAPPA: 1,
  NU: 1,
  /** How far the middle coefficient of g(x) is above the mean of its ends. */
  LIFT: 1,
  /** The derivative of the curve that arrives from the far corner is α S′ − β M. These are α and β at each end. */
  ALPHA: 2,
  BETA: 2,
  /** The derivatives with which that curve leaves the far corner, towards each end. */
  DEPARTURE_START: 3,
  DEPARTURE_END: 3,
  SIDE_STRIDE: 0,
});

export const bridgeSchema = /* @__PURE__ */ defineSchema(
  {
    SIDES: /* @__PURE__ */ repeated(3, sideSchema),
    /** How far the centre is pushed along the face's normal. */
    BULGE: 1,
  },
  headerSchema,
);

/** Beside polynomial A-patches a side's edge function has more terms. */
export const extraSchema = /* @__PURE__ */ defineSchema({
  SWAY: 1,
  /** In place of KAPPA and NU: κ at both ends and then ν, on each side of the chord. */
  BENDS_ABOVE: 4,
  BENDS_BELOW: 4,
  EXTRA_STRIDE: 0,
});

export const wideBridgeSchema = /* @__PURE__ */ defineSchema(
  { EXTRAS: /* @__PURE__ */ repeated(3, extraSchema) },
  bridgeSchema,
);

const { SIDES, EXTRAS } = wideBridgeSchema.offsets;
const { SIDE_STRIDE } = sideSchema.offsets;
const { BENDS_ABOVE, BENDS_BELOW, EXTRA_STRIDE } = extraSchema.offsets;

export const sideOffset = (k: number): number => SIDES + SIDE_STRIDE * k;

export const extraOffset = (k: number): number => EXTRAS + EXTRA_STRIDE * k;

/** `isBelow` is 0 or 1. */
export const bendsOffset = (k: number, isBelow: number): number =>
  extraOffset(k) + (isBelow ? BENDS_BELOW : BENDS_ABOVE);
