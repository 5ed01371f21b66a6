import { vec3, type Vec3 } from '../../math/vec3.js';
import { Verdict, type ScalarField } from '../contour/field.js';
import { FINEST_CELL } from '../volume/grid.js';
import type { Frame } from './intake.js';
import type { SplineOctree } from './octree.js';

/** A spline on the unit cube, placed in the world. */
export class PointField implements ScalarField {
  readonly spacing: number;
  readonly frame: Frame;
  private readonly spline: SplineOctree;
  private readonly corners = [vec3(), vec3()];
  private readonly jet = new Float64Array(4);

  constructor(spline: SplineOctree, frame: Frame) {
    this.spline = spline;
    this.frame = frame;
    this.spacing = (FINEST_CELL * frame.scale) / 2 ** spline.depth;
  }

  toCube(out: Vec3, p: ArrayLike<number>, at = 0): Vec3 {
    for (let k = 0; k < 3; k++) out[k] = (p[at + k] - this.frame.origin[k]) / this.frame.scale;
    return out;
  }

  valueAt(p: Vec3): number {
    this.gradientAt(p, this.jet);
    return this.jet[0];
  }

  gradientAt(p: Vec3, out: Float64Array): void {
    const place = this.toCube(this.corners[0], p);
    this.spline.gradientAt(place[0], place[1], place[2], out);
    out[0] *= this.frame.scale;
  }

  boundsOver(min: Vec3, max: Vec3, slopes: Float64Array): Verdict {
    const [low, high] = this.corners;
    return this.spline.mayVanishIn(this.toCube(low, min), this.toCube(high, max), slopes)
      ? Verdict.smooth
      : Verdict.empty;
  }
}
