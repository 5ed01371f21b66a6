// The buffers of numbers and tables that the shaders of a pose read, as shaders/pose/tables.wgsl describes.
import type { DevicePoser } from '../../backend/gpu/resident.js';
import { WORD } from '../../backend/gpu/structs.js';
import { ApatchError } from '../../errors.js';
import type { Schema } from '../../patch/schema.js';

/** A whole number, a flag, a float in a list of its own, or a table. One that is left out is never read. */
type Field = number | boolean | [number] | Int32Array | Uint32Array | Float32Array | Float64Array | undefined;

/** Where a stage works: a resident, with its buffers and its part of the heap. */
export type Site = Parameters<DevicePoser['createStage']>[0];

export function reserve({ setting: { limit }, buffers }: Site, name: string, words: number): GPUBuffer {
  if (WORD * words <= limit) return buffers.reserve(name, WORD * words);
  const found = `posing this surface needs a buffer of ${WORD * words} bytes for its ${name}`;
  throw new ApatchError('limit-exceeded', `${found}, and this device's limit is ${limit}`);
}

export function uploadTables<Name extends string>(
  site: Site,
  name: string,
  { offsets, size }: Schema<Name>,
  fields: Record<Name, Field>,
): GPUBuffer {
  const entries = Object.entries<Field>(fields) as [Name, Field][];
  const length = entries.reduce((sum, [, field]) => sum + (ArrayBuffer.isView(field) ? field.length : 0), size);
  const buffer = reserve(site, name, length);
  const words = new Uint32Array(length);
  const floats = new Float32Array(words.buffer);
  let end = size;
  for (const [key, field] of entries) {
    if (Array.isArray(field)) floats[offsets[key]] = field[0];
    else if (typeof field !== 'object') words[offsets[key]] = Number(field ?? 0);
    else {
      (field instanceof Float32Array || field instanceof Float64Array ? floats : words).set(field, end);
      words[offsets[key]] = end;
      end += field.length;
    }
  }
  site.buffers.device.queue.writeBuffer(buffer, 0, words);
  return buffer;
}
