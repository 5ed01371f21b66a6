// How much noise each connected part has. What a fit leaves over is noise if it is the same for a wider fit, and is
// shape if it grows.
import { groupByKey } from '../../../math/lists.js';
import { angle, between, length, load, vec3 } from '../../../math/vec3.js';
import { faceOf, next } from '../../../mesh/edges.js';
import type { Faces } from '../../../mesh/faces.js';
import type { Steps } from '../../../steps.js';
import { findParts, scattered } from '../fans.js';
import { HeightFit } from './fit.js';
import type { Sheet } from './sheet.js';

/** Per vertex, the figures of its part. */
export interface Levels {
  /** The standard deviation along the normal, or 0 for a clean part. */
  deviations: Float64Array;
  /** The median length of an edge. */
  spacings: Float64Array;
}

/** A part with fewer vertices is all shape. */
const LEAST_VERTICES = 64;
const SAMPLES = 512;
const SPARE_POINTS = 4;
/** The smoothest places tell most. For noise alone, the lower quartiles over two rings and three are these shares of it. */
const QUARTILE = 0.25;
const NARROW_QUARTILE = 0.7;
const WIDE_QUARTILE = 0.81;
/** Noise leaves hardly any two faces within so many radians. A drawn mesh has this share of such pairs, or more. */
const COPLANAR = 1e-4;
const DRAWN = 0.15;

/**
 * The factor by which the variance that shape leaves grows from two rings to three. It is less on a coarse part, whose
 * shape is much like noise: 1.6 up to 600 vertices, and 3 from 3,600.
 */
const shapeGrowth = (vertexCount: number): number => Math.min(3, 1.6 * Math.max(1, vertexCount / 600) ** 0.35);

const [d, e] = [vec3(), vec3()];

const quantile = (values: number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)];

/** The noise's variance, from fits round some sectors. */
function varianceAt(fit: HeightFit, sheet: Sheet, points: Float64Array, sectors: number[], growth: number): number {
  const [narrow, wide]: number[][] = [[], []];
  for (const sector of sectors) {
    fit.start(sector, load(d, points, 3 * sheet.vertices[sector]));
    if (!(fit.grow() && fit.grow() && fit.solve(SPARE_POINTS))) continue;
    const { variance } = fit;
    if (!(fit.grow() && fit.solve(SPARE_POINTS))) continue;
    narrow.push(variance);
    wide.push(fit.variance);
  }
  if (2 * narrow.length <= sectors.length) return 0;
  const [low, high] = [quantile(narrow, QUARTILE) / NARROW_QUARTILE, quantile(wide, QUARTILE) / WIDE_QUARTILE];
  return Math.max(0, Math.min(high, (growth * low - high) / (growth - 1)));
}

/** The parts of an isosurface, which `isGridded` marks, are not drawn, however many of their faces pair up in planes. */
export function* measureNoise(
  mesh: Faces,
  points: Float64Array,
  sheet: Sheet,
  faceVectors: Float64Array,
  isGridded?: Uint8Array,
): Steps<Levels> {
  const { corners, vertexCount } = mesh;
  const { twins, sectorCorners } = sheet;
  const { starts, items } = groupByKey(findParts(mesh), vertexCount);
  const levels = { deviations: new Float64Array(vertexCount), spacings: new Float64Array(vertexCount) };
  const fit = new HeightFit(sheet, points);
  const isCoplanar = (h: number): boolean =>
    twins[h] >= 0 && angle(load(d, faceVectors, 3 * faceOf(h)), load(e, faceVectors, 3 * faceOf(twins[h]))) < COPLANAR;
  for (let part = 0; part < vertexCount; part++) {
    const size = starts[part + 1] - starts[part];
    if (size < LEAST_VERTICES) continue;
    const vertices = items.subarray(starts[part], starts[part + 1]);
    const sectors = Array.from(
      { length: Math.min(size, SAMPLES) },
      (_, i) => sheet.vertexSectors[vertices[size <= SAMPLES ? i : scattered(i, size)]],
    );
    const halfEdges = sectors.flatMap((sector) => [
      ...sectorCorners.items.subarray(sectorCorners.starts[sector], sectorCorners.starts[sector + 1]),
    ]);
    const isDrawn = !isGridded?.[part] && halfEdges.filter(isCoplanar).length >= DRAWN * halfEdges.length;
    const variance = isDrawn ? 0 : varianceAt(fit, sheet, points, sectors, shapeGrowth(size));
    const spacing = quantile(
      halfEdges.map((h) => length(between(d, points, corners[h], corners[next(h)]))),
      0.5,
    );
    for (const vertex of vertices) {
      levels.deviations[vertex] = Math.sqrt(variance);
      levels.spacings[vertex] = spacing;
    }
    yield starts[part + 1] / vertexCount;
  }
  return levels;
}
