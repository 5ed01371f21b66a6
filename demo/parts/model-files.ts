// From a model's files to its mesh or its scene. Workers use this too.
import type { Document } from '@gltf-transform/core';
import type { FileMesh, ReadOptions } from 'apatch/io';
import type { ModelFiles } from '../page/result.js';

export const MESH_FILE = /\.(obj|stl|ply|off|gltf|glb)$/i;

export const isScene = ({ main }: ModelFiles): boolean => /\.(gltf|glb)$/i.test(main);

/** Dropped files have no folders, so a path is matched by its last part, in any case. */
function readOptions({ main, bytes }: ModelFiles, onWarning?: (message: string) => void): ReadOptions {
  const fold = (path: string): string => path.split(/[\\/]/).pop()!.normalize().toLowerCase();
  const readFile = (path: string): Uint8Array | undefined =>
    Object.entries(bytes).find(([name]) => fold(name) === fold(path))?.[1];
  return { name: main, readFile, onWarning };
}

/** The file as one mesh. What a scene loses by that is no cause for a warning until the mesh is saved. */
export async function readModel(
  files: ModelFiles,
): Promise<{ mesh: FileMesh; warnings: string[]; unflattened?: string }> {
  const { readMesh } = await import('apatch/io');
  const warnings: string[] = [];
  let unflattened: string | undefined;
  const onWarning = (message: string): void => {
    const lost = /a flat mesh cannot hold (.*)$/.exec(message)?.[1];
    if (lost) unflattened = lost;
    else warnings.push(message);
  };
  const mesh = await readMesh(files.bytes[files.main], readOptions(files, onWarning));
  return { mesh, warnings, unflattened };
}

/** A glTF file as the command line loads it, with its buffers and images, and decompressed. */
export async function loadScene(files: ModelFiles): Promise<Document> {
  const [{ loadDocument }, { Source }] = await Promise.all([
    import('../../src/io/gltf/files.js'),
    import('../../src/io/source.js'),
  ]);
  return loadDocument(files.bytes[files.main], new Source(readOptions(files)));
}
