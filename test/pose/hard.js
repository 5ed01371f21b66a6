// Meshes, each with its options, that between them reach every rule for normals and curves that a pose on the GPU repeats.
import { ballField, marchingCubes, withNoise } from '../../bench/models/isosurfaces.js';
import { blob, fixtures, lathe, mapPoints } from '../support/fixtures.js';
import { bevelledPrism, smoothShaded, VAN } from '../survey/figures.js';
import { painted } from '../tessellate/support.js';

/** A slit with a vertex on one side of it, where the normals differ. */
// prettier-ignore
const T_JUNCTION = {
  positions: [0, 0, 0, 2, 0, 0, 1, 1.5, 0.3, 0, 0, 0, 1, 0, 0, 2, 0, 0, 1, -1, 0.4],
  normals: [-0.3, 0, 1, 0.3, 0.1, 1, 0, -0.2, 1, 0, 0.7, 1, 0.1, 0.9, 1, 0.1, 0.6, 1, 0, 0.5, 1],
  indices: [0, 1, 2, 3, 6, 4, 4, 6, 5],
};
const onFloor = (mesh) => mapPoints(mesh, ([x, y, z]) => [x, y, Math.max(z, -0.6)]);
export const HARD = {
  'a cone': [lathe(16, [[0, 0], [1, 0], [0, 1.5]]), { creaseAngle: 60 }], // prettier-ignore
  'three triangles on one edge': [fixtures['three triangles on one edge'].mesh, {}],
  'a Möbius strip': [fixtures['Möbius strip'].mesh, {}],
  'a tiny mesh': [fixtures['blob scaled by 1e-6'].mesh, {}],
  'a huge mesh': [fixtures['blob scaled by 1e6'].mesh, {}],
  'seams in the attributes': [painted(), {}],
  'marks': [{ ...blob(2), corners: { vertices: [3], sharpness: [10] }, creases: { edges: blob(2).indices.slice(60, 62), sharpness: [10] } }, {}], // prettier-ignore
  'a T-junction': [T_JUNCTION, {}],
  'a figure on its base': [onFloor(blob(4)), {}],
  'panels beside bevels': [smoothShaded(bevelledPrism(VAN, 0.05)), {}],
  'an isosurface': [marchingCubes(ballField(0.7), 10), {}],
  'a denoised isosurface': [withNoise(marchingCubes(ballField(0.7), 7), 0.01), { denoise: true }],
  ...Object.fromEntries(
    ['uniform', 'area', 'inverse-area', 'sphere'].map((normalWeighting) => [
      `${normalWeighting} weights`,
      [blob(1), { normalWeighting }],
    ]),
  ),
};
