// The build writes the file into this URL, and keeps one copy of this module for pages and for Node.
export const decoderUrl = (): URL => new URL('draco3dgltf/draco_decoder_gltf.wasm', import.meta.url);
