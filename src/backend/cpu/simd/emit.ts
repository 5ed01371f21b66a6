// From a graph to WebAssembly that takes four samples at a time. One sample is a long chain of divisions, and a processor
// overlaps such chains only in a short loop. So the steps are cut into passes over a block, with columns between them.
import type { Graph, Loop, Step } from './graph.js';
import { ADD, get, integer, LANES, set, type Code } from './wasm.js';
import * as wasm from './wasm.js';

/** Samples in a block. Its columns fit in a first-level cache. */
export const BLOCK = 32;
const PASS_STEPS = 100;

/** Byte offsets in the memory. Each sample has three numbers in the weights, and three in each output. */
export interface Places {
  record: number;
  weights: number;
  outputs: number[];
  /** From here on the memory is the program's own. */
  free: number;
}

// The integer locals, in bytes: the block's start and size, the lanes' place in a column, and that among the triples.
const [START, SIZE, IN_COLUMN, IN_TRIPLES] = [0, 1, 2, 3];
const GOES_ON = 4;
const INTEGERS = 5;

interface Pass {
  steps: Step[];
  loop?: Loop;
}

function passesOf(steps: Step[], loops: Loop[]): Pass[] {
  const passes: Pass[] = [];
  for (const step of steps) {
    const loop = loops.find(({ start, end }) => step.index >= start && step.index < end);
    const last = passes.at(-1);
    if (last && last.loop === loop && (loop || last.steps.length < PASS_STEPS)) last.steps.push(step);
    else passes.push({ steps: [step], loop });
  }
  return passes;
}

class Writer {
  /** The most vector locals that a pass has needed. */
  vectors = 0;
  /** Where the values are that outlast their pass. A uniform one has a vector, and any other a column. */
  private readonly homes = new Map<Step, number>();
  private readonly locals = new Map<Step, number>();
  private readonly places: Places;
  private readonly outputs: Step[];

  constructor(passes: Pass[], outputs: Step[], places: Places) {
    this.places = places;
    this.outputs = outputs;
    for (const { steps } of passes) {
      const own = new Set(steps);
      for (const step of steps) {
        if (step.operator === 'variable') this.settle(step);
        for (const input of step.inputs) if (!own.has(input)) this.settle(input);
      }
    }
  }

  straight(steps: Step[]): Code {
    const code: Code = [];
    this.locals.clear();
    for (const step of steps) {
      for (const input of step.inputs) {
        if (!this.locals.has(input))
          code.push(...addressOf(input), ...wasm.load(this.homes.get(input)!), ...this.name(input));
      }
      for (const input of step.inputs) code.push(...this.valueOf(input));
      code.push(...this.operation(step), ...this.name(step));
      if (this.homes.has(step)) code.push(...this.keep(step, step));
      this.outputs.forEach((output, i) => {
        for (let lane = 0; output === step && lane < LANES; lane++) {
          const at = this.places.outputs[Math.floor(i / 3)] + 4 * (i % 3) + 12 * lane;
          code.push(...get(IN_TRIPLES), ...this.valueOf(step), ...wasm.storeLane(at, lane));
        }
      });
    }
    return code;
  }

  pass({ steps, loop }: Pass): Code {
    const body = this.straight(steps);
    if (!loop) return overBlock(body);
    for (const [variable, update] of loop.updates) body.push(...this.keep(variable, update));
    body.push(...this.valueOf(loop.goesOn), ...wasm.IS_ANY_SET, ...get(GOES_ON), wasm.OR, ...set(GOES_ON));
    return wasm.repeat([...integer(0), ...set(GOES_ON), ...overBlock(body), ...get(GOES_ON)]);
  }

  private settle(step: Step): void {
    if (this.homes.has(step)) return;
    this.homes.set(step, this.places.free);
    this.places.free += 4 * (step.isUniform ? LANES : BLOCK);
  }

  /** Takes a step's value from the stack to a new local. */
  private name(step: Step): Code {
    this.locals.set(step, INTEGERS + this.locals.size);
    this.vectors = Math.max(this.vectors, this.locals.size);
    return set(this.locals.get(step)!);
  }

  private valueOf(step: Step): Code {
    return get(this.locals.get(step)!);
  }

  private keep(step: Step, value: Step): Code {
    return [...addressOf(step), ...this.valueOf(value), ...wasm.store(this.homes.get(step)!)];
  }

  private operation({ operator, value }: Step): Code {
    if (operator === 'variable') return [];
    if (operator === 'constant') return wasm.constant(value);
    if (operator === 'record') return [...integer(0), ...wasm.loadIntoAll(this.places.record + 4 * value)];
    if (operator !== 'weight') return wasm.operate(operator);
    const at = this.places.weights + 4 * value;
    let code = [...get(IN_TRIPLES), ...wasm.loadIntoAll(at)];
    for (let lane = 1; lane < LANES; lane++)
      code = [...get(IN_TRIPLES), ...code, ...wasm.loadLane(at + 12 * lane, lane)];
    return code;
  }
}

const addressOf = (step: Step): Code => (step.isUniform ? integer(0) : get(IN_COLUMN));

function overBlock(body: Code): Code {
  const locate = [...get(START), ...get(IN_COLUMN), ADD, ...integer(3), wasm.MULTIPLY, ...set(IN_TRIPLES)];
  const advance = [...get(IN_COLUMN), ...integer(4 * LANES), ADD, ...set(IN_COLUMN)];
  return integer(0).concat(
    set(IN_COLUMN),
    wasm.repeat(locate.concat(body, advance, get(IN_COLUMN), get(SIZE), wasm.IS_LESS)),
  );
}

/** In the module, `prepare()` follows a new record, and `run(4 × first, 4 × count)` evaluates up to a block of samples. */
export function emit({ steps, loops }: Graph, outputs: Step[], places: Places): Uint8Array<ArrayBuffer> {
  const needed = new Set([...outputs, ...loops.flatMap(({ updates }) => updates.flat())]);
  for (const { inputs } of needed) for (const input of inputs) needed.add(input);
  const [uniform, varying] = [true, false].map((kind) =>
    steps.filter((step) => step.isUniform === kind && needed.has(step)),
  );
  const passes = passesOf(varying, loops);
  const claimed = { ...places };
  const writer = new Writer(passes, outputs, claimed);
  const routineOf = (name: string, write: () => Code): wasm.Routine => {
    writer.vectors = 0;
    return { name, body: write(), integers: INTEGERS - 2, vectors: writer.vectors };
  };
  const prepare = routineOf('prepare', () => writer.straight(uniform));
  const run = routineOf('run', () => passes.reduce((code: Code, pass) => code.concat(writer.pass(pass)), []));
  return wasm.moduleOf([prepare, run], claimed.free);
}
