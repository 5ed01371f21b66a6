// How noisy a cloud is, and at what size it starts to look like a surface.
import { PointTree } from './neighbours.js';
import { gatherOffsets, Plane } from './plane.js';
import { Quadric, TERMS } from './quadric.js';

const PROBES = 300;
/** Neighbourhoods of these sizes are tried in turn, as long as they are a small part of the cloud. */
const SIZES = [14, 28, 56, 112, 224, 448];
const LARGEST_SHARE = 1 / 16;
/** A disc's variance about its quadric is below this share of its variance across. */
const FLATNESS = 0.05;
/** Its variance across is above this share of that along, as that of a scan line is not. */
const ROUNDNESS = 0.15;
/**
 * The square of the mean height over the mean square is 0.64 for normal noise and 0.75 for uniform noise. Above this, the
 * points lie on two sides of a wall. One that shows only among fewer points is too thin for their spacing.
 */
const [WALL_EVENNESS, WALL_SIZE] = [0.82, 56];

export interface Noise {
  /** The standard deviation along the normal. */
  deviation: number;
  /** The radius that a neighbourhood needs to look like a disc, or 0 if the nearest few points do. */
  radius: number;
  /** Whether the cloud looks like a surface at any size. */
  isSurface: boolean;
}

export const median = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[values.length >> 1];

/** The points must be distinct, and at least as many as the least neighbourhood. */
export function estimateNoise(points: Float64Array): Noise {
  const count = points.length / 3;
  const [tree, plane] = [new PointTree(points), new Plane()];
  const quadric = new Quadric(plane);
  const stride = Math.ceil(count / PROBES);
  const probes = tree.order.filter((_, i) => i % stride === 0);
  for (const size of SIZES) {
    if (size > SIZES[0] && size > LARGEST_SHARE * count) break;
    const [offsets, weights] = [new Float64Array(3 * size), new Float64Array(size).fill(1)];
    const [variances, radii, evennesses]: number[][] = [[], [], []];
    let discs = 0;
    for (const probe of probes) {
      tree.search(points, 3 * probe, size);
      gatherOffsets(points, probe, tree.found, 0, offsets);
      plane.fit(offsets, weights, size);
      const radius = Math.sqrt(tree.squares[size - 1]);
      quadric.fit(offsets, weights, radius, 1e-9);
      const heights = weights.map((_, i) => quadric.heightOf(offsets, 3 * i));
      const mean = heights.reduce((sum, height) => sum + Math.abs(height), 0) / size;
      const meanSquare = heights.reduce((sum, height) => sum + height * height, 0) / size;
      const variance = (meanSquare * size) / (size - TERMS);
      evennesses.push(meanSquare > 0 ? (mean * mean) / meanSquare : 0);
      const [, across, along] = plane.variances;
      if (variance < FLATNESS * across && across > ROUNDNESS * along) discs++;
      variances.push(variance);
      radii.push(radius);
    }
    if (2 * discs < probes.length) continue;
    // The median of χ² lies below its mean, by the formula of Wilson and Hilferty.
    const deviation = Math.sqrt(median(variances) / (1 - 2 / (9 * (size - TERMS))) ** 3);
    const evenness = median(evennesses);
    if (size >= WALL_SIZE && evenness > WALL_EVENNESS) {
      // The fit itself takes as much from the evenness as its terms are of the points.
      return { deviation: deviation * Math.sqrt(Math.max(0, 1 - evenness - TERMS / size)), radius: 0, isSurface: true };
    }
    return { deviation, radius: size > SIZES[0] ? median(radii) : 0, isSurface: true };
  }
  return { deviation: 0, radius: 0, isSurface: false };
}
