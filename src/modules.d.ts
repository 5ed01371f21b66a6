declare module '*.wgsl?raw' {
  const source: string;
  export default source;
}

/** Made by scripts/wgsl/plugins.ts. */
declare module 'virtual:simd-programs' {
  type Programs = import('./backend/cpu/simd/program.js').Programs;
  /** For the default scheme's kernels. */
  export const defaultPrograms: Programs;
  export const otherPrograms: Programs;
}

declare module 'wgsl-preprocessor/wgsl-preprocessor.js' {
  export function wgsl(strings: readonly string[], ...values: unknown[]): string;
}

declare module 'draco3dgltf/draco_decoder_gltf_nodejs.js' {
  type DecoderModule = import('draco3dgltf').DecoderModule;
  export default function createDecoderModule(options?: { wasmBinary: ArrayBuffer }): Promise<DecoderModule>;
}

declare module 'draco3dgltf/draco_encoder_gltf_nodejs.js' {
  type EncoderModule = import('draco3dgltf').EncoderModule;
  export default function createEncoderModule(options?: { wasmBinary: ArrayBuffer }): Promise<EncoderModule>;
}
