// For float32 output, a shader without branches runs on the CPU too: it is compiled to WebAssembly SIMD when first used.
import { recordShader } from '../../../patch/header.js';
import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../../../patch/header.js';
import type { Kernel } from '../../../patch/kernel.js';
import type { Samples } from '../../../sample/samples.js';
import type { FloatArray } from '../../../sample/tessellation.js';
import type { Vertices } from '../vertices.js';
import { BLOCK, emit } from './emit.js';
import { Graph, type Step } from './graph.js';
import { Tracer } from './trace.js';
import { scalarsOf } from './values.js';
import { LANES } from './wasm.js';

/** Samples that a module's memory holds. */
const ROOM = 1024;
const TRIPLES = 3 * ROOM;

/** As in shaders/stages/vertices.wgsl. */
const PLACE = `
fn placed(w: vec3f) -> Sample {
  let s = evaluate(loadPatch(0u), w);
  let square = dot(s.normal, s.normal);
  let position = vector(${ORIGIN}u) + (vector(${ORIGIN_REST}u) + scalar(${SIZE}u) * s.position);
  return Sample(position, select(vector(${FACE_NORMAL}u), s.normal * (1.0 / sqrt(square)), square > 1e-30));
}`;

interface Exports {
  memory: { buffer: ArrayBuffer };
  prepare(): void;
  run(start: number, size: number): void;
}

/** Its types come with the DOM's or with Node's, and the core has neither. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

class SimdKernel {
  private readonly exports: Exports;
  /** The weights, the positions, the normals and the record. */
  private readonly heap: Float32Array;
  /** That of the samples whose interior is in the heap. */
  private stamp = NaN;
  /** The first positions and normals in the heap, as many as were last copied at once. */
  private runs: Float32Array[] = [];

  constructor(exports: Exports) {
    this.exports = exports;
    this.heap = new Float32Array(exports.memory.buffer);
  }

  write(record: Float64Array, samples: Samples, out: Vertices): void {
    const { heap, exports } = this;
    for (let i = 0; i < record.length; i++) heap[3 * TRIPLES + i] = record[i];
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
    this.stamp = first === 0 ? stamp : NaN;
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

function compile(shader: string, stride: number): SimdKernel | undefined {
  const graph = new Graph();
  const inputs = (kind: 'record' | 'weight', length: number): Step[] =>
    Array.from({ length }, (_, i) => graph.add(kind, [], i));
  const tracer = new Tracer(graph, recordShader + shader + PLACE, { records: inputs('record', stride), isOnSide: 0 });
  const outputs = scalarsOf([tracer.call('placed', [inputs('weight', 3)])]) as Step[];
  const size = 4 * TRIPLES;
  const bytes = emit(graph, outputs, {
    weights: 0,
    outputs: [size, 2 * size],
    record: 3 * size,
    free: 3 * size + 16 * stride,
  });
  try {
    return new SimdKernel(new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports);
  } catch {
    // An old engine, or a page whose security policy allows no WebAssembly.
    return undefined;
  }
}

const compiled = new WeakMap<Kernel, SimdKernel | undefined>();

/** Undefined for a kernel that must run as JavaScript. Its records have `stride` numbers. */
export function simdOf(kernel: Kernel, stride: number): SimdKernel | undefined {
  if (kernel.isBranchless && !compiled.has(kernel)) compiled.set(kernel, compile(kernel.shader, stride));
  return compiled.get(kernel);
}
