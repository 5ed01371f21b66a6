// A side's curve, normals and second fundamental forms are those of the ribbon S(x) + s M(x) + s² K(x) / 2 at s = 0.
// Both faces of an edge get the same ribbon. It is polynomial, so it has none of the special cases of Hagen and
// Pottmann's conjugate directions.
import { form, formAt } from '../../math/form.js';
import { addScaled, cross, normalize, reject, scale, store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { chordOf } from '../../patch/header.js';
import type { Outline } from '../hermite/outline.js';
import { curveOfDegree, differentiate, hermiteCubic } from './powers.js';

/** The constant 1. */
const QUARTIC_ONE = [1, 4, 6, 4, 1];

const pair = (): Vec3[] => [vec3(), vec3()];

/** Lengths are in the record's frame, and a pair has an entry for each end of the side. */
export class Ribbon {
  /** The caller sets these before `load`. */
  readonly forms = [form(), form()];
  /** A plain side is a bridge's: a cubic, with a linear M. Any other is a quintic, and has the forms at its ends. */
  isPlain = false;

  readonly chord = vec3();
  /** S′, S″, M, M′ and K at the ends. M is a unit vector into the face. */
  readonly velocities = pair();
  readonly accelerations = pair();
  readonly acrosses = pair();
  readonly twists = pair();
  readonly bends = pair();

  /** S less its chord. */
  readonly lift = curveOfDegree(5);
  readonly velocity = curveOfDegree(4);
  readonly acceleration = curveOfDegree(3);
  readonly across = curveOfDegree(3);
  readonly twist = curveOfDegree(2);
  readonly bend = curveOfDegree(1);

  load({ legs, normals }: Outline, record: Float64Array, side: number): void {
    const { acrosses, twists } = this;
    chordOf(this.chord, record, side);
    for (let i = 2 * side; i < 2 * side + 2; i++) this.loadEnd(i & 1, legs[i], legs[i ^ 1], normals[i]);
    for (let end = 0; this.isPlain && end < 2; end++) sub(twists[end], acrosses[1], acrosses[0]);
    hermiteCubic(this.across, acrosses, twists);
    differentiate(this.twist, this.across);
    this.traceCurve();
  }

  private loadEnd(end: number, leg: Vec3, farLeg: Vec3, normal: Vec3): void {
    const form = this.forms[end];
    const velocity = scale(this.velocities[end], leg, 3);
    const across = cross(this.acrosses[end], normal, velocity);
    normalize(across);
    scale(this.twists[end], normal, -formAt(form, velocity, across));
    store(this.bend, 3 * end, scale(this.bends[end], normal, -formAt(form, across, across)));
    const acceleration = addScaled(this.accelerations[end], this.chord, leg, -2);
    scale(acceleration, sub(acceleration, acceleration, farLeg), end ? -6 : 6);
    if (this.isPlain) return;
    addScaled(acceleration, reject(acceleration, acceleration, normal), normal, -formAt(form, velocity, velocity));
  }

  private traceCurve(): void {
    const { chord, velocities, accelerations, lift, velocity } = this;
    for (let k = 0; k < 3; k++) {
      lift[3 + k] = velocities[0][k] - chord[k];
      lift[6 + k] = 4 * lift[3 + k] + accelerations[0][k] / 2;
      lift[12 + k] = chord[k] - velocities[1][k];
      lift[9 + k] = 4 * lift[12 + k] + accelerations[1][k] / 2;
    }
    differentiate(velocity, lift);
    differentiate(this.acceleration, velocity);
    for (let i = 0; i < 5; i++) for (let k = 0; k < 3; k++) velocity[3 * i + k] += QUARTIC_ONE[i] * chord[k];
  }
}
