// Decodes a height map from an image: its first channel, from 0 to 1, as it is stored and with the top row first.
import type { PNG as Png } from 'pngjs';
import { ApatchError } from '../errors.js';
import { formatCount, messageOf } from '../io/source.js';
import { MAX_SIDE } from '../sample/displace/options.js';
import type { HeightMap } from '../sample/displace/types.js';

/** A decoder holds up to 8 bytes a pixel, several times over. */
const MAX_PIXELS = 2 ** 27;
const JPEG_MEGABYTES = 4096;
/** Both decoders give red, green, blue and alpha. */
const CHANNELS = 4;

const PNG_START = '89504e470d0a1a0a';
const JPEG_START = 'ffd8ff';
/** Where a PNG file has its width, which its height follows. */
const PNG_WIDTH = 16;

/** pngjs has one build for Node and another for browsers. */
type LoadPng = () => Promise<{ PNG: typeof Png }>;

function checkSize(width: number, height: number, path: string): void {
  if (width * height === 0) throw new Error('it has no pixels');
  if (width * height <= MAX_PIXELS && Math.max(width, height) <= MAX_SIDE) return;
  const limit = `${formatCount(MAX_SIDE)} a side and ${formatCount(MAX_PIXELS)} in all`;
  throw new ApatchError('limit-exceeded', `the map ${path} has ${width} × ${height} pixels; the limit is ${limit}`);
}

function mapOf(width: number, height: number, valueAt: (at: number) => number): HeightMap {
  const values = new Float32Array(width * height);
  for (let i = 0; i < values.length; i++) values[i] = valueAt(CHANNELS * i);
  return { width, height, values };
}

async function decodePng(bytes: Buffer, path: string, loadPng: LoadPng): Promise<HeightMap> {
  checkSize(bytes.readUInt32BE(PNG_WIDTH), bytes.readUInt32BE(PNG_WIDTH + 4), path);
  const { PNG } = await loadPng();
  const image = PNG.sync.read(bytes, { skipRescale: true });
  const { width, height, data, depth, palette, transColor } = image as typeof image & { transColor?: number[] };
  const highest = palette && depth <= 8 ? 255 : 2 ** depth - 1;
  // The decoder blanks the pixels of a colour that is marked as transparent.
  return mapOf(width, height, (at) => (transColor && data[at + 3] === 0 ? transColor[0] : data[at]) / highest);
}

async function decodeJpeg(bytes: Buffer, path: string): Promise<HeightMap> {
  const { default: jpeg } = await import('jpeg-js');
  const limits = { maxResolutionInMP: MAX_PIXELS / 1e6, maxMemoryUsageInMB: JPEG_MEGABYTES };
  const { width, height, data } = jpeg.decode(bytes, { useTArray: true, ...limits });
  checkSize(width, height, path);
  return mapOf(width, height, (at) => data[at] / 255);
}

export async function decodeHeightMap(bytes: Buffer, path: string, loadPng: LoadPng): Promise<HeightMap> {
  const start = bytes.toString('hex', 0, PNG_START.length / 2);
  try {
    if (start === PNG_START) return await decodePng(bytes, path, loadPng);
    if (start.startsWith(JPEG_START)) return await decodeJpeg(bytes, path);
  } catch (error) {
    if (error instanceof ApatchError) throw error;
    const found = `the map ${path} cannot be read as ${start === PNG_START ? 'PNG' : 'JPEG'}`;
    throw new ApatchError('invalid-file', `${found}: ${messageOf(error)}`, { cause: error });
  }
  throw new ApatchError('invalid-file', `the map ${path} cannot be read, as it is neither PNG nor JPEG`);
}
