import { ApatchError } from '../../errors.js';
import { loadForm, form, type Form } from '../../math/form.js';
import { normalize, vector, type Vec3 } from '../../math/vec3.js';
import { show } from '../../options.js';
import type { SurfaceSample } from './options.js';

/** A checked copy of a `SurfaceSample`, with a unit normal, or a zero one if the point is singular. */
export interface Sample {
  position: Vec3;
  normal: Vec3;
  curvature: Form;
}

export const toVec3 = (values: ArrayLike<number>): Vec3 => vector(values[0], values[1], values[2]);

/** A place, as it should appear in a message. */
export const showPlace = (place: ArrayLike<number>): string =>
  `(${Array.from(place, (x) => +x.toPrecision(6)).join(', ')})`;

/** What stood where a list of numbers was due, as it should appear in a message. */
export const showValues = (values: unknown): string =>
  Array.isArray(values) || ArrayBuffer.isView(values)
    ? `[${Array.from(values as ArrayLike<number>).join()}]`
    : show(values);

export function areFinite(values: unknown, count: number): values is ArrayLike<number> {
  if ((values as ArrayLike<number> | undefined)?.length !== count) return false;
  for (let i = 0; i < count; i++) if (!Number.isFinite((values as ArrayLike<number>)[i])) return false;
  return true;
}

/** `origin` says where the point came from, and is called only if something is wrong with it. */
export function checkPoint(point: SurfaceSample, origin: () => string): Sample {
  for (const part of ['position', 'normal', 'curvature'] as const) {
    const values: unknown = (point as SurfaceSample | undefined)?.[part];
    const count = part === 'curvature' ? 6 : 3;
    if (areFinite(values, count)) continue;
    const found = showValues(values);
    throw new ApatchError('invalid-option', `the ${part} of ${origin()} must be ${count} finite numbers, not ${found}`);
  }
  const normal = toVec3(point.normal);
  normalize(normal);
  return { position: toVec3(point.position), normal, curvature: loadForm(form(), point.curvature, 0) };
}
