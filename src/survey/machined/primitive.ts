// The surfaces that can be recognised. But for the general quadric, each is a line or a circle turned round an axis.
import { applyForm, form, loadForm } from '../../math/form.js';
import { add, dot, dotAt, load, normalize, scale, set, store, sub, vec3, type Vec3 } from '../../math/vec3.js';

export const PLANE = 0;
export const CYLINDER = 1;
export const CONE = 2;
export const SPHERE = 3;
export const TORUS = 4;
export const QUADRIC = 5;

/** Its numbers, at these places. */
export type Primitive = Float64Array;
export const KIND = 0;
/** 1 or −1: the factor that makes the distance grow along the faces' normals. */
export const SIDE = 1;
export const CENTRE = 2;
export const AXIS = 5;
/** From the axis, at the centre's height: to the line, or to the circle's centre. */
export const RADIUS = 8;
/** The line's unit normal, away from the axis and along it. */
export const OUTWARD = 9;
export const UPWARD = 10;
/** The circle's radius. */
export const TUBE = 9;
/** A quadric has these at its centre, which is any point near it. */
export const GRADIENT = 5;
export const VALUE = 8;
export const HESSIAN = 9;
export const PRIMITIVE_STRIDE = 15;

export const isRuled = (primitive: Primitive): boolean => primitive[KIND] <= CONE;

export function primitiveOf(
  kind: number,
  centre: Vec3,
  axis: Vec3,
  radius = 0,
  first = 0,
  second = 0,
  primitive = new Float64Array(PRIMITIVE_STRIDE),
): Primitive {
  primitive[KIND] = kind;
  primitive[SIDE] = 1;
  store(primitive, CENTRE, centre);
  store(primitive, AXIS, axis);
  primitive[RADIUS] = radius;
  primitive[OUTWARD] = first;
  primitive[UPWARD] = second;
  return primitive;
}

export const planeOf = (point: Vec3, normal: Vec3): Primitive => primitiveOf(PLANE, point, normal, 0, 0, 1);

const v = vec3();
const hessian = form();

/** Where a point lies relative to a primitive. */
export class Foot {
  /** Signed, along the normal. */
  distance = NaN;
  readonly normal = vec3();
  /** The unit vector from the axis to the point, and the point's distance from the axis and height along it. */
  readonly radial = vec3();
  reach = NaN;
  height = NaN;
  /** The normal's parts along `radial` and along the axis. */
  outward = NaN;
  upward = NaN;

  /** For the point that starts at `at`. */
  find(primitive: Primitive, points: Float64Array, at = 0): this {
    if (primitive[KIND] === QUADRIC) return this.#findOnQuadric(primitive, points, at);
    // This is the hottest code of recognition, so its vectors are written out.
    // prettier-ignore
    const x = points[at] - primitive[CENTRE], y = points[at + 1] - primitive[CENTRE + 1], z = points[at + 2] - primitive[CENTRE + 2],
      ax = primitive[AXIS], ay = primitive[AXIS + 1], az = primitive[AXIS + 2], height = x * ax + y * ay + z * az,
      rx = x - height * ax, ry = y - height * ay, rz = z - height * az, reach = Math.sqrt(rx * rx + ry * ry + rz * rz),
      inverse = reach > 0 ? 1 / reach : 0, across = reach - primitive[RADIUS], side = primitive[SIDE];
    if (primitive[KIND] <= CONE) {
      this.outward = side * primitive[OUTWARD];
      this.upward = side * primitive[UPWARD];
      this.distance = this.outward * across + this.upward * height;
    } else {
      const size = Math.sqrt(across * across + height * height) || 1;
      this.outward = (side * across) / size;
      this.upward = (side * height) / size;
      this.distance = side * (size - primitive[TUBE]);
    }
    this.reach = reach;
    this.height = height;
    const { outward, upward, radial } = this;
    set(radial, rx * inverse, ry * inverse, rz * inverse);
    set(
      this.normal,
      outward * radial[0] + upward * ax,
      outward * radial[1] + upward * ay,
      outward * radial[2] + upward * az,
    );
    return this;
  }

  #findOnQuadric(primitive: Primitive, points: Float64Array, at: number): this {
    const { normal } = this;
    sub(v, load(v, points, at), load(normal, primitive, CENTRE));
    applyForm(normal, loadForm(hessian, primitive, HESSIAN), v);
    const value = primitive[VALUE] + dotAt(v, primitive, GRADIENT) + dot(v, normal) / 2;
    add(normal, normal, load(v, primitive, GRADIENT));
    this.distance = (primitive[SIDE] * value) / normalize(normal);
    scale(normal, normal, primitive[SIDE]);
    this.reach = Infinity;
    return this;
  }

  /** Whether the point is the tip of a cone or the like, where there is no one normal. */
  isTip(tolerance: number): boolean {
    const TIP_REACH = 30;
    const LEAST_SLOPE = 0.01;
    return this.reach < TIP_REACH * tolerance && Math.abs(this.outward) > LEAST_SLOPE;
  }
}
