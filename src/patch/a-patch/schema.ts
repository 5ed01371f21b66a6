// An A-patch's record. A point is p0 + u (p1 − p0) + v (p2 − p0) + z · axis, and the field over the face is
//
//   F = cubic(u, v) + z · quadratic(u, v) + κ z² + terms for the split, the rational part and the edge tetrahedra.
import { headerSchema } from '../header.js';
import { defineSchema, repeated } from '../schema.js';

/** What an edge tetrahedron adds to the face's cubic: see schemes/a-patch/wedge.ts. */
export const wedgeSchema = /* @__PURE__ */ defineSchema({
  GAMMA_A: 1,
  GAMMA_B: 1,
  GAMMA_T: 1,
  GAMMA_Y: 1,
  BETA_A: 1,
  BETA_B: 1,
  WEDGE_STRIDE: 0,
});

// prettier-ignore
export const aPatchSchema = /* @__PURE__ */ defineSchema({
  AXIS: 3,
  /** The cubic's coefficients, by their powers of u and v. */
  K10: 1, K01: 1, K20: 1, K11: 1, K02: 1, K30: 1, K21: 1, K12: 1, K03: 1,
  /** The quadratic's. */
  G00: 1, G10: 1, G01: 1, G20: 1, G11: 1, G02: 1,
  FREE_WEIGHT: 1,
  /** Per edge: how far the centre coefficient that it asks for is from the mean of the three. */
  DELTAS: 3,
  /** Per edge: du/dz and dv/dz of its up direction. */
  LEANS: 6,
  /** Per edge: its κ, for z in place of ζ. */
  EDGE_KAPPAS: 3,
  /** The z of the upper and the lower apex. A face that needs only one has it twice. */
  HEIGHTS: 2,
  /** The three upper edge tetrahedra, then the three lower ones. */
  WEDGES: /* @__PURE__ */ repeated(6, wedgeSchema),
}, headerSchema);

/** What a polynomial patch has on one side, in place of FREE_WEIGHT and EDGE_KAPPAS. */
export const shoulderSchema = /* @__PURE__ */ defineSchema({
  /** Of z², u z², v z² and z³. */
  ZZ: 1,
  UZZ: 1,
  VZZ: 1,
  ZZZ: 1,
  /** Per edge: its κ at each end, for z in place of ζ. */
  START_KAPPAS: 3,
  END_KAPPAS: 3,
  SHOULDER_STRIDE: 0,
});

/** The upper side comes first. */
export const polynomialSchema = /* @__PURE__ */ defineSchema(
  { SHOULDERS: /* @__PURE__ */ repeated(2, shoulderSchema) },
  aPatchSchema,
);

/** Where the edge tetrahedron of edge k starts, on side 0 (upper) or 1 (lower). */
export const wedgeOffset = (side: number, k: number): number =>
  aPatchSchema.offsets.WEDGES + wedgeSchema.size * (3 * side + k);

export const shoulderOffset = (side: number): number => polynomialSchema.offsets.SHOULDERS + shoulderSchema.size * side;
