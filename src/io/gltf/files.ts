// Everything that the readers, the writers and the command line load on demand for glTF.
import type { Document } from '@gltf-transform/core';
import { ApatchError } from '../../errors.js';
import { Source } from '../source.js';
import type { FileMesh } from '../types.js';
import { flatten } from './flatten.js';
import { blameFile, loadDocument } from './load.js';

export { buildDocument } from './build.js';
export { countVertices } from './flatten.js';
export { loadDocument } from './load.js';
export { countDocumentTriangles, refineDocument } from './refine.js';
export { streamDocument } from './save.js';

/** The scene as one mesh, with no warning of what that cannot hold. */
export const flattenShape = (document: Document): FileMesh => flatten(document, new Source({}));

export async function readGltf(bytes: Uint8Array, source: Source): Promise<FileMesh> {
  const document = await loadDocument(bytes, source);
  try {
    return await blameFile(source, () => flatten(document, source));
  } catch (error) {
    throw error instanceof ApatchError && error.code === 'invalid-mesh' ? source.error(error.message) : error;
  }
}
