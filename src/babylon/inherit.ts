import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { fillModeFor, turnOutwards } from './triangles.js';

/** How a mesh is drawn, apart from its material. */
const LOOKS = [
  'receiveShadows',
  'renderingGroupId',
  'layerMask',
  'visibility',
  'alphaIndex',
  'hasVertexAlpha',
  'useVertexColors',
  'applyFog',
  'ignoreCameraMaxZ',
  'renderOutline',
  'outlineColor',
  'outlineWidth',
  'renderOverlay',
  'overlayColor',
  'overlayAlpha',
] as const;

/** Makes a smooth mesh look like its source. */
export function inherit(mesh: Mesh, source: Mesh): void {
  for (const key of LOOKS) if (mesh[key] !== source[key]) Object.assign(mesh, { [key]: source[key] });
  mesh.overrideRenderingFillMode = fillModeFor(source);
  const { material } = source;
  if (mesh.material === material) return;
  // Giving a material to a mesh may clear its own orientation, which the source still needs.
  const orientation = material && { sideOrientation: material.sideOrientation };
  mesh.material = material;
  if (material) Object.assign(material, orientation);
  turnOutwards(mesh);
}
