// The field of arms D over one face. shaders/kernels/shell-loft.wgsl is its twin.
//
// Each corner has a linear field. Each side blends its two by the point's place along the chord, into Hermite's cubic.
// That is a function of space, which the faces on the side share, and their shares of it are 1 there, with no slope. So
// D is C1 on the surface however its patches are paced, and every layer is as smooth as the surface. A linear field is
// reproduced, which makes the offsets of planes, cylinders, cones and spheres exact.
import { addScaled, cross, dot, load, vec3, type Vec3 } from '../../../math/vec3.js';
import { CORNER_1 } from '../../../patch/header.js';
import { footSchema } from './foot.js';
import { armSchema, loftSchema } from './layout.js';

const { LOFT_ARM, LOFT_BY_X, LOFT_BY_Y, LOFT_BY_Z, LOFT_START_PULL, LOFT_END_PULL, LOFT_ARM_SIZE } = armSchema.offsets;
const { LOFT_ARMS, LOFT_BASE } = loftSchema.offsets;
const { POINT, FIRST, SECOND, SHARES, SHARES_BY_FIRST, SHARES_BY_SECOND } = footSchema.offsets;

const [d, e] = [vec3(), vec3()];

/** All is in the base's frame. */
export class Lift {
  /** At the last foot: the point and its tangents, and D with its derivatives along those. */
  readonly point = vec3();
  readonly first = vec3();
  readonly second = vec3();
  readonly arm = vec3();
  readonly armByFirst = vec3();
  readonly armBySecond = vec3();

  #record: Float64Array = new Float64Array(0);
  readonly #corners = new Float64Array(9);
  /** Per side: its chord over the square of its length, and what the cubic adds to the blend of the ends' fields. */
  readonly #duals = new Float64Array(9);
  readonly #bends = new Float64Array(9);
  /** Per corner: its field at the foot, and the derivatives of that. */
  readonly #fields = new Float64Array(27);

  /** Reads the arms of a record, and the header of its base. */
  load(record: Float64Array): this {
    const corners = this.#corners;
    this.#record = record;
    for (let i = 0; i < 6; i++) corners[3 + i] = record[LOFT_BASE + CORNER_1 + i];
    for (let k = 0; k < 3; k++) {
      const end = (k + 1) % 3;
      for (let i = 0; i < 3; i++) e[i] = corners[3 * end + i] - corners[3 * k + i];
      const from = LOFT_ARMS + LOFT_ARM_SIZE * k + LOFT_BY_X;
      const to = LOFT_ARMS + LOFT_ARM_SIZE * end + LOFT_BY_X;
      for (let i = 0; i < 3; i++) {
        let bend = 0;
        for (let j = 0; j < 3; j++) bend += 2 * (record[to + 3 * j + i] - record[from + 3 * j + i]) * e[j];
        this.#bends[3 * k + i] = bend;
        this.#duals[3 * k + i] = e[i] / (dot(e, e) || 1);
      }
    }
    return this;
  }

  /** Moves to the foot that starts at `at`. */
  aim(feet: Float64Array, at: number): this {
    const { point, first, second, arm, armByFirst, armBySecond } = this;
    // prettier-ignore
    const record = this.#record, corners = this.#corners, duals = this.#duals, bends = this.#bends, fields = this.#fields;
    load(point, feet, at + POINT);
    load(first, feet, at + FIRST);
    load(second, feet, at + SECOND);
    for (let k = 0; k < 3; k++) {
      // prettier-ignore
      const x = point[0] - corners[3 * k], y = point[1] - corners[3 * k + 1], z = point[2] - corners[3 * k + 2];
      for (let i = 0, from = LOFT_ARMS + LOFT_ARM_SIZE * k; i < 3; i++, from++) {
        // prettier-ignore
        const byX = record[from + LOFT_BY_X], byY = record[from + LOFT_BY_Y], byZ = record[from + LOFT_BY_Z];
        fields[9 * k + i] = record[from + LOFT_ARM] + byX * x + byY * y + byZ * z;
        fields[9 * k + 3 + i] = byX * first[0] + byY * first[1] + byZ * first[2];
        fields[9 * k + 6 + i] = byX * second[0] + byY * second[1] + byZ * second[2];
      }
      arm[k] = armByFirst[k] = armBySecond[k] = 0;
    }
    for (let k = 0; k < 3; k++) {
      // prettier-ignore
      let t = 0, tByFirst = 0, tBySecond = 0;
      for (let i = 0; i < 3; i++) {
        t += duals[3 * k + i] * (point[i] - corners[3 * k + i]);
        tByFirst += duals[3 * k + i] * first[i];
        tBySecond += duals[3 * k + i] * second[i];
      }
      const beyond = t - (t = Math.min(1, Math.max(0, t)));
      const hump = t * (1 - t);
      const startPull = hump * (1 - t) + Math.min(0, beyond);
      const endPull = Math.max(0, beyond) - hump * t;
      const blend = t * t * (3 - 2 * t);
      const share = feet[at + SHARES + k];
      for (let i = 0, start = 9 * k, end = 9 * ((k + 1) % 3); i < 3; i++, start++, end++) {
        const gap = fields[end] - fields[start];
        const early = record[LOFT_ARMS + LOFT_ARM_SIZE * k + LOFT_START_PULL + i];
        const late = record[LOFT_ARMS + LOFT_ARM_SIZE * k + LOFT_END_PULL + i];
        const value = fields[start] + blend * gap + hump * hump * bends[3 * k + i] + startPull * early + endPull * late;
        const byT =
          hump * (6 * gap + 2 * (1 - 2 * t) * bends[3 * k + i] - 3 * (early + late)) + (1 - t) * early + t * late;
        const byFirst = fields[start + 3] + blend * (fields[end + 3] - fields[start + 3]) + byT * tByFirst;
        const bySecond = fields[start + 6] + blend * (fields[end + 6] - fields[start + 6]) + byT * tBySecond;
        arm[i] += share * value;
        armByFirst[i] += share * byFirst + feet[at + SHARES_BY_FIRST + k] * value;
        armBySecond[i] += share * bySecond + feet[at + SHARES_BY_SECOND + k] * value;
      }
    }
    return this;
  }

  /** The tangent, at a depth, that has the parts a and b along those of the foot. */
  tangent(out: Vec3, depth: number, a: number, b: number): Vec3 {
    for (let i = 0; i < 3; i++)
      out[i] = a * (this.first[i] + depth * this.armByFirst[i]) + b * (this.second[i] + depth * this.armBySecond[i]);
    return out;
  }

  /** The layer's normal at a depth. Its length is the layer's area over the surface's. */
  normal(out: Vec3, depth: number): Vec3 {
    addScaled(d, this.first, this.armByFirst, depth);
    return cross(out, d, addScaled(e, this.second, this.armBySecond, depth));
  }
}
