/*! The decoder is Google's Draco, under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0 */
import draco from 'draco3dgltf';

let decoder: Promise<unknown> | undefined;

async function createDecoder(): Promise<unknown> {
  // In Node the package finds its own WebAssembly. A page has no such folder, so the build embeds the file.
  if ((globalThis as { process?: NodeJS.Process }).process?.versions?.node) return draco.createDecoderModule();
  const response = await fetch(new URL('draco3dgltf/draco_decoder_gltf.wasm', import.meta.url));
  return draco.createDecoderModule({ wasmBinary: await response.arrayBuffer() });
}

export const loadDracoDecoder = (): Promise<unknown> => (decoder ??= createDecoder());
