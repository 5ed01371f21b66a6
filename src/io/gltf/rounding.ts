// Compression rounds each number to a multiple of a power of two, which the codecs store in few bits. Primitives
// that touch share one grid, so they still do afterwards.
import type { Accessor, Primitive } from '@gltf-transform/core';
import { boundsOf } from '../../math/bounds.js';
import { range } from '../../math/lists.js';
import { numberRows } from '../geometry/rows.js';

/** The steps across a model. It gets more, up to the second figure, while vertices would fall together. */
const [LEAST_STEPS, MOST_STEPS] = [2 ** 14, 2 ** 21];
/** Float32 holds a smaller step, or its inverse, poorly. */
const FINEST_STEP = 2 ** -120;
/** A quarter of a texel in an image of 4096. */
const UV_STEP = 2 ** -14;
/** Of directions and joint weights. It keeps a unit vector's length within what glTF allows. */
const UNIT_STEP = 2 ** -10;
/** Colours are linear, and need finer steps than a byte's in the dark. */
const COLOR_STEP = 2 ** -12;

/** Draco keeps the step exactly only over so wide a range, and weights must keep their sum. */
const WEIGHT_BOUNDS = { min: [0, 0, 0, 0], max: [16, 16, 16, 16] };

export interface Grid {
  step: number;
  /** Present where several accessors must be given one grid. */
  bounds?: { min: ArrayLike<number>; max: ArrayLike<number> };
}

/** How each accessor was rounded. Any other must be kept as it is. */
export type Rounding = Map<Accessor, Grid>;

function floatsOf(accessor: Accessor | null): Float32Array | undefined {
  const array: unknown = accessor?.getArray();
  return array instanceof Float32Array ? array : undefined;
}

const roundTo = (step: number, value: number): number => step * Math.round(value / step) + 0;

const powerBelow = (value: number): number => 2 ** Math.floor(Math.log2(value));

function joinPositions(primitives: readonly Primitive[]): Float32Array {
  const arrays = primitives.map((primitive) => floatsOf(primitive.getAttribute('POSITION')) as Float32Array);
  const joined = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  arrays.reduce((at, array) => (joined.set(array, at), at + array.length), 0);
  return joined;
}

/** Primitives that have a position in common, directly or through others. */
function listTouching(primitives: readonly Primitive[]): Primitive[][] {
  const { numbers, firstRows } = numberRows([{ size: 3, values: joinPositions(primitives) }]);
  const parents = range(primitives.length);
  const rootOf = (i: number): number => {
    while (parents[i] !== i) i = parents[i] = parents[parents[i]];
    return i;
  };
  const owners = new Int32Array(firstRows.length).fill(-1);
  let row = 0;
  primitives.forEach((primitive, i) => {
    for (const end = row + (primitive.getAttribute('POSITION') as Accessor).getCount(); row < end; row++) {
      if (owners[numbers[row]] < 0) owners[numbers[row]] = i;
      else parents[rootOf(owners[numbers[row]])] = rootOf(i);
    }
  });
  const sets = primitives.map((): Primitive[] => []);
  primitives.forEach((primitive, i) => sets[rootOf(i)].push(primitive));
  return sets.filter(({ length }) => length > 0);
}

function findPositionStep(positions: Float32Array): number {
  const { min, max } = boundsOf(positions);
  const span = Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
  if (span / MOST_STEPS < FINEST_STEP) return 0;
  const countPlaces = (values: Float32Array): number => numberRows([{ size: 3, values }]).firstRows.length;
  const places = countPlaces(positions);
  let step = powerBelow(span / LEAST_STEPS);
  while (span / step < MOST_STEPS && countPlaces(positions.map((x) => roundTo(step, x))) < places) step /= 2;
  return step;
}

function stepOf(semantic: string, values: Float32Array, positionStep: number): number {
  if (semantic === 'POSITION') return positionStep;
  if (semantic === 'NORMAL' || semantic === 'TANGENT') return UNIT_STEP;
  if (semantic.startsWith('COLOR_')) return COLOR_STEP;
  if (!semantic.startsWith('TEXCOORD_')) return 0;
  // Coordinates that are all small are scaled up by the texture's transform.
  const largest = values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return UV_STEP * Math.min(1, 2 * powerBelow(largest));
}

/** No joint is lost, and each vertex's weights still add up to 1. */
function roundWeights(primitive: Primitive, rounding: Rounding): void {
  const semantics = primitive.listSemantics().filter((semantic) => semantic.startsWith('WEIGHTS_'));
  const accessors = semantics.map((semantic) => primitive.getAttribute(semantic) as Accessor);
  const sets = accessors.flatMap((accessor) => floatsOf(accessor) ?? []);
  if (sets.length === 0 || sets.length < accessors.length) return;
  for (let first = 0; first < sets[0].length; first += 4) {
    let [total, heaviestSet, heaviest] = [0, sets[0], first];
    for (const set of sets) {
      for (let i = first; i < first + 4; i++) {
        total += set[i] = set[i] > 0 ? Math.max(roundTo(UNIT_STEP, set[i]), UNIT_STEP) : 0;
        if (set[i] > heaviestSet[heaviest]) [heaviestSet, heaviest] = [set, i];
      }
    }
    heaviestSet[heaviest] += 1 - total;
  }
  for (const accessor of accessors) rounding.set(accessor, { step: UNIT_STEP, bounds: WEIGHT_BOUNDS });
}

/** Rounds in place. The primitives must share no accessor. */
export function roundPrimitives(primitives: readonly Primitive[]): Rounding {
  const rounding: Rounding = new Map();
  for (const set of listTouching(primitives.filter((primitive) => floatsOf(primitive.getAttribute('POSITION'))))) {
    const positions = joinPositions(set);
    const positionStep = findPositionStep(positions);
    const bounds = boundsOf(positions.map((x) => roundTo(positionStep, x)));
    for (const owner of set.flatMap((primitive) => [primitive, ...primitive.listTargets()])) {
      for (const semantic of owner.listSemantics()) {
        const accessor = owner.getAttribute(semantic) as Accessor;
        const values = floatsOf(accessor);
        const step = values && stepOf(semantic, values, positionStep);
        if (!step || step < FINEST_STEP) continue;
        for (let i = 0; i < values.length; i++) values[i] = roundTo(step, values[i]);
        rounding.set(accessor, { step, bounds: semantic === 'POSITION' ? bounds : undefined });
      }
    }
    for (const primitive of set) roundWeights(primitive, rounding);
  }
  return rounding;
}
