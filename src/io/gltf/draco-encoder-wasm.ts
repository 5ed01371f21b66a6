// As in draco-decoder-wasm.ts.
export const encoderUrl = (): URL => new URL('draco3dgltf/draco_encoder.wasm', import.meta.url);
