// Isosurfaces and noise: what is mended before a mesh is read, and what follows for its creases and normals.
import type { CleanMesh } from '../../mesh/intake.js';
import type { Net, NetSettings } from '../../mesh/net.js';
import { CREASE, type Subject } from '../../mesh/survey.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { stage, type Steps } from '../../steps.js';
import { denoise, type DenoisedMesh } from './denoise/index.js';
import { gridOf, isIsosurface } from './grid.js';
import { correctIsosurface, judgeIsosurface } from './judge.js';
import { findOffsets, type Offsets } from './offsets.js';
import { mendSlivers } from './slivers.js';

export { isIsosurface } from './grid.js';
export { withMergedFaces } from './merged.js';
export { followOffsets } from './offsets.js';

export interface NoiseFindings {
  /** Whether the whole mesh is one. */
  isIsosurface: boolean;
  /** Per vertex: whether it belongs to an isosurface. */
  isGridded: Uint8Array;
}

/** The mesh carries what was learnt of it, as plain data, into the net. */
export function* mendNoise(
  given: CleanMesh,
  input: CheckedMesh,
  settings: NetSettings,
): Steps<CleanMesh & { offsets?: Offsets }> {
  if (!settings.byEvidence && !settings.denoise) return given;
  const keepsBorders = settings.boundary === 'shared';
  let mesh: DenoisedMesh = yield* stage(0, 0.2, mendSlivers(given, input, keepsBorders));
  if (settings.denoise) mesh = yield* stage(0.2, 0.95, denoise(mesh, input, keepsBorders));
  return mesh.positions === given.positions ? mesh : { ...mesh, offsets: findOffsets(mesh, input) };
}

export function judgeNoise(subject: Subject & DenoisedMesh, verdicts: Uint8Array): NoiseFindings | undefined {
  subject.keptCreases?.forEach((isKept, edge) => isKept && (verdicts[edge] ||= CREASE));
  const grid = gridOf(subject);
  if (!grid || grid.kind === 'blocks') return undefined;
  judgeIsosurface(subject, grid.isGridded, verdicts);
  return { isIsosurface: isIsosurface(subject), isGridded: grid.isGridded };
}

export const correctNoise = (net: Net, { isGridded }: NoiseFindings, sectors: Int32Array): void =>
  correctIsosurface(net, isGridded, sectors);
