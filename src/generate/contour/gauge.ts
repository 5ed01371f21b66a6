// Measures edges against the length that they should have, and faces against the surface.
import { cross, dot, dotAt, length, load, normalize, set, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { CORNER, GRAIN, NORMAL, OTHER_NORMAL, ROW, SHARP, SIZE, SLACK, SURFACE, WALLS } from './mesh.js';
import type { Fan, HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';

/** An edge of the ideal length sags by this share of the tolerance, which leaves room for the scatter of lengths. */
const AIM = 0.6;
/** Whatever the tolerance, the normal turns by about this many radians along it, so that small parts keep their form. */
const TURN = 0.45;
/** Where the surface bends one way only, edges the other way count as bending by this share of that. */
const LEAST_BEND = 0.4;
/** A triangle on a sphere sags by this many times as much as its edges. */
const DOME = 4 / 3;
/** Sizes grow by at most this share of the distance, up to this share of the box. */
const GRADE = 0.5;
const LARGEST = 1 / 4;
/** A face is flawed if it is further than 32° from a normal at its corners, or lower than this share of its length. */
const FAIR_COSINE = 0.85;
const THIN = 0.01;
/** The sine of 24°. */
const FAIR_SHAPE = 0.4;
/** An edge at a higher cosine to the creases at its ends runs along them. */
const ALONG_CREASE = 0.9;
/** The share of the tolerance that measured errors may use; the rest covers what lies between the samples. */
const MEASURED_SHARE = 0.96;
/** An estimate may be out by this many times its miss at the centroid. It is trusted if that cannot matter, or is small. */
const DOUBT = 4;
const AGREEMENT = 0.04;
/** Otherwise the surface is asked at these weights of the second and third corner. */
const SAMPLES = [2, 0, 0, 2, 2, 2, 1, 1, 2, 1, 1, 2, 1, 0, 3, 0, 0, 1, 0, 3, 1, 3, 3, 1].map((x) => x / 4);

const [area, point, first, second, third] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** Unlike Math.max and Math.min these have no branch, which matters where either is as likely. */
const larger = (a: number, b: number): number => (a + b + Math.abs(a - b)) / 2;
const smaller = (a: number, b: number): number => (a + b - Math.abs(a - b)) / 2;

export class Gauge {
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;

  constructor(mesh: HalfEdgeMesh, probe: Probe) {
    this.mesh = mesh;
    this.probe = probe;
  }

  /** The square of an edge's length over its ideal length. */
  stretch(a: number, b: number): number {
    const { mesh } = this;
    const square = mesh.lengthSquared(a, b);
    const size = smaller(mesh.rows[ROW * a + SIZE], mesh.rows[ROW * b + SIZE]);
    return larger(square / (size * size), this.bend(a, b, square));
  }

  /** The same, as far as the turn of the surface along the edge decides it. */
  private bend(a: number, b: number, square: number): number {
    const { rows, places } = this.mesh;
    const p = ROW * a;
    const q = ROW * b;
    const turn = (places[a] | places[b]) === SURFACE ? this.turn(p + NORMAL, q + NORMAL) : this.boundTurn(a, b);
    const sag = Math.sqrt(turn * square) / (4 * AIM * (rows[p + SLACK] + rows[q + SLACK]));
    const form = turn * (1 / (TURN * TURN));
    return form <= sag ? sag : Math.max(sag, Math.min(form, square / (rows[p + GRAIN] * rows[q + GRAIN])));
  }

  /** The squared distance between two normals. */
  private turn(p: number, q: number): number {
    const { rows } = this.mesh;
    const x = rows[p] - rows[q];
    const y = rows[p + 1] - rows[q + 1];
    const z = rows[p + 2] - rows[q + 2];
    return x * x + y * y + z * z;
  }

  /** The same for ends on creases or walls: that of the nearest two normals, or of the curve that both ends lie on. */
  private boundTurn(a: number, b: number): number {
    const { rows, places } = this.mesh;
    const shared = places[a] & places[b];
    if (!(shared & SURFACE) || (places[a] | places[b]) & CORNER) return 0;
    let [least, p, q] = [Infinity, 0, 0];
    for (let i = ROW * a + NORMAL, m = places[a] & SHARP ? 2 : 1; m-- > 0; i += 3) {
      for (let j = ROW * b + NORMAL, n = places[b] & SHARP ? 2 : 1; n-- > 0; j += 3) {
        if (!(this.turn(i, j) < least)) continue;
        least = this.turn(i, j);
        p = i;
        q = j;
      }
    }
    if (shared & WALLS) {
      const axis = (31 - Math.clz32(shared & WALLS)) >> 1;
      load(first, rows, p)[axis] = load(second, rows, q)[axis] = 0;
      if (normalize(first) === 0 || normalize(second) === 0) return least;
    } else if (shared & SHARP) {
      this.creaseAt(first, a);
      this.creaseAt(second, b);
      normalize(this.mesh.chord(third, a, b));
      if (Math.min(Math.abs(dot(first, third)), Math.abs(dot(second, third))) < ALONG_CREASE) return least;
    } else return least;
    return Math.max(least, 2 - 2 * Math.abs(dot(first, second)));
  }

  /** Writes the direction of the crease at a vertex. */
  creaseAt(out: Vec3, v: number): Vec3 {
    const { rows } = this.mesh;
    return unit(cross(out, load(point, rows, ROW * v + NORMAL), load(third, rows, ROW * v + OTHER_NORMAL)));
  }

  /** Gathers a vertex's star, sizes the vertex by the bends of its edges and its neighbours' sizes, and measures them. */
  survey(v: number, star: Fan): Fan {
    const { rows, places } = this.mesh;
    const { ring, ends } = this.mesh.gather(v, star);
    const { squares, stretches } = star;
    const p = ROW * v;
    // prettier-ignore
    let size = LARGEST * this.probe.domain.size, most = 0, signed = 0;
    for (let i = 0; i < ends; i++) {
      const q = ROW * ring[i];
      const x = rows[q] - rows[p];
      const y = rows[q + 1] - rows[p + 1];
      const z = rows[q + 2] - rows[p + 2];
      const square = (squares[i] = x * x + y * y + z * z);
      size = smaller(size, rows[q + SIZE] + GRADE * Math.sqrt(square));
      const bend = (stretches[i] = this.bend(v, ring[i], square)) / square;
      if (!(bend >= 0)) continue;
      most = larger(most, bend);
      if ((places[v] | places[ring[i]]) & SHARP) continue;
      signed += bend * (2 * +(x * rows[p + NORMAL] + y * rows[p + NORMAL + 1] + z * rows[p + NORMAL + 2] < 0) - 1);
    }
    if (most > 0) {
      const mean = signed / ends;
      const bend = larger(LEAST_BEND * most, (DOME * mean * mean) / most);
      size = Math.min(size, Math.max(1 / Math.sqrt(bend), Math.min(rows[p + GRAIN], 2 * rows[p + SLACK])));
    }
    rows[p + SIZE] = size;
    for (let i = 0; i < ends; i++) {
      const least = smaller(size, rows[ROW * ring[i] + SIZE]);
      stretches[i] = larger(stretches[i], squares[i] / (least * least));
    }
    return star;
  }

  /** Writes twice a face's area, along its normal. */
  areaOf(out: Vec3, a: number, b: number, c: number): Vec3 {
    return cross(out, this.mesh.chord(first, a, b), this.mesh.chord(second, a, c));
  }

  /** The offset in the rows of the vertex's normal that is nearest to a direction. */
  normalToward(v: number, direction: Vec3): number {
    const { rows, places } = this.mesh;
    const one = ROW * v + NORMAL;
    const other = ROW * v + OTHER_NORMAL;
    return places[v] & SHARP && dotAt(direction, rows, other) > dotAt(direction, rows, one) ? other : one;
  }

  /**
   * An area that is 0 if the faces from an apex to a fan's ring are sound, and grows as they turn from the surface or
   * become slivers. The apex may be in the ring. With a cosine of 0, only faces that are turned over count.
   */
  flaw(apex: number, { count, ring, edges }: Fan, cosine = FAIR_COSINE): number {
    const { rows, places, corners } = this.mesh;
    const p = ROW * apex;
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const b = ring[i];
      const c = ring[i + 1];
      if (b === apex || c === apex) continue;
      const q = ROW * b;
      const r = ROW * c;
      // prettier-ignore
      const ux = rows[q] - rows[p], uy = rows[q + 1] - rows[p + 1], uz = rows[q + 2] - rows[p + 2],
        vx = rows[r] - rows[p], vy = rows[r + 1] - rows[p + 1], vz = rows[r + 2] - rows[p + 2],
        x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
      const size = Math.sqrt(x * x + y * y + z * z);
      const wanted =
        cosine * size +
        cosine * THIN * (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz - ux * vx - uy * vy - uz * vz);
      let facing;
      if ((places[apex] | places[b] | places[c]) === SURFACE) {
        facing = x * rows[p + NORMAL] + y * rows[p + NORMAL + 1] + z * rows[p + NORMAL + 2];
        const atB = x * rows[q + NORMAL] + y * rows[q + NORMAL + 1] + z * rows[q + NORMAL + 2];
        const atC = x * rows[r + NORMAL] + y * rows[r + NORMAL + 1] + z * rows[r + NORMAL + 2];
        facing = smaller(facing, smaller(atB, atC));
      } else {
        set(area, x, y, z);
        facing = this.boundFacing(apex, b, c, corners[edges[i] | 3]);
      }
      if (facing < wanted) sum += wanted - facing;
    }
    return sum;
  }

  /** The least part of `area` along the normals of a face that touches a wall or a crease. */
  private boundFacing(a: number, b: number, c: number, place: number): number {
    if (place === SURFACE) return Math.min(length(area), this.facing(a), this.facing(b), this.facing(c));
    const wall = 31 - Math.clz32(place);
    return wall & 1 ? area[wall >> 1] : -area[wall >> 1];
  }

  private facing(v: number): number {
    return this.mesh.places[v] & CORNER ? Infinity : dotAt(area, this.mesh.rows, this.normalToward(v, area));
  }

  /** The sine of a face's smallest angle. */
  shape(a: number, b: number, c: number): number {
    const { mesh } = this;
    // prettier-ignore
    const p = mesh.lengthSquared(a, b), q = mesh.lengthSquared(b, c), r = mesh.lengthSquared(c, a);
    const area = 2 * (p * q + q * r + r * p) - p * p - q * q - r * r;
    return Math.sqrt((area * smaller(p, smaller(q, r))) / (4 * p * q * r)) || 0;
  }

  /** By how much the faces from an apex to a fan's ring fall short of a fair shape. */
  thinness(apex: number, { count, ring }: Fan): number {
    let sum = 0;
    for (let i = 0; i < count; i++) {
      if (ring[i] !== apex && ring[i + 1] !== apex)
        sum += Math.max(0, FAIR_SHAPE - this.shape(apex, ring[i], ring[i + 1]));
    }
    return sum;
  }

  /** The largest error of the faces from an apex to a fan's ring. */
  fanError(apex: number, { count, ring, edges }: Fan): number {
    let most = 0;
    for (let i = 0; i < count; i++) {
      if (ring[i] === apex || ring[i + 1] === apex || this.mesh.corners[edges[i] | 3] !== SURFACE) continue;
      most = Math.max(most, this.error(apex, ring[i], ring[i + 1]));
    }
    return most;
  }

  /** The slope at which the surface leaves the chord from a to b, times the chord's length. */
  private rise(a: number, b: number): number {
    const { rows, places } = this.mesh;
    if (places[a] & CORNER) return places[b] & CORNER ? 0 : this.rise(b, a);
    return dotAt(this.mesh.chord(third, b, a), rows, this.normalToward(a, area));
  }

  /**
   * A face's distance from the surface, over what is allowed. It is that of the cubic with the normals of the corners,
   * unless the field says otherwise.
   */
  error(a: number, b: number, c: number): number {
    const { rows, places } = this.mesh;
    const slack = MEASURED_SHARE * Math.min(rows[ROW * a + SLACK], rows[ROW * b + SLACK], rows[ROW * c + SLACK]);
    if (normalize(this.areaOf(area, a, b, c)) === 0) return 0;
    const ab = this.rise(a, b);
    const ba = this.rise(b, a);
    const bc = this.rise(b, c);
    const cb = this.rise(c, b);
    const ca = this.rise(c, a);
    const ac = this.rise(a, c);
    // prettier-ignore
    const r = (ab + ba) / 2, p = (bc + cb) / 2, q = (ca + ac) / 2;
    let most = larger(edgeSag(ab, ba), larger(edgeSag(bc, cb), edgeSag(ca, ac)));
    // The quadratic part peaks inside if its three sags are the squared sides of an acute triangle.
    // prettier-ignore
    const u = p * (q + r - p), v = q * (r + p - q), w = r * (p + q - r);
    if (u > 0 && v > 0 && w > 0) most = larger(most, Math.abs(p * q * r) / (u + v + w));
    const isPlain = (places[a] | places[b] | places[c]) === SURFACE;
    const rim = isPlain ? 0 : Math.max(this.rimSag(a, b), this.rimSag(b, c), this.rimSag(c, a));
    if (rim > slack) return rim / slack;
    const centre = this.offsetAt(a, b, c, 1 / 3, 1 / 3, slack);
    const doubt = DOUBT * Math.abs(centre + (p + q + r) / 9);
    const isSmooth = !((places[a] | places[b] | places[c]) & SHARP);
    if (isSmooth && (most + doubt < slack || doubt < AGREEMENT * slack)) return (most + doubt) / slack;
    most = Math.abs(centre);
    for (let i = 0; i < SAMPLES.length; i += 2) {
      most = Math.max(most, Math.abs(this.offsetAt(a, b, c, SAMPLES[i], SAMPLES[i + 1], slack)));
    }
    return most / slack;
  }

  /** How far an edge is from the crease or the wall's curve that its ends are on. */
  private rimSag(a: number, b: number): number {
    const { mesh } = this;
    return mesh.places[a] & mesh.places[b] & (SHARP | WALLS)
      ? Math.sqrt(this.boundTurn(a, b) * mesh.lengthSquared(a, b)) / 8
      : 0;
  }

  /** The signed distance of a point of a face whose unit normal is in `area`, or 0 where the field cannot tell. */
  private offsetAt(a: number, b: number, c: number, u: number, v: number, slack: number): number {
    const { rows } = this.mesh;
    for (let k = 0; k < 3; k++)
      point[k] = (1 - u - v) * rows[ROW * a + k] + u * rows[ROW * b + k] + v * rows[ROW * c + k];
    const offset = this.probe.offsetAt(point);
    if (!(Math.abs(offset) > slack)) return offset || 0;
    // Beside a crease, the gradient may be that of a sheet which is further off.
    const step = offset > 0 ? -slack : slack;
    set(point, point[0] + step * area[0], point[1] + step * area[1], point[2] + step * area[2]);
    return this.probe.field.valueAt(point) * offset >= 0 ? offset : -step;
  }
}

/** About the largest height of the cubic over an edge, from the rises at its ends, and no less. */
function edgeSag(start: number, end: number): number {
  return Math.sqrt((start + end) * (start + end) + ((start - end) * (start - end)) / 2) / 8;
}
