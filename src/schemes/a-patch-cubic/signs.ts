// Theorem 2.1 with k = 0: a cubic is one smooth sheet in its tetrahedron if all its Bernstein coefficients off the
// mesh's face or edge have the sign of that side. The apex's height has seen to the first layer of the face tetrahedra.
import { wedgeSchema } from '../../patch/a-patch/schema.js';
import type { EdgeFunction } from '../a-patch/edge.js';
import type { Bend, Wedge } from './wedge.js';

const { GAMMA_A, GAMMA_B, GAMMA_T, GAMMA_Y } = wedgeSchema.offsets;

const terms = new Float64Array(wedgeSchema.size);

/** The least of the face tetrahedron's coefficients at this wedge that depend on the free weights, times `sign`. */
export const leastOfFace = ({ att, btt, ttt }: Wedge, sign: number): number =>
  Math.min(sign * att, sign * btt, sign * ttt);

/** The same for the edge tetrahedron, whose fourth corner y is the edge's middle plus e. */
export function leastOfWedge(w: Wedge, { c0, c1 }: EdgeFunction, bend: Bend, sign: number): number {
  w.write(bend, terms, 0);
  const aay = c0 / 2 + w.aae;
  const aby = (c0 + c1) / 2 + w.abe;
  const bby = c1 / 2 + w.bbe;
  const aty = (w.aat + w.abt) / 2 + w.ate;
  const bty = (w.abt + w.bbt) / 2 + w.bte;
  const tty = (w.att + w.btt) / 2 + w.tte;
  const aye = (w.aae + w.abe) / 2 + w.aee;
  const bye = (w.abe + w.bbe) / 2 + w.bee;
  const ayy = (aay + aby) / 2 + aye;
  const byy = (aby + bby) / 2 + bye;
  const tyy = (aty + bty + w.ate + w.bte) / 2 + w.tee;
  const yyy = (ayy + byy + aye + bye + w.aee + w.bee) / 2 + w.eee;
  return Math.min(
    sign * aty,
    sign * bty,
    sign * tty,
    sign * (ayy + terms[GAMMA_A] / 3),
    sign * (byy + terms[GAMMA_B] / 3),
    sign * (tyy + terms[GAMMA_T] / 3),
    sign * (yyy + terms[GAMMA_Y]),
  );
}
