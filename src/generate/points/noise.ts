// How noisy a cloud is, and at what size it starts to look like a surface.
import { PointTree } from './neighbours.js';
import { gatherOffsets, Plane } from './plane.js';
import { Quadric, TERMS } from './quadric.js';

const PROBES = 300;
/** Neighbourhoods of these sizes are tried in turn, as long as they are a small part of the cloud. */
const SIZES = [14, 28, 56, 112, 224, 448];
const LARGEST_SHARE = 1 / 16;
/** A disc's variance about its quadric is below the first share of its variance across. A filled ball's is about 1. */
const [THIN, THICKEST] = [0.05, 0.3];
/** Within this factor, two sizes are about as thin. */
const NEARLY = 1.5;
/** Among so few points, what looks like much noise is more likely shape. */
const FEW = 2000;
/** Its variance across is above this share of that along, as that of a scan line is not. */
const ROUNDNESS = 0.15;
/**
 * The square of the mean height over the mean square is 0.64 for normal noise and 0.75 for uniform noise. Above this, the
 * points lie on two sides of a wall. One that shows only among fewer points is too thin for their spacing.
 */
const [WALL_EVENNESS, WALL_SIZE] = [0.82, 56];
/** The grain is this many deviations, or this share of a disc's radius. */
const [GRAIN_DEVIATIONS, GRAIN_RADIUS] = [4, 0.35];
/** With much noise it is smaller, lest the two sides of a thin part become one. */
const THICK_GRAIN = 0.73;

export interface Noise {
  /** The standard deviation along the normal. */
  deviation: number;
  /** The side of the cubes in which points must be merged to lie on one sheet. */
  grain: number;
  /** What the cloud looks like at its best size: a sheet, a thick one, or none. */
  kind: 'thin' | 'thick' | 'none';
}

export const median = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[values.length >> 1];

/** What neighbourhoods of one size look like, as medians. */
interface Look {
  size: number;
  radius: number;
  /** The variance about the quadric. */
  variance: number;
  /** That over the variance across, or infinite for a neighbourhood that is not round. */
  thickness: number;
  evenness: number;
}

function lookAt(points: Float64Array, tree: PointTree, size: number): Look {
  const plane = new Plane();
  const quadric = new Quadric(plane);
  const stride = Math.ceil(tree.order.length / PROBES);
  const [offsets, weights] = [new Float64Array(3 * size), new Float64Array(size).fill(1)];
  const [radii, variances, thicknesses, evennesses]: number[][] = [[], [], [], []];
  for (const probe of tree.order.filter((_, i) => i % stride === 0)) {
    tree.search(points, 3 * probe, size);
    gatherOffsets(points, probe, tree.found, 0, offsets);
    plane.fit(offsets, weights, size);
    const radius = Math.sqrt(tree.squares[size - 1]);
    quadric.fit(offsets, weights, radius, 1e-9);
    // prettier-ignore
    let sum = 0, squares = 0;
    for (let i = 0; i < size; i++) {
      const height = quadric.heightOf(offsets, 3 * i);
      sum += Math.abs(height);
      squares += height * height;
    }
    const variance = squares / (size - TERMS);
    const [, across, along] = plane.variances;
    radii.push(radius);
    variances.push(variance);
    thicknesses.push(across > ROUNDNESS * along ? variance / across : Infinity);
    evennesses.push(squares > 0 ? (sum * sum) / (size * squares) : 0);
  }
  const [radius, variance, thickness, evenness] = [radii, variances, thicknesses, evennesses].map(median);
  return { size, radius, variance, thickness, evenness };
}

function noiseOf({ size, radius, variance, evenness }: Look, kind: Noise['kind']): Noise {
  // The median of χ² lies below its mean, by the formula of Wilson and Hilferty.
  let deviation = Math.sqrt(variance / (1 - 2 / (9 * (size - TERMS))) ** 3);
  const isWall = size >= WALL_SIZE && evenness > WALL_EVENNESS;
  // The fit itself takes as much from the evenness as its terms are of the points.
  if (isWall) deviation *= Math.sqrt(Math.max(0, 1 - evenness - TERMS / size));
  const grain = Math.max(GRAIN_DEVIATIONS * deviation, isWall || size === SIZES[0] ? 0 : GRAIN_RADIUS * radius);
  return { deviation, grain: kind === 'thick' ? THICK_GRAIN * grain : grain, kind };
}

/** The points must be distinct, and at least as many as the least neighbourhood. */
export function estimateNoise(points: Float64Array): Noise {
  const [count, tree] = [points.length / 3, new PointTree(points)];
  const looks: Look[] = [];
  for (const size of SIZES) {
    if (size > SIZES[0] && size > LARGEST_SHARE * count) break;
    const look = lookAt(points, tree, size);
    if (look.thickness < THIN) return noiseOf(look, 'thin');
    looks.push(look);
  }
  // With much noise, the shape bends before a neighbourhood is thin. Take the smallest that is nearly the thinnest.
  const least = Math.min(...looks.map((look) => look.thickness));
  const best = looks.find((look) => look.thickness <= NEARLY * least);
  return best && least < THICKEST && count > FEW ? noiseOf(best, 'thick') : { deviation: 0, grain: 0, kind: 'none' };
}
