import type { Posed } from '../../survey/machined/machining.js';

/** What the first pose decides, at rest. The survey's findings keep it. */
export interface Decisions {
  /** Per region: whether it keeps its A-patches. */
  areImplicit: Uint8Array;
  /** Per edge and end: the share by which its derivative is lengthened, and turned aside. Absent if none is. */
  bends?: Float32Array;
  /** Per face: how far its centre point is moved along its first and its last side. */
  centreShifts?: Float32Array;
}

export const decisionsOf = ({ machining }: Posed): Decisions => machining.decisions as Decisions;
