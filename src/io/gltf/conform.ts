// glTF demands unit normals and tangents, and colours from 0 to 1. Everything here works in place.

type Floats = Float32Array | Float64Array;

/** Scales the three numbers at `at` to unit length, if they have a length. */
export function normalise(values: Floats, at: number): boolean {
  const length = Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);
  if (!(length > 1e-30 && length < Infinity)) return false;
  // Leave what is already a unit vector in float32 as it is.
  for (let k = 0; Math.abs(length - 1) > 2e-7 && k < 3; k++) values[at + k] /= length;
  return true;
}

/** False if some normals are unknown. Those point up afterwards. */
export function conformNormals(normals: Floats): boolean {
  let areKnown = true;
  for (let at = 0; at < normals.length; at += 3) {
    if (normalise(normals, at)) continue;
    normals.set([0, 1, 0], at);
    areKnown = false;
  }
  return areKnown;
}

/** Unit tangents at right angles to the unit normals, each with a handedness of 1 or -1. */
export function conformTangents(tangents: Floats, normals: Floats): void {
  const project = (t: number, n: number): boolean => {
    const along = tangents[t] * normals[n] + tangents[t + 1] * normals[n + 1] + tangents[t + 2] * normals[n + 2];
    for (let k = 0; k < 3; k++) tangents[t + k] -= along * normals[n + k];
    return normalise(tangents, t);
  };
  for (let t = 0, n = 0; t < tangents.length; t += 4, n += 3) {
    tangents[t + 3] = tangents[t + 3] < 0 ? -1 : 1;
    if (project(t, n)) continue;
    tangents.set(Math.abs(normals[n]) < 0.9 ? [1, 0, 0] : [0, 1, 0], t);
    project(t, n);
  }
}

export const clamp = (value: number): number => Math.min(Math.max(value, 0), 1);

/** glTF's vertex colours are linear, and those of the flat formats are sRGB. Alpha is linear in both. */
export function convertColors(colors: Floats, size: number, to: 'linear' | 'srgb'): void {
  for (let i = 0; i < colors.length; i++) {
    const value = clamp(colors[i]);
    if (i % size === 3 || value === 1) colors[i] = value;
    else if (to === 'linear') colors[i] = value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
    else colors[i] = value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055;
  }
}

/** glTF's v runs down the image, and that of the flat formats up. */
export function flipV(uvs: Floats): void {
  for (let i = 1; i < uvs.length; i += 2) uvs[i] = 1 - uvs[i];
}
