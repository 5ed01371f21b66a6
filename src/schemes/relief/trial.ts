// Tessellates one patch, to see whether it folds or sinks below a base. Its price says how near it comes to that.
import {
  addScaled,
  angle as angleBetween,
  between,
  cross,
  dot,
  dotAt,
  load,
  normalize,
  unit,
  vec3,
} from '../../math/vec3.js';
import { chordOf, CORNER_1, CORNER_2, ORIGIN, ORIGIN_REST, SIZE } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import type { Base } from '../../survey/figure/findings.js';
import {
  cosines,
  findBorder,
  findTurns,
  FINEST,
  leastCosine,
  points,
  sampleBridge,
  squares,
  STRIDES,
} from '../bridge/grid.js';
import { cornerAngle } from '../bridge/record.js';
import { probePoints } from '../probe.js';
import { hasCubicSides, sampleCubics } from './cubics.js';

const DEGREE = Math.PI / 180;

/** Facets that turn by more than 120° are folded. The finer grids keep a margin, since folds hide between their points. */
const LEVELS = [4, 8, 16];
const LIMITS = [118 * DEGREE, 114 * DEGREE, 108 * DEGREE];
/** A trial goes as far as one of those grids, or looks at nothing but heights over a base. */
export const COARSE = 1;
export const FINE = 2;
export const HEIGHTS = 3;

/** A turn counts steeply from this share of its limit on, so that a search ends with room to spare. */
const PRICED = 0.8;
const FOLD_PRICE = 16;
/** All turns count a little, which keeps a search from trading a fold for a bulge. */
const BENDING_PRICE = 0.2;
/** A corner that closes up or opens past 180° folds at a fine enough level. Radians, unless the face is nearer. */
const NARROWEST = 0.1;
const WIDEST = 2.8;
const CORNER_PRICE = 2;
/** A patch keeps this share of its face's height over a base, less where that falls to nothing. A search aims higher. */
const CLEARANCE = 0.15;
const AIMED_CLEARANCE = 0.4;
const SINKING_PRICE = 4;
/** In longest sides: what rounding may take from a height, and the least height against which a depth is measured. */
const ROUNDING = 1e-10;
const LEAST_HEIGHT = 1e-4;

/** A bridge needs no trial if, at this level, no facets turn by 43° and none is lower than this share of its length. */
const GLANCE = 5;
const GENTLE_COSINE = 0.73;
const LEAST_ASPECT = 0.11;

/** Of a limit. A side that leans less has room beside any other. */
const LEAST_LEAN = 1 / 3;
/** Per grid: the cosines of that lean, of the turn that is not yet priced, and of a side's usual share of it. */
const [GENTLE_COSINES, FREE_COSINES, HALF_FREE_COSINES] = [LEAST_LEAN, PRICED, PRICED / 2].map((share) =>
  LIMITS.map((limit) => Math.cos(share * limit)),
);

/** What lies round a face. */
export interface Setting {
  bases: readonly Base[];
  /** Per side: its share of the turn to the facets beyond. Each face measures its own from the surface's normal. */
  shares: Float64Array;
  /** Per side: the normal beyond its start and beyond its end if it is a crease, and otherwise zeros. */
  beyond: Float64Array;
}

/** A kernel is undefined at a corner, so the points of a grid are drawn in by this much of a step. */
const INSET = 1e-6;

const pointsAt = (level: number): number => ((level + 1) * (level + 2)) / 2;

function weightsAt(level: number): Float64Array {
  const weights: number[] = [];
  for (let j = 0; j <= level; j++) for (let i = 0; i + j <= level; i++) weights.push(level - i - j, i, j);
  return Float64Array.from(weights, (x) => (x + INSET) / (level + 3 * INSET));
}

const samples = new Float64Array(6 * pointsAt(FINEST));
const [d, e, n] = [vec3(), vec3(), vec3()];
let gridWeights: Float64Array[] | undefined;

/** Where `cosines` has the turn across segment i of side k. */
function hingeAt(level: number, k: number, i: number): number {
  const row = k === 0 ? 0 : k === 1 ? i : level - 1 - i;
  const column = k === 0 ? i : k === 1 ? level - 1 - i : 0;
  return 3 * (row * level - (row * (row - 1)) / 2 + column) + k;
}

/** A fold that only finer grids show lies beside a corner, and leaves a thin facet there. */
export function looksSound(kernel: Kernel, record: Float64Array): boolean {
  if (!(leastCosine(kernel, record, GLANCE) > GENTLE_COSINE)) return false;
  for (let i = 0; i < 3 * pointsAt(GLANCE - 1); i += 3) {
    // prettier-ignore
    const a = squares[i], b = squares[i + 1], c = squares[i + 2];
    // Heron's formula, for four times the area.
    if (4 * a * b - (a + b - c) ** 2 <= (2 * LEAST_ASPECT * Math.max(a, b, c)) ** 2) return false;
  }
  return true;
}

export class Trial {
  /** Whether the last patch that was priced in full neither folds nor sinks. */
  isSound = true;
  /** Per side: the greatest share of a limit by which its facets lean from the surface, or a third if that is more. */
  readonly leans = vec3();
  /** The points evaluated so far. */
  work = 0;

