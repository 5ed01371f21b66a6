// What the rational and the polynomial scheme share: fairing, then their own plan, then mending of bridges.
import type { Net } from '../../mesh/net.js';
import { checkChoice } from '../../options.js';
import { finish, stage, type Steps } from '../../steps.js';
import { fair } from '../fair/index.js';
import { createFairing, FAIRINGS, type FairingMode } from '../fair/state.js';
import type { Scheme } from '../scheme.js';
import { mendBridges } from './mend.js';
import { BRIDGED, createPatches, cubicSidesOf, PLANAR, type APatches, type Family } from './patches.js';

/** The options of both A-patch schemes. */
export interface APatchOptions {
  /**
   * How normals and free weights are chosen to lower bending. `'local'`, the default, looks a few rings of faces far.
   * `'global'` minimises over the whole surface, on every update too.
   */
  fairing?: FairingMode;
}

export interface APatchScheme<P extends APatches = APatches> extends Scheme<P> {
  family: Family<P>;
}

/** The kind that a face has after `replan`. One that has been bridged stays so, or it would flicker in an animation. */
export const settledKind = (net: Net, patches: APatches, face: number): number =>
  patches.faceKinds[face] === BRIDGED || cubicSidesOf(net, patches, face) ? BRIDGED : patches.plannedKinds[face];

/** Follows new gradients or edits at some vertices, short of setting `faceKinds`. Returns the faces that may differ. */
export function* replan(family: Family, net: Net, patches: APatches, vertices: Int32Array): Steps<Int32Array> {
  const planned = yield* stage(0, 0.8, family.plan(net, patches, vertices));
  return yield* stage(0.8, 1, mendBridges(family, net, patches, planned));
}

export function schemeOf<P extends APatches>(family: Family<P>): APatchScheme<P> {
  function* refreshInSteps(net: Net, patches: P, changed: Int32Array): Steps<Int32Array> {
    const vertices = yield* stage(0, 0.5, fair(net, patches.fairing, changed));
    const faces = yield* stage(0.5, 1, replan(family, net, patches, vertices));
    for (let i = 0; i < faces.length; i++) patches.faceKinds[faces[i]] = settledKind(net, patches, faces[i]);
    return faces;
  }
  const { name, kinds, stride } = family;
  return {
    name,
    kinds,
    stride,
    family,
    options: ['fairing', ...family.options],
    create(net, options) {
      const fairing = createFairing(net, checkChoice('fairing', options.fairing ?? 'local', FAIRINGS));
      return family.create(net, createPatches(net, fairing), options);
    },
    refresh: (net, patches, changed) => finish(refreshInSteps(net, patches, changed)),
    refreshInSteps,
    writeRecord(net, patches, face, record) {
      const kind = patches.faceKinds[face];
      if (kind === BRIDGED) family.writeBridge(net, patches, face, record, cubicSidesOf(net, patches, face));
      else if (kind !== PLANAR) family.writePatch(net, patches, face, record);
    },
  };
}
