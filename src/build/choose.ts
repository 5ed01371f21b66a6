// `scheme: 'auto'`, which subdivides a cage and passes through the vertices of anything else.
import { angle, between, vec3 } from '../math/vec3.js';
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
import { checkSelection } from './selecting.js';
import { UV_RULES } from './subdivided.js';

/**
 * The mean way of recovered quads' corners from a right angle. It is under 20° in modelled cages, and 23° or more where a
 * stretched ball of triangles happens to pair up.
 */
const MOST_OFF_SQUARE = (21 * Math.PI) / 180;

const [d, e] = [vec3(), vec3()];

/** The first corners or triangles of the polygons that have so many of them. */
const withSize = (starts: Int32Array, size: number): Int32Array =>
  starts.filter((start, polygon) => starts[polygon + 1] - start === size);

/** Whether most polygons are quads. Those of a mesh of triangles are the ones that `catmull-clark` would recover. */
function* hasMostlyQuads(input: CheckedMesh): Steps<boolean> {
  const { positions, polygonStarts: given } = input;
  if (given || input.onlyTriangles) return !!given && 2 * withSize(given, 2).length > given.length - 1;
  const { polygonStarts, cornerSources } = yield* intakeCage(input, { faces: 'polygons' });
  const quads = withSize(polygonStarts, 4);
  let offSquare = 0;
  for (const first of quads) {
    for (let k = 0; k < 4; k++) {
      between(d, positions, cornerSources[first + k], cornerSources[first + ((k + 1) % 4)]);
      between(e, positions, cornerSources[first + k], cornerSources[first + ((k + 3) % 4)]);
      offSquare += Math.abs(angle(d, e) - Math.PI / 2) / 4;
    }
  }
  return 2 * quads.length > polygonStarts.length - 1 && offSquare < MOST_OFF_SQUARE * quads.length;
}

/** Whether the survey found that the vertices lie on the surface that is meant, whatever polygons join them. */
function isSampled({ creases }: CheckedMesh, topology: Topology): boolean {
  // Only a cage has creases that are neither smooth nor sharp, however like a box it looks.
  if (creases?.sharpness.some((value) => value > 0 && value < Infinity)) return false;
  const { machining, noise, figure } = findingsOf(topology);
  const machined = machining?.isMachined.reduce((sum, isMachined) => sum + +(isMachined > 0), 0) ?? 0;
  // A hard-surface model's shading normals hide its planes from the recognition, and give way to them later.
  const isPanelled = 2 * (figure?.overriddenNormals ?? 0) >= topology.vertexCount;
  return isPanelled || !!noise?.isIsosurface || 2 * machined >= topology.faceCount;
}

/** For a mesh that has been surveyed already, with creases by evidence. */
export const isCage = (input: CheckedMesh, surveyed: Topology): boolean =>
  !isSampled(input, surveyed) && finish(hasMostlyQuads(input));

function* shouldSubdivide(
  input: CheckedMesh,
  { normalWeighting }: Settings,
  { denoise, boundary, selection }: NetOptions,
): Steps<boolean> {
  // Noise is a scan's, and all tiles must take the same scheme.
  if (denoise || boundary === 'shared') return false;
  if (checkSelection(selection, input)) return false;
  if (!(yield* stage(0, 0.4, hasMostlyQuads(input)))) return false;
  const settings = { creaseAngle: CREASE_ANGLE, normalWeighting, byEvidence: true };
  // A survey may add to its input.
  const { topology } = yield* stage(0.4, 1, classifyMesh({ ...input }, settings, survey));
  return !isSampled(input, topology);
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
