import { ApatchError } from '../errors.js';
import { badOption, show } from '../options.js';
import { strideOf } from '../patch/table.js';
import type { Scheme } from '../schemes/scheme.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import type { Classified } from './classify.js';
import type { Catalogue } from './model.js';
import { PosableSurface } from './posable.js';

/** A surface as a message. What it holds is private, and only the same release can unpack it. */
export interface PackedSurface {
  readonly format: 'apatch surface';
  /** @internal */
  readonly scheme: string;
  /** @internal */
  readonly fit?: string;
  /** @internal */
  readonly layout: string;
  /** @internal */
  readonly data: Classified;
}

/** A surface takes over its message's arrays, so a second one would share them. */
const unpacked = new WeakSet<Classified>();

const layoutOf = ({ kinds }: Scheme): string => [strideOf(kinds), ...kinds.map(({ name }) => name)].join();

function collectBuffers(value: unknown, buffers: Set<ArrayBuffer>): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) buffers.add(value.buffer as ArrayBuffer);
  else if (typeof value === 'object' && value) for (const part of Object.values(value)) collectBuffers(part, buffers);
  return buffers;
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
  if (!(surface instanceof PosableSurface)) {
    throw new ApatchError('invalid-option', 'a shell cannot be packed: build it in the thread that needs it');
  }
  const { method, classification, pose, table } = surface;
  const { scheme, fit } = method;
  // No message can hold the caller's functions.
  const rules = Object.fromEntries(
    Object.entries(classification.rules).filter(([, rule]) => typeof rule !== 'function'),
  );
  const data = structuredClone({ classification: { ...classification, rules }, pose, table });
  const packed = {
    format: 'apatch surface',
    scheme: scheme.name,
    fit: fit?.name,
    layout: layoutOf(scheme),
    data,
  } as const;
  return { packed, transfer: [...collectBuffers(data, new Set())] };
}

/** `unpackSurface` for the schemes in hand. */
export function restoreSurface({ schemes, fits }: Catalogue, packed: PackedSurface): Surface {
  if (packed?.format !== 'apatch surface' || !ArrayBuffer.isView(packed.data?.table?.net?.corners)) {
    throw badOption('packed', 'the `packed` of packSurface, as postMessage delivers it', packed);
  }
  const scheme = schemes.find(({ name }) => name === packed.scheme);
  if (!scheme || layoutOf(scheme) !== packed.layout) {
    const fault = scheme ? 'was packed by another release' : 'cannot be unpacked by this entry point';
    throw new ApatchError('invalid-option', `this ${show(packed.scheme)} surface ${fault}`);
  }
  const fit = fits.find(({ name }) => name === packed.fit);
  if (fit?.name !== packed.fit) {
    throw new ApatchError(
      'invalid-option',
      `a surface with fit '${packed.fit}' cannot be unpacked by this entry point`,
    );
  }
  if (packed.data.table.net.corners.length === 0 || unpacked.has(packed.data)) {
    throw new ApatchError('invalid-state', 'this packed surface has already been transferred or unpacked');
  }
  unpacked.add(packed.data);
  return new PosableSurface({ scheme, fit }, packed.data);
}
