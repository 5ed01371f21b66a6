// For float32 output, a shader without branches runs on the CPU too, as WebAssembly SIMD.
import type { Kernel } from '../../../patch/kernel.js';
import type { Samples } from '../../../sample/samples.js';
import type { FloatArray } from '../../../sample/tessellation.js';
import { BLOCK, bytesOf, LANES, ROOM, TRIPLES, type Exports, type Program, type Programs } from './program.js';

/** Its types come with the DOM's or with Node's, and the core has neither. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

class SimdKernel {
  private readonly exports: Exports;
  private readonly record: Float32Array;
  /** The weights, the positions and the normals. */
  private readonly heap: Float32Array;
  /** That of the samples whose interior is in the heap. */
  private stamp?: object;
  /** The first positions and normals in the heap, as many as were last copied at once. */
  private runs: Float32Array[] = [];

  constructor(exports: Exports, stride: number) {
    this.exports = exports;
    this.record = new Float32Array(exports.memory.buffer, 0, stride);
    this.heap = new Float32Array(exports.memory.buffer).subarray(-3 * TRIPLES);
  }

  write(record: Float64Array, samples: Samples, out: { positions: FloatArray; normals: FloatArray }): void {
    const { record: copy, exports } = this;
    for (let i = 0; i < copy.length; i++) copy[i] = record[i];
    exports.prepare();
    for (let first = 0; first < samples.count; first += ROOM) {
      const count = Math.min(ROOM, samples.count - first);
      this.loadWeights(samples, first, count);
      for (let i = 0; i < count; i += BLOCK) exports.run(4 * i, 4 * Math.min(BLOCK, count - i));
      this.copyOut(0, samples, first, count, out.positions);
      this.copyOut(1, samples, first, count, out.normals);
    }
  }

  private loadWeights({ weights, interior, stamp }: Samples, first: number, count: number): void {
    const { heap } = this;
    const kept = first === 0 && stamp === this.stamp ? interior : 0;
    for (let i = 3 * kept; i < 3 * count; i++) heap[i] = weights[3 * first + i];
    // A lane without a sample would never converge.
    for (let i = 3 * count; i % (3 * LANES) > 0; i++) heap[i] = heap[i - 3];
    this.stamp = first === 0 ? stamp : undefined;
  }

  private copyOut(
    output: number,
    { vertices, interior }: Samples,
    first: number,
    count: number,
    out: FloatArray,
  ): void {
    const { heap, runs } = this;
    const from = (output + 1) * TRIPLES;
    const run = Math.max(0, Math.min(count, interior - first));
    if (runs[output]?.length !== 3 * run) runs[output] = heap.subarray(from, from + 3 * run);
    out.set(runs[output], 3 * vertices[first]);
    for (let i = run, at = from + 3 * run; i < count; i++, at += 3) {
      const to = 3 * vertices[first + i];
      out[to] = heap[at];
      out[to + 1] = heap[at + 1];
      out[to + 2] = heap[at + 2];
    }
  }
}

function start(program: Program, stride: number): SimdKernel | undefined {
  try {
    return new SimdKernel(new WebAssembly.Instance(new WebAssembly.Module(bytesOf(program))).exports, stride);
  } catch {
    // An old engine, or a page whose security policy allows no WebAssembly.
    return undefined;
  }
}

const started = new WeakMap<Program, SimdKernel | undefined>();

/** Undefined for a kernel that must run as JavaScript. */
export function simdOf(kernel: Kernel, programs: Programs): SimdKernel | undefined {
  const program = programs[kernel.name];
  if (program && !started.has(program)) started.set(program, start(program, kernel.schema.size));
  return program && started.get(program);
}
