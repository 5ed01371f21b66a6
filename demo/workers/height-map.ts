// Height maps go through the command line's decoders. A canvas would round them to 8 bits, and change their colours.
import png from 'pngjs/browser.js';
import { decodeHeightMap } from '../../src/cli/height-map.js';
import type { HeightMap } from '../../src/sample/displace/types.js';
import { WHITE } from '../models/reliefs.js';
import { serve } from './serve.js';

export type MapRequest = { decode: Uint8Array; name: string } | { encode: HeightMap };

/** The browser's build of pngjs brings its own Buffer, and takes no other. */
const Bytes = new png.PNG({ width: 1, height: 1 }).data.constructor as BufferConstructor;

function encode({ width, height, values }: HeightMap): Uint8Array {
  const data = Bytes.from(Uint16Array.from(values, (value) => Math.round(WHITE * value)).buffer);
  const grey = { bitDepth: 16, colorType: 0, inputColorType: 0, inputHasAlpha: false } as const;
  return png.PNG.sync.write(Object.assign(new png.PNG(), { width, height, data }), grey);
}

serve<MapRequest, HeightMap | Uint8Array>((request) =>
  'encode' in request
    ? encode(request.encode)
    : decodeHeightMap(Bytes.from(request.decode), request.name, () => Promise.resolve(png)),
);
