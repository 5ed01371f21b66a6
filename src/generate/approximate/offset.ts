import { ApatchError } from '../../errors.js';
import { offsetForm, principalCurvatures } from '../../math/shape.js';
import { addScaled, vec3 } from '../../math/vec3.js';
import { showPlace, type Sample } from '../../schemes/hermite/point.js';
import { isSingular } from './elements.js';

/** An offset that shrinks the surface to less than this share is at its cusp, as far as rounding tells. */
const LEAST_STRETCH = 1e-6;

export const tornOffset = (position: ArrayLike<number>): ApatchError =>
  new ApatchError(
    'invalid-option',
    `the surface has a crease or a singular point at ${showPlace(position)}, where an offset has no one direction`,
  );

/** The sample at a distance along another's normal. */
export function offsetSample(base: Sample, offset: number): Sample {
  if (offset === 0) return base;
  const { position, normal, curvature } = base;
  if (isSingular(base)) throw tornOffset(position);
  const tightest = principalCurvatures(curvature, normal)[offset > 0 ? 0 : 1];
  if (1 + offset * tightest < LEAST_STRETCH) {
    const radius = +Math.abs(1 / tightest).toPrecision(4);
    const where = `${radius} at ${showPlace(position.map((x) => (Math.abs(x) < 1e-12 * radius ? 0 : x)))}`;
    throw new ApatchError(
      'invalid-option',
      `offset ${offset} reaches past the radius of curvature, which is ${where}: the offset surface folds over there`,
    );
  }
  return {
    position: addScaled(vec3(), position, normal, offset),
    normal,
    curvature: offsetForm(curvature, normal, offset),
  };
}
