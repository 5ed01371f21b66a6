import { ApatchError } from '../errors.js';
import { load, normalize, vec3 } from '../math/vec3.js';
import { next, previous } from '../mesh/edges.js';
import { badOption, checkInteger, checkKeys } from '../options.js';
import { shield, unproxied } from '../proxies.js';
import { checkVector, type VectorLike } from '../query/point.js';
import { CENTRE, FULLNESS, SHOULDER, TOP } from '../schemes/a-patch/patches.js';
import type { Surface } from '../surface/surface.js';
import type { ShapeControl } from './control.js';
import { Controls } from './controls.js';
import { passNear, type PassNearResult } from './pass-near.js';

const MAX_POINTS = 10_000;

export interface PassNearOptions {
  /** Whether normals may turn too. They move the surface much farther than the weights do. Default false. */
  tilt?: boolean;
}

const refuse = (message: string): ApatchError => new ApatchError('invalid-option', message);

/** The shape controls of a surface. Faces and vertices have their numbers in the input, as `raycast` gives them. */
export class Shape {
  readonly #controls: Controls;

  /** @internal */
  constructor(surface: Surface) {
    shield(this, Shape);
    this.#controls = new Controls(surface);
  }

  /** Pushes the inside of a face outwards, or with a negative value inwards. At most ±4. On a bridge it adds a bump. */
  fullness(face: number): ShapeControl {
    return this.#controls.weight(this.#faces(face), () => FULLNESS);
  }

  /** Keeps the surface nearer to a vertex's tangent plane. Each unit about halves the curvature there. At most ±1.5. */
  flatness(vertex: number): ShapeControl {
    return this.#controls.flatness(this.#vertex(vertex));
  }

  /**
   * Turns a vertex's normal by some degrees. The two axes are at right angles in its tangent plane. Axis 0 is towards
   * one of its edges. At most ±45, and none on a crease or at the point of a cone.
   */
  tilt(vertex: number, axis: 0 | 1): ShapeControl {
    return this.#controls.tilt(this.#vertex(vertex), checkInteger('axis', axis, 0, 1));
  }

  /** Tilts a vertex's normal as far towards a direction as is sound, and returns the normal reached. */
  setNormal(vertex: number, direction: VectorLike): [number, number, number] {
    const { net } = this.#controls;
    const welded = this.#vertex(vertex);
    const unit = checkVector('direction', direction);
    if (normalize(unit) === 0) throw refuse('direction must not be zero');
    this.#controls.turn(welded, unit);
    const [x, y, z] = load(vec3(), net.sectorNormals, 3 * net.vertexSectors[welded]);
    return [x, y, z];
  }

  /** For `a-patch-cubic`: raises the middle of a whole face, by its centre weight. Its edges give way. At most ±4. */
  centre(face: number): ShapeControl {
    return this.#polynomial('centre').weight(this.#faces(face), () => CENTRE);
  }

  /** For `a-patch-cubic`: the part of the fullness that the weight at the apex gives. At most ±4. */
  top(face: number): ShapeControl {
    return this.#polynomial('top').weight(this.#faces(face), () => TOP);
  }

  /**
   * For `a-patch-cubic`: the part of the fullness that the weight towards one of the face's vertices gives. At most ±4.
   */
  shoulder(face: number, vertex: number): ShapeControl {
    const controls = this.#polynomial('shoulder');
    const welded = this.#vertex(vertex);
    const cornerOf = (f: number): number => controls.net.corners.subarray(3 * f, 3 * f + 3).indexOf(welded);
    const faces = this.#faces(face).filter((f) => cornerOf(f) >= 0);
    if (faces.length === 0) throw refuse(`vertex ${vertex} is no corner of face ${face}`);
    return controls.weight(faces, (f) => SHOULDER + cornerOf(f));
  }

  /**
   * For `a-patch-cubic`: rolls the surface about the middle of the edge between two vertices, in either order. At most
   * ±4.
   */
  sway(vertex: number, other: number): ShapeControl {
    const controls = this.#polynomial('sway');
    const { corners, edgeOf, sectorCorners, vertexSectors } = controls.net;
    const [a, b] = [this.#vertex(vertex), this.#vertex(other)];
    const { starts, items } = sectorCorners;
    for (const h of items.subarray(starts[vertexSectors[a]], starts[vertexSectors[a + 1]])) {
      if (corners[next(h)] === b) return controls.sway(edgeOf[h]);
      if (corners[previous(h)] === b) return controls.sway(edgeOf[previous(h)]);
    }
    throw refuse(`no edge joins vertices ${vertex} and ${other}`);
  }

  /**
   * Sets the controls under some points so that the surface passes near them, by least squares. It takes up to 10,000.
   * One that is out of reach drives its controls to the ends of their ranges, and `after` is never more than `before`.
   */
  passNear(points: readonly VectorLike[], options: PassNearOptions = {}): PassNearResult {
    checkKeys(options, ['tilt']);
    const { tilt = false } = options;
    if (typeof tilt !== 'boolean') throw badOption('tilt', 'true or false', tilt);
    if (!Array.isArray(points) || points.length === 0)
      throw badOption('points', 'an array of one or more points', points);
    if (points.length > MAX_POINTS) {
      throw new ApatchError('limit-exceeded', `passNear was given ${points.length} points; the limit is ${MAX_POINTS}`);
    }
    const checked = Array.from(points, (point: VectorLike, i) => checkVector(`points[${i}]`, point));
    return passNear(this.#controls, checked, tilt);
  }

  /** Returns a function that puts every control back to the value that it has now, as for undo or a drag. */
  checkpoint(): () => void {
    const saved = this.#controls.save();
    return () => this.#controls.restore(saved);
  }

  /** Sets every control to 0. */
  reset(): void {
    this.#controls.reset();
  }

  #polynomial(control: string): Controls {
    if (!this.#controls.planner.parts.isPolynomial) throw refuse(`${control} is a control of a-patch-cubic alone`);
    return this.#controls;
  }

  /** Mending may have cut an input face in several. */
  #faces(face: number): number[] {
    const { faceSources } = this.#controls.net;
    const faces = [];
    checkInteger('face', face, 0, 2 ** 31 - 1);
    for (let f = faceSources.indexOf(face); f >= 0; f = faceSources.indexOf(face, f + 1)) faces.push(f);
    if (faces.length === 0) throw refuse(`face ${face} has no patch: it is out of range, degenerate or repeated`);
    return faces;
  }

  #vertex(vertex: number): number {
    const { vertexOfSource } = this.#controls.net;
    const welded = vertexOfSource[checkInteger('vertex', vertex, 0, vertexOfSource.length - 1)];
    if (welded < 0) throw refuse(`vertex ${vertex} belongs to no face`);
    return welded;
  }
}

const shapes = new WeakMap<Surface, Shape>();

/**
 * The controls of an `a-patch` or `a-patch-cubic` surface. They change it in place.
 *
 * ```ts
 * const fullness = controlShape(surface).fullness(0);
 * fullness.set(fullness.range().max);
 * ```
 */
export function controlShape(surface: Surface): Shape {
  surface = unproxied(surface);
  const shape = shapes.get(surface) ?? new Shape(surface);
  shapes.set(surface, shape);
  return shape;
}
