// The caller's own buffers for the output.
import { ApatchError } from '../../errors.js';
import { badOption, checkInteger, checkKeys } from '../../options.js';
import type { Setting } from './job.js';
import { asBinding } from './pipelines.js';
import { MAX_NARROW, type Share } from './plan.js';
import { WORD } from './structs.js';
import { INDEX, STORAGE, VERTEX } from './usage.js';

/** The two outputs. Whatever comes in pairs here is in this order. */
export const OUTPUTS = [
  ['vertexBuffer', VERTEX, 'VERTEX'],
  ['indexBuffer', INDEX, 'INDEX'],
] as const;

/** The bytes of some vertices and indices. */
export const bytesOf = ({ layout, isNarrow }: Setting, [vertices, indices]: number[]): number[] => [
  WORD * layout.stride * vertices,
  WORD * Math.ceil(indices / (isNarrow ? 2 : 1)),
];

type Given = { [name in (typeof OUTPUTS)[number][0]]?: GPUBuffer | GPUBufferBinding | undefined };

/** Each with its offset and its size. */
export function checkTargets(setting: Setting, options: Given, shares: Share[]): (GPUBufferBinding | undefined)[] {
  const tooMuch = (message: string): Error => new ApatchError('limit-exceeded', message);
  for (const { counts } of setting.isNarrow ? shares : []) {
    if (counts[0] > MAX_NARROW)
      throw tooMuch(`16-bit indices number ${MAX_NARROW} vertices, and this needs ${counts[0]}`);
  }
  const needs = bytesOf(setting, shares[0].counts);
  const targets = OUTPUTS.map(([name, usage, usageName], i) => {
    const given = options[name];
    if (given === undefined) return;
    const binding = asBinding(Object(given) as GPUBuffer);
    const { buffer } = binding;
    if (typeof buffer?.mapAsync !== 'function') throw badOption(name, 'a GPUBuffer or { buffer, offset, size }', given);
    checkKeys(binding, ['buffer', 'offset', 'size']);
    if (~buffer.usage & (STORAGE | usage)) {
      throw new ApatchError('invalid-option', `${name} must have the usages STORAGE and ${usageName}`);
    }
    const offset = checkInteger(`${name}.offset`, binding.offset ?? 0, 0, buffer.size);
    if (offset % WORD) throw badOption(`${name}.offset`, `a multiple of ${WORD}`, offset);
    const size = checkInteger(`${name}.size`, binding.size ?? buffer.size - offset, 0, buffer.size - offset);
    if (shares.length > 1) throw tooMuch(`${name} cannot take output that is past the device's limits`);
    // No binding may be empty.
    const need = needs[i] || WORD;
    if (size < need) throw tooMuch(`${name} has room for ${size} bytes from byte ${offset} on, and ${need} are needed`);
    return { buffer, offset, size: size - (size % WORD) };
  });
  const [vertices, indices] = targets;
  const gap = vertices && vertices.buffer === indices?.buffer ? indices.offset - vertices.offset : Infinity;
  if (gap < needs[0] && -gap < needs[1])
    throw new ApatchError('invalid-option', 'the vertices would overlap the indices');
  return targets;
}
