// A point of a surface is vouched for by neighbours on one smooth sheet with it, that are vouched for in turn.
import { range } from '../../math/lists.js';
import { between, dot, dotAt, length, load, vec3 } from '../../math/vec3.js';
import { median } from './noise.js';
import { NEIGHBOURS, type Samples } from './samples.js';

/** A sparse point needs more, since a few outliers line up by chance. */
const [LEAST_VOUCHERS, SPARSE_VOUCHERS] = [4, 7];
const ROUNDS = 6;
/** Two points are on one arc up to this slope, or this many deviations of the noise. */
const MOST_SLOPE = 0.15;
const MOST_DEVIATIONS = 4;
/** The least cosine between the normals of two points of one sheet. */
const LEAST_COSINE = 0.7;
/** A point without vouchers stays if its neighbours are no farther than this many times the usual: it is on a fine detail. */
const MOST_SPARSENESS = 1.6;
/** It goes all the same if this share of its neighbours make a sheet below it. */
const SHEET_SHARE = 0.6;

/** For each point, a bit for each neighbour that agrees with it. */
function findAgreements({ points, normals, neighbours, radii, noise }: Samples): Uint16Array {
  const [normal, offset] = [vec3(), vec3()];
  return Uint16Array.from(radii, (_, i) => {
    let bits = 0;
    for (let n = 1; n < NEIGHBOURS; n++) {
      const j = neighbours[NEIGHBOURS * i + n];
      const distance = length(between(offset, points, j, i));
      const cosine = dotAt(load(normal, normals, 3 * j), normals, 3 * i);
      // On an arc, the chord is as far above one tangent plane as below the other.
      const height = Math.abs(dot(normal, offset) + Math.sign(cosine) * dotAt(offset, normals, 3 * i)) / 2;
      const isOnArc = height < Math.max(MOST_SLOPE * Math.min(distance, radii[j]), MOST_DEVIATIONS * noise);
      if (isOnArc && Math.abs(cosine) > LEAST_COSINE) bits |= 1 << n;
    }
    return bits;
  });
}

/** Whether a point is clear of a sheet on one side, as one on a rim or a corner is not. */
function hovers({ points, normals, neighbours, noise }: Samples, i: number, isVouched: Uint8Array): boolean {
  const sheet = neighbours.subarray(NEIGHBOURS * i, NEIGHBOURS * (i + 1)).filter((j) => isVouched[j]);
  if (sheet.length === 0) return false;
  const [normal, offset] = [load(vec3(), normals, 3 * sheet[0]), vec3()];
  const heights = Array.from(sheet, (j) => dot(between(offset, points, j, i), normal));
  const isClear = (height: number, n: number): boolean =>
    height * Math.sign(heights[0]) > Math.max(2 * noise, Math.abs(heights[0]) / 3) &&
    Math.abs(dotAt(normal, normals, 3 * sheet[n])) > LEAST_COSINE;
  return heights.filter(isClear).length > SHEET_SHARE * NEIGHBOURS;
}

/** The points that are no outliers, with neighbours near each other in the list. */
export function findInliers(samples: Samples): Int32Array {
  const { neighbours, radii, tree } = samples;
  const agreements = findAgreements(samples);
  const isVouched = new Uint8Array(radii.length).fill(1);
  const sparse = MOST_SPARSENESS * median(radii);
  const countAmong = (i: number, bits: number): number => {
    let count = 0;
    for (let n = 1; n < NEIGHBOURS; n++) count += (bits >> n) & isVouched[neighbours[NEIGHBOURS * i + n]];
    return count;
  };
  for (let round = 0; round < ROUNDS; round++) {
    for (let i = 0; i < radii.length; i++) {
      if (countAmong(i, agreements[i]) < (radii[i] < sparse ? LEAST_VOUCHERS : SPARSE_VOUCHERS)) isVouched[i] = 0;
    }
  }
  // So coarse a cloud has no planes to judge by.
  if (4 * isVouched.reduce((sum, vouched) => sum + vouched, 0) < radii.length) return range(radii.length);
  return tree.order.filter((i) => isVouched[i] || (radii[i] < sparse && !hovers(samples, i, isVouched)));
}
