// Filtering normals also breaks a tight curve into facets. So a crease must prove itself: fits on its two sides leave
// only noise and meet at an angle, while one fit across it leaves more.
import { range } from '../../../math/lists.js';
import { addScaled, dot, dotAt, load, store, vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import type { Faces } from '../../../mesh/faces.js';
import { inSlices, type Steps } from '../../../steps.js';
import { findParts } from '../fans.js';
import { HeightFit } from './fit.js';
import { arePartedAt } from './normals.js';
import type { Sheet } from './sheet.js';

/** Of the fits. */
const RINGS = 4;
/** In variances of the noise: the most that a side may leave, and how much more the fit across must. */
const SIDE_VARIANCE = 1.6;
const LEAST_GAIN = 0.2;
/** Sides that leave more, as curved ones do where noise is slight, must leave this many times less than that fit. */
const STRONG_GAIN = 12;
/** In deviations: how far a crease's vertex may be from a side. */
const FARTHEST = 2.8;
/** A fit tells nothing without so many points beyond its terms, and the evidence is then this. */
const SPARE_POINTS = 4;
const UNTESTED = 0.2;
/** The evidence is shared with the next edges of a line so often. */
const SHARINGS = 24;
/** Evidence is from 0 to 1. Plausible edges join into lines, and a line needs so much beyond the convincing, in all. */
const PLAUSIBLE = 0.25;
const CONVINCING = 0.55;
const LEAST_SCORE = 4;

/** The rim of a thin plate passes for an edge at a lower cosine, that of 115°, so the sides of those must fit closely. */
const ACUTE = -0.42;
/** Which side a point on a proposed crease samples is still open. */
const CREASE_WEIGHT = 0.05;
/** A face changes sides if it is at less than this share of the distance. */
const NEARER = 0.6;

const [origin, d] = [vec3(), vec3()];

/** `twins`, cut where the normals of faces with noise part. */
export const proposeCreases = (
  { corners }: Faces,
  twins: Int32Array,
  normals: Float64Array,
  deviations: Float64Array,
): Int32Array =>
  twins.map((twin, h) =>
    twin >= 0 && deviations[corners[h]] > 0 && arePartedAt(normals, faceOf(h), faceOf(twin)) ? -1 : twin,
  );

/** The variance that a fit round a sector leaves, or Infinity with too few points. */
function varianceAt(fit: HeightFit, sector: number, noise: number): number {
  fit.start(sector, origin);
  for (let ring = 0; ring < RINGS; ring++) fit.grow(-1);
  return fit.solve(SPARE_POINTS, noise) ? fit.variance : Infinity;
}

/** Gives each face beside a proposed crease the normal across it, if it lies nearer to the fit of that side. */
export function* centreCreases(
  { corners }: Faces,
  whole: Sheet,
  proposed: Sheet,
  points: Float64Array,
  normals: Float64Array,
): Steps {
  const { twins } = whole;
  const fit = new HeightFit(proposed, points, CREASE_WEIGHT);
  const before = normals.slice();
  const distanceTo = (corner: number): number =>
    varianceAt(fit, proposed.sectorOf[corner], 0) < Infinity ? Math.abs(fit.height * dot(fit.normal, fit.up)) : NaN;
  const sides = range(twins.length).filter((h) => twins[h] >= 0 && proposed.twins[h] < 0);
  yield* inSlices(0, 1, sides, (slice) => {
    for (const h of slice) {
      origin.fill(0);
      for (const corner of [h, next(h), previous(h)])
        addScaled(origin, origin, load(d, points, 3 * corners[corner]), 1 / 3);
      if (distanceTo(twins[h]) < NEARER * distanceTo(next(h)))
        store(normals, 3 * faceOf(h), load(d, before, 3 * faceOf(twins[h])));
    }
  });
}

/** Replaces each edge's value by the mean of those at its ends, again and again. */
function shareAlongLines({ corners, vertexCount }: Faces, edges: Int32Array, values: Float64Array): void {
  const [sums, counts] = [new Float64Array(vertexCount), new Int32Array(vertexCount)];
  for (const h of edges) for (const end of [h, next(h)]) counts[corners[end]]++;
  const meanAt = (h: number): number => sums[corners[h]] / counts[corners[h]];
  for (let round = 0; round < SHARINGS; round++) {
    sums.fill(0);
    edges.forEach((h, i) => {
      sums[corners[h]] += values[i];
      sums[corners[next(h)]] += values[i];
    });
    edges.forEach((h, i) => (values[i] = (meanAt(h) + meanAt(next(h))) / 2));
  }
}

/** The twins of the `whole` sheet, cut along those creases of the `proposed` one that hold. */
export function* confirmCreases(
  mesh: Faces,
  whole: Sheet,
  proposed: Sheet,
  points: Float64Array,
  deviations: Float64Array,
): Steps<Int32Array> {
  const { corners, vertexCount } = mesh;
  const { twins } = whole;
  const { sectorOf } = proposed;
  const edges = range(twins.length).filter((h) => twins[h] > h && proposed.twins[h] < 0);
  const [wholeFit, sideFit] = [new HeightFit(whole, points), new HeightFit(proposed, points, CREASE_WEIGHT)];
  const normals = proposed.normals.slice();
  const holdsAt = (left: number, right: number): number => {
    load(origin, points, 3 * corners[left]);
    const noise = deviations[corners[left]] ** 2;
    const across = varianceAt(wholeFit, whole.sectorOf[left], noise);
    let sides = 0;
    for (const sector of [sectorOf[left], sectorOf[right]]) {
      const variance = varianceAt(sideFit, sector, noise);
      if (variance === Infinity) return UNTESTED;
      sides = Math.max(sides, variance, sideFit.height ** 2 / FARTHEST ** 2);
      store(normals, 3 * sector, sideFit.normal);
    }
    const isBetter =
      sides < SIDE_VARIANCE * noise
        ? across > Math.min(sides, noise) + LEAST_GAIN * noise
        : across > STRONG_GAIN * sides;
    if (dotAt(load(d, normals, 3 * sectorOf[left]), normals, 3 * sectorOf[right]) < ACUTE && sides > noise) return 0;
    return +(isBetter && arePartedAt(normals, sectorOf[left], sectorOf[right]));
  };
  const evidence = new Float64Array(edges.length);
  yield* inSlices(0, 1, range(edges.length), (slice) => {
    for (const i of slice)
      evidence[i] = (holdsAt(edges[i], next(twins[edges[i]])) + holdsAt(next(edges[i]), twins[edges[i]])) / 2;
  });
  shareAlongLines(mesh, edges, evidence);

  const isPlausible = (_: number, i: number): boolean => evidence[i] >= PLAUSIBLE;
  const creases = edges.filter(isPlausible);
  const lines = findParts(mesh, creases);
  const scores = new Float64Array(vertexCount);
  evidence.filter(isPlausible).forEach((value, i) => (scores[lines[corners[creases[i]]]] += value - CONVINCING));
  const cut = twins.slice();
  for (const h of creases) if (scores[lines[corners[h]]] >= LEAST_SCORE) cut[h] = cut[twins[h]] = -1;
  return cut;
}
