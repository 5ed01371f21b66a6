// What TypeScript and WGSL must agree on: binding numbers, flags, and the structs that one writes and the other reads.
import { REVERSED, WRITES } from '../../mesh/seams.js';

/** The bytes of a word, which is a u32 or an f32. */
export const WORD = 4;

/** Each buffer's binding number, which a shader has as `${nameSlot}`. Kernels expect the records first. */
export const BUFFER_NAMES = [
  'records',
  'grid',
  'faces',
  'originals',
  'workList',
  'splinePoints',
  'stencils',
  'controls',
  'anchors',
  'positions',
  'normals',
  'attributes',
  'owners',
  'estimates',
  'tally',
  'chosenStep',
  'starts',
  'draws',
  'vertices',
  'indices',
] as const;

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

const WORDS_OF = { u32: 1, f32: 1, vec3f: 3, 'array<u32,3>': 3, 'array<vec4f,3>': 12, 'array<vec4f,6>': 24 };
const VECTOR_WORDS = 4;

interface Struct<Field extends string> {
  /** Each field's first word. */
  at: Record<Field, number>;
  words: number;
  bytes: number;
  /** The declaration in WGSL. */
  shader: string;
}

/** Lays out fields as WGSL does, where a vector starts at a multiple of four words. The last field must leave no padding. */
function defineStruct<Field extends string>(name: string, fields: Record<Field, keyof typeof WORDS_OF>): Struct<Field> {
  const names = Object.keys(fields) as Field[];
  const at = {} as Record<Field, number>;
  let words = 0;
  for (const field of names) {
    at[field] = fields[field].includes('vec') ? VECTOR_WORDS * Math.ceil(words / VECTOR_WORDS) : words;
    words = at[field] + WORDS_OF[fields[field]];
  }
  const shader = `struct ${name}{${names.map((field) => `${field}:${fields[field]}`).join()}}`;
  return { at, words, bytes: WORD * words, shader };
}

/** The uniforms of one tessellation of one chunk. */
export const GRID = /* @__PURE__ */ defineStruct('Grid', {
  /** Rounded up. With a camera, the highest. */
  level: 'u32',
  realLevel: 'f32',
  cornerVertexCount: 'u32',
  edgeCount: 'u32',
  stripCount: 'u32',
  faceCount: 'u32',
  // The rest is for a camera.
  vertexRoom: 'u32',
  triangleRoom: 'u32',
  blockSize: 'u32',
  firstDemand: 'u32',
  firstBlockSum: 'u32',
  reaches: 'array<vec4f,3>',
  planes: 'array<vec4f,6>',
});

export const FACE = /* @__PURE__ */ defineStruct('Face', {
  /** The control point at each corner, whose number is also that of its output vertex. */
  cornerPoints: 'array<u32,3>',
  /** Each side's strip and flags. */
  sideCodes: 'array<u32,3>',
});

/** How a patch differs from its flat face, in the record's frame. All zeros mean that it has yet to be estimated. */
export const ESTIMATE = /* @__PURE__ */ defineStruct('Estimate', {
  /** Per side: at level n, the triangles are about sag / n² from the patch. */
  sags: 'vec3f',
  /** How far the patch gets from the face. */
  maxBulge: 'f32',
});

/** The arguments of `drawIndexedIndirect`, then the faces that it draws and the vertices of the whole chunk. */
export const DRAW = /* @__PURE__ */ defineStruct('Draw', {
  indexCount: 'u32',
  instanceCount: 'u32',
  firstIndex: 'u32',
  baseVertex: 'u32',
  firstInstance: 'u32',
  firstFace: 'u32',
  endFace: 'u32',
  vertexCount: 'u32',
});

/** The byte of an indirect buffer at which a group's draw starts. That of all faces, or group −1, comes first. */
export const drawOffsetOf = (group = -1): number => DRAW.bytes * (group + 1);
