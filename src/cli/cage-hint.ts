import type { BuildOptions } from '../build/build.js';
import { isCage } from '../build/choose.js';
import { between, length, vec3 } from '../math/vec3.js';
import { next, previous } from '../mesh/edges.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Net } from '../mesh/net.js';
import { checkMesh } from '../mesh/validate.js';
import type { Surface } from '../surface/surface.js';

export const CAGE_HINT = 'this looks like a subdivision cage; --scheme auto would subdivide it';

/** Finding the quads of more triangles would take too long for a hint, and so fine a cage is near its limit already. */
const MOST_TO_PAIR = 20_000;

/** Triangles meet by their longest sides half of the time in a scan, and more often if they were cut from quads. */
const LEAST_PAIRED = 0.57;

const d = vec3();

/** A glance, which saves a scan the search for its quads. */
function mayBeQuads({ positions, corners, twins, faceCount }: Net): boolean {
  const spanOf = (h: number): number => length(between(d, positions, corners[h], corners[next(h)]));
  const isLongest = (h: number): boolean => spanOf(h) >= spanOf(next(h)) && spanOf(h) >= spanOf(previous(h));
  const paired = twins.reduce((count, twin, h) => count + +(twin >= 0 && isLongest(h) && isLongest(twin)), 0);
  return paired >= LEAST_PAIRED * faceCount;
}

/** Whether `--scheme auto` would have subdivided a mesh. It reads what the build has found, and does not survey again. */
export function deservesHint(mesh: Mesh, surface: Surface, { scheme, denoise, boundary }: BuildOptions): boolean {
  const { net } = surface.table;
  if (scheme || denoise || boundary === 'shared' || net.settings.selection || !net.settings.byEvidence) return false;
  if (!mesh.topology?.polygonStarts && (net.faceCount > MOST_TO_PAIR || !mayBeQuads(net))) return false;
  return isCage(checkMesh(mesh), net);
}
