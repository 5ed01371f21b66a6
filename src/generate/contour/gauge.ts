// Measures edges against the length that they should have, and the soundness and shape of faces.
import { cross, dot, dotAt, length, load, normalize, set, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { CORNER, GRAIN, NORMAL, OTHER_NORMAL, ROW, SHARP, SIZE, SLACK, SURFACE, WALLS } from './mesh.js';
import type { Fan, HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';

/** An edge of the ideal length sags by this share of the tolerance, which leaves room for the scatter of lengths. */
const AIM = 0.56;
/** Where the normal turns about an edge and not along it, the edge does not sag, so that turn counts by this share. */
const TWIST = 0.65;
/** Whatever the tolerance, the normal turns by about this many radians along it, so that small parts keep their form. */
const TURN = 0.45;
/** Where the surface bends one way only, edges the other way count as bending by this share of that. */
const LEAST_BEND = 0.45;
/** A triangle on a sphere sags by this many times as much as its edges. */
const DOME = 4 / 3;
/** Sizes grow by at most this share of the distance, up to this share of the box. */
const GRADE = 0.5;
const LARGEST = 1 / 4;
/** A size may be out by this factor before it is worked out again. */
const CALM = 1.25;
/** A face is flawed if it is further than 32° from a normal at its corners, or lower than this share of its length. */
const FAIR_COSINE = 0.85;
const THIN = 0.01;
/** The sine of 24°. */
const FAIR_SHAPE = 0.4;
/** An edge at a higher cosine to the creases at its ends runs along them. */
const ALONG_CREASE = 0.9;

const [area, point, first, second, third] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** Unlike Math.max and Math.min these have no branch, which matters where either is as likely. */
export const larger = (a: number, b: number): number => (a + b + Math.abs(a - b)) / 2;
const smaller = (a: number, b: number): number => (a + b - Math.abs(a - b)) / 2;

/**
 * An edge's stretch, as far as the surface's bending decides it. `turn` is the squared difference of the normals at its
 * ends, which start at p and q, and `along` is that difference times the edge.
 */
function bendOf(rows: Float64Array, p: number, q: number, square: number, turn: number, along: number): number {
  const rise = Math.sqrt(TWIST * turn * square + (1 - TWIST) * along * along);
  const sag = rise / (4 * AIM * (rows[p + SLACK] + rows[q + SLACK]));
  const form = turn * (1 / (TURN * TURN));
  return form <= sag ? sag : larger(sag, smaller(form, square / (rows[p + GRAIN] * rows[q + GRAIN])));
}

export class Gauge {
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;

  constructor(mesh: HalfEdgeMesh, probe: Probe) {
    this.mesh = mesh;
    this.probe = probe;
  }

  /** The square of an edge's length over its ideal length. */
  stretch(a: number, b: number): number {
    const { rows, places } = this.mesh;
    const p = ROW * a;
    const q = ROW * b;
    // prettier-ignore
    const x = rows[q] - rows[p], y = rows[q + 1] - rows[p + 1], z = rows[q + 2] - rows[p + 2],
      u = rows[q + NORMAL] - rows[p + NORMAL], v = rows[q + NORMAL + 1] - rows[p + NORMAL + 1],
      w = rows[q + NORMAL + 2] - rows[p + NORMAL + 2];
    const square = x * x + y * y + z * z;
    const isPlain = (places[a] | places[b]) === SURFACE;
    const turn = isPlain ? u * u + v * v + w * w : this.boundTurn(a, b);
    const along = isPlain ? x * u + y * v + z * w : Math.sqrt(turn * square);
    const size = smaller(rows[p + SIZE], rows[q + SIZE]);
    return larger(square / (size * size), bendOf(rows, p, q, square, turn, along));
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
  boundTurn(a: number, b: number): number {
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
    const place = places[v];
    // prettier-ignore
    const px = rows[p], py = rows[p + 1], pz = rows[p + 2],
      nx = rows[p + NORMAL], ny = rows[p + NORMAL + 1], nz = rows[p + NORMAL + 2];
    // prettier-ignore
    let size = LARGEST * this.probe.domain.size, most = 0, signed = 0;
    for (let i = 0; i < ends; i++) {
      const other = ring[i];
      const q = ROW * other;
      // prettier-ignore
      const x = rows[q] - px, y = rows[q + 1] - py, z = rows[q + 2] - pz,
        a = rows[q + NORMAL] - nx, b = rows[q + NORMAL + 1] - ny, c = rows[q + NORMAL + 2] - nz;
      const square = (squares[i] = x * x + y * y + z * z);
      size = smaller(size, rows[q + SIZE] + GRADE * Math.sqrt(square));
      const both = place | places[other];
      const turn = both === SURFACE ? a * a + b * b + c * c : this.boundTurn(v, other);
      const along = x * a + y * b + z * c;
      const stretch = (stretches[i] = bendOf(
        rows,
        p,
        q,
        square,
        turn,
        both === SURFACE ? along : Math.sqrt(turn * square),
      ));
      const bend = stretch / square;
      if (!(bend >= 0)) continue;
      most = larger(most, bend);
      if (!(both & SHARP)) signed += bend * (2 * +(x * nx + y * ny + z * nz < 0) - 1);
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

  /** Wakes the neighbours whose sizes are out of date now that a vertex, whose star this is, is no longer `before`. */
  grade(v: number, { ends, ring, squares }: Fan, before: number): void {
    const { rows, changed, round } = this.mesh;
    const size = rows[ROW * v + SIZE];
    for (let i = 0; i < ends; i++) {
      const rise = GRADE * Math.sqrt(squares[i]);
      const other = rows[ROW * ring[i] + SIZE];
      const wasHeldDown = size > CALM * before && CALM * other > before + rise;
      if (wasHeldDown || other > CALM * (size + rise)) changed[ring[i]] = round;
    }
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
}
