/** A position and its derivatives by the second and third weights: nine numbers. */
export type Jet = Float64Array;

export const createJet = (): Jet => new Float64Array(9);

/** Writes the position and normal that a jet gives, as a kernel's sample. */
export function storeJet(out: Float64Array, sample: number, jet: Jet): void {
  out[6 * sample] = jet[0];
  out[6 * sample + 1] = jet[1];
  out[6 * sample + 2] = jet[2];
  out[6 * sample + 3] = jet[4] * jet[8] - jet[5] * jet[7];
  out[6 * sample + 4] = jet[5] * jet[6] - jet[3] * jet[8];
  out[6 * sample + 5] = jet[3] * jet[7] - jet[4] * jet[6];
}
