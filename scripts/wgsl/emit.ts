// From a graph to WebAssembly that takes a vector of samples at a time, in passes over a block, with columns between them.
import { LANES, LAYOUT } from '../../src/backend/cpu/simd/program.ts';
import type { Precision } from '../../src/backend/cpu/simd/program.ts';
import type { Graph, Step } from './graph.ts';
import { passesOf } from './passes.ts';
import { ADD, get, integer, set, type Code } from './wasm.ts';
import * as wasm from './wasm.ts';

const { ROOM, WEIGHTS, POSITIONS, NORMALS, FAULTS, HEAP } = LAYOUT;
const VECTOR_BYTES = 16;
/** A column of one block. All that a block keeps between passes fits in a first-level cache. */
const BLOCK_BYTES = 16 * VECTOR_BYTES;
const RECORD_BYTES = 8;

// The integer locals. The first is the argument. The next are in bytes of a column: where the block starts, its size,
// and the lanes' place in it. Then come their places in the heap's columns and in its triples.
const [TOTAL, START, SIZE, IN_BLOCK, IN_COLUMNS, IN_TRIPLES, HAS_FAULTS, INTEGERS] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Code that uses up a step's value, which it is given the code for. */
type Sink = [step: Step, use: (value: Code) => Code];

class Writer {
  /** The most vector locals that have been in use at once. */
  vectors = 0;
  /** Bytes of memory. */
  readonly size: number;
  readonly floatBytes: number;
  /** Where the values are that outlast their pass. A uniform one has a vector, and any other a column. */
  private readonly homes = new Map<Step, number>();
  private readonly outputs: Step[];
  private readonly precision: Precision;
  private readonly lanes: wasm.Lanes;

  constructor(passes: Step[][], outputs: Step[], stride: number, precision: Precision) {
    this.outputs = outputs;
    this.precision = precision;
    this.lanes = wasm.LANE_CODES[precision];
    this.floatBytes = VECTOR_BYTES / LANES[precision];
    let free = VECTOR_BYTES * Math.ceil((RECORD_BYTES * stride) / VECTOR_BYTES);
    for (const steps of passes) {
      for (const input of steps.flatMap(({ inputs }) => inputs)) {
        if (steps.includes(input) || input.operator === 'weight' || this.homes.has(input)) continue;
        this.homes.set(input, free);
        free += input.isUniform ? VECTOR_BYTES : BLOCK_BYTES;
      }
    }
    this.size = wasm.PAGE * Math.ceil((free + this.floatBytes * HEAP) / wasm.PAGE);
  }

  /** A value that is used once stays on the stack, and any other has a local until its last use. */
  straight(steps: Step[]): Code {
    const sinks = steps.flatMap((step) => this.sinksOf(step));
    const own = new Set(steps);
    const uses = new Map<Step, number>();
    for (const step of [...steps.flatMap(({ inputs }) => inputs), ...sinks.map(([step]) => step)]) {
      uses.set(step, (uses.get(step) ?? 0) + 1);
    }
    const locals: (Step | undefined)[] = [];
    const valueOf = (step: Step): Code => {
      const isMade = own.has(step) || step.operator === 'weight';
      const isLast = uses.set(step, uses.get(step)! - 1).get(step) === 0;
      if (locals.includes(step)) {
        const local = locals.indexOf(step);
        if (isLast) locals[local] = undefined;
        return get(INTEGERS + local);
      }
      const code = isMade
        ? [...step.inputs.flatMap(valueOf), ...this.operation(step)]
        : [...addressOf(step), ...wasm.load(this.homes.get(step)!)];
      if (isLast) return code;
      const local = [...locals, undefined].indexOf(undefined);
      locals[local] = step;
      this.vectors = Math.max(this.vectors, locals.length);
      return [...code, ...wasm.tee(INTEGERS + local)];
    };
    return sinks.flatMap(([step, use]) => use(valueOf(step)));
  }

