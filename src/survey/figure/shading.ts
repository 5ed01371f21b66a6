// A flat-shaded part has each face's own normal at its corners, however they were rounded. They say nothing of curves.
import { distance, dot, load, normalize, scale, vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import type { Subject } from '../../mesh/survey.js';
import { DEGREE, hingesOf, turnAt, type Hinges } from './hinges.js';

/** Rounding to eight bits parts two copies of a normal by less than this. */
const ROUNDING = 1.5 * DEGREE;
/** Normals nearer than this are the same. */
const EXACT = 1e-6;
/** A finely curved part has creases too. It is flat-shaded only if this many edges are split for each that is smooth. */
const SPLITS_PER_SMOOTH = 4;

const [a, b] = [vec3(), vec3()];

/** About the angle between the normals at two corners, whatever their signs. Infinite if just one is known. */
function gapBetween({ cornerSources }: Subject, normals: Float64Array, h: number, other: number): number {
  if (cornerSources[h] === cornerSources[other]) return 0;
  const isKnown = normalize(load(a, normals, 3 * cornerSources[h])) > 0;
  if (isKnown !== normalize(load(b, normals, 3 * cornerSources[other])) > 0) return Infinity;
  return distance(a, scale(b, b, dot(a, b) < 0 ? -1 : 1));
}

/** Per part: the largest gap between the normals of one face, or any that is past rounding. */
function partSpreads({ mesh, faceParts }: Hinges, normals: Float64Array): Float64Array {
  const spreads = new Float64Array(mesh.vertexCount);
  for (let face = 0; face < mesh.faceCount; face++) {
    const part = faceParts[face];
    for (let h = 3 * face; h < 3 * face + 3 && spreads[part] < ROUNDING; h++) {
      spreads[part] = Math.max(spreads[part], gapBetween(mesh, normals, h, next(h)));
    }
  }
  return spreads;
}

/** The given normals, with zeros in each flat-shaded part, or none if all parts are. */
export function usableNormals(mesh: Subject, normals: Float64Array): Float64Array | undefined {
  const hinges = hingesOf(mesh);
  const { across, faceParts } = hinges;
  const spreads = partSpreads(hinges, normals);
  // Normals that vary little are those of a fine mesh if they run on across its edges, and follow its turns.
  const smoothness = new Float64Array(mesh.vertexCount);
  for (let h = 0; h < across.length; h++) {
    const part = faceParts[(h / 3) | 0];
    if (across[h] < 0 || spreads[part] < EXACT || spreads[part] >= ROUNDING) continue;
    const turn = turnAt(hinges, h);
    if (turn < EXACT) continue;
    const jump = gapBetween(mesh, normals, h, next(across[h]));
    if (jump > turn / 2) smoothness[part]--;
    else if (gapBetween(mesh, normals, h, previous(h)) > turn / 3) smoothness[part] += SPLITS_PER_SMOOTH;
  }
  const isFlat = (part: number): boolean => spreads[part] < EXACT || smoothness[part] < 0;
  if (faceParts.every(isFlat)) return undefined;
  if (!faceParts.some(isFlat)) return normals;
  const usable = normals.slice();
  mesh.cornerSources.forEach((source, h) => {
    if (isFlat(faceParts[(h / 3) | 0])) usable.fill(0, 3 * source, 3 * source + 3);
  });
  return usable;
}
