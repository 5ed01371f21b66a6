// The field whose negative part is the cavity. Here and in the files that use it, the unit of length is the thickness.
import { copy, distance, mix, store, sub, scale, vec3, type Vec3 } from '../../math/vec3.js';
import type { FaceTree } from '../../query/face-tree.js';
import { Verdict, type ScalarField } from '../contour/field.js';

/** Nearer to the skin than this, the way to it is mostly rounding. */
const ON_SKIN = 1e-6;
/** Two balls that no face enters are on one side of the skin if they overlap by this much. */
const OVERLAP = 1e-6;
/** A cell is one flat piece if its radius times the spread of the normals near it is below this, some ten times the sag. */
const FLATNESS = 0.6;

const [centre, normal] = [vec3(), vec3()];
const cone = new Float64Array(6);

/** 1 less the depth under a skin. */
export class Depth implements ScalarField {
  readonly skin: FaceTree;
  readonly spacing: number;
  /** The last point, its distance from the skin, and its side. Most points near it need no ray of their own. */
  private readonly last = vec3();
  private gap = 0;
  private sign = 0;

  constructor(skin: FaceTree, spacing: number) {
    this.skin = skin;
    this.spacing = spacing;
  }

  /** Negative outside, and also where parts overlap, since one cavity would not empty two of them. */
  depthAt(p: Vec3): number {
    const gap = this.skin.nearest(p);
    if (this.sign === 0 || distance(p, this.last) > this.gap + gap - OVERLAP) {
      this.sign = this.skin.windingAt(p) === 1 ? 1 : -1;
    }
    copy(this.last, p);
    this.gap = gap;
    return this.sign * gap;
  }

  valueAt(p: Vec3): number {
    return 1 - this.depthAt(p);
  }

  gradientAt(p: Vec3, out: Float64Array): void {
    const { skin } = this;
    const depth = this.depthAt(p);
    out[0] = 1 - depth;
    if (Math.abs(depth) < ON_SKIN) skin.normalOf(normal, skin.face);
    else scale(normal, sub(normal, skin.foot, p), 1 / depth);
    store(out, 1, normal);
  }

  /** The gradients in a cell lie between the normals of the faces that may be nearest to some point of it. */
  boundsOver(min: Vec3, max: Vec3, slopes: Float64Array): Verdict {
    const { skin } = this;
    const radius = distance(min, max) / 2;
    const depth = this.depthAt(mix(centre, min, max, 0.5));
    if (Math.abs(depth - 1) > radius) return Verdict.empty;
    // The finest cells are not divided whatever their slopes.
    if (radius < this.spacing) return Verdict.creased;
    for (let k = 0; k < 6; k++) cone[k] = k & 1 ? -Infinity : Infinity;
    const isFlat = skin.everyNear(centre, Math.abs(depth) + 2 * radius, (face) => {
      skin.normalOf(normal, face);
      let square = 0;
      for (let k = 0; k < 3; k++) {
        cone[2 * k] = Math.min(cone[2 * k], normal[k]);
        cone[2 * k + 1] = Math.max(cone[2 * k + 1], normal[k]);
        square += (cone[2 * k + 1] - cone[2 * k]) ** 2;
      }
      return square * radius * radius < FLATNESS * FLATNESS;
    });
    if (isFlat) slopes.set(cone);
    return Verdict.creased;
  }
}
