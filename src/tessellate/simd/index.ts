// For float32 output, a shader without branches runs on the CPU too: it is compiled to WebAssembly SIMD when first used.
import header from '../../../shaders/record.wgsl?raw';
import { FACE_NORMAL, ORIGIN, ORIGIN_REST, SIZE } from '../../schemes/record.js';
import type { Kernel } from '../../schemes/scheme.js';
import { BLOCK, emit } from './emit.js';
import { Graph, type Step } from './graph.js';
import { Tracer } from './trace.js';
import { scalarsOf } from './values.js';
import { LANES } from './wasm.js';

/** Samples that a module's memory holds. */
export const ROOM = 1024;
const TRIPLES = 3 * ROOM;

/** As in shaders/vertices.wgsl. */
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

export class SimdKernel {
  /** The last samples, in the model's frame. */
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  private readonly heap: Float32Array;
  private readonly exports: Exports;

  constructor(exports: Exports) {
    this.exports = exports;
    this.heap = new Float32Array(exports.memory.buffer);
    this.positions = this.heap.subarray(TRIPLES, 2 * TRIPLES);
    this.normals = this.heap.subarray(2 * TRIPLES, 3 * TRIPLES);
  }

  load(record: Float64Array): this {
    this.heap.set(record, 3 * TRIPLES);
    this.exports.prepare();
    return this;
  }

  /** Evaluates up to ROOM samples, from the `first` of `weights` on. */
  evaluate(weights: Float64Array, first: number, count: number): void {
    const { heap } = this;
    heap.set(weights.subarray(3 * first, 3 * (first + count)));
    // A lane without a sample would never converge.
    for (let i = 3 * count; i % (3 * LANES) > 0; i++) heap[i] = heap[i - 3];
    for (let start = 0; start < count; start += BLOCK) this.exports.run(4 * start, 4 * Math.min(BLOCK, count - start));
  }
}

function compile(shader: string, stride: number): SimdKernel | undefined {
  const graph = new Graph();
  const inputs = (kind: 'record' | 'weight', length: number): Step[] =>
    Array.from({ length }, (_, i) => graph.add(kind, [], i));
  const tracer = new Tracer(graph, header + shader + PLACE, { records: inputs('record', stride) });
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
