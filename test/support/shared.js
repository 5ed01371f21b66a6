// Real models that may not be shipped. Tests on them run where APATCH_SHARED names their folder.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const folder = process.env.APATCH_SHARED;

export const hasShared = !!folder && existsSync(join(folder, 'meshes'));

export const sharedPath = (...parts) => join(folder, ...parts);

export const sharedMeshNames = hasShared
  ? readdirSync(sharedPath('meshes')).filter((name) => /\.o(bj|ff)$/.test(name))
  : [];

/** The independent mesh checker: `readMesh`, `report` and `distanceTo`. */
export const checker = hasShared ? await import(pathToFileURL(sharedPath('tools', 'mesh-report.mjs')).href) : undefined;

/** A model's positions and faces: `nested` for the checker and `mesh` for the library. */
export function sharedMesh(name) {
  const nested = checker.readMesh(sharedPath('meshes', name));
  return { nested, mesh: { positions: nested.vertices.flat(), indices: nested.faces.flat() } };
}
