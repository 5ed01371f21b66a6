// The names, flags and sizes that TypeScript and WGSL must agree on.

/** The bytes of a word, which is a u32 or an f32. */
export const WORD = 4;

/** Buffers by the names that shaders declare them under. A shader is given those that it declares. */
export type Bindings = { [name in BufferName]?: GPUBuffer | GPUBufferBinding };

/** The minifier of WGSL keeps these names, as it does every word in a string here. */
export type BufferName =
  | 'records'
  | 'grid'
  | 'members'
  | 'work'
  | 'views'
  | 'tally'
  | 'chosenSteps'
  | 'starts'
  | 'ranges'
  | 'draws'
  | 'chart'
  | 'heights'
  | 'vertices'
  | 'indices'
  | 'narrow'
  | 'splinePoints'
  | 'stencils'
  | 'sampleOrder'
  | 'controls'
  | 'anchors'
  | 'room'
  | 'history'
  | 'tables'
  | 'cage'
  | 'frame'
  | 'givenPositions'
  | 'givenNormals'
  | 'posed';

/** A flag beside `WRITES` and `REVERSED`: the side is a crease or a boundary. */
export const SHARP = 4;
/** Another: the side runs from a higher-numbered vertex of the net to a lower, and so against its ruler. */
export const DESCENDS = 8;
/** The low bits of a side's code that its flags take. The rest is its strip. */
export const FLAG_BITS = 4;

/** Of an indirect draw. The first is its count of indices, and with a camera the last is the whole chunk's of vertices. */
export const DRAW_WORDS = 8;

/** The byte of an indirect buffer at which the draw of a group or a material starts. That of all faces, or −1, comes first. */
export const drawOffsetOf = (group = -1): number => WORD * DRAW_WORDS * (group + 1);
