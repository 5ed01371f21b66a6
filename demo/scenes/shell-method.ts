// What the Shells scene and each of its methods know of each other.
import type { Mesh } from 'apatch';
import type { Context } from '../page/context.js';
import type { Length } from '../page/controls.js';
import type { Job } from '../page/job.js';
import type { Describe, Result } from '../page/result.js';
import type { Picked } from '../parts/model-picker.js';
import type { Panel } from '../stage/stage.js';

export interface Order {
  picked: Picked;
  /** Without its normals, if they are to be ignored. */
  mesh: Mesh;
  diagonal: number;
  options: { thickness: Length; creaseAngle?: number | 'auto' };
}

/** What the scene gives a method. */
export interface Bench {
  context: Context;
  rebuild: () => void;
  repaint: () => void;
  level: () => number;
  /** `call` gets the mesh's name in code, and returns the lines that use it. */
  recipe: (
    verb: string,
    flags: object,
    imports: Record<string, string>,
    call: (mesh: string) => string[],
  ) => Pick<Result, 'code' | 'command'>;
}

export interface Method {
  /** Its own sections of controls. */
  sections: HTMLElement[];
  build(job: Job, order: Order): Promise<Describe>;
  /** Follows the level without a new build. Absent if it cannot. */
  refine?(): Promise<void>;
  /** The closed mesh in which the cut face is found. */
  solid(): Mesh;
  /** `cutAt` gives the cutting plane, moved towards the viewer by a share of the model's depth. The first panel is cut. */
  panels(cutAt: (overhang?: number) => number[] | undefined): Panel[];
}
