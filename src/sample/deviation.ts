// How far a patch is from its own triangles. The positions and normals at a triangle's corners say about how far it
// strays, and only those that might stray too far are quartered and probed, again and again, until the doubt is gone.
import { larger } from '../math/floats.js';
import { segmentDistance } from '../math/triangle.js';
import { load, vec3 } from '../math/vec3.js';
import { SIZE } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';
import type { Surface } from '../surface/surface.js';
import { descentsOf, GRADED, WHOLE, type Descents } from './pattern.js';
import { BOUND, HEIGHT, Probes, SAG, SAG_DOUBT, SKEW, SKEW_DOUBT } from './probes.js';

/** The shares of a tolerance that probes and bounds may use. The wider the gap between them, the sooner a search ends. */
const [PROBE_SHARE, BOUND_SHARE] = [0.92, 0.96];
/** A bridge can turn steeply within a triangle, where a height along its normal falls short of the distance. This allows for it. */
const STEEP = 1.13;
/** A face that has failed is searched on only where it may be this many times worse still. */
const MUCH_WORSE = 1.25;
/** The most times that a cell is quartered. */
const DEPTH = 6;
/** Cells are searched this many at a time, which bounds the memory. */
const GROUP = 4 * 128;
/** Whole patterns up to this level, which are never graded, are kept with their cells. */
const KEPT_LEVEL = 7;
/** A patch that strays no farther than this share of its size is flat, whatever its normals say. */
const FLAT = 1e-13;
/** A curve may stray this many times as far as its points at quarters of the way. */
const PAST_QUARTERS = 1.07;
/** A curve shaped like an S bends this many times as much as a parabola that strays as far. */
const S_BEND = 8;
/** A side sets an edge's length if its own steps are shorter by no more than this factor. */
const STEP_ROOM = 1.2;

/** The estimate's cells are the triangles of level 4. */
const CELLS = 16;
/** A bit for each cell that points the other way. Its edges and corners are all its neighbours' too, so it is passed over. */
const INVERTED = 0b0111_1000_1000_1000;
/**
 * A face's estimate, in the model's units. It starts with a sag for each side: at level n, the triangles along that side
 * stray about sag / n². Then come a bound of the same sort for all the triangles, and a closer one for level 1.
 */
export const [FACE_BOUND, WHOLE_BOUND, ESTIMATE] = [3, 4, 5];

/** Estimates serve every tolerance. A face's stamp is 1 more than its version when it was tried. */
const estimated = new WeakMap<Surface, [estimates: Float32Array, stamps: Uint32Array]>();
const [point, start, end] = [vec3(), vec3(), vec3()];
/** They cost more to make than to use, and hold nothing from one face to the next. */
const kept = new Map<number, Probes>();

/** Measures one face at a time. */
export class Deviation {
  /** If the triangles stray too far: by what factor, as far as more segments on each side would help. */
  readonly errors = new Float64Array(3);
  readonly estimates: Float32Array;
  protected face = -1;
  readonly #stamps: Uint32Array;
  readonly #surface: Surface;
  readonly #spacing?: Descents;
  readonly #record: Float64Array;
  /** Undefined until the face's record is needed. */
  #kernel?: Kernel;
  readonly #own = new Probes();

