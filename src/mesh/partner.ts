import { range } from '../math/lists.js';
import type { Mesh } from './mesh.js';
import { cutPolygons, earcutClipper } from './triangulate.js';
import { checkFaceSizes, checkMesh, type CheckedMesh } from './validate.js';

const cornersOf = ({ indices, positions }: Mesh): Int32Array =>
  indices ? Int32Array.from(indices) : range(positions.length / 3);

const keysOf = (corners: Int32Array, starts: Int32Array): string[] =>
  Array.from(starts.subarray(1), (end, face) => corners.slice(starts[face], end).sort().join());

/**
 * Checks a mesh that must have the triangles of `model`, a sound mesh. A polygon's cut depends on its shape, so where
 * both list the same polygons, in any order or with other vertex numbers, the model's cuts are taken.
 */
export function checkPartner(mesh: Mesh, model: Mesh): CheckedMesh {
  const checked = checkMesh(mesh);
  if (!mesh.faceSizes || !model.faceSizes || mesh.faceSizes.length !== model.faceSizes.length) return checked;
  const [corners, modelCorners] = [mesh, model].map(cornersOf);
  const starts = checkFaceSizes(mesh.faceSizes, corners.length);
  const modelStarts = checkFaceSizes(model.faceSizes, modelCorners.length);
  const keys = new Set(keysOf(corners, starts));
  const sharesNumbers = keysOf(modelCorners, modelStarts).every((key) => keys.has(key));
  if (!sharesNumbers && starts.some((start, face) => start !== modelStarts[face])) return checked;
  const vertices = sharesNumbers ? modelCorners : corners;
  const indices = cutPolygons(model.positions, modelCorners, modelStarts, earcutClipper, vertices);
  return { ...checked, indices, polygonStarts: undefined, groups: [] };
}
