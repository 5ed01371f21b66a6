import { vec3, type Vec3 } from '../math/vec3.js';
import { MAX_COORDINATE } from '../mesh/validate.js';
import { badOption, checkNumber } from '../options.js';
import { InputPlace, toInput } from '../patch/places.js';
import { PointEvaluator } from './evaluator.js';
import type { Surface } from '../surface/surface.js';

/** Three numbers, or an engine's vector. */
export type VectorLike = ArrayLike<number> | { x: number; y: number; z: number };

/** A point of a surface, found by a query. */
export interface SurfacePoint {
  point: [number, number, number];
  /** A unit vector. On a crease it is that of `face`. */
  normal: [number, number, number];
  /** From the ray's origin, or from the point asked about. */
  distance: number;
  /** The input face under the point. */
  face: number;
  /** That face's input vertices, in their input order unless mending turned or split the face. */
  vertices: [number, number, number];
  /** The weights of `vertices`, with which attributes are interpolated there. */
  barycentric: [number, number, number];
}

export function checkVector(name: string, value: VectorLike): Vec3 {
  const isObject = typeof value === 'object' && value !== null;
  const parts: ArrayLike<number> = isObject && 'x' in value ? [value.x, value.y, value.z] : value;
  if (!isObject || parts.length !== 3) throw badOption(name, 'three numbers', value);
  return vec3().map((_, k) => checkNumber(`${name}[${k}]`, parts[k], -MAX_COORDINATE, MAX_COORDINATE));
}

export function describePoint(surface: Surface, face: number, u: number, v: number, distance: number): SurfacePoint {
  const place = toInput(new InputPlace(), surface, face, Float64Array.of(Math.max(0, 1 - u - v), u, v), 0);
  const [x, y, z, nx, ny, nz] = new PointEvaluator(surface).evaluate(face, u, v);
  return {
    point: [x, y, z],
    normal: [nx, ny, nz],
    distance,
    face: place.triangle,
    vertices: [...place.vertices] as SurfacePoint['vertices'],
    barycentric: [...place.weights] as SurfacePoint['barycentric'],
  };
}
