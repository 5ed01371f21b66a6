import { ApatchError } from '../errors.js';
import type { Mesh } from '../mesh/mesh.js';
import type { CheckedMesh } from '../mesh/validate.js';
import { badOption, checkNumber, show } from '../options.js';
import type { NetOptions } from '../surface/create.js';
import { showPoint } from './scaffold/intake.js';
import { LEAST_THICKNESS } from './scaffold/pair.js';
import type { ShellSide } from './scaffold/thicken.js';

/** A length in the mesh's units, or a share of its bounding box's diagonal such as `'2%'`. */
export type ShellLength = number | `${number}%`;

/** One contour, from −1 on the inner wall to 1 on the outer, or the solid between a lower and a higher one. */
export type ShellLayer = number | readonly [number, number];

/** Give either `thickness` or `outer`. */
export interface ShellOptions extends Pick<NetOptions, 'creaseAngle'> {
  /** The distance between the walls, or one such length for each vertex. */
  thickness?: ShellLength | ArrayLike<number>;
  /** The side of the mesh that gets the thickness. Default `'both'`, which makes the mesh the mid-surface. */
  side?: ShellSide;
  /** The outer wall, with the same faces as the mesh, which is then the inner wall. */
  outer?: Mesh;
  /** Default `[-1, 1]`, the whole solid. */
  layer?: ShellLayer;
  /** Removes vertices for as long as the walls move by no more than this. Default 0, which keeps them all. */
  tolerance?: ShellLength;
  /** Two triangles become a quad if its corners are within this many degrees of square. 0 for none. Default 45. */
  mergeAngle?: number;
  /** σ: correction splines on 2^σ cells a side, from 0 to 4. There are none below 2. Default 0. */
  splineLevel?: number;
  /** How much the splines favour low strain energy over a close fit, from 0 to 1000. Default 1. */
  fairing?: number;
}

/** In diagonals. */
const MOST_THICKNESS = 1000;

/** The layers, outer first. */
export function checkLayer(layer: unknown): number[] {
  if (!Array.isArray(layer)) return [checkNumber('layer', layer, -1, 1)];
  const layers = Array.from(layer, (value, i) => checkNumber(`layer[${i}]`, value, -1, 1));
  if (layers.length === 2 && layers[0] < layers[1]) return layers.reverse();
  throw new ApatchError('invalid-option', `a solid needs a lower layer and a higher one, not [${layers.join(', ')}]`);
}

/** NaN if it is no length. */
function lengthOf(value: unknown, diagonal: number): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^\S+%$/.test(value) ? (Number(value.slice(0, -1)) / 100) * diagonal : NaN;
}

export function checkTolerance(tolerance: unknown, diagonal: number): number {
  const length = lengthOf(tolerance, diagonal);
  if (length >= 0 && length < Infinity) return length;
  throw badOption('tolerance', 'a length of 0 or more, or a share of the diagonal such as "0.1%"', tolerance);
}

function checkOneThickness(value: unknown, diagonal: number, name: () => string): number {
  const length = lengthOf(value, diagonal);
  if (!(length > 0)) throw badOption(name(), 'a length above 0, or a share of the diagonal such as "2%"', value);
  if (length >= LEAST_THICKNESS * diagonal && length <= MOST_THICKNESS * diagonal) return length;
  const limits = `${LEAST_THICKNESS} to ${MOST_THICKNESS} times the diagonal, which is ${Number(diagonal.toPrecision(6))}`;
  throw new ApatchError('limit-exceeded', `${name()} is ${show(value)}; the limits are ${limits}`);
}

/** The thickness at each of some input vertices. */
export function checkThickness(
  thickness: unknown,
  { positions }: CheckedMesh,
  vertices: Int32Array,
  diagonal: number,
): Float64Array {
  const values = thickness as ArrayLike<unknown>;
  if (typeof thickness !== 'object' || !Number.isInteger(values.length)) {
    return new Float64Array(vertices.length).fill(checkOneThickness(thickness, diagonal, () => 'thickness'));
  }
  if (values.length !== positions.length / 3) {
    const found = `thickness has ${values.length} numbers, but the mesh has ${positions.length / 3} vertices`;
    throw new ApatchError('invalid-option', found);
  }
  return Float64Array.from(vertices, (vertex) =>
    checkOneThickness(
      values[vertex],
      diagonal,
      () => `thickness at vertex ${vertex}, ${showPoint(positions, vertex)},`,
    ),
  );
}
