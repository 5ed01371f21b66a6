import { copy, vec3, type Vec3 } from '../../math/vec3.js';
import { badOption } from '../../options.js';
import type { ScalarField } from '../contour/field.js';

/** A field as code. It is negative inside, and NaN where it is undefined. */
export type FieldFunction = (x: number, y: number, z: number) => number;

/** The step of the differences, as a share of the box. It is short so as seldom to straddle a crease. */
const STEP = 1e-7;

/** The caller's function. Nothing is known of it between samples, so it has no bounds. */
export class SampledField implements ScalarField {
  readonly hasCreases = true;
  private readonly f: FieldFunction;
  private readonly step: number;
  private readonly probe = vec3();

  constructor(f: FieldFunction, size: number) {
    this.f = f;
    this.step = STEP * size;
  }

  valueAt(p: Vec3): number {
    const { f } = this;
    const value: unknown = f(p[0], p[1], p[2]);
    if (typeof value !== 'number') throw badOption(`the function's value at (${p.join(', ')})`, 'a number', value);
    return value;
  }

  gradientAt(p: Vec3, out: Float64Array): void {
    const probe = copy(this.probe, p);
    const value = (out[0] = this.valueAt(p));
    for (let k = 0; k < 3; k++) {
      const ahead = (probe[k] = p[k] + this.step);
      const above = this.valueAt(probe);
      const behind = (probe[k] = p[k] - this.step);
      const below = this.valueAt(probe);
      probe[k] = p[k];
      // At the edge of an undefined region, one side has to do.
      if (Number.isNaN(above)) out[k + 1] = (value - below) / (p[k] - behind);
      else if (Number.isNaN(below)) out[k + 1] = (above - value) / (ahead - p[k]);
      else out[k + 1] = (above - below) / (ahead - behind);
    }
  }
}
