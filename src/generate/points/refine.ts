// Fits level after level, each only where the one before misses the points by more than the tolerance and the noise.
import { addLevel, FIRST_LEVEL } from './level.js';
import { SplineOctree } from './octree.js';
import { NEIGHBOURS, type Samples } from './samples.js';

/** No piece is narrower than this share of the distance between the points in it, lest it dent the surface at each. */
export const FINEST_PIECE = 0.7;
const LAST_LEVEL = 20;
/** A miss counts once it is this many standard deviations above what the noise explains. */
const SIGNIFICANCE = 3;
/** A gradient with a lower cosine to a point's normal belongs to another sheet, or to none. */
const LEAST_COSINE = 0.3;
/** A spike is a lone point that is missed by more than all its neighbours together. It keeps this share of its weight. */
const SPIKE_WEIGHT = 0.1;

/** Marks the points that the surface misses, alone or with their neighbours, and weakens spikes. */
function findMisses(spline: SplineOctree, samples: Samples, tolerance: number): Uint8Array {
  const { points, normals, neighbours, counts, noise } = samples;
  const [heights, isMissed, jet] = [
    new Float64Array(counts.length),
    new Uint8Array(counts.length),
    new Float64Array(4),
  ];
  for (let i = 0, at = 0; i < counts.length; i++, at += 3) {
    spline.gradientAt(points[at], points[at + 1], points[at + 2], jet);
    const slope = Math.sqrt(jet[1] * jet[1] + jet[2] * jet[2] + jet[3] * jet[3]);
    const rise = jet[1] * normals[at] + jet[2] * normals[at + 1] + jet[3] * normals[at + 2];
    if (rise > LEAST_COSINE * slope) heights[i] = jet[0] / slope;
    else isMissed[i] = 1;
  }
  const isFar = (i: number): boolean => Math.abs(heights[i]) > tolerance + (SIGNIFICANCE + 1) * noise;
  for (let i = 0; i < counts.length; i++) {
    if (!isFar(i)) continue;
    let squares = 0;
    for (let at = NEIGHBOURS * i + 1; at < NEIGHBOURS * (i + 1); at++) squares += heights[neighbours[at]] ** 2;
    if (counts[i] > 1 || squares > heights[i] * heights[i]) isMissed[i] = 1;
    else {
      samples.areas[i] *= SPIKE_WEIGHT;
      heights[i] = 0;
    }
  }
  for (let i = 0; i < counts.length; i++) {
    // prettier-ignore
    let sum = 0, count = 0;
    for (let at = NEIGHBOURS * i; at < NEIGHBOURS * (i + 1); at++) {
      sum += counts[neighbours[at]] * heights[neighbours[at]];
      count += counts[neighbours[at]];
    }
    if (Math.abs(sum / count) > tolerance + (SIGNIFICANCE * noise) / Math.sqrt(count)) isMissed[i] = 1;
  }
  return isMissed;
}

/** The points lie in the middle two thirds of the unit cube, and their normals face outward. */
export function fitSpline(samples: Samples, tolerance: number): SplineOctree {
  const { neighbours, areas } = samples;
  const spline = new SplineOctree();
  const isActive = new Uint8Array(areas.length).fill(1);
  for (let level = FIRST_LEVEL; level <= LAST_LEVEL && isActive.includes(1); level++) {
    addLevel(spline, level, samples, isActive);
    const isMissed = findMisses(spline, samples, tolerance);
    const mostArea = (2 ** -(level + 1) / FINEST_PIECE) ** 2;
    for (let i = 0; i < areas.length; i++) {
      // prettier-ignore
      let misses = 0, area = 0;
      for (let at = NEIGHBOURS * i; at < NEIGHBOURS * (i + 1); at++) {
        misses += isMissed[neighbours[at]];
        area += areas[neighbours[at]] / NEIGHBOURS;
      }
      isActive[i] = +(misses > 0 && area < mostArea);
    }
  }
  return spline;
}
