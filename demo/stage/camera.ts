import type { Bounds } from 'apatch';
import { glMatrix, mat4, vec3 } from 'gl-matrix';

// Float64, so that a model far from the origin keeps its detail.
glMatrix.setMatrixArrayType(Array);

const HALF_ANGLE = Math.PI / 12;
const MAX_PITCH = 1.55;

const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

/** What the camera looks at, and from where at first. */
export interface Subject {
  bounds: Bounds;
  /** About the middle of the bounds. Default: half their diagonal. */
  radius?: number;
  up?: 'y' | 'z';
  yaw?: number;
  pitch?: number;
  zoom?: number;
  /** The point looked at, in radii from the middle, with y up. */
  target?: number[];
}

/** Frames some points. */
export function subjectOf({ positions }: { positions: ArrayLike<number> }): Subject {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < positions.length; at++) {
    min[at % 3] = Math.min(min[at % 3], positions[at]);
    max[at % 3] = Math.max(max[at % 3], positions[at]);
  }
  const offset = (at: number): number => positions[at] - (min[at % 3] + max[at % 3]) / 2;
  let radius = 0;
  for (let at = 0; at < positions.length; at += 3) {
    radius = Math.max(radius, Math.hypot(offset(at), offset(at + 1), offset(at + 2)));
  }
  return { bounds: { min, max }, radius };
}

/** Orbits a subject, measuring in its radius so that one pose suits any model. */
export class Camera {
  centre: vec3 = [0, 0, 0];
  radius = 1;
  #subject?: Subject;
  /** Yaw, pitch, zoom and the point looked at. Absent until the user moves. */
  #pose?: number[];

  get pose(): number[] {
    const { yaw = 0.5, pitch = 0.35, zoom = 1, target = [0, 0, 0] } = this.#subject ?? {};
    return this.#pose ?? [yaw, pitch, zoom, ...target];
  }

  set pose(pose: number[] | undefined) {
    const isValid = pose?.length === 6 && pose.every(Number.isFinite);
    const target = pose?.slice(3).map((x) => clamp(x, -4, 4)) ?? [];
    this.#pose = isValid
      ? [pose[0], clamp(pose[1], -MAX_PITCH, MAX_PITCH), clamp(pose[2], 0.05, 40), ...target]
      : undefined;
  }

  frame(subject: Subject): void {
    const { min, max } = subject.bounds;
    this.#subject = subject;
    this.centre = vec3.lerp(vec3.create(), min, max, 0.5);
    this.radius = (subject.radius ?? vec3.distance(min, max) / 2) || 1;
  }

  orbit(right: number, up: number): void {
    const [yaw, pitch, ...rest] = this.pose;
    this.pose = [(yaw + right) % (2 * Math.PI), pitch + up, ...rest];
  }

  /** Orbits to look straight at something with this normal, unless it already faces the eye. */
  turnTo([x, y, z]: vec3): void {
    const [yaw, pitch, ...rest] = this.pose;
    const [right, up, out] = this.#subject?.up === 'z' ? [x, z, -y] : [x, y, z];
    const facing = Math.cos(pitch) * (right * Math.sin(yaw) + out * Math.cos(yaw)) + up * Math.sin(pitch);
    if (facing < 0.3) this.pose = [Math.atan2(right, out), Math.atan2(up, Math.hypot(right, out)), ...rest];
  }

  zoom(factor: number): void {
    this.pose = this.pose.with(2, this.pose[2] * factor);
  }

  /** In shares of the view's shorter side. */
  pan(right: number, up: number): void {
    const [yaw, pitch, zoom, ...target] = this.pose;
    const step = vec3.fromValues((2 * right) / zoom, (2 * up) / zoom, 0);
    vec3.rotateY(step, vec3.rotateX(step, step, [0, 0, 0], -pitch), [0, 0, 0], yaw);
    this.pose = [yaw, pitch, zoom, ...target.map((x, k) => x - step[k])];
  }

  /** The length in the model that the view's shorter side takes in, at the point looked at. */
  get span(): number {
    return 2 * Math.tan(HALF_ANGLE) * this.#distance * this.radius;
  }

  get #distance(): number {
    return 1.08 / Math.sin(HALF_ANGLE) / this.pose[2];
  }

  /** From the model's coordinates less `centre`, to the eye's. */
  view(): mat4 {
    const [yaw, pitch, , x, y, z] = this.pose;
    const view = mat4.fromTranslation(mat4.create(), [0, 0, -this.#distance]);
    mat4.rotateY(view, mat4.rotateX(view, view, pitch), -yaw);
    mat4.translate(view, view, [-x, -y, -z]);
    if (this.#subject?.up === 'z') mat4.rotateX(view, view, -Math.PI / 2);
    return mat4.scale(view, view, [1 / this.radius, 1 / this.radius, 1 / this.radius]);
  }

  projection(aspect: number): mat4 {
    const angle = 2 * Math.atan(Math.tan(HALF_ANGLE) / Math.min(1, aspect));
    return mat4.perspectiveZO(mat4.create(), angle, aspect, this.#distance / 50, this.#distance + 10);
  }

  /** From the model's coordinates to clip space. */
  viewProjection(aspect: number): mat4 {
    const matrix = mat4.multiply(mat4.create(), this.projection(aspect), this.view());
    return mat4.translate(matrix, matrix, vec3.negate(vec3.create(), this.centre));
  }

  /** The origin and direction, in the model's coordinates, of the ray through a place in clip space. */
  ray(x: number, y: number, aspect: number): [vec3, vec3] {
    const inverse = mat4.invert(mat4.create(), this.viewProjection(aspect))!;
    const [near, far] = [0, 1].map((depth) => vec3.transformMat4(vec3.create(), [x, y, depth], inverse));
    return [near, vec3.subtract(far, far, near)];
  }
}
