import type { BuildOptions, TessellateOptions } from 'apatch';
import type { Model } from 'apatch/io';
import type { Job } from './job.js';

export type Up = 'y' | 'z';

/** A model's file as it was given, with those that came with it, by name. */
export interface ModelFiles {
  main: string;
  bytes: Record<string, Uint8Array>;
}

/** What a result was made from. */
export interface Input {
  /** The file's name without its extension. */
  name: string;
  /** With its groups and materials, measured from `origin`. */
  mesh: Model;
  /** Zeros, unless the model lies so far out that float32 would blur it. An export adds it back. */
  origin: readonly number[];
  up: Up;
  files?: ModelFiles;
  /** Whether the user brought it. */
  isOwn?: boolean;
  /** What the file has and `mesh` has not, such as "skins or animations". */
  unflattened?: string;
  /** From reading it. */
  warnings: readonly string[];
}

/** Options that say all there is to a surface and its triangles. */
export interface Smoothing {
  build: BuildOptions;
  sampling: Pick<TessellateOptions, 'level' | 'tolerance' | 'triangleBudget' | 'maxLevel'>;
}

/** What a scene has made. It has one of `smoothing`, `mesh` and `texts`. */
export interface Result {
  /** The name of its file, without an extension. */
  name: string;
  /** Tells it from a scene's other results. */
  label?: string;
  input?: Input;
  /** Default: the input's, or else y. */
  up?: Up;
  /** The input is smoothed as on the command line, so that a glTF file keeps its scene, skins and animations. */
  smoothing?: Smoothing;
  /** The whole model, from the CPU, measured from the input's origin. Its groups name the input's materials. */
  mesh?: (job: Job) => Model | Promise<Model>;
  /** Files that are not meshes, by extension. */
  texts?: Record<string, () => string>;
  /** A program that makes it. */
  code?: string;
  /** A command that makes it, without the flags of the output. */
  command?: string;
  warnings?: readonly string[];
  /** How the saved file differs from the view, in a sentence. */
  remark?: string;
}

/** Says what is on show. It is asked again after each step, so it should read the controls and do no work. */
export type Describe = () => Result | Result[];
