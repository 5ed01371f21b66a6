// Everything that the readers, the writers and the command line load on demand for glTF.
import { ApatchError } from '../../errors.js';
import type { Source } from '../source.js';
import type { FileMesh } from '../types.js';
import { flatten } from './flatten.js';
import { blameFile, loadDocument } from './load.js';

export { buildDocument } from './build.js';
export { countVertices } from './flatten.js';
export { loadDocument } from './load.js';
export { countDocumentTriangles, refineDocument } from './refine.js';
export { streamDocument } from './save.js';

export async function readGltf(bytes: Uint8Array, source: Source): Promise<FileMesh> {
  const document = await loadDocument(bytes, source);
  try {
    return await blameFile(source, () => flatten(document, source));
  } catch (error) {
    throw error instanceof ApatchError && error.code === 'invalid-mesh' ? source.error(error.message) : error;
  }
}
