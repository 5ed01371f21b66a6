import { ApatchError } from '../errors.js';
import { MAX_TRIANGLES } from '../sample/grid.js';
import { formatCount, plural } from './source.js';
import { isGltf, type Format } from './types.js';

/** A triangle's indices and half a vertex take 24 bytes, and a glTF file holds 2 GiB. */
const MAX_GLTF_TRIANGLES = 80_000_000;

/** Refuses a level that cannot fit, before any surface is built. A scene's meshes share the allowance. */
export function checkBudget(faceCount: number, level: number, format: Format): void {
  const limit = isGltf(format) ? MAX_GLTF_TRIANGLES : MAX_TRIANGLES;
  if (faceCount * level ** 2 <= limit) return;
  const found = `level ${level} on ${plural(faceCount, 'face')} makes ${formatCount(faceCount * level ** 2)} triangles`;
  const allowed = `${formatCount(limit)}, which allows level ${Math.floor(Math.sqrt(limit / faceCount))}`;
  throw new ApatchError('limit-exceeded', `${found}; the limit${isGltf(format) ? ' for glTF' : ''} is ${allowed}`);
}

/** Under a tolerance the count is known only mesh by mesh. The tessellators keep the limit for other formats. */
export function checkTotal(triangles: number, format: Format): void {
  if (!isGltf(format) || triangles <= MAX_GLTF_TRIANGLES) return;
  const found = `the tolerance needs at least ${formatCount(triangles)} triangles`;
  throw new ApatchError('limit-exceeded', `${found}; the limit for glTF is ${formatCount(MAX_GLTF_TRIANGLES)}`);
}
