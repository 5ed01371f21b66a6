/** At 1 a long edge that winds round a cylinder lies on it. Scans are fairer with more, but from 2 on cylinders lose. */
const LIFT_GAIN = 1.5;

/**
 * Where an edge's end gradients lean apart across it, their mean `rise` is short, and the curve would swell. This is
 * what the middle coefficient of the gradient gains to make up for that.
 */
export const liftOf = (rise: number, twist: number): number =>
  LIFT_GAIN * (Math.sqrt(rise * rise + twist * twist) - rise);
