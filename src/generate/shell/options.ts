import { ApatchError } from '../../errors.js';
import { boundsOf, diagonalOf } from '../../math/bounds.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { NetSettings } from '../../mesh/net.js';
import { checkPartner } from '../../mesh/partner.js';
import { badMesh, checkMesh, type CheckedMesh } from '../../mesh/validate.js';
import { badOption, checkChoice, checkInteger, checkKeys, checkNumber, show } from '../../options.js';
import type { NetOptions } from '../../build/options.js';
import { checkFlag } from '../../sample/options.js';
import { showPoint } from './scaffold/intake.js';
import { LEAST_THICKNESS } from './scaffold/pair.js';
import { shifts, type ShellSide } from './scaffold/thicken.js';

/** A length in the mesh's units, or a share of its bounding box's diagonal such as `'2%'`. */
export type ShellLength = number | `${number}%`;

/** One contour, from −1 on the inner wall to 1 on the outer, or the solid between a lower and a higher one. */
export type ShellLayer = number | readonly [number, number];

/** Give either `thickness` or `outer`. */
export interface ShellOptions extends Pick<NetOptions, 'creaseAngle' | 'denoise'> {
  /**
   * The distance between the walls, or one such length for each vertex. It is measured along each vertex's normal, and
   * is from 10⁻⁹ to 1000 diagonals.
   */
  thickness?: ShellLength | ArrayLike<number>;
  /**
   * The side of the mesh that gets the thickness. Default `'both'`, which makes the mesh the mid-surface. With
   * `'inward'`, a closed mesh that is nowhere twice as thick as its wall is an error.
   */
  side?: ShellSide;
  /**
   * The outer wall, with any faces. The mesh is then the inner wall. If the faces differ, face and vertex numbers in
   * results count the inner wall as it was divided.
   */
  outer?: Mesh;
  /** Default `[-1, 1]`, the whole solid. */
  layer?: ShellLayer;
  /**
   * Removes vertices for as long as the walls move by no more than this. Default 0, which keeps them all. The topology
   * is kept, with borders, creases, seams and groups.
   */
  tolerance?: ShellLength;
  /**
   * With a tolerance: how far an attribute may change, as a share of its range. 1 for no limit. Default 0.02. Noisy
   * colours can keep most of a scan's vertices.
   */
  attributeTolerance?: number;
  /** Two triangles become a quad if its corners are within this many degrees of square. 0 for none. Default 45. */
  mergeAngle?: number;
  /**
   * σ: correction splines on 2^σ cells a side, from 0 to 4. There are none below 2. Default 0. Level 2 takes at most
   * 1,525,201 prisms, level 3 takes 44,739, and level 4 takes 4,316.
   */
  splineLevel?: number;
  /** How much the splines favour low strain energy over a close fit, from 0 to 1000. Default 1. */
  stiffness?: number;
}

const KEYS =
  'thickness side outer layer tolerance attributeTolerance creaseAngle denoise mergeAngle splineLevel stiffness'.split(
    ' ',
  );
/** Degrees, for the edges that the evidence leaves open. */
const CREASE_ANGLE = 60;
/** In diagonals. */
const MOST_THICKNESS = 1000;

const badUse = (message: string): ApatchError => new ApatchError('invalid-option', message);

/** @internal The layers, outer first. */
export function checkLayer(layer: unknown): number[] {
  if (!Array.isArray(layer)) return [checkNumber('layer', layer, -1, 1)];
  const layers = Array.from(layer, (value, i) => checkNumber(`layer[${i}]`, value, -1, 1));
  if (layers.length === 2 && layers[0] < layers[1]) return layers.reverse();
  throw badUse(`a solid needs a lower layer and a higher one, not [${layers.join(', ')}]`);
}

/** NaN if it is no length. */
function lengthOf(value: unknown, diagonal: number): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^\S+%$/.test(value) ? (Number(value.slice(0, -1)) / 100) * diagonal : NaN;
}

