// The creases of isosurfaces and of denoised meshes, and the normals of isosurfaces.
import { addScaled, between, load, normalize, store, vec3 } from '../../math/vec3.js';
import { creaseCosine } from '../../mesh/creases.js';
import { faceOf, next, ownerOf, previous } from '../../mesh/edges.js';
import { faceCosine } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import { ESTIMATED, TIP, visibility } from '../../mesh/normals.js';
import { CREASE, SMOOTH, UNDECIDED, type Subject } from '../../mesh/survey.js';
import { normalWeights } from '../../mesh/weighting.js';
import { across } from './fans.js';

/** A cap that closes a volume is flat to within 1°, and has at least so many faces. */
const FLAT = Math.cos(Math.PI / 180);
const CAP_FACES = 12;
/** A normal that some face sees at a lower cosine gives way to the usual estimate. */
const WELL_SEEN = 0.3;

const [d, e, n] = [vec3(), vec3(), vec3()];

function isInCap(subject: Subject, seed: number): boolean {
  const faces = new Set([seed]);
  for (const face of faces) {
    if (faces.size >= CAP_FACES) return true;
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const twin = across(subject, h);
      if (twin >= 0 && faceCosine(subject, seed, faceOf(twin)) > FLAT) faces.add(faceOf(twin));
    }
  }
  return false;
}

/** A grid cannot hold a crease, so steep edges come of coarse sampling. The rim of a cap is the exception. */
export function judgeIsosurface(subject: Subject, isGridded: Uint8Array, verdicts: Uint8Array): void {
  const steep = creaseCosine(subject.settings.creaseAngle);
  for (let edge = 0; edge < subject.edgeCount; edge++) {
    const h = ownerOf(subject, edge);
    const twin = across(subject, h);
    if (verdicts[edge] !== UNDECIDED || twin < 0 || !isGridded[subject.corners[h]]) continue;
    const isCrease =
      faceCosine(subject, faceOf(h), faceOf(twin)) < steep &&
      (isInCap(subject, faceOf(h)) || isInCap(subject, faceOf(twin)));
    verdicts[edge] = isCrease ? CREASE : SMOOTH;
  }
}

/** An isosurface's edges differ widely in length, which angle weights ignore, and it has no cone's points. */
export function correctIsosurface(net: Net, isGridded: Uint8Array, sectors: Int32Array): void {
  const { positions, corners, normalOrigins } = net;
  const { starts, items } = net.sectorCorners;
  const weigh = normalWeights[net.settings.normalWeighting === 'angle' ? 'sphere' : net.settings.normalWeighting];
  for (const sector of sectors) {
    const isEstimate =
      normalOrigins[sector] === ESTIMATED || (normalOrigins[sector] === TIP && !net.sectorMarks?.[sector]);
    if (!isEstimate || !isGridded[corners[items[starts[sector]]]]) continue;
    n.fill(0);
    for (let i = starts[sector]; i < starts[sector + 1]; i++) {
      const h = items[i];
      between(d, positions, corners[h], corners[next(h)]);
      between(e, positions, corners[h], corners[previous(h)]);
      const weight = weigh(d, e, net.faceAreas[faceOf(h)]);
      addScaled(n, n, load(d, net.faceNormals, 3 * faceOf(h)), weight);
    }
    if (!(normalize(n) > 0 && visibility(net, sector, n) >= WELL_SEEN)) continue;
    store(net.sectorNormals, 3 * sector, n);
    normalOrigins[sector] = ESTIMATED;
  }
}