  /** Without a `spacing` it is fractional, which differs from face to face. */
  constructor(surface: Surface, spacing?: Descents) {
    this.#spacing = spacing;
    this.#surface = surface;
    this.#record = new Float64Array(surface.stride);
    const { faceCount } = surface.table.net;
    if (!estimated.has(surface))
      estimated.set(surface, [new Float32Array(ESTIMATE * faceCount), new Uint32Array(faceCount)]);
    [this.estimates, this.#stamps] = estimated.get(surface)!;
  }

  load(face: number): this {
    this.face = face;
    this.#kernel = undefined;
    return this;
  }

  /** Tries the face as one triangle of sixteen cells, once for each of its shapes. Returns its place in `estimates`. */
  estimate(): number {
    const { estimates, face } = this;
    const at = ESTIMATE * face;
    const stamp = this.#surface.faceVersions[face] + 1;
    if (this.#stamps[face] === stamp) return at;
    const probes = this.#probe(1, 1, 1, WHOLE);
    const { cells, shape } = probes;
    // prettier-ignore
    let sag0 = 0, sag1 = 0, sag2 = 0, bound = 0, whole = 0, highest = 0;
    for (let i = 0; i < probes.roots; i += 4) {
      if ((INVERTED >> (i >> 2)) & 1) continue;
      probes.examine(cells[i], cells[i + 1], cells[i + 2]);
      // The inside of a triangle is up to 4/3 as far as its edges, which must make up for that.
      const own = larger(shape[SAG], (4 / 9) * Math.abs(shape[0] + shape[1] + shape[2]));
      const inward = own / (shape[SAG] || 1);
      sag0 = larger(sag0, inward * Math.abs(shape[0]));
      sag1 = larger(sag1, inward * Math.abs(shape[1]));
      sag2 = larger(sag2, inward * Math.abs(shape[2]));
      highest = larger(highest, shape[HEIGHT]);
      whole = larger(whole, shape[BOUND]);
      bound = larger(bound, own + SAG_DOUBT * shape[SAG] + SKEW_DOUBT * shape[SKEW]);
    }
    const size = this.#record[SIZE];
    const scale = highest > FLAT ? size : 0;
    bound = scale * Math.max(CELLS * bound, whole);
    whole *= scale;
    for (let k = 0; k < 3; k++) {
      const stray = size * this.#stray(probes, k);
      estimates[at + k] = Math.max(CELLS * scale * (k === 0 ? sag0 : k === 1 ? sag1 : sag2), stray);
      bound = Math.max(bound, S_BEND * stray);
      whole = Math.max(whole, stray);
    }
    estimates[at + FACE_BOUND] = bound;
    estimates[at + WHOLE_BOUND] = whole / PROBE_SHARE;
    this.#stamps[face] = stamp;
    return at;
  }

  /** Whether the triangles stray too far. The estimate answers where it leaves no doubt. */
  exceeds(l0: number, l1: number, l2: number, tolerance: number): boolean {
    const at = this.estimate();
    const least = Math.min(l0, l1, l2);
    const bound = this.estimates[at + (l0 + l1 + l2 === 3 ? WHOLE_BOUND : FACE_BOUND)];
    // Past level 2 the error may be that of a ridge too narrow for the estimate's cells, which falls only as the level rises.
    return bound > least * Math.min(least, 2) * tolerance && this.search(l0, l1, l2, tolerance) > tolerance;
  }

  /** Returns infinity if the triangles stray too far, and otherwise the least tolerance that this search shows them to keep. */
  protected search(l0: number, l1: number, l2: number, tolerance: number): number {
    const { errors } = this;
    const record = this.#record;
    const net = this.#surface.table.net;
    const descents = this.#spacing ?? descentsOf(net.cornerRanks ?? net.corners, 3 * this.face);
    const probes = this.#probe(l0, l1, l2, descents);
    const { cells, shape, roots } = probes;
    const unit = record[SIZE] * (this.#kernel!.name.endsWith('bridge') ? STEEP : 1);
    const limit = (PROBE_SHARE * tolerance) / unit;
    let room = (BOUND_SHARE * tolerance) / unit;
    let highest = 0;
    let bound = (errors[0] = errors[1] = errors[2] = 0);
    for (let first = 0; first < roots; first += GROUP) {
      for (let depth = 0, i = first, last = Math.min(roots, first + GROUP); i < last; depth++) {
        if (depth > 0) probes.evaluate(this.#kernel!, record);
        for (; i < last; i += 4) {
          probes.examine(cells[i], cells[i + 1], cells[i + 2]);
          highest = larger(highest, shape[HEIGHT]);
          if (shape[BOUND] <= room) bound = larger(bound, shape[BOUND]);
          else if (depth < DEPTH) probes.divide(cells[i], cells[i + 1], cells[i + 2], cells[i + 3], 1);
          if (shape[HEIGHT] > limit) {
            room = Math.max(room, MUCH_WORSE * shape[HEIGHT]);
            this.#blame(probes, cells[i + 3], shape[HEIGHT] / limit);
          }
        }
        i = Math.max(i, roots);
        last = probes.end;
      }
      probes.rewind();
    }
    for (let k = 0; k < 3; k++) {
      const stray = this.#stray(probes, k);
      errors[k] = Math.max(errors[k], stray / limit);
      highest = Math.max(highest, stray);
    }
    return highest > limit
      ? Infinity
      : Math.min(tolerance, unit * Math.max(bound / BOUND_SHARE, highest / PROBE_SHARE));
  }

  #probe(l0: number, l1: number, l2: number, descents: Descents): Probes {
    let probes = this.#own;
    if (descents % GRADED === WHOLE && Math.max(l0, l1, l2) <= KEPT_LEVEL) {
      descents = WHOLE;
      const key = (l0 * KEPT_LEVEL + l1) * KEPT_LEVEL + l2;
      probes = kept.get(key) ?? kept.set(key, new Probes()).get(key)!;
    }
    probes.set(l0, l1, l2, descents);
    this.#kernel ??= this.#surface.expand(this.face, this.#record, true);
    probes.evaluate(this.#kernel, this.#record);
    return probes;
  }

  /** How far side k is from its chords, if it is a crease or a boundary, where straying sideways counts too. */
  #stray(probes: Probes, k: number): number {
    if (this.#surface.table.net.twins[3 * this.face + k] >= 0) return 0;
    const { pattern } = probes;
    /** Each probe, and the ends of its chord. */
    const quarters: number[][] = [];
    for (let step = 0; step < pattern.levels[k]; step++) {
      const a = pattern.onSide(k, step);
      const b = pattern.onSide(k, step + 1);
      const middle = probes.middle(a, b);
      quarters.push([probes.middle(a, middle), a, b], [middle, a, b], [probes.middle(middle, b), a, b]);
    }
    probes.evaluate(this.#kernel!, this.#record);
    const { samples } = probes;
    let most = 0;
    for (const [probe, a, b] of quarters) {
      load(point, samples, 6 * probe);
      most = Math.max(most, segmentDistance(point, load(start, samples, 6 * a), load(end, samples, 6 * b)));
    }
    return PAST_QUARTERS * most;
  }

  /** Shares a triangle's excess among its edges as they sag, and lays each part on the side that sets that edge's length. */
  #blame(probes: Probes, t: number, excess: number): void {
    const { errors } = this;
    const { shape, pattern } = probes;
    const { triangles, levels } = pattern;
    probes.examine(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
    const least = Math.min(levels[0], levels[1], levels[2]);
    for (let k = 0; k < 3; k++) {
      const a = triangles[3 * t + k];
      const b = triangles[3 * t + ((k + 1) % 3)];
      const finest = Math.max(STEP_ROOM / probes.reach(a, b), least);
      let side = 0;
      for (let other = 0, best = Infinity; other < 3; other++) {
        const slant = levels[other] > finest ? 2 : probes.span(a, b, (other + 2) % 3);
        if (slant < best) {
          best = slant;
          side = other;
        }
      }
      errors[side] = Math.max(errors[side], shape[SAG] > 0 ? (excess * Math.abs(shape[k])) / shape[SAG] : excess);
    }
  }
}
