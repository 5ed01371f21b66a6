// From a kernel's WGSL to WebAssembly.
import { emit } from './emit.ts';
import { Graph, type Step } from './graph.ts';
import { Tracer } from './trace.ts';
import { scalarsOf } from './values.ts';

/** As in shaders/stages/vertices.wgsl. */
export const PLACE = `
fn placed(w: vec3f) -> Sample {
  let s = evaluate(loadPatch(0u), w);
  let square = dot(s.normal, s.normal);
  let position = vector(ORIGIN) + (vector(ORIGIN_REST) + scalar(SIZE) * s.position);
  return Sample(position, select(vector(FACE_NORMAL), s.normal * (1.0 / sqrt(square)), square > 1e-30));
}`;

/** The shader has the record's header, a kernel whose records have `stride` numbers, and `PLACE`. */
export function compile(name: string, shader: string, stride: number): Uint8Array {
  const graph = new Graph();
  const inputs = (kind: 'record' | 'weight', length: number): Step[] =>
    Array.from({ length }, (_, i) => graph.add(kind, [], i));
  try {
    const tracer = new Tracer(graph, shader, { records: inputs('record', stride), isOnSide: 0 });
    const results = scalarsOf([tracer.call('placed', [inputs('weight', 3)])!]);
    const outputs = results.map((result) => graph.add('output', [result]));
    return emit(graph, outputs, stride);
  } catch (cause) {
    throw new Error(`The kernel "${name}" cannot become WebAssembly: ${(cause as Error).message}`, { cause });
  }
}
