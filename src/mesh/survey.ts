// What a mesh is evidently meant to be, beyond what it states. The entry points that can tell hand in a `Survey`.
import type { Steps } from '../steps.js';
import type { FaceGeometry } from './face-geometry.js';
import type { CleanMesh } from './intake.js';
import type { Net, NetSettings } from './net.js';
import type { CheckedMesh } from './validate.js';

/** What a survey says of an edge. The mesh's own normals and marks come before it, and the crease angle after it. */
export const UNDECIDED = 0;
export const SMOOTH = 1;
export const CREASE = 2;

/** A mended mesh at rest, with what it states. */
export interface Subject extends CleanMesh, FaceGeometry {
  settings: NetSettings;
  /** Per input vertex. */
  normals?: Float64Array;
  /** Per edge, as marked. */
  sharpness?: Float64Array;
}

export interface Reading {
  /** The given normals that are worth using. */
  normals?: Float64Array;
  /** Per edge. */
  verdicts?: Uint8Array;
  /** Plain data, which the net keeps for the survey's own use. */
  findings?: object;
}

export interface Survey {
  /** Mends more than `cleanMesh` does. It may give `input` longer arrays of marks, normals and attributes. */
  mend(mesh: CleanMesh, input: CheckedMesh, settings: NetSettings): Steps<CleanMesh>;
  /** With `settings.projects` it may move the subject's vertices and flip its edges, in place. */
  read(subject: Subject, input: CheckedMesh): Steps<Reading>;
  /** Follows a move of some vertices, before normals are found. Returns those, and any others whose normals it bears on. */
  follow(net: Net, moved: Int32Array): Int32Array;
  /** Corrects the normals that have just been found for some sectors. */
  correct(net: Net, sectors: Int32Array): void;
  /** A surface's `borders` and `inputMap`, where it needs them. */
  equip(net: Net): object;
  /** Its part of a surface's report. */
  report(net: Net): object;
}
