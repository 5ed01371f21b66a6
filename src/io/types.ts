import type { Attribute, Corners, Creases, Group, Mesh } from '../mesh/mesh.js';

export const formats = ['obj', 'stl', 'ply', 'off', 'gltf', 'glb'] as const;
export type Format = (typeof formats)[number];

/** @internal */
export const isGltf = (format: Format): boolean => format === 'gltf' || format === 'glb';

/** @internal */
export const holdsMaterials = (format: Format): boolean => format !== 'stl' && format !== 'off';

/** An image that a material refers to. */
export interface Texture {
  /** As the file spells it. */
  path: string;
  /** Absent when the image could not be read. */
  bytes?: Uint8Array;
  /** MTL options, such as `-bm 0.5`. */
  options?: string;
}

/** A material in the vocabulary of MTL files. */
export interface Material {
  name: string;
  /** Statements by keyword, such as `{ Kd: '1 0 0', d: '0.5' }`. */
  properties?: Record<string, string>;
  /** Images by keyword, such as `map_Kd`. */
  textures?: Record<string, Texture>;
}

/** A run of triangles with the names that its file gives it. */
export interface NamedGroup extends Group {
  /** An OBJ `o`, an STL solid or a glTF node. */
  object?: string;
  /** An OBJ `g`. */
  name?: string;
}

/** A mesh with what a file says beyond geometry. Groups refer to materials by name. */
export interface Model extends Mesh {
  groups?: readonly NamedGroup[];
  materials?: readonly Material[];
  /** @internal What nobody asked for, so that its loss is no cause for a warning. The keys are `warnOfLosses`'. */
  incidental?: readonly string[];
}

/** What a reader returns: always indexed, in typed arrays. */
export interface FileMesh extends Model {
  positions: Float64Array;
  indices: Uint32Array;
  normals?: Float64Array;
  attributes?: Record<string, Attribute<Float64Array>>;
  creases?: Creases<Uint32Array, Float64Array>;
  corners?: Corners<Uint32Array, Float64Array>;
}

/** What `readPoints` returns: three numbers for each point. */
export interface FilePoints {
  positions: Float64Array;
  normals?: Float64Array;
}

export type Warn = (message: string) => void;

/** Fetches a file that another refers to, or gives undefined when there is none. */
export type ReadFile = (path: string) => Promise<Uint8Array | undefined> | Uint8Array | undefined;

/** Stores a file beside the main one. It may choose another name, and then returns it. */
export type WriteFile = (name: string, bytes: Uint8Array) => Promise<string | void> | string | void;

export interface ReadOptions {
  /** Goes into messages, and settles the format when the content leaves it open. */
  name?: string;
  /** Fetches material libraries, buffers and images, by their path from the file's folder. */
  readFile?: ReadFile;
  /** Lets absolute paths, `..` and URLs through to `readFile`. */
  allowOutside?: boolean;
  /** The code page of text that is neither UTF-8 nor UTF-16, as a `TextDecoder` label. Default: windows-1252. */
  encoding?: string;
  /** Called with each thing that was left out, guessed or not found. */
  onWarning?: Warn;
}

export type Axis = 'x' | 'y' | 'z' | '-x' | '-y' | '-z';

/** @internal */
export const compressions = ['draco', 'meshopt'] as const;

export interface WriteOptions {
  /** Default: from the extension of `name`. */
  format?: Format;
  /** The file's name, after which its companions are named. */
  name?: string;
  /** For STL and PLY. Default: binary. Only PLY can be big-endian. */
  storage?: 'binary' | 'big-endian' | 'text';
  /** Multiplies every coordinate, as 0.001 does from millimetres to glTF's metres. Default 1. */
  scale?: number;
  /** Turns the model, so that what pointed along `from` points along `to`. glTF has `'y'` up, and most STL `'z'`. */
  up?: { from: Axis; to: Axis };
  /**
   * For glTF and GLB. Both round the vertices slightly, and keep a closed mesh closed. Default: none. Normals,
   * tangents, UVs, colours, weights and morph targets are rounded too, and other attributes and animations are not.
   * Draco leaves points, lines and morph targets uncompressed.
   */
  compress?: 'draco' | 'meshopt';
  /** Stores a material library, buffer or texture, and may return another name for it. Without it glTF embeds them. */
  writeFile?: WriteFile;
  /** Called with whatever the format cannot hold. */
  onWarning?: Warn;
  /** Called with the share written so far, from 0 to 1. */
  onProgress?: (share: number) => void;
}
