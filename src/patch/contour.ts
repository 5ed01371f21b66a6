import type { Vec3 } from '../math/vec3.js';

/**
 * A side's curve and normals, as the zeros and the gradient of a field. With x from 0 to 1 along the chord, y = 1 − x,
 * and ζ and μ the distances up and across, it is
 *
 *   3 x y (c0 y + c1 x) + ζ g(x) + κ ζ² + μ (twist(x) + ν ζ),   on μ = 0.
 *
 * The Bernstein coefficients of g are g0, gMid, g1, and those of the twist are twist, twistMid, −twist.
 */
export type Contour = Readonly<
  Record<'along' | 'up' | 'across', Vec3> &
    Record<'length' | 'c0' | 'c1' | 'g0' | 'gMid' | 'g1' | 'twist' | 'twistMid' | 'kappa' | 'nu', number>
>;
