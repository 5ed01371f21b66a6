// Real models that may not be shipped. Tests on them run where APATCH_SHARED names their folder.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { it } from 'vitest';
import { slowCases } from './suite.js';

const folder = process.env.APATCH_SHARED;

export const hasShared = !!folder && existsSync(join(folder, 'meshes'));

export const sharedPath = (...parts) => join(folder, ...parts);

const meshNames = hasShared ? readdirSync(sharedPath('meshes')).filter((name) => /\.o(bj|ff)$/.test(name)) : [];

/** The one that the quick suite takes: it is small, and has open edges and several parts. */
const QUICK_MESH = 'suzanne.obj';

/** A test for each shared mesh, as by `it.each`, which with none would leave no trace. This leaves a skipped test. */
export function itOnSharedMeshes(title, run) {
  const names = meshNames.flatMap((name) => (name === QUICK_MESH ? [name] : slowCases([name])));
  if (names.length > 0) it.each(names)(title, run);
  else it.skip(title.replace('%s', 'each shared mesh'), run);
}

/** The independent mesh checker: `readMesh`, `report` and `distanceTo`. */
export const checker = hasShared ? await import(pathToFileURL(sharedPath('tools', 'mesh-report.mjs')).href) : undefined;

/** A model's positions and faces: `nested` for the checker and `mesh` for the library. */
export function sharedMesh(name) {
  const nested = checker.readMesh(sharedPath('meshes', name));
  return { nested, mesh: { positions: nested.vertices.flat(), indices: nested.faces.flat() } };
}
