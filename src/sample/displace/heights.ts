// A displacement's height at a point. shaders/displace/heights.wgsl is its twin.
import { ApatchError } from '../../errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { show } from '../../options.js';
import type { BoundLayer } from './chart.js';
import { filtered } from './pyramid.js';

/** The step in a barycentric weight over which UVs and slides are differenced. */
export const WEIGHT_STEP = 2 ** -9;
/** A function is differenced over the samples' spacing, but over at least this share of a face. */
export const LEAST_STEP = 2 ** -8;
/** Derivatives that span less than this share of the face's square have no plane that float32 can tell. */
export const LEAST_AREA = 1e-6;

/** At the mesh's own (u, v), for samples so many texels apart. The steps are in the map's coordinates. */
export function mapHeight(layer: BoundLayer, u: number, v: number, spacing: number, stepU = 0, stepV = 0): number {
  const m = layer.transform;
  const x = m[0] * u + m[2] * v + m[4] + stepU;
  const y = m[1] * u + m[3] * v + m[5] + stepV;
  return layer.scale * (filtered(layer.mips!, x, y, spacing, layer.wraps) - layer.midlevel) + layer.bias;
}

export function functionHeight(
  { evaluate, scale, midlevel, bias, name }: BoundLayer,
  p: Vec3,
  spacing: number,
): number {
  const value = evaluate!(p[0], p[1], p[2], spacing);
  const height = scale * (value - midlevel) + bias;
  if (typeof value === 'number' && Number.isFinite(Math.fround(height))) return height;
  throw new ApatchError('invalid-option', `${name}.map gave ${show(value)} at (${p.join(', ')})`);
}
