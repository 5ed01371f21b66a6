// The curves of a fan arrive at their side as the curves (x + a t + c t² / 2, b t + d t² / 2) of its ribbon do, so the
// fan has the ribbon's normals and curvature. a, b, c and d run evenly between the values that give the other two sides.
import { formAt } from '../../math/form.js';
import { addScaled, dot, reject, scale, store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { fanOffset, fanSchema } from '../../patch/side-vertex.js';
import { addLinearTimes, addQuadraticTimes, curveOfDegree } from './powers.js';
import type { Ribbon } from './ribbon.js';

const { ROW_1, ROW_2, ROW_3, ROW_4, ROW_5 } = fanSchema.offsets;

const a = new Float64Array(2);
const b = new Float64Array(2);
const c = new Float64Array(2);
const d = new Float64Array(2);
/** From the far corner to the side's chord. */
const span = /* @__PURE__ */ curveOfDegree(1);
/** The curves' derivative at the side, less the span, and their second derivative. */
const arrival = /* @__PURE__ */ curveOfDegree(5);
const turning = /* @__PURE__ */ curveOfDegree(5);
const rest = vec3();
const v = vec3();

/** Finds a, b, c and d at one end, from the ribbon of the side that meets it there. Leaves in `rest` what they miss. */
function matchEnd(ribbon: Ribbon, end: number, neighbour: Ribbon): void {
  const velocity = ribbon.velocities[end];
  const across = ribbon.acrosses[end];
  const square = dot(velocity, velocity) || 1;
  scale(v, neighbour.velocities[1 - end], end ? -1 : 1);
  a[end] = dot(v, velocity) / square;
  b[end] = dot(v, across);
  addScaled(rest, neighbour.accelerations[1 - end], ribbon.accelerations[end], -a[end] * a[end]);
  addScaled(rest, rest, ribbon.twists[end], -2 * a[end] * b[end]);
  addScaled(rest, rest, ribbon.bends[end], -b[end] * b[end]);
  c[end] = dot(rest, velocity) / square;
  d[end] = dot(rest, across);
  addScaled(rest, addScaled(rest, rest, velocity, -c[end]), across, -d[end]);
}

/** The rows by the far corner: the other two sides' points, and between them the one that gives the corner's curvature. */
function writeDeparture(
  record: Float64Array,
  at: number,
  ribbon: Ribbon,
  before: Ribbon,
  after: Ribbon,
  normal: Vec3,
): void {
  // The twist that reproduces quadratics.
  sub(v, ribbon.velocities[0], ribbon.velocities[1]);
  scale(v, addScaled(v, addScaled(v, v, before.accelerations[0], 1), after.accelerations[1], 1), 1 / 2);
  addScaled(v, reject(v, v, normal), normal, formAt(before.forms[0], before.velocities[0], after.velocities[1]));
  for (let k = 0; k < 3; k++) {
    const start = (record[at + ROW_1 + k] = before.lift[3 + k]);
    const end = (record[at + ROW_1 + 3 + k] = after.lift[12 + k]);
    record[at + ROW_2 + k] = before.lift[6 + k];
    record[at + ROW_2 + 3 + k] = 4 * (start + end) + v[k];
    record[at + ROW_2 + 6 + k] = after.lift[9 + k];
  }
}

/**
 * `normal` is the far corner's. The curvature of a plain side is not the form's. Its own fan takes up the difference,
 * so that it does not disturb the other sides.
 */
export function writeFan(record: Float64Array, ribbons: Ribbon[], side: number, normal: Vec3): void {
  const ribbon = ribbons[side];
  const before = ribbons[(side + 2) % 3];
  const after = ribbons[(side + 1) % 3];
  arrival.fill(0);
  turning.fill(0);
  for (let end = 0; end < 2; end++) {
    matchEnd(ribbon, end, end ? after : before);
    if (ribbon.isPlain) store(turning, 15 * end, rest);
  }
  store(span, 0, before.chord);
  store(span, 3, scale(v, after.chord, -1));
  addLinearTimes(arrival, -1, -1, span);
  addLinearTimes(arrival, a[0], a[1], ribbon.velocity);
  addLinearTimes(arrival, b[0], b[1], ribbon.across);
  addQuadraticTimes(turning, a[0] * a[0], 2 * a[0] * a[1], a[1] * a[1], ribbon.acceleration);
  addQuadraticTimes(turning, 2 * a[0] * b[0], 2 * (a[0] * b[1] + a[1] * b[0]), 2 * a[1] * b[1], ribbon.twist);
  addQuadraticTimes(turning, b[0] * b[0], 2 * b[0] * b[1], b[1] * b[1], ribbon.bend);
  addLinearTimes(turning, c[0], c[1], ribbon.velocity);
  addLinearTimes(turning, d[0], d[1], ribbon.across);

  const at = fanOffset(side);
  writeDeparture(record, at, ribbon, before, after, normal);
  for (let i = 0; i < 18; i++) {
    const lift = (record[at + ROW_5 + i] = ribbon.lift[i]);
    record[at + ROW_4 + i] = 5 * lift - arrival[i];
    record[at + ROW_3 + i] = 10 * lift - 4 * arrival[i] + turning[i] / 2;
  }
}
