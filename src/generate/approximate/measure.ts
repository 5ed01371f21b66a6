// The two tests of a network: the normal jump on each edge, and the distance from the surface over each face.
import { peakOf } from '../../query/normal-jump.js';
import { emptyJet } from '../../math/shape.js';
import { angle, length, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { SIZE } from '../../patch/header.js';
import { curveDistance } from './curve.js';
import { faceAcross, isSingular, runsForward, type Edge, type Face, type Sheet } from './elements.js';
import { patchNormal, patchSlopes, placeOnEdge, stepTowards } from './patch.js';

const m = vec3();
const n = vec3();

/** Round a cone's point the jump is the same at every scale, so there only distance is tested. */
export const touchesSingularity = (face: Face): boolean => face.sites.some(isSingular);

/** In degrees. */
export function jumpOn(edge: Edge): number {
  if (edge.jump !== undefined) return edge.jump;
  edge.jump = 0;
  if (edge.faces.some(touchesSingularity)) return 0;
  for (const face of edge.faces.slice(0, -1)) {
    const other = faceAcross(face, edge);
    if (!other) continue;
    const isTwisted = runsForward(face, edge) === runsForward(other, edge);
    const jumpAt = (t: number): number => {
      patchNormal(m, face, ...placeOnEdge(face, edge, t));
      patchNormal(n, other, ...placeOnEdge(other, edge, t));
      return isTwisted ? Math.PI - angle(m, n) : angle(m, n);
    };
    edge.jump = Math.max(edge.jump, (peakOf(jumpAt)[0] * 180) / Math.PI);
  }
  return edge.jump;
}

export interface Distance {
  value: number;
  /** The patch nearest the farthest point. */
  culprit: Face;
  /** The patches that were measured to. The value holds until one of them is split. */
  witnesses: Set<Face>;
}

/** The walk crosses so many faces at most, with so many steps of Newton's method in each. */
const MAX_HOPS = 12;
const MAX_STEPS = 8;
/** In a face's coordinates: the rounding at its edges, the longest step, and how far out its cubic is followed. */
const ON_EDGE = 1e-12;
const LONGEST_STEP = 0.5;
const OVERSHOOT = 0.3;
/** What is left to gain is of second order, so the walk ends at a step of this share of the gap, or of the face. */
const SETTLED_SHARE = 0.02;
const ROUNDING = 1e-14;

const slopes = /* @__PURE__ */ emptyJet();
const gap = vec3();

/** The distance from a point to the network, walking from a place on a face. It is never too small. */
function distanceTo(point: Vec3, face: Face, u: number, v: number, found: Distance): number {
  let least = Infinity;
  let nearest = face;
  let entry: Edge | undefined;
  for (let hop = 0; hop < MAX_HOPS; hop++) {
    let distance = Infinity;
    for (let step = 0; step < MAX_STEPS; step++) {
      sub(gap, point, patchSlopes(slopes, face, u, v)[0]);
      if (Math.min(u, v, 1 - u - v) >= -ON_EDGE) distance = Math.min(distance, length(gap));
      const [du, dv] = stepTowards(gap, slopes);
      const stride = Math.abs(du) + Math.abs(dv);
      if (!(stride * face.record[SIZE] > SETTLED_SHARE * length(gap) + ROUNDING * face.record[SIZE])) break;
      u += du * Math.min(1, LONGEST_STEP / stride);
      v += dv * Math.min(1, LONGEST_STEP / stride);
      if (Math.min(u, v, 1 - u - v) < -OVERSHOOT) break;
    }
    const w = 1 - u - v;
    const side = v <= u && v <= w ? 0 : w <= u ? 1 : 2;
    const edge = face.edges[side];
    const isOutside = Math.min(u, v, w) < -ON_EDGE;
    const share = side === 0 ? u / (u + w) : side === 1 ? v / (u + v) : w / (v + w);
    const t = Math.min(1, Math.max(0, isOutside && !runsForward(face, edge) ? 1 - share : share));
    if (isOutside) distance = Math.min(distance, curveDistance(point, edge, edge.legs, t));
    if (distance < least) [least, nearest] = [distance, face];
    const next = isOutside && edge !== entry && faceAcross(face, edge);
    if (!next) break;
    [face, entry] = [next, edge];
    [u, v] = placeOnEdge(face, edge, t);
    found.witnesses.add(face);
  }
  if (least > found.value) Object.assign(found, { value: least, culprit: nearest });
  return least;
}

/** The centre and the middles of the edges, which give most failing faces away. */
// prettier-ignore
const FIRST_PROBES = [[1 / 3, 1 / 3], [0.5, 0], [0.5, 0.5], [0, 0.5]];
/** How far a texture slips over a face: from a patch's point to the surface's with the same UVs. */
export const slipOver = (face: Face, pointOver: NonNullable<Sheet['pointOver']>): number =>
  Math.max(
    ...FIRST_PROBES.map(([u, v]) => length(sub(gap, pointOver(face, u, v)!, patchSlopes(slopes, face, u, v)[0]))),
  );

/** A prime, so that the grid meets none of those places again. */
const LEAST_GRID = 7;
/** So many hills are climbed at most, of those above this share of the highest, down to this share of a grid step. */
const MAX_CLIMBS = 4;
const LOWEST_HILL = 0.6;
const LAST_STEP = 0.1;
// prettier-ignore
const NEIGHBOURS = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, -1], [-1, 1]];

/**
 * The farthest that the surface over a face lies from the network. Samples at most `spacing` apart find the hills, and
 * a climb finds their tops. It may stop early at a distance above `enough`.
 */
export function distanceOver(
  face: Face,
  pointOver: NonNullable<Sheet['pointOver']>,
  spacing: number,
  enough: number,
): Distance {
  const found: Distance = { value: 0, culprit: face, witnesses: new Set([face]) };
  const heightAt = (u: number, v: number): number => {
    if (Math.min(u, v, 1 - u - v) < -ON_EDGE) return -1;
    const point = pointOver(face, u, v);
    if (point) return distanceTo(point, face, u, v, found);
    // No surface was found from here, so the patch is as wrong as it is large.
    found.value = Math.max(found.value, face.record[SIZE]);
    return -1;
  };
  for (const [u, v] of FIRST_PROBES) if (heightAt(u, v) > enough) return found;

  const level = Math.max(LEAST_GRID, Math.ceil(face.record[SIZE] / spacing));
  const heights = Array.from({ length: level + 1 }, () => [] as number[]);
  for (let i = 0; i <= level && found.value <= enough; i++) {
    for (let j = 0; i + j <= level; j++) {
      const isCorner = i === level || j === level || i + j === 0;
      heights[i].push(isCorner ? 0 : heightAt(i / level, j / level));
    }
  }
  if (found.value > enough) return found;

  const hills = heights.flatMap((row, i) =>
    row.flatMap((height, j) =>
      height > LOWEST_HILL * found.value && NEIGHBOURS.every(([di, dj]) => !(heights[i + di]?.[j + dj] > height))
        ? [{ height, u: i / level, v: j / level }]
        : [],
    ),
  );
  for (const hill of hills.sort((a, b) => b.height - a.height).slice(0, MAX_CLIMBS)) {
    for (let step = 0.5 / level; step > LAST_STEP / level; step /= 2) {
      const { u, v } = hill;
      for (const [du, dv] of NEIGHBOURS) {
        const height = heightAt(u + step * du, v + step * dv);
        if (height > hill.height) Object.assign(hill, { height, u: u + step * du, v: v + step * dv });
      }
    }
  }
  return found;
}
