// The binding numbers, flags and sizes that TypeScript and WGSL must agree on.
import { REVERSED, WRITES } from '../../mesh/seams.js';

/** The bytes of a word, which is a u32 or an f32. */
export const WORD = 4;

/** Each buffer's binding number, which a shader has as `${nameSlot}`. Kernels expect the records first. */
export const BUFFER_NAMES = [
  'records',
  'grid',
  'members',
  'work',
  'views',
  'tally',
  'chosenStep',
  'starts',
  'ranges',
  'draws',
  'vertices',
  'indices',
  'narrow',
  'splinePoints',
  'stencils',
  'controls',
  'anchors',
] as const;

/** A shader is given those that it declares. */
export type Bindings = { [name in (typeof BUFFER_NAMES)[number]]?: GPUBuffer | GPUBufferBinding };

/** A flag beside `WRITES` and `REVERSED`: the side is a crease or a boundary. */
export const SHARP = 4;
/** Another: the side runs from a higher-numbered vertex of the net to a lower, and so against its ruler. */
export const DESCENDS = 8;
/** The low bits of a side's code that its flags take. The rest is its strip. */
export const FLAG_BITS = 4;

/** The `${values}` that every shader may use. */
export const sharedValues = (): Record<string, number> => ({
  ...Object.fromEntries(BUFFER_NAMES.map((name, slot) => [`${name}Slot`, slot])),
  writes: WRITES,
  reversed: REVERSED,
  sharp: SHARP,
  descends: DESCENDS,
  flagBits: FLAG_BITS,
});

/** Of an indirect draw. The first is its count of indices, and with a camera the last is the whole chunk's of vertices. */
export const DRAW_WORDS = 8;

/** The byte of an indirect buffer at which the draw of a group or a material starts. That of all faces, or −1, comes first. */
export const drawOffsetOf = (group = -1): number => WORD * DRAW_WORDS * (group + 1);
