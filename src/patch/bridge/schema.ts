// A bridge's record: three sides, each a boundary curve with a direction across it in the tangent plane.
// shaders/kernels/bridge.wgsl repeats these offsets.
import { HEADER } from '../header.js';

/** A cubic side: its end derivatives less the chord, and its two directions across. An implicit side: up, 0, across, 0. */
export const VECTORS = 0;
/** An implicit side's edge function (see a-patch/edge.ts). G_START is 0 on a cubic side. */
export const C_START = 12;
export const C_END = 13;
export const G_START = 14;
export const G_END = 15;
export const TWIST = 16;
export const TWIST_MID = 17;
export const KAPPA = 18;
export const NU = 19;
/** How far the middle coefficient of g(x) is above the mean of its ends. */
export const LIFT = 20;
/** The derivative of the curve that arrives from the far corner is α S′ − β M. These are α and β at each end. */
export const ALPHA = 21;
export const BETA = 23;
/** The derivatives with which that curve leaves the far corner, towards each end. */
export const DEPARTURES = 25;
export const SIDE_STRIDE = 31;

/** After the sides: how far the centre is pushed along the face's normal. */
export const BULGE = HEADER + 3 * SIDE_STRIDE;
export const BRIDGE_STRIDE = BULGE + 1;

/**
 * Beside polynomial A-patches an edge function has more terms. Per side these follow: the sway,
 * and in place of KAPPA and NU their values at both ends, above the chord and then below it.
 */
export const SWAY = 0;
export const BENDS = 1;
const EXTRA_STRIDE = 9;
export const WIDE_BRIDGE_STRIDE = BRIDGE_STRIDE + 3 * EXTRA_STRIDE;

export const extraOffset = (side: number): number => BRIDGE_STRIDE + side * EXTRA_STRIDE;

export const sideOffset = (side: number): number => HEADER + side * SIDE_STRIDE;
