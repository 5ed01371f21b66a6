import { addScaled, cross, dot, length, load, normalize, scale, set, store, sub, vec3 } from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import { chordOf } from '../../patch/header.js';
import { bridgeSchema, sideOffset, sideSchema } from '../../patch/bridge/schema.js';

const { BULGE } = bridgeSchema.offsets;
const { V0, V1, V2, V3, C_START, C_END, G_START, G_END, TWIST } = sideSchema.offsets;
const { ALPHA, BETA, DEPARTURE_START, DEPARTURE_END } = sideSchema.offsets;

/** The speeds of the curves that cross a bridge. They change its inside only. */
export interface BridgeStyle {
  /** Scales the speed at which they arrive across a side. */
  arrival: number;
  /** However the tangents pinch a corner, that speed is at least this share of the face's altitude, before scaling. */
  inward: number;
}

/** In longest edges. Curves still cross a face with no area. */
const LEAST_ALTITUDE = 1e-6;

const NIELSON: BridgeStyle = { arrival: 1, inward: 0.1 };

const chord = vec3();
const v = vec3();
const up = vec3();
const product = vec3();
const tangents = Array.from({ length: 6 }, vec3);
const across = vec3();

/** Makes side k a cubic with these end derivatives, in the record's frame, and these unit normals. */
export function writeCubicSide(record: Float64Array, k: number, d0: Vec3, d1: Vec3, n0: Vec3, n1: Vec3): void {
  const at = sideOffset(k);
  record.fill(0, at, at + ALPHA);
  chordOf(chord, record, k);
  store(record, at + V0, sub(v, d0, chord));
  store(record, at + V1, sub(v, chord, d1));
  normalize(cross(v, n0, d0));
  store(record, at + V2, v);
  normalize(cross(v, n1, d1));
  store(record, at + V3, v);
}

/** S′ at an end of side k. */
function tangentAt(out: Vec3, record: Float64Array, k: number, end: number): Vec3 {
  const at = sideOffset(k);
  chordOf(out, record, k);
  if (record[at + G_START] === 0) return addScaled(out, out, load(v, record, at + (end ? V1 : V0)), 1 - 2 * end);
  const slope = end === 0 ? -record[at + C_START] / record[at + G_START] : record[at + C_END] / record[at + G_END];
  return addScaled(out, out, load(up, record, at + V0), 3 * slope);
}

/** M at an end of side k. */
function acrossAt(out: Vec3, record: Float64Array, k: number, end: number): Vec3 {
  const at = sideOffset(k);
  if (record[at + G_START] === 0) return load(out, record, at + (end ? V3 : V2));
  scale(out, load(out, record, at + V2), record[at + G_START + end]);
  return addScaled(out, out, load(up, record, at + V0), (2 * end - 1) * record[at + TWIST]);
}

/** Gives the unit normal at corner k, and returns the signed area between the derivatives of its two sides. */
export function measureCorner(normal: Vec3, record: Float64Array, k: number): number {
  const leaving = tangentAt(tangents[0], record, k, 0);
  normalize(cross(normal, leaving, acrossAt(across, record, k, 0)));
  return dot(normal, cross(product, tangentAt(tangents[1], record, (k + 2) % 3, 1), leaving));
}

/** The angle from the side that leaves corner k to the one that arrives, from −90° to 270° in radians. */
export function cornerAngle(record: Float64Array, k: number): number {
  const area = measureCorner(v, record, k);
  return Math.PI / 2 + Math.atan2(dot(tangents[0], tangents[1]), area);
}

/** Once its three sides are written, ties the curves that cross a bridge to the sides that they start and end as. */
export function finishBridge(record: Float64Array, style = NIELSON, bulge = 0): void {
  record[BULGE] = bulge;
  for (let i = 0; i < 6; i++) tangentAt(tangents[i], record, i >> 1, i & 1);
  const doubleArea = length(cross(product, chordOf(chord, record, 0), chordOf(v, record, 1)));
  for (let k = 0; k < 3; k++) {
    const at = sideOffset(k);
    const before = 2 * ((k + 2) % 3);
    const after = 2 * ((k + 1) % 3);
    const altitude = Math.max(LEAST_ALTITUDE, doubleArea / (length(chordOf(chord, record, k)) || 1));
    store(record, at + DEPARTURE_START, tangents[before]);
    store(record, at + DEPARTURE_END, scale(v, tangents[after + 1], -1));
    for (let end = 0; end < 2; end++) {
      const tangent = tangents[2 * k + end];
      acrossAt(across, record, k, end);
      const arrival = end === 0 ? scale(chord, tangents[before + 1], 1) : scale(chord, tangents[after], -1);
      const speed = dot(tangent, tangent);
      if (speed > 0) addScaled(v, across, tangent, -dot(across, tangent) / speed);
      else set(v, 0, 0, 0);
      const width = length(v);
      const beta = width > 0 ? Math.max(-dot(arrival, v) / width, style.inward * altitude) / width : 0;
      record[at + BETA + end] = style.arrival * beta;
      record[at + ALPHA + end] = speed > 0 ? dot(addScaled(v, arrival, across, beta), tangent) / speed : 0;
    }
  }
}
