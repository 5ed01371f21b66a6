// `scheme: 'auto'`, which subdivides a cage and passes through the vertices of anything else.
import { intakeCage } from '../mesh/cage-intake.js';
import { classifyMesh } from '../mesh/classify.js';
import type { Topology } from '../mesh/net.js';
import type { CheckedMesh } from '../mesh/validate.js';
import { checkChoice } from '../options.js';
import { FAIRINGS } from '../schemes/fair/state.js';
import { finish, stage, type Steps } from '../steps.js';
import { findingsOf } from '../survey/findings.js';
import { survey } from '../survey/index.js';
import type { Maker, Settings } from './builder.js';
import { CREASE_ANGLE } from './interpolating.js';
import type { NetOptions } from './options.js';
import { UV_RULES } from './subdivided.js';

/** Whether most polygons are quads. Those of a mesh of triangles are the ones that `catmull-clark` would recover. */
function* hasMostlyQuads(input: CheckedMesh): Steps<boolean> {
  if (input.onlyTriangles) return false;
  const starts = input.polygonStarts ?? (yield* intakeCage(input, { faces: 'polygons' })).polygonStarts;
  // The input's polygons are runs of triangles, and a cage's are runs of corners.
  const quadSize = input.polygonStarts ? 2 : 4;
  let quads = 0;
  for (let polygon = 1; polygon < starts.length; polygon++)
    quads += +(starts[polygon] - starts[polygon - 1] === quadSize);
  return 2 * quads > starts.length - 1;
}

/** Whether the survey found that the vertices lie on the surface that is meant, whatever polygons join them. */
function isSampled(topology: Topology): boolean {
  const { machining, noise } = findingsOf(topology);
  const machined = machining?.isMachined.reduce((sum, isMachined) => sum + +(isMachined > 0), 0) ?? 0;
  return !!noise?.isIsosurface || 2 * machined >= topology.faceCount;
}

/** For a mesh that has been surveyed already, with creases by evidence. */
export const isCage = (input: CheckedMesh, surveyed: Topology): boolean =>
  !isSampled(surveyed) && finish(hasMostlyQuads(input));

function* shouldSubdivide(
  input: CheckedMesh,
  { normalWeighting }: Settings,
  { denoise, boundary }: NetOptions,
): Steps<boolean> {
  // Noise is a scan's, and all tiles must take the same scheme.
  if (denoise || boundary === 'shared') return false;
  if (!(yield* stage(0, 0.4, hasMostlyQuads(input)))) return false;
  const settings = { creaseAngle: CREASE_ANGLE, normalWeighting, byEvidence: true };
  // A survey may add to its input.
  const { topology } = yield* stage(0.4, 1, classifyMesh({ ...input }, settings, survey));
  return !isSampled(topology);
}

/** It takes the options of both schemes, and each applies where its scheme is chosen. */
export function choosing(interpolating: Maker, subdividing: Maker): Maker {
  return {
    name: 'auto',
    options: [...new Set([...interpolating.options, ...subdividing.options])],
    fits: interpolating.fits,
    *build(input, settings, options) {
      checkChoice('fairing', options.fairing ?? 'local', FAIRINGS);
      checkChoice('uvs', options.uvs ?? 'smooth', UV_RULES);
      const chosen = (yield* stage(0, 0.3, shouldSubdivide(input, settings, options))) ? subdividing : interpolating;
      return yield* stage(0.3, 1, chosen.build(input, settings, options));
    },
  };
}
