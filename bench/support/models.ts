import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { buildSurface, tessellate } from 'apatch';
import { readMesh } from 'apatch/io';

/** Welded positions and triangles alone, which every peer accepts. */
export interface Model {
  name: string;
  positions: Float32Array;
  indices: Uint32Array;
}

function modelOf(name: string, positions: ArrayLike<number>, indices?: ArrayLike<number>): Model {
  const surface = buildSurface({ positions, indices }, { creaseAngle: 180 });
  const welded = tessellate(surface, { level: 1, precision: 'float32' });
  return { name, positions: welded.positions, indices: welded.indices };
}

/** The path of a model in the folder that APATCH_SHARED names, if it is there. */
export function sharedModelPath(name: string): string | undefined {
  const path = process.env.APATCH_SHARED && join(process.env.APATCH_SHARED, 'meshes', name);
  return path && existsSync(path) ? path : undefined;
}

export async function readModel(path: string): Promise<Model> {
  const { positions, indices } = await readMesh(await readFile(path), { name: basename(path) });
  return modelOf(basename(path), positions, indices);
}

/** The Stanford bunny of the `bunny` package: 3,674 faces. */
export function bundledBunny(): Model {
  const bunny = createRequire(import.meta.url)('bunny') as { positions: number[][]; cells: number[][] };
  return modelOf('bunny', bunny.positions.flat(), bunny.cells.flat());
}

/** The named file, else Spot if it is at hand, else the bundled bunny. */
export async function loadModel(path = sharedModelPath('spot.obj')): Promise<Model> {
  return path ? readModel(path) : bundledBunny();
}

/** The named files, else all in the folder that APATCH_SHARED names, else the bundled bunny. */
export async function loadModels(paths: string[]): Promise<Model[]> {
  const folder = sharedModelPath('.');
  const shared = folder
    ? (await readdir(folder)).filter((name) => /\.(obj|off)$/.test(name)).map((name) => join(folder, name))
    : [];
  const chosen = paths.length > 0 ? paths : shared;
  return chosen.length > 0 ? Promise.all(chosen.map(readModel)) : [bundledBunny()];
}
