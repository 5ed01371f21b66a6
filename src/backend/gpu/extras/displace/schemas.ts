// The records in a chunk's buffer `chart`, which shaders/displace/displace-chart.wgsl reads. Addresses are in words.
import { defineSchema } from '../../../../patch/schema.js';
import { MIP_COUNT } from '../../../../sample/displace/detail.js';

/** The low bits of a face's joints and sides, which hold their flags. */
export const JOIN_BITS = 2;

/** One for each member that is shown, at the start of the buffer. It is all zeros for one that is not displaced. */
export const entrySchema = /* @__PURE__ */ defineSchema({
  FACES_AT: 1,
  FACE_STRIDE: 1,
  /** Where each joint's list of corners starts, counted from here, and then the lists. */
  RINGS_AT: 1,
  /** For tiles: the half-edge of each strip, and the direction of each joint. */
  STRIPS_AT: 1,
  DIRECTIONS_AT: 1,
  /** A layer for each slot. */
  LAYERS_AT: 1,
  /** For a camera: each face's error at each mip. */
  ERRORS_AT: 1,
  /** A level for each face, unless all have one. */
  LEVELS_AT: 1,
  JOINTS_AT: 1,
  ENTRY_HEIGHT: 1,
  /** What the records' positions are measured from. */
  ENTRY_ANCHOR: 3,
});

export const faceSchema = /* @__PURE__ */ defineSchema({
  FACE_SLOT: 1,
  /** Bit k says that the face writes the corner vertex at corner k. */
  FACE_OWNED: 1,
  FACE_JOINTS: 3,
  /** `others` of the chart. */
  FACE_SIDES: 3,
  /** As many as the chart has. */
  FACE_UVS: 0,
});

export const layerSchema = /* @__PURE__ */ defineSchema({
  LAYER_SCALE: 1,
  LAYER_MIDLEVEL: 1,
  LAYER_BIAS: 1,
  LAYER_HEIGHT: 1,
  /** 0 for an array. */
  LAYER_SPACING: 1,
  MAP_TRANSFORM: 6,
  /** The rest are whole numbers. Functions are counted from 1. */
  LAYER_FUNCTION: 1,
  MAP_WRAPS: 2,
  MAP_SIZE: 2,
  MAP_MIP_COUNT: 1,
  /** In the buffer `heights`. */
  MAP_MIPS: MIP_COUNT,
});

export const jointSchema = /* @__PURE__ */ defineSchema({ JOINT_SPACING: 2, JOINT_DIRECTION: 3, JOINT_POSITION: 3 });

export const schemasShader = (): string =>
  [entrySchema, faceSchema, layerSchema, jointSchema].map(({ shader }) => shader).join('') +
  `const ENTRY_STRIDE=${entrySchema.size}u;const LAYER_STRIDE=${layerSchema.size}u;const JOINT_STRIDE=${jointSchema.size}u;`;
