/** Samples a shared border from its own curve, since two tiles' patches would round the same point differently. */
export interface Borders {
  /** The segments, not yet rounded up, that keep an edge within a distance of its curve. 0 unless it is on the border. */
  segmentsWithin(edge: number, distance: number): number;
  /** Writes anew the positions of those of a face's samples that are on the border. They come after its interior. */
  place(
    face: number,
    samples: { weights: Float64Array; vertices: Int32Array; interior: number; count: number },
    origin: ArrayLike<number>,
    positions: Float32Array | Float64Array,
  ): void;
}
