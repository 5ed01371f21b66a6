/* eslint-disable */
import type { Subject } from '../../mesh/survey.js';
import type { Steps } from '../../steps.js';

export interface Machining {
  /** Per face: the region whose plane, cylinder or the like it lies on, or −1. */
  faceRegions: Int32Array;
  /** Per face: whether it belongs to a machined part, all of whose edges have their verdicts. */
  isMachined: Uint8Array;
}

export function* recognise(_subject: Subject, _verdicts: Uint8Array): Steps<Machining | undefined> {
  return undefined;
}
