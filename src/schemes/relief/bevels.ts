// The bevels beside a panel are long and thin. A search would bend them, so they have a rule of their own.
import { argMax } from '../../math/lists.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import { FLAT } from '../../mesh/normals.js';
import type { Relief } from '../../survey/figure/findings.js';
import { findingsOf } from '../../survey/findings.js';
import { BRIDGED, type APatches } from '../a-patch/patches.js';
import { TUNING_STRIDE } from '../bridge/tuning.js';

/** A strip is this many times longer than its end. */
const STRIP = 5;
/** The power that all but stops the curves that arrive across that end. Its three speeds come first in a tuning. */
const SLOWED = -10;
const ARRIVAL_SPEEDS = 3;

export function touchesPanel(net: Net, face: number): boolean {
  const { leadingCorners } = findingsOf(net).figure!;
  const { starts, items } = net.sectorCorners;
  for (let h = 3 * face; leadingCorners && h < 3 * face + 3; h++) {
    const sector = net.sectorOf[h];
    if (net.normalOrigins[sector] !== FLAT) continue;
    // Two leaders are the facets of a cylinder.
    const leaders = items.subarray(starts[sector], starts[sector + 1]).filter((corner) => leadingCorners[corner]);
    if (leaders.length === 1) return true;
  }
  return false;
}

/** Curves that arrive across a strip's curved end at the pace of its length swing far to the side. These slow down. */
export function straightenBevels(net: Net, patches: APatches, relief: Relief): Relief {
  patches.keptTunings = relief.tunings;
  for (let face = 0; face < net.faceCount; face++) {
    if (patches.faceKinds[face] !== BRIDGED || relief.tunings.has(face) || !touchesPanel(net, face)) continue;
    const sizes = [0, 1, 2].map((k) => edgeLength(net, 3 * face + k));
    const end = argMax(sizes.map((size) => -size));
    if (STRIP * sizes[end] > Math.max(...sizes)) continue;
    const tuning = new Int8Array(TUNING_STRIDE);
    for (let speed = 0; speed < ARRIVAL_SPEEDS; speed++) tuning[3 * speed + end] = SLOWED;
    relief.tunings.set(face, tuning);
    patches.bridgeTunings.set(tuning, TUNING_STRIDE * face);
  }
  return relief;
}
