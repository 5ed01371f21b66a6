// Results name the input's triangles, which most faces are. For the others a surface has a map.
import type { Net } from '../mesh/net.js';

/** A point as a mix of three vertices of an input triangle. */
export class InputPlace {
  triangle = -1;
  readonly vertices = new Int32Array(3);
  readonly weights = new Float64Array(3);
}

export interface InputMap {
  /** For a triangle that merging dropped, a negative number that `fromInput` takes for its face. */
  findMerged?(triangle: number): number | undefined;
  /** From the weights of a face, which start at `at`. It may return false if the face is an input triangle itself. */
  toInput(out: InputPlace, face: number, weights: Float64Array, at: number): boolean;
  /**
   * The other way. `face` is the first that the triangle became, and `weights` become those of the face that is returned.
   * `slopes` gets the derivatives of the last two of those by the triangle's u, and then by its v. Where the triangle is
   * a face itself, nothing changes.
   */
  fromInput(face: number, weights: Float64Array, slopes: Float64Array): number;
}

export function toInput(
  out: InputPlace,
  { table: { net }, inputMap }: { table: { net: Net }; inputMap?: InputMap },
  face: number,
  weights: Float64Array,
  at: number,
): InputPlace {
  if (inputMap?.toInput(out, face, weights, at)) return out;
  out.triangle = net.faceSources[face];
  for (let k = 0; k < 3; k++) {
    out.vertices[k] = net.cornerSources[3 * face + k];
    out.weights[k] = weights[at + k];
  }
  return out;
}
