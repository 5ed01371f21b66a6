// Measures how far faces stray from the surface.
import { dotAt, normalize, set, vec3 } from '../../math/vec3.js';
import { larger, type Gauge } from './gauge.js';
import { NORMAL, ROW, SHARP, SLACK, SURFACE, WALLS, type Fan, type HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';

/** The share of the tolerance that measured errors may use; the rest covers what lies between the samples. */
const MEASURED_SHARE = 0.96;
/** An estimate may be out by this many times its miss at the centroid. It is trusted if that cannot matter, or is small. */
const DOUBT = 4;
const AGREEMENT = 0.04;
/** Otherwise the surface is asked at these weights of the second and third corner, after the middles of the edges. */
const SAMPLES = [1, 1, 2, 1, 1, 2, 1, 0, 3, 0, 0, 1, 0, 3, 1, 3, 3, 1].map((x) => x / 4);

const [area, point, chord] = [vec3(), vec3(), vec3()];
/** For each edge of a face: eight times the height of the surface over its middle, and how lopsided that arch is. */
const [arches, skews] = [vec3(), vec3()];

/** About the largest height of the cubic with those arches, and no less. */
function peak(): number {
  // prettier-ignore
  const p = arches[0], q = arches[1], r = arches[2];
  let most = 0;
  for (let k = 0; k < 3; k++) most = larger(most, arches[k] * arches[k] + (skews[k] * skews[k]) / 2);
  most = Math.sqrt(most) / 8;
  // The quadratic part peaks inside if its three sags are the squared sides of an acute triangle.
  // prettier-ignore
  const u = p * (q + r - p), v = q * (r + p - q), w = r * (p + q - r);
  return u > 0 && v > 0 && w > 0 ? larger(most, Math.abs(p * q * r) / (2 * (u + v + w))) : most;
}

const doubtAt = (centre: number): number => DOUBT * Math.abs(centre + (arches[0] + arches[1] + arches[2]) / 18);

export class ErrorGauge {
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;
  private readonly gauge: Gauge;

  constructor(mesh: HalfEdgeMesh, probe: Probe, gauge: Gauge) {
    this.mesh = mesh;
    this.probe = probe;
    this.gauge = gauge;
  }

  /** The largest error of the faces from an apex to a fan's ring, or the first that is above `enough`. */
  ofFan(apex: number, { count, ring, edges }: Fan, enough = Infinity): number {
    let most = 0;
    for (let i = 0; i < count && most <= enough; i++) {
      if (ring[i] === apex || ring[i + 1] === apex || this.mesh.corners[edges[i] | 3] !== SURFACE) continue;
      most = Math.max(most, this.ofFace(apex, ring[i], ring[i + 1]));
    }
    return most;
  }

  /**
   * A face's distance from the surface, over what is allowed. It is that of the cubic with the normals of the corners,
   * unless the field says otherwise.
   */
  ofFace(a: number, b: number, c: number): number {
    const { places } = this.mesh;
    const slack = this.slackOf(a, b, c);
    const all = places[a] | places[b] | places[c];
    if (all !== SURFACE) {
      if (normalize(this.gauge.areaOf(area, a, b, c)) === 0) return 0;
      const rim = Math.max(this.rimSag(a, b), this.rimSag(b, c), this.rimSag(c, a));
      if (rim > slack) return rim / slack;
    }
    const isSmooth = !(all & SHARP);
    const centre = this.offsetAt(a, b, c, 1 / 3, 1 / 3, slack);
    if (isSmooth) {
      this.arch(0, a, b);
      this.arch(1, b, c);
      this.arch(2, c, a);
      const doubt = doubtAt(centre);
      const estimate = peak() + doubt;
      if (estimate < slack || doubt < AGREEMENT * slack) return estimate / slack;
    }
    arches[0] = -8 * this.offsetAt(a, b, c, 1 / 2, 0, slack);
    arches[1] = -8 * this.offsetAt(a, b, c, 1 / 2, 1 / 2, slack);
    arches[2] = -8 * this.offsetAt(a, b, c, 0, 1 / 2, slack);
    let most = Math.max(Math.abs(centre), Math.max(Math.abs(arches[0]), Math.abs(arches[1]), Math.abs(arches[2])) / 8);
    if (most > slack) return most / slack;
    if (isSmooth) {
      const estimate = peak() + doubtAt(centre);
      if (estimate < slack) return estimate / slack;
    }
    for (let i = 0; i < SAMPLES.length; i += 2) {
      most = Math.max(most, Math.abs(this.offsetAt(a, b, c, SAMPLES[i], SAMPLES[i + 1], slack)));
    }
    return most / slack;
  }

  /** What a face is allowed, which is well under the tolerance beside another sheet. */
  slackOf(a: number, b: number, c: number): number {
    const { rows } = this.mesh;
    return MEASURED_SHARE * Math.min(rows[ROW * a + SLACK], rows[ROW * b + SLACK], rows[ROW * c + SLACK]);
  }

  /** Estimates an edge's arch from the slopes at which the surface leaves its ends. */
  private arch(k: number, a: number, b: number): void {
    const { mesh } = this;
    const start = -dotAt(mesh.chord(chord, a, b), mesh.rows, ROW * a + NORMAL);
    const end = dotAt(chord, mesh.rows, ROW * b + NORMAL);
    arches[k] = start + end;
    skews[k] = start - end;
  }

  /** How far an edge is from the crease or the wall's curve that its ends are on. */
  private rimSag(a: number, b: number): number {
    const { mesh } = this;
    if (!(mesh.places[a] & mesh.places[b] & (SHARP | WALLS))) return 0;
    return Math.sqrt(this.gauge.boundTurn(a, b) * mesh.lengthSquared(a, b)) / 8;
  }

  /** The signed distance of a point of a face, or 0 where the field cannot tell. */
  private offsetAt(a: number, b: number, c: number, u: number, v: number, slack: number): number {
    const { rows } = this.mesh;
    for (let k = 0; k < 3; k++) {
      point[k] = (1 - u - v) * rows[ROW * a + k] + u * rows[ROW * b + k] + v * rows[ROW * c + k];
    }
    const offset = this.probe.offsetAt(point);
    if (!(Math.abs(offset) > slack)) return offset || 0;
    // Beside a crease, the gradient may be that of a sheet which is further off.
    const step = offset > 0 ? -slack : slack;
    normalize(this.gauge.areaOf(area, a, b, c));
    set(point, point[0] + step * area[0], point[1] + step * area[1], point[2] + step * area[2]);
    return this.probe.field.valueAt(point) * offset >= 0 ? offset : -step;
  }
}
