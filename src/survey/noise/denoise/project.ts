// Moves each vertex onto the surface that its neighbours suggest, and a crease's onto those of all its sides.
import { addOuter, factorise, substitute } from '../../../math/cholesky.js';
import { range } from '../../../math/lists.js';
import {
  add,
  addScaled,
  copy,
  dot,
  length,
  scale,
  load,
  mix,
  store,
  unit,
  vec3,
  type Vec3,
} from '../../../math/vec3.js';
import { inSlices, type Steps } from '../../../steps.js';
import { HeightFit } from './fit.js';
import type { Sheet } from './sheet.js';

/** A fit is trusted fully up to the first of these multiples of the noise's variance, and not at all from the second. */
const TRUSTED = 1.3;
const DISTRUSTED = 2.5;
/** How far a wider fit replaces the narrower ones. A blend has no hard rim, at which neighbours would differ. */
const BLEND = 0.6;
/** Planes that nearly agree do not fix where they meet, so a vertex is also held to its place, this weakly. */
const TETHER = 0.02;
/** In deviations of the noise. */
const LONGEST_STEP = 4;

export interface Projection {
  points: Float64Array;
  /** Per sector, the fitted unit normal. */
  normals: Float64Array;
}

const [origin, normal, pull, step] = [vec3(), vec3(), vec3(), vec3()];
const planes = new Float64Array(9);

/** Sets `normal`, and returns the height of the widest fits that the noise can account for. */
function fitSector(fit: HeightFit, sector: number, variance: number, rings: number, isRaw: boolean): number {
  fit.start(sector, origin);
  copy(normal, fit.up);
  let height = 0;
  let trust = 1;
  let isFirst = true;
  for (let ring = 1; ring <= rings && trust > 0 && fit.grow(); ring++) {
    if (ring < 2 || !fit.solve(2, isRaw ? variance : 0)) continue;
    const excess = fit.variance / variance;
    if (!isFirst) trust = Math.min(trust, Math.max(0, (DISTRUSTED - excess) / (DISTRUSTED - TRUSTED)));
    // Even among fine detail, the narrowest fit takes out the noise's share of what it leaves.
    const share = isFirst ? Math.min(1, TRUSTED / excess) : BLEND * trust;
    height += share * (fit.height - height);
    mix(normal, normal, fit.normal, isFirst ? 1 : share);
    isFirst = false;
  }
  unit(normal);
  return height;
}

function holdTo(direction: Vec3, distance: number): void {
  addOuter(planes, direction, 3, 1);
  addScaled(pull, pull, direction, distance);
}

/** Moves `places` onto the surface of `points`. A vertex with no deviation stays. `isRaw` says that the points still have
 * all their noise. */
export function* project(
  sheet: Sheet,
  points: Float64Array,
  places: Float64Array,
  deviations: Float64Array,
  rings: number,
  creaseWeight = 1,
  isRaw = false,
): Steps<Projection> {
  const out = { points: places.slice(), normals: sheet.normals.slice() };
  const fit = new HeightFit(sheet, points, creaseWeight);
  const move = (vertex: number): void => {
    if (deviations[vertex] === 0) return;
    load(origin, places, 3 * vertex);
    planes.fill(0);
    pull.fill(0);
    for (let sector = sheet.vertexSectors[vertex]; sector < sheet.vertexSectors[vertex + 1]; sector++) {
      const height = fitSector(fit, sector, deviations[vertex] ** 2, rings, isRaw);
      store(out.normals, 3 * sector, normal);
      holdTo(normal, height * dot(normal, fit.up));
    }
    for (let k = 0; k < 3; k++) planes[4 * k] += TETHER;
    if (!factorise(planes, 3)) return;
    // A second solve, tethered to the first one's answer, leaves next to nothing of the tether's bias.
    substitute(planes, copy(step, pull), 3, 1);
    substitute(planes, addScaled(step, pull, step, TETHER), 3, 1);
    scale(step, step, Math.min(1, (LONGEST_STEP * deviations[vertex]) / length(step)));
    store(out.points, 3 * vertex, add(origin, origin, step));
  };
  yield* inSlices(0, 1, range(deviations.length), (slice) => slice.forEach(move));
  return out;
}
