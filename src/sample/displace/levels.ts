// The levels that keep the triangles within a distance of a displaced surface. The patches and the map share it.
import { ApatchError } from '../../errors.js';
import { vec3 } from '../../math/vec3.js';
import { BorderCurve } from '../../mesh/border.js';
import { faceOf, next } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import type { EdgeLevels, Levels } from '../grid.js';
import { levelsWithin, type Tolerance } from '../levels.js';
import { MAX_LEVEL } from '../pattern.js';
import { SHARED, texelsOf, uvAt, type BoundLayer, type Displaced } from './chart.js';
import { faceErrors, MIP_COUNT, spacingWithin } from './detail.js';
import { mapHeight } from './heights.js';
import { Turns } from './turns.js';

/** Fractional levels are multiples of this, as in ../levels.ts. */
const GRAIN = 2 ** -8;
/** The most of a tolerance that a map gets. */
const MOST_SHARE = 0.85;
/** The patches' levels leave them a sag of this share of their tolerance, so that a low displacement changes none. */
const SAG_SHARE = 0.8;
/** A patch whose level grows by more than this factor is tried again. */
const RETRIAL = 1.25;
/** A level along a shared border that fails grows by this factor. */
const BORDER_RAISE = 1.25;
/** A shared border is read at this many points a texel, up to a limit. */
const READS_A_TEXEL = 4;
const MOST_READS = 2 ** 16;

/** The longest side of a face, as its record's `SIZE`. */
export const sizeOf = (net: Net, face: number): number =>
  Math.max(edgeLength(net, 3 * face), edgeLength(net, 3 * face + 1), edgeLength(net, 3 * face + 2));

/** The level that a face's map is filtered for. */
export const faceLevel = ({ edgeOf }: Net, levels: Levels, face: number): number =>
  typeof levels === 'number'
    ? levels
    : Math.max(levels[edgeOf[3 * face]], levels[edgeOf[3 * face + 1]], levels[edgeOf[3 * face + 2]]);

/** What a map needs along a shared border, from nothing but its heights there, so that the next tile finds the same. */
function borderLevel(
  { surface, chart }: Displaced,
  layer: BoundLayer,
  h: number,
  { tolerance, isFractional }: Tolerance,
): number {
  const { net } = surface.table;
  if (!layer.mips) return edgeLength(net, h) / layer.spacing!;
  const end = (new BorderCurve().load(net, net.edgeOf[h]).isReversed ? h : next(h)) % 3;
  const [start, w] = [(h % 3) + (next(h) % 3) - end, vec3()];
  const uvOf = (t: number): number[] => {
    w[start] = 1 - (w[end] = t);
    return [0, 1].map((k) => uvAt(chart, faceOf(h), k, w[0], w[1], w[2]));
  };
  const [[u0, v0], [u1, v1], m] = [uvOf(0), uvOf(1), layer.transform];
  const texels = Math.hypot(...layer.size!.map((size, k) => size * (m[k] * (u1 - u0) + m[2 + k] * (v1 - v0))));
  const count = Math.min(MOST_READS, Math.round(READS_A_TEXEL * texels) || 1);
  const heightAt = (t: number): number => mapHeight(layer, (1 - t) * u0 + t * u1, (1 - t) * v0 + t * v1, 0);
  const heights = Float64Array.from({ length: count + 1 }, (_, i) => heightAt(i / count));
  const misses = (level: number): boolean =>
    heights.some((height, i) => {
      const step = Math.floor((level * i) / count);
      const before = heightAt(step / level);
      const along = (level * i) / count - step;
      return Math.abs(before + along * (heightAt((step + 1) / level) - before) - height) > tolerance;
    });
  // With whole spacing a face is no finer than its coarsest side, and the next tile cannot know what lies inside this one.
  let level = isFractional ? 1 : Math.min(MAX_LEVEL, Math.ceil(count / READS_A_TEXEL));
  while (level <= MAX_LEVEL && misses(level)) level = Math.ceil(BORDER_RAISE * level);
  return level;
}

/** `settings` have half the tolerance, and `plain` are the patches' own levels for that. */
export function raiseLevels(displaced: Displaced, plain: EdgeLevels, settings: Tolerance): EdgeLevels {
  const { surface, chart, layers } = displaced;
  const { tolerance: half, maxLevel, isFractional } = settings;
  const net = surface.posedNet();
  const levels = plain.slice();
  const grain = isFractional ? GRAIN : 1;
  const [errors, forPatches, turns] = [new Float32Array(MIP_COUNT), vec3(), new Turns(surface)];

  /** Fills `forPatches` with what the patch needs once it is moved by a height, and returns the most. */
  function levelPatch(face: number, height: number, trial: number): number {
    turns.measure(face, trial, forPatches);
    for (let k = 0; k < 3; k++) {
      // The inside of a triangle is up to 4/3 as far as its edges.
      const sag = ((4 / 3) * height * forPatches[k] ** 2) / 8;
      forPatches[k] = Math.sqrt(SAG_SHARE * plain[net.edgeOf[3 * face + k]] ** 2 + sag / half);
    }
    return Math.max(forPatches[0], forPatches[1], forPatches[2]);
  }

  /** Where the map needs many more samples than the patch, the patch leaves it more of the tolerance. */
  function detailLevel(face: number, layer: BoundLayer): number {
    if (!layer.mips) return sizeOf(net, face) / layer.spacing!;
    faceErrors(chart, face, layer, errors, 0);
    const within = (limit: number): number =>
      texelsOf(chart, face, layer) / spacingWithin(errors, limit / Math.abs(layer.scale));
    const leavesMore = Math.max(forPatches[0], forPatches[1], forPatches[2]) / Math.sqrt(2 * (1 - MOST_SHARE));
    return Math.min(within(half), Math.max(leavesMore, within(2 * half * MOST_SHARE)));
  }

  for (let face = 0; face < net.faceCount; face++) {
    const layer = layers[chart.slots[face]];
    if (!layer?.height) continue;
    // Bends that are tighter than the first trial's grid come to light in a second.
    const first = faceLevel(net, plain, face);
    const needed = levelPatch(face, layer.height, first);
    if (needed > RETRIAL * first) levelPatch(face, layer.height, needed);
    const detail = detailLevel(face, layer);
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const edge = net.edgeOf[h];
      const isShared = chart.edgeFlags[edge] & SHARED;
      const need = isShared ? borderLevel(displaced, layer, h, settings) : Math.max(forPatches[h % 3], detail);
      if (need > MAX_LEVEL && !maxLevel) {
        const found = `${layer.name} needs more than ${MAX_LEVEL} segments an edge on face ${net.faceSources[face]}`;
        const advice = `raise ${layer.mips ? 'the tolerance' : 'its spacing'}, or set maxLevel`;
        throw new ApatchError('limit-exceeded', `${found}; ${advice}`);
      }
      levels[edge] = Math.max(levels[edge], Math.min(grain * Math.ceil(need / grain), maxLevel ?? MAX_LEVEL));
    }
  }
  return levels;
}

/** Per edge of the net. The filter at a vertex follows all the faces round it, so a range of faces needs the others' too. */
export function displacedLevels(
  displaced: Displaced,
  settings: Tolerance,
  raise: typeof raiseLevels = raiseLevels,
): EdgeLevels {
  const { surface } = displaced;
  const half = { ...settings, tolerance: settings.tolerance / 2, isEven: true };
  return raise(displaced, levelsWithin(surface, half, { start: 0, count: surface.table.net.faceCount }), half);
}