  /** `depth` is COARSE or FINE for a bridge, or HEIGHTS. It may stop short once the price has passed `bound`. */
  price(kernel: Kernel, record: Float64Array, setting: Setting, depth: number, bound = Infinity): number {
    const { bases } = setting;
    gridWeights ??= LEVELS.map(weightsAt);
    this.isSound = true;
    this.leans.fill(LEAST_LEAN);
    let price = 0;
    for (let k = 0; depth !== HEIGHTS && k < 3; k++) {
      const angle = cornerAngle(record, k);
      if (angle > NARROWEST && angle < WIDEST) continue;
      const flat = Math.PI - angleBetween(chordOf(d, record, k), chordOf(e, record, (k + 2) % 3));
      const excess = Math.max(0, Math.min(NARROWEST, flat / 2) - angle, angle - Math.max(WIDEST, (flat + Math.PI) / 2));
      price += CORNER_PRICE * excess * (1 + excess);
    }
    for (let i = depth === HEIGHTS ? FINE : 0; i <= Math.min(depth, FINE) && price < bound; i++) {
      if (bases.length > 0) price += this.sample(kernel, record, gridWeights[i], bases);
      this.work += pointsAt(LEVELS[i]);
      if (depth === HEIGHTS) continue;
      if (i !== COARSE && hasCubicSides(record)) sampleCubics(record, LEVELS[i || COARSE]);
      else if (i !== COARSE) sampleBridge(kernel, record, LEVELS[i || COARSE]);
      price += this.priceTurns(setting, i);
    }
    if (depth !== COARSE && bases.length > 0 && price < bound) price += this.sample(kernel, record, probePoints, bases);
    return price;
  }

  /** Evaluates some points, and returns the price of their sinking. */
  private sample(kernel: Kernel, record: Float64Array, weights: Float64Array, bases: readonly Base[]): number {
    const count = weights.length / 3;
    kernel.evaluate(record, weights, count, samples);
    let price = 0;
    for (const { normal, offset, slack } of bases) {
      const first = (offset - dotAt(normal, record, ORIGIN) - dotAt(normal, record, ORIGIN_REST)) / record[SIZE];
      const second = first - dotAt(normal, record, CORNER_1);
      const third = first - dotAt(normal, record, CORNER_2);
      const allowed = (2 * slack) / record[SIZE] + ROUNDING;
      const highest = Math.max(first, second, third, allowed);
      for (let i = 0; i < count; i++) {
        const flat = weights[3 * i] * first + weights[3 * i + 1] * second + weights[3 * i + 2] * third;
        const height = first - dotAt(normal, samples, 6 * i) + allowed - Math.min(0, flat);
        const room = Math.max(0, flat) ** 2 / highest;
        const lack = AIMED_CLEARANCE * room - height;
        this.isSound &&= height >= CLEARANCE * room;
        if (lack > 0) price += SINKING_PRICE * Math.log1p(lack / (Math.max(0, flat) + LEAST_HEIGHT)) ** 2;
      }
    }
    return price;
  }

  private priceTurn(cosine: number, limit: number): number {
    const share = Math.acos(Math.max(-1, Math.min(1, cosine))) / limit;
    this.isSound &&= share < 1;
    return Math.max(0, share - PRICED) ** 2;
  }

  private priceTurns({ shares, beyond }: Setting, grid: number): number {
    // The first grid is every other point of the second.
    // prettier-ignore
    const level = LEVELS[grid], skip = grid ? 1 : 2, limit = LIMITS[grid];
    findBorder(level, skip);
    const count = findTurns(level, skip);
    const gentle = GENTLE_COSINES[grid];
    // prettier-ignore
    let bending = 0, folding = 0;
    for (let k = 0; k < 3; k++) {
      const free = shares[k] === 0.5 ? HALF_FREE_COSINES[grid] : Math.cos(PRICED * shares[k] * limit);
      const isCrease = dotAt(load(d, beyond, 6 * k), beyond, 6 * k) > 0;
      let least = gentle;
      for (let i = 0; i < level; i++) {
        const at = hingeAt(level, k, i);
        if (cosines[at] < least) least = cosines[at];
        bending += 1 - cosines[at];
        if (!(cosines[at] > free)) folding += this.priceTurn(cosines[at], shares[k] * limit);
        cosines[at] = 1;
        if (!isCrease) continue;
        const first = (skip * ((level - i) * STRIDES[k] + i * STRIDES[k + 1])) / 3;
        between(d, points, first, first + (skip * (STRIDES[k + 1] - STRIDES[k])) / 3);
        unit(cross(n, d, between(e, points, first, first + (skip * (STRIDES[k + 2] - STRIDES[k])) / 3)));
        addScaled(d, load(d, beyond, 6 * k), load(e, beyond, 6 * k + 3), (i + 0.5) / (level - i - 0.5));
        if (normalize(d) > 0) folding += this.priceTurn(dot(d, n), LIMITS[0]);
      }
      if (least < gentle) this.leans[k] = Math.max(this.leans[k], Math.acos(Math.max(-1, least)) / limit);
    }
    const free = FREE_COSINES[grid];
    for (let i = 0; i < count; i++) {
      bending += 1 - cosines[i];
      if (!(cosines[i] > free)) folding += this.priceTurn(cosines[i], limit);
    }
    return BENDING_PRICE * bending + (FOLD_PRICE * folding) / level;
  }
}
