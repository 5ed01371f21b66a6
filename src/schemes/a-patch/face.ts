import { dot, vec3, type Vec3 } from '../../math/vec3.js';
import type { Net } from '../../mesh/net.js';
import { FACE_NORMAL, SIZE } from '../../patch/header.js';
import { EdgeFunction } from './edge.js';

export const NEXT = [1, 2, 0];

/**
 * A side of a face, with the corner that it starts at. Names follow the Clough-Tocher split at the centroid c, and `mid` is
 * the side's middle Bernstein coefficient towards a point.
 */
export class Side extends EdgeFunction {
  next: Side = this;
  previous: Side = this;
  /** Of the angle by which the edge's plane leans over the face. */
  cosine = NaN;
  sine = NaN;
  /** The far corner's distance from the side, and where along the side it stands, from 0 to 1. */
  altitude = NaN;
  foot = NaN;
  /** How the far corner's barycentric coordinate changes with height, going up the edge's plane. */
  tilt = NaN;
  /** Towards the far corner, and towards c. */
  midFar = NaN;
  midCentre = NaN;
  /** The corner's coefficients one and two steps towards c. */
  a1 = NaN;
  a2 = NaN;

  // These depend on the axis.
  /** How the corner's barycentric coordinate changes with z, going up the axis. */
  shift = NaN;
  /** The same going up the edge's plane, less the axis's: for the side's start, its end and the far corner. */
  leanStart = NaN;
  leanEnd = NaN;
  leanFar = NaN;
  /** ∂F/∂z as a quadratic: at the corner, the edge, and one step towards c from the corner. */
  gCorner = NaN;
  gEdge = NaN;
  gCentre = NaN;
}

/** The field's data on one face, in the record's frame. Side k runs from corner k to the next. */
export class FaceField {
  readonly sides = [new Side(), new Side(), new Side()];
  readonly normal = vec3();
  readonly axis = vec3();
  /** F and ∂F/∂z at c. */
  value = NaN;
  rise = NaN;
  /** The z of the upper and the lower apex. A face that needs only one has it twice. */
  readonly heights = new Float64Array(2);

  constructor() {
    this.sides.forEach((side, k) => ((side.next = this.sides[NEXT[k]]).previous = side));
  }

  /** Needs the record's header. */
  load(net: Net, edgeWeights: Float64Array, face: number, record: Float64Array): this {
    const { sides, normal } = this;
    const size = record[SIZE];
    const doubleArea = (2 * net.faceAreas[face]) / (size * size);
    for (let k = 0; k < 3; k++) {
      normal[k] = record[FACE_NORMAL + k];
      sides[k].load(net, edgeWeights, 3 * face + k, size);
    }
    for (let k = 0; k < 3; k++) {
      const side = sides[k];
      const { c0, c1, previous } = side;
      // prettier-ignore
      const inverse = 1 / side.length, altitude = doubleArea * inverse, cosine = dot(side.up, normal),
        sine = -dot(side.across, normal), foot = -previous.length * inverse * dot(previous.along, side.along),
        midFar = c0 + foot * (c1 - c0) + (1 / 3) * altitude * (side.gMid * sine + side.twistMid * cosine);
      side.cosine = cosine;
      side.sine = sine;
      side.altitude = altitude;
      side.foot = foot;
      side.tilt = sine / (cosine * altitude);
      side.midFar = midFar;
      side.midCentre = (1 / 3) * (c0 + c1 + midFar);
      side.a1 = (1 / 3) * (c0 + previous.c1);
    }
    let sum = 0;
    for (let k = 0; k < 3; k++) {
      const side = sides[k];
      sum += side.a2 = (1 / 3) * (side.a1 + side.midCentre + side.previous.midCentre);
    }
    this.value = (1 / 3) * sum;
    return this;
  }

  /** Skew 0 is the face's normal. Skew 1 aims at the point where the three edge planes meet. */
  setAxis(skew: number): void {
    const { sides, axis, normal } = this;
    // prettier-ignore
    const first = sides[0], second = sides[1], third = sides[2], mean = (1 / 3) * (first.tilt + second.tilt + third.tilt);
    first.shift = skew * (second.tilt - mean);
    second.shift = skew * (third.tilt - mean);
    third.shift = skew * (first.tilt - mean);
    for (let k = 0; k < 3; k++) {
      const side = sides[k];
      const { c0, c1, cosine, sine, tilt, foot, next, previous } = side;
      axis[k] = normal[k] + second.shift * first.length * first.along[k] - third.shift * third.length * third.along[k];
      side.leanStart = (foot - 1) * tilt - side.shift;
      side.leanEnd = -foot * tilt - next.shift;
      side.leanFar = tilt - previous.shift;
      side.gCorner = side.g0 * cosine - side.twist * sine + 3 * (next.shift * c0 + previous.shift * previous.c1);
      side.gEdge =
        side.gMid * cosine - side.twistMid * sine + 3 * (next.shift * (c1 - c0) + previous.shift * (side.midFar - c0));
    }
    first.gCentre = (1 / 3) * (first.gCorner + first.gEdge + third.gEdge);
    second.gCentre = (1 / 3) * (second.gCorner + second.gEdge + first.gEdge);
    third.gCentre = (1 / 3) * (third.gCorner + third.gEdge + second.gEdge);
    this.rise = (1 / 3) * (first.gCentre + second.gCentre + third.gCentre);
  }
}

export const meanOf = (a: Vec3): number => (1 / 3) * (a[0] + a[1] + a[2]);
