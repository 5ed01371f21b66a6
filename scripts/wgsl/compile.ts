// From a kernel's WGSL to WebAssembly.
import type { Precision } from '../../src/backend/cpu/simd/program.ts';
import { emit } from './emit.ts';
import { Graph, type Step } from './graph.ts';
import { Tracer } from './trace.ts';
import { scalarsOf } from './values.ts';

/** As in shaders/stages/vertices.wgsl, but a sample without a normal is left to the TypeScript. */
export const placeShader = (hasShortCut: boolean): string => `
struct Placed { position: vec3f, normal: vec3f, isFault: bool }

fn placed(w: vec3f) -> Placed {
  let p = loadPatch(0u);
  ${hasShortCut ? 'let tried = attempt(p, loadInside(p), w); let s = tried.sample;' : 'let s = evaluate(p, w);'}
  let square = dot(s.normal, s.normal);
  let position = vector(ORIGIN) + (vector(ORIGIN_REST) + scalar(SIZE) * s.position);
  return Placed(position, s.normal * (1.0 / sqrt(square)), !(${hasShortCut ? 'tried.holds && ' : ''}square > 1e-30));
}`;

/** The shader has the record's header, a kernel whose records have `stride` numbers, and `placeShader`. */
export function compile(name: string, shader: string, stride: number, precision: Precision): Uint8Array {
  const graph = new Graph();
  const inputs = (kind: 'record' | 'weight', length: number): Step[] =>
    Array.from({ length }, (_, i) => graph.add(kind, [], i));
  try {
    const tracer = new Tracer(graph, shader, { records: inputs('record', stride) });
    const results = scalarsOf([tracer.call('placed', [inputs('weight', 3)])!]);
    const outputs = results.map((result) => graph.add('output', [result]));
    return emit(graph, outputs, stride, precision);
  } catch (cause) {
    throw new Error(`The kernel "${name}" cannot become WebAssembly: ${(cause as Error).message}`, { cause });
  }
}
