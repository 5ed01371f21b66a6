// What a device must do as the CPU does. The browser, Deno and Node all run this list, through the public interface.
import { tessellate } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { differences } from '../support/differences.js';
import { batchComparisons } from './batches.js';
import { detailComparisons } from './detail.js';
import { displacementComparisons } from './displacement.js';
import { featureComparisons } from './features.js';
import { poseComparisons } from './poses.js';
import { diagonalOf, facesByKind, families } from './specimens.js';
import { faultsOf, onDevice } from './verdict.js';

export const WORK_LAYOUTS = ['serial', 'parallel'];

/** A face at level 1,024 has half a million vertices, so only one family of each sort goes that far. */
const AT_TOP_LEVEL = ['a-patch', 'catmull-clark', 'shell-0'];

/** Such meshes also get a power of two, whose samples fall on the corners of a face's parts, where blends are 0 / 0. */
const FEW_FACES = 24;

function atLevel(surface, level, faces) {
  let truth;
  return async (tessellator) => {
    truth ??= tessellate(surface, { level, faces });
    return differences(await onDevice(tessellator, surface, { faces }, { level }), truth, diagonalOf(surface));
  };
}

function* familyComparisons({ name, build }) {
  const surfaces = build();
  for (const [i, surface] of surfaces.entries()) {
    for (const level of surface.faceKinds.length <= FEW_FACES ? [9, 64] : [9])
      yield [`mesh ${i + 1} at level ${level}`, atLevel(surface, level)];
  }
  for (const { kind, surface, face } of facesByKind(surfaces)) {
    for (const level of AT_TOP_LEVEL.includes(name) ? [256, 1024] : [256])
      yield [`${kind} at level ${level}`, atLevel(surface, level, { start: face, count: 1 })];
  }
}

/** A shell's kernels are the slowest to compile, and these differ from those of the levels beside them only in their numbers. */
const compared = families.filter(({ name }) => !['shell-1', 'shell-3'].includes(name));

/** Each lists titles with functions, which take a tessellator and its device and return figures for `faultsOf`. */
const lists = {
  ...Object.fromEntries(compared.map((family) => [family.name, () => familyComparisons(family)])),
  features: featureComparisons,
  batches: batchComparisons,
  detail: detailComparisons,
  poses: poseComparisons,
  displacement: displacementComparisons,
};

export const PARTS = Object.keys(lists);

/** Runs the comparisons in both work layouts, and yields for each its `name`, its `faults` and the figures behind them. */
export async function* compareWithCpu(device, parts = PARTS) {
  const uncaptured = [];
  device.addEventListener('uncapturederror', ({ error }) => uncaptured.push(error.message));
  // A fault also rejects the call that reads the result.
  const create = (workLayout) => createTessellator(device, { workLayout, onError() {} });
  const tessellators = await Promise.all(WORK_LAYOUTS.map(create));
  for (const part of PARTS.filter((part) => parts.includes(part))) {
    for (const [title, run] of lists[part]()) {
      for (const [i, tessellator] of tessellators.entries()) {
        // Its shaders are the slowest to compile, and test/displace has them in the serial layout.
        if (part === 'displacement' && WORK_LAYOUTS[i] === 'serial') continue;
        const found = await run(tessellator, device).catch((error) => ({ error: error.message }));
        const faults = [...faultsOf(found), ...uncaptured.splice(0)];
        yield { part, name: `${part}: ${title}, ${WORK_LAYOUTS[i]}`, faults, ...found };
      }
    }
  }
}
