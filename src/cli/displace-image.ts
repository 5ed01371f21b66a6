// Reads a height map from an image file.
import { readFile, stat } from 'node:fs/promises';
import { ApatchError } from '../errors.js';
import { formatCount } from '../io/source.js';
import type { HeightMap } from '../sample/displace/types.js';
import { onDisk } from './errors.js';
import { decodeHeightMap } from './height-map.js';

const MAX_BYTES = 2 ** 30;

export async function readHeightMap(path: string): Promise<HeightMap> {
  const bytes = await onDisk(`read the map ${path}`, async () => {
    const status = await stat(path);
    if (status.size > MAX_BYTES) {
      throw new ApatchError('limit-exceeded', `the map ${path} is over the limit of ${formatCount(MAX_BYTES)} bytes`);
    }
    // A device could go on for ever.
    return status.isCharacterDevice() ? Buffer.alloc(0) : readFile(path);
  });
  return decodeHeightMap(bytes, path, () => import('pngjs'));
}
