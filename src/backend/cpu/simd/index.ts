// A shader without branches runs on the CPU too, as WebAssembly SIMD.
import type { Kernel } from '../../../patch/kernel.js';
import { addSample, type Samples } from '../../../sample/samples.js';
import type { FloatArray } from '../../../sample/tessellation.js';
import type { Vertices } from '../place.js';
import { bytesOf, LANES, LAYOUT } from './program.js';
import type { Exports, Precision, Program, Programs } from './program.js';

/** Its types come with the DOM's or with Node's, and the core has neither. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

// V8 compiles a module's own constants into its code, but loads imported ones.
const { ROOM, WEIGHTS, POSITIONS, NORMALS, FAULTS, HEAP } = LAYOUT;

/** Fewer samples are quicker to copy one by one. */
const LEAST_RUN = 8;

export class SimdKernel {
  /** What `write` reads. */
  readonly record: Float64Array;
  private readonly run: Exports['run'];
  private readonly lanes: number;
  private readonly heap: FloatArray;
  /** That of the samples whose interior is in the heap. */
  private stamp?: object;
  /** The first positions and normals in the heap, as many as were last copied at once. */
  private positions: FloatArray;
  private normals: FloatArray;

  constructor({ memory, run }: Exports, stride: number, precision: Precision) {
    this.run = run;
    this.lanes = LANES[precision];
    this.record = new Float64Array(memory.buffer, 0, stride);
    this.heap = new (precision === 'float32' ? Float32Array : Float64Array)(memory.buffer).subarray(-HEAP);
    this.positions = this.normals = this.heap.subarray(0, 0);
  }

  /** Writes the samples from `start` up to `total`. Those that it could not find are added to `left`. */
  write(samples: Samples, total: number, out: Vertices, left: Samples, start = 0): void {
    const { heap } = this;
    for (let first = start; first < total; first += ROOM) {
      const count = Math.min(ROOM, total - first);
      this.loadWeights(samples, first, count);
      const hasFaults = this.run(count);
      this.copyOut(samples, first, count, out);
      if (hasFaults) for (let i = 0; i < count; i++) if (heap[FAULTS + i] !== 0) addSample(left, samples, first + i);
    }
  }

  private loadWeights({ weights, interior, stamp }: Samples, first: number, count: number): void {
    const { heap, lanes } = this;
    const kept = first === 0 && stamp === this.stamp ? interior : 0;
    const last = 3 * (first + count - 1);
    for (let i = kept, from = 3 * (first + kept), end = (count + lanes - 1) & -lanes; i < end; i++, from += 3) {
      // Spare lanes repeat the last sample, so as to have no fault of their own.
      if (from > last) from = last;
      heap[WEIGHTS + i] = weights[from];
      heap[WEIGHTS + ROOM + i] = weights[from + 1];
      heap[WEIGHTS + 2 * ROOM + i] = weights[from + 2];
    }
    this.stamp = first === 0 ? stamp : undefined;
  }

  private copyOut({ vertices, interior }: Samples, first: number, count: number, out: Vertices): void {
    const { heap } = this;
    const { positions, normals } = out;
    const run = interior - first < LEAST_RUN ? 0 : Math.min(count, interior - first);
    if (run > 0) {
      if (this.positions.length !== 3 * run) {
        this.positions = heap.subarray(POSITIONS, POSITIONS + 3 * run);
        this.normals = heap.subarray(NORMALS, NORMALS + 3 * run);
      }
      positions.set(this.positions, 3 * vertices[first]);
      normals.set(this.normals, 3 * vertices[first]);
    }
    for (let i = run, at = 3 * run; i < count; i++, at += 3) {
      const to = 3 * vertices[first + i];
      positions[to] = heap[POSITIONS + at];
      positions[to + 1] = heap[POSITIONS + at + 1];
      positions[to + 2] = heap[POSITIONS + at + 2];
      normals[to] = heap[NORMALS + at];
      normals[to + 1] = heap[NORMALS + at + 1];
      normals[to + 2] = heap[NORMALS + at + 2];
    }
  }
}

function start(program: Program, stride: number, precision: Precision): SimdKernel | undefined {
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytesOf(program)));
    return new SimdKernel(exports, stride, precision);
  } catch {
    // An old engine, or a page whose security policy allows no WebAssembly.
    return undefined;
  }
}

const started = new WeakMap<Program, SimdKernel | undefined>();

/** Compiles a kernel when it is first asked for. Undefined for one that must run as JavaScript. */
export function simdOf(
  kernel: Pick<Kernel, 'name' | 'schema'>,
  programs: Programs,
  precision: Precision,
): SimdKernel | undefined {
  const program = programs[kernel.name]?.[precision];
  if (program && !started.has(program)) started.set(program, start(program, kernel.schema.size, precision));
  return program && started.get(program);
}
