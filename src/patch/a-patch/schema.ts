// An A-patch's record. A point is p0 + u (p1 − p0) + v (p2 − p0) + z · axis, and the field over the face is
//
//   F = cubic(u, v) + z · quadratic(u, v) + κ z² + terms for the split, the rational part and the edge tetrahedra.
//
// shaders/kernels/a-patch.wgsl repeats these offsets.
import { HEADER } from '../header.js';

export const AXIS = HEADER;
/** Of u, v, u², uv, v², u³, u²v, uv², v³. */
export const CUBIC = AXIS + 3;
/** Of 1, u, v, u², uv, v². */
export const QUADRATIC = CUBIC + 9;
export const FREE_WEIGHT = QUADRATIC + 6;
/** Per edge: how far the centre coefficient that it asks for is from the mean of the three. */
export const DELTAS = FREE_WEIGHT + 1;
/** Per edge: du/dz and dv/dz of its up direction. */
export const LEANS = DELTAS + 3;
/** Per edge: its κ, for z in place of ζ. */
export const EDGE_KAPPAS = LEANS + 6;
/** The z of the upper and the lower apex. A face that needs only one has it twice. */
export const HEIGHTS = EDGE_KAPPAS + 3;
/** Six numbers for each of the three upper edge tetrahedra, then for the lower ones. */
export const WEDGES = HEIGHTS + 2;

// A polynomial patch has these in place of FREE_WEIGHT and EDGE_KAPPAS, each for the upper and then the lower side.
/** Of z², u z², v z² and z³. */
export const SHOULDERS = WEDGES + 36;
/** Per edge: its κ at its start, then per edge at its end, for z in place of ζ. */
export const EDGE_BENDS = SHOULDERS + 8;
