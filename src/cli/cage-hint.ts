import type { BuildOptions } from '../build/build.js';
import { isCage } from '../build/choose.js';
import type { Mesh } from '../mesh/mesh.js';
import { checkMesh } from '../mesh/validate.js';
import type { Surface } from '../surface/surface.js';

export const CAGE_HINT = 'this looks like a subdivision cage; --scheme auto would subdivide it';

/** Finding the quads of more triangles would take too long for a hint, and so fine a cage is near its limit already. */
const MOST_TO_PAIR = 20_000;

/** Whether `--scheme auto` would have subdivided a mesh. It reads what the build has found, and does not survey again. */
export function deservesHint(mesh: Mesh, surface: Surface, { scheme, denoise, boundary }: BuildOptions): boolean {
  const { net } = surface.table;
  if (scheme || denoise || boundary === 'shared' || !net.settings.byEvidence) return false;
  if (!mesh.topology?.polygonStarts && net.faceCount > MOST_TO_PAIR) return false;
  return isCage(checkMesh(mesh), net);
}