  /** The address of a number in the heap. */
  private inHeap(index: number): number {
    return this.size - this.floatBytes * (HEAP - index);
  }

  private sinksOf(step: Step): Sink[] {
    const sinks: Sink[] = [];
    const add = (use: Sink[1]): unknown => sinks.push([step, use]);
    if (this.homes.has(step)) add((value) => [...addressOf(step), ...value, ...wasm.store(this.homes.get(step)!)]);
    this.outputs.slice(0, -1).forEach((output, i) => {
      for (let lane = 0; output === step && lane < LANES[this.precision]; lane++) {
        const at = this.inHeap((i < 3 ? POSITIONS : NORMALS) + 3 * lane + (i % 3));
        add((value) => [...get(IN_TRIPLES), ...value, ...this.lanes.storeLane(at, lane)]);
      }
    });
    if (step === this.outputs.at(-1)) {
      add((value) => [...get(IN_COLUMNS), ...value, ...wasm.store(this.inHeap(FAULTS))]);
      add((value) => [...value, ...wasm.IS_ANY_SET, ...get(HAS_FAULTS), wasm.OR, ...set(HAS_FAULTS)]);
    }
    return sinks;
  }

  private operation({ operator, value }: Step): Code {
    if (operator === 'output') return [];
    if (operator === 'constant') return this.lanes.constant(value);
    if (operator === 'record') return [...integer(0), ...this.lanes.spread(RECORD_BYTES * value)];
    if (operator === 'weight') return [...get(IN_COLUMNS), ...wasm.load(this.inHeap(WEIGHTS + ROOM * value))];
    return this.lanes.operate(operator);
  }
}

const addressOf = (step: Step): Code => (step.isUniform ? integer(0) : get(IN_BLOCK));

/** Runs a body with a local at 0, and again at each `stride` that is below another local. */
const countUp = (local: number, stride: number, limit: number, body: Code): Code =>
  integer(0).concat(
    set(local),
    wasm.repeat(body.concat(get(local), integer(stride), ADD, wasm.tee(local), get(limit), wasm.IS_LESS)),
  );

function overBlock(body: Code): Code {
  const locate = [...get(START), ...get(IN_BLOCK), ADD, ...wasm.tee(IN_COLUMNS), ...integer(3), wasm.MULTIPLY];
  return countUp(IN_BLOCK, VECTOR_BYTES, SIZE, locate.concat(set(IN_TRIPLES), body));
}

function overBlocks(floatBytes: number, body: Code): Code {
  const rest = [...get(TOTAL), ...get(START), wasm.SUBTRACT];
  const full = integer(BLOCK_BYTES);
  const measure = [...rest, ...full, ...rest, ...full, wasm.IS_LESS, wasm.CHOOSE, ...set(SIZE)];
  const toBytes = [...get(TOTAL), ...integer(floatBytes), wasm.MULTIPLY, ...set(TOTAL)];
  return toBytes.concat(countUp(START, BLOCK_BYTES, TOTAL, measure.concat(body)));
}

/** A module as src/backend/cpu/simd/program.ts describes it. `outputs` are a position, a normal and a fault. */
export function emit({ steps }: Graph, outputs: Step[], stride: number, precision: Precision): Uint8Array {
  const needed = new Set(outputs);
  for (const { inputs } of needed) for (const input of inputs) needed.add(input);
  const made = steps.filter((step) => needed.has(step) && step.operator !== 'weight');
  const [uniform, varying] = [true, false].map((kind) => made.filter((step) => step.isUniform === kind));
  const passes = passesOf(varying);
  const writer = new Writer(passes, outputs, stride, precision);
  const prepare = writer.straight(uniform);
  const block = passes.flatMap((pass) => overBlock(writer.straight(pass)));
  const body = prepare.concat(overBlocks(writer.floatBytes, block), get(HAS_FAULTS));
  return wasm.moduleOf(body, INTEGERS - 1, writer.vectors, writer.size / wasm.PAGE);
}
