/*! The decoder is Google's Draco, under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0 */
import createDecoderModule from 'draco3dgltf/draco_decoder_gltf_nodejs.js';
import { startDraco } from './draco-start.js';

let decoder: Promise<unknown> | undefined;

export const loadDracoDecoder = (): Promise<unknown> =>
  (decoder ??= startDraco(createDecoderModule, new URL('draco3dgltf/draco_decoder_gltf.wasm', import.meta.url)));
