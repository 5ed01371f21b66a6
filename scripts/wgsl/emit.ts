// From a graph to WebAssembly that takes four samples at a time. One sample is a long chain of divisions, and a processor
// overlaps such chains only in a short loop. So the steps are cut into passes over a block, with columns between them.
import { BLOCK, LANES, TRIPLES } from '../../src/backend/cpu/simd/program.ts';
import type { Graph, Loop, Step } from './graph.ts';
import { ADD, get, integer, set, type Code } from './wasm.ts';
import * as wasm from './wasm.ts';

const PASS_STEPS = 100;
const FLOAT_BYTES = 4;
const VECTOR_BYTES = FLOAT_BYTES * LANES;

// The integer locals, in bytes: the block's start and size, the lanes' place in a column, and that among the triples.
const [START, SIZE, IN_COLUMN, IN_TRIPLES] = [0, 1, 2, 3];
const GOES_ON = 4;
const INTEGERS = 5;

interface Pass {
  steps: Step[];
  loop?: Loop;
}

/** Code that uses up a step's value, which it is given the code for. */
type Sink = [step: Step, use: (value: Code) => Code];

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
  /** The most vector locals that have been in use at once. */
  vectors = 0;
  /** Bytes of memory. */
  readonly size: number;
  /** Where the values are that outlast their pass. A uniform one has a vector, and any other a column. */
  private readonly homes = new Map<Step, number>();
  private readonly outputs: Step[];
  /** Where the weights are. The positions and the normals follow. */
  private readonly triples: number;

  constructor(passes: Pass[], outputs: Step[], stride: number) {
    this.outputs = outputs;
    let free = VECTOR_BYTES * Math.ceil(stride / LANES);
    const settle = (step: Step): void => {
      if (step.operator === 'record' || this.homes.has(step)) return;
      this.homes.set(step, free);
      free += FLOAT_BYTES * (step.isUniform ? LANES : BLOCK);
    };
    for (const { steps } of passes) {
      for (const step of steps) {
        if (step.operator === 'variable') settle(step);
        for (const input of step.inputs) if (!steps.includes(input)) settle(input);
      }
    }
    const tripleBytes = 3 * FLOAT_BYTES * TRIPLES;
    this.size = wasm.PAGE * Math.ceil((free + tripleBytes) / wasm.PAGE);
    this.triples = this.size - tripleBytes;
  }

  /** A value that is used once stays on the stack, and any other has a local until its last use. */
  straight(steps: Step[], lastSinks: Sink[] = []): Code {
    const sinks = [...steps.flatMap((step) => this.sinksOf(step)), ...lastSinks];
    const isMade = (step: Step): boolean => steps.includes(step) || step.operator === 'record';
    const uses = new Map<Step, number>();
    for (const step of [...steps.flatMap(({ inputs }) => inputs), ...sinks.map(([step]) => step)]) {
      uses.set(step, (uses.get(step) ?? 0) + 1);
    }
    const locals: (Step | undefined)[] = [];
    const valueOf = (step: Step): Code => {
      const isLast = uses.set(step, uses.get(step)! - 1).get(step) === 0;
      if (locals.includes(step)) {
        const local = locals.indexOf(step);
        if (isLast) locals[local] = undefined;
        return get(INTEGERS + local);
      }
      const code = isMade(step)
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

  pass({ steps, loop }: Pass): Code {
    if (!loop) return overBlock(this.straight(steps));
    // Each update reads its own variable, so the old value is in a local before the new one is stored.
    const body = this.straight(steps, [
      ...loop.updates.map(([variable, update]): Sink => [update, (value) => this.keep(variable, value)]),
      [loop.goesOn, (value) => [...value, ...wasm.IS_ANY_SET, ...get(GOES_ON), wasm.OR, ...set(GOES_ON)]],
    ]);
    return wasm.repeat([...integer(0), ...set(GOES_ON), ...overBlock(body), ...get(GOES_ON)]);
  }

  private sinksOf(step: Step): Sink[] {
    const sinks: Sink[] = this.homes.has(step) ? [[step, (value) => this.keep(step, value)]] : [];
    this.outputs.forEach((output, i) => {
      for (let lane = 0; output === step && lane < LANES; lane++) {
        const at = this.triples + FLOAT_BYTES * (TRIPLES * (1 + Math.floor(i / 3)) + 3 * lane + (i % 3));
        sinks.push([step, (value) => [...get(IN_TRIPLES), ...value, ...wasm.storeLane(at, lane)]]);
      }
    });
    return sinks;
  }

  private keep(step: Step, value: Code): Code {
    return [...addressOf(step), ...value, ...wasm.store(this.homes.get(step)!)];
  }

  private operation({ operator, value }: Step): Code {
    if (operator === 'variable' || operator === 'output') return [];
    if (operator === 'constant') return wasm.constant(value);
    if (operator === 'record') return [...integer(0), ...wasm.loadIntoAll(FLOAT_BYTES * value)];
    if (operator !== 'weight') return wasm.operate(operator);
    const at = (lane: number): number => this.triples + FLOAT_BYTES * (3 * lane + value);
    let code = [...get(IN_TRIPLES), ...wasm.loadIntoAll(at(0))];
    for (let lane = 1; lane < LANES; lane++) code = [...get(IN_TRIPLES), ...code, ...wasm.loadLane(at(lane), lane)];
    return code;
  }
}

const addressOf = (step: Step): Code => (step.isUniform ? integer(0) : get(IN_COLUMN));

function overBlock(body: Code): Code {
  const locate = [...get(START), ...get(IN_COLUMN), ADD, ...integer(3), wasm.MULTIPLY, ...set(IN_TRIPLES)];
  const advance = [...get(IN_COLUMN), ...integer(VECTOR_BYTES), ADD, ...set(IN_COLUMN)];
  return integer(0).concat(
    set(IN_COLUMN),
    wasm.repeat(locate.concat(body, advance, get(IN_COLUMN), get(SIZE), wasm.IS_LESS)),
  );
}

/** A module as src/backend/cpu/simd/program.ts describes it. `outputs` are a position and a normal. */
export function emit({ steps, loops }: Graph, outputs: Step[], stride: number): Uint8Array {
  const needed = new Set([...outputs, ...loops.flatMap(({ updates }) => updates.flat())]);
  for (const { inputs } of needed) for (const input of inputs) needed.add(input);
  const made = steps.filter((step) => needed.has(step) && step.operator !== 'record');
  const [uniform, varying] = [true, false].map((kind) => made.filter((step) => step.isUniform === kind));
  const passes = passesOf(varying, loops);
  const writer = new Writer(passes, outputs, stride);
  const routineOf = (name: string, write: () => Code): wasm.Routine => {
    writer.vectors = 0;
    return { name, body: write(), integers: INTEGERS - 2, vectors: writer.vectors };
  };
  const prepare = routineOf('prepare', () => writer.straight(uniform));
  const run = routineOf('run', () => passes.flatMap((pass) => writer.pass(pass)));
  return wasm.moduleOf([prepare, run], writer.size / wasm.PAGE);
}
