// From a cloud to a field: judge the noise, thin the points, drop outliers, find normals, and fit.
import { boundsOf, type Bounds } from '../../math/bounds.js';
import { shiftFor } from '../volume/contour.js';
import { merge, select, type Cloud } from './cloud.js';
import { PointField } from './field.js';
import { takeNormals } from './given.js';
import { badCloud, checkSpread, MIN_POINTS, someOf, takeCloud, type Frame, type PointCloud } from './intake.js';
import { estimateNoise, median } from './noise.js';
import { orient } from './orient.js';
import { findInliers } from './outliers.js';
import { FINEST_PIECE, fitSpline } from './refine.js';
import { sample, type Samples } from './samples.js';

/** The noise is judged from at most so many points. */
const NOISE_PROBES = 50_000;
/** A cloud this large that looks like a surface at no size is none. A smaller one may just be coarse. */
const SURELY_DENSE = 5000;
/** Points are merged in cubes of at least this many tolerances. */
const MERGED_TOLERANCES = 2;
/** The cubes grow until no more points are left than this, which bounds the memory. */
const MAX_SAMPLES = 400_000;
/** The default tolerance is the longest side over this, as for equations. */
const DEFAULT_RATIO = 1000;
/** The share of the tolerance by which the field may miss the points. */
const FIT_SHARE = 0.4;
/** The cube of the fit is at least this many times as wide as the cloud. */
const ROOM = 1.5;
const DOUBTS = {
  thick: 'the noise is large for the shape, so thin parts may be wrong',
  none: 'the points are too few for their shape, so the surface is a rough guess',
};

/** Moves the cloud into the unit cube, at a size that makes the finest pieces suit the usual distance between points. */
function placeInCube({ points }: Cloud, frame: Frame, spacing: number): Frame {
  const { min, max } = boundsOf(points);
  const least = ROOM * Math.max(...max.map((high, k) => high - min[k]));
  const piece = Math.SQRT2 * FINEST_PIECE * spacing;
  const side = piece * 2 ** Math.ceil(Math.log2(least / piece));
  const corner = min.map((low, k) => (low + max[k] - side) / 2);
  for (let at = 0; at < points.length; at++) points[at] = (points[at] - corner[at % 3]) / side;
  return { origin: frame.origin.map((x, k) => x + frame.scale * corner[k]), scale: frame.scale * side };
}

export interface Fit {
  field: PointField;
  /** In the field's unit cube. */
  samples: Samples;
  /** The box of the points that were kept. */
  bounds: Bounds;
  /** The usual distance between points. */
  spacing: number;
  /** From the coordinates of the field and the box to those given. */
  shift: number[];
  tolerance: number;
  noise: number;
  outliers: number;
  warnings: string[];
}

export function fitField(input: PointCloud | ArrayLike<number>, wanted?: number): Fit {
  const { cloud: distinct, frame: given, strays } = takeCloud(input);
  const shift = shiftFor(given.origin, given.scale);
  const first = { origin: given.origin.map((x, k) => x - shift[k]), scale: given.scale };
  const count = distinct.counts.length;
  const { deviation, grain, kind } = estimateNoise(select(distinct, someOf(count, NOISE_PROBES)).points);
  if (kind === 'none' && count > SURELY_DENSE)
    throw badCloud('the points lie on no surface: they fill a volume, follow curves, or are mostly noise');
  const warnings = kind === 'thin' ? [] : [DOUBTS[kind]];
  const least = MERGED_TOLERANCES * Math.min(1 / DEFAULT_RATIO, (wanted ?? Infinity) / first.scale);
  let side = Math.max(grain, least, 2 ** -20);
  let merged = merge(distinct, side);
  while (merged.counts.length > MAX_SAMPLES) merged = merge(distinct, (side *= 1.4));
  if (merged.counts.length < MIN_POINTS) merged = distinct;

  const rough = sample(merged, deviation);
  const inliers = findInliers(rough);
  const cloud = select(merged, inliers);
  checkSpread(cloud);
  const outliers = strays + count - cloud.counts.reduce((sum, n) => sum + n, 0);
  const spacing = Math.sqrt(median(Float64Array.from(inliers, (i) => rough.areas[i])));
  const frame = placeInCube(cloud, first, spacing);
  const noise = deviation * first.scale;
  const samples = sample(cloud, noise / frame.scale);
  if (cloud.normals) takeNormals(samples, cloud.normals, warnings);
  else orient(samples);

  const local = boundsOf(cloud.points);
  const [min, max] = [local.min, local.max].map((p) => p.map((x, k) => frame.origin[k] + frame.scale * x));
  const bounds = { min, max } as Bounds;
  const tolerance = wanted ?? Math.max(noise, Math.max(...max.map((high, k) => high - min[k])) / DEFAULT_RATIO);
  const field = new PointField(fitSpline(samples, (FIT_SHARE * tolerance) / frame.scale), frame);
  return { field, samples, bounds, shift, spacing: spacing * first.scale, tolerance, noise, outliers, warnings };
}
