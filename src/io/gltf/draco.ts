/*! The decoder is Google's Draco, under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0 */
import type { DecoderModule } from 'draco3dgltf';
import createDecoderModule from 'draco3dgltf/draco_decoder_gltf_nodejs.js';
import { decoderUrl } from './draco-decoder-wasm.js';
import { startDraco } from './draco-start.js';

let decoder: Promise<DecoderModule> | undefined;

export const loadDracoDecoder = (): Promise<DecoderModule> =>
  (decoder ??= startDraco(createDecoderModule, decoderUrl()));

export const forgetDracoDecoder = (): void => (decoder = undefined);
