import { wgsl } from 'wgsl-preprocessor/wgsl-preprocessor.js';

/** Resolves a shader file's `#if ${name}` blocks and `${name}` values. Only flags and numbers get in, never text. */
export function preprocess(source: string, values: Record<string, boolean | number>): string {
  const parts = source.split(/\$\{(\w+)\}/);
  const strings = parts.filter((_, i) => i % 2 === 0);
  const names = parts.filter((_, i) => i % 2 === 1);
  return wgsl(strings, ...names.map((name) => values[name]));
}
