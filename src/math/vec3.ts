// Float64 vectors that are read from and written to flat arrays. Results go to `out`, which may be an operand.

export type Vec3 = Float64Array;

export const vec3 = (): Vec3 => new Float64Array(3);

export function set(out: Vec3, x: number, y: number, z: number): Vec3 {
  out[0] = x;
  out[1] = y;
  out[2] = z;
  return out;
}

/** A new vector. */
export const vector = (x: number, y: number, z: number): Vec3 => set(vec3(), x, y, z);

/** New unit vectors along x, y and z. */
export const axes = (): Vec3[] => [vector(1, 0, 0), vector(0, 1, 0), vector(0, 0, 1)];

export const copy = (out: Vec3, a: Vec3): Vec3 => set(out, a[0], a[1], a[2]);

/** Reads the vector that starts at `offset`. */
export const load = (out: Vec3, array: Float64Array, offset: number): Vec3 =>
  set(out, array[offset], array[offset + 1], array[offset + 2]);

export function store(array: Float64Array, offset: number, a: Vec3): void {
  array[offset] = a[0];
  array[offset + 1] = a[1];
  array[offset + 2] = a[2];
}

/** The vector from point `a` to point `b` of a flat list of points. */
export const between = (out: Vec3, points: Float64Array, a: number, b: number): Vec3 =>
  set(out, points[3 * b] - points[3 * a], points[3 * b + 1] - points[3 * a + 1], points[3 * b + 2] - points[3 * a + 2]);

export const add = (out: Vec3, a: Vec3, b: Vec3): Vec3 => set(out, a[0] + b[0], a[1] + b[1], a[2] + b[2]);

export const sub = (out: Vec3, a: Vec3, b: Vec3): Vec3 => set(out, a[0] - b[0], a[1] - b[1], a[2] - b[2]);

export const scale = (out: Vec3, a: Vec3, s: number): Vec3 => set(out, s * a[0], s * a[1], s * a[2]);

/** a + s b */
export const addScaled = (out: Vec3, a: Vec3, b: Vec3, s: number): Vec3 =>
  set(out, a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]);

/** a + t (b − a) */
export const mix = (out: Vec3, a: Vec3, b: Vec3, t: number): Vec3 =>
  set(out, a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), a[2] + t * (b[2] - a[2]));

export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The dot product with the vector that starts at `offset`. */
export const dotAt = (a: Vec3, array: Float64Array, offset: number): number =>
  a[0] * array[offset] + a[1] * array[offset + 1] + a[2] * array[offset + 2];

/** The dot product of vectors `a` and `b` of a flat list. */
export const dotOf = (list: Float64Array, a: number, b: number): number =>
  list[3 * a] * list[3 * b] + list[3 * a + 1] * list[3 * b + 1] + list[3 * a + 2] * list[3 * b + 2];

export const cross = (out: Vec3, a: Vec3, b: Vec3): Vec3 =>
  set(out, a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);

export const length = (a: Vec3): number => Math.sqrt(dot(a, a));

export function distanceSquared(a: Vec3, b: Vec3): number {
  const x = a[0] - b[0];
  const y = a[1] - b[1];
  const z = a[2] - b[2];
  return x * x + y * y + z * z;
}

export const distance = (a: Vec3, b: Vec3): number => Math.sqrt(distanceSquared(a, b));

/** Scales to unit length in place and returns the former length. A zero vector stays zero. */
export function normalize(a: Vec3): number {
  const size = length(a);
  if (size > 0) scale(a, a, 1 / size);
  return size;
}

/** As `normalize`, but returns the vector. */
export function unit(a: Vec3): Vec3 {
  normalize(a);
  return a;
}

/** The part of `a` perpendicular to the unit vector `n`. */
export const reject = (out: Vec3, a: Vec3, n: Vec3): Vec3 => addScaled(out, a, n, -dot(a, n));

/** Some unit vector perpendicular to `a`. */
export function perpendicular(out: Vec3, a: Vec3): Vec3 {
  if (Math.abs(a[0]) > Math.abs(a[2])) set(out, -a[1], a[0], 0);
  else set(out, 0, -a[2], a[1]);
  if (normalize(out) === 0) set(out, 1, 0, 0);
  return out;
}

const product = vec3();

/** The angle in radians, accurate near 0 and π too. */
export const angle = (a: Vec3, b: Vec3): number => Math.atan2(length(cross(product, a, b)), dot(a, b));
