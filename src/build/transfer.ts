import { ApatchError } from '../errors.js';
import { badOption, show } from '../options.js';
import { checkSurface, type Surface, type SurfaceData } from '../surface/surface.js';
import type { Builder } from './builder.js';
import type { Classification } from './model.js';

/** A surface as a message. What it holds is private, and only the same release can unpack it. */
export interface PackedSurface {
  readonly format: 'apatch surface';
  /** @internal */
  readonly scheme: string;
  /** @internal */
  readonly layout: string;
  /** @internal */
  readonly data: SurfaceData;
}

/** A surface takes over its message's arrays, so a second one would share them. */
const unpacked = new WeakSet<SurfaceData>();

const layoutOf = ({ stride, kindNames }: Surface): string => [stride, ...kindNames].join();

function collectBuffers(value: unknown, buffers: Set<ArrayBuffer>): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) buffers.add(value.buffer as ArrayBuffer);
  else if (typeof value === 'object' && value) for (const part of Object.values(value)) collectBuffers(part, buffers);
  return buffers;
}

/** No message can hold the caller's functions. */
function withoutFunctions(data: SurfaceData & { classification?: Classification }): SurfaceData {
  if (!data.classification) return data;
  const rules = Object.entries(data.classification.rules).filter(([, rule]) => typeof rule !== 'function');
  return Object.assign(data, { classification: { ...data.classification, rules: Object.fromEntries(rules) } });
}

/** @internal It holds the surface's own arrays, for `postMessage` to copy. */
export function messageOf(surface: Surface): PackedSurface {
  surface.poser?.catchUp();
  const data = withoutFunctions(surface.toData());
  return { format: 'apatch surface', scheme: surface.schemeName, layout: layoutOf(surface), data };
}

/**
 * Copies a surface into a message for another thread. With `transfer`, posting it copies nothing more.
 *
 * ```ts
 * const { packed, transfer } = packSurface(surface);
 * postMessage(packed, { transfer });
 * ```
 */
export function packSurface(surface: Surface): { packed: PackedSurface; transfer: ArrayBuffer[] } {
  checkSurface(surface);
  const packed = structuredClone(messageOf(surface));
  // Vue would wrap a message that is kept in a store, and a proxy cannot be posted.
  Object.assign(packed, { __v_skip: true });
  return { packed, transfer: [...collectBuffers(packed.data, new Set())] };
}

/** @internal `unpackSurface` for the schemes in hand. */
export function restoreSurface(builders: readonly Builder[], packed: PackedSurface): Surface {
  if (packed?.format !== 'apatch surface' || !ArrayBuffer.isView(packed.data?.table?.net?.corners)) {
    throw badOption('packed', 'the `packed` of packSurface, as postMessage delivers it', packed);
  }
  const refuse = (fault: string): Error =>
    new ApatchError('invalid-option', `this ${show(packed.scheme)} surface ${fault}`);
  const builder = builders.find(({ name }) => name === packed.scheme);
  if (!builder) throw refuse('cannot be unpacked by this entry point');
  if (packed.data.table.net.corners.length === 0 || unpacked.has(packed.data)) {
    throw new ApatchError('invalid-state', 'this packed surface has already been transferred or unpacked');
  }
  const surface = builder.restore(packed.data);
  if (!surface) throw refuse("has the fit 'approximate', and cannot be unpacked by this entry point");
  const { borderLinks, parts } = surface.table.net;
  if ((borderLinks && !surface.borders) || (parts && !surface.inputMap)) {
    throw refuse(
      `has ${parts ? 'mended T-junctions' : 'a shared boundary'}, and cannot be unpacked by this entry point`,
    );
  }
  if (surface.table.net.settings.selection && !surface.kindNames.includes('kept')) {
    throw refuse('has a selection, and cannot be unpacked by this entry point');
  }
  if (layoutOf(surface) !== packed.layout) throw refuse('was packed by another release');
  unpacked.add(packed.data);
  return surface;
}
