import { applyForm, form, formAt } from '../../math/form.js';
import { cross, dot, normalize, perpendicular, set, unit, vec3 } from '../../math/vec3.js';

const [row, other, product] = [vec3(), vec3(), vec3()];

/** The plane of least squares through weighted points. */
export class Plane {
  readonly centre = vec3();
  readonly normal = vec3();
  /** Two tangents. */
  readonly u = vec3();
  readonly v = vec3();
  /** The variances along the principal axes, least first. */
  readonly variances = vec3();
  private readonly scatter = form();

  /** `offsets` holds three numbers for each of `count` points, near the origin. */
  fit(offsets: Float64Array, weights: Float64Array, count: number): void {
    const { centre, scatter: s } = this;
    // prettier-ignore
    let total = 0, cx = 0, cy = 0, cz = 0, xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, zx = 0;
    for (let i = 0; i < count; i++) {
      // prettier-ignore
      const w = weights[i], x = offsets[3 * i], y = offsets[3 * i + 1], z = offsets[3 * i + 2];
      total += w;
      cx += w * x;
      cy += w * y;
      cz += w * z;
      xx += w * x * x;
      yy += w * y * y;
      zz += w * z * z;
      xy += w * x * y;
      yz += w * y * z;
      zx += w * z * x;
    }
    set(centre, cx / total, cy / total, cz / total);
    s[0] = (xx - cx * centre[0]) / total;
    s[1] = (yy - cy * centre[1]) / total;
    s[2] = (zz - cz * centre[2]) / total;
    s[3] = (xy - cx * centre[1]) / total;
    s[4] = (yz - cy * centre[2]) / total;
    s[5] = (zx - cz * centre[0]) / total;
    this.findNormal();
    const { normal, u, v } = this;
    cross(v, normal, unit(perpendicular(u, normal)));
    const mean = (formAt(s, u, u) + formAt(s, v, v)) / 2;
    const [half, mixed] = [formAt(s, u, u) - mean, formAt(s, u, v)];
    const spread = Math.sqrt(half * half + mixed * mixed);
    set(this.variances, Math.max(0, formAt(s, normal, normal)), mean - spread, mean + spread);
  }

  /** The least eigenvalue comes from the cubic's cosine formula, and its vector is normal to the shifted matrix's rows. */
  private findNormal(): void {
    const { scatter: s, normal } = this;
    const mean = (s[0] + s[1] + s[2]) / 3;
    // prettier-ignore
    const a = s[0] - mean, b = s[1] - mean, c = s[2] - mean;
    const size = Math.sqrt((a * a + b * b + c * c) / 6 + (s[3] * s[3] + s[4] * s[4] + s[5] * s[5]) / 3);
    const determinant = a * b * c + 2 * s[3] * s[4] * s[5] - a * s[4] * s[4] - b * s[5] * s[5] - c * s[3] * s[3];
    const cosine = Math.max(-1, Math.min(1, determinant / (2 * size * size * size)));
    const least = mean + 2 * size * Math.cos((Math.acos(cosine) + 2 * Math.PI) / 3);
    set(normal, 0, 0, 1);
    for (let k = 0, best = 0; k < 3; k++) {
      const next = (k + 1) % 3;
      applyForm(row, s, set(product, +(k === 0), +(k === 1), +(k === 2)))[k] -= least;
      applyForm(other, s, set(product, +(next === 0), +(next === 1), +(next === 2)))[next] -= least;
      const square = dot(cross(product, row, other), product);
      if (!(square > best)) continue;
      best = square;
      normal.set(product);
    }
    normalize(normal);
  }
}

/** Writes the vectors from point `from` to those of `others` from `start` on, as many as `out` holds. */
export function gatherOffsets(
  points: Float64Array,
  from: number,
  others: Int32Array,
  start: number,
  out: Float64Array,
): void {
  for (let i = 0; 3 * i < out.length; i++) {
    for (let k = 0; k < 3; k++) out[3 * i + k] = points[3 * others[start + i] + k] - points[3 * from + k];
  }
}