function checkTolerance(tolerance: unknown, diagonal: number): number {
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

/** The thickness at each input vertex that has a face. */
function checkThickness(thickness: unknown, { positions, indices }: CheckedMesh, diagonal: number): Float64Array {
  const lengths = new Float64Array(positions.length / 3);
  const values = thickness as ArrayLike<unknown>;
  if (typeof thickness !== 'object' || !Number.isInteger(values.length)) {
    return lengths.fill(checkOneThickness(thickness, diagonal, () => 'thickness'));
  }
  if (values.length !== lengths.length) {
    throw badUse(`thickness has ${values.length} numbers, but the mesh has ${lengths.length} vertices`);
  }
  for (const vertex of indices) {
    const name = (): string => `thickness at vertex ${vertex}, ${showPoint(positions, vertex)},`;
    lengths[vertex] ||= checkOneThickness(values[vertex], diagonal, name);
  }
  return lengths;
}

function checkOuter(outer: Mesh, inner: Mesh): CheckedMesh {
  try {
    return checkPartner(outer, inner);
  } catch (error) {
    throw error instanceof ApatchError ? new ApatchError(error.code, `outer: ${error.message}`) : error;
  }
}

function checkWalls(
  { thickness, outer, side }: ShellOptions,
  mesh: Mesh,
  input: CheckedMesh,
  diagonal: number,
): Job['walls'] {
  if (!outer === ((thickness ?? undefined) === undefined)) {
    throw badUse(`a shell needs thickness or outer${outer ? ', not both' : ''}`);
  }
  if (outer && side !== undefined) throw badUse('side goes with thickness, not with outer');
  if (outer) return { outer: checkOuter(outer, mesh) };
  const sides = Object.keys(shifts) as ShellSide[];
  return { side: checkChoice('side', side ?? 'both', sides), thickness: checkThickness(thickness, input, diagonal) };
}

function checkSettings({ creaseAngle, denoise, outer }: ShellOptions): NetSettings {
  const byEvidence = (creaseAngle ?? 'auto') === 'auto';
  if (outer && denoise) throw badUse('denoise goes with thickness, not with outer');
  return {
    byEvidence,
    creaseAngle: byEvidence ? CREASE_ANGLE : checkNumber('creaseAngle', creaseAngle, 0, 180),
    denoise: checkFlag('denoise', denoise ?? false),
    normalWeighting: 'angle',
  };
}

/** Vertices without a face do not count. */
function diagonalOfFaces({ positions, indices }: CheckedMesh): number {
  const isUsed = new Uint8Array(positions.length / 3);
  for (const vertex of indices) isUsed[vertex] = 1;
  return diagonalOf(boundsOf(isUsed.includes(0) ? positions.filter((_, i) => isUsed[(i / 3) | 0]) : positions));
}

/** @internal A private copy of the arguments, checked, with lengths in the mesh's units. */
export interface Job extends Required<
  Pick<ShellOptions, 'attributeTolerance' | 'mergeAngle' | 'splineLevel' | 'stiffness'>
> {
  settings: NetSettings;
  input: CheckedMesh;
  walls: { outer: CheckedMesh } | { thickness: Float64Array; side: ShellSide };
  layers: number[];
  tolerance: number;
}

/** @internal */
export function checkJob(mesh: Mesh, options: ShellOptions, otherKeys: string[]): Job {
  checkKeys(options, [...KEYS, ...otherKeys]);
  const splineLevel = checkInteger('splineLevel', options.splineLevel ?? 0, 0, 4);
  if (options.stiffness !== undefined && splineLevel < 2) throw badUse('stiffness needs a spline level of 2 or more');
  const input = checkMesh(mesh);
  const diagonal = diagonalOfFaces(input);
  if (diagonal === 0) throw badMesh('the mesh has no faces with area: its vertices are all at one point');
  return {
    input,
    splineLevel,
    walls: checkWalls(options, mesh, input, diagonal),
    layers: checkLayer(options.layer ?? [-1, 1]),
    tolerance: checkTolerance(options.tolerance ?? 0, diagonal),
    attributeTolerance: checkNumber('attributeTolerance', options.attributeTolerance ?? 0.02, 0, 1),
    settings: checkSettings(options),
    mergeAngle: checkNumber('mergeAngle', options.mergeAngle ?? 45, 0, 90),
    stiffness: checkNumber('stiffness', options.stiffness ?? 1, 0, 1000),
  };
}
