/** A plane on which a part could stand. The part lies behind its normal. */
export interface Base {
  normal: Float64Array;
  /** normal · x on the plane, at rest. */
  offset: number;
  /** How far its own vertices stray from it. */
  slack: number;
  /** The faces that lie in it, and the part's others that come near it. */
  faces: Int32Array;
  nearFaces: Int32Array;
}

/** How the curves and bridges round some faces differ from the scheme's own. schemes/relief reads and completes it. */
export interface Relief {
  /** By sector: the two tilts of its normal. */
  tilts: Map<number, Float64Array>;
  /** By edge: the turn and the speed of its curve at its start, and then at its end. */
  curves: Map<number, Float64Array>;
  /** By face: the powers of its speeds as a bridge. */
  tunings: Map<number, Int8Array>;
}

export interface FigureFindings {
  bases: Base[];
  /** How far a vertex of a base may be off it. */
  tolerance: number;
  /** Per face: one more than the number of its base, or 0. */
  faceBases?: Int32Array;
  /** Per corner: whether its face is one of those whose mean normal the sector takes. */
  leadingCorners?: Uint8Array;
  /** Per vertex: whether it is a brink, with a steep edge that is smooth. */
  brinks?: Uint8Array;
  overriddenNormals: number;
  /** Whether a scheme has tried its patches at rest, and the relief, if any needed one. */
  isTried?: boolean;
  relief?: Relief;
}
