// Lays out a chunk's buffer `chart`, and uploads the tables in it that have changed.
import { ApatchError } from '../../../../errors.js';
import type { Displaced } from '../../../../sample/displace/chart.js';
import { MIP_COUNT } from '../../../../sample/displace/detail.js';
import { faceLevel } from '../../../../sample/displace/levels.js';
import type { Levels } from '../../../../sample/grid.js';
import type { Buffers } from '../../buffers.js';
import type { Job } from '../../job.js';
import { SLACK, type Instance, type Share } from '../../plan.js';
import { WORD } from '../../structs.js';
import { STORAGE } from '../../usage.js';
import { entrySchema, faceSchema, jointSchema } from './schemas.js';
import { numberingOf, writeDirections, writeErrors, writeFaces, writeRings } from './tables.js';

const { ENTRY_HEIGHT } = entrySchema.offsets;

const ids = new WeakMap<object, number>();
let idCount = 0;

/** A number that stands for an object in a key. */
export function idOf(thing: object | undefined): number {
  if (thing && !ids.has(thing)) ids.set(thing, ++idCount);
  return thing ? ids.get(thing)! : 0;
}

/** A surface with its displacement, in one call. */
export interface Case extends Displaced {
  /** Stands for all that its vertices depend on. */
  key: string;
  layerWords: Uint32Array;
}

type Fill = (words: Uint32Array, floats: Float32Array) => void;

/** The key of the table at each address of a buffer. */
const held = new WeakMap<GPUBuffer, Map<number, string>>();

export function fillChart(
  buffers: Buffers,
  limit: number,
  job: Job,
  share: Share,
  caseOf: (instance: Instance) => Case | undefined,
  levelsOf: (instance: Instance) => Levels | undefined,
): GPUBuffer {
  const entries = new Uint32Array(entrySchema.size * share.all.length);
  const tables = new Map<string, { at: number; size: number; fill: Fill }>();
  let end = entries.length;
  const room = (size: number): number => (end += size) - size;
  /** Instances share the tables that have one key. */
  const table = (parts: unknown[], size: number, fill: Fill): number => {
    const key = parts.join();
    if (!tables.has(key)) tables.set(key, { at: room(size), size, fill });
    return tables.get(key)!.at;
  };

  for (const instance of share.shown) {
    const displaced = caseOf(instance);
    if (!displaced) continue;
    const { surface, chart, layers, layerWords, key } = displaced;
    const { piece, anchor } = instance.resident;
    const { net } = surface.table;
    const { vertices, sideOf } = numberingOf(net, piece);
    const [faceCount, stride] = [piece.faces.length, faceSchema.size + chart.uvStride];
    const own = [idOf(piece), idOf(chart)];
    const maps = layers.map((layer) => layer?.mips && [idOf(layer.mips), layer.transform, layer.wraps]);
    const levels = levelsOf(instance);
    const forTiles = (...rest: Parameters<typeof table>): number => (surface.borders ? table(...rest) : 0);
    const addresses = [
      table(['faces', own], stride * faceCount, (words) => writeFaces(displaced, piece, words)),
      stride,
      table(['rings', own], vertices.length + 1 + 3 * faceCount, (words) => writeRings(displaced, piece, words)),
      forTiles(['strips', own], piece.edgeCount, (words) =>
        words.set(piece.stripSides.subarray(0, words.length).map(sideOf)),
      ),
      forTiles(['directions', own, surface.version], 3 * vertices.length, (_, floats) =>
        writeDirections(displaced, piece, floats),
      ),
      table(['layers', key], layerWords.length, (words) => words.set(layerWords)),
      job.isCamera
        ? table(['errors', own, maps], MIP_COUNT * faceCount, (_, floats) => writeErrors(displaced, piece, floats))
        : 0,
      typeof levels === 'object'
        ? table(['levels', own, idOf(levels)], faceCount, (_, floats) =>
            piece.faces.forEach((face, i) => (floats[i] = faceLevel(net, levels, face))),
          )
        : job.isCamera
          ? room(faceCount)
          : 0,
      room(jointSchema.size * vertices.length),
    ];
    const at = entrySchema.size * instance.index;
    entries.set(addresses, at);
    new Float32Array(entries.buffer).set([displaced.height, ...anchor], at + ENTRY_HEIGHT);
  }
  if (WORD * end > limit) {
    const found = `the displacement needs a buffer of ${WORD * end} bytes, and this device's limit is ${limit}`;
    throw new ApatchError('limit-exceeded', `${found}: upload fewer faces at a time`);
  }

  const buffer = buffers.reserve(`chart ${job.slot}`, WORD * end, STORAGE, Math.min(limit, SLACK * WORD * end));
  const [before, now] = [held.get(buffer), new Map<number, string>()];
  tables.set(entries.join(), { at: 0, size: entries.length, fill: (words) => words.set(entries) });
  for (const [key, { at, size, fill }] of tables) {
    now.set(at, key);
    if (before?.get(at) === key) continue;
    const words = new Uint32Array(size);
    fill(words, new Float32Array(words.buffer));
    buffers.device.queue.writeBuffer(buffer, WORD * at, words);
  }
  held.set(buffer, now);
  return buffer;
}
