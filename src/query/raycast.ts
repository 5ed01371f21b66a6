import { ApatchError } from '../errors.js';
import { normalize, type Vec3 } from '../math/vec3.js';
import { edgeLength } from '../mesh/face-geometry.js';
import { checkChoice, checkKeys, checkNumber } from '../options.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { checkVector, describePoint, type SurfacePoint, type VectorLike } from './point.js';
import { RaySearch, type Crossing } from './ray.js';

/** Of an edge of the face: crossings this near each other are one, seen from two cells. */
const SAME_CROSSING = 1e-6;
/** So are those within this many times their noise, which a slanting ray draws out. */
const SAME_IN_NOISE = 16;

export interface RaycastOptions {
  /** The least distance that counts. Default 0. */
  near?: number;
  /** The greatest. Default `Infinity`. */
  far?: number;
  /** `'front'` counts only hits on the side that the normal points to, `'back'` only the others. Default `'both'`. */
  side?: 'both' | 'front' | 'back';
}

function checkDirection(direction: VectorLike): Vec3 {
  const vector = checkVector('direction', direction);
  // The square of a tiny vector would underflow.
  const largest = Math.max(...vector.map(Math.abs));
  if (largest === 0) throw new ApatchError('invalid-option', 'direction must not be the zero vector');
  const unit = vector.map((x) => x / largest);
  normalize(unit);
  return unit;
}

function findHits(
  surface: Surface,
  origin: VectorLike,
  direction: VectorLike,
  options: RaycastOptions,
  firstOnly: boolean,
): SurfacePoint[] {
  checkSurface(surface);
  checkKeys(options, ['near', 'far', 'side']);
  const near = checkNumber('near', options.near ?? 0, 0, Infinity);
  const far = checkNumber('far', options.far ?? Infinity, near, Infinity);
  const side = checkChoice('side', options.side ?? 'both', ['both', 'front', 'back']);
  const [start, unit] = [checkVector('origin', origin), checkDirection(direction)];
  const search = new RaySearch(surface, start, unit, near, far);
  const crossings: Crossing[] = [];
  search.run((crossing) => {
    if (side === (crossing.isFront ? 'back' : 'front')) return;
    crossings.push(crossing);
    if (firstOnly) search.limit = crossing.distance;
  });
  crossings.sort((a, b) => a.distance - b.distance);
  const isNew = ({ face, distance, noise }: Crossing, i: number): boolean =>
    i === 0 ||
    distance - crossings[i - 1].distance >
      SAME_CROSSING * edgeLength(surface.table.net, 3 * face) + SAME_IN_NOISE * noise;
  return (firstOnly ? crossings.slice(0, 1) : crossings.filter(isNew)).map(({ face, u, v, distance }) => ({
    ...describePoint(surface, face, u, v, distance),
    point: [start[0] + distance * unit[0], start[1] + distance * unit[1], start[2] + distance * unit[2]],
  }));
}

/**
 * The first point at which a ray meets the smooth surface, or null. `direction` may have any length. The point is
 * within a few billionths of its face's longest edge from the surface. A ray does not slip through a vertex, an edge or
 * a crease, and does not hit a flat face in whose plane it lies.
 *
 * ```ts
 * const hit = raycast(surface, [0, 0, 5], [0, 0, -1]);
 * if (hit) console.log(hit.point, hit.normal, hit.face, hit.barycentric);
 * ```
 */
export function raycast(
  surface: Surface,
  origin: VectorLike,
  direction: VectorLike,
  options: RaycastOptions = {},
): SurfacePoint | null {
  return findHits(surface, origin, direction, options, true)[0] ?? null;
}

/** Every point at which a ray meets the surface, the nearest first. */
export function raycastAll(
  surface: Surface,
  origin: VectorLike,
  direction: VectorLike,
  options: RaycastOptions,
): SurfacePoint[] {
  return findHits(surface, origin, direction, options, false);
}
