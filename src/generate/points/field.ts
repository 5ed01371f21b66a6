// From a cloud to a field: judge the noise, thin the points, drop outliers, find normals, and fit.
import { boundsOf, type Bounds } from '../../math/bounds.js';
import { dotAt, load, normalize, store, vec3, type Vec3 } from '../../math/vec3.js';
import { Verdict, type ScalarField } from '../contour/field.js';
import { shiftFor } from '../volume/contour.js';
import { FINEST_CELL } from '../volume/grid.js';
import { voteOf } from './agree.js';
import { merge, select, type Cloud } from './cloud.js';
import { badCloud, checkSpread, MIN_POINTS, someOf, takeCloud, type Frame, type PointCloud } from './intake.js';
import { estimateNoise, median } from './noise.js';
import type { SplineOctree } from './octree.js';
import { orient } from './orient.js';
import { findInliers } from './outliers.js';
import { FINEST_PIECE, fitSpline } from './refine.js';
import { NEIGHBOURS, sample, type Samples } from './samples.js';

/** The noise is judged from at most so many points. */
const NOISE_PROBES = 50_000;
/** A cloud this large that looks like a surface at no size is none. A smaller one may just be coarse. */
const SURELY_DENSE = 5000;
/** Points are merged in cubes of this many deviations of the noise, this share of a disc's radius, or this many tolerances. */
const [MERGED_DEVIATIONS, MERGED_RADIUS, MERGED_TOLERANCES] = [4, 0.35, 2];
/** The cubes grow until no more points are left than this, which bounds the memory. */
const MAX_SAMPLES = 400_000;
/** The default tolerance is the longest side over this, as for equations. */
const DEFAULT_RATIO = 1000;
/** The share of the tolerance by which the field may miss the points. */
const FIT_SHARE = 0.4;
/** The cube of the fit is at least this many times as wide as the cloud. */
const ROOM = 1.5;
/** Given normals are turned anew if a larger share of neighbours disagree, and ignored if their mean cosine is lower. */
const [MOST_DISSENT, LEAST_COSINE] = [0.03, 0.7];

/** A spline on the unit cube, placed in the world. */
export class PointField implements ScalarField {
  readonly spacing: number;
  readonly frame: Frame;
  private readonly spline: SplineOctree;
  private readonly corners = [vec3(), vec3()];
  private readonly jet = new Float64Array(4);

  constructor(spline: SplineOctree, frame: Frame) {
    this.spline = spline;
    this.frame = frame;
    this.spacing = (FINEST_CELL * frame.scale) / 2 ** spline.depth;
  }

  toCube(out: Vec3, p: ArrayLike<number>, at = 0): Vec3 {
    for (let k = 0; k < 3; k++) out[k] = (p[at + k] - this.frame.origin[k]) / this.frame.scale;
    return out;
  }

  valueAt(p: Vec3): number {
    this.gradientAt(p, this.jet);
    return this.jet[0];
  }

  gradientAt(p: Vec3, out: Float64Array): void {
    const place = this.toCube(this.corners[0], p);
    this.spline.gradientAt(place[0], place[1], place[2], out);
    out[0] *= this.frame.scale;
  }

  boundsOver(min: Vec3, max: Vec3, slopes: Float64Array): Verdict {
    const [low, high] = this.corners;
    return this.spline.mayVanishIn(this.toCube(low, min), this.toCube(high, max), slopes)
      ? Verdict.smooth
      : Verdict.empty;
  }
}

/** Puts the given normals in place of the estimated ones, as far as they can be believed. */
function takeNormals(samples: Samples, given: Float64Array, warnings: string[]): void {
  const { normals, neighbours } = samples;
  const normal = vec3();
  const known = someOf(normals.length / 3, Infinity).filter((i) => normalize(load(normal, given, 3 * i)) > 0);
  let agreement = 0;
  for (const i of known) {
    normalize(load(normal, given, 3 * i));
    agreement += Math.abs(dotAt(normal, normals, 3 * i));
  }
  if (agreement < LEAST_COSINE * known.length) {
    warnings.push('the given normals are not normal to the cloud, and were ignored');
    return orient(samples);
  }
  for (const i of known) {
    normalize(load(normal, given, 3 * i));
    store(normals, 3 * i, normal);
  }
  if (3 * known.length < normals.length) return orient(samples);
  const dissent = known.filter((i) => voteOf(samples, i, neighbours[NEIGHBOURS * i + 1]) < -0.8).length;
  if (dissent <= MOST_DISSENT * known.length) return;
  warnings.push('the given normals face both ways, and were turned outward');
  orient(samples);
}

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
  const { deviation, radius, isSurface } = estimateNoise(select(distinct, someOf(count, NOISE_PROBES)).points);
  if (!isSurface && count > SURELY_DENSE)
    throw badCloud('the points lie on no surface: they fill a volume, or follow curves');
  const warnings = isSurface ? [] : ['the points are too few for their shape, so the surface is a rough guess'];
  const least = MERGED_TOLERANCES * Math.min(1 / DEFAULT_RATIO, (wanted ?? Infinity) / first.scale);
  let side = Math.max(MERGED_DEVIATIONS * deviation, MERGED_RADIUS * radius, least, 2 ** -20);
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
