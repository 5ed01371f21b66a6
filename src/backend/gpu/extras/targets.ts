// The caller's own buffers for the output.
import { ApatchError } from '../../../errors.js';
import { badOption, checkInteger, checkKeys } from '../../../options.js';
import { ALIGNMENT } from '../buffers.js';
import type { Setting, Target } from '../job.js';
import type { GpuTessellateOptions } from '../options.js';
import { asBinding } from '../pipelines.js';
import { bytesOf, MAX_NARROW, type Share } from '../plan.js';
import { WORD } from '../structs.js';
import { INDEX, STORAGE, VERTEX } from '../usage.js';

const OUTPUTS = [
  ['vertexBuffer', VERTEX, 'VERTEX'],
  ['indexBuffer', INDEX, 'INDEX'],
] as const;

export function checkTargets(
  setting: Setting,
  options: GpuTessellateOptions,
  shares: Pick<Share, 'counts'>[],
): (Target | undefined)[] {
  const counts = shares.map((share) => share.counts);
  const tooMuch = (message: string): Error => new ApatchError('limit-exceeded', message);
  for (const [vertexCount] of setting.isNarrow ? counts : []) {
    if (vertexCount > MAX_NARROW)
      throw tooMuch(`16-bit indices number ${MAX_NARROW} vertices, and this needs ${vertexCount}`);
  }
  const needs = bytesOf(setting, counts[0]);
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
    // No binding may be empty.
    const need = needs[i] || WORD;
    if (size < need) throw tooMuch(`${name} has room for ${size} bytes from byte ${offset} on, and ${need} are needed`);
    const before = offset % ALIGNMENT;
    const bound = { buffer, offset: offset - before, size: Math.min(setting.limit, before + size - (size % WORD)) };
    if (counts.length > 1 || bound.size < before + need)
      throw tooMuch(`${name} cannot take output that is past the device's limits`);
    return { buffer, offset, binding: bound, shift: before / WORD };
  });
  const [vertices, indices] = targets;
  const gap = vertices && vertices.buffer === indices?.buffer ? indices.offset - vertices.offset : Infinity;
  if (gap < needs[0] && -gap < needs[1])
    throw new ApatchError('invalid-option', 'the vertices would overlap the indices');
  return targets;
}
