import type { SurfaceSource } from 'apatch/approximate';
import { sources } from '../../bench/models/sources.js';
import { teapot } from '../../bench/models/teapot.js';

/** Only the S-patch uses `sides`. */
export const SURFACES = { teapot: () => ({ bsplines: teapot() }), ...sources } satisfies Record<
  string,
  (sides: number) => SurfaceSource
>;

export type SurfaceName = keyof typeof SURFACES;

/** The parametric source, as code. */
export const RING = `const { cos, sin, PI } = Math;
function ring(u, v) {
  const tube = 0.26 + 0.07 * cos(3 * u);
  const radius = 0.8 + tube * cos(v);
  return [radius * cos(u), radius * sin(u), tube * sin(v) + 0.12 * sin(3 * u)];
}
const source = { parametric: ring, u: [0, 2 * PI], v: [0, 2 * PI] };`;
