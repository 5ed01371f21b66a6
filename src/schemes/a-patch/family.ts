// What the rational and the polynomial scheme share: fairing, then their own plan, then mending of bridges.
import { range } from '../../math/lists.js';
import type { Net } from '../../mesh/net.js';
import { sectorsAt } from '../../mesh/regions.js';
import { checkChoice } from '../../options.js';
import { planarKind } from '../../patch/planar.js';
import { finish, stage, type Steps } from '../../steps.js';
import { fair, publishSector } from '../fair/index.js';
import { createFairing, FAIRINGS, type FairingMode } from '../fair/state.js';
import type { PoseState, Scheme } from '../scheme.js';
import { hasRecovered } from './memory.js';
import { mendBridges } from './mend.js';
import { BRIDGED, createPatches, cubicSidesOf, type APatches, type Family } from './patches.js';

/** The options of both A-patch schemes. */
export interface APatchOptions {
  /**
   * How normals and free weights are chosen to lower bending. `'local'`, the default, looks a few rings of faces far.
   * `'global'` minimises over the whole surface, on every update too.
   */
  fairing?: FairingMode;
}

export interface APatchScheme<P extends APatches = APatches, Rules = object> extends Scheme<
  Rules & { fairing: FairingMode },
  P
> {
  family: Family<P, Rules>;
}

/** The kind that a face has once it is planned. */
export const settledKind = (net: Net, patches: APatches, { onceBridged }: PoseState, face: number): number =>
  net.exactFaces?.[face] ||
  (onceBridged?.[face] || cubicSidesOf(net, patches, face) ? BRIDGED : patches.plannedKinds[face]);

/** Gives planned faces their kinds, and remembers the bridges. */
export function settleKinds(net: Net, patches: APatches, state: PoseState, faces: Int32Array): void {
  const onceBridged = (state.onceBridged ??= new Uint8Array(net.faceCount));
  for (let i = 0; i < faces.length; i++) {
    const kind = (patches.faceKinds[faces[i]] = settledKind(net, patches, state, faces[i]));
    if (kind === BRIDGED) onceBridged[faces[i]] = 1;
  }
}

/** Forgets the bridges that no face needs now. Returns those faces with some others. */
function release(net: Net, patches: APatches, onceBridged: Uint8Array, others: Int32Array): Int32Array {
  const held = range(net.faceCount).filter(
    (face) => onceBridged[face] && settledKind(net, patches, {}, face) !== BRIDGED,
  );
  for (const face of held) onceBridged[face] = 0;
  return Int32Array.from(new Set([...others, ...held])).sort();
}

function* plan(family: Family, net: Net, patches: APatches, vertices: Int32Array): Steps<Int32Array> {
  const planned = yield* stage(0, 0.8, family.plan(net, patches, vertices));
  return yield* stage(0.8, 1, mendBridges(family, net, patches, planned));
}

/** A pose where only edits have changed, which fairing does not see. It stops short of `settleKinds`, so that they can be tried. */
export function planEdits(
  family: Family,
  net: Net,
  patches: APatches,
  { edits }: PoseState,
  vertices: Int32Array,
): Int32Array {
  patches.edits = edits;
  for (const sector of sectorsAt(net, vertices)) publishSector(net, patches.fairing, sector, edits);
  return finish(plan(family, net, patches, vertices));
}

export function schemeOf<P extends APatches, Rules extends object>(family: Family<P, Rules>): APatchScheme<P, Rules> {
  const expandBridge = (net: Net, patches: P, face: number, record: Float64Array): void =>
    family.writeBridge(net, patches, face, record, cubicSidesOf(net, patches, face));
  return {
    name: family.name,
    family,
    exactKind: family.exactKind,
    options: ['fairing', ...family.options],
    kinds: [
      ...family.implicitKinds.map((kind) => ({ ...kind, expand: family.writePatch })),
      planarKind('planar'),
      { name: 'bridged', kernel: family.bridgeKernel, expand: expandBridge },
    ],
    classify: (_, options) => ({
      fairing: checkChoice('fairing', options.fairing ?? 'local', FAIRINGS),
      ...family.classify(options),
    }),
    allocate: (topology, rules) =>
      family.extend(topology, createPatches(topology, createFairing(topology, rules.fairing)), rules),
    *pose(net, patches, changed, _, state) {
      patches.edits = state.edits;
      const vertices = yield* stage(0, 0.5, fair(net, patches.fairing, changed, state.edits));
      let faces = yield* stage(0.5, 1, plan(family, net, patches, vertices));
      if (hasRecovered(net.faceAreas, state) && state.onceBridged)
        faces = release(net, patches, state.onceBridged, faces);
      settleKinds(net, patches, state, faces);
      return faces;
    },
  };
}
