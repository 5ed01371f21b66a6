// A scheme for some faces of a mesh. The others stay flat, and are shaded as the mesh was.
import { load, normalize, store, dot, scale, vec3 } from '../math/vec3.js';
import type { Net } from '../mesh/net.js';
import { findNormals } from '../mesh/normals.js';
import { isKept } from '../mesh/selection.js';
import { keptKind } from '../patch/kept.js';
import type { Patches } from '../patch/table.js';
import type { Scheme } from './scheme.js';

interface SelectivePatches extends Patches {
  /** The kinds that the scheme itself gave, which it may read again. */
  ownKinds: Uint8Array;
}

const [given, found] = [vec3(), vec3()];

/** Undoes what a scheme has done to the normals at some corners. */
function restoreNormals(net: Net, corners: number[]): void {
  const { sectorOf, sectorNormals, sourceNormals, cornerSources } = net;
  findNormals(net, Int32Array.from(new Set(corners.map((h) => sectorOf[h]))));
  // The frontier's marks would put an estimate in place of the mesh's own normal.
  for (const h of sourceNormals ? corners : []) {
    if (!net.sectorMarks?.[sectorOf[h]] || normalize(load(given, sourceNormals!, 3 * cornerSources[h])) === 0) continue;
    const side = dot(given, load(found, sectorNormals, 3 * sectorOf[h])) < 0 ? -1 : 1;
    store(sectorNormals, 3 * sectorOf[h], scale(given, given, side));
  }
}

export const selective = (scheme: Scheme): Scheme<object, SelectivePatches> => ({
  ...scheme,
  kinds: [...scheme.kinds, keptKind],
  exactKind: undefined,
  allocate(topology, rules) {
    const patches = scheme.allocate(topology, rules);
    return Object.assign(patches, { ownKinds: patches.faceKinds.slice() });
  },
  *pose(net, patches, changed, rules, state) {
    const { faceKinds, ownKinds } = patches;
    patches.faceKinds = ownKinds;
    const faces = yield* scheme.pose(net, patches, changed, rules, state);
    patches.faceKinds = faceKinds;
    const corners: number[] = [];
    for (const face of faces) {
      faceKinds[face] = isKept(net, face) ? scheme.kinds.length : ownKinds[face];
      if (isKept(net, face)) corners.push(3 * face, 3 * face + 1, 3 * face + 2);
    }
    restoreNormals(net, corners);
    return faces;
  },
});
