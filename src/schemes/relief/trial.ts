// Tessellates one patch, to see whether it folds or sinks below a base. Its price says how near it comes to that.
import {
  add,
  addScaled,
  angle as angleBetween,
  between,
  dotAt,
  load,
  normalize,
  reject,
  set,
  store,
  unit,
  vec3,
} from '../../math/vec3.js';
import { chordOf, CORNER_1, CORNER_2, ORIGIN, ORIGIN_REST, SIZE } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import type { Base } from '../../survey/figure/findings.js';
import { makeGrid, type Grid } from '../bridge/bending.js';
import { cornerAngle, measureCorner } from '../bridge/record.js';
import { probePoints } from '../probe.js';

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

/** What lies round a face. */
export interface Setting {
  bases: readonly Base[];
  /** Per side: its share of the turn to the facets beyond. Each face measures its own from the surface's normal. */
  shares: Float64Array;
  /** Per side: the normal beyond its start and beyond its end if it is a crease, and otherwise zeros. */
  beyond: Float64Array;
}

interface TrialGrid extends Grid {
  /** The points at the three corners. */
  corners: number[];
  /** Per hinge: the side that it lies on, or −1. */
  sides: Int8Array;
}

const FINEST = LEVELS[FINE];
const samples = new Float64Array(3 * (FINEST + 1) * (FINEST + 2));
const normals = new Float64Array(3 * FINEST * FINEST);
const [d, e] = [vec3(), vec3()];
let grids: TrialGrid[] | undefined;

function makeTrialGrid(level: number): TrialGrid {
  const grid = makeGrid(level);
  const { weights, hinges } = grid;
  const isZero = (point: number, k: number): boolean => weights[3 * point + (k % 3)] < 0.5 / level;
  const points = Array.from({ length: weights.length / 3 }, (_, point) => point);
  return {
    corners: [0, 1, 2].map((k) => points.findIndex((point) => isZero(point, k + 1) && isZero(point, k + 2))),
    sides: Int8Array.from({ length: hinges.length / 4 }, (_, i) =>
      [0, 1, 2].findIndex((k) => isZero(hinges[4 * i], k + 2) && isZero(hinges[4 * i + 1], k + 2)),
    ),
    ...grid,
  };
}

function findFacetNormals({ facets }: Grid): void {
  for (let i = 0; i < facets.length; i += 3) {
    // prettier-ignore
    const a = 6 * facets[i], b = 6 * facets[i + 1], c = 6 * facets[i + 2],
      dx = samples[b] - samples[a], dy = samples[b + 1] - samples[a + 1], dz = samples[b + 2] - samples[a + 2],
      ex = samples[c] - samples[a], ey = samples[c + 1] - samples[a + 1], ez = samples[c + 2] - samples[a + 2];
    store(normals, i, unit(set(d, dy * ez - dz * ey, dz * ex - dx * ez, dx * ey - dy * ex)));
  }
}

export class Trial {
  /** Whether the last patch that was priced in full neither folds nor sinks. */
  isSound = true;
  /** The points evaluated so far. */
  work = 0;

  /** `depth` is COARSE or FINE for a bridge, or HEIGHTS. It may stop short once the price has passed `bound`. */
  price(kernel: Kernel, record: Float64Array, setting: Setting, depth: number, bound = Infinity): number {
    const { bases } = setting;
    grids ??= LEVELS.map(makeTrialGrid);
    this.isSound = true;
    let price = 0;
    for (let k = 0; depth !== HEIGHTS && k < 3; k++) {
      const angle = cornerAngle(record, k);
      const flat = Math.PI - angleBetween(chordOf(d, record, k), chordOf(e, record, (k + 2) % 3));
      const excess = Math.max(0, Math.min(NARROWEST, flat / 2) - angle, angle - Math.max(WIDEST, (flat + Math.PI) / 2));
      price += CORNER_PRICE * excess * (1 + excess);
    }
    for (let i = depth === HEIGHTS ? FINE : 0; i <= Math.min(depth, FINE) && price < bound; i++) {
      price += this.sample(kernel, record, grids[i].weights, bases);
      if (depth !== HEIGHTS) price += this.priceTurns(record, grids[i], setting, LEVELS[i], LIMITS[i]);
    }
    if (depth !== COARSE && bases.length > 0 && price < bound) price += this.sample(kernel, record, probePoints, bases);
    return price;
  }

  /** Evaluates some points, and returns the price of their sinking. */
  private sample(kernel: Kernel, record: Float64Array, weights: Float64Array, bases: readonly Base[]): number {
    const count = weights.length / 3;
    kernel.evaluate(record, weights, count, samples);
    this.work += count;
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

  private priceTurns(record: Float64Array, grid: TrialGrid, setting: Setting, level: number, limit: number): number {
    const { hinges, sides, weights } = grid;
    findFacetNormals(grid);
    // The kernel's own normal at a corner flips as the corner closes.
    for (let k = 0; k < 3; k++) {
      measureCorner(d, record, k);
      store(samples, 6 * grid.corners[k] + 3, d);
    }
    const free = Math.cos(PRICED * limit);
    let [bending, folding] = [0, 0];
    for (let i = 0; i < hinges.length; i += 4) {
      const side = sides[i >> 2];
      if (side < 0) {
        const cosine = dotAt(load(d, normals, 3 * hinges[i + 3]), normals, 3 * hinges[i + 2]);
        bending += 1 - cosine;
        if (!(cosine > free)) folding += this.priceTurn(cosine, limit);
        continue;
      }
      add(d, unit(load(d, samples, 6 * hinges[i] + 3)), unit(load(e, samples, 6 * hinges[i + 1] + 3)));
      unit(reject(d, d, unit(between(e, samples, 2 * hinges[i], 2 * hinges[i + 1]))));
      const cosine = dotAt(d, normals, 3 * hinges[i + 2]);
      bending += 1 - cosine;
      folding += this.priceTurn(cosine, setting.shares[side] * limit);
      const along = (weights[3 * hinges[i] + side] + weights[3 * hinges[i + 1] + side]) / 2;
      addScaled(d, load(d, setting.beyond, 6 * side + 3), load(e, setting.beyond, 6 * side), along / (1 - along));
      if (normalize(d) > 0) folding += this.priceTurn(dotAt(d, normals, 3 * hinges[i + 2]), LIMITS[0]);
    }
    return BENDING_PRICE * bending + (FOLD_PRICE * folding) / level;
  }
}
